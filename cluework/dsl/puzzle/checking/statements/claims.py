"""Checks clues, questions and `given`."""

import re

from cluework.base.errors import Mistake, Span
from cluework.dsl.puzzle import syntax, tree
from cluework.dsl.puzzle.checking.combining import connective, quantify
from cluework.dsl.puzzle.checking.data.entries import TableReader
from cluework.dsl.puzzle.checking.expressions.calls import whole_named
from cluework.dsl.puzzle.checking.expressions.dispatch import ExpressionChecker
from cluework.dsl.puzzle.checking.expressions.shapes import refuse_misplaced
from cluework.dsl.puzzle.checking.free_variables import FreeVariables
from cluework.dsl.puzzle.checking.scope import describe
from cluework.dsl.puzzle.checking.tuples import leaves_of, tuple_of
from cluework.dsl.puzzle.checking.typing_rules import Local, Typed
from cluework.dsl.puzzle.domains import TRUTH, Kind, Type, Value, kind_of, show_key, show_value, write_key, write_value
from cluework.dsl.puzzle.reading.cleaning import for_a_reader
from cluework.dsl.tokens import Token

# An entry is a clue of its own, which costs about as much as this many steps of a loop.
_STEPS_PER_GIVEN = 80
_ONE_OBJECTIVE = "To break ties, write minimize (first, second). A term that goes the other way takes a minus sign."


