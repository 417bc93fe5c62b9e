"""`evaluate`, against every way to fill in the rest."""

import json
import random

import pytest
from conftest import example
from random_formulas import ATOMS, assignments, random_formula, truth
from random_puzzles import RandomPuzzle


@pytest.fixture
def evaluate(cli):
    def run(text, at):
        status, out, _ = cli("evaluate", "-e", text, "--at", at, "--json")
        return status, json.loads(out)

    return run


def test_random_partial_valuations(evaluate):
    rng = random.Random(1)
    for _ in range(80):
        formulas = [random_formula(rng, 2, constants=0.05) for _ in range(3)]
        chosen = {atom: rng.random() < 0.5 for atom in rng.sample(ATOMS, rng.randint(0, 5))}
        at = ",".join(f"{atom}={'T' if value else 'F'}" for atom, value in chosen.items())
        status, result = evaluate("\n".join(["pred p, q, r, s, t", *formulas]), at)
        rows = [row for row in assignments() if chosen.items() <= row.items()]
        for line, (formula, clue) in enumerate(zip(formulas, result["clues"], strict=True), 2):
            values = {truth(formula, row) for row in rows}
            assert (clue["line"], clue["value"]) == (line, values.pop() if len(values) == 1 else None)
        assert (status == 0) == all(clue["value"] for clue in result["clues"])


def test_random_puzzles(evaluate):
    for seed in range(120):
        puzzle = RandomPuzzle(seed)
        rng, every = puzzle.rng, puzzle.solutions([])
        if not every or "category" in puzzle.text() or "show" in puzzle.text():
            continue
        chosen = {key: value for key, value in rng.choice(every).items() if seed % 2 or rng.random() < 0.6}
        _, result = evaluate(puzzle.text(), ",".join(f"{key}={value}" for key, value in chosen.items()))
        rows = [row for row in every if chosen.items() <= row.items()]
        for clue, judged in zip(puzzle.clues, result["clues"], strict=True):
            holding = len([row for row in puzzle.solutions([clue]) if chosen.items() <= row.items()])
            assert judged["value"] == {len(rows): True, 0: False}.get(holding), puzzle.text()
            for worked in judged["working"]:
                last = worked["formulas"][-1]
                assert last == str(worked["value"]).lower() or (last not in ("true", "false") and not seed % 2)


def test_the_working(evaluate):
    _, result = evaluate("¬A ∨ C ∨ ¬D\nA ∨ ¬C", "~A, D")
    workings = [clue["working"][0]["formulas"] for clue in result["clues"]]
    assert workings == [
        ["¬A ∨ C ∨ ¬D", "¬false ∨ C ∨ ¬true", "true ∨ C ∨ false", "true"],
        ["A ∨ ¬C", "false ∨ ¬C", "¬C"],
    ]


def test_a_wrong_answer_names_the_instance_that_it_breaks(cli):
    at = "queen(1)=2,queen(2)=4,queen(3)=3,queen(4)=1"
    status, out, _ = cli("evaluate", example("queens"), "-D", "n=4", "--at", at)
    assert (status, "These values break line" in out) == (1, True)
    assert (
        cli("evaluate", example("queens"), "-D", "n=4", "--at", "queen(1)=2,queen(2)=4,queen(3)=1,queen(4)=3").status
        == 0
    )


def test_a_category_is_a_rule_too(evaluate):
    status, result = evaluate("domain Seat = 1..2\ncategory Guest = {ann, bob} over Seat\nann <= bob", "ann=1,bob=1")
    assert (status, result["clues"][0]["value"], result["categories"][0]["value"]) == (1, True, False)


def test_bounds_can_settle_a_clue(evaluate):
    _, result = evaluate("var x, y: 1..9\nx + y = 20\nx + y > 1\nx // (y - y) = 0\nx < y", "x=1")
    assert [clue["value"] for clue in result["clues"]] == [False, True, False, None]


@pytest.mark.parametrize(
    ("at", "words"),
    [
        ("z=1", "no unknown 'z'"),
        ("x=7", "x takes a value from 1..3, not '7'"),
        ("p=2", "p takes T or F"),
        ("x", "x needs a value"),
        ("x=1,x=2", "two different values"),
        ("c=rde", "Did you mean 'red'?"),
    ],
)
def test_bad_values(cli, at, words):
    status, _, err = cli("evaluate", "-e", "var x: 1..3; var c: {red, blue}; pred p; p", "--at", at)
    assert (status, words in err) == (2, True)
