"""From source text to a checked puzzle, reporting every independent mistake."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple, assert_never

from cluework.base.budget import Budget
from cluework.base.errors import Diagnostic, Mistake, SourceError, Span
from cluework.base.limits import MAX_ERRORS, OverLimit
from cluework.base.source import Source
from cluework.base.text import closest
from cluework.dsl.foreign import refuse_other_language
from cluework.dsl.lookalikes import warn_of_lookalikes
from cluework.dsl.puzzle import syntax, tree
from cluework.dsl.puzzle.checking.data.attempts import Attempt
from cluework.dsl.puzzle.checking.data.fitting import best_fit
from cluework.dsl.puzzle.checking.data.needs import DataChecker, missing_data
from cluework.dsl.puzzle.checking.expressions.dispatch import ExpressionChecker
from cluework.dsl.puzzle.checking.scope import Definition, File, Meaning, Scope
from cluework.dsl.puzzle.checking.statements.claims import Claims
from cluework.dsl.puzzle.checking.statements.declarations import Declarations
from cluework.dsl.puzzle.checking.statements.drawings import check_draw
from cluework.dsl.puzzle.checking.statements.overrides import check_overrides
from cluework.dsl.puzzle.checking.statements.rule_files import open_rules
from cluework.dsl.puzzle.checking.statements.sayings import Worded, wording_of
from cluework.dsl.puzzle.domains import Domain
from cluework.dsl.puzzle.hints.first_order import refuse_without_domain
from cluework.dsl.puzzle.hints.root_causes import refuse_bare_sudoku, true_cause
from cluework.dsl.puzzle.hints.warnings import doubts_about_code
from cluework.dsl.puzzle.outside.datum import Overrides
from cluework.dsl.puzzle.reading.cleaning import code_of, for_a_reader, older_reading, plain_name
from cluework.dsl.puzzle.reading.grammar import Parsed, parse_puzzle
from cluework.dsl.puzzle.vocabulary import words
from cluework.dsl.tokens import Excused, Token


def read_puzzle(source: Source, overrides: Overrides, budget: Budget) -> tree.Puzzle:
    """Parses and checks a puzzle, with `overrides` for its constants. Raises a `SourceError` for its mistakes."""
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


def _read_the_older_way(source: Source, code: str, overrides: Overrides, budget: Budget) -> tree.Puzzle | None:
    """The puzzle as an earlier release read it. If that fails too, it gives None and leaves no warning."""
    warned = len(source.warnings)
    with suppress(SourceError, Mistake):
        if older := older_reading(source, code):
            return _read(source, older, overrides, budget)
    del source.warnings[warned:]
    return None


def _read(source: Source, code: str, overrides: Overrides, budget: Budget) -> tree.Puzzle:
    statements, spans, mistakes, warnings = parse_puzzle(code, budget)
    if not statements and not mistakes:
        cause = "it holds only comments" if source.text.strip() else "it is empty"
        raise Mistake(None, f"there is no puzzle here: {cause}", "To see one, run: cluework examples zebra")
    if not any(map(_declares, statements)) and re.search(words.QUANTIFIER, code):
        if mistakes:
            raise source.error(mistakes)  # The declarations cannot be worked out from half a file.
        refuse_without_domain(statements)
    earlier = mistakes or check_overrides(overrides, statements, source)
    checker, mistakes = _checked(_Input(source, code, statements, overrides), earlier, budget)
    if not mistakes:
        mistakes = checker.expressions.propositions.mistakes() + _keys_in_common(checker.scope)
    if mistakes:
        raise source.error(true_cause(mistake, spans, source.text, code) for mistake in mistakes)
    for doubt in (*warnings, *doubts_about_code(code, spans)):
        source.warn(doubt.span, doubt.message, doubt.hint)
    if checker.genre:
        checker.warn_of_unused_tables()
    checker.warn_of_hidden_marks()
    warn_of_lookalikes(source, code, words.STRING)
    return checker.puzzle()


class _Input(NamedTuple):
    """The user's file, parsed, with the values that `-D` gives its constants."""

    source: Source
    code: str
    statements: list[syntax.Statement]
    overrides: Overrides


def _checked(given: _Input, earlier: list[Mistake], budget: Budget) -> tuple["_Checker", list[Mistake]]:
    """The checker that has been through the statements, with the layouts that fit best, and all the mistakes."""
    source, statements = given.source, given.statements
    warned, rule_files = list(source.warnings), dict[int, Parsed]()

    def check(attempt: Attempt) -> tuple[_Checker, list[Mistake], list[Diagnostic]]:
        source.warnings = list(dict.fromkeys(warned + [each for _, file in source.included for each in file.warnings]))
        checker, mistakes = _Checker(given, budget, attempt, rule_files), list(earlier)
        checker.check_all(statements, mistakes)
        return checker, mistakes, source.warnings

    has_needs = any(isinstance(statement, syntax.Use | syntax.Needs) for statement in statements)
    (checker, mistakes, source.warnings), faults, doubts = best_fit(check, has_needs)
    for doubt in doubts:
        source.warn(doubt.span, doubt.message, doubt.hint)
    # What follows a faulty table was checked with a stand-in for it.
    return checker, earlier + faults if faults else mistakes


