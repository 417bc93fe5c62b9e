"""Points as sentences. None starts with a name of the user's, whose case must stay as it is."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace

from cluework.answers.explaining.finding.arithmetic import SHORT_LIST, Overshoot, Ways
from cluework.answers.explaining.finding.facts import CONTRADICTION
from cluework.answers.explaining.finding.inferences import How
from cluework.answers.explaining.finding.ledger import Group
from cluework.answers.explaining.finding.points import SILENT, Argument, Point
from cluework.answers.explaining.finding.rulebook import Rulebook
from cluework.answers.explaining.telling.phrases import Phrases, joined
from cluework.answers.explaining.telling.places import Places
from cluework.answers.puzzles.showing.axes import Item
from cluework.answers.puzzles.showing.statement import numbered
from cluework.base.text import listing, shorten
from cluework.dsl.puzzle.domains import show_value
from cluework.dsl.puzzle.tree import Claim
from cluework.encoders.grounding import nodes, walk
from cluework.encoders.grounding.nodes import Atom, Unknown
from cluework.encoders.grounding.notation import show_ground
from cluework.logic.clauses import Literal

Line = tuple[int, str]
"""How far it is set in, and its text."""

GIVENS, GIVEN = "Start from the givens.", "It is given that"
_MOST_MENTIONED = 3
# What is said when something follows, and when the same reason leads to a contradiction.
_ON_A_GRAPH = {
    How.FULL: ("The region of {at} is complete", "Then the region of {at} is too large"),
    How.NO_ROOM: ("The region of {at} needs all the room that it has", "Then the region of {at} has too little room"),
    How.OUT_OF_REACH: ("No region that could take it in reaches so far", "Then no region can reach far enough"),
    How.JOINING: ("The region of {at} may not grow that way", "Then the region of {at} grows where it may not"),
    How.CUT_OFF: ("Anything at {at} would be cut off from the rest", "Then {at} is cut off from the rest"),
    How.WAY_OUT: ("The {area} {at} has only one way out", "Then the {area} {at} is shut in"),
}


def _capital(text: str) -> str:
    return text[0].upper() + text[1:]


class Teller:
    def __init__(self, rules: Rulebook, places: Places, is_quiet: Callable[[Point], bool]) -> None:
        self.rules, self.ledger, self.places, self.is_quiet = rules, rules.ledger, places, is_quiet
        self.phrases = Phrases(rules.ledger, places)
        self.facts = self.phrases.facts
        self.numbers = numbered(places.puzzle)
        general = {instance.origin for instance in rules.instances if instance.names}
        self.noun = "rule" if places.puzzle.genre or (places.is_on_a_board and general >= set(self.numbers)) else "clue"
        self._collected: set[nodes.Compare] = set()
        self._recent: set[Literal] = set()
        """What the sentence before has just said."""

    def lines(self, points: Sequence[Point], recent: Sequence[Literal] = ()) -> Iterator[Line]:
        """What is carried along joins the sentence before it."""
        sentences: list[tuple[Point, list[Literal]]] = []
        outright = [point for point in points if point.how is How.OUTRIGHT and CONTRADICTION not in point.conclusions]
        for point in points:
            if point.how in SILENT and CONTRADICTION not in point.conclusions and sentences:
                sentences[-1][1].extend(point.conclusions)
            elif sentences and self._finishes(sentences[-1], point):
                sentences[-1] = replace(sentences[-1][0], conclusions=point.conclusions), []
            elif point not in outright[1:]:
                sentences.append((point, []))
        if not sentences:
            yield 0, GIVENS
        for point, carried in sentences:
            first = next((self.rules.instances[clue] for clue in point.clues), None)
            self.places.focus = first.values[0] if first and first.values and first.names != ("at",) else None
            self.phrases.gone = point.gone.union(*(each.gone for each in points if each.how in SILENT))
            self._recent, recent = set(recent), [*point.conclusions, *carried]
            if point.how is How.SUPPOSITION:
                yield from self._argument(point.about, carried)
            elif point.how is How.WORLDS:
                yield from ((1 if at else 0, line) for at, line in enumerate(point.about))
            elif point in outright:
                yield 0, self._outright(outright, carried)
            else:
                yield 0, self._sentence(point, carried) + "."

    def step(self, point: Point) -> Iterator[Line]:
        """The lines of a point by itself, with all that a move would leave unsaid."""
        if CONTRADICTION in point.conclusions or point.how not in (*SILENT, How.OUTRIGHT):
            yield from self.lines([point])
            return
        self.phrases.gone, follows = point.gone, self.facts(point.conclusions)
        if point.how in SILENT:
            by = f" by {self._by(point)}" if point.clues else ""
            yield 0, f"Since {self._one_by_one(point.because)}, it follows{by} that {follows}."
        elif all(claim.kind == "given" for claim in self._claims(point.clues)):
            yield 0, f"{GIVEN} {follows}."
        else:
            yield 0, f"By {self._clues(point.clues)}, {follows}."

    def _one_by_one(self, literals: Iterable[Literal]) -> str:
        """The facts apart. Gathered into a row of the grid, they would already say what follows from them."""
        return joined([self.facts([literal]) for literal in literals])

    def _finishes(self, before: tuple[Point, list[Literal]], point: Point) -> bool:
        """A sentence that crosses out all the other values can name the last one itself."""
        (earlier, carried), facts = before, self.ledger.facts
        if point.how is not How.ONLY_VALUE or earlier.how not in (How.CLUE, How.BOUNDS, How.CASES) or carried:
            return False
        is_about_it = all(x in facts and facts[x].unknown is point.about.about for x in earlier.conclusions)
        return is_about_it and CONTRADICTION not in point.conclusions

    def _argument(self, argument: Argument, carried: Sequence[Literal]) -> Iterator[Line]:
        points = [point for point in argument.points if not self.is_quiet(point)]
        along = [point for point in points[:-1] if point.how in SILENT and point.at < self._first_told(points)]
        supposed = self.facts([argument.supposed])
        if along:
            supposed += f", so that {self.facts(x for point in along for x in point.conclusions)}"
        follows = f"So {self.facts([-argument.supposed, *carried])}."
        recent = [argument.supposed, *(x for point in along for x in point.conclusions)]
        inner = list(self.lines([point for point in points if point not in along], recent))
        if len(inner) == 1:
            yield 0, f"Suppose that {supposed}. {inner[0][1]} {follows}"
        else:
            yield from [(0, f"Suppose that {supposed}."), *((depth + 1, line) for depth, line in inner), (1, follows)]

    @staticmethod
    def _first_told(points: Sequence[Point]) -> int:
        return next((point.at for point in points if point.how not in SILENT), points[-1].at)

    def _outright(self, points: Sequence[Point], carried: Sequence[Literal]) -> str:
        stated = [point for point in points if self.rules.instances[min(point.clues)].origin in self.numbers]
        clues, facts = [c for point in stated for c in point.clues], [x for p in stated for x in p.conclusions]
        tail = f", so {self.facts(carried)}." if carried else "."
        if not stated:
            return GIVENS.removesuffix(".") + tail
        if len(facts) <= _MOST_MENTIONED or not (self.ledger.grids or self.places.is_on_a_board):
            return f"By {self._clues(clues)}, {self.facts([*facts, *carried])}."
        verb = "says" if len(self._claims(clues)) == 1 else "say"
        return f"Mark what {self._clues(clues)} {verb} outright" + tail

    def _claims(self, clues: Iterable[int]) -> list[Claim]:
        origins = [self.rules.instances[clue].origin for clue in sorted(clues)]
        return [origin for origin in dict.fromkeys(origins) if isinstance(origin, Claim)]

    def _clues(self, clues: Iterable[int]) -> str:
        """`clues 3 and 7`"""
        claims = self._claims(clues)
        numbers = [str(self.numbers[claim]) for claim in claims if claim in self.numbers]
        names = [f"{self.noun}{'s' if len(numbers) > 1 else ''} {listing(numbers)}"] if numbers else []
        others = {"given": "the givens", "prove": "the goal"}
        names += dict.fromkeys(others.get(c.kind, "the best value") for c in claims if c not in self.numbers)
        return listing(names) or "the rules of the grid"

    def _part(self, clues: Iterable[int]) -> str:
        """Of the first clue."""
        return next((self.places.part(self.rules.instances[clue], self.rules.scopes[clue]) for clue in clues), "")

    def _by(self, point: Point) -> str:
        """`rule 2 for row 3`, `clue 4 for x = ann`"""
        clues = self._own(point)
        instance = self.rules.instances[clues[0]] if len(clues) == 1 else None
        binding = instance.binding if instance and instance.names and instance.names != ("at",) else ""
        part = self._part(clues) or binding
        return f"{self._clues(clues)} for {part}" if part else self._clues(clues)

    def _means(self, point: Point) -> str:
        return f"{self._by(point)} {'means' if len(self._claims(self._own(point))) < 2 else 'mean'}"

    @staticmethod
    def _own(point: Point) -> list[int]:
        """Without the rules that only keep the values of a case apart."""
        return list(point.clues)[:1] if point.how is How.CASES else list(point.clues)

    def _since(self, literals: Iterable[Literal]) -> str:
        """On a board, a long list is better read off the picture."""
        mentioned = list(literals)
        if not mentioned or (self.places.is_on_a_board and len(mentioned) > _MOST_MENTIONED):
            return ""
        return self.facts(mentioned)

    def _sentence(self, point: Point, carried: Sequence[Literal]) -> str:
        if CONTRADICTION in point.conclusions:
            return self._contradiction(point)
        tail = f", so {self.facts(carried)}" if carried else ""
        follows = self.facts(self._worth_saying([*point.conclusions, *carried]))
        match point.how:
            case How.ONLY_PLACE | How.ONLY_VALUE:
                noun, owner = self._line(point.about)
                square = self.phrases.square(point.conclusions[0])
                if square and not point.about.clues and any(self.phrases.grid.phrase(item.axis) for item in square):
                    named = self.phrases.grid.named([self._owner(point.about)])
                    return f"With no other {noun} left for {named}, {follows}"
                choice = self._choices(point.about, point.conclusions)
                if " in the box " in owner:
                    return f"{choice} is the only place left for {show_value(point.about.about)} in this box{tail}"
                return f"The only {noun} left for {owner} is {choice}{tail}"
            case How.POINTING | How.LOCKED_PAIR:
                options = [self._options(group, left) for group, left in point.about]
                lock = ". As a pair, they use up both" if len(options) > 1 else ""
                return f"Now {joined(options)}{lock}, so {follows}"
            case How.APART:
                one, items = point.about
                grid = self.phrases.grid
                (other,) = set(self.ledger.items[-point.conclusions[0]]) - {one}
                return (
                    f"Since {grid.claim(one, [(items, True)])}, which is ruled out for {grid.subject(other)}, {follows}"
                )
            case How.BOUNDS:
                return f"{self._overshoot(point)}, so {follows}"
            case How.CASES if len(point.about.unknowns) > 1:
                return self._ways(point, point.about, follows)
            case How.EARLY_LOOP:
                what = "the loop would close early" if point.about else "a path would close into a ring"
                return f"{_capital(follows)}, or {what}"
            case How.SEARCH:
                return f"A search, too long to show, finds from {self._clues(point.clues)} that {follows}"
            case how if how in _ON_A_GRAPH:
                return f"{self._on_a_graph(point, 0)}, so {follows}"
            case _:
                return self._by_a_clue(point, follows)

    def _worth_saying(self, literals: Sequence[Literal]) -> list[Literal]:
        """Once something is placed, where it is not goes without saying."""
        facts = self.ledger.facts
        placed = {facts[literal].unknown for literal in literals if facts[literal].fixes}
        return [x for x in literals if facts[x].holds or placed.isdisjoint(facts[x].unknowns)]

    def _by_a_clue(self, point: Point, follows: str) -> str:
        if [claim.kind for claim in self._claims(point.clues)] == ["prove"]:
            return f"Since {self.facts(point.because)}, {follows}" if point.because else f"In every case, {follows}"
        instance = self.rules.instances[next(iter(point.clues))] if len(point.clues) == 1 else None
        signs = {self.ledger.facts[literal].value for literal in point.conclusions}
        if instance and instance.names == ("at",) and signs == {True}:
            return f"The line has only one way on, so {follows}"
        if instance and instance.names == ("at",) and signs == {False}:
            return f"{_capital(follows)}, or the line would come to a dead end"
        part = self._part(point.clues)
        if instance and part and len(signs) == 1 and _is_a_count(instance.formula):
            reason = "needs all that is left" if True in signs else "has enough"
            return f"{_capital(part)} {reason} ({self._clues(point.clues)}), so {follows}"
        because = self._telling(point)
        if self._recent.intersection(because) and all(
            x in self._recent or not self.ledger.facts[x].holds for x in because
        ):
            return f"Then by {self._by(point)}, {follows}"
        since = self._since(because)
        return f"Since {since}, {self._means(point)} that {follows}" if since else f"By {self._by(point)}, {follows}"

    def _telling(self, point: Point) -> list[Literal]:
        """The cases of a sum rest on every cross, but it is the placements that a reader wants to hear of."""
        return [x for x in point.because if point.how is not How.CASES or self.ledger.facts[x].holds]

    def _contradiction(self, point: Point) -> str:
        since = self._since(x for x in self._telling(point) if x not in self._recent)
        match point.how:
            case How.ONLY_PLACE | How.ONLY_VALUE:
                noun, owner = self._line(point.about)
                return f"That leaves no {noun} for {owner}"
            case How.CROSSING | How.CARRYING:
                part = self._part(point.clues)
                rule = f" in {part}" if part else ""
                return f"But {self._one_by_one(point.because)}, which cannot be{rule}"
            case How.BOUNDS if point.about.tried is None:
                return f"{self._overshoot(point)}, which cannot be"
            case How.EARLY_LOOP:
                return "Then the loop closes early" if point.about else "Then a path closes into a ring"
            case How.SEARCH:
                return f"A search, too long to show, finds no way to meet {self._clues(point.clues)}"
            case how if how in _ON_A_GRAPH:
                return self._on_a_graph(point, 1)
        if any(self.rules.instances[clue].names == ("at",) for clue in point.clues):
            at = next(
                self.rules.instances[c].values[0] for c in point.clues if self.rules.instances[c].names == ("at",)
            )
            signs = [self.ledger.facts[literal].value for literal in point.because]
            return f"Then the line {'branches' if signs.count(True) > 1 else 'ends'} at {self.places.vertex(at)}"
        if point.how is How.CASES:
            return f"Then no values are left that meet {self._by(point)}"
        if self._recent:
            return f"That breaks {self._by(point)}, since {since}" if since else f"That breaks {self._by(point)}"
        return f"But {since}, which breaks {self._by(point)}" if since else f"But {self._by(point)} cannot be met"

    def _on_a_graph(self, point: Point, form: int) -> str:
        vertex, is_a_region = point.about if point.how is How.WAY_OUT else (point.about, point.how is not How.CUT_OFF)
        at = self.places.clue_at(vertex) if is_a_region else self.places.vertex(vertex)
        said = _ON_A_GRAPH[point.how][form].format(at=at, area="region of" if is_a_region else "area at")
        return f"{said} ({self._clues(point.clues)})"

    def _owner(self, group: Group) -> Item:
        """The item that all the squares of a group have in common."""
        squares = [self.ledger.items[literal] for literal in group.literals]
        return next(item for item in squares[0] if all(item in square for square in squares))

    def _line(self, group: Group) -> tuple[str, str]:
        """What a group is a choice of, and for whom."""
        about, first = group.about, group.literals[0]
        square = self.phrases.square(first)
        if isinstance(about, Unknown) and square:
            about = self._owner(group), next(item.axis for item in square if item != self._owner(group))
        if isinstance(about, Unknown):
            return "value", self.places.name_of(about)
        if isinstance(about, tuple) and not group.clues and first in self.ledger.items:
            return self.phrases.grid.noun(about[1]), self.phrases.grid.subject(about[0])
        part = self._part(group.clues).replace("the box at", "the box of")
        return (
            "place",
            f"{show_value(about)} in {part}" if part else f"{show_value(about)} in {self._clues(group.clues)}",
        )

    def _choices(self, group: Group, literals: Sequence[Literal]) -> str:
        facts = [self.ledger.facts[literal] for literal in literals]
        squares = [self.ledger.items.get(literal) for literal in group.literals]
        if (
            not group.clues
            and all(squares)
            and (self.phrases.square(literals[0]) or not isinstance(group.about, Unknown))
        ):
            items = [item for literal in literals for item in self.ledger.items[literal] if item != self._owner(group)]
            return listing([*map(self.phrases.grid.label, items)], "or")
        if isinstance(group.about, Unknown):
            return self.phrases.listed(group.about, [fact.value for fact in facts])  # type: ignore[misc]
        return listing([self.places.name_of(fact.unknown) for fact in facts], "or")

    def _options(self, group: Group, left: Sequence[Literal]) -> str:
        noun, owner = self._line(group)
        if noun == "value":
            return f"{owner} can only be {self._choices(group, left)}"
        return f"the {noun} for {owner} can only be {self._choices(group, left)}"

    def _overshoot(self, point: Point) -> str:
        about: Overshoot = point.about
        chosen = {unknown: self.ledger.facts[literal].value for unknown, literal in about.extremes.items()}
        equation, by = about.sum.collected, self._by(point)
        left, right = (show_value(walk.value_of(side, chosen)) for side in (equation.left, equation.right))  # type: ignore[arg-type]
        start = "Now"
        if about.tried:
            start = f"If {self.facts([about.extremes[about.tried]])}{_and_beyond(about)},"
        whose = (
            f"for {part}"
            if (part := self._part(point.clues))
            else f"in {by}".replace("in the best value", "of the objective")
        )
        if isinstance(equation.right, int):
            return f"{start} the total {whose} is at {'least' if about.is_too_high else 'most'} {left}, against {right}"
        if isinstance(equation.left, int):
            return f"{start} the total {whose} is at {'most' if about.is_too_high else 'least'} {right}, against {left}"
        first_time = (
            "" if equation in self._collected else f"{_capital(by)} comes to {shorten(show_ground(equation), 160)}. "
        )
        self._collected.add(equation)
        if set(walk.unknowns_in(equation.left) or ()).intersection(walk.unknowns_in(equation.right) or ()):
            return f"{first_time}{start} the sides of {by} are at best {left} and {right}"
        one, other = ("least", "most") if about.is_too_high else ("most", "least")
        return f"{first_time}{start} the left side of {by} is at {one} {left} and the right at {other} {right}"

    def _ways(self, point: Point, ways: Ways, follows: str) -> str:
        sets, names = ways.sets, listing([*map(self.places.name_of, ways.unknowns)])
        if len(sets) > SHORT_LIST:
            return (
                f"There are {len(ways.rows):,} ways left for {names} to meet {self._by(point)}, and in each {follows}"
            )
        placed = [
            x for x in point.because if self.ledger.facts[x].holds and self.ledger.facts[x].unknown not in ways.unknowns
        ]
        since = self._since(placed)
        start = f"Since {since}, {self._means(point)} that" if since else f"By {self._by(point)},"
        if len(ways.rows) == 1:
            return f"{start} just one way is left: {follows}"
        shown = [[self.phrases.listed(u, [v]) for u, v in zip(ways.unknowns, each, strict=True)] for each in sets]
        order = " in some order" if ways.is_in_any_order else ""
        cases = listing([f"({', '.join(each)})" for each in shown], "or") if len(shown) > 1 else listing(shown[0])
        return f"{start} {names} are {cases}{order}, so {follows}"


def _and_beyond(about: Overshoot) -> str:
    """` or more`, if the amount only grows with the value."""
    assert about.tried is not None
    amounts, tried = list(about.sum.amounts[about.tried].values()), list(about.sum.amounts[about.tried])
    values, at = about.tried.family.domain.values, tried.index(about.extremes[about.tried])
    if not isinstance(values, range) or amounts not in (sorted(amounts), sorted(amounts, reverse=True)):
        return ""
    if (amounts[0] < amounts[-1]) == about.is_too_high:
        return " or more" if at + 1 < len(tried) else ""
    return " or less" if at else ""


def _is_a_count(formula: nodes.Formula) -> bool:
    """That so many of some atoms hold."""
    if not isinstance(formula, nodes.Compare) or not isinstance(formula.right, int) or formula.operator == "!=":
        return False
    return isinstance(formula.left, nodes.Count) and all(isinstance(each, Atom) for each in formula.left.formulas)
