"""A table, saved in any layout, reads as itself. A damaged one is never read as another table in silence."""

import csv
import io
import itertools
import json
import os
import random

import pytest

import cluework
from cluework import SourceError
from cluework.base.budget import Budget
from cluework.base.source import Source
from cluework.dsl.puzzle.checking.checker import read_puzzle
from cluework.dsl.puzzle.outside.loading import gathered

SEEDS = range(10 * int(os.environ.get("CLUEWORK_SEEDS", "100")))
NAMES = [["ann", "Bo Li", "cy", "Zoë", "dee, jr"], ["mon", "tue", "wed", "thu", "fri"], ["p", "q", "r", "s", "t"]]


def written(values):
    return "{" + ", ".join(f'"{value}"' if isinstance(value, str) else str(value) for value in values) + "}"


class RandomSheet:
    def __init__(self, seed):
        rng = self.rng = random.Random(seed)
        sizes = [rng.randint(2, 5) for _ in range(rng.choice([1, 2, 2, 2, 3]))]
        self.domains = [rng.choice([NAMES[at][:size], list(range(1, size + 1))]) for at, size in enumerate(sizes)]
        if len(sizes) == 2 and rng.random() < 0.25:
            self.domains[1] = self.domains[0]
        self.values = rng.choice([range(-9, 99), range(6), ["off", "early", "late"], self.domains[0], [False, True]])
        self.is_a_relation = self.values[-1] is True
        keys = list(itertools.product(*self.domains))
        self.table = {key: rng.choice(self.values) for key in keys}
        if rng.random() < 0.3 and not self.is_a_relation:
            del self.table[rng.choice(keys)]
        self.layout = "listed" if len(sizes) == 3 or (len(sizes) == 2 and rng.random() < 0.2) else "matrix"
        self.has_header, self.has_side = (rng.random() < 0.7 for _ in range(2))
        self.rows = self.listed() if self.layout == "listed" else self.matrix()

    def cell(self, key):
        value = self.table.get(key, "")
        return int(value) if self.is_a_relation else value

    def shuffled(self, members, is_labelled):
        return self.rng.sample(members, len(members)) if is_labelled and self.rng.random() < 0.6 else members

    def listed(self):
        keys = self.shuffled(list(self.table), True)
        if self.is_a_relation and self.rng.random() < 0.5:
            return [[f"D{at}" for at in range(len(self.domains))], *(list(key) for key in keys if self.table[key])]
        return [[*(f"D{at}" for at in range(len(self.domains))), "w"], *([*key, self.cell(key)] for key in keys)]

    def matrix(self):
        down = self.shuffled(self.domains[0], self.has_side)
        across = self.shuffled(self.domains[1], self.has_header) if len(self.domains) == 2 else ["w"]
        rows = [[self.cell((a, b)[: len(self.domains)]) for b in across] for a in down]
        if self.has_side:
            rows = [[a, *row] for a, row in zip(down, rows, strict=True)]
        if self.has_header:
            rows = [[*[self.rng.choice(["", "who"])] * self.has_side, *across], *rows]
        has_names = isinstance(down[0], str) and down[0] not in self.values and self.domains[0] is not self.domains[-1]
        if self.has_header and self.has_side and (has_names or len(self.domains) == 1) and self.rng.random() < 0.2:
            return [list(column) for column in zip(*rows, strict=True)]
        return rows

    def text(self, rows):
        rng, stream = self.rng, io.StringIO()
        if rng.random() < 0.2 and self.has_header:
            rows = [["The plan for May", *[""] * (len(rows[0]) - 1)], [], *rows]
        if rng.random() < 0.2:
            rows = [[*row, ""] for row in rows]
        quoting = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
        csv.writer(stream, delimiter=rng.choice(",;\t"), quoting=quoting).writerows(rows)
        return stream.getvalue()

    def read(self, rows, folder):
        """The entries and the warnings."""
        (folder / "w.csv").write_text(self.text(rows), encoding="utf-8", newline="")
        lines = [f"domain D{at} = {written(domain)}" for at, domain in enumerate(self.domains)]
        values = "bool" if self.is_a_relation else written(self.values)
        source = Source("\n".join([*lines, f"needs w({', '.join(f'D{at}' for at in range(len(lines)))}): {values}"]))
        puzzle = read_puzzle(source, gathered({"w": folder / "w.csv"}, [], 1), Budget())
        return dict(puzzle.known["w"].entries), source.warnings

    @property
    def entries(self):
        return {key: value for key, value in self.table.items() if value is not False}

    @property
    def could_be_labels(self):
        """Whether entries and labels look alike, so that a sheet may have to be refused or doubted."""
        return any(value in domain for domain in self.domains for value in self.values)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_sheet_reads_as_its_table(seed, tmp_path):
    sheet = RandomSheet(seed)
    is_plain = sheet.layout == "listed" or (sheet.has_header and sheet.has_side) or not sheet.could_be_labels
    try:
        entries, warnings = sheet.read(sheet.rows, tmp_path)
    except SourceError:
        assert not is_plain
        return
    assert entries == sheet.entries
    assert not is_plain or all("is blank" in warning.message for warning in warnings)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_damaged_sheet_is_not_read_as_another_table(seed, tmp_path):
    sheet = RandomSheet(-seed - 1)
    rng, rows = sheet.rng, [list(row) for row in sheet.rows]
    if sheet.layout == "listed" or (sheet.could_be_labels and not (sheet.has_header and sheet.has_side)):
        return  # What is left can be a sound sheet for another table.
    row, column = rng.randrange(len(rows)), rng.randrange(len(rows[0]))
    damage = rng.choice(["row", "column", "cell", "twice", "typo"])
    if damage == "row":
        del rows[row]
    elif damage == "column":
        rows = [each[:column] + each[column + 1 :] for each in rows]
    elif damage == "cell":
        del rows[row][column]
    elif damage == "twice":
        rows.insert(row, rows[row])
    else:
        rows[row][column] = "oops"
    is_a_label = (damage == "row" and row == 0) or (damage == "column" and column == 0)
    if is_a_label or min(len(rows), *map(len, rows)) < 2:
        return  # Without its labels, a shuffled sheet is a sound one in the order of the domain. So are labels alone.
    try:
        entries, warnings = sheet.read(rows, tmp_path)
    except SourceError:
        return
    assert entries == sheet.entries or warnings


