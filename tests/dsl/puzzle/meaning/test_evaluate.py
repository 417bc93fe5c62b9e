"""The check of each solution is independent of the encoder, and skips the bindings that tables rule out."""

import pytest

import cluework
from cluework.dsl.puzzle.meaning import evaluate, shortlists
from cluework.encoders.grounding import joins

GRAPH = """
const edge(1..3, 1..3) = {(1, 2), (2, 3), (3, 1)}
const weight(1..3, 1..3) = {(1, 2): 4, (2, 3): 5, (3, 1): 6}
var colour(1..3): 1..2
"""
# A triangle cannot have two colours.
RULES = [
    "forall a, b in 1..{n} where edge(a, b): colour(a) != colour(b)",
    "forall a, b in 1..{n}: edge(a, b) or edge(b, a) -> colour(a) != colour(b)",
    "forall a in 1..{n}: forall b in 1..{n}: not edge(a, b) or colour(a) != colour(b)",
    "not exists a, b in 1..{n}: edge(a, b) and colour(a) = colour(b)",
    "forall a in 1..{n}: count(edge(a, b) and colour(a) = colour(b) for b in 1..{n}) = 0",
    "sum(weight(a, b) for a, b in 1..{n} where defined(weight(a, b)) and colour(a) = colour(b)) = 0",
]


@pytest.mark.parametrize("rule", RULES)
def test_a_fault_in_the_joins_of_the_encoder_is_caught(rule, monkeypatch):
    text, index = GRAPH + rule.format(n=3), joins._index
    assert cluework.solve(text).status == "none"

    def forgetful(*arguments):
        keys, allowed = index(*arguments)
        return joins.Join(keys, {key: tuple(v for v in values if v != 3) for key, values in allowed.items()})

    monkeypatch.setattr(joins, "_index", forgetful)
    with pytest.raises(cluework.InternalError):
        cluework.solve(text)


@pytest.mark.parametrize("rule", RULES)
def test_a_fault_in_the_check_does_not_reach_the_encoder(rule, monkeypatch):
    monkeypatch.setattr(shortlists.Column, "values", lambda *_: ())
    assert cluework.solve(GRAPH + rule.format(n=3)).status == "none"


@pytest.mark.parametrize("rule", RULES)
def test_the_check_is_not_quadratic(rule, monkeypatch):
    n, visits, value = 300, [0], evaluate.Evaluator.value

    def counted(self, node):
        visits[0] += 1
        return value(self, node)

    monkeypatch.setattr(evaluate.Evaluator, "value", counted)
    path = [f"({a}, {a + 1})" for a in range(1, n)]
    text = f"""
        const edge(1..{n}, 1..{n}) = {{{", ".join(path)}}}
        const weight(1..{n}, 1..{n}) = {{{", ".join(f"{key}: 1" for key in path)}}}
        var colour(1..{n}): 1..2
    """
    assert cluework.solve(text + rule.format(n=n), quick=True).solutions
    assert n < visits[0] < 30 * n


def test_a_relation_is_defined_where_it_is_false():
    text = "const e(1..3) = {1}; pred p(bool); ask count(defined(p(e(i))) for i in 1..3)"
    assert cluework.solve(text).questions[0].values == (3,)
