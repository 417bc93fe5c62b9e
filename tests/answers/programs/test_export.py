"""`encode --to smtlib`, put to Z3."""

import json
from pathlib import Path

import pytest
from conftest import both_ways

z3 = pytest.importorskip("z3")


def answer(script):
    solver = z3.SolverFor("QF_BV")
    solver.from_string(script)
    return str(solver.check())


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        ("int x; assert(x % 3 > «-3¦-2»);", []),
        ("if (p) q = !q; assert(q «== q¦>= p»);", []),
        ("int and, é; assert(abs(and | é) «>= INT_MIN¦>= 0»);", []),
        ("int v[3] = {1, 2, 3}; unsigned i; assert(v[i % 3] < «4¦3»);", []),
        ("int x, y; assume(x >= 0 && x < «2¦3» && y > 0 && y < 31); x <<= y; x = -x / y;", ["--overflow"]),
        ("int x; int y = x * 2; assert(x «<= 0 || y > x¦!= 3»);", ["--no-wrap"]),
        ("long x; /*@ assert x * 4 «!= 1¦<= LONG_MAX»; */", []),
        ("unsigned x = 0; while (nondet_bool()) x += 2; assert(x != «7¦40»);", []),
        ("int n, i = 0; while (i < n) { invariant(i >= 0); i++; } assert(i «>=¦>» 0);", []),
        ("int n, i = 0; assume(n == 40); while (i < n) i++; assert(i * i == «1600¦1601»);", []),
        ("int f(int n) { return n > 0 ? f(n - 1) : 0; } int n; assert(f(n) == «0¦1»);", []),
    ],
)
def test_unsat_means_safe(text, flags, cli):
    runs = [cli("encode", "-e", each, "--to", "smtlib", *flags) for each in both_ways(text)]
    assert [answer(run.out) for run in runs] == ["unsat", "sat"]


def test_nothing_is_normalised(cli):
    script = cli("encode", "-e", "uint8_t a, b; assert(a + b == b + a && a < 256);", "--to", "smtlib").out
    assert script.count("bvadd") == 2 and "bvslt" in script


def test_one_check_and_json(cli):
    text = "int x; assert(x == x); assert(x);"
    scripts = [json.loads(cli("encode", "-e", text, "--to", "smtlib", "--goal", goal, "--json").out) for goal in (1, 2)]
    assert [answer(each["text"]) for each in scripts] == ["unsat", "sat"]


def test_what_is_left_out_is_said(cli):
    text = r"int n, i = 0; while (i < n) i++; assert(i != 9); /*@ assert \forall integer k; k; */"
    _, script, warnings = cli("encode", "-e", text, "--to", "smtlib", "--unwind", 2)
    assert "more than 2 rounds" in warnings and "more than 2 rounds" in script and "1 claim is left out" in script


def test_a_puzzle_is_refused_and_nothing_is_lost(cli):
    Path("out.smt2").write_text("kept")
    status, _, error = cli("encode", "-e", "var x: 1..3\nx > 1", "--to", "smtlib", "-o", "out.smt2")
    assert (status, Path("out.smt2").read_text()) == (2, "kept") and "--to dimacs" in error
