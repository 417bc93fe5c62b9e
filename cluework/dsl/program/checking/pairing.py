"""Makes one program of a model answer and a student's, so that `check` can compare a function of each.

For `int f(int a[], int n)` its entry is, in effect:

    requires(what the key's f requires);
    int copy[] = a;
    int expected = key_f(a, n), given = student_f(copy, n);
    assert(expected == given && forall(k, 0, n, a[k] == copy[k]));

The student's call counts as a part of that claim. So it fails if it exits, and a proof must show that it ends.
"""

import re
from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import product
from math import prod
from typing import NamedTuple

from cluework.base.budget import Budget
from cluework.base.errors import Mistake, Span
from cluework.base.source import Source
from cluework.base.text import did_you_mean, plural
from cluework.dsl.program import tree, walk
from cluework.dsl.program.checking import harness, notes
from cluework.dsl.program.checking.claims import omissions
from cluework.dsl.program.checking.scope import Address, Variable
from cluework.dsl.program.checking.starting import entries
from cluework.dsl.program.checking.starting.setups import Setups
from cluework.dsl.program.checking.typed import Typed, converted, number
from cluework.dsl.program.checking.unit import Options, Unit, read_unit
from cluework.dsl.program.ctypes import BOOL, INT, VOID
from cluework.dsl.program.effects import Effects, calls_in
from cluework.dsl.program.options import Reading

_LONGEST_COPIED = 4096
_EQUAL = (
    "*a == *b",
    "\\forall integer k; low <= k <= high ==> a[k] == b[k]",
    "\\forall integer i, j; low <= i <= high && 0 <= j < width ==> a[i][j] == b[i][j]",
)
"""That two variables are equal, by their number of dimensions."""
_EQUAL_STRINGS = "\\forall integer k; 0 <= k <= high ==> a[k] == b[k] || \\exists integer j; 0 <= j < k && a[j] == 0"

Twins = tuple[tree.Symbol, tree.Symbol]
"""A variable of the key's, and the student's that stands for the same."""


class Pair(NamedTuple):
    """The program that compares one function. `same` is its claim, about the `results` and the other `outputs`."""

    name: str
    program: tree.Program
    same: tree.Check
    results: Twins | None
    outputs: Sequence[Twins]
    strings: frozenset[tree.Symbol]
    """The key's outputs that only count up to their first 0."""
    of_the_student: frozenset[tree.Check | tree.Repeating]


class Pairs(NamedTuple):
    """`missing` are functions of the key that nothing there calls, and that the student lacks."""

    pairs: Sequence[Pair]
    missing: Sequence[str]
    notes: Sequence[str]


def read_pairs(key: Source, student: Source, reading: Reading, overrides: Mapping[str, int], budget: Budget) -> Pairs:
    """Reads both files, or raises `SourceError`. The student's is added to the key's source, as a header would be."""
    with key.reporting(), budget.stage("reading"):
        options = Options(reading, overrides, budget, is_compared=True)
        first = read_unit(key, options)
        second = read_unit(key, options, student, first.checker.numbers)
        for unit, file in ((first, key), (second, student)):
            if unit.is_loose:
                raise file.error([Mistake(None, "only functions are compared, and this has statements outside them")])
        if not first.functions:
            raise Mistake(None, "only functions are compared, and the key has none")
        return _Pairing(first, second).pairs(reading.function)


