"""The encodings stay small. Sizes are counts, so these tests do not depend on the machine."""

import random
from math import comb

import pytest
from hypothesis import given
from hypothesis import strategies as st

import cluework
from cluework.answers.job import Job
from cluework.answers.puzzles.searching.preparing import prepare
from cluework.base.budget import Budget
from cluework.base.source import Source
from cluework.encoders.puzzle.encoding import Encoding


def counts(text):
    return cluework.solve(text, quick=True, stats=True).stats["counts"]


def encoded(text):
    job = Job(Source(text), Budget(), "dp", {})
    return Encoding(prepare(job), job.budget)


@pytest.mark.parametrize(
    "clue",
    [
        "exists i in 1..n: p(i) and q(i)",
        "count(p(i) for i in 1..n) = 1",
        "count(p(i) for i in 1..n) <= 3",
        "count(p(i) for i in 1..n) = n // 2",
        "sum(i % 17 for i in 1..n where p(i)) >= n",
        "(exists i in 1..n: p(i)) or (forall i in 1..n: q(i))",
    ],
)
def test_clauses_are_linear(clue):
    small, big = (counts(f"const n = {n}\npred p(1..n), q(1..n)\n{clue}")["clauses"] for n in (400, 1600))
    assert big < 4.5 * small


def test_equal_subformulas_are_shared():
    assert counts("(a & b) xor c\n(b & a) xor d")["variables"] == 5


def test_tied_unknowns_share_their_variables():
    sizes = counts("var x, y, z: 1..9\ny = x + 2\nz - 1 = y")
    assert (sizes["variables"], sizes["clauses"]) == (6, 1 + comb(6, 2))


def test_only_a_small_puzzle_spends_a_clause_on_each_pair_of_many_values():
    small, large = (counts(f"var x(1..{n}): 1..16")["clauses"] // n for n in (10, 2500))
    assert (small, large) == (1 + comb(16, 2), 1 + 2 * 16 + 2 * comb(4, 2))


def test_a_word_sum_is_added_by_columns():
    text = "var S, E, N, D, M, O, R, Y: 0..9\nnumber(S, E, N, D) + number(M, O, R, E) {} number(M, O, N, E, Y)"
    kinds = [{kind for kind, _ in encoded(text.format(sign)).circuit.gates().values()} for sign in ("=", "<")]
    assert ["majority" in each for each in kinds] == [False, True]


def test_a_wide_domain_is_binary():
    assert counts("var x, y: 1..1000000000\nx < y")["variables"] < 200


def test_a_permutation_uses_every_value():
    clauses = encoded("var x(1..3): 1..3\ndistinct(x(i) for i in 1..3)").asserted()
    assert [sorted(clause) for clause in clauses if min(clause) > 0] == [[1, 4, 7], [2, 5, 8], [3, 6, 9]]


def test_every_clause_knows_its_clue_and_instance():
    blocks = encoded('pred C({d, e}), H({d, e})\n"Rule": C(x) -> H(x)').encoded
    found = [(block.instance.origin.label, block.instance.binding, sorted(*block.clauses)) for block in blocks]
    assert found == [("Rule", "x = d", [-1, 3]), ("Rule", "x = e", [-2, 4])]


@pytest.mark.parametrize(
    "clue",
    [
        "edge(a, b) -> c(a) != c(b)",
        "forall a, b in N where a < b and (edge(a, b) or edge(b, a)): c(a) != c(b)",
        "forall a in N: forall b in N: not edge(b, a) or c(a) != c(b)",
        "forall a in N: count(edge(a, b) and c(b) = 1 for b in N) <= 50",
        "forall a in N: c(a) > 1 or exists b in N: edge(a, b) and c(b) = 1",
    ],
)
def test_a_relation_is_walked(clue):
    rng = random.Random(1)
    edges = ", ".join(str(tuple(rng.sample(range(1000), 2))) for _ in range(1000))
    text = f"domain N = 0..999\nconst edge(N, N) = {{{edges}}}\nvar c(N): 1..4\n{clue}"
    assert counts(text)["grounding steps"] < 100_000


@given(st.integers(-(10**6), 10**6), st.integers(-300, 300).filter(bool), st.integers(0, 10**6), st.integers(0, 999))
def test_binary_arithmetic_is_exact(x, y, below, above):
    # The values are pinned through a sum, which narrowing does not see through.
    text = f"var x: {x - below - 200}..{x + above}\nx + 1 = {x + 1}\n"
    text += f"var y: {y - above - 200}..{y + below}\ny + 1 = {y + 1}\n"
    expected = {"x * y": x * y, "x // y": x // y, "x % y": x % y, "abs(x)": abs(x), "min(x, y)": min(x, y)}
    result = cluework.solve(text + "\n".join(f"prove {term} = {value}" for term, value in expected.items()))
    assert [question.result for question in result.questions] == ["proved"] * len(expected)


@pytest.mark.parametrize("relation", ["=", "!=", "<=", ">="])
@pytest.mark.parametrize("bound", [0, 1, 2, 5, 9, 10])
@pytest.mark.parametrize("negation", ["", "q xor"])
def test_counts_are_binomial(relation, bound, negation):
    holds = {"=": int.__eq__, "!=": int.__ne__, "<=": int.__le__, ">=": int.__ge__}[relation]
    text = f"pred p(1..10), q\nq\n{negation} (count(p(i) for i in 1..10) {relation} {bound})"
    expected = sum(comb(10, k) for k in range(11) if holds(k, bound) != bool(negation))
    assert cluework.solve(text, count=True).count == expected
