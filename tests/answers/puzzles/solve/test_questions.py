"""What `ask` and `prove` say, and the wording of a second solution."""

import os

import pytest
from random_puzzles import RandomPuzzle

import cluework

GRID = """
domain Person = {ann, bob, cy}
category Pet = {dog, owl, cat} over Person
var age(Person): 7..8
var culprit: Person
ann = dog; age(ann) = 7; age(bob) = 8; culprit != cy
"""
HOUSES = "domain House = 1..2; category Pet = {dog, owl} over House; var lit: House; var n: 1..2; dog = lit = n = 2\n"
GAME = """
pred won(1..2), late; var prize: 1..9
say won(i) "player {i} won" else "player {i} lost"
say late "it was late"
say prize "the prize is {value} pounds"
"""


def last_block(text):
    return str(cluework.solve(text)).split("\n\n")[-1].splitlines()


@pytest.mark.parametrize(
    ("text", "lines", "rows"),
    [
        (GRID + "ask ann", ["ann goes with dog and age 7"], (("dog", "age 7"),)),
        (GRID + "ask bob", ["bob goes with age 8", "  Pet can be owl or cat"], (("age 8",),)),
        (GRID + "ask cy", ["cy:", "  Pet can be owl or cat", "  age(cy) can be 7 or 8"], ()),
        (GRID + "culprit = dog; ask culprit", ["culprit: ann, with dog and age 7"], (("dog", "age 7"),)),
        (
            GRID + "ask culprit",
            ["culprit can be any of these:", "  ann, with dog and age 7", "  bob, with age 8"],
            (("dog", "age 7"), ("age 8",)),
        ),
        (GRID + 'say age(x) "{x} is {value}"; ask dog', ["dog: ann", "  ann is 7"], (("age 7",),)),
        ("domain P = {ann}; pred tall(P); not tall(ann); ask ann", ["ann:", "  tall(ann) is false"], ()),
        (
            "domain P = {ann}; ask ann",
            ["ann is a name, not an unknown, and nothing that is shown stands in its row"],
            (),
        ),
        (HOUSES + "ask lit", ["lit: House 2, with dog"], (("dog",),)),
        (HOUSES + "ask 1", ["1 goes with owl"], (("owl",),)),
        (HOUSES + "ask n", ["n is 2"], ()),
    ],
)
def test_a_row(text, lines, rows):
    assert last_block(text) == lines
    assert cluework.solve(text).questions[0].rows == rows


@pytest.mark.parametrize(
    ("clues", "line"),
    [
        ("won(1); ask won(1)", "won(1) must be true: player 1 won"),
        ("not won(2); ask won(1 + 1)", "won(1 + 1) cannot be true: player 2 lost"),
        ("ask won(1)", "won(1) could be true, and could be false"),
        ("not late; ask late", "late cannot be true"),
        ("prize = 3; ask prize", "the prize is 3 pounds"),
        ("prize < 3; ask prize", "prize is open: the prize is 1 or 2 pounds"),
        ("prize = 3; ask prize + 1", "prize + 1 is 4"),
    ],
)
def test_ask_uses_the_wording(clues, line):
    assert last_block(GAME + clues) == [line]


def test_a_second_solution_uses_the_wording():
    text = GAME + "prize in {1, 5}; won(1) <-> prize = 5; won(2); late <-> won(1)"
    second = cluework.solve(text).solutions[1]
    won = ["player 1 won", "it was late", "the prize is 5 pounds (instead of 1)"]
    lost = ["player 1 lost", "it is false that it was late", "the prize is 1 pounds (instead of 5)"]
    assert [line.strip() for line in last_block(text)[1:]] == (won if second["late"] else lost)


@pytest.mark.parametrize(
    ("goal", "blamed"),
    [
        ("y = 1 -> x = 3", "y = 1"),
        ("if y = 1 then x = 3", "y = 1"),
        ("y = 2 -> x = 2 -> false", "y = 2 -> x = 2"),
        ("y = 2 -> (x = 2 -> false)", "x = 2"),
        ("(y = 2 -> x = 1) & (x = 3 -> y = 1)", "x = 3"),
        ("p(i) -> i > 5", "p(i)"),
        ("forall i in 1..2 where p(i): false", "p(i)"),
        ("y = 2 -> x = 1", None),
        ("forall i in 1..3: y = i -> x < i", None),
        ("not (y = 1 & x = 3)", None),
    ],
)
def test_a_goal_whose_antecedent_never_holds(goal, blamed):
    result = cluework.solve(f"var x, y: 1..3; x < y; pred p(1..2); given p = [0 0]\nprove {goal}")
    assert result.questions[0].result == "proved"
    assert [warning.message.split("'")[1] for warning in result.warnings] == ([blamed] if blamed else [])


def test_that_warning_agrees_with_brute_force():
    outcomes = set()
    for seed in range(int(os.environ.get("CLUEWORK_SEEDS", "80"))):
        puzzle = RandomPuzzle(seed)
        antecedent, solutions = puzzle.atom(1), puzzle.solutions()
        result = cluework.solve(puzzle.text(f"prove {antecedent.text} -> true"))
        never = bool(solutions) and not any(antecedent.value(env) for env in solutions)
        assert any("never tested" in warning.message for warning in result.warnings) == never
        outcomes.add(never)
    assert outcomes == {True, False}
