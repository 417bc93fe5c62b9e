"""From source text to a checked program."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace

from cluework.base.budget import Budget
from cluework.base.errors import Mistake, SourceError
from cluework.base.limits import OverLimit
from cluework.base.source import Source
from cluework.dsl.foreign import refuse_other_language
from cluework.dsl.lookalikes import warn_of_lookalikes
from cluework.dsl.program import ctypes, syntax, tree, walk
from cluework.dsl.program.checking import entries, harness, notes, omissions
from cluework.dsl.program.checking.scope import Scope, Variable, undeclared_macro
from cluework.dsl.program.checking.sequencing import unordered_uses
from cluework.dsl.program.checking.statements import StatementChecker
from cluework.dsl.program.effects import Effects, calls_in
from cluework.dsl.program.options import Reading
from cluework.dsl.program.reading import syntax_errors
from cluework.dsl.program.reading.annotations import Unread
from cluework.dsl.program.reading.lexer import CHARACTER, STRING
from cluework.dsl.program.reading.parser import Parser
from cluework.dsl.program.reading.preprocessor import Preprocessor


def read_program(source: Source, reading: Reading, overrides: Mapping[str, int], budget: Budget) -> tree.Program:
    """Reads and checks a program, or raises `SourceError`. `overrides` are the values that `-D` gives."""
    with source.reporting(), budget.stage("reading"):
        warnings = list(source.warnings)
        try:
            return _read(source, reading, overrides, budget, reads_headers=True)
        except SourceError as error:
            if not source.included:
                raise
            # A header may hold structs or pointers that the program never needs.
            source.warnings[:] = warnings
            return _without_headers(error, source, reading, overrides, budget)


def _without_headers(
    error: SourceError, source: Source, reading: Reading, overrides: Mapping[str, int], budget: Budget
) -> tree.Program:
    """The program read without its headers, if nothing in them can matter. Otherwise it raises the error."""
    first = error.errors[0]
    try:
        program = _read(source, reading, overrides, budget, reads_headers=False)
    except SourceError:
        raise error from None
    nodes = walk.everything_in([node for function in program.functions for node in function.body])
    if not program.is_straight or any(isinstance(node, tree.Unknown) for node in nodes):
        raise error  # What it calls may be defined there.
    if program.functions and any("/*@" in file.text or "//@" in file.text for _, file in source.included):
        raise error  # So may a contract.
    cause = f"{first.file}:{first.line}: {first.message}"
    source.warn(None, f"the headers were left out, since they could not be read: {cause}")
    return program


def _read(
    source: Source, reading: Reading, overrides: Mapping[str, int], budget: Budget, reads_headers: bool
) -> tree.Program:
    try:
        text = Preprocessor(source, overrides, reads_headers, budget)
        if not text.tokens:
            cause = "it holds only comments" if source.text.strip() else "it is empty"
            raise Mistake(None, f"there is no program here: {cause}", "To see one, run: cluework examples midpoint")
        syntax_errors.check_brackets(text.tokens)
        builder = _Builder(source, reading, text, budget)
        found = builder.checker.mistakes
    except OverLimit:
        raise
    except Mistake as mistake:
        found = [mistake]
    if found:
        syntax_errors.refuse_python(source)
        if found[0].span:
            refuse_other_language(source, "program")
        raise source.error(found)
    return builder.program()


class _Builder:
    """Parses and checks the tokens. If the `checker` has found no mistake, `program` puts the parts together."""

    def __init__(self, source: Source, reading: Reading, text: Preprocessor, budget: Budget) -> None:
        self.source, self.reading, self.code = source, reading, text.code
        parser = self.parser = Parser(text.tokens, budget, source)
        written = parser.program()
        definitions = [each for each in written if isinstance(each, syntax.Function)]
        is_loose = _is_loose(written)
        own = [each for each in definitions if not (harness.is_ours(each) and (len(definitions) > 1 or is_loose))]
        self.is_script = not own or is_loose
        scope, overflow = Scope(source, _is_boolean(parser, own), budget), reading.overflow or reading.no_wrap
        checker = self.checker = StatementChecker(scope, overflow, self.is_script, text.constants)
        checker.mistakes += parser.mistakes
        checker.no_wrap = reading.no_wrap
        checker.of_headers |= text.of_headers
        checker.called, checker.never_return = parser.called, parser.never_return
        self.overruled = [each.head.name.text for each in definitions if each not in own]
        self.has_ndebug = "NDEBUG" in text.macros.defined
        checker.definitions = {each.head.name.text: each for each in reversed(own)}
        self.statements = checker.sequence(written)
        checker.refuse_lost_gotos()
        names = [each.head.name.text for each in own]
        self.functions = {name: function for name in names if (function := checker.functions.get(name))}
        self.effects = Effects(self.functions.values())
        checker.mistakes += self._later_mistakes()

    def _later_mistakes(self) -> Iterator[Mistake]:
        """The mistakes that only the whole program shows."""
        checker, scope = self.checker, self.checker.scope
        # A name that the program assigns to is a variable, however it is spelt.
        for symbol, name in scope.bools.items():
            if scope.is_like_a_macro(name) and symbol not in checker.written:
                yield undeclared_macro(name)
        if self.is_script and "main" in self.functions:
            message = "with a main function, no statement can stand outside the functions"
            yield Mistake(self.functions["main"].span, message)
        if checker.has_inner_effects:
            in_functions = [node for function in self.functions.values() for node in walk.contents(function)]
            yield from unordered_uses([*checker.lasting.values(), *self.statements, *in_functions], self.effects)
        for claim in checker.contracts:
            if changed := list(self.effects.of([claim]).writes):
                yield Mistake(claim.check.span, f"a function that this claim calls changes '{changed[0].name}'")

    def program(self) -> tree.Program:
        """The checked program. Making it gives the last warnings."""
        checker, starts = self.checker, self._entries()
        declared = [each for each in self.statements if isinstance(each, tree.Declare)]
        shared = [each for each in declared if each.symbol in checker.used_by_functions]
        zeroed = [each for each in shared if each.values is None]
        statements = [*self._set_up(shared), *(each for each in self.statements if each not in zeroed)]
        statements += entries.start_of(starts, checker.numbers)
        unread = self._left_out()
        warn_of_lookalikes(self.source, self.code, f"{CHARACTER}|{STRING}")
        uses = omissions.uses_of(statements if unread else (), self.effects, starts, self.parser.called)
        in_claims = {call: claim.check for claim in checker.contracts for call in calls_in([claim])}
        return tree.Program(
            self.source,
            self.code,
            tuple(statements),
            tuple(self.functions.values()),
            tuple(starts),
            self._listed_checks(starts, in_claims),
            not checker.has_loops and not self.parser.called & {*self.functions, *harness.ABSOLUTES},
            checker.works_on_bits,
            self.reading.no_wrap,
            tuple(filter(None, self._notes(starts, [each.symbol for each in zeroed], len(unread), in_claims))),
            tuple(omissions.unchecked_claims(unread, uses, self.source, self.parser.tokens)),
            tuple(omissions.unmade_assumptions(unread, uses)),
            {call.number: check for call, check in in_claims.items()},
            frozenset([*checker.lasting, *checker.used_by_functions]),
        )

    def _entries(self) -> list[tree.Function]:
        """The functions in which a run may start, with their parameters made ready as inputs. A script has none."""
        checker, wanted = self.checker, self.reading.function
        if self.is_script and not wanted:
            return []
        starts = entries.entries_of(self.functions, wanted, self.effects)
        if self.is_script:
            message = "--function: this program has statements outside its functions, so it starts with those"
            raise Mistake(None, message)
        for start in starts:
            if len(checker.parameters[start]) > len(start.parameters):
                start.body = (entries.argc_is_not_negative(start), *start.body)
            for name, meaning in checker.parameters[start]:
                if isinstance(meaning, Variable):
                    checker.count_locations(meaning.symbol, name)
        return starts

    def _set_up(self, shared: Sequence[tree.Declare]) -> list[tree.Statement]:
        """The declarations that come before any code. `shared` are those of a script that a function uses."""
        checker = self.checker
        bools = [tree.Declare(symbol, None, name.span) for symbol, name in checker.scope.bools.items()]
        # A function may be called before the declaration of a variable that it uses.
        early = [replace(each, values=checker.constant_values.get(each.symbol, ())) for each in shared]
        return [*bools, *checker.lasting.values(), *early]

    def _left_out(self) -> list[Unread]:
        """The annotations that play no part, in the order of the text. It warns of each."""
        unread = [*self.parser.unread, *self.checker.unread, *omissions.open_frames(self.checker.frames, self.effects)]
        unread.sort(key=lambda each: each.clause.span)
        for each in unread:
            self.source.warn(each.cause.span, f"this annotation is left out: {each.cause.message}")
        return unread

    def _listed_checks(
        self, starts: Sequence[tree.Function], in_claims: Collection[tree.Call]
    ) -> tuple[tree.Check, ...]:
        """The checks to report on, in order. What an entry requires is only checked if it is called too."""
        called = {function for start in starts for function in self.effects.reached_from(start)}
        assumed = {claim.check for start in starts if start not in called for claim in start.requires}
        checks = [each for each in self.checker.checks.values() if each not in assumed]
        if self.reading.no_wrap:
            for_claims = {check for call in in_claims for check in self._checks_behind(call.function)}
            checks = [each for each in checks if each.kind != "overflow" or each in for_claims]
        return tuple(sorted(checks, key=lambda check: (self.source.file_at(check.span.start)[0], check.line)))

    def _checks_behind(self, function: tree.Function) -> Iterator[tree.Check]:
        """The checks in a function, and in all that it calls."""
        for each in (function, *self.effects.reached_from(function)):
            yield from walk.checks_in(walk.contents(each))

    def _carried_over(self, starts: Sequence[tree.Function]) -> list[tree.Symbol]:
        """The globals that an entry reads and an earlier call could have changed. Nothing comes before `main`."""
        written = {symbol for each in self.functions.values() for symbol in self.effects.of_function(each).writes}
        read = {symbol for each in starts if each.name != "main" for symbol in self.effects.of_function(each).reads}
        return [symbol for symbol in self.checker.lasting if symbol in read and symbol in written]

    def _notes(
        self,
        starts: Sequence[tree.Function],
        zeroed: Sequence[tree.Symbol],
        unread: int,
        in_claims: Collection[tree.Call],
    ) -> Iterator[str | None]:
        checker = self.checker
        yield notes.taken_as_bool(list(checker.scope.bools))
        shared = [symbol for symbol in checker.lasting if symbol.shape and symbol not in checker.constant_arrays]
        for start in starts:
            arrays = [parameter for parameter in start.parameters if parameter.shape]
            yield notes.taken_not_to_overlap(arrays, shared, self.effects.of_function(start).writes)
        yield notes.taken_as_first_call(self._carried_over(starts))
        yield notes.taken_as_usual([name for name in self.overruled if name in ("assert", "assume")])
        if self.has_ndebug:
            yield notes.NDEBUG
        yield notes.without_a_body(checker.bodiless)
        yield notes.taken_as_global(zeroed)
        yield notes.taken_as_steady(checker.volatile)
        yield notes.left_unread(unread)
        if self.reading.no_wrap:
            yield notes.NO_WRAP
            if any(check.kind == "overflow" for call in in_claims for check in self._checks_behind(call.function)):
                yield notes.CALLED_BY_A_CLAIM


def _is_boolean(parser: Parser, functions: Sequence[syntax.Function]) -> bool:
    """Whether the program uses names and declares none, so that each is taken for a bool."""
    if parser.declares or len(functions) > 1:
        return False
    return bool(parser.names - {*ctypes.predefined(), "result", "\\result"} if functions else parser.names)


def _is_loose(statements: Sequence[syntax.Statement]) -> bool:
    """Whether any statement stands outside the functions."""
    for each in statements:
        if isinstance(each, syntax.Call) and each.name.text.lower().endswith("static_assert"):
            continue
        if isinstance(each, syntax.Annotation) and each.call.name.text != "assert":
            continue
        is_empty = isinstance(each, syntax.Block) and not each.statements
        if not is_empty and not isinstance(each, syntax.Function | syntax.Declaration | syntax.Broken):
            return True
    return False
