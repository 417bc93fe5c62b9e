"""One case for each rule of the language that random puzzles do not reach."""

import itertools

import networkx as nx
import pytest
from conftest import example

import cluework


def count(text):
    return cluework.solve(text, count=True).count


def only_solution(text):
    result = cluework.solve(text)
    assert result.status == "unique"
    return result.solutions[0]


def asked(text):
    return list(cluework.solve(text).questions[0].values)


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        ("1 + 2 * 3 - 4", 3),
        ("10 - 3 - 2", 5),
        ("-7 // 2", -4),
        ("-7 % 3", 2),
        ("7 % -3", -2),
        ("2 * 7 // 4 * 3", 9),
        ("- - 3", 3),
        ("false -> false -> false", True),
        ("true or false and false", True),
        ("not 1 = 2", True),
        ("not false and false", False),
        ("true xor true xor true", True),
        ("false <-> false or true", False),
        ("true = !false", True),
        ("1 <= 2 < 2", False),
        ("3 in 1..2 + 1", True),
        ("if false then 1 else 2 + 3", 5),
        ("3 = if true then 3 else 4", True),
        ("if false then false", True),
        ("if false then false else if true then false", False),
        ("true -> exists i in 1..2: i = 1 and i = 2", False),
        ("forall a, b in 1..2: a + b > 1", True),
        ("forall i in 1..0: false", True),
        ("exists i in 1..0: true", False),
        ("sum(i for i in 1..0) + count(true for i in 1..0)", 0),
        ("product(i for i in 1..0)", 1),
        ("distinct(i for i in 1..0)", True),
        ("sum(i for i in {2, 1 + 1})", 2),
        ("count(b for b in bool)", 1),
        ("product(i for i in 1..25)", 15511210043330985984000000),
        ("forall i in 1..2: exists i in 5..5: i = 5", True),
    ],
)
def test_value(expression, value):
    (found,) = asked(f"ask {expression}")
    assert (found, type(found)) == (value, type(value))


@pytest.mark.parametrize(
    ("text", "solutions"),
    [
        ("p and\n q", 1),
        ("p\n# a note\n\n  or q", 3),
        ("p\n-> q", 3),
        ("(p\nor\nq)", 3),
        ("p; q;", 1),
        ('"label":\np', 1),
        ('"a # b; c": p', 1),
        ("if p\nthen q\nelse r", 4),
        ("var x: 1..3\nx = 2\n-x < 0", 1),
        ("var x: 1..3\nx\nnot in {1}", 2),
        ("var x,\n y: 1..3\nforall i in 1..3\nwhere i > 1:\nx != i", 3),
        ("{p, ¬q}", 3),
        ("p\n{}", 0),
        ("count(a, b, count) = 1", 3),
        ("domain P = {max, min}\nvar a: P\na = max and max(1, 2) = 2", 1),
        ("pred sum(1..2), over, bool\nsum(1)", 8),
        ("domain नाम = {राम, सीता}\nvar 名: नाम\n名 != राम", 1),
        ("p₁ -> p₂", 3),
        ("var x: 1..0", 0),
        ("var x(1..0): 1..0", 1),
        ("var f(bool): 1..2\npred p\nf(p) = 1", 4),
        ("pred p(1..3), q(1..3)\np(r2) -> q(r2)", 27),
        ("pred p(1..3)\nforall i in 1..3: not p(i + 1)", 2),
        ("var x(1..3): 1..3\nforall i in 1..3: i < 3 -> x(i) < x(i + 1)", 1),
        ("var x(1..3): 1..3\nforall i in 1..3: i = 3 or x(i) < x(i + 1)", 1),
        ("var x(1..3): 1..3\nforall i in 1..3 where defined(x(i + 1)): x(i) < x(i + 1)", 1),
        ("var x(1..3): 1..3\ndef when(g, f) := g -> f\nforall i in 1..3: when(i < 3, x(i) < x(i + 1))", 1),
        ("var x: 1..3\ndef some(t) := exists i in 1..1: t = i\nforall i in 2..2: some(x - i)", 1),
        ("category C = {a, b} over 1..3", 6),
        ("category C = {a, b, c} over 1..2", 0),
        ("category C = {a, b, c} over 1..3\nforall m in {a, b}: m != 3", 2),
        ("category C = {a, b} over 1..3\nvar x: 1..3\nx in C", 12),
        ("domain A = {a, b}\ndomain B = {b, c}\nvar x: A\nvar y: B\nx = y", 1),
        ("domain A = {c, a, b}\ndomain B = {b, a}\nvar x: A\nx < a", 1),
        ("domain A = {a, b, c}\nvar x: {a, c}\nvar y: A\nx < y", 2),
        ("var x: {20, 5, 10}\nindex(x) = 1 and x = 20", 1),
        ("var x, y: 1..5\nshow x\nx < y", 4),
        ("pred p(1..100)\np(1) or p(2)", 3 * 2**98),
        ("pred p(1..200), q(1..200)\np(i) or q(i)", 3**200),
        ("pred p(1..100)\nforall i in 1..99: not (p(i) and p(i + 1))", 927372692193078999176),  # Fibonacci 102
        ("var x: 1..1000000000\nx > 5 and x != 77", 999_999_994),
    ],
)
def test_count(text, solutions):
    assert count(text) == solutions


