"""Explains `knows` and `sure` as a person does: list the worlds, and strike out those that each statement removes."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from cluework.answers.job import Job
from cluework.answers.puzzles.searching.worlds import WorldFinder, mentioned, values_in
from cluework.base.text import listing, plural, shorten
from cluework.dsl.puzzle.domains import Value, show_value
from cluework.dsl.puzzle.tree import Arguments, Claim
from cluework.encoders.grounding import nodes, walk
from cluework.encoders.grounding.instances import GroundPuzzle, with_clues
from cluework.encoders.grounding.knowledge import Observation, observed
from cluework.encoders.grounding.nodes import Atom, Formula, Unknown
from cluework.encoders.grounding.notation import show_ground

_MOST_LISTED, _MOST_IN_A_LINE, _MOST_LINES = 16, 6, 12


class Sifting(NamedTuple):
    """What some clues leave of the worlds. `lines` say which go, and why."""

    clues: Sequence[Claim]
    left: Sequence[Arguments]
    text: str
    lines: Sequence[str] = ()


class WorldStory:
    """Lists and names the worlds, by the values of the unknowns that the statements about knowledge mention."""

    def __init__(self, grounded: GroundPuzzle, job: Job) -> None:
        self.grounded, self.finder, self.clues = grounded, WorldFinder(job), grounded.puzzle.clues
        speaking = set(mentioned(grounded, dict.fromkeys([clue for clue in self.clues if clue.uses_worlds])))
        self.unknowns = [u for family in grounded.unknowns.values() for u in family.values() if u in speaking]
        self.are_atoms = len(self.unknowns) > 1 and all(isinstance(unknown, Atom) for unknown in self.unknowns)

    def siftings(self) -> Iterator[Sifting]:
        """The worlds at the start, and after each later clue that speaks of knowledge or strikes some out."""
        first = next(at for at, clue in enumerate(self.clues) if clue.uses_worlds)
        worlds = self._after(first)
        yield Sifting(self.clues[:first], worlds, self._opening(worlds))
        unsaid: list[Claim] = []  # A clue that strikes nothing out may still help a later one to.
        for at, clue in enumerate(self.clues[first:], first + 1):
            left = self._after(at)
            unsaid.append(clue)
            if worlds and len(left) < len(worlds):
                yield self._sifting(unsaid, worlds, left)
                unsaid = []
            elif worlds and clue.uses_worlds:
                yield self._sifting([unsaid.pop()], worlds, left)
            worlds = left

    def _after(self, count: int) -> list[Arguments]:
        """The worlds that the first `count` clues leave, in the order of their values."""
        above = with_clues(self.grounded, self.clues[:count])
        worlds = values_in(self.finder.listing(above, self.unknowns, self.clues[count - 1].span).worlds, self.unknowns)
        return sorted(worlds, key=lambda world: [u.family.domain.position(v) for u, v in self.chosen(world).items()])

    def chosen(self, world: Arguments) -> dict[Unknown, Value]:
        """The value of each unknown in a world."""
        return dict(zip(self.unknowns, world, strict=True))

    def name(self, world: Arguments) -> str:
        """A world as its values, or as the set of what is true in it if it has only atoms."""
        if self.are_atoms:
            return "{" + ", ".join(unknown.key for unknown, holds in self.chosen(world).items() if holds) + "}"
        return show_value(world if len(world) != 1 else world[0])

    def _listed(self, worlds: Sequence[Arguments], most: int) -> str:
        return listing([*map(self.name, worlds)], most=most)

    def _opening(self, worlds: Sequence[Arguments]) -> str:
        keys = shorten(", ".join(unknown.key for unknown in self.unknowns), 80)
        told_by = f"for ({keys})" if len(self.unknowns) > 1 else f"for {keys}"
        if self.are_atoms:
            told_by = "each told by what is true in it"
        there_are = f"there {'is' if len(worlds) == 1 else 'are'} {plural(len(worlds), 'world')}, {told_by}"
        return f"{there_are}: {self._listed(worlds, _MOST_LISTED)}" if 0 < len(worlds) <= _MOST_LISTED else there_are

    def _sifting(self, clues: Sequence[Claim], worlds: Sequence[Arguments], left: Sequence[Arguments]) -> Sifting:
        kept = set(left)
        gone = [world for world in worlds if world not in kept]
        if not gone:
            return Sifting(clues, left, "no world goes, since this holds in all of them")
        text = f"{len(gone):,} of the {len(worlds):,} worlds {'goes' if len(gone) == 1 else 'go'}"
        if not left:
            text = "no world is left"
        elif len(left) <= _MOST_LISTED:
            text += f", which leaves {self._listed(left, _MOST_LISTED)}"
        else:
            text += f", which leaves {len(left):,}"
        last = clues[-1]
        return Sifting(clues, left, text, self._why(last, worlds, gone) if last.uses_worlds else ())

    def _why(self, clue: Claim, worlds: Sequence[Arguments], gone: Sequence[Arguments]) -> list[str]:
        formula = nodes.conjunction([each.formula for each in self.grounded.instances if each.origin is clue])
        reasons, by_reason = _Reasons(self, worlds), dict[str, list[Arguments]]()
        for world in gone:
            self.finder.job.budget.check()
            is_false = not walk.value_of(formula, self.chosen(world))
            why = reasons.of(formula, world) if is_false else "no solution of the clues so far has it"
            by_reason.setdefault(why, []).append(world)
        groups = list(by_reason.items())
        shown = groups if len(groups) <= _MOST_LINES + 1 else groups[:_MOST_LINES]
        lines = [f"Not {listing([*map(self.name, some)], 'or', _MOST_IN_A_LINE)}: {why}." for why, some in shown]
        if rest := sum(len(some) for _, some in groups[len(shown) :]):
            lines.append(f"{rest:,} more go for reasons of the same kind.")
        return lines


class _Reasons:
    """Why a formula has the value that it has in a world."""

    def __init__(self, story: WorldStory, worlds: Sequence[Arguments]) -> None:
        self.story, self.worlds = story, worlds
        self._alike: dict[nodes.Knowledge, dict[Observation, list[Arguments]]] = {}
        self._said: dict[tuple[nodes.Knowledge, Observation], str] = {}

    def of(self, formula: Any, world: Arguments) -> str:
        chosen = self.story.chosen(world)
        value = walk.value_of(formula, chosen)
        if isinstance(formula, nodes.Knowledge):
            key = formula, observed(formula.view.given, chosen)
            if key not in self._said:
                self._said[key] = self._knowledge(*key, value)
            return self._said[key]
        if isinstance(formula, nodes.Not):
            return self.of(formula.operand, world)
        # One false part settles an `and`, and one true part an `or`.
        if isinstance(formula, nodes.Gate) and formula.operator == ("or" if value else "and"):
            return self.of(next(part for part in formula.operands if walk.value_of(part, chosen) == value), world)
        if inside := list(_knowledge_in(formula)):
            return "; ".join([self.of(part, world) for part in inside[:3]] + ["and so on"] * len(inside[3:4]))
        return f"{shorten(show_ground(formula))} is {show_value(value)}"

    def _knowledge(self, node: nodes.Knowledge, seen: Observation, holds: bool) -> str:
        story, (subjects, given) = self.story, node.view
        if node not in self._alike:
            self._alike[node] = {}
            for world in self.worlds:
                self._alike[node].setdefault(observed(given, story.chosen(world)), []).append(world)
        alike = self._alike[node][seen]
        told = _described(given, seen) if given else "what everybody knows"
        if node.name == "knows":
            one, *others = dict.fromkeys([observed(subjects, story.chosen(world)) for world in alike])
            if holds:
                return f"{told} leaves only {_described(subjects, one)}"
            return f"{told} allows {_described(subjects, one)}, but also {_described(subjects, others[0])}"
        ((subject, _),) = subjects
        if holds:
            return f"{told} leaves only worlds where {shorten(show_ground(subject))}"
        witness = next(world for world in alike if not walk.value_of(subject, story.chosen(world)))
        return f"{told} allows {story.name(witness)}, where {self.of(subject, witness)}"


def _knowledge_in(node: Any) -> Iterator[nodes.Knowledge]:
    if isinstance(node, nodes.Knowledge):
        yield node
    else:
        yield from (found for part in walk.parts(node) for found in _knowledge_in(part))


def _described(terms: Sequence[tuple[Any, Formula]], values: Observation) -> str:
    """`month = may`, or `x = 2 with y = 3`."""
    parts = []
    for (term, _), value in zip(terms, values, strict=True):
        text = shorten(show_ground(term))
        if value is None:
            parts.append(f"no value for {text}")
        elif isinstance(value, bool):
            parts.append(text if value else show_ground(nodes.Not(term)))
        else:
            parts.append(f"{text} = {show_value(value)}")
    return f"{parts[0]} with {listing(parts[1:])}" if len(parts) > 1 else "".join(parts)
