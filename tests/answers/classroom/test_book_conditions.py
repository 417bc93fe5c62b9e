"""The three conditions of a loop, as `encode --to vc` prints them."""

import itertools
import json
import random
import re

import pytest

IN_PYTHON = {"∧": "and", "∨": "or", "¬": "not ", "≤": "<=", "≥": ">=", "≠": "!=", " = ": " == ", "true": "True"}


def conditions(cli, text):
    status, out, _ = cli("encode", "-e", text, "--to", "vc", "--json")
    assert status == 0
    return json.loads(out)["loops"]


def in_python(formula):
    """`(a ⇒ b)` becomes `((a) <= (b))`, from the inside out."""
    groups = [""]
    for sign in f"({formula})":
        if sign == "(":
            groups.append("")
        elif sign == ")":
            premise, implies, conclusion = groups.pop().partition("⇒")
            groups[-1] += f"(bool({premise}) <= bool({conclusion}))" if implies else f"({premise})"
        else:
            groups[-1] += sign
    return re.sub("|".join(IN_PYTHON), lambda sign: IN_PYTHON[sign[0]], groups[0])


def term(rng, depth=2):
    if not depth or rng.random() < 0.3:
        return rng.choice("xyz12")
    return f"({term(rng, depth - 1)} {rng.choice('+-*')} {term(rng, depth - 1)})"


def comparison(rng):
    return f"{term(rng, 1)} {rng.choice(['<', '<=', '==', '!='])} {term(rng, 1)}"


def statements(rng, depth, exits):
    """A few statements in C, and the same as lines of Python, where a failed assertion returns False."""
    c, python = [], []
    for _ in range(rng.randint(1, 2)):
        kind, test = rng.choice(["assign"] * 4 + ["assert", "assume", *exits, *["if"] * 2 * depth]), comparison(rng)
        if kind == "assign":
            line = f"{rng.choice('xyz')} {rng.choice(['=', '=', '+=', '-=', '*='])} {term(rng, 1)}"
            c, python = [*c, line + ";"], [*python, line]
        elif kind == "if":
            (a, a2), (b, b2) = (statements(rng, depth - 1, exits) for _ in "ab")
            c.append(f"if ({test}) {{ {a} }} else {{ {b} }}")
            python += [f"if {test}:", *("  " + each for each in a2), "else:", *("  " + each for each in b2)]
        elif kind in ("assert", "assume"):
            c, python = [*c, f"{kind}({test});"], [*python, f"if not {test}: return {kind == 'assume'}"]
        else:
            c, python = [*c, f"if ({test}) {kind};"], [*python, f"if {test}: return {exits[kind]}"]
    return " ".join(c), python


@pytest.mark.parametrize("seed", range(40))
def test_each_condition_says_what_a_run_does(seed, cli):
    rng = random.Random(seed)
    invariant, test, goal = (comparison(rng) for _ in range(3))
    (before, start), (body, steps) = statements(rng, 1, {}), statements(rng, 1, {"break": goal, "continue": invariant})
    text = f"int x, y, z; x += 0; {before} while ({test}) {{ invariant({invariant}); {body} }} assert({goal});"
    (loop,) = conditions(cli, text)
    runs = {
        "entry": [*start, f"return {invariant}"],
        "preservation": [f"if not ({invariant} and {test}): return True", *steps, f"return {invariant}"],
        "exit": [f"return not ({invariant}) or {test} or {goal}"],
    }
    for name, lines in runs.items():
        scope = {}
        exec("def run(x, y, z):\n  " + "\n  ".join(lines), scope)
        printed = eval(f"lambda x, y, z: {in_python(loop[name])}")
        for state in itertools.product(range(-2, 3), repeat=3):
            assert printed(*state) == scope["run"](*state), (text, name, state)


@pytest.mark.parametrize(
    ("text", "key", "wanted"),
    [
        ("int a[9], i; while (i) { invariant(a[0] > 0); a[i] = 1; }", "preservation", "a[i ↦ 1][0] > 0"),
        (
            "int k, i; while (i) { invariant(forall(k, 0, i, k < 9)); i = k; }",
            "preservation",
            "∀k': 0 ≤ k' < k ⇒ k' < 9",
        ),
        ("int i; while (i) { invariant(i != 1); i = nondet_int(); }", "preservation", "∀i': i' ≠ 1"),
        ("#define OK (0 <= i && i + 1 <= n)\nint i, n; while (n) { invariant(OK); }", "exit", "0 ≤ i ∧ i + 1 ≤ n"),
        ("unsigned u; while (u) { invariant(u > 0); u = -1; }", "preservation", "(unsigned)-1 > 0"),
        ("char c; while (c) { invariant(c >= 0); c++; }", "preservation", "(char)(c + 1) ≥ 0"),
        (
            "int f(int n) { ensures(result == n); while (n) { invariant(n <= old(n)); n--; } return n; }",
            "exit",
            "n = old(n)",
        ),
        ("void f(int n) { while (n) { invariant(n <= old(n)); n--; } }", "entry", "true ⇒ n ≤ n"),
        ("int i = 0; do { invariant(i > 0); i++; } while (i < 9);", "entry", "i = 0 ⇒ i + 1 > 0"),
        ("int n; while (n > 0) { invariant(1); variant(n); n -= 2; }", "variants", ["n > 0 ⇒ n ≥ 0 ∧ n - 2 < n"]),
    ],
)
def test_notation(text, key, wanted, cli):
    (loop,) = conditions(cli, text)
    assert loop[key] == wanted or wanted in loop[key]


def test_an_inner_loop_ends_a_path(cli):
    outer, inner = conditions(
        cli, "int i, j; while (i) { invariant(i > 0); j = i; while (j) { invariant(j < 9); j--; } }"
    )
    assert (outer["preservation"], inner["entry"]) == ("i > 0 ∧ i ≠ 0 ⇒ i < 9", None)
    assert inner["exit"] == "j < 9 ∧ ¬(j ≠ 0) ⇒ i > 0"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("int g; void up(void) { g++; } while (g) { invariant(g > 0); up(); }", "more than a function"),
        ("void f(int *a, int *b) { while (*a) { invariant(*b > 0); *a = 0; } }", "may be the same"),
        ("int h(void) { return nondet_int(); } int i; while (i) { invariant(i); i = h(); }", "more than a function"),
        ("int i = 5; for (int i = 0; i < 9; i++) { invariant(i >= 0); } assert(i == 5);", "are called i"),
        ("int i, j; while (i) { invariant(i > 0); while (j) j--; }", "no invariant"),
    ],
)
def test_what_the_book_does_not_cover_is_said(text, words, cli):
    _, out, _ = cli("encode", "-e", text, "--to", "vc")
    assert "Single-assignment form" in out and words in out


@pytest.mark.parametrize(("before", "is_kept"), [("", True), ("n -= 5;", False)])
def test_what_is_kept_of_p(before, is_kept, cli):
    text = f"void f(int n) {{ requires(n >= 0); {before} for (int i = 0; i < n; i++) {{ invariant(i >= 0); }} }}"
    assert ("cannot affect n ≥ 0" in cli("encode", "-e", text, "--to", "vc")[1]) is is_kept
