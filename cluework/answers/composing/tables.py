"""A draft of a pencil puzzle: its tables, filled with every entry that is true of a random solution.

Nothing here knows a genre. An entry is true of the solution if the instances that it adds to the rules hold there.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

from cluework.answers.composing.thinning import Draft
from cluework.answers.job import Job
from cluework.answers.puzzles.searching.preparing import prepare
from cluework.answers.puzzles.showing.drawing import Artist
from cluework.base.errors import Mistake, SourceError, Span
from cluework.dsl.puzzle import tree
from cluework.dsl.puzzle.domains import Value, show_key
from cluework.dsl.puzzle.rewriting import given_table, table_text
from cluework.dsl.puzzle.tree import Arguments, Claim, Family, Puzzle, Valuation
from cluework.encoders.grounding import walk
from cluework.encoders.grounding.instances import GroundPuzzle, Instance
from cluework.encoders.grounding.notation import show_ground
from cluework.reports.document import Place

Entry = tuple[str, Arguments]
Entries = Mapping[Entry, Value]


def with_entries(puzzle: Puzzle, names: Collection[str], entries: Entries) -> str:
    """The puzzle's text, in which those tables have just these entries."""
    text = puzzle.source.text
    tables = [puzzle.data[name] for name in names]
    for table in sorted(tables, key=lambda table: table.span or Span(0, 0), reverse=True):
        assert table.span is not None
        own = {key: value for (name, key), value in entries.items() if name == table.name}
        text = text[: table.span.start] + table_text(table.parameters, own) + text[table.span.end :]
    return text


def _given(instance: Instance) -> tuple[Family, Arguments] | None:
    """The unknown and the arguments that it gives a value, if it is an entry of a `given`."""
    if not isinstance(instance.origin, Claim) or instance.origin.kind != "given":
        return None
    return next(((u.family, u.arguments) for u in walk.unknowns_in(instance.formula) or ()), None)


def _key(instance: Instance, places: int) -> Arguments:
    """The key of the entry that it is there for: that of a given, or else the first values of its loop."""
    if given := _given(instance):
        return given[1]
    return tuple([part for value in instance.values for part in (value if type(value) is tuple else (value,))][:places])


def _rule_of(instance: Instance) -> object:
    """A name for its rule that is the same in two readings of a puzzle, wherever the rule file then stands."""
    origin = instance.origin
    if given := _given(instance):
        return given[0].name
    return (origin.label, origin.text) if isinstance(origin, Claim) else origin.name


def _grouped(
    places: Mapping[Entry, Place], is_symmetric: bool, size: tuple[int, int], possible: Collection[Entry]
) -> Iterator[list[Entry]]:
    """The entries that stay or go together: each alone, or with the one that a half turn puts in its place."""
    at = {(place, len(entry[1])): entry for entry, place in places.items()}
    seen: set[Entry] = set()
    for entry in possible:
        group = [entry]
        if is_symmetric and entry in places:
            r, c = places[entry]
            group.append(at.get(((size[0] + 1 - r, size[1] + 1 - c), len(entry[1])), entry))
        if entry not in seen and all(each in possible for each in group):
            yield list(dict.fromkeys(group))
        seen.update(group)