def _keys_in_common(scope: Scope) -> list[Mistake]:
    """A mistake for each member with a name like "f(1)", which a result could not tell from an entry of f."""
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
        case syntax.Needs(_, signature):
            yield signature.name
        case syntax.Given() | syntax.Claim() | syntax.Show() | syntax.Say() | syntax.Broken():
            pass
        case syntax.Use() | syntax.Grid() | syntax.Requirement() | syntax.Draw():
            pass
        case _:
            assert_never(statement)
    for node in domains:
        if isinstance(node, syntax.Set):
            yield from (item.token for item in node.items if isinstance(item, syntax.Name))


def _declares(statement: syntax.Statement) -> bool:
    if isinstance(statement, syntax.Broken):
        first = statement.words[0] if statement.words else ""
        return first in (*words.DECLARATIONS, "use") or closest(first, words.DECLARATIONS) is not None
    declarations = syntax.Const | syntax.Domain | syntax.Var | syntax.Category
    return isinstance(statement, declarations | syntax.Use | syntax.Grid | syntax.Needs)


def _upcoming(statements: list[syntax.Statement]) -> dict[str, Span]:
    return {name.text: name.span for statement in reversed(statements) for name in _declared_by(statement)}


class _Unusable(Exception):
    """A rule file or its data is at fault, so nothing that follows can be checked."""


