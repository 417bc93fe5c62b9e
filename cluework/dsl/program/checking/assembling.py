"""Makes a program of a checked file: where its runs start, which checks are listed, and what is taken for granted."""

from collections.abc import Collection, Iterator, Sequence

from cluework.base.errors import Mistake
from cluework.dsl.lookalikes import warn_of_lookalikes
from cluework.dsl.program import tree, walk
from cluework.dsl.program.checking import harness, notes
from cluework.dsl.program.checking.claims import omissions
from cluework.dsl.program.checking.scope import Variable
from cluework.dsl.program.checking.starting import entries
from cluework.dsl.program.checking.starting.setups import Setups
from cluework.dsl.program.checking.unit import Unit
from cluework.dsl.program.ctypes import VOID
from cluework.dsl.program.effects import calls_in
from cluework.dsl.program.reading.lexer import CHARACTER, STRING

_NOT_STRAIGHT = tree.Quantified | tree.Allocate | tree.Bind


def assembled(unit: Unit) -> tree.Program:
    """The checked program. Making it gives the last warnings."""
    return _Assembly(unit).program()


class _Assembly:
    def __init__(self, unit: Unit) -> None:
        self.unit, self.checker, self.effects = unit, unit.checker, unit.effects
        self.unread = unit.left_out()
        self.setups: dict[tree.Function, Setups] = {}
        self.calls: list[tree.Call] = []
        self.skipped: dict[tree.Function, str] = {}
        """The functions with a contract in which no run can start, each with the cause."""
        self.zeroed = [each for each in unit.shared() if each.values is None]

    def program(self) -> tree.Program:
        unit, checker = self.unit, self.checker
        statements = [*unit.set_up(), *self._starts()]
        starts = list(self.setups)
        warn_of_lookalikes(unit.source, unit.code, f"{CHARACTER}|{STRING}")
        mentioned = unit.parser.called
        uses = omissions.uses_of(statements if self.unread else (), self.effects, starts, mentioned)
        uses = uses._replace(called={*uses.called, *(each.name for each in self.skipped)})
        in_claims = {call: claim.check for claim in checker.contracts for call in calls_in([claim])}
        return tree.Program(
            unit.source,
            unit.code,
            tuple(statements),
            tuple(self.effects.callees),
            tuple(starts),
            self._listed_checks(statements, in_claims),
            self._is_straight(statements),
            checker.works_on_bits,
            unit.reading.no_wrap,
            tuple(dict.fromkeys(filter(None, self._notes(in_claims)))),
            tuple(omissions.unchecked_claims(self.unread, uses, unit.source, unit.parser.tokens)),
            tuple(omissions.unmade_assumptions(self.unread, uses)),
            {call.number: check for call, check in in_claims.items()},
            frozenset([*checker.lasting, *checker.used_by_functions]),
            {call.number: call for call in self.calls},
            unit.is_script,
        )

    def _is_straight(self, statements: Sequence[tree.Statement]) -> bool:
        unit = self.unit
        if self.checker.has_loops or unit.parser.called & {*unit.functions, *harness.ABSOLUTES}:
            return False
        nodes = walk.everything_in([*statements, *(node for each in self.setups for node in walk.contents(each))])
        return not any(isinstance(n, _NOT_STRAIGHT) or (isinstance(n, tree.Call) and not n.is_entry) for n in nodes)

    # Where runs start

    def _starts(self) -> list[tree.Statement]:
        """The statements outside the functions, or a call of an entry; or else one of a function with a contract."""
        unit, wanted = self.unit, self.unit.reading.function
        ways: list[Sequence[tree.Statement]] = []
        if not unit.is_script or wanted:
            first = entries.entries_of(unit.functions, wanted, self.effects)
            ways += [way for function in first for way in self._calls_of(function)]
        if unit.is_script:
            if wanted:
                message = "--function: this program has statements outside its functions, so it starts with those"
                raise Mistake(None, message)
            ways.append([each for each in unit.statements if each not in self.zeroed])
        others = [] if wanted else [each for each in unit.functions.values() if self._has_a_contract(each)]
        extra = [way for function in others if function not in self.setups for way in self._calls_if_any(function)]
        return entries.one_of(ways, extra, self.calls[0].span if self.calls else tree.NOWHERE)

    def _has_a_contract(self, function: tree.Function) -> bool:
        is_unread = any(each.function == function.name and each.is_of_its_contract for each in self.unread)
        return is_unread or function in self.checker.contracted

    def _calls_if_any(self, function: tree.Function) -> list[list[tree.Statement]]:
        """Like `_calls_of`, but where its inputs cannot be made it notes why."""
        if any(each.function == function.name and each.clause.word == "requires" for each in self.unread):
            self.skipped[function] = "what it requires could not be read"
            return []
        try:
            return self._calls_of(function)
        except Mistake as mistake:
            if mistake.span != function.span:
                raise
            self.skipped[function] = mistake.message.partition(", so ")[2] or mistake.message
            return []

    def _calls_of(self, function: tree.Function) -> list[list[tree.Statement]]:
        """For each way to start the function, the statements that do so."""
        checker, span = self.checker, function.span
        setups = Setups(checker, function, self.effects)
        is_for_any_state = function.name != "main" and self._has_a_contract(function)
        every = setups.every(self._free_globals(function) if is_for_any_state else ())
        self.setups[function] = setups
        if len(checker.parameters[function]) > len(function.parameters):
            function.body = (entries.argc_is_not_negative(function), *function.body)
        for name, meaning in checker.parameters[function]:
            if isinstance(meaning, Variable):
                checker.count_locations(meaning.symbol, name)
        calls = [tree.Call(function, (), next(checker.numbers), span, VOID, setup) for setup in every]
        self.calls += calls
        first = [each for each in self.unit.shared() if _is_constant(each)]
        return [[*first, tree.Evaluate(call, span)] for call in calls]

    def _free_globals(self, function: tree.Function) -> list[tree.Symbol]:
        """The globals that the function touches, and that need not have their first values when it is called."""
        reads, writes = self.effects.of_function(function)
        computed = [each.symbol for each in self.unit.shared() if not _is_constant(each) and each.values is not None]
        changing = dict.fromkeys([*self.unit.assigned_globals(), *computed])
        return [each for each in changing if each in reads or each in writes]

    # What is listed and said

    def _listed_checks(
        self, statements: Sequence[tree.Statement], in_claims: Collection[tree.Call]
    ) -> tuple[tree.Check, ...]:
        """The checks to report on, in order. What an entry requires is only checked if it is called too."""
        calls, source = calls_in(statements), self.unit.source
        called = {call.function for call in calls if not call.is_entry}
        called.update(*(self.effects.reached_from(call.function) for call in calls))
        assumed = {claim.check for start in self.setups if start not in called for claim in start.requires}
        checks = [each for each in self.checker.checks.values() if each not in assumed]
        if self.unit.reading.no_wrap:
            for_claims = self._behind(in_claims)
            checks = [each for each in checks if each.kind != "overflow" or each in for_claims]
        return tuple(
            sorted(checks, key=lambda check: (check.is_quiet, source.file_at(check.span.start)[0], check.line))
        )

    def _behind(self, calls: Collection[tree.Call]) -> set[tree.Check]:
        """The checks in the functions of these calls, and in all that those call."""
        behind = self.effects.behind([node for call in calls for node in walk.contents(call.function)])
        return {each for each in behind if isinstance(each, tree.Check)}

    def _carried_over(self) -> list[tree.Symbol]:
        """The globals that an entry reads and an earlier call could have changed. Nothing comes before `main`."""
        first_calls = [each for each in self.setups if each.name != "main" and not self._has_a_contract(each)]
        read = {symbol for each in first_calls for symbol in self.effects.of_function(each).reads}
        return [symbol for symbol in self.unit.assigned_globals() if symbol in read and symbol in self.checker.lasting]

    def _notes(self, in_claims: Collection[tree.Call]) -> Iterator[str | None]:
        unit, checker = self.unit, self.checker
        yield notes.taken_as_bool(list(checker.scope.bools))
        for setups in self.setups.values():
            yield from setups.notes()
        yield from (notes.only_as_called(function.name, cause) for function, cause in self.skipped.items())
        yield notes.taken_as_first_call(self._carried_over())
        yield notes.taken_as_usual([name for name in unit.overruled if name in ("assert", "assume")])
        if unit.has_ndebug:
            yield notes.NDEBUG
        yield notes.without_a_body(checker.bodiless)
        yield notes.taken_at_its_word([name for name, each in checker.promised.items() if each in self.effects.callees])
        if checker.trusts_scanf:
            yield notes.SCANF
        yield notes.taken_as_global([each.symbol for each in self.zeroed])
        yield notes.taken_as_steady(checker.volatile)
        yield notes.left_unread(len(self.unread))
        if unit.reading.no_wrap:
            yield notes.NO_WRAP
            if any(check.kind == "overflow" for check in self._behind(in_claims)):
                yield notes.CALLED_BY_A_CLAIM


def _is_constant(declaration: tree.Declare) -> bool:
    """Whether it has values, and they read nothing."""
    nodes = walk.everything_in(declaration.values or ())
    return declaration.values is not None and not any(
        isinstance(n, tree.Read | tree.Call | tree.Unknown) for n in nodes
    )
