"""Whatever legal moves a student makes, the verdict is right."""

import random

import pytest
from random_cnf import models, random_clauses

from cluework.base.budget import Budget
from cluework.encoders.clausal import with_clauses
from cluework.logic.problem import from_clauses
from cluework.solver.methods.dp import RuleUse
from cluework.solver.methods.practice import Practice
from cluework.solver.methods.running import run_method
from cluework.solver.methods.step import Settings

RULES = ["pure", "unit", "subsumption", "split", "fail", "satisfiable"]


def problem_of(clauses):
    return with_clauses(from_clauses("abcde", clauses))[0]


@pytest.mark.parametrize("seed", range(60))
def test_random_play(seed):
    rng = random.Random(seed)
    clauses = random_clauses(rng, 5, rng.randint(0, 14))
    practice = Practice(problem_of(clauses), Settings())
    while not practice.is_over:
        rule, before = rng.choice(RULES), practice.state
        objection = practice.play(RuleUse(rule, rng.randint(-6, 14) * (rule in RULES[:4])))
        assert objection is None or (practice.state is before and objection.endswith("."))
    found = practice.steps[-1].rule == "satisfiable"
    assert found == bool(models(clauses, 5))
    assert not found or all(
        set(clause) & set(practice.state.model) or not {-x for x in clause}.isdisjoint(clause) for clause in clauses
    )


@pytest.mark.parametrize("seed", range(30))
def test_the_hints_are_the_trace(seed):
    problem = problem_of(random_clauses(random.Random(seed), 5, 16, [2, 3]))
    practice = Practice(problem, Settings())
    while not practice.is_over:
        assert practice.play(practice.hint()[0]) is None
    traced = run_method("dp", problem, Settings(), Budget())
    assert [step._replace(text="") for step in practice.steps] == [step._replace(text="") for step in traced]


@pytest.mark.parametrize(
    ("move", "words"),
    [
        (RuleUse("pure", 2), "b is not pure: ¬b occurs in clause 2."),
        (RuleUse("unit", 1), "{a} is not a unit clause: in clause 1, a is not alone."),
        (RuleUse("split", 5), "e occurs in no open clause."),
        (RuleUse("subsumption", 2), "Clause 2 is not subsumed"),
        (RuleUse("subsumption", 1), "Clause 1 has a twin"),
        (RuleUse("fail"), "has not failed"),
        (RuleUse("satisfiable"), "clause 1, {a, b}, is still open"),
    ],
)
def test_objections(move, words):
    assert words in Practice(problem_of([[1, 2], [-1, -2], [2, 1]]), Settings()).play(move)