@pytest.mark.parametrize(
    "table",
    [
        "[1 . ; . 2]",
        "[\n 1, _\n ---+---\n . | 2\n]",
        "[1.\n.2]",
        "[1002]",
        "[1\t0 # a note\n0\t2]",
        "{(1, 1): 1, (2, 2): 2,}",
    ],
)
def test_given(table):
    solutions = list(cluework.solutions(f"var c(1..2, 1..2): 1..2\ngiven c = {table}"))
    assert len(solutions) == 4
    assert all(solution["c(1,1)"] == 1 and solution["c(2,2)"] == 2 for solution in solutions)


def test_zero_is_a_value_where_it_can_be():
    assert only_solution("var c(1..2): 0..2\ngiven c = [02]") == {"c(1)": 0, "c(2)": 2}


@pytest.mark.parametrize("table", ["{1, 3}", "[1 0 true]", "[101]", "{1: true, 2: 0, 3: 1}"])
def test_given_predicate(table):
    assert only_solution(f"pred p(1..3)\ngiven p = {table}") == {"p(1)": True, "p(2)": False, "p(3)": True}


def test_const_tables():
    assert asked("const k = 4\nconst w(1..3) = [-3 k .]\nask w(1) + w(2)") == [1]
    assert asked("const cage(1..2, 1..2) = [a a; b a]\nask count(cage(r, c) = a for r, c in 1..2)") == [3]
    assert asked("const t(1..2, 1..2, 1..2) = [1 2 3 4; 5 6 7 8]\nask t(2, 1, 2)") == [6]


def test_each_given_is_a_clue():
    result = cluework.solve('var c(1..3): 1..3\n"All": distinct(c(i) for i in 1..3)\ngiven c = [\n1\n2\n1]')
    assert result.conflict == (("All", 2, "distinct(c(i) for i in 1..3)"), (None, 4, "c(1) = 1"), (None, 6, "c(3) = 1"))


def test_wide_arithmetic():
    assert only_solution("var x, y: 2..1000000\nx * y = 1022117 and x < y") == {"x": 1009, "y": 1013}
    assert only_solution("var x: -1000000000..0\nx // 1000 = -5 and x % 1000 = 1") == {"x": -4999}
    assert only_solution(f"var x: 0..{10**40}\n7 * x = {7 * 10**39}") == {"x": 10**39}


@pytest.mark.parametrize(("n", "solutions"), [(4, 2), (5, 10), (6, 4), (7, 40), (8, 92), (9, 352)])
def test_queens(n, solutions, engine):
    assert cluework.solve(example("queens"), define={"n": n}, count=True, engine=engine).count == solutions


def test_warnings():
    once, edge = cluework.solve("pred p(1..3)\np(y)\np(x) -> p(x + 1)").warnings
    assert (once.line, "only once" in once.message) == (2, True)
    assert (edge.line, "with x = 3, p(4) is outside" in edge.message) == (3, True)
    assert not cluework.solve("pred p(1..3)\nx < 3 and p(x) -> p(x + 1)").warnings


def connected_subsets(graph):
    subsets = (s for size in range(1, len(graph) + 1) for s in itertools.combinations(graph, size))
    return 1 + sum(nx.is_connected(graph.subgraph(subset)) for subset in subsets)


@pytest.mark.parametrize(("rows", "columns"), [(1, 1), (1, 5), (2, 3), (3, 3), (2, 5)])
def test_connected_cells(rows, columns):
    expected = connected_subsets(nx.grid_2d_graph(rows, columns))
    assert count(f"pred w(1..{rows}, 1..{columns})\nconnected(w)") == expected
    assert (
        count(f"var w(1..{rows}, 1..{columns}): 1..2\nconnected(w(r, c) = 1 for r in 1..{rows}, c in 1..{columns})")
        == expected
    )


@pytest.mark.parametrize("seed", range(15))
def test_connected_along_edges(seed, engine):
    graph = nx.gnp_random_graph(7, 0.25, seed, directed=True)
    text = f"const e(0..6, 0..6) = {{{', '.join(map(str, graph.edges))}}}\npred v(0..6)\nconnected(v, e)"
    assert cluework.solve(text, count=True, engine=engine).count == connected_subsets(graph.to_undirected())


def test_connected_along_unknown_edges():
    text = "pred v(1..4), e(1..4, 1..4)\nforall a in 1..4: v(a)\ne(a, b) -> a < b\nconnected(v, e)"
    assert count(text) == 38  # The connected labelled graphs on four vertices.
