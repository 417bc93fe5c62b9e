"""From a puzzle and what is known to be true of it, to its moves."""

from collections.abc import Mapping, Sequence

from cluework.answers.explaining.finding.facts import CONTRADICTION
from cluework.answers.explaining.finding.inferences import How, Inference, Level
from cluework.answers.explaining.finding.last_resort import LastResort
from cluework.answers.explaining.finding.notes import Notes
from cluework.answers.explaining.finding.points import BackwardSlice, Point
from cluework.answers.explaining.finding.reasoning import Reasoner
from cluework.answers.explaining.finding.rulebook import Rulebook
from cluework.answers.explaining.finding.theory import Theory
from cluework.answers.explaining.telling.openings import with_opening
from cluework.answers.explaining.telling.places import Places
from cluework.answers.explaining.telling.plot import Passage, Plot
from cluework.answers.explaining.telling.teller import Line, Teller
from cluework.answers.job import Job
from cluework.answers.puzzles.searching.possible import Possible
from cluework.base.errors import InternalError
from cluework.dsl.puzzle.domains import BOOL, TRUTH
from cluework.dsl.puzzle.tree import Family, Valuation
from cluework.encoders.grounding import nodes
from cluework.encoders.grounding.instances import GroundPuzzle, Instance, Query
from cluework.encoders.grounding.nodes import Atom, Unknown
from cluework.logic.clauses import Literal


def true_facts(theory: Theory, solution: Valuation) -> set[Literal]:
    """The literals of the facts about single unknowns that hold in the solution."""
    return {
        literal if value == solution[family][arguments] else -literal
        for family, unknowns in theory.grounded.unknowns.items()
        for arguments, unknown in unknowns.items()
        for value, literal in theory.values[unknown].items()
    }


class Story:
    """The moves that lead to a puzzle's `solution`, or with none, to a contradiction. `tell` finds them."""

    def __init__(self, grounded: GroundPuzzle, instances: Sequence[Instance], solution: Valuation | None, job: Job):
        self.grounded, self.job, self.solution = grounded, job, solution
        self.theory = Theory(grounded, solution, job.budget)
        self.rules, self.places = Rulebook(self.theory), Places(grounded.puzzle)
        self.ledger = self.rules.ledger
        with job.budget.stage("encoding"):
            self.rules.add(instances)
        self.level = Level.EASY
        self.known: list[Literal] = []
        """The facts that hold before any move that takes thought."""
        self.points: list[Point] = []
        """The points in the order in which they were found, after the statements about worlds."""
        self.moves: list[Passage] = []
        self.lines: list[list[Line]] = []
        self.teller = Teller(self.rules, self.places)
        self._claims: dict[Literal, nodes.Formula] = {}

    def forced(self, possible: Mapping[Unknown, Possible]) -> list[Literal]:
        """The facts that hold in every solution. Placements come first, so that their crosses need no reason."""
        goals = []
        for unknown, (values, is_complete) in possible.items():
            literals = self.theory.values[unknown]
            if len(values) == 1:
                goals.append(literals[values[0]])
            elif is_complete and unknown not in self.theory.wide:
                goals += [-literal for value, literal in literals.items() if value not in values]
        return sorted(goals, key=lambda literal: not self.ledger.is_placement(literal))

    def goal(self, query: Query) -> Literal:
        """A literal for what is to be proved."""
        literal = self.rules.fact(self.rules.with_stand_ins(query.body))
        if literal in self.ledger.facts:
            self._claims[literal] = query.body
            return literal
        name = f'"{query.claim.label}"' if query.claim.label else "the goal"
        atom = Atom(Family(name, query.claim.span, (), BOOL, TRUTH), ())
        self.ledger.stand_in(atom)
        self.rules.add([Instance(query.claim, nodes.parity("<->", [atom, query.body]))])
        self._claims[self.theory.values[atom][True]] = query.body
        return self.theory.values[atom][True]

    def tell(self, goals: Sequence[Literal], opening: Sequence[Inference], just_the_next: bool) -> None:
        """Reasons from the opening to the goals, or only to the next of them, and fills in the moves and lines."""
        possible = true_facts(self.theory, self.solution) if self.solution else set()
        reasoner = Reasoner(self.ledger, self.rules.watchers(), possible, opening=opening)
        notes, known = reasoner.notes, set(reasoner.notes.why)
        self.known = [literal for literal in notes.trail if literal in self.ledger.facts]
        reached = self._reach(reasoner, goals, just_the_next)
        if (notes.conflict is None) != (self.solution is not None) or any(-x in possible for x in notes.trail):
            raise InternalError("the story is at odds with what the solver found")
        self.level = reasoner.level
        self.points = BackwardSlice(notes).points(goal for goal in reached if self._needs_telling(goal, notes))
        self.moves = Plot(self.rules, self.points, self.places).moves()
        if just_the_next:
            self.moves = _as_one([move for move in self.moves if not known.issuperset(move.conclusions)])
        elif opening:
            self.points, self.moves = with_opening(opening, self.points, self.moves)
        self._word_the_moves()

    def _reach(self, reasoner: Reasoner, goals: Sequence[Literal], just_the_next: bool) -> Sequence[Literal]:
        """Reasons as far as is asked, and gives the goals to tell of. A hint is a placement if any is left."""
        search = LastResort(self.rules, reasoner.notes, self._claims, self.job).infer
        if not just_the_next:
            reasoner.reach(goals, Level.VERY_HARD, search)
            return goals
        goals = [goal for goal in goals if goal not in reasoner.notes.why]
        goals = [goal for goal in goals if self.ledger.is_placement(goal)] or goals
        if goals:
            reasoner.reach_any(goals, Level.VERY_HARD, search)
        return [goal for goal in goals if goal in reasoner.notes.why]

    def _needs_telling(self, goal: Literal, notes: Notes) -> bool:
        """A cross that a placement makes goes without saying, unless it is what is to be proved."""
        if goal == CONTRADICTION or goal in self._claims:
            return True
        return notes.why[goal].how is not How.CROSSING or self.ledger.facts[goal].holds

    def _word_the_moves(self) -> None:
        quiet = self.moves[0].quiet if self.moves else []
        self.teller.phrases.taken_for_granted = {literal for point in quiet for literal in point.conclusions}
        self.lines = [list(self.teller.lines(move.points)) for move in self.moves]


def _as_one(moves: list[Passage]) -> list[Passage]:
    """The moves merged into one, if there are any."""
    for move in moves[1:]:
        moves[0].absorb(move)
    return moves[:1]
