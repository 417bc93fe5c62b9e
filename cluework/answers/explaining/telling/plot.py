"""Gathers points into moves."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from cluework.answers.explaining.finding.facts import CONTRADICTION
from cluework.answers.explaining.finding.inferences import How
from cluework.answers.explaining.finding.ledger import Ledger
from cluework.answers.explaining.finding.points import SILENT, Point
from cluework.answers.explaining.finding.rulebook import Rulebook
from cluework.answers.explaining.telling.places import Places, is_at_a_vertex
from cluework.base.reachability import reachable
from cluework.encoders.grounding.nodes import Atom
from cluework.logic.clauses import Literal

_MOST_SENTENCES, _MOST_CLUES = 4, 3
_ON_THEIR_OWN = (How.OUTRIGHT, How.WORLDS, How.SUPPOSITION, How.SEARCH)


@dataclass(eq=False)
class Passage:
    """The points that are told as one move. The `quiet` ones are marked on the board, and go unsaid."""

    points: list[Point]
    quiet: list[Point]

    @property
    def all(self) -> list[Point]:
        """Its points, told or quiet, in the order in which they were found."""
        return sorted([*self.points, *self.quiet], key=lambda point: point.at)

    @property
    def conclusions(self) -> list[Literal]:
        """What all its points conclude, the quiet ones too."""
        return [literal for point in self.all for literal in point.conclusions]

    @property
    def sentences(self) -> list[Point]:
        """The points that take a sentence of their own."""
        return [point for point in self.points if not point.is_carried]

    def absorb(self, other: "Passage") -> None:
        """Takes in the points of another, each at its place in the order."""
        self.points = sorted([*self.points, *other.points], key=lambda point: point.at)
        self.quiet += other.quiet


def _are_atoms(literals: Collection[Literal], value: bool, ledger: Ledger) -> bool:
    """Whether there are some, and each says that an atom has this value."""
    facts = [ledger.facts.get(literal) for literal in literals]
    return bool(facts) and all(fact and isinstance(fact.unknown, Atom) and fact.value == value for fact in facts)


def is_quiet(point: Point, rules: Rulebook, places: Places) -> bool:
    """Whether it goes unsaid. A lamp rules out its line, and a corner with two lines a third, as a digit its row."""
    if not places.is_on_a_board or point.how is not How.CLUE or not _are_atoms(point.conclusions, False, rules.ledger):
        return False
    is_at_a_corner = any(is_at_a_vertex(rules.instances[clue]) for clue in point.clues)
    return _are_atoms(point.because, True, rules.ledger) and (len(point.because) == 1 or is_at_a_corner)


class Plot:
    """Knows the `maker` of each fact, the `users` of each point, and the move that is its `home`."""

    def __init__(self, rules: Rulebook, points: Sequence[Point], places: Places) -> None:
        self.rules, self.ledger, self.places, self.is_on_a_board = rules, rules.ledger, places, places.is_on_a_board
        self.points = points
        self.maker = {literal: point for point in points for literal in point.conclusions}
        self.users: dict[Point, list[Point]] = {point: [] for point in points}
        for point in points:
            for literal in point.rests_on:
                self.users[self.maker[literal]].append(point)
        self.home: dict[Point, Passage] = {}
        facts = self.ledger.facts
        self._placing = {facts[x].unknown: point for x, point in self.maker.items() if x in facts and facts[x].fixes}

    def moves(self) -> list[Passage]:
        """The moves in order. An elimination joins the one move that uses it, and then short neighbours merge."""
        moves = self._first_draft()
        for move in reversed(list(moves)):
            if later := self._only_user(move):
                self._merge(move, later)
                del moves[move]
        told: list[Passage] = []
        for move in moves:
            if told and (self._follows_on(told[-1], move) or self._prepare_together(told[-1], move)):
                self._merge(move, told[-1])
            else:
                told.append(move)
        return told

    def _merge(self, move: Passage, into: Passage) -> None:
        into.absorb(move)
        self.home.update(dict.fromkeys(move.all, into))

    def _first_draft(self) -> dict[Passage, int]:
        """A numbered move for each point that takes thought. Any other goes with the last move that it needs."""
        opening = Passage([], [])
        moves = {opening: 0}
        for point in self.points:
            needed = [self.home[self.maker[literal]] for literal in point.rests_on]
            is_given = self._is_given(point)
            is_unsaid = is_given or is_quiet(point, self.rules, self.places) or (needed and self._is_left_over(point))
            is_carried = point.how in (*SILENT, How.OUTRIGHT) and not point.is_a_contradiction
            if is_given or (is_carried and not needed):
                needed = [opening]
            if needed and (is_unsaid or is_carried):
                move = max(needed, key=moves.__getitem__)
                (move.quiet if is_unsaid else move.points).append(point)
            else:
                move = Passage([point], [])
                moves[move] = len(moves)
            self.home[point] = move
        return {move: at for move, at in moves.items() if move.all}

    def _is_given(self, point: Point) -> bool:
        """Whether it is as plain as that a cell with a number holds nothing else, or a Kakuro's cell is not 0."""
        artist, facts = self.places.artist, self.ledger.facts
        if not artist or point.because or point.how not in (How.CLUE, How.OUTRIGHT) or point.is_a_contradiction:
            return False
        are_rules = all(self.rules.instances[clue].names for clue in point.clues)
        if are_rules and all(self.places.place_of(facts[x].unknown) in artist.occupied for x in point.conclusions):
            return True
        is_on_one = all(len(set(self.rules.scopes[clue])) == 1 for clue in point.clues)
        return are_rules and is_on_one and not any(facts[literal].holds for literal in point.conclusions)

    def _is_left_over(self, point: Point) -> bool:
        """Whether it only says that cells stay empty, and nothing but its like depends on it."""

        def only_empties(each: Point) -> bool:
            return not each.level and _are_atoms(each.conclusions, False, self.ledger)

        if not self.is_on_a_board:
            return False
        return all(map(only_empties, reachable([point], lambda each: self.users[each] if only_empties(each) else ())))

    def _can_join(self, one: Passage, other: Passage) -> bool:
        sentences = [*one.sentences, *other.sentences]
        claims = {self.rules.instances[clue].origin for point in sentences for clue in point.clues}
        is_plain = all(point.how not in _ON_THEIR_OWN for point in sentences) and bool(one.points and other.points)
        return is_plain and len(sentences) <= _MOST_SENTENCES and len(claims) <= _MOST_CLUES

    def _only_user(self, move: Passage) -> Passage | None:
        """The one later move that an elimination serves."""
        if CONTRADICTION in move.conclusions or any(map(self.ledger.is_placement, move.conclusions)):
            return None
        users = {self.home[user] for point in move.all for user in self.users[point]} - {move}
        user = users.pop() if len(users) == 1 else None
        if user is None or not self._can_join(move, user):
            return None
        # It must not come to be told after its subject has been placed.
        facts, until = self.ledger.facts, user.all[-1].at
        about = {
            facts[x].unknown
            for point in move.points
            for x in (*point.conclusions, *point.because)
            if not facts[x].holds
        }
        placing = [self._placing[unknown] for unknown in about if unknown in self._placing]
        return user if all(self.home[point] is user or point.at > until for point in placing) else None

    def _prepare_together(self, before: Passage, move: Passage) -> bool:
        """Whether they are a few eliminations in a row, off the board."""
        are_crosses = not any(map(self.ledger.is_placement, [*before.conclusions, *move.conclusions]))
        return are_crosses and not self.is_on_a_board and self._can_join(before, move)

    def _follows_on(self, before: Passage, move: Passage) -> bool:
        """Whether it takes the last place that the move before has left, or draws the next stretch of a line."""
        if not any(self.home[self.maker[x]] is before for point in move.points for x in point.rests_on):
            return False
        if self.is_on_a_board:
            instances = [self.rules.instances[clue] for point in move.sentences for clue in point.clues]
            is_obvious = bool(instances) and all(map(is_at_a_vertex, instances))
        else:
            is_obvious = all(point.how in (How.ONLY_PLACE, How.ONLY_VALUE) for point in move.sentences)
        return is_obvious and self._can_join(before, move)
