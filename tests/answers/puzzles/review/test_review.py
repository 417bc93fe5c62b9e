"""`review` and `generate` against brute force."""

import json
import os
import re
from pathlib import Path

import pytest
from conftest import example
from random_puzzles import RandomPuzzle

import cluework

SEEDS = range(int(os.environ.get("CLUEWORK_SEEDS", "70")))


def variation(seed):
    """A puzzle, its text, and its answers under some of its clues and further facts."""
    puzzle = RandomPuzzle(seed)
    puzzle.clues += [puzzle.formula(1) for _ in range(seed % 3)]
    shown, lines, objective = list(puzzle.domains), [], None
    if seed % 4 == 1:
        shown = puzzle.rng.sample([name for name in shown if "(" not in name], 2)
        lines.append(f"show {', '.join(shown)}")
    if seed % 4 == 2:
        objective = puzzle.term(1)
        lines.append(f"minimize {objective.text}")

    def answers(clues, facts=()):
        found = [env for env in puzzle.solutions(clues) if all(env[key] == value for key, value in facts)]
        if objective:
            best = min({objective.value(env) for env in found} - {None}, default="none")
            found = [env for env in found if objective.value(env) == best]
        return {tuple((name, env[name]) for name in sorted(shown)) for env in found}

    return puzzle, puzzle.text(*lines), answers


def without_each(items):
    return [items[:at] + items[at + 1 :] for at in range(len(items))]


@pytest.mark.parametrize("seed", SEEDS)
def test_review(seed):
    puzzle, text, answers = variation(seed)
    result, expected = cluework.review(text, engine=["dp", "cadical"][seed % 2]), answers(puzzle.clues)

    def meant(clues):
        return [puzzle.clues[clue.line - len(puzzle.declarations) - 1] for clue in clues]

    assert result.status == {0: "none", 1: "unique"}.get(len(expected), "multiple")
    rests = zip(puzzle.clues, without_each(puzzle.clues), strict=True)
    assert meant(result.redundant) == [clue for clue, rest in rests if answers(rest) == expected]
    assert answers(meant(result.sufficient)) == expected
    assert all(answers(rest) != expected for rest in without_each(meant(result.sufficient)))
    for each in result.redundant if seed % 4 in (0, 3) else ():
        clue, others = meant([each]), meant(each.implied_by)
        assert answers(others) == answers(others + clue)
        assert all(answers(rest) != answers(rest + clue) for rest in without_each(others))
    values = {name: {dict(answer)[name] for answer in expected} for answer in list(expected)[:1] for name, _ in answer}
    assert {k: set(v) for k, v in result.undetermined.items()} == {k: v for k, v in values.items() if len(v) > 1}
    facts = [fact[:2] for fact in result.suggestions]
    assert len(answers(puzzle.clues, facts)) == min(1, len(expected))
    assert all(len(answers(puzzle.clues, rest)) > 1 for rest in without_each(facts))
    assert str(result)


def test_review_of_a_wide_unknown():
    result = cluework.review("var x: 1..1000000000\nx > 5\nx > 7")
    assert (result.truncated, len(result.undetermined["x"]), result.redundant[0].line) == (("x",), 1000, 2)


@pytest.mark.parametrize("seed", SEEDS[:60])
def test_generate(seed, cli):
    puzzle, text, answers = variation(seed)
    name = puzzle.rng.choice(list(puzzle.domains)).partition("(")[0]
    keys = [key for key in puzzle.domains if key.partition("(")[0] == name]
    if seed % 4 in (0, 3):
        # Shown whole, few random puzzles can be pinned down by one unknown.
        text += f"\nshow {name}"
    status, out, _ = cli("generate", "-e", text, "--given", name, "--seed", seed, "--json")
    result = json.loads(out)

    def remaining(facts):
        found = answers(puzzle.clues, facts)
        return {tuple(dict(each)[key] for key in keys) for each in found} if seed % 4 in (0, 3) else found

    if status == 0:
        given = [(key, tuple(value) if isinstance(value, list) else value) for key, value in result["given"].items()]
        assert len(remaining(given)) == 1
        assert all(len(remaining(rest)) > 1 for rest in without_each(given))
        assert cluework.solve(result["puzzle"]).to_json()["solutions"] == [result["solution"]]
    else:
        assert (status, result["status"]) == (1, "multiple" if remaining([]) else "none")
        tables = {tuple((key, env[key]) for key in keys) for env in puzzle.solutions()}
        assert seed % 4 != 1 or all(len(remaining(table)) > 1 for table in tables)


