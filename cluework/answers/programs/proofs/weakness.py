"""Finds a state that a loop's invariants allow, and from which the program really goes on to break a check.

A model of the proof's own conditions will not do. There a helper that the invariant calls may return anything that
is not known to be wrong. So here all but the one loop is unrolled, which leaves out some runs but invents none.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from math import prod

from cluework.answers.job import Job
from cluework.answers.programs.check_result import Weakness
from cluework.answers.programs.concrete_run import ConcreteRunner
from cluework.answers.programs.proofs.proof import ALLOWANCE, BOUNDS, solver_for
from cluework.answers.programs.smallest import Shrinker
from cluework.base.errors import InternalError
from cluework.dsl.program import tree
from cluework.dsl.program.effects import Effects
from cluework.dsl.program.running.showing import shown_value
from cluework.encoders.program.execution.hoare import Havoc
from cluework.encoders.program.execution.mixed import Mixed
from cluework.encoders.program.execution.ssa import Bounds, Mode, SingleAssignment, TooMuchWork
from cluework.encoders.program.execution.unrolling import retried
from cluework.encoders.program.terms.algebra import Algebra
from cluework.encoders.program.terms.terms import Term
from cluework.logic.clauses import Model
from cluework.solver.engine import Verdict

_DEPTHS = (2, 8)
_MOST_SHOWN, _LONGEST_SHOWN = 3, 16


def weaknesses_of(
    program: tree.Program, loop: tree.Loop, checks: Sequence[tree.Check], job: Job
) -> tuple[Weakness, ...]:
    """States from which these checks fail: at most one for each check, and a few in all."""
    found: dict[tree.Check, Weakness] = {}
    for depth in _DEPTHS:
        if len(found) == min(len(checks), _MOST_SHOWN):
            break
        with suppress(TooMuchWork, RecursionError):
            search, _ = retried(lambda bounds: _OneLoop(program, loop, job, bounds), BOUNDS._replace(depth=depth))
            for check in checks:
                if check not in found and len(found) < _MOST_SHOWN and (weakness := search.weakness(check)):
                    found[check] = weakness
    return tuple(found[check] for check in checks if check in found)


class _OneLoop:
    """The form in which only this loop goes by its invariants, and a solver for it."""

    def __init__(self, program: tree.Program, loop: tree.Loop, job: Job, bounds: Bounds) -> None:
        self.loop, self.runner = loop, ConcreteRunner(program, job.budget)
        self.form = SingleAssignment(program, Algebra(job.budget), Mode(), bounds)
        rules = Mixed(self.form, self.runner, loop)
        self.form.build(rules)
        self.shown = {havoc: dict(_shown(havoc, rules.hoare.effects)) for havoc in rules.hoare.havocs}
        self.solver = solver_for(self.form, job)

    def weakness(self, check: tree.Check) -> Weakness | None:
        """The smallest state from which the check fails, if one is found."""
        solver, is_its_own = self.solver, any(claim.check is check for claim in self.loop.invariants)
        defeats = list(self._defeats(check, is_its_own))
        solver.blaster.add([term for shown in self.shown.values() for term in shown.values()])
        solver.blaster.add(self.form.memory.lengths)
        if solver.ask(self.form.terms.any_of(term for term, _ in defeats), ALLOWANCE) is not Verdict.SATISFIABLE:
            return None
        defeat, havoc = next(each for each in defeats if each[0] in solver.blaster.bits and solver.holds(each[0]))
        shrinker = Shrinker(solver, [solver.blaster.literal(defeat)], solver.model)
        shrinker.run([*self.form.memory.lengths, *self.shown[havoc].values()])
        self._confirm(havoc, shrinker.model)
        values = {
            tree.location_name(place): shown_value(solver.value(term, shrinker.model), term.type)
            for place, term in self.shown[havoc].items()
            if self._is_there(place, havoc, shrinker.model)
        }
        return Weakness(values, check.line, self.form.program.quote(check.span), "preserved" if is_its_own else "use")

    def _is_there(self, place: tree.Location, havoc: Havoc, model: Model) -> bool:
        """Whether an element is within the length that its array has in this model."""
        symbol, at = place
        rows = havoc.memory.reference(symbol).rows
        if isinstance(rows, int) or rows not in self.solver.blaster.bits:
            return True
        return at < self.solver.value(rows, model) * prod(symbol.shape[1:])

    def _defeats(self, check: tree.Check, is_its_own: bool) -> Iterator[tuple[Term, Havoc]]:
        """For each visit of the check and each havoc before it: that the visit fails, and that havoc was the last."""
        terms = self.form.terms
        for at, obligation in enumerate(self.form.runs.obligations):
            if obligation.check is check and (obligation.phase == "preserved" or not is_its_own):
                none_later = terms.true
                for havoc in reversed(self.shown):
                    if havoc.obligations <= at:
                        yield terms.all_of([obligation.fails, havoc.reached, none_later]), havoc
                        none_later = terms.both(none_later, terms.negation(havoc.reached))

    def _confirm(self, havoc: Havoc, model: Model) -> None:
        """Has the interpreter evaluate the invariants on the values that will be shown, if they need no others."""
        constant = self.form.terms.constant
        values = {term: constant(self.solver.value(term, model), term.type) for term in self.shown[havoc].values()}
        if self.runner.refutes(havoc.memory.with_values(values), self.loop.invariants):
            line = self.form.program.line_of(self.loop.span)
            raise InternalError(f"the state that defeats the invariant of the loop on line {line} does not satisfy it")


def _shown(havoc: Havoc, effects: Effects) -> Iterator[tuple[tree.Location, Term]]:
    """The values after a havoc of what its loop touches, and of the parameters of its function."""
    loop, memory = havoc.loop, havoc.memory
    reads, writes = effects.of([loop])
    touched, taken = reads | writes, {symbol.name for symbol in loop.visible}
    unseen = [symbol for symbol in touched if symbol.is_global and symbol.name not in taken]
    for symbol in (*loop.visible, *unseen):
        if symbol in touched or symbol.role == "parameter":
            slot, start, rows, *_ = memory.reference(symbol)
            stored = memory.state.values.get(slot)
            if isinstance(stored, Term):
                yield (symbol, 0), stored
            elif isinstance(stored, tuple) and len(stored) <= _LONGEST_SHOWN and start == 0:
                length = rows * prod(symbol.shape[1:]) if isinstance(rows, int) else len(stored)
                yield from (((symbol, at), each) for at, each in enumerate(stored[:length]))