class _Checker:
    """One pass through the statements of a file, and those of the rule files that it uses."""

    def __init__(self, given: _Input, budget: Budget, attempt: Attempt, rule_files: dict[int, Parsed]) -> None:
        """`rule_files` are those that have been parsed, by where they start."""
        source, code, statements, overrides = given
        self.rule_files = rule_files
        self.source, self.budget, self.attempt = source, budget, attempt
        self.scope = Scope(source, not any(map(_declares, statements)), File(0, code, _upcoming(statements)))
        self.expressions = ExpressionChecker(self.scope, budget)
        self.declarations = Declarations(self.expressions, overrides, attempt)
        self.claims = Claims(self.expressions)
        self.shown: dict[File, set[tree.Family]] = {}
        self.wordings: dict[Worded, tree.Wording] = {}
        self.marks: list[tree.Draw] = []
        self.data: dict[File, DataChecker] = {}
        self.users: list[tuple[File, Span]] = []
        """The files that are waiting for a rule file, each at its `use`."""
        self.genre: str | None = None

    def puzzle(self) -> tree.Puzzle:
        scope, claims = self.scope, self.claims
        grid, own = scope.grid, {name: meaning for name, (meaning, _) in scope.file.declared.items()}
        return tree.Puzzle(
            source=self.source,
            families=tuple(scope.families),
            categories=tuple(scope.categories),
            clues=tuple(claims.clues),
            questions=tuple(claims.questions),
            objective=claims.objective,
            shown=tuple(filter(self._is_shown, scope.families)),
            wordings=self.wordings,
            is_plain_logic=scope.plain_logic,
            universes=tuple(self.expressions.universes),
            drawing=tree.Drawing(grid.height, grid.width, tuple(self.marks)) if grid and self.marks else None,
            data={name: table for each in self.data.values() for name, table in each.tables.items()},
            genre=self.genre,
            known={name: each for name, each in own.items() if isinstance(each, tree.Table | tree.Constant | Domain)},
            definitions={name: self._text_of(each) for name, each in own.items() if isinstance(each, Definition)},
        )

    def _text_of(self, definition: Definition) -> str:
        whole = definition.statement.name.span.to(definition.statement.body.span)
        return for_a_reader(self.source.text, self.scope.file.code, whole)

    def warn_of_unused_tables(self) -> None:
        """Warns of tables that the rules know nothing of, such as givens in a Killer Sudoku."""
        file, needed = self.scope.file, {name for each in self.data.values() for name in each.tables}
        for name, (meaning, _) in file.declared.items():
            is_spare = isinstance(meaning, tree.Table) and name not in needed
            if is_spare and len(re.findall(rf"\b{re.escape(name)}\b", file.code)) == 1:
                message = f"{self.genre} has no use for '{name}', so it is ignored"
                hint = f"If it holds givens, add a line such as: given cell = {name}"
                self.source.warn(file.upcoming.get(name), message, hint)

    def warn_of_hidden_marks(self) -> None:
        """Warns of a `draw` that needs what `show` hides, since a solution has no values for it."""
        for draw in (draw for draw in self.marks if self.scope.file_at(draw.span) is self.scope.file):
            for part in tree.parts_of(draw):
                if isinstance(part, tree.Family) and not self._is_shown(part):
                    message = f"this needs '{part.name}', which 'show' hides, so it is not drawn"
                    self.source.warn(draw.span, message, f"To draw it, add {part.name} to 'show'.")

    def _is_shown(self, family: tree.Family) -> bool:
        """Whether solutions show it. The user's `show` speaks of all unknowns, and a rule file's of its own."""
        chosen = self.shown.get(self.scope.file) or self.shown.get(self.scope.file_at(family.span))
        return chosen is None or family in chosen

    def check_all(self, statements: Sequence[syntax.Statement], mistakes: list[Mistake]) -> None:
        for statement in statements:
            self.budget.check()
            try:
                self.statement(statement, mistakes)
            except _Unusable:
                self.attempt.has_failed = True
                break
            except (Mistake, Excused) as fault:
                self.scope.excused.update(name.text for name in _declared_by(statement))
                if isinstance(fault, Mistake):
                    mistakes.append(fault)
                is_about_data = isinstance(statement, syntax.Use | syntax.Grid | syntax.Needs | syntax.Requirement)
                self.attempt.has_failed |= is_about_data
                if isinstance(fault, OverLimit) or is_about_data or len(mistakes) >= 2 * MAX_ERRORS:
                    break

    def statement(self, statement: syntax.Statement, mistakes: list[Mistake]) -> None:
        match statement:
            case syntax.Claim():
                self.claims.claim(statement)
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
                self.claims.given(statement)
            case syntax.Show():
                self.show(statement)
            case syntax.Say():
                self.say(statement)
            case syntax.Use():
                self.use(statement, mistakes)
            case syntax.Grid():
                self._data_checker().grid(statement)
            case syntax.Needs():
                self.declarations.needed(statement)
                self._data_checker().needs(statement)
            case syntax.Requirement():
                self._data_checker().requirement(statement)
            case syntax.Draw():
                self.marks.append(check_draw(self.expressions, statement))
            case syntax.Broken():
                self.scope.excused.update(statement.words)
                if statement.words[:1] == ("use",):
                    raise _Unusable
            case _:
                assert_never(statement)

    def show(self, statement: syntax.Show) -> None:
        shown = self.shown.setdefault(self.scope.file, set())
        for name in statement.names:
            meaning = self.scope.resolve(name)
            shown.update(meaning.members if isinstance(meaning, tree.Category) else [self.claims.family(name, "show")])

    def say(self, statement: syntax.Say) -> None:
        meaning = self.scope.find(statement.name)
        subject = meaning if isinstance(meaning, tree.Category | Domain) else self.claims.family(statement.name, "say")
        # The user's wording takes the place of a rule file's.
        if subject in self.wordings and statement.name.text not in self.scope.file.imported:
            raise Mistake(statement.name.span, f"'{statement.name.text}' already has a wording")
        self.wordings[subject] = wording_of(statement, subject)

    def _data_checker(self) -> DataChecker:
        file = self.scope.file
        if file not in self.data:
            self.data[file] = DataChecker(self.declarations.domains, self.attempt, self._called(file), file.use)
        return self.data[file]

    def _called(self, file: File) -> str:
        name = self.source.file_at(file.start)[1].name
        if name.startswith("genres/") and file.use:
            return name.removeprefix("genres/").removesuffix(".puz")
        return name if file.use else "this puzzle"

    def use(self, statement: syntax.Use, mistakes: list[Mistake]) -> None:
        start, rules = open_rules(self.source, statement.name, self.budget.limits.max_size)
        if self.scope.has_file(start):
            raise Mistake(statement.span, f"{rules.name} is already in use")
        code = " " * start + code_of(rules.text)
        if start not in self.rule_files:
            self.rule_files[start] = parse_puzzle(code, self.budget)
        parsed, before = self.rule_files[start], len(mistakes)
        file = File(start, code, _upcoming(parsed.statements), self.scope.file.use or statement.span)
        self.users.append((self.scope.file, statement.span))
        self.genre = self.genre or self._called(file)
        self._hand_over_data(file, [each for each in parsed.statements if isinstance(each, syntax.Needs)])
        mistakes += parsed.mistakes
        with self.scope.using(file, statement.span):
            self.check_all(parsed.statements, mistakes)
        self.users.pop()
        if len(mistakes) > before:
            raise _Unusable
        for doubt in parsed.warnings:
            self.source.warn(doubt.span, doubt.message, doubt.hint)

    def _hand_over_data(self, rules: File, needs: list[syntax.Needs]) -> None:
        """Declares in a rule file the user's tables and constants that it needs."""
        assert rules.use is not None
        data = {each.signature.name.text: self._supplied(each.signature.name.text) for each in needs}
        if any(name in self.scope.excused and meaning is None for name, meaning in data.items()):
            raise _Unusable
        if missing := [each for each in needs if data[each.signature.name.text] is None]:
            raise missing_data(self._called(rules), missing, rules.use, self.scope.file.declared.keys() - data)
        rules.declared = {name: (meaning, rules.start) for name, meaning in data.items() if meaning}

    def _supplied(self, name: str) -> Meaning | None:
        """What a name means in the file that uses the rules, or else in one that uses that."""
        for file, use in reversed(self.users):
            meaning, at = file.declared.get(name, (None, 0))
            if meaning and at <= use.start:
                return meaning
        return None