class TableFiller:
    """Makes drafts for a puzzle whose tables with these names are blank."""

    def __init__(self, blank: GroundPuzzle, names: Sequence[str], job: Job) -> None:
        self.puzzle, self.names, self.job = blank.puzzle, names, job
        self.tables: dict[object, str] = {}
        """The table that each rule gets its instances from."""
        self.places: dict[Entry, Place] = {}
        self.tests: dict[Entry, list[tuple[Value, GroundPuzzle, list[Instance]]]] = {}
        """For each value that an entry could have, the instances that it adds, and the reading that they are from."""
        self.copies: dict[Entry, str] = {}
        """The entries that just give the value of an unknown, with its name."""
        self._rules = {(_rule_of(instance), instance.values): instance for instance in blank.instances}
        self._filled: dict[str, GroundPuzzle | None] = dict.fromkeys(names)
        """The puzzle with the first value all over a table, if its rules allow that."""
        for name in names:
            for value in self.puzzle.data[name].choices:
                if not self._try(self.puzzle.data[name], value):
                    break

    def _try(self, table: tree.Table, value: Value) -> bool:
        """Reads the puzzle with that value all over the table. Says whether other values need reading too."""
        keys = list(tree.combinations(table.parameters))
        try:
            text = with_entries(self.puzzle, [table.name], {(table.name, key): value for key in keys})
            grounded = prepare(self.job.with_text(text))
        except SourceError:
            return True
        self._filled[table.name] = self._filled[table.name] or grounded
        added: dict[Arguments, list[Instance]] = {key: [] for key in keys}
        for instance in grounded.instances:
            if _given(instance) and instance.origin.span[0] in range(*grounded.puzzle.data[table.name].span or (0, 0)):
                self.copies[table.name, _key(instance, 0)] = str(_rule_of(instance))
                self.tables[_rule_of(instance)] = table.name
            elif not _given(instance) and (_rule_of(instance), instance.values) not in self._rules:
                added.get(_key(instance, len(table.parameters)), []).append(instance)
                self.tables[_rule_of(instance)] = table.name
        for key, instances in added.items():
            self.tests.setdefault((table.name, key), []).append((value, grounded, instances))
        self._find_places(table, keys, grounded.puzzle)
        return (table.name, keys[0]) not in self.copies

    def _find_places(self, table: tree.Table, keys: list[Arguments], filled: Puzzle) -> None:
        """Notes where each entry stands on the board. For a list, that is where filling it adds marks."""
        places: list[Any] = keys
        if len(table.parameters) == 1 and filled.drawing:
            drawn = set(Artist(filled).givens).difference(Artist(self.puzzle).givens)
            places = sorted(mark.places[0] for mark in drawn)
        self.places |= {(table.name, key): at for key, at in zip(keys, places, strict=False) if len(at) == 2}

    def refuse_shaping_entries(self) -> None:
        """Raises a mistake if an entry does more than state a fact, as a black cell does."""
        for name, filled in self._filled.items():
            instances = filled.instances if filled else []
            now = {(_rule_of(each), each.values): show_ground(each.formula) for each in instances}
            changed = [each for key, each in self._rules.items() if now.get(key) != show_ground(each.formula)]
            if changed or not filled:
                what = "changes the rules themselves" if filled else "only stands together with certain others"
                message = f"generate cannot fill '{name}', since an entry there {what}"
                hint = "It picks a solution first, so it needs entries that only state facts, as a Sudoku's do."
                raise Mistake(None, message, hint)

    def _true_entries(self, solution: Valuation) -> dict[Entry, Value]:
        values = {family.name: entries for family, entries in solution.items()}
        entries, chosen = {entry: values[name][entry[1]] for entry, name in self.copies.items()}, {}
        for entry, tests in self.tests.items():
            if entry in self.copies:
                continue
            for value, grounded, instances in tests:
                if id(grounded) not in chosen:
                    unknowns = [unknown for family in grounded.unknowns.values() for unknown in family.values()]
                    chosen[id(grounded)] = {u: values.get(u.family.name, {}).get(u.arguments, 0) for u in unknowns}
                if instances and all(walk.value_of(each.formula, chosen[id(grounded)]) for each in instances):
                    entries.setdefault(entry, value)
        return entries

    def draft(self, solution: Valuation, is_symmetric: bool) -> Draft | None:
        """The tables with every entry that is true of the solution, or None if the rules refuse them together."""
        entries, drawing = self._true_entries(solution), self.puzzle.drawing
        size = (drawing.height, drawing.width) if drawing else (0, 0)
        groups = list(_grouped(self.places, is_symmetric, size, entries))

        def write(kept: Collection[int]) -> tuple[str, dict[str, Value]]:
            chosen = {entry: entries[entry] for entry in sorted(entry for at in kept for entry in groups[at])}
            return with_entries(self.puzzle, self.names, chosen), {show_key(*entry): v for entry, v in chosen.items()}

        try:
            grounded = prepare(self.job.with_text(write(range(len(groups)))[0]))
        except SourceError:
            return None
        owned: dict[Entry, list[Instance]] = {}
        for instance in grounded.instances:
            name = self.tables.get(_rule_of(instance))
            if name and (_given(instance) or (_rule_of(instance), instance.values) not in self._rules):
                owned.setdefault((name, _key(instance, len(self.puzzle.data[name].parameters))), []).append(instance)
        instances = [[each for entry in group for each in owned.get(entry, ())] for group in groups]
        # A digit in the grid gives more away than a clue beside it, so it goes first.
        return Draft(grounded, instances, [0 if group[0] in self.copies else 1 for group in groups], write)


def given_draft(rules: str, families: Sequence[Family], solution: Valuation, is_symmetric: bool, job: Job) -> Draft:
    """A draft for `--given`, with every entry of those unknowns in a table."""
    entries = {(family.name, key): value for family in families for key, value in solution[family].items()}
    groups = []
    for family in families:
        own = [entry for entry in entries if entry[0] == family.name]
        if is_symmetric and family.keys:
            raise Mistake(family.span, f"--symmetric needs '{family.name}' to have an entry at every place")
        pairs = zip(own[: (len(own) + 1) // 2], reversed(own), strict=False)
        groups += [list(dict.fromkeys(pair)) for pair in pairs] if is_symmetric else [[entry] for entry in own]

    def write(kept: Collection[int]) -> tuple[str, dict[str, Value]]:
        wanted = {entry for at in kept for entry in groups[at]}
        chosen = {entry: value for entry, value in entries.items() if entry in wanted}
        tables = [given_table(f, {key: v for (name, key), v in chosen.items() if name == f.name}) for f in families]
        return rules + "\n".join(tables) + "\n", {show_key(*entry): value for entry, value in chosen.items()}

    grounded = prepare(job.with_text(write(range(len(groups)))[0]))
    owned = {(given[0].name, given[1]): each for each in grounded.instances if (given := _given(each))}
    return Draft(grounded, [[owned[e] for e in group if e in owned] for group in groups], [0] * len(groups), write)
