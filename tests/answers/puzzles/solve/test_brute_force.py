"""Random puzzles over every operator have the answers that brute force gives."""

import itertools
import os
import random

import pytest
from conftest import example
from random_puzzles import DAYS, RandomPuzzle

import cluework
from cluework.answers.puzzles.solve import counting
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
    for engine in ("dp", "cadical", "cpsat")[: 3 if len(expected) < 30 else 2]:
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


@pytest.mark.parametrize("seed", SEEDS[::2])
def test_unknowns_that_equations_tie_together(seed, engine, monkeypatch):
    rng = random.Random(seed)
    domains = [rng.sample(range(6), rng.randint(1, 6)) for _ in range(4)]
    clues = [
        f"x{rng.randrange(4)} + {rng.randint(0, 1)} {relation} x{rng.randrange(4)} + {rng.randint(0, 1)}"
        for relation in rng.choices(["==", "==", "==", "!=", "<="], k=rng.randint(1, 4))
    ]
    clues += rng.sample(["x0 != 2", "x0 * x1 != x2", "x1 + x2 + x3 > 5", "x0 == x3 or x1 == x2 + 1"], 1)
    shown = sorted(rng.sample(range(4), rng.randint(2, 4)))
    lines = [f"var x{n}: {{{str(values)[1:-1]}}}" for n, values in enumerate(domains)]
    text = "\n".join([*lines, *clues, "show " + ", ".join(f"x{n}" for n in shown)])
    rows = [{f"x{n}": value for n, value in enumerate(row)} for row in itertools.product(*domains)]
    solutions = [row for row in rows if all(eval(clue, {}, row) for clue in clues)]
    expected = as_set({f"x{n}": row[f"x{n}"] for n in shown} for row in solutions)

    listed = cluework.solve(text, all=True, engine=engine).solutions
    assert (as_set(listed), len(listed)) == (expected, len(expected))
    assert cluework.solve(text, count=True, engine=engine).count == len(expected)
    monkeypatch.setattr(counting.Counter, "_sweeping", lambda *_: iter(()))  # Then the clauses are counted.
    assert cluework.solve(text, count=True, engine=engine).count == len(expected)


def test_tied_names_keep_their_own_domains():
    text = "var a: {red, green, blue}\nvar b: {blue, pink, red}\nvar c: {red, blue}\na = b\nc != b"
    assert as_set(cluework.solve(text, all=True).solutions) == as_set(
        [{"a": "red", "b": "red", "c": "blue"}, {"a": "blue", "b": "blue", "c": "red"}]
    )


@pytest.mark.parametrize("seed", SEEDS[::2])
def test_equations_added_by_columns(seed, engine, monkeypatch):
    monkeypatch.setattr(linear, "_ORDER_CLAUSES", -1000)
    rng = random.Random(seed)
    domains = [rng.sample(range(-2, 10), rng.randint(2, 4)) for _ in range(rng.randint(3, 5))]
    factors = [sum(rng.choice([-5, -1, 0, 0, 0, 1, 1, 2]) * 10**place for place in range(4)) for _ in domains]
    total = sum(f * rng.choice(values) for f, values in zip(factors, domains, strict=True)) + rng.choice([0, 0, 0, 10])
    equation = " + ".join(f"{factor} * x{n}" for n, factor in enumerate(factors)) + f" == {total}"
    clue = rng.choice(["{}", "{} or x0 > x1", "({}) == (x0 > x1)"]).format(equation)
    lines = [f"var x{n}: {{{str(values)[1:-1]}}}" for n, values in enumerate(domains)]
    rows = [{f"x{n}": value for n, value in enumerate(row)} for row in itertools.product(*domains)]

    result = cluework.solve("\n".join([*lines, clue.replace(") == (", ") <-> (")]), all=True, engine=engine)
    assert as_set(result.solutions) == as_set(row for row in rows if eval(clue, {}, row))


def test_many_pigeons_need_no_search():
    result = cluework.solve(example("pigeons"), define={"n": 30})
    assert (result.status, [clue.label for clue in result.conflict]) == ("none", ["No sharing"])
