"""Finds a state that a loop's invariants allow, and from which the program really goes on to break a check.

A model of the proof's own conditions will not do. There a helper that the invariant calls may return anything that
is not known to be wrong. So here all but the one loop is unrolled, which leaves out some runs but invents none.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from math import prod
from typing import NamedTuple

from cluework.answers.job import Job
from cluework.answers.programs.check_result import Weakness
from cluework.answers.programs.concrete_run import ConcreteRunner
from cluework.answers.programs.proof import ALLOWANCE, BOUNDS
from cluework.answers.programs.smallest import Shrinker
from cluework.answers.programs.term_solver import TermSolver
from cluework.base.errors import InternalError
from cluework.dsl.program import tree
from cluework.dsl.program.running.log import shown_value
from cluework.encoders.program.execution.hoare import Hoare
from cluework.encoders.program.execution.memory import Memory
from cluework.encoders.program.execution.unrolling import Bounds, TooMuchWork, Unrolling, unrolled
from cluework.encoders.program.execution.values import Mode
from cluework.encoders.program.terms.algebra import Algebra
from cluework.encoders.program.terms.terms import Term
from cluework.logic.clauses import Model
from cluework.solver.engine import Verdict

_DEPTHS = (2, 8)
_MOST_SHOWN, _LONGEST_SHOWN = 3, 16


class _State(NamedTuple):
    """What the loop touches, and the parameters of its function. `memory` has all the variables."""

    shown: dict[tree.Location, Term]
    memory: Memory


class _OneLoop(Hoare):
    """Only the `subject` goes by its invariants. There is a state for each of its havocs."""

    def __init__(self, program: tree.Program, subject: tree.Loop, job: Job, bounds: Bounds) -> None:
        self.runner = ConcreteRunner(program, job.budget)
        super().__init__(program, Algebra(job.budget), Mode(), bounds, self.runner, {}, None)
        self.subject = subject
        self.states: list[_State] = []

    def loop(self, loop: tree.Loop) -> None:
        if loop is self.subject and self.checking == "check" and not self.phase:
            super().loop(loop)
        else:
            Unrolling.loop(self, loop)

    def havoc_loop(self, loop: tree.Loop) -> None:
        super().havoc_loop(loop)
        self.states.append(_State(dict(self._shown(loop)), self.snapshot()))

    def _shown(self, loop: tree.Loop) -> Iterator[tuple[tree.Location, Term]]:
        reads, writes = self.effects.of([loop])
        unseen = [symbol for symbol in reads | writes if symbol.is_global and symbol not in loop.visible]
        taken = {symbol.name for symbol in loop.visible}
        for symbol in (*loop.visible, *(each for each in unseen if each.name not in taken)):
            view = self.view(symbol)
            stored = self.state.values.get(view.slot)
            if symbol not in reads and symbol not in writes and symbol.role != "parameter":
                continue
            if isinstance(stored, Term):
                yield (symbol, 0), stored
            elif isinstance(stored, tuple) and len(stored) <= _LONGEST_SHOWN and view.start == 0:
                yield from (
                    ((symbol, at), each) for at, each in enumerate(stored[: view.rows * prod(symbol.shape[1:])])
                )


def weaknesses_of(
    program: tree.Program, loop: tree.Loop, checks: Sequence[tree.Check], job: Job
) -> tuple[Weakness, ...]:
    """At most one for each check, and a few in all."""
    found: dict[tree.Check, Weakness] = {}
    for depth in _DEPTHS:
        if len(found) == min(len(checks), _MOST_SHOWN):
            break
        with suppress(TooMuchWork, RecursionError):
            form, _ = unrolled(lambda bounds: _OneLoop(program, loop, job, bounds), BOUNDS._replace(depth=depth))
            solver = TermSolver(form.terms, job, {})
            for check in checks:
                if check not in found and len(found) < _MOST_SHOWN and (weakness := _weakness(form, solver, check)):
                    found[check] = weakness
    return tuple(found[check] for check in checks if check in found)


def _weakness(form: _OneLoop, solver: TermSolver, check: tree.Check) -> Weakness | None:
    terms, is_its_own = form.terms, any(claim.check is check for claim in form.subject.invariants)
    # Each pair is a state, and a failure that comes before any later state is picked.
    pairs: list[tuple[Term, _State]] = []
    for at, obligation in enumerate(form.obligations):
        if obligation.check is check and (obligation.phase == "preserved" or not is_its_own):
            none_later = terms.true
            for havoc, state in reversed(list(zip(form.havocs, form.states, strict=True))):
                if havoc.obligations <= at:
                    pairs.append((terms.all_of([obligation.fails, havoc.reached, none_later]), state))
                    none_later = terms.both(none_later, terms.negation(havoc.reached))
    solver.blaster.add([term for state in form.states for term in state.shown.values()])
    if solver.ask(terms.any_of(term for term, _ in pairs), ALLOWANCE) is not Verdict.SATISFIABLE:
        return None
    defeats, state = next(each for each in pairs if each[0] in solver.blaster.bits and solver.holds(each[0]))
    shrinker = Shrinker(solver, [solver.blaster.literal(defeats)], solver.model)
    shrinker.run(list(state.shown.values()))
    _confirm(form, state, solver, shrinker.model)
    values = {
        tree.location_name(place): shown_value(solver.value(term, shrinker.model), term.type)
        for place, term in state.shown.items()
    }
    return Weakness(values, check.line, form.program.quote(check.span), "preserved" if is_its_own else "use")


def _confirm(form: _OneLoop, state: _State, solver: TermSolver, model: Model) -> None:
    """The interpreter evaluates the invariants on the values that will be shown, if they need no others."""
    values = {term: form.terms.constant(solver.value(term, model), term.type) for term in state.shown.values()}
    if form.runner.refutes(state.memory.with_values(values), form.subject.invariants):
        line = form.program.line_of(form.subject.span)
        raise InternalError(f"the state that defeats the invariant of the loop on line {line} does not satisfy it")