LATIN = """const n = (2 + 1)  # the size
var cell(1..n, 1..n): 1..n
forall r in 1..n: distinct(cell(r, c) for c in 1..n)
forall c in 1..n: distinct(cell(r, c) for r in 1..n)
"""


def test_the_seed_alone_decides(cli):
    def generated(seed, *flags):
        return cli("generate", "-e", LATIN, "--given", "cell", "-D", "n=5", "--seed", seed, *flags).out

    assert generated(7, "--engine", "dp") == generated(7, "--engine", "cadical")
    assert generated(7).startswith("const n = 5  # the size\n")
    results = [cluework.solve(generated(seed)) for seed in (-1, 0, 1, 2, 3)]
    assert len({tuple(result.solutions[0].values()) for result in results if result.status == "unique"}) == 5


def test_an_old_table_is_replaced(cli):
    first = cli("generate", "-e", LATIN, "--given", "cell").out
    status, second, err = cli("generate", "-e", first, "--given", "cell")
    assert (status, second, "left out" in err) == (0, first, True)


@pytest.mark.parametrize(
    "rules",
    [
        "var v(1..2): -1000000..1000000\nv(1) + v(2) = 10",
        "pred v(1..2, 1..2, 1..3)",
        "domain D = {yes, no, maybe}\nvar v(bool, D): D",
        "var v: 1..1",
        "var v(1..0, 1..2): 1..3",
    ],
)
def test_tables_of_every_shape(rules, cli):
    assert cluework.solve(cli("generate", "-e", rules, "--given", "v").out).status == "unique"


@pytest.mark.parametrize(
    ("rules", "status", "words"),
    [
        ("var v: 1..3\nv > 2\nv < 2", 1, "no solution.*v > 2"),
        ("var v, w: 1..3\nv != w", 1, "cannot pin.*w can be"),
        ("var vv: 1..3", 2, "Did you mean 'vv'"),
    ],
)
def test_rules_that_give_no_puzzle(rules, status, words, cli):
    Path("kept.puz").write_text("old")
    outcome = cli("generate", "-e", rules, "--given", "v", "-o", "kept.puz")
    assert (outcome.status, outcome.out, Path("kept.puz").read_text()) == (status, "", "old")
    assert re.search(words, outcome.err)


def test_a_generated_sudoku_has_no_spare_entry(cli):
    result = cluework.review(cli("generate", example("sudoku"), "--given", "cell", "--seed", 2).out)
    assert (result.status, [clue.text for clue in result.redundant if not clue.label]) == ("unique", [])


def test_several_tables_and_a_new_size(cli):
    rules = "const n = 2\nvar a(1..n), b(1..n): 1..3\ngiven a = [1 2]; given b = [. 1]\na(i) != b(i)"
    out = cli("generate", "-e", rules, "--given", "a", "--given", "b", "-D", "n=3").out
    result = cluework.solve(out)
    assert (result.status, len(result.solutions[0]), out.count("given")) == ("unique", 6, 2)


def test_spare_is_not_called_implied_under_an_objective():
    assert "changes no solution, given line 2" in str(cluework.review("var x: 1..9\nx > 2\nx % 2 = 1\nminimize x"))


def test_generate_gives_tuples_as_clues():
    made = cluework.generate("var spot: {(1, 2), (3, 4)}", given="spot")
    assert cluework.solve(made.puzzle).status == "unique"
