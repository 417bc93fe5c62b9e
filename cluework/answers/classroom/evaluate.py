"""The value of each clue under a full or partial valuation.

A clue is true or false if it is so however the other unknowns are filled in, and otherwise it is open.
"""

import typing
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property, partial
from itertools import islice

from cluework.answers.classroom.evaluate_report import report
from cluework.answers.classroom.evaluate_result import Evaluated, EvaluateResult, Worked
from cluework.answers.classroom.valuation import read_valuation
from cluework.answers.job import Job
from cluework.answers.puzzles.searching.preparing import prepare
from cluework.answers.puzzles.searching.search import Search
from cluework.base.errors import InternalError, Mistake
from cluework.dsl.puzzle import tree
from cluework.dsl.puzzle.domains import Value
from cluework.dsl.puzzle.meaning.evaluate import Referee
from cluework.encoders.grounding import nodes, walk
from cluework.encoders.grounding.instances import GroundPuzzle, Instance
from cluework.encoders.grounding.nodes import Unknown
from cluework.encoders.grounding.notation import show_ground
from cluework.encoders.grounding.reduction import reduction

_MOST_WORKED, _MOST_ROUNDS, _MOST_PARTS = 3, 12, 2000


def evaluate(job: Job, at: str) -> EvaluateResult:
    """The value of each clue, category and goal of a puzzle under `at`, a text such as `A=T,x=3`."""
    with job.source.reporting():
        if job.language != "puzzle":
            hint = "For a program use check, and for DIMACS use sat."
            raise Mistake(None, "evaluate takes a puzzle, or formulas", hint)
        grounded = prepare(job)
        puzzle, chosen = grounded.puzzle, read_valuation(at, grounded)
        instances: dict[tree.Claim | tree.Category, list[Instance]] = {}
        for instance in grounded.instances:
            instances.setdefault(instance.origin, []).append(instance)
        judge = _Judge(grounded, chosen, job)
        clues = tuple(judge.judged(clue, instances.get(clue, [])) for clue in puzzle.clues)
        categories = tuple(judge.judged(category, instances[category]) for category in puzzle.categories)
        proved = [query for query in grounded.questions if query.claim.kind == "prove"]
        goals = tuple(judge.judged(goal.claim, [Instance(goal.claim, goal.body)]) for goal in proved)
    status: typing.Literal["true", "false", "open"] = "true"
    if any(each.value is False for each in clues + categories):
        status = "false"
    elif any(clue.value is None for clue in clues):
        status = "open"
    return EvaluateResult(
        status=status,
        valuation={unknown.key: value for unknown, value in chosen.items()},
        clues=clues,
        categories=categories,
        goals=goals,
        _report=partial(report, givens=[clue.kind == "given" for clue in puzzle.clues]),
    )


class _Judge:
    def __init__(self, grounded: GroundPuzzle, chosen: Mapping[Unknown, Value], job: Job) -> None:
        self.grounded, self.chosen, self.job = grounded, chosen, job
        self.referee = Referee(job.budget)
        self.completion: dict[Unknown, Value] = {}
        """One way to fill in the rest."""
        for family, unknowns in grounded.unknowns.items():
            if unknowns and not family.domain.size:
                raise Mistake(family.span, f"{family.name} has no value to take: its domain is empty")
            self.completion |= {u: chosen.get(u, family.domain.values[0]) for u in unknowns.values()}
        self.valuation = {
            family: {arguments: self.completion[unknown] for arguments, unknown in unknowns.items()}
            for family, unknowns in grounded.unknowns.items()
        }

    @cached_property
    def search(self) -> Search:
        """A search that knows the unknowns and their chosen values, and no clue."""
        puzzle = replace(self.grounded.puzzle, clues=(), categories=())
        search = Search(self.grounded._replace(puzzle=puzzle, instances=[]), self.job)
        for unknown, value in self.chosen.items():
            search.require([search.encoding.has_value(unknown, value)])
        return search

    def value(self, formula: nodes.Formula) -> bool | None:
        """The formula's value if that is the same however the rest is filled in, and else None."""
        self.job.budget.check()
        value = bool(walk.value_of(formula, self.completion))
        if all(unknown in self.chosen for unknown in walk.unknowns_in(formula) or ()):
            return value
        literal = self.search.literal(formula)
        otherwise = -literal if value else literal
        return None if self.search.solver.satisfiable([otherwise]) else value

    def judged(self, origin: tree.Claim | tree.Category, instances: Sequence[Instance]) -> Evaluated:
        value = self.value(nodes.conjunction([instance.formula for instance in instances]))
        if isinstance(origin, tree.Category):
            line = self.job.source.line_of(origin.span.start)
            label, text = None, f"the members of {origin.name} all differ"
        else:
            label, line, text = origin.label, origin.line, origin.text
            # A valuation that breaks an earlier clue is no world, and there `knows` is simply false.
            is_comparable = value is not None and not origin.uses_worlds
            if is_comparable and value != self.referee.value(origin.body, self.valuation):
                raise InternalError(f"the clue on line {line} has two values")
        # Of many instances, those are worked out that give the clue its value.
        values = ((each, self.value(each.formula) if len(instances) > 1 else value) for each in instances)
        if len(instances) > _MOST_WORKED:
            values = ((each, own) for each, own in values if own is value and not value)
        shown = [] if value and len(instances) > _MOST_WORKED else islice(values, _MOST_WORKED)
        working = tuple(Worked(each.binding, own, self._rounds(each.formula)) for each, own in shown)
        return Evaluated(label, line, text, value, len(instances), working)

    def _rounds(self, formula: nodes.Formula) -> tuple[str, ...]:
        if walk.unknowns_in(formula, _MOST_PARTS) is None:
            return ()
        rounds = [formula, *reduction(formula, self.chosen)]
        if len(rounds) > _MOST_ROUNDS:
            rounds[_MOST_ROUNDS - 1 : -1] = []
        return tuple(dict.fromkeys(map(show_ground, rounds)))
