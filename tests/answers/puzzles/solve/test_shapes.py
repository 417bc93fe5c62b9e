"""Loops, regions, sight lines and runs have the answers that brute force gives, as circuits and as cuts."""

import os

import pytest
from random_grids import RandomGrid

import cluework
from cluework.encoders.puzzle import regions

SEEDS = range(int(os.environ.get("CLUEWORK_SEEDS", "60")))


@pytest.fixture(params=["circuit", "cuts"])
def encoding(request, monkeypatch):
    if request.param == "cuts":
        monkeypatch.setattr(regions, "SMALL_GRAPH", 0)


@pytest.mark.parametrize("seed", SEEDS)
def test_solutions_and_clashes(seed, encoding):
    grid, engine = RandomGrid(seed), "dp" if seed % 2 else "cadical"
    expected = grid.solutions()
    result = cluework.solve(grid.text(), all=True, engine=engine)
    assert sorted(tuple(solution.values()) for solution in result.solutions) == sorted(expected)
    assert cluework.solve(grid.text(), count=True, engine=engine).count == len(expected)
    result = cluework.solve(grid.text(), engine=engine)
    assert result.status == ["none", "unique", "multiple"][min(2, len(expected))]
    if not expected:
        clash = [grid.clues[clue.line - 3] for clue in result.conflict]
        assert not grid.solutions(clash)
        assert all(grid.solutions(clash[:at] + clash[at + 1 :]) for at in range(len(clash)))


@pytest.mark.parametrize("seed", SEEDS[::3])
def test_questions_and_reviews(seed, encoding):
    grid, engine = RandomGrid(-seed - 1), "dp" if seed % 2 else "cadical"
    goal, expected = grid.formula(), grid.solutions()
    result = cluework.solve(f"{grid.text()}prove {goal[0]}\nask on", engine=engine)
    holds = "proved" if grid.solutions([*grid.clues, goal]) == expected else "refuted"
    assert result.questions[0].result == (holds if expected else "vacuous")
    if expected:
        assert [set(values) for values in result.questions[1].entries.values()] == [
            *map(set, zip(*expected, strict=True))
        ]
        spare = [
            at + 3
            for at in range(len(grid.clues))
            if grid.solutions(grid.clues[:at] + grid.clues[at + 1 :]) == expected
        ]
        assert [clue.line for clue in cluework.review(grid.text(), engine=engine).redundant] == spare


# The numbers of cycles in square grid graphs: OEIS A140517.
@pytest.mark.parametrize(("size", "loops"), [(1, 1), (2, 13), (3, 213)])
def test_loops_in_a_square(size, loops, encoding):
    assert cluework.solve(f"grid {size}, {size}\npred line(edges(corners))\nloop(line)", count=True).count == loops


def test_exported_clauses_need_no_cuts(cli, monkeypatch):
    monkeypatch.setattr(regions, "SMALL_GRAPH", 0)
    two_rings = "grid 1, 3\npred p(edges(corners))\nloop(p)\nforall c in {1, 3}, e in sides(1, c): p(e)"
    clauses = cli("encode", "-", "--to", "dimacs", stdin=two_rings).out
    assert "UNSATISFIABLE" in cli("sat", "-", stdin=clauses).out
