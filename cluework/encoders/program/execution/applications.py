"""What a proof knows of the pure functions that claims call: equal arguments give equal results.

Each call gets a value of its own, `fact(z)`, with two facts about it:

- It equals that of each earlier call whose arguments are equal.
- It equals the result of the call, which is made by the usual rules.

So after `assume(y == fact(z))`, the claim `y * (z + 1) == fact(z + 1)` inlines one call, and finds `fact(z)` inside.

A real run meets both facts, with the function's true values. If it has made an equal call before, the checks in this
one are taken to pass: the earlier one has returned and has broken none, so this one does the same.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from cluework.dsl.program import tree
from cluework.dsl.program.ctypes import BOOL, LONG
from cluework.dsl.program.effects import Effects
from cluework.dsl.program.purity import pure_functions_in_claims
from cluework.encoders.program.execution.long_arrays import LongArray
from cluework.encoders.program.execution.memory import Argument, Reference
from cluework.encoders.program.execution.ssa import SingleAssignment
from cluework.encoders.program.terms.terms import Term

_MOST_COMPARED, _MOST_ARMS = 24, 8


class _Application(NamedTuple):
    """A call whose result depends on `given` alone. The runs in `is_made` have come through it."""

    given: tuple[Term, ...]
    value: Term
    is_made: Term


class Applications:
    """The calls so far of the pure functions that loop or recurse."""

    def __init__(self, form: SingleAssignment, effects: Effects) -> None:
        self.memory, self.runs, self.terms, self._effects = form.memory, form.runs, form.terms, effects
        self._pure = pure_functions_in_claims(form.program, effects)
        self._made: dict[object, list[_Application]] = {}
        self._values: dict[object, Term] = {}

    def result(self, node: tree.Call, arguments: Sequence[Argument], make: Callable[[], Term]) -> Term:
        """The call's result. `make` takes the runs that are here through the call, and gives what it returns."""
        function, terms, memory = node.function, self.terms, self.memory
        if function not in self._pure or node.is_entry or function.result is None:
            return make()
        references = [each for each in arguments if isinstance(each, Reference)]
        given = self._given(function, arguments)
        if given is None:
            return make()
        key = function, tuple((each.slot, each.is_read_only) for each in references), len(given)
        if (key, given) not in self._values:
            self._values[key, given] = memory.any_value(tree.Symbol(f"{function.name}()", node.type))
        value, earlier = self._values[key, given], self._made.setdefault(key, [])

        known = []
        for other in earlier[-_MOST_COMPARED:]:
            is_alike = terms.all_of(map(self._equal, given, other.given))
            known.append(terms.both(other.is_made, is_alike))
            self.runs.end_unless(terms.implies(is_alike, self._equal(value, other.value)))

        is_known = terms.any_of(known) if self.runs.checking == "check" else terms.true
        self._make_if(terms.negation(is_known), value, make)
        with self.runs.assuming():
            self._make_if(is_known, value, make)
        earlier.append(_Application(given, value, self.runs.reached))
        return value

    def _make_if(self, condition: Term, value: Term, make: Callable[[], Term]) -> None:
        """Takes the runs that meet the condition through the call, which changes no variable."""
        memory, outer = self.memory, self.memory.state
        memory.state = outer.fork(self.terms.both(outer.path, condition))
        if not memory.is_dead:
            self._suppose(value, make())
        memory.state = outer

    def _equal(self, a: Term, b: Term) -> Term:
        return self.terms.operate("==", (a, b), BOOL)

    def _suppose(self, value: Term, result: Term) -> None:
        """Keeps only the runs in which the two are equal. The algebra is told of each value that the result may be."""
        terms = self.terms
        self.runs.end_unless(self._equal(value, result))
        arms = [result]
        for arm in arms:
            if arm.operator == "?:" and len(arms) < _MOST_ARMS:
                arms += arm.operands[1:]
            else:
                terms.suppose(self._equal(value, arm))

    def _given(self, function: tree.Function, arguments: Sequence[Argument]) -> tuple[Term, ...] | None:
        """The arguments, and all that the function may read. None if that takes in a long array."""
        memory, given = self.memory, []
        shared = [memory.reference(each) for each in self._effects.of_function(function).reads if each.is_global]
        for argument in (*arguments, *shared):
            if isinstance(argument, Term):
                given.append(argument)
                continue
            stored = memory.state.values.get(argument.slot)
            if stored is None or isinstance(stored, LongArray):
                return None
            for index in (argument.start, argument.rows, argument.before):
                given.append(
                    self.terms.constant(index, LONG) if isinstance(index, int) else self.terms.convert(index, LONG)
                )
            given += [stored] if isinstance(stored, Term) else stored
        return tuple(given)
