"""Verdicts on runs of any length: unrolling, invariants, guesses, and the algebra that they lean on."""

import json

import pytest
from conftest import example

import cluework

TIMES = example("multiply").read_text(encoding="utf-8")
INVARIANT = "invariant(i <= n && sum == a * i);"
LATE = "unsigned n, x = 1;\nfor (unsigned i = 0; i < n; i++) x = 3 * x + (x >> 3);\nassert(n != 20 || x == 0);"


def test_bounded_says_how_to_go_on(cli):
    status, out, _ = cli("check", "-e", LATE, "--unwind", 19)
    assert status == 3
    assert "within 19 rounds of the loop on line 2" in out and "--unwind 38" in out
    result = json.loads(cli("check", "-e", LATE, "--unwind", 19, "--json")[1])
    assert (result["status"], result["checks"][0]["result"]) == ("bounded", "bounded")
    assert [(bound["line"], bound["depth"]) for bound in result["bounds"]] == [(2, 19)]
    assert cluework.check(LATE, unwind=20).checks[0].inputs == cluework.check(LATE).checks[0].inputs == {"n": 20}


def test_known_rounds_are_followed_to_their_end():
    text = "unsigned x = 1;\nfor (int i = 0; i < 40000; i++) x = 3 * x + 1;\nassert(x != {}u);"
    last = 1
    for _ in range(40_000):
        last = (3 * last + 1) % 2**32
    result = cluework.check(text.format(last))
    assert result.status == "unsafe"
    assert len(str(result).splitlines()) < 30 and "round 40,000" in str(result)


def test_a_check_covers_every_visit():
    (check,) = cluework.check("int x; for (int i = 0; i < 3; i++) assert(i != 1 || x != 5);").checks
    assert (check.result, check.inputs) == ("fails", {"x": 5})


def test_a_proof_by_invariant():
    result = cluework.check(TIMES)
    (proof,) = result.proofs
    assert (result.status, proof.use, proof.guessed) == ("safe", "proved", ())
    assert [(each.entry, each.preserved) for each in proof.invariants] == [("proved", "proved")]


def test_a_weak_invariant_is_no_failure():
    result = cluework.check(TIMES.replace("i <= n && ", ""), unwind=2)
    (proof,) = result.proofs
    (weakness,) = proof.weaknesses
    state = weakness.state
    assert (result.status, proof.use) == ("bounded", "not proved")
    assert state["sum"] == state["a"] * state["i"] != state["a"] * state["n"]
    assert "not from a run" in str(result)


def test_a_false_invariant_is_a_failure():
    result = cluework.check(TIMES.replace("i <= n &&", "i <= n && i < 3 &&"))
    assert result.status == "unsafe"
    assert result.checks[1].inputs == {"a": 0, "n": 3}


@pytest.mark.parametrize(
    ("text", "guess"),
    [
        (TIMES.replace(INVARIANT, ""), "sum == a * i"),
        ("int n; assume(n >= 0); int x = n, y = 0; while (x > 0) { x--; y++; } assert(y == n);", "y + x == n"),
        ("unsigned x = 0; while (nondet_bool()) x += 2; assert(x != 7);", "(x & 1) == 0"),
        ("int id(int n) { return n ? id(n - 1) + 1 : 0; } int main() { int n; assert(id(n) == n); }", "result"),
    ],
)
def test_a_guess_is_printed(text, guess):
    result = cluework.check(text)
    assert result.status == "safe" and guess in str(result)


def test_a_guess_that_holds_for_long_is_not_believed():
    assert cluework.check("int i = 0; while (nondet_bool()) i++; assert(i >= 0);", unwind=4).status == "bounded"


def test_no_wrap():
    text = "int i = 0; while (nondet_bool()) i++; assert(i >= 0);"
    result = cluework.check(text, no_wrap=True)
    assert result.status == "safe" and "--no-wrap" in str(result)
    assert cluework.check("unsigned u; assert(u + 1 > u);", no_wrap=True).status == "unsafe"


def test_a_counterexample_tells_rounds_calls_and_sides():
    text = """int f(int v) { return v + 1; }
    int main() { int s; for (int i = 0; i < 2; i++) s = f(s); assert(s * 2 != 6); }"""
    (check,) = cluework.check(text).checks
    told = [event.text for event in check.trace if event.kind in ("round", "call", "return", "unset", "fail")]
    assert told == [
        "i < 2 is true: round 1",
        "s is read before it is given a value, and may be 1",
        "call f with v = 1",
        "f returns 2",
        "i < 2 is true: round 2",
        "call f with v = 2",
        "f returns 3",
        "the assertion is false, with s = 3: s * 2 != 6 is 6 != 6",
    ]


def test_folding_keeps_the_short_loop_that_matters():
    text = str(cluework.check(example("binary_search_faulty")))
    assert "lo < hi is false" in text and "search returns -1" in text


@pytest.mark.parametrize(
    "text",
    [
        "int a; assert(a * -1 == -a);",
        "uint8_t a, b, c; assert((uint8_t)(a * (b + c)) == (uint8_t)(a * b + a * c));",
        "long a, b; assert((a + b) * (a - b) == a * a - b * b);",
        "int s, a, i; assume(s == a * i); assert(s + a == a * (i + 1));",
        "int a, b; assume(b != 0); assert(a / b * b + a % b == a);",
    ],
)
def test_algebra(text):
    """Circuits alone do not decide these in minutes."""
    assert cluework.check(text).status == "safe"


def test_algebra_minds_widths():
    assert cluework.check("int a, b; assert((long)(a + b) == (long)a + b);").status == "unsafe"
    assert cluework.check("uint8_t a, b; assert((uint8_t)(a * b) == a * b);").status == "unsafe"


@pytest.mark.parametrize(
    ("name", "expected"),
    [("binary_search", "safe"), ("binary_search_faulty", "unsafe"), ("gcd", "safe"), ("insertion_sort", "safe")],
)
def test_the_examples(name, expected):
    assert cluework.check(example(name)).status == expected
