"""The sweep's counts are those of brute force, and the published ones."""

import json
import math
import os
from collections import Counter

import pytest
from conftest import example
from random_grids import RandomGrid
from random_puzzles import RandomPuzzle

import cluework
from cluework.answers.puzzles.solve import counting
from cluework.logic import diagrams
from cluework.solver import counting as listing
from cluework.solver import frontier

SEEDS = range(int(os.environ.get("CLUEWORK_SEEDS", "80")))


@pytest.fixture
def vary_method(monkeypatch):
    """The sweep alone; the sweep in a race; or a sweep that soon runs out of room."""

    def vary(seed):
        if seed % 4 < 2:
            monkeypatch.setattr(counting, "ModelCounter", None)
            return
        monkeypatch.setattr(frontier, "_STATES_IN_A_TURN", 1)
        monkeypatch.setattr(counting, "FIRST_TURNS", 0)
        monkeypatch.setattr(listing, "_MODELS_IN_A_TURN", 1)
        if seed % 4 == 3:
            monkeypatch.setattr(*[(frontier, "MOST_BYTES", 1000), (diagrams, "MOST_NODES", 30)][seed // 4 % 2])

    return vary


@pytest.mark.parametrize("seed", SEEDS)
def test_random_puzzles(seed, vary_method):
    vary_method(seed)
    puzzle = RandomPuzzle(seed + 5000)
    puzzle.clues = [clue for clue in puzzle.clues if "connected" not in clue.text or seed % 4 > 1]
    solutions, asked, objective = puzzle.solutions(), puzzle.term(1), puzzle.term(1)
    names = list(dict.fromkeys(key.partition("(")[0] for key in puzzle.solutions([])[0]))
    shown = puzzle.rng.sample(names, puzzle.rng.randint(1, len(names))) if seed % 3 == 0 else names
    text = f"{puzzle.text()}\nshow {', '.join(shown)}\nask {asked.text}\n"
    if seed % 5 == 0 and solutions and all(objective.value(each) is not None for each in solutions):
        best = min(map(objective.value, solutions))
        solutions, text = (
            [each for each in solutions if objective.value(each) == best],
            f"{text}minimize {objective.text}",
        )

    def look(solution):
        return tuple(value for key, value in solution.items() if key.partition("(")[0] in shown)

    result = cluework.solve(text, count=True)
    assert result.count == len(set(map(look, solutions)))
    by_value = Counter(
        value for value, _ in {(asked.value(each), look(each)) for each in solutions} if value is not None
    )
    assert dict(zip(result.questions[0].values, result.questions[0].counts or (), strict=True)) == by_value


@pytest.mark.parametrize("seed", SEEDS[:40])
def test_each_entry_on_a_random_grid(seed, vary_method):
    if seed % 4 > 1:
        vary_method(seed)
    grid = RandomGrid(seed)
    solutions, (question,) = grid.solutions(), cluework.solve(grid.text() + "ask on", count=True).questions
    for at, (key, values) in enumerate((question.entries or {}).items()):
        assert dict(zip(values, question.counts[key], strict=True)) == Counter(each[at] for each in solutions)
    assert bool(question.entries) == bool(solutions)


LATIN = "var x(1..5, 1..5): 1..5\nforall i in 1..5: distinct(x(i, j) for j in 1..5) and distinct(x(j, i) for j in 1..5)"


@pytest.mark.parametrize(
    ("text", "count"),
    [
        ("pred p(1..49); count(p) = 6", 13_983_816),
        ("var d(1..10): 1..6; sum(d) = 35", 4_395_456),
        ("var x(1..12): 1..12; distinct(x); x(i) != i", 176_214_841),  # OEIS A000166
        ("grid 8, 8; pred d(edges(cells))\nforall c in cells: count(d(c, e) for e in neighbours(c)) = 1", 12_988_816),
        ("grid 8, 8; pred k(cells)\nforall c in cells, d in around(c): not (k(c) and k(d))", 1_355_115_601),
        ("grid 7, 7; var x(cells): 1..3\nforall (a, b) in edges(cells): x(a) != x(b)", 41_869_995_708),
        (LATIN, 161_280),
        (LATIN + "\nx(1, 1) < x(5, 5)", 161_280 * 3 // 8),  # They are equal in a quarter.
        ("var n(1..20): 0..20; sum(i * n(i) for i in 1..20) = 20", 627),  # OEIS A000041
        ("var x(1..30): 1..40; distinct(x); var free: 1..10 ** 9", 10**9 * math.perm(40, 30)),
    ],
)
def test_published_counts(text, count, monkeypatch):
    monkeypatch.setattr(counting, "ModelCounter", None)
    assert cluework.solve(text, count=True).count == count


def test_the_chance_of_a_mine(cli):
    text = "pred mine(1..1, 1..30)\ncount(mine) = 10\ncount(mine(1, 1), mine(1, 2)) = 1\nask mine"
    counts = json.loads(cli("solve", "-e", text, "--count", "--json").out)["questions"][0]["counts"]
    assert (counts["mine(1,1)"], counts["mine(1,3)"][1]) == ([6_906_900, 6_906_900], 4_440_150)
    assert "50% 50% 32.1%" in cli("solve", "-e", text, "--count").out


def test_a_count_can_be_stopped():
    result = cluework.solve(example("queens"), define={"n": 30}, count=True, timeout=1)
    assert (result.stopped, result.count) == ("timeout", None)
