"""Random puzzles over every operator have the answers that brute force gives."""

import itertools
import os
import random

import pytest
from conftest import example
from random_puzzles import DAYS, RandomPuzzle

import cluework
from cluework.encoders.integers import linear
from cluework.encoders.puzzle import constraints, encoding, terms

SEEDS = range(int(os.environ.get("CLUEWORK_SEEDS", "100")))


def as_set(solutions):
    return {tuple(sorted(solution.items())) for solution in solutions}


@pytest.fixture
def vary_encoding(monkeypatch):
    """Brute force needs small domains, so the thresholds are lowered to reach the encodings for big ones."""

    def vary(seed):
        if seed % 3:
            monkeypatch.setattr(constraints, "_TABULATED_PARTS", 0)
        if seed % 3 == 2:
            monkeypatch.setattr(encoding, "DIRECT_VALUES", 2 + seed % 2)
            monkeypatch.setattr(linear, "_ORDER_CLAUSES", -1000)
            monkeypatch.setattr(linear, "TABLE_SIZE", 4)
            monkeypatch.setattr(terms, "TABLE_SIZE", 4)
            monkeypatch.setattr(constraints, "_TABULATED_TUPLES", 4)
            monkeypatch.setattr(constraints, "_LISTED_SQUARES", seed % 4)

    return vary


@pytest.mark.parametrize("seed", SEEDS)
def test_solutions(seed, vary_encoding):
    vary_encoding(seed)
    puzzle = RandomPuzzle(seed)
    expected = puzzle.solutions()
    for engine in ("dp", "cadical"):
        result = cluework.solve(puzzle.text(), all=True, engine=engine)
        assert as_set(result.solutions) == as_set(expected)
        assert len(result.solutions) == result.count == len(expected)
    if not expected:
        clash = [puzzle.clues[clue.line - len(puzzle.declarations) - 1] for clue in result.conflict]
        assert not puzzle.solutions(clash)
        assert all(puzzle.solutions(clash[:at] + clash[at + 1 :]) for at in range(len(clash)))


@pytest.mark.parametrize("seed", SEEDS)
def test_questions_counts_and_optima(seed, vary_encoding):
    vary_encoding(seed)
    puzzle = RandomPuzzle(-seed - 1)
    rng, expected = puzzle.rng, puzzle.solutions()
    asked, goal = rng.choice([puzzle.term, puzzle.name, puzzle.formula, puzzle.pair])(2), puzzle.formula(1)
    lines, best = [f"ask {asked.text}", f"prove {goal.text}", f"ask x, y where {goal.text}"], None
    if seed % 2:
        objective, pick = puzzle.term(2), rng.choice([min, max])
        lines.append(f"{pick.__name__}imize {objective.text}")
        best = pick({objective.value(env) for env in expected} - {None}, default=None)
        expected = [env for env in expected if best is not None and objective.value(env) == best]
    shown = list(puzzle.domains)
    if rng.random() < 0.4:
        shown = rng.sample([name for name in shown if "(" not in name], 2)
        lines.append(f"show {', '.join(shown)}")

    result = cluework.solve(puzzle.text(*lines), count=True, engine=rng.choice(["dp", "cadical", "auto"]))

    ask, prove, pairs = result.questions
    assert set(pairs.values) == {(env["x"], env["y"]) for env in expected if goal.value(env)}
    values = {asked.value(env) for env in expected} - {None}
    countermodels = [{name: env[name] for name in shown} for env in expected if not goal.value(env)]
    assert result.count == len({tuple(env[name] for name in shown) for env in expected})
    assert result.objective == best
    assert list(ask.values) == sorted(values, key=lambda value: DAYS.index(value) if value in DAYS else value)
    assert prove.result == ("refuted" if countermodels else "proved" if expected else "vacuous")
    assert prove.countermodel in (countermodels or [None])
    assert str(result)


@pytest.mark.parametrize("seed", SEEDS[:60])
def test_groups_that_differ_pair_by_pair(seed):
    rng = random.Random(seed)
    domains = [rng.sample(range(1, 6), rng.randint(2, 4)) if seed % 2 else [1, 2, 3, 4] for _ in range(6)]
    pairs = rng.sample(list(itertools.combinations(range(6), 2)), rng.randint(11, 15))
    lines = [f"var x{n}: {{{str(values)[1:-1]}}}" for n, values in enumerate(domains)]

    def count(pairs):
        return sum(all(row[a] != row[b] for a, b in pairs) for row in itertools.product(*domains))

    result = cluework.solve("\n".join(lines + [f"x{a} != x{b}" for a, b in pairs]), count=True)
    assert result.count == count(pairs)
    clash = [pairs[clue.line - 7] for clue in result.conflict]
    assert bool(count(clash)) == bool(result.count)
    assert all(count(clash[:at] + clash[at + 1 :]) for at in range(len(clash)))


def test_many_pigeons_need_no_search():
    result = cluework.solve(example("pigeons"), define={"n": 30})
    assert (result.status, [clue.label for clue in result.conflict]) == ("none", ["No sharing"])
