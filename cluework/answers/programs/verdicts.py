"""What is known so far about each check of a program."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from cluework.answers.programs.check_result import Check, Outcome
from cluework.base.budget import Budget
from cluework.base.errors import InternalError
from cluework.dsl.program import tree
from cluework.dsl.program.running.interpreter import Run
from cluework.dsl.program.running.showing import shown_value


class Failure(NamedTuple):
    """A run that breaks a check. `inputs` are those that it reads, each with the name that it is shown by."""

    check: tree.Check
    inputs: Mapping[str, tuple[tree.Location, int]]
    run: Run
    is_smallest: bool

    @property
    def size(self) -> list[tuple[int, bool]]:
        """What makes one failure smaller than another: shorter arrays, and then inputs nearer to zero."""
        numbers = [sum(map(len, self.run.arrays.values())), *(value for _, value in self.inputs.values())]
        return [(abs(number), number < 0) for number in numbers]


class Verdicts:
    def __init__(self, program: tree.Program) -> None:
        self.program = program
        self.settled: dict[tree.Check, Outcome] = {}
        self.failures: dict[tree.Check, Failure] = {}
        self.reached: set[tree.Check] = set()

    @property
    def open(self) -> list[tree.Check]:
        """The checks that are not settled yet."""
        return [check for check in self.program.checks if check not in self.settled]

    @property
    def listed(self) -> list[tree.Check]:
        """The checks to show, by line, with the claims that could not be read.

        A quiet one is only shown if it fails, or if the verdict is open because of those alone.
        """
        program, open_checks = self.program, self.open
        decisive = (
            set(self.failures) if self.failures or not all(each.is_quiet for each in open_checks) else open_checks
        )
        checks = [*(each for each in program.checks if not each.is_quiet or each in decisive), *program.unchecked]
        source = program.source
        return sorted(checks, key=lambda check: (source.file_at(check.span.start)[0], check.line))

    def cannot_fail(self, check: tree.Check, is_reached: bool) -> None:
        """Settles the check as holding or as unreachable. A trap such as `reach_error()` holds by being that."""
        self.settled[check] = "holds" if is_reached or check.is_a_trap else "unreachable"

    def fails(self, check: tree.Check, inputs: Mapping[tree.Input, int], is_smallest: bool) -> None:
        """Replays a failure, and settles the check by it. The inputs are in the order of their declarations."""
        # Not under the deadline: the run has an end, and what was found must not be lost.
        run = Run(self.program, inputs, Budget())
        if run.failed is not check:
            raise InternalError(f"the counterexample to the check on line {check.line} does not replay")
        self.settled[check] = "fails"
        self.failures[check] = Failure(check, named_inputs(run, inputs), run, is_smallest)

    def as_results(self, otherwise: Outcome) -> tuple[Check, ...]:
        """Each listed check with its outcome, which is `otherwise` for one that is still open."""
        program, results = self.program, []
        for check in self.listed:
            column = check.span.start - program.code.rfind("\n", 0, check.span.start)
            outcome = "unknown" if check in program.unchecked else self.settled.get(check, otherwise)
            result = Check(check.kind, check.line, column, program.quote(check.span), outcome)
            if failure := self.failures.get(check):
                inputs = {
                    name: shown_value(value, symbol.type) for name, ((symbol, _), value) in failure.inputs.items()
                }
                trace = tuple(entry.event for entry in failure.run.entries)
                result = result._replace(inputs=inputs, smallest=failure.is_smallest, trace=trace)
            results.append(result)
        return tuple(results)


def named_inputs(run: Run, inputs: Iterable[tree.Input]) -> dict[str, tuple[tree.Location, int]]:
    """Those of the inputs that the run has read, each by the name that it is shown by."""
    named: dict[str, tuple[tree.Location, int]] = {}
    times: dict[str, int] = {}
    for each in inputs:
        array = run.arrays.get(each.symbol)
        is_read = each in run.inputs_read
        if array is not None and run.entry:
            is_read = each.context == (run.entry.number,) and each.at < len(array)
        if is_read and each.symbol.role != "hidden":
            # Two inputs can have one name, in different blocks or rounds. The later ones are `x#2` and so on.
            name = tree.location_name((each.symbol, each.at))
            times[name] = times.get(name, 0) + 1
            value = run.inputs_read[each] if array is None else array[each.at]
            named[name if times[name] == 1 else f"{name}#{times[name]}"] = (each.symbol, each.at), value
    return named
