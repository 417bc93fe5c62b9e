"""Grids as they are typed, and as they come from a spreadsheet."""

import csv
import io
import random

import pytest

import cluework


def entries(table, height, width):
    """Row by row, with None for a gap."""
    places = [f"w({r}, {c})" for r in range(1, height + 1) for c in range(1, width + 1)]
    asks = [f"ask if defined({place}) then {place} else 1000" for place in places]
    result = cluework.solve("\n".join([f"const w(1..{height}, 1..{width}) = {table}", *asks]))
    return [None if question.values == (1000,) else question.values[0] for question in result.questions]


@pytest.mark.parametrize("separator", ",;\t")
def test_what_a_spreadsheet_writes_is_read_back(separator):
    rng = random.Random(separator)
    for _ in range(60):
        height, width, gaps = rng.randint(1, 4), rng.randint(2, 4), rng.random()
        rows = [[None if rng.random() < gaps else rng.randint(-9, 120) for _ in range(width)] for _ in range(height)]
        sheet = io.StringIO()
        csv.writer(sheet, delimiter=separator).writerows(rows)
        table = rng.choice(["[\n{}\n]", "[{}]", "[\n{}]"]).format(sheet.getvalue().rstrip("\r\n"))
        assert entries(table, height, width) == [cell for row in rows for cell in row], repr(table)


@pytest.mark.parametrize(
    "table",
    [
        "[\n\t1\t\t2\n\t3\t\t4\n\t]",
        "[1, 2;; 3, 4;]",
        "[\n1, 2,\n3, 4,\n]",
        "[\n1,2,,\n3,4,,\n]",
        "[1, |, 2\n--+--\n3, |, 4]",
    ],
)
def test_a_typed_grid_that_fits_wins(table):
    assert entries(table, 2, 2) == [1, 2, 3, 4]


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("[1,,2\n3,4]", "row 1 of w has 3 entries"),
        ("[1\t\t2\n\t3\t\n\t\t4]", "row 2 of w has 1 entry"),
        ("[1,,2\n,3,]", "between commas"),
        ("[1 *\n3 4]", "row 1 of w has 1 entry"),
        ("[1 -\n3 4]", "cannot be an entry"),
    ],
)
def test_a_grid_that_fits_no_reading_is_refused(table, words):
    with pytest.raises(cluework.SourceError, match=words):
        entries(table, 2, 2)


@pytest.mark.parametrize(
    "grid",
    [
        "*-----*\n|1.|.4|\n|--+--|\n|·3|··|\n*-----*",
        ".-----.-----.\n| 1 . | . 4 |\n:-----+-----:\n| . 3 | . . |\n'-----'-----'",
        "1.!.4\n--!--\n.3!..",
        "+ - - + - - +\n: 1 0 : 0 4 :\n: 0 3 : 0 0 :\n* * * * * * *",
        "1,,,4,,3,,",
    ],
)
def test_the_frame_of_a_sudoku_is_not_part_of_it(grid):
    head = "var c(1..2, 1..4): 1..4\n"
    clues = cluework.review(f"{head}given c = [\n{grid}\n]").sufficient
    assert [clue.text for clue in clues] == ["c(1,1) = 1", "c(1,4) = 4", "c(2,2) = 3"]