class Claims:
    """Collects the checked clues, questions and objective of a puzzle."""

    def __init__(self, expressions: ExpressionChecker) -> None:
        self.expressions, self.scope, self.budget = expressions, expressions.scope, expressions.budget
        self.source = self.scope.source
        self.clues: list[tree.Claim] = []
        self.questions: list[tree.Claim] = []
        self.objective: tree.Claim | None = None

    def _line(self, span: Span) -> int:
        """The line in the user's file, of which results speak. For a rule, it is that of the `use`."""
        return self.source.line_of((self.scope.file_at(span).use or span).start)

    def claim(self, statement: syntax.Claim) -> None:
        """Checks a clue, a question or the objective, and keeps it."""
        kind, body = statement.kind, statement.body
        self.expressions.regions.clear()
        self.expressions.knowledge.clear()
        written, question = body.span, None
        if statement.premises:
            first, last = statement.premises[0].span, statement.premises[-1].span
            premises = connective("and", [*map(self._closed_formula, statement.premises)], first.to(last))
            # The text starts at the brace, if the premises stand in a set.
            brace = re.search(r"\{\s*$", self.scope.file.code[statement.span.start : first.start])
            written = Span(first.start - len(brace[0]) if brace else first.start, body.span.end)
            typed = connective("->", [premises, self._closed_formula(body)], written, premises.span)
        elif kind in ("clue", "prove"):
            typed = self._closed_formula(body)
        elif kind == "ask":
            typed, question = self._question(statement)
            written = body.span.to((statement.condition or body).span)
        else:
            assert kind in ("minimize", "maximize"), kind
            self._refuse_free_variables(body, kind)
            typed = self._objective(body)
        if typed.type.kind is Kind.NAME and not typed.type.domain:
            typed = typed._replace(type=Type.of(self.scope.in_order(typed.type.names)))
        refuse_misplaced(typed.node, self.expressions.regions, kind == "clue")
        label, span, text = statement.label, statement.span, self._text(written)
        line, order, uses_worlds = self._line(span), len(self.clues), bool(self.expressions.knowledge)
        claim = tree.Claim(kind, label, line, text, span, typed.node, typed.type, uses_worlds, question, order)
        if kind == "clue":
            self.clues.append(claim)
        elif kind in ("ask", "prove"):
            self.questions.append(claim)
        elif self.objective:
            message = f"a puzzle has at most one objective, and there is one on line {self.objective.line}"
            raise Mistake(statement.span, message, _ONE_OBJECTIVE)
        else:
            self.objective = claim

    def _objective(self, body: syntax.Expression) -> Typed:
        """A number, or a tuple of numbers, of which each only decides where those before it tie."""
        typed = self.expressions.check(body, {})
        if typed.type.kind is not Kind.TUPLE:
            return self.expressions.rules.expect(typed, Kind.NUMBER)
        leaves, written = leaves_of(typed), syntax.unbracketed(body)
        if isinstance(written, syntax.Tuple) and len(written.items) == len(leaves):
            leaves = [leaf._replace(span=item.span) for leaf, item in zip(leaves, written.items, strict=True)]
        return tuple_of([self.expressions.rules.expect(leaf, Kind.NUMBER) for leaf in leaves], body.span)

    def _text(self, span: Span) -> str:
        return for_a_reader(self.source.whole_text, self.scope.file.code, span)

    def _refuse_free_variables(self, body: syntax.Expression, kind: str) -> None:
        for name, domain in FreeVariables(self.scope, body).places.values():
            hint = f"Name one member of {domain}, or bind it, as in count(... for {name.text} in {domain})."
            raise Mistake(name.span, f"'{kind}' cannot have the free variable '{name.text}'", hint)

    def _question(self, statement: syntax.Claim) -> tuple[Typed, tree.Question]:
        body, written = statement.body, statement.condition
        parts = body.items if isinstance(body, syntax.Tuple) else (body,)
        for part in (*parts, *filter(None, [written])):
            self._refuse_free_variables(part, "ask")
        wholes = [whole_named(self.scope, part, {}) for part in parts]
        families: tuple[tree.Family, ...] = ()
        if all(isinstance(whole, tree.Family | tree.Category) for whole in wholes):
            for whole in wholes:
                families += (whole,) if isinstance(whole, tree.Family) else getattr(whole, "members", ())
            typed = Typed(tree.Constant(True), TRUTH, True, body.span)
        else:
            typed = self.expressions.check(body, {})
        if typed.type.kind is Kind.SET:
            raise Mistake(body.span, "'ask' takes terms and formulas, and this is a set", "size(...) counts a set.")
        condition = self.expressions.formula(written, {}).node if written else None
        subjects = tuple(self._text(part.span) for part in parts)
        return typed, tree.Question(subjects, families, condition, self._text(written.span) if written else "")

    def _closed_formula(self, body: syntax.Expression) -> Typed:
        free, local, binders = FreeVariables(self.scope, body), {}, []
        for name, domain in free.places.values():
            variable = tree.Variable(name.text)
            binders.append(tree.Binder(variable, domain))
            local[name.text] = Local(Typed(variable, Type.of(domain), True, name.span))
            if free.uses[name.text] == 1:
                what = f"the free variable '{name.text}'"
                message = f"{what} is used only once, so this speaks of every member of {domain}"
                self.source.warn(name.span, message, f"If you mean that, write: forall {name.text} in {domain}: ...")
        typed = self.expressions.formula(body, local)
        if binders:
            return typed._replace(node=quantify("forall", tree.Loop(tuple(binders), None, body.span), typed.node))
        return typed

    def family(self, name: Token, statement: str) -> tree.Family:
        """The unknown that a `given`, `show` or `say` names. Raises if it is something else."""
        if self.scope.plain_logic and any(family.name.startswith(f"{name.text}(") for family in self.scope.families):
            message = f"with no declarations each {name.text}(...) is a proposition of its own"
            raise Mistake(name.span, message, f"To use '{statement}', declare a domain, and '{name.text}' with pred.")
        meaning = self.scope.resolve(name)
        if not isinstance(meaning, tree.Family):
            hint = f"Use '{statement}' on each of its members." if isinstance(meaning, tree.Category) else None
            raise Mistake(name.span, f"'{name.text}' is {describe(meaning)}, but '{statement}' needs an unknown", hint)
        return meaning

    def given(self, statement: syntax.Given) -> None:
        """Turns each entry of a `given` table into a clue of its own."""
        family = self.family(statement.name, "given")
        if isinstance(table := self.scope.find(statement.table), tree.Table):
            self._give_all(family, table, statement.table.span)
            return
        reader = TableReader(self.scope, family.name, family.parameters, statement.table, self.budget, family.keys)
        entries = reader.entries(family.domain)
        if reader.is_relation(entries) and family.domain.kind is Kind.TRUTH:
            self.budget.limits.check("steps", _STEPS_PER_GIVEN * family.size, statement.name.span)
            listed = {entry.arguments: entry.span for entry in entries}
            for arguments in family.arguments():
                self._give(family, arguments, arguments in listed, listed.get(arguments, statement.name.span))
            return
        for arguments, value, span in entries:
            if value is None:
                hint = "In a map every entry is key: value. A list goes in square brackets."
                raise Mistake(span, f"{show_key(family.name, arguments)} is given no value", hint)
            self._give(family, arguments, reader.member(value, family.domain, "possible values"), span)

    def _give_all(self, family: tree.Family, table: tree.Table, named_at: Span) -> None:
        """Gives an unknown all the entries of a named table, for `given cell = clue`."""
        places = set(family.arguments())
        for arguments, entry in table.entries.items():
            span = table.spans.get(arguments, named_at)
            value = bool(entry) if family.domain.kind is Kind.TRUTH and entry in (0, 1) else entry
            if arguments not in places:
                raise Mistake(span, f"there is no {show_key(family.name, arguments)} for this entry of {table.name}")
            if kind_of(value) is not family.domain.kind or value not in family.domain.members:
                choices = family.domain.spelled_out()
                message = f"'{show_value(value)}' is not among the possible values of {family.name}: {choices}"
                raise Mistake(span, message)
            self._give(family, arguments, value, span)

    def _give(self, family: tree.Family, arguments: tree.Arguments, value: Value, span: Span) -> None:
        self.budget.check()
        body: tree.Expression = tree.Apply(family, tuple(map(tree.Constant, arguments)), True, span)
        if value is not True:
            body = tree.Not(body) if value is False else tree.Compare("=", body, tree.Constant(value))
        text = f"{write_key(family.name, arguments)} = {write_value(value)}"
        self.clues.append(tree.Claim("given", None, self._line(span), text, span, body, TRUTH, order=len(self.clues)))
