"""Reads statements and declarations. It notes a mistake and goes on after it, so that one run reports several."""

from collections.abc import Sequence
from dataclasses import replace

from cluework.base.budget import Budget
from cluework.base.errors import Mistake, Span
from cluework.base.limits import MAX_ERRORS, OverLimit
from cluework.base.source import Source
from cluework.dsl.program import syntax
from cluework.dsl.program.reading import syntax_errors
from cluework.dsl.program.reading.annotations import Unread, clauses_of, is_global, set_aside
from cluework.dsl.program.reading.expression_parser import ExpressionParser
from cluework.dsl.program.reading.logic_parser import read_clause
from cluework.dsl.program.syntax import Expression, Statement, hull
from cluework.dsl.tokens import Token


class Parser(ExpressionParser):
    """Reads a whole program. `declares` says whether it has declared a variable, a parameter, a type or an enum."""

    source: Source

    def __init__(self, tokens: Sequence[Token], budget: Budget, source: Source) -> None:
        super().__init__(tokens, budget, source)
        self.mistakes: list[Mistake] = []
        self.unread: list[Unread] = []
        self.declares = False
        self.never_return: set[str] = set()
        self._contracts: dict[str, list[syntax.Annotation]] = {}
        """Those of prototypes, by the name of the function."""
        self.tokens, self._aside = set_aside(self.tokens)
        self._in_c0 = any(
            token.text.lstrip("@") == "loop_invariant" for tokens in self._aside.values() for token in tokens
        )
        self.move_to(0)

    def program(self) -> list[Statement]:
        """Reads all the statements. Afterwards `mistakes` and `unread` have what could not be read."""
        statements = self._statements()
        self._leave_out_misplaced(range(len(self.tokens)))
        return self._with_contracts(statements) if self._contracts else statements

    def _with_contracts(self, statements: Sequence[Statement]) -> list[Statement]:
        """Gives what stood on a prototype to the definition, or if there is none to the first prototype."""
        defined = {each.head.name.text for each in statements if isinstance(each, syntax.Function)}
        given: list[Statement] = []
        for each in statements:
            if isinstance(each, syntax.Function):
                promised = self._contracts.pop(each.head.name.text, [])
                each = replace(each, annotations=[*promised, *each.annotations])
            elif isinstance(each, syntax.Declaration) and (head := _prototype(each)) and head.name.text not in defined:
                each = replace(each, contract=self._contracts.pop(head.name.text, ()))
            given.append(each)
        for name, contract in self._contracts.items():
            cause = "its prototype stands inside a function"
            self.unread += [Unread(each.clause, Mistake(each.call.span, cause), name, True) for each in contract]
        return given

    # Statements

    def _statements(self) -> list[Statement]:
        statements: list[Statement] = []
        while self.token.text not in ("}", ""):
            statements += self._item()
        return [*statements, *self._annotations()]

    def _item(self) -> list[Statement]:
        """Reads a statement, and gives it after its annotations and labels."""
        self.budget.check()
        start, scopes, unread = self.at, len(self.is_type), len(self.unread)
        before: list[Statement] = [*self._annotations()]
        inside = len(self.unread)
        try:
            while label := self._label():
                before += [label, *self._annotations()]
            if before and self.token.text == "}":
                return before
            statement = self._statement()
        except OverLimit:
            raise
        except Mistake as mistake:
            self.mistakes.append(mistake)
            del self.is_type[scopes:]
            return [self._skip_statement(start)]
        if head := statement.head if isinstance(statement, syntax.Function) else _prototype(statement):
            self._leave_out_misplaced(range(start, self.at))
            for at, each in enumerate(self.unread[unread:], unread):
                # A lemma or an axiom belongs to no function, whichever follows it.
                if not is_global(each.clause) and each.function is None:
                    self.unread[at] = each._replace(function=head.name.text, is_of_its_contract=at < inside)
        return self._annotated(statement, before) if before else [statement]

    def _annotated(self, statement: Statement, before: Sequence[Statement]) -> list[Statement]:
        """Gives a loop its invariants, and a function its contract, which may have stood on its prototype."""
        words = syntax.OF_A_LOOP if isinstance(statement, syntax.Loop) else syntax.OF_A_FUNCTION
        own = [each for each in before if isinstance(each, syntax.Annotation) and each.call.name.text in words]
        others = [each for each in before if each not in own]
        if isinstance(statement, syntax.Loop):
            return [*others, replace(statement, annotations=own)]
        if isinstance(statement, syntax.Function):
            return [*others, replace(statement, annotations=[*own, *statement.annotations])]
        if own and (prototype := _prototype(statement)):
            self._promise(prototype, own)
            return [*others, statement]
        return [*before, statement]

    def _promise(self, prototype: syntax.Declarator, contract: Sequence[syntax.Annotation]) -> None:
        self.declares = True
        named = [replace(each, parameters=prototype.parameter_names) for each in contract]
        self._contracts.setdefault(prototype.name.text, []).extend(named)

    def _skip_statement(self, start: int) -> syntax.Broken:
        self.move_to(start)
        self.declares |= self.starts_type(self.token) or (self.is_name(self.token) and self.is_name(self.following))
        depth = 0
        while self.token.text and (depth or self.token.text != "}"):
            text = self.take().text
            depth += {"{": 1, "(": 1, "}": -1, ")": -1}.get(text, 0)
            precedes_a_name = text == "}" and self.token.text != "}" and self.following.text == ";"  # `struct {} s;`
            if not depth and text in (";", "}") and self.token.text != "else" and not precedes_a_name:
                break
        words = [token.text for token in self.tokens[start : self.at]]
        if len(self.mistakes) >= MAX_ERRORS:
            self.move_to(len(self.tokens) - 2)
        return syntax.Broken(words)

    def _label(self) -> syntax.Label | None:
        if self.token.text == "case":
            label = syntax.Label(self.take(), self.operators())
        elif self.following.text == ":" and self.tokens[self.at + 2].text == "=":
            return None  # It is `x := e`, which gets a hint of its own.
        elif self.following.text == ":" and (self.token.text == "default" or self.is_name(self.token)):
            label = syntax.Label(self.take())
        else:
            return None
        self.expect(":")
        return label

    def _body(self) -> Statement:
        if self.token.text in ("}", ""):
            raise self.missing("a statement")
        first, items = self.token, self._item()
        if isinstance(items[-1], syntax.Declaration):
            self.mistakes.append(Mistake(first.span, "a declaration in a branch or a loop needs braces around it"))
        return items[0] if len(items) == 1 else syntax.Block(items)

    def _statement(self) -> Statement:
        text = self.token.text
        if text == "{":
            return self._block()
        if self.accept(";"):
            return syntax.Block(())
        if text == "if":
            return self._if()
        if text in ("while", "for", "do"):
            return self._loop()
        if self.accept("switch"):
            return syntax.Switch(self._condition(), self._body())
        if text in syntax_errors.JUMP_WORDS:
            return self._jump()
        if self.starts_type(self.token) or (text == "main" and self.following.text == "(" and len(self.is_type) == 1):
            return self._declaration()
        self._refuse_a_slip()
        expression = self.expression()
        self.expect(";")
        return expression

    def _refuse_a_slip(self) -> None:
        """Raises where the next words were hardly meant to start an expression."""
        text = self.token.text
        if text == "elif" and self.following.text == "(":
            raise Mistake(self.token.span, "'elif' is not a word of C", "Write else if.")
        if self.is_name(self.token) and self.is_name(self.following) and text != "not":
            line, next_line = (self.source.line_of(each.span.start) for each in (self.token, self.following))
            if line == next_line:
                raise syntax_errors.not_a_type(self.token)
        if text == "else":
            raise self.missing("a statement")

    def _block(self) -> syntax.Block:
        self.take()
        self.is_type.append({})
        statements = self._statements()
        self.is_type.pop()
        self.take()
        return syntax.Block(statements)

    def _condition(self) -> Expression:
        self.expect("(")
        condition = self.expression()
        self.expect(")")
        return condition

    def _if(self) -> syntax.If:
        branches = []
        while self.accept("if"):
            condition = self._condition()
            # A macro that stands for nothing leaves a ';' too, but not right after the bracket.
            is_a_slip = self.token.text == ";" and self.source.written(self.token.span) == ";"
            if is_a_slip and not self.source.written(Span(self.tokens[self.at - 1].span.end, self.token.span.start)):
                message = "this ';' is the whole branch, so the 'if' does nothing"
                self.source.warn(self.token.span, message, "Remove it.")
            branches.append((condition, self._body()))
            if not self.accept("else"):
                return syntax.If(branches, None)
            if self.at in self._aside:
                break
        return syntax.If(branches, self._body())

    def _loop(self) -> syntax.Loop:
        word = self.take()
        if word.text == "while":
            return syntax.Loop(word, None, self._condition(), None, self._body())
        if word.text == "do":
            body = self._body()
            self.expect("while")
            loop = syntax.Loop(word, None, self._condition(), None, body)
            self.expect(";")
            return loop
        assert word.text == "for"
        self.expect("(")
        self.is_type.append({})
        start: Statement | None = None
        if self.starts_type(self.token):
            start = self._declaration()
        elif not self.accept(";"):
            start = self.expression()
            self.expect(";")
        condition = None if self.token.text == ";" else self.expression()
        self.expect(";")
        step = None if self.token.text == ")" else self.expression()
        self.expect(")")
        loop = syntax.Loop(word, start, condition, step, self._body())
        self.is_type.pop()
        return loop

    def _jump(self) -> syntax.Jump:
        word = self.take()
        label = self.name() if word.text == "goto" else None
        value = self.expression() if word.text == "return" and self.token.text != ";" else None
        return syntax.Jump(hull(word.span, self.expect(";").span), word.text, label, value)

    # Declarations

    def _declaration(self) -> Statement:
        start, written = self.at, self.specifier()
        declarators: list[syntax.Declarator] = []
        self.declares |= written.enum is not None
        while not (written.enum and not declarators and self.token.text == ";"):
            declarator = self.declarator(needs_a_name=True)
            self.is_type[-1][declarator.name.text] = "typedef" in written.qualifiers
            if declarator.parameters is not None and self.token.text in ("{", ";") and not declarators:
                contract = self._contract_after(declarator)
                if self.token.text == "{":
                    return self._function(written, declarator, contract)
                if contract:
                    self._promise(declarator, contract)
            self.declares |= declarator.parameters is None
            if self.accept("="):
                declarator = replace(declarator, value=self._value())
            declarators.append(declarator)
            if not self.accept(","):
                break
        self.expect(";")
        declaration = syntax.Declaration(written, declarators)
        prototype = _prototype(declaration)
        if prototype and any(token.text.strip("_").lower() == "noreturn" for token in self.tokens[start : self.at]):
            self.never_return.add(prototype.name.text)
        return declaration

    def _contract_after(self, head: syntax.Declarator) -> list[syntax.Annotation]:
        """Reads the clauses between a function's head and its body, where C0 and CBMC have them."""
        self._in_c0 |= any(token.text.lstrip("@") in ("requires", "ensures") for token in self._aside.get(self.at, ()))
        unread, found = len(self.unread), self._annotations()
        own = [each for each in found if isinstance(each, syntax.Annotation) and each.call.name.text != "assert"]
        for each in found:
            if each not in own:
                self.unread.append(
                    Unread(each.clause, Mistake(each.clause.place, "it stands inside a statement"), None)
                )
        for at, left_out in enumerate(self.unread[unread:], unread):
            self.unread[at] = left_out._replace(function=head.name.text, is_of_its_contract=True)
        return own

    def _function(
        self, written: syntax.Specifier, head: syntax.Declarator, contract: Sequence[syntax.Annotation]
    ) -> syntax.Function:
        start = self.at
        self.declares |= bool(head.parameters)
        self.is_type.append(dict.fromkeys(head.parameter_names, False))
        body = self._block()
        self.is_type.pop()
        return syntax.Function(written, head, body, [token.text for token in self.tokens[start : self.at]], contract)

    def _value(self) -> Expression | syntax.Braces:
        if self.token.text != "{":
            return self.assignment()
        opening, items = self.take(), []
        while self.token.text != "}":
            if self.token.text == "[":
                raise Mistake(self.token.span, "designated initialisers are not in the language")
            items.append(self._value())
            if self.token.text != "}":
                self.expect(",")
        return syntax.Braces(hull(opening.span, self.take().span), items)

    # Annotations

    def _annotations(self) -> list[syntax.Annotation | syntax.Definition]:
        """Reads the annotations that stand before the next token."""
        found: list[syntax.Annotation | syntax.Definition] = []
        in_doubt: set[str | None] = set()
        for clause in clauses_of(self._aside.pop(self.at), self._in_c0) if self.at in self._aside else ():
            try:
                found.append(read_clause(clause, self))
                self.declares |= isinstance(found[-1], syntax.Definition)
            except OverLimit:
                raise
            except Mistake as mistake:
                self.unread.append(Unread(clause, mistake, None))
                if clause.word == "assumes":
                    in_doubt.add(clause.behavior)
        for each in list(found) if in_doubt else ():
            if each.clause.behavior in in_doubt or each.clause.word in ("complete", "disjoint"):
                cause = Mistake(each.clause.place, "what a behavior assumes could not be read")
                self.unread.append(Unread(each.clause, cause, None))
                found.remove(each)
        return found

    def _leave_out_misplaced(self, passed: range) -> None:
        """Notes as unread the annotations that parsing has passed by."""
        for at in [at for at in self._aside if at in passed]:
            for clause in clauses_of(self._aside.pop(at)):
                self.unread.append(Unread(clause, Mistake(clause.place, "it stands inside a statement"), None))


def _prototype(statement: Statement) -> syntax.Declarator | None:
    if isinstance(statement, syntax.Declaration) and len(statement.declarators) == 1:
        (declarator,) = statement.declarators
        return None if declarator.parameters is None else declarator
    return None