class _Pairing:
    def __init__(self, key: Unit, student: Unit) -> None:
        self.key, self.student, self.checker = key, student, key.checker
        self.effects = Effects([*key.effects.callees, *student.effects.callees])
        self.unread = key.left_out()
        student.left_out()
        theirs = {each.name: each for each in student.visible_globals()}
        alike = [(each, theirs[each.name]) for each in key.visible_globals() if each.name in theirs]
        self.globals = [(a, b) for a, b in alike if a.shape == b.shape and a.length <= _LONGEST_COPIED]
        self.notes: list[str] = []

    def pairs(self, wanted: str | None) -> Pairs:
        """A pair for each function that both have, or for the one that is wanted."""
        ours, theirs = self.key.functions, self.student.functions
        functions = entries.entries_of(ours, wanted, self.effects) if wanted else list(ours.values())
        required = functions if wanted else entries.outermost([f for f in functions if f.name != "main"], self.effects)
        missing = [each.name for each in required if each.name not in theirs]
        pairs = []
        for function in (each for each in functions if each.name in theirs):
            if cause := self._obstacle(function, theirs[function.name], is_required=function in required):
                self.notes.append(f"{function.name} is not compared, since {cause}.")
            else:
                pairs.append(self._pair(function, theirs[function.name]))
        if not pairs and not missing:
            hint = self.notes[0] if self.notes else did_you_mean(next(iter(ours)), theirs)
            raise Mistake(None, "the two files have no function in common that can be compared", hint)
        return Pairs(pairs, missing, self.notes)

    def _obstacle(self, ours: tree.Function, theirs: tree.Function, is_required: bool) -> str | None:
        """Why the two cannot be compared, if so.

        It raises if the student's head does not fit, unless it is a helper's.
        """
        unknowns = self._unknowns(ours)
        for function in (each for each in self.effects.reached_from(theirs) if each.origin == "contract"):
            raise Mistake(function.span, f"'{function.name}' has no body, so what calls it cannot be compared")
        if any(name not in harness.PRINTS for name in unknowns):
            return f"it takes inputs from {next(name for name in unknowns if name not in harness.PRINTS)}()"
        if ours.name == "main" and (unknowns or len(self.key.functions) > 1):
            return "it only tries out the other functions, or prints"
        if unknowns and not (ours.result or self.effects.of_function(ours).writes):
            return "all that it does is print"
        shared = {a for a, _ in self.globals}
        writes = [each for each in self.effects.of_function(ours).writes if each in self.key.visible_globals()]
        if is_required and (lacking := [each for each in writes if each not in shared and not ours.result]):
            raise Mistake(
                theirs.span,
                f"the key's '{ours.name}' changes the global '{lacking[0].name}', and this file has none like it",
            )
        mistake = _misfit(ours, theirs)
        if mistake and is_required:
            raise mistake
        return "the two differ in their parameters or their result" if mistake else None

    def _unknowns(self, function: tree.Function) -> list[str]:
        """The names of the functions without a body that it calls, directly or not."""
        functions = [function, *sorted(self.effects.reached_from(function), key=lambda each: each.span)]
        names = [each.name for each in functions if each.origin == "contract"]
        for node in walk.everything_in([node for each in functions if each.origin == "code" for node in each.body]):
            if isinstance(node, tree.Unknown) and node.symbol.role == "unknown":
                call = re.match(r"(\w+) ?\(", self.key.source.written(node.span))
                names.append(call[1] if call else "scanf")  # Its inputs stand at the addresses that it is given.
        return names

    # One function

    def _pair(self, ours: tree.Function, theirs: tree.Function) -> Pair:
        span, setups = theirs.span, Setups(self.checker, ours, self.effects, [theirs])
        (reads, writes), (their_reads, their_writes) = map(self.effects.of_function, (ours, theirs))
        written, assigned = {*writes, *their_writes}, {*self.key.assigned_globals(), *self.student.assigned_globals()}
        changing = {*reads, *their_reads, *written} & assigned
        free = [] if ours.name == "main" else self._free_globals(changing)

        pointers = [(a, b) for a, b in zip(ours.parameters, theirs.parameters, strict=True) if a.shape]
        copies = {a: replace(a, role="hidden") for a, _ in pointers}
        outputs = [(a, copies[a]) for a, b in pointers if written & {a, b}]
        outputs += [twins for twins in self.globals if written & set(twins)]
        results = None
        if ours.result and theirs.result:
            results = replace(ours.result, role="hidden"), replace(theirs.result, role="hidden")
        strings = frozenset(each for each, pointee in setups.pointees.items() if pointee.kind == "string")
        same = tree.Check("assert", self.key.source.line_of(span.start), span)
        claim = self._all_equal([*filter(None, [results]), *outputs], strings, same)

        starts, given = [], []
        # The globals' first values may differ too, so those are tried as well.
        for shared in [[], free] if free else [free]:
            for setup in setups.every([a for a, _ in shared]):
                calls = self._calls(ours, theirs, copies, setup)
                body = tree.Remember(copies, span), *_made(calls, results), tree.Evaluate(claim, span)
                entry = replace(ours, result=None, ensures=[], body=body, origin="helper", variant=None)
                whole = (*setup, *(_copied(a, b, span) for a, b in shared))
                starts.append(tree.Call(entry, (), next(self.checker.numbers), ours.span, VOID, whole))
                given.append(calls[1])
        unshared = changing - {each for twins in free for each in twins}
        program = self._program(ours, starts, given, same, [*setups.notes(), *self._notes(ours, theirs, unshared)])
        return Pair(ours.name, program, same, results, outputs, strings, frozenset([same, *self.effects.behind(given)]))

    def _free_globals(self, changing: set[tree.Symbol]) -> list[Twins]:
        """The globals of both files that may start with any value, which is then the same in both."""
        variable = [(a, b) for a, b in self.globals if not (self.key.is_const(a) or self.student.is_const(b))]
        return [twins for twins in variable if changing & set(twins)]

    def _calls(
        self,
        ours: tree.Function,
        theirs: tree.Function,
        copies: Mapping[tree.Symbol, tree.Symbol],
        setup: Sequence[tree.Statement],
    ) -> list[tree.Call]:
        """The call of the key's function, and that of the student's on the copies."""
        nulls = {each.symbol for each in setup if isinstance(each, tree.Bind) and each.pointer.base.symbol.is_global}
        calls = []
        for function, unit in ((ours, self.key), (theirs, self.student)):
            span, arguments = function.span, list[tree.Expression]()
            for given, parameter in zip(ours.parameters, function.parameters, strict=True):
                if given in nulls:
                    arguments.append(unit.checker.null(parameter, span))
                elif given.shape:
                    arguments.append(tree.Pointer(tree.read_of(given if function is ours else copies[given], span)))
                else:
                    arguments.append(converted(Typed(tree.read_of(given, span), span), parameter.type).node)
            ctype = function.result.type if function.result else VOID
            calls.append(tree.Call(function, tuple(arguments), next(self.checker.numbers), span, ctype))
        return calls

    def _all_equal(self, twins: Sequence[Twins], strings: Container[tree.Symbol], check: tree.Check) -> tree.Assert:
        span, conditions = check.span, list[tree.Expression]([tree.Constant(1, BOOL)])
        for ours, theirs in twins:
            a, b = Address(Variable(ours), span), Address(Variable(theirs), span)
            low, high = self.checker.extent(a)
            text, width = (
                _EQUAL_STRINGS if ours in strings else _EQUAL[len(ours.shape)],
                number(prod(ours.shape[1:]), span),
            )
            conditions.append(self.checker.formula(text, span, a=a, b=b, low=low, high=high, width=width).node)
        return tree.Assert(tree.Logical("&&", tuple(conditions), span), check, span)

    def _notes(self, ours: tree.Function, theirs: tree.Function, unshared: set[tree.Symbol]) -> Iterator[str]:
        if any(name in harness.PRINTS for each in (ours, theirs) for name in self._unknowns(each)):
            yield f"What {ours.name} prints is not compared."
        declared = [each for unit in (self.key, self.student) for each in unit.checker.lasting if each in unshared]
        if declared and ours.name != "main":
            yield notes.in_one_file_only(declared)
        if self.key.reading.no_wrap:
            yield notes.NO_WRAP_IN_THE_KEY

    def _program(
        self,
        ours: tree.Function,
        starts: Sequence[tree.Call],
        given: Sequence[tree.Call],
        same: tree.Check,
        said: Sequence[str],
    ) -> tree.Program:
        key, student = self.key, self.student
        ways = [[tree.Evaluate(start, start.span)] for start in starts]
        effects = Effects(start.function for start in starts)
        contracts = [*key.checker.contracts, *student.checker.contracts]
        in_claims = {call.number: claim.check for claim in contracts for call in calls_in([claim])}
        of_the_student, reached = effects.behind(given), effects.behind(starts)
        checks = [
            each
            for unit in (key, student)
            for each in unit.checker.checks.values()
            if each in reached and each.span != same.span
        ]
        if key.reading.no_wrap:
            checks = [each for each in checks if each.kind != "overflow" or each in of_the_student]
        uses = omissions.Uses(key.functions, [ours.name], ())
        return tree.Program(
            key.source,
            f"{key.code}\n{student.code}",
            (*key.set_up(), *student.set_up(), *entries.one_of(ways, (), ours.span)),
            tuple(effects.callees),
            (starts[0].function,),
            (same, *checks),
            False,
            key.checker.works_on_bits,
            key.reading.no_wrap,
            tuple(said),
            (),
            tuple(omissions.unmade_assumptions(self.unread, uses)),
            in_claims | {call.number: same for call in given},
            frozenset([*key.checker.lasting, *student.checker.lasting]),
            {start.number: start for start in starts},
        )


