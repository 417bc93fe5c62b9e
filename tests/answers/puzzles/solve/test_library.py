"""Each bundled puzzle has its known answer: a published one, or the grid that its clues were made from."""

import pytest
from conftest import ROOT, example

import cluework

# The shown unknowns in order, with 1 and 0 for truth values.
UNIQUE = {
    "argument": "0 1 1 0 1",
    "birthday": "may 9",
    "fair": "ida jo kit 10 5 20",
    "hitori": "100101 001000 000101 101000 000010 101001",
    "jugs": "fill the big jug pour the big jug into the small one empty the small jug "
    "pour the big jug into the small one fill the big jug pour the big jug into the small one",
    "kakuro": "6500 9821 8413 0042",
    "kenken": "1234 4123 3412 2341",
    "killer": "463512 125634 231465 654123 346251 512346",
    "knapsack": "1 0 1 1 0",
    "knights": "0 1 0",
    "magic_square": "294 753 618",
    "manor": "abbot baker doctor colonel abbot",
    "market": "Mrs Adler Ms Diaz Mr Bloom Dr. Cho Monday Wednesday Thursday Tuesday 500 375 250 625",
    "minesweeper": "001000 000000 100010 000000 111001 010010",
    "newspaper": "829467315 364581279 175923864 942635187 586172943 713894526 691348752 457219638 238756491",
    "nonogram": "0001000 0011000 0111010 1111011 0001000 1111111 0111110",
    "padlock": "7396",
    "regatta": "165243 352614 463521 163245",
    "send_more": "9567 10 8 2",
    "sudoku": "812753649 943682175 675491283 154237896 369845721 287169534 521974368 438526917 796318452",
    "timetable": "10 11 9 10 9 lab lab lab hall hall",
    "zebra": "34215 35412 52341 43125 31245",
}
COUNTS = {"clash": 0, "colouring": 18, "five_clauses": 3, "pigeons": 0, "queens": 92, "river": 2, "three_girls": 4}
COUNTS |= {"recital": 5, "rota": 2, "sprinklers": 14}


def test_every_puzzle_is_here():
    assert {path.stem for path in (ROOT / "puzzles").glob("*.puz")} == {*UNIQUE, *COUNTS}


@pytest.mark.parametrize("name", UNIQUE)
def test_unique(name):
    result = cluework.solve(example(name))
    found = "".join(str(int(value) if isinstance(value, bool) else value) for value in result.solutions[0].values())
    assert (result.status, found.replace(" ", ""), result.warnings) == ("unique", UNIQUE[name].replace(" ", ""), ())


@pytest.mark.parametrize("name", COUNTS)
def test_counted(name):
    assert cluework.solve(example(name), count=True).count == COUNTS[name]


def test_the_variations_that_the_comments_suggest():
    assert cluework.solve(example("river"), define={"trips": 5}).status == "none"
    square = cluework.solve(example("magic_square"), define={"n": 5}, quick=True).solutions[0]
    assert sorted(square.values()) == list(range(1, 26))
    assert {sum(square[f"cell({r},{c})"] for c in range(1, 6)) for r in range(1, 6)} == {65}
