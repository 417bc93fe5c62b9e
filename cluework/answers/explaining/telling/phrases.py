"""Facts in words, as few as will do."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from cluework.answers.explaining.finding.facts import Fact
from cluework.answers.explaining.finding.ledger import Ledger
from cluework.answers.explaining.telling.places import Places
from cluework.answers.puzzles.showing.axes import Axis, GridWords, Item, items_of
from cluework.answers.puzzles.showing.wording import category_of, denied, formatted, ranges, sentence, statement
from cluework.base.text import listing
from cluework.dsl.puzzle.domains import Domain, Kind, Value, show_value
from cluework.encoders.grounding.nodes import Atom, Unknown
from cluework.logic.clauses import Literal

Square = tuple[Item, Item]

MOST_MENTIONED = 3


def capital(text: str) -> str:
    """With a capital at its start, and the rest as it is."""
    return text[0].upper() + text[1:]


def _need_more_than_commas(parts: Sequence[str]) -> bool:
    return any(" and " in part or ", " in part for part in parts)


def joined(parts: Sequence[str]) -> str:
    """The parts as a list with `and`. Semicolons separate them if they have commas or `and` of their own."""
    if len(parts) > 1 and _need_more_than_commas(parts):
        return f"{'; '.join(parts[:-1])}; and {parts[-1]}" if len(parts) > 2 else ", and ".join(parts)
    return listing(parts)


class Phrases:
    def __init__(self, ledger: Ledger, places: Places) -> None:
        self.ledger, self.places, self.puzzle = ledger, places, places.puzzle
        self.grid = GridWords(self.puzzle)
        self.taken_for_granted: set[Literal] = set()
        self.gone: set[Literal] = set()
        """What the sentence at hand must not offer as a choice."""

    def facts(self, literals: Iterable[Literal]) -> str:
        """The facts as part of a sentence: the ticks of a logic grid, then its crosses, then other values."""
        ordered = sorted(set(literals), key=lambda literal: (not self.ledger.facts[literal].holds, abs(literal)))
        ticks, crosses, others = list[Square](), list[Square](), []
        for literal in ordered:
            fact = self.ledger.facts[literal]
            if square := self.square(literal):
                (ticks if fact.holds else crosses).append(square)
            else:
                others.append(fact)
        return joined([*self._ticks(ticks), *self._crosses(crosses), *self._values(others)])

    def one_by_one(self, literals: Iterable[Literal]) -> str:
        """The facts apart. Gathered into a row of the grid, they would already say what follows from them."""
        return joined([self.facts([literal]) for literal in literals])

    def tail(self, literals: Sequence[Literal]) -> str:
        """`, so x is 3` to end a sentence with, or nothing if there are no facts."""
        return f", so {self.facts(literals)}" if literals else ""

    def if_few(self, literals: Sequence[Literal]) -> str:
        """The facts, or nothing for a long list on a board, which is better read off the picture."""
        return "" if self.places.is_on_a_board and len(literals) > MOST_MENTIONED else self.facts(literals)

    def settled(self, literals: Iterable[Literal]) -> str:
        """Values that unknowns have, by the unknowns' own keys, since a list of worlds goes by those too."""
        subjects: dict[str, list[str]] = {}
        for unknown, value, _ in [self.ledger.facts[literal] for literal in sorted(literals, key=abs)]:
            assert not isinstance(value, Unknown)
            domain, shown = unknown.family.domain, formatted(self.puzzle, unknown.family, value)
            if said := self._worded(unknown, [value], True):
                subjects[said] = []
            elif category_of(self.puzzle, unknown.family) and domain.kind is Kind.NUMBER and domain.name:
                subjects.setdefault(f"{domain.name} {shown}", []).append(unknown.key)
            else:
                subjects.setdefault(shown, []).append(unknown.key)
        parts = [
            f"{listing(keys)} {'is' if len(keys) == 1 else 'are'} {what}" if keys else what
            for what, keys in subjects.items()
        ]
        return "; ".join(parts) if _need_more_than_commas(parts) else listing(parts)

    def square(self, literal: Literal) -> Square | None:
        """The two items of a fact in a logic grid. None outside one, or if its unknown has a sentence of its own."""
        fact = self.ledger.facts[literal]
        wording = self.puzzle.wordings.get(fact.unknown.family)
        if wording and not wording.is_phrase and not fact.is_pair and fact.unknown not in self.ledger.stand_ins:
            return None
        return self.ledger.items.get(literal if fact.holds else -literal)

    def _ticks(self, squares: Sequence[Square]) -> Iterator[str]:
        """A claim for each row of items that go together."""
        grid, rows = self.grid, list[dict[Item, None]]()
        for items in squares:
            same = [row for row in rows if not row.keys().isdisjoint(items)]
            rows = [*(row for row in rows if row not in same), {item: None for row in (*same, items) for item in row}]
        for row in rows:
            subject = min(row, key=grid.precedence)
            if len(row) > 2 and not any(grid.phrase(item.axis) for item in row):
                subject = next((item for item in row if isinstance(item.axis, Domain)), subject)
            yield grid.claim(subject, [([item], True) for item in row if item != subject])

    def _crosses(self, squares: Sequence[Square]) -> Iterator[str]:
        """Claims that items do not go together. The item that comes up most is the subject of the next."""
        grid = self.grid
        while squares:
            times = Counter(item for items in squares for item in items)
            subject = min(times, key=lambda item: (-times[item], grid.precedence(item)))
            parts: dict[Axis, list[Item]] = {}
            for other in [b if a == subject else a for a, b in squares if subject in (a, b)]:
                parts.setdefault(other.axis, []).append(other)
            squares = [items for items in squares if subject not in items]
            said = [self._briefly(subject, items) for items in parts.values()]
            if grid.phrase(subject.axis) and not all(map(grid.phrase, parts)):
                yield from (grid.claim(subject, [part]) for part in said)
            else:
                yield grid.claim(subject, said)

    def _briefly(self, subject: Item, items: list[Item]) -> tuple[list[Item], bool]:
        """`is in house 1 or 2`, for `is not in house 3, 4 or 5`."""
        every = items_of(items[0].axis)
        rest = [item for item in every if item not in items]
        line = [self.ledger.cells[subject, item] for item in every]
        is_full = any(group.is_full and list(group.literals) == line for group in self.ledger.groups_of[line[0]])
        if is_full and 1 < len(rest) < len(items) and self.gone.isdisjoint(self.ledger.cells[subject, i] for i in rest):
            return rest, True
        return sorted(items, key=every.index), False

    def _values(self, facts: Sequence[Fact]) -> Iterator[str]:
        """What is said of one unknown goes together, and then the unknowns of which the same is said."""
        grouped: dict[tuple[Unknown, bool], list[Value]] = {}
        for unknown, value, holds in facts:
            assert not isinstance(value, Unknown)
            grouped.setdefault((unknown, holds), []).append(value)
        subjects: dict[tuple[str, str], list[Unknown]] = {}
        for (unknown, holds), values in grouped.items():
            others = [(value, x) for value, x in self.ledger.values[unknown].items() if value not in values]
            rest = [value for value, literal in others if -literal not in self.taken_for_granted]
            is_shorter = 1 < len(rest) < len(values) and len(ranges(rest)) <= len(ranges(values))
            if not holds and is_shorter and self.gone.isdisjoint(self.ledger.values[unknown][v] for v in rest):
                values, holds = rest, True
            if said := self._worded(unknown, values, holds):
                yield said
            else:
                verbs = self._predicate(unknown, values, holds, False), self._predicate(unknown, values, holds, True)
                subjects.setdefault(verbs, []).append(unknown)
        for (one, several), unknowns in subjects.items():
            yield f"{self.places.listed(unknowns)} {one if len(unknowns) == 1 else several}"

    def _worded(self, unknown: Unknown, values: Sequence[Value], holds: bool) -> str | None:
        """The fact in the puzzle's own wording, if it has one that fits."""
        family, wording = unknown.family, self.puzzle.wordings.get(unknown.family)
        said = statement(self.puzzle, family, unknown.arguments, values, holds)
        if wording is None or wording.is_phrase or len(values) > 1:
            return said
        if not holds:
            return said and denied(wording, unknown.arguments, values)
        whole = sentence(self.puzzle, family, unknown.arguments, values[0])
        return whole or denied(wording, unknown.arguments, [True]) or said

    def _predicate(self, unknown: Unknown, values: Sequence[Value], holds: bool, is_plural: bool) -> str:
        if isinstance(unknown, Atom) and self.places.place_of(unknown):
            return self.places.predicate(unknown.family, bool(values[0]), is_plural)
        return f"{'are' if is_plural else 'is'} {'' if holds else 'not '}{self.listed(unknown, values)}"

    def listed(self, unknown: Unknown, values: Sequence[Value]) -> str:
        """Values of an unknown, as `1 to 3 or 7`."""
        shown = [formatted(self.puzzle, unknown.family, value) for value in values]
        runs = [each.replace("..", " to ") for each in ranges(values)] if type(values[0]) is int else shown
        return listing(runs if shown == [*map(show_value, values)] else shown, "or")