def _made(calls: Sequence[tree.Call], results: Twins | None) -> list[tree.Statement]:
    """The statements that make the two calls, and keep any results."""
    if results is None:
        return [tree.Evaluate(call, call.span) for call in calls]
    return [tree.Declare(symbol, (call,), call.span) for symbol, call in zip(results, calls, strict=True)]


def _copied(ours: tree.Symbol, theirs: tree.Symbol, span: Span) -> tree.Declare:
    """The declaration that gives the student's global the values of the key's."""
    values = []
    for indices in product(*map(range, ours.shape)):
        subscripts = tuple(tree.Subscript(tree.Constant(index, INT), None) for index in indices)
        values.append(converted(Typed(tree.Read(ours, subscripts, ours.type, span), span), theirs.type).node)
    return tree.Declare(theirs, tuple(values), span)


def _misfit(ours: tree.Function, theirs: tree.Function) -> Mistake | None:
    """What keeps the student's function from being called as the key's is. Numbers are converted, as in any call."""
    name, wanted, given = ours.name, len(ours.parameters), len(theirs.parameters)
    if wanted != given:
        return Mistake(theirs.span, f"'{name}' takes {plural(given, 'parameter')} here, but {wanted} in the key")
    if (ours.result is None) != (theirs.result is None):
        return Mistake(
            theirs.span, f"'{name}' returns {'nothing' if ours.result else 'a value'} here, unlike in the key"
        )
    for a, b in zip(ours.parameters, theirs.parameters, strict=True):
        if bool(a.shape) != bool(b.shape) or (a.shape and (a.shape[1:] != b.shape[1:] or not a.type.same_as(b.type))):
            return Mistake(
                theirs.span, f"the parameter '{b.name}' of '{name}' has another type than '{a.name}' in the key"
            )
    return None
