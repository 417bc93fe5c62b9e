"""`compare`, against brute force, and the line that the playground shows while one types."""

import json
import random
from pathlib import Path

import pytest
from random_formulas import assignments, random_formula, truth

from cluework.answers.job import Job
from cluework.answers.puzzles.glance import glance
from cluework.base.budget import Budget
from cluework.base.source import Source
from cluework.dsl.puzzle.checking.checker import read_puzzle

STATUSES = {(False, False): "equivalent", (True, False): "stronger", (False, True): "weaker", (True, True): "different"}


def compared(cli, key, answer, *flags):
    Path("key.puz").write_text(key, encoding="utf-8")
    Path("answer.puz").write_text(answer, encoding="utf-8")
    return cli("compare", "key.puz", "answer.puz", *flags)


@pytest.mark.parametrize("seed", range(40))
def test_against_brute_force(cli, engine, seed):
    """With an odd seed, the answer's `t` is a hidden helper."""
    rng = random.Random(seed)
    key, other = random_formula(rng, 2).replace("t", "p"), random_formula(rng, 2)
    answer = rng.choice([other, f"({key} ∧ {other})", f"({key} ∨ {other})", f"(({key} ∨ t) ∧ ({key} ∨ ¬t))"])
    helped = f"pred p, q, r, s, t\nshow p, q, r, s\n{answer}"

    def fits(values):
        if seed % 2:
            return any(truth(answer, {**values, "t": t}) for t in (False, True))
        return truth(answer, values)

    outcome = compared(cli, key, helped if seed % 2 else answer, "--json", "--engine", engine)
    result = json.loads(outcome.out)
    pairs = {(truth(key, row), fits(row)) for row in assignments()}
    assert result["status"] == STATUSES[(True, False) in pairs, (False, True) in pairs]
    assert (outcome.status == 0) == (result["status"] == "equivalent")
    for name, expected in (("only_first", (True, False)), ("only_second", (False, True))):
        if result[name]:
            row = {**assignments()[0], **result[name]["values"]}
            assert (truth(key, row), fits(row)) == expected


@pytest.mark.parametrize(
    ("key", "answer", "words"),
    [
        ("var x: 1..9; x < 5", "var x: 1..4", "is equivalent to"),
        ("var x: 1..4", "var x: 1..5", "x = 5"),
        ("var x: 1..9; minimize x", "var x: 1..9; x = 1", "is equivalent to"),
        ('pred wet; say wet "It is wet" else "It is dry"; wet', "wet | ~wet", "It is dry"),
        ("rain -> wet", "rian -> wet", "Only answer.puz has rian"),
        ("rain -> wet", "pred rain, wet; rain <-> wet; show rain", "is stronger"),
        ("pred p, q; p; show p", "pred p, q; not p; show q", "is different"),
        ("p or q", "p; not p; q", "answer.puz has no solution"),
        ("var x: 1..5; x > 2", "var x: 1..6; x > 2", "key.puz does not let x be 6"),
        ("domain H = 1..2; category P = {cat, dog} over H", "var cat, dog: 1..2", "cat and dog are of one category"),
    ],
)
def test_wording(cli, key, answer, words):
    assert words in compared(cli, key, answer).out


def test_goals_alone_are_not_called_equivalent(cli):
    outcome = compared(cli, "prove p or not p", "prove p and not p")
    assert (outcome.status, "neither file has one" in outcome.err) == (2, True)


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("var x: 1..6", "6 solutions"),
        ("var x: 1..6; x > 5; x > 2; x != 1", "unique, 2 spare clues"),
        ("var x: 1..6; x > 4; x != 1; x < 3", "clues 1 and 3 clash"),
        ("p -> q; q; prove p", "the goal does not follow"),
    ],
)
def test_at_a_glance(text, line):
    job = Job(Source(text), Budget(), "dp", {})
    assert glance(read_puzzle(job.source, {}, job.budget), job)[0] == line
