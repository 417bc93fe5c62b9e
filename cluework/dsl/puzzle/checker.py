"""From source text to a checked puzzle, reporting every independent mistake."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import assert_never

from cluework.base.budget import Budget
from cluework.base.errors import Mistake, SourceError, Span
from cluework.base.limits import MAX_ERRORS, OverLimit
from cluework.base.source import Source
from cluework.base.text import closest
from cluework.dsl.foreign import refuse_other_language
from cluework.dsl.lookalikes import warn_of_lookalikes
from cluework.dsl.puzzle import syntax, tree, words
from cluework.dsl.puzzle.built_ins import whole_named
from cluework.dsl.puzzle.causes import refuse_bare_sudoku, true_cause
from cluework.dsl.puzzle.cleaning import code_of, for_a_reader, older_reading, plain_name
from cluework.dsl.puzzle.combining import connective, quantify
from cluework.dsl.puzzle.connectivity import refuse_misplaced
from cluework.dsl.puzzle.declarations import Declarations, check_overrides
from cluework.dsl.puzzle.domains import TRUTH, Domain, Kind, Type, Value, show_key, write_key, write_value
from cluework.dsl.puzzle.doubts import doubts_about_code
from cluework.dsl.puzzle.expressions import ExpressionChecker
from cluework.dsl.puzzle.first_order import refuse_without_domain
from cluework.dsl.puzzle.free import FreeVariables
from cluework.dsl.puzzle.grammar import parse_puzzle
from cluework.dsl.puzzle.sayings import Worded, wording_of
from cluework.dsl.puzzle.scope import Scope, describe
from cluework.dsl.puzzle.tables import TableReader
from cluework.dsl.puzzle.typing_rules import Local, Typed
from cluework.dsl.tokens import Excused, Token

# An entry is a clue of its own, which costs about as much as this many steps of a loop.
_STEPS_PER_GIVEN = 80
_ONE_OBJECTIVE = (
    "To break ties, write minimize K * first + second, with K above any difference between two values of second. "
    "A term to maximize goes in with a minus sign."
)


def read_puzzle(source: Source, overrides: Mapping[str, int], budget: Budget) -> tree.Puzzle:
    overrides = {plain_name(name): value for name, value in overrides.items()}
    with source.reporting(), budget.stage("reading"):
        code = code_of(source.text)
        try:
            return _read(source, code, overrides, budget)
        except SourceError:
            if puzzle := _read_the_older_way(source, code, overrides, budget):
                return puzzle
            refuse_other_language(source, "puzzle")
            refuse_bare_sudoku(code)
            raise


def _read_the_older_way(source: Source, code: str, overrides: Mapping[str, int], budget: Budget) -> tree.Puzzle | None:
    """If this fails too, its mistakes and warnings are of no interest."""
    warned = len(source.warnings)
    with suppress(SourceError, Mistake):
        if older := older_reading(source, code):
            return _read(source, older, overrides, budget)
    del source.warnings[warned:]
    return None


def _read(source: Source, code: str, overrides: Mapping[str, int], budget: Budget) -> tree.Puzzle:
    statements, spans, mistakes, warnings = parse_puzzle(code, budget)
    if not statements and not mistakes:
        cause = "it holds only comments" if source.text.strip() else "it is empty"
        raise Mistake(None, f"there is no puzzle here: {cause}", "To see one, run: cluework examples zebra")
    checker = _Checker(source, code, statements, overrides, budget)
    if checker.scope.plain_logic and re.search(words.QUANTIFIER, code):
        if mistakes:
            raise source.error(mistakes)  # The declarations cannot be worked out from half a file.
        refuse_without_domain(statements)
    if not mistakes:
        mistakes = check_overrides(overrides, statements)
    for statement in statements:
        budget.check()
        try:
            checker.statement(statement)
        except (Mistake, Excused) as fault:
            checker.scope.excused.update(name.text for name in _declared_by(statement))
            if isinstance(fault, Mistake):
                mistakes.append(fault)
            if isinstance(fault, OverLimit) or len(mistakes) >= 2 * MAX_ERRORS:
                break
    if not mistakes:
        mistakes = checker.expressions.propositions.mistakes() + _keys_in_common(checker.scope)
    if mistakes:
        raise source.error(true_cause(mistake, spans, source.text, code) for mistake in mistakes)
    for doubt in (*warnings, *doubts_about_code(code, spans)):
        source.warn(doubt.span, doubt.message, doubt.hint)
    warn_of_lookalikes(source, code, words.STRING)
    return checker.puzzle()


def _keys_in_common(scope: Scope) -> list[Mistake]:
    """In a result, a member called "f(1)" could not be told from an entry of f."""
    names = {family.name for family in scope.families if family.parameters}
    return [
        Mistake(member.span, f"this name reads like an entry of '{member.name.partition('(')[0]}'", "Change it.")
        for member in scope.category_of
        if "(" in member.name and member.name.partition("(")[0] in names
    ]


def _declared_by(statement: syntax.Statement) -> Iterator[Token]:
    domains: list[syntax.Expression | None] = []
    match statement:
        case syntax.Const(signature):
            yield signature.name
            domains += signature.domains
        case syntax.Var(signatures, domain):
            yield from (signature.name for signature in signatures)
            domains += [domain, *(each for signature in signatures for each in signature.domains)]
        case syntax.Domain(name, values):
            yield name
            domains.append(values)
        case syntax.Category(name, members, domain):
            yield name
            domains += [members, domain]
        case syntax.Def(name):
            yield name
        case syntax.Given() | syntax.Claim() | syntax.Show() | syntax.Say() | syntax.Broken():
            pass
        case _:
            assert_never(statement)
    for node in domains:
        if isinstance(node, syntax.Set):
            yield from (Token(item.text, item.span) for item in node.items if isinstance(item, syntax.Name))


def _declares(statement: syntax.Statement) -> bool:
    if isinstance(statement, syntax.Broken):
        first = statement.words[0] if statement.words else ""
        return first in words.DECLARATIONS or closest(first, words.DECLARATIONS) is not None
    return isinstance(statement, syntax.Const | syntax.Domain | syntax.Var | syntax.Category)


class _Checker:
    def __init__(
        self,
        source: Source,
        code: str,
        statements: list[syntax.Statement],
        overrides: Mapping[str, int],
        budget: Budget,
    ) -> None:
        upcoming = {name.text: name.span for s in reversed(statements) for name in _declared_by(s)}
        self.source, self.code, self.budget = source, code, budget
        self.scope = Scope(source, not any(map(_declares, statements)), upcoming)
        self.expressions = ExpressionChecker(self.scope, budget)
        self.declarations = Declarations(self.expressions, {k: v for k, v in overrides.items() if type(v) is int})
        self.clues: list[tree.Claim] = []
        self.questions: list[tree.Claim] = []
        self.objective: tree.Claim | None = None
        self.shown: set[tree.Family] | None = None
        self.wordings: dict[Worded, tree.Wording] = {}

    def puzzle(self) -> tree.Puzzle:
        families = tuple(self.scope.families)
        shown = tuple(family for family in families if self.shown is None or family in self.shown)
        categories, clues, questions = tuple(self.scope.categories), tuple(self.clues), tuple(self.questions)
        reading = self.scope.plain_logic, tuple(self.expressions.universes)
        return tree.Puzzle(
            self.source, families, categories, clues, questions, self.objective, shown, self.wordings, *reading
        )

    def statement(self, statement: syntax.Statement) -> None:
        match statement:
            case syntax.Claim():
                self.claim(statement)
            case syntax.Const():
                self.declarations.const(statement)
            case syntax.Domain():
                self.declarations.domain(statement)
            case syntax.Var():
                self.declarations.var(statement)
            case syntax.Category():
                self.declarations.category(statement)
            case syntax.Def():
                self.declarations.definition(statement)
            case syntax.Given():
                self.given(statement)
            case syntax.Show():
                self.show(statement)
            case syntax.Say():
                self.say(statement)
            case syntax.Broken():
                self.scope.excused.update(statement.words)
            case _:
                assert_never(statement)

    def claim(self, statement: syntax.Claim) -> None:
        kind, body = statement.kind, statement.body
        self.expressions.regions.clear()
        self.expressions.knowledge.clear()
        written, question = body.span, None
        if statement.premises:
            first, last = statement.premises[0].span, statement.premises[-1].span
            premises = connective("and", [*map(self._closed_formula, statement.premises)], first.to(last))
            # The text starts at the brace, if the premises stand in a set.
            brace = re.search(r"\{\s*$", self.code[statement.span.start : first.start])
            written = Span(first.start - len(brace[0]) if brace else first.start, body.span.end)
            typed = connective("->", [premises, self._closed_formula(body)], written, premises.span)
        elif kind in ("clue", "prove"):
            typed = self._closed_formula(body)
        elif kind == "ask":
            typed, question = self._question(statement)
            written = body.span.to((statement.condition or body).span)
        else:
            self._refuse_free_variables(body, kind)
            typed = self.expressions.number(body, {})
        if typed.type.kind is Kind.NAME and not typed.type.domain:
            typed = typed._replace(type=Type.of(self.scope.in_order(typed.type.names)))
        refuse_misplaced(typed.node, self.expressions.regions, kind == "clue")
        line, uses_worlds = self.source.line_of(statement.span.start), bool(self.expressions.knowledge)
        claim = tree.Claim(
            kind,
            statement.label,
            line,
            self._text(written),
            statement.span,
            typed.node,
            typed.type,
            uses_worlds,
            question,
        )
        if kind == "clue":
            self.clues.append(claim)
        elif kind in ("ask", "prove"):
            self.questions.append(claim)
        elif self.objective:
            message = f"a puzzle has at most one objective, and there is one on line {self.objective.line}"
            raise Mistake(statement.span, message, _ONE_OBJECTIVE)
        else:
            self.objective = claim

    def _text(self, span: Span) -> str:
        return for_a_reader(self.source.text, self.code, span)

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
                message = (
                    f"the free variable '{name.text}' is used only once, so this speaks of every member of {domain}"
                )
                self.source.warn(name.span, message, f"If you mean that, write: forall {name.text} in {domain}: ...")
        typed = self.expressions.formula(body, local)
        if binders:
            return typed._replace(node=quantify("forall", tree.Loop(tuple(binders), None, body.span), typed.node))
        return typed

    def _family(self, name: Token, statement: str) -> tree.Family:
        if self.scope.plain_logic and any(family.name.startswith(f"{name.text}(") for family in self.scope.families):
            message = f"with no declarations each {name.text}(...) is a proposition of its own"
            raise Mistake(name.span, message, f"To use '{statement}', declare a domain, and '{name.text}' with pred.")
        meaning = self.scope.resolve(name)
        if not isinstance(meaning, tree.Family):
            hint = f"Use '{statement}' on each of its members." if isinstance(meaning, tree.Category) else None
            raise Mistake(name.span, f"'{name.text}' is {describe(meaning)}, but '{statement}' needs an unknown", hint)
        return meaning

    def given(self, statement: syntax.Given) -> None:
        family = self._family(statement.name, "given")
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

    def _give(self, family: tree.Family, arguments: tree.Arguments, value: Value, span: Span) -> None:
        self.budget.check()
        body: tree.Expression = tree.Apply(family, tuple(map(tree.Constant, arguments)), True, span)
        if value is not True:
            body = tree.Not(body) if value is False else tree.Compare("=", body, tree.Constant(value))
        text = f"{write_key(family.name, arguments)} = {write_value(value)}"
        self.clues.append(tree.Claim("given", None, self.source.line_of(span.start), text, span, body, TRUTH))

    def show(self, statement: syntax.Show) -> None:
        self.shown = self.shown or set()
        for name in statement.names:
            meaning = self.scope.resolve(name)
            self.shown.update(meaning.members if isinstance(meaning, tree.Category) else [self._family(name, "show")])

    def say(self, statement: syntax.Say) -> None:
        meaning = self.scope.find(statement.name)
        subject = meaning if isinstance(meaning, tree.Category | Domain) else self._family(statement.name, "say")
        if subject in self.wordings:
            raise Mistake(statement.name.span, f"'{statement.name.text}' already has a wording")
        self.wordings[subject] = wording_of(statement, subject)
