"""From a puzzle and what is known to be true of it, to its moves."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property

from cluework.answers.explaining.finding.facts import CONTRADICTION
from cluework.answers.explaining.finding.inferences import How, Inference, Level
from cluework.answers.explaining.finding.points import BackwardSlice, Point
from cluework.answers.explaining.finding.reasoning import Reasoner
from cluework.answers.explaining.finding.rulebook import Rulebook
from cluework.answers.explaining.finding.theory import Theory
from cluework.answers.explaining.telling.openings import Opening
from cluework.answers.explaining.telling.places import Places
from cluework.answers.explaining.telling.plot import Passage, Plot
from cluework.answers.explaining.telling.teller import Line, Teller
from cluework.answers.job import Job
from cluework.answers.puzzles.searching.possible import Possible
from cluework.answers.puzzles.searching.search import Search
from cluework.base.errors import InternalError
from cluework.dsl.puzzle.domains import BOOL, TRUTH
from cluework.dsl.puzzle.tree import Claim, Family, Valuation
from cluework.encoders.grounding import nodes
from cluework.encoders.grounding.instances import GroundPuzzle, Instance, Query
from cluework.encoders.grounding.nodes import Atom, Unknown
from cluework.logic.clauses import Literal

_SHRINKINGS = 3


def true_facts(theory: Theory, solution: Valuation) -> set[Literal]:
    return {
        literal if value == solution[family][arguments] else -literal
        for family, unknowns in theory.grounded.unknowns.items()
        for arguments, unknown in unknowns.items()
        for value, literal in theory.values[unknown].items()
    }


class Story:
    """With no `solution`, it leads to a contradiction."""

    def __init__(self, grounded: GroundPuzzle, instances: Sequence[Instance], solution: Valuation | None, job: Job):
        self.grounded, self.job, self.solution = grounded, job, solution
        self.theory = Theory(grounded, solution, job.budget)
        self.rules, self.places = Rulebook(self.theory), Places(grounded.puzzle)
        self.ledger = self.rules.ledger
        with job.budget.stage("encoding"):
            self.rules.add(instances)
        self.level = Level.EASY
        self.known: list[Literal] = []
        """Before the first thought."""
        self.points: list[Point] = []
        """In the order in which they were found, after the statements about worlds."""
        self.moves: list[Passage] = []
        self.lines: list[list[Line]] = []
        self.teller = Teller(self.rules, self.places)
        self._claims: dict[Literal, nodes.Formula] = {}

    def forced(self, possible: Mapping[Unknown, Possible]) -> list[Literal]:
        """The placements first, so that what they cross out needs no reason of its own."""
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
        if literal := self.rules.fact(self.rules.with_stand_ins(query.body)):
            self._claims[literal] = query.body
            return literal
        name = f'"{query.claim.label}"' if query.claim.label else "the goal"
        atom = Atom(Family(name, query.claim.span, (), BOOL, TRUTH), ())
        self.ledger.stand_in(atom)
        self.rules.add([Instance(query.claim, nodes.parity("<->", [atom, query.body]))])
        self._claims[self.theory.values[atom][True]] = query.body
        return self.theory.values[atom][True]

    def tell(self, goals: Sequence[Literal], openings: Iterable[Opening] = (), just_the_next: bool = False) -> None:
        possible = true_facts(self.theory, self.solution) if self.solution else set()
        siftings, said = [], set[object]()
        for claims, conclusions, lines in openings:
            said.update(claims)
            clues = [at for at, instance in enumerate(self.rules.instances) if instance.origin in said]
            siftings.append(Inference(How.WORLDS, clues, (), conclusions, lines, Level.MODERATE))
        reasoner = Reasoner(self.ledger, self.rules.watchers(), possible, opening=siftings)
        notes = reasoner.notes
        self._notes, known = notes, set(notes.why)
        self.known = [literal for literal in notes.trail if literal in self.ledger.facts]
        if just_the_next:
            goals = [goal for goal in goals if goal not in known]
            goals = [goal for goal in goals if self.ledger.is_placement(goal)] or goals
            if goals:
                reasoner.reach_any(goals, Level.VERY_HARD, self._by_search)
            goals = [goal for goal in goals if goal in notes.why]
        else:
            reasoner.reach(goals, Level.VERY_HARD, self._by_search)
        if (notes.conflict is None) != (self.solution is not None) or any(-x in possible for x in notes.trail):
            raise InternalError("the story is at odds with what the solver found")
        # A cross that a placement makes goes without saying.
        wanted = [
            x
            for x in goals
            if x == CONTRADICTION
            or x in self._claims
            or notes.why[x].how is not How.CROSSING
            or self.ledger.facts[x].holds
        ]
        self.level = reasoner.level
        self.points = BackwardSlice(notes).points(wanted)
        self.moves = Plot(self.rules, self.points, self.places).moves()
        if just_the_next:
            self.moves = _as_one([move for move in self.moves if not known.issuperset(move.conclusions)])
        if siftings and not just_the_next:
            # A statement that strikes out worlds is worth telling even if it settles no value.
            others = [move for move in self.moves if all(point.how is not How.WORLDS for point in move.points)]
            about_worlds = [*map(self._about_worlds, siftings)]
            self.moves = [*about_worlds, *others]
            self.points = [*(m.points[0] for m in about_worlds), *(p for p in self.points if p.how is not How.WORLDS)]
        self.teller.phrases.taken_for_granted = {
            x for m in self.moves[:1] for point in m.quiet for x in point.conclusions
        }
        self.lines = [list(self.teller.lines(move.points)) for move in self.moves]

    def _about_worlds(self, sifting: Inference) -> Passage:
        clues = dict.fromkeys(sifting.clues)
        point = Point(
            How.WORLDS, sifting.about, Level.MODERATE, 0, clues, set(clues), conclusions=[*sifting.conclusions]
        )
        its_own = (move for move in self.moves if any(each.about is sifting.about for each in move.points))
        move = next(its_own, Passage([point], []))
        return Passage([point, *(each for each in move.points if each.how is not How.WORLDS)], move.quiet)

    @cached_property
    def _search(self) -> Search:
        return Search(self.grounded, self.job, switched=True)

    def _by_search(self, goal: Literal) -> Inference:
        search, facts, notes = self._search, self.ledger.facts, self._notes
        real = [x for x in notes.trail if x in facts and facts[x].unknown not in self.ledger.stand_ins]
        placed = {facts[x].unknown for x in real if facts[x].fixes}
        told = [x for x in real if not facts[x].is_pair and (facts[x].holds or facts[x].unknown not in placed)]
        premises = {search.literal(facts[x].formula()): x for x in told}
        clues: dict[Literal, list[int]] = {}
        for at, instance in enumerate(self.rules.instances):
            origin = instance.origin
            if isinstance(origin, Claim) and origin.kind != "prove":
                clues.setdefault(search.switches.get(origin) or search.literal(instance.formula), []).append(at)
        denial = [] if goal == CONTRADICTION else [-search.literal(self._formula(goal))]
        core: list[Literal] | None = [*clues, *premises]
        for _ in range(_SHRINKINGS):
            core = search.solver.refute([*denial, *reversed([x for x in core or () if x not in denial])])
            if core is None:
                raise InternalError("the story cannot reach what the solver found")
        assert core is not None
        used = [at for literal in core for at in clues.get(literal, ())]
        return Inference(How.SEARCH, used, [premises[x] for x in core if x in premises], (goal,), None, Level.VERY_HARD)

    def _formula(self, goal: Literal) -> nodes.Formula:
        return self._claims[goal] if goal in self._claims else self.ledger.facts[goal].formula()


def _as_one(moves: list[Passage]) -> list[Passage]:
    for move in moves[1:]:
        moves[0].absorb(move)
    return moves[:1]
