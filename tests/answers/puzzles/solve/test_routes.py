"""`circuit`, `reaches` and the order of tuples, against published counts and networkx."""

import itertools
import random
from math import factorial

import networkx as nx
import pytest

import cluework
from cluework.encoders.puzzle import regions


def count(text, **options):
    return cluework.solve(text, count=True, **options).count


@pytest.mark.parametrize("n", range(1, 6))
@pytest.mark.parametrize("engine", ["dp", "cadical", "cpsat"])
def test_there_are_as_many_circuits_as_cyclic_permutations(n, engine):
    text = f"var next(1..{n}): 0..{n}\n"
    assert len(cluework.solve(text + "circuit(next)", all=True, engine=engine).solutions) == factorial(n - 1)
    assert count(text + "not circuit(next)", engine=engine) == (n + 1) ** n - factorial(n - 1)


def test_a_circuit_by_cuts(monkeypatch):
    monkeypatch.setattr(regions, "SMALL_GRAPH", 2)
    assert len(cluework.solve("var next(1..6): 1..6; circuit(next)", all=True).solutions) == 120


def test_a_circuit_of_cells():
    # OEIS A003763: a 4 by 4 grid has 6 Hamiltonian cycles, each of which can be walked two ways.
    assert count("grid 4, 4; var next(cells): cells; forall c in cells: next(c) in neighbours(c); circuit(next)") == 12


def test_a_circuit_of_the_chosen():
    text = "domain T = {a, b, c, d}; var next(T): T; pred on(T); circuit(next(t) for t in T where on(t))\n"
    # Each permutation with one cycle at most besides its fixed points; one town alone may be on or off.
    assert count(text + "forall t in T where not on(t): next(t) = t") == 1 + 4 + 6 * 1 + 4 * 2 + 6


def test_acyclic_digraphs():
    # OEIS A003024
    assert [count(f"pred arc(1..{n}, 1..{n}); forall v in 1..{n}: not reaches(v, v, arc)") for n in (2, 3, 4)] == [
        3,
        25,
        543,
    ]


def test_strongly_connected_digraphs():
    # OEIS A003030
    text = "pred arc(1..4, 1..4); forall v in 1..4: not arc(v, v); forall u, v in 1..4: reaches(u, v, arc)"
    assert count(text) == 1606


@pytest.mark.parametrize("seed", range(25))
def test_reaches_agrees_with_networkx(seed):
    rng = random.Random(seed)
    arcs = rng.sample(list(itertools.product(range(8), repeat=2)), rng.randint(4, 14))
    closure = set(nx.transitive_closure(nx.DiGraph(arcs), reflexive=False).edges)
    known = f"const road(0..7, 0..7) = {{{str(arcs)[1:-1]}}}\nvar a, b: 0..7\n"
    unknown = known + "pred arc(0..7, 0..7); forall u, v in 0..7: arc(u, v) <-> road(u, v)\n"
    for text in (known + "ask a, b where reaches(a, b, road)", unknown + "ask a, b where reaches(a, b, arc)"):
        assert set(cluework.solve(text).questions[0].values) == closure
    assert count(unknown + "not reaches(a, b, arc)") == 64 - len(closure)


def test_a_known_relation_can_make_a_domain():
    text = """domain P = {ann, bob, cy, di}; const parent(P, P) = {(ann, bob), (bob, cy)}
    def ancestor(a, b) := reaches(a, b, parent)
    domain Heir = {p for p in P where ancestor(ann, p)}; var heir: Heir; ask heir"""
    assert cluework.solve(text).questions[0].values == ("bob", "cy")


def test_the_edges_of_a_grid_go_both_ways():
    text = "grid 1, 3; pred link(edges(cells)); reaches((1, 3), (1, 1), link)"
    assert cluework.solve(text).status == "unique"


def test_tuples_are_in_dictionary_order():
    text = "var d, e: {wed, mon}; pred p, q; var x, y: 1..2; (d, p, x) < (e, q, y)"
    rows = [
        [("wed", "mon").index(s[d]), s[p], s[x]]
        for s in cluework.solve(text, all=True).solutions
        for d, p, x in ("dpx", "eqy")
    ]
    assert len(rows) == 2 * 28
    assert all(one < other for one, other in zip(rows[::2], rows[1::2], strict=True))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("var x: 1..3; circuit(x)", "needs an unknown that gives the next"),
        ("var next(1..3): {a, b}; circuit(next)", "steps from a number here, so it cannot take a name"),
        ("domain A = {a}; var next(A): {b, c}; circuit(next)", "cannot take a name from"),
        ("pred arc(1..2, 1..2); circuit(arc)", "cannot take a truth value"),
        ("var next(1..3): 1..3; reaches(1, 2, next)", "is no relation or predicate"),
        ("var f(1..3): 1..3; reaches(1, 3, {(t, f(t)) for t in 1..3})", "only 'where' may hold unknowns"),
        ("pred p; var x: 0..2; (p, x) < (x, p)", "'(p, x)' has a truth value where '(x, p)' has a number"),
        ("pred on(1..3); reaches(1, 2, on)", "an arc is a pair"),
        ("pred arc(1..3, 1..3); reaches(1, 4, arc)", "'4' is outside the domain"),
        ("pred arc(1..3, 1..3); reaches(1, arc)", "takes a start, an end and the arcs"),
        ("domain P = {a, b}; pred arc(P, P); reaches(a, 1, arc)", "cannot take a number"),
        ("pred arc(1..3, 1..3); def far(a, b) := arc(a, b) or far(b, a)", "use reaches(a, b, arc)"),
    ],
)
def test_mistakes(text, message):
    with pytest.raises(cluework.SourceError) as caught:
        cluework.solve(text)
    assert message in str(caught.value)