CELLS = ["", "", "1", "2", "0", "3", "a", "b", "w", "D", "x", ".", "Total", "-", "1.5", '"', "true", "Day 2", "é"]
DOMAINS = ["D", "1..2", "1..1", "1..0", "bool", "1..10 ** 20", "{(1, 2), (2, 1)}", "rows"]


def any_value(rng, depth):
    kind = rng.choice([list, list, dict, None]) if depth else None
    items = [any_value(rng, depth - 1) for _ in range(rng.randint(0, 3))] if kind else []
    if kind is dict:
        return {rng.choice([*CELLS, "a, b"]): item for item in items}
    return items if kind else rng.choice([*CELLS, 0, 1, 2, 2.5, None, True])


@pytest.mark.parametrize("seed", SEEDS[::25])
def test_any_data_is_read_or_refused(seed, tmp_path):
    rng, outcomes = random.Random(seed), set()
    for _ in range(100):
        signature = f"w({', '.join(rng.choices(DOMAINS, [4, 4, 1, 1, 1, 1, 1, 1], k=rng.randint(1, 3)))})"
        declared = rng.choice(
            [f"needs {signature}{values}" for values in ("", ": bool", ": 0..3", ": D", ": 0..3 or {x}", ": [0..3]")]
            + [f"const {signature} = {dummy}" for dummy in ("[0]", "{}", "[q]", "{a: b}")]
            + ["const w = [.]", "const w = [[1]]", "const w = 1", "needs w", "needs domain w", "domain w = cycle {z}"]
        )
        width = rng.randint(1, 4)
        rows = [",".join(rng.choices(CELLS, k=width + (rng.random() < 0.1))) for _ in range(rng.randint(1, 4))]
        (tmp_path / "w.csv").write_text("\n".join(rows), encoding="utf-8")
        (tmp_path / "w.json").write_text(json.dumps(any_value(rng, 3)))
        value = rng.choice([tmp_path / "w.csv", tmp_path / "w.csv", tmp_path / "w.json", any_value(rng, 3)])
        try:
            outcomes.add(
                cluework.solve(f"grid 2, 2; domain D = {{a, b}}\n{declared}\npred p; p", define={"w": value}).status
            )
        except SourceError as error:
            outcomes.add("refused" if str(error) else "silent")
    assert outcomes <= {"unique", "refused"}
