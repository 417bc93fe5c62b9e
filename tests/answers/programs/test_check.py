"""The verdicts, the reports and the errors of `check`."""

import itertools
import json
import math

import pytest
from conftest import example

import cluework


def verdicts(text, **options):
    return [(check.kind, check.result) for check in cluework.check(text, **options).checks]


def inputs(text, **options):
    return next(check.inputs for check in cluework.check(text, **options).checks if check.result == "fails")


@pytest.mark.parametrize(
    ("name", "counterexample"),
    [
        ("branches", None),
        ("xor_swap", None),
        ("sorting_network", None),
        ("bit_count", None),
        ("absolute", {"x": -(2**31)}),
        ("midpoint", {"lo": 1, "hi": 2**31 - 1}),
        ("max3", {"a": 0, "b": 0, "c": -1}),
        ("leap_year", {"year": 1600}),
        ("triangle", {"a": 2, "b": 1, "c": 2}),
        ("power_of_two", {"x": 0}),
    ],
)
def test_examples(name, counterexample):
    result = cluework.check(example(name))
    assert result.status == ("unsafe" if counterexample else "safe")
    assert [check.inputs for check in result.checks if check.inputs] == [counterexample] * bool(counterexample)


@pytest.mark.parametrize(("ctype", "minimum"), [("int", "INT_MIN"), ("long", "LONG_MIN")])
def test_the_minimum_over_minus_one(ctype, minimum):
    text = f"{ctype} a, b; assume(a == {minimum} && b == -1); assert(a / b == a && a % b == 0); assert(0);"
    assert [result for _, result in verdicts(text)] == ["holds", "holds", "holds", "fails"]
    for sign in "/%":
        assert inputs(f"{ctype} a, b; assume(b); a {sign}= b;", overflow=True)["b"] == -1


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("int x; assert(x > 0); assert(x != 0);", [("assert", "fails"), ("assert", "holds")]),
        ("int x; assert(0); assert(x);", [("assert", "fails"), ("assert", "unreachable")]),
        ("int x; if (x) return; assert(!x);", [("assert", "holds")]),
        ("int x; assert(x); assume(x);", [("assert", "fails")]),
        ("int x; assert(x ==> 1 / x < 2);", [("division", "holds"), ("assert", "holds")]),
        ("int x, v[2]; x = x / 2 + v[1] + (x << 3) + sizeof(1 / x);", []),
        ("const int n = 2; int x, v[n + 1]; x = v[n] % n;", []),
        ("int v[2]; v[2] = 1;", [("index", "fails")]),
        ("int x = 1; { int x = 2; x++; } assert(x == 1);", [("assert", "holds")]),
        ("int v[] = {1, 2,}, w[3] = {5}; assert(sizeof v == 8 && w[2] == 0);", [("assert", "holds")]),
        ("assert(p ==> q ==> p); assert(p = !!p);", [("assert", "holds"), ("assert", "holds")]),
        ("const int n = 3;\nstatic int f(char v[n]) { return v[0] / v[1]; }", [("division", "fails")]),
        ("int main(void) { /* while */ assert(p || !p); return 0; } // for", [("assert", "holds")]),
    ],
)
def test_verdicts(text, expected, engine):
    assert verdicts(text, engine=engine) == expected


def test_overflow_is_only_listed_where_constants_allow_it():
    assert verdicts("int x; unsigned u; x = x * 1 + 0; x /= 2; x = 2 + 3; u++;", overflow=True) == []
    assert inputs("int x, y; x *= y;", overflow=True) == {"x": -1, "y": -(2**31)}
    assert inputs("int n; assume(n >= 0 && n < 32); n = 1 << n;", overflow=True) == {"n": 31}


def test_only_inputs_that_are_read_are_given():
    assert inputs("int unused, x, v[4]; bool p; x = 3; assert(p || v[x] < 2);") == {"v[3]": 2, "p": False}
    assert inputs("int x; assume(x == 1); { int x; assert(x != 2); }") == {"x": 1, "x#2": 2}


def test_vacuous_names_a_minimal_clash():
    result = cluework.check("int x, y;\nassume(x > 5);\nassume(y > 0);\nif (y) assume(x < 3);\nassume(y != 7);")
    assert result.status == "vacuous"
    assert [clue.line for clue in result.conflict] == [2, 3, 4]


def test_the_report():
    assert str(cluework.check("uint8_t a;\nif (a & 1)\n  a += 255;\nassert(a != 2);")).splitlines() == [
        "line 4  fails  assert(a != 2)",
        "",
        "The assertion on line 4 fails for a = 2 (0x02):",
        "  2  if (a & 1)       │  a & 1 is false",
        "  4  assert(a != 2);  │  the assertion is false, with a = 2 (0x02)",
        "",
        "Unsafe: 1 of 1 check can fail.",
    ]
    trace = cluework.check(example("midpoint")).checks[-1].trace
    assert [event.text for event in trace if event.kind == "wrap"] == [
        "lo + hi is 2147483648, which wraps to -2147483648 as int"
    ]


def test_a_hard_check_is_unknown_and_does_not_hold_up_the_rest(cli):
    text = "long a, b;\nassert(a > 1 && b > 1 && a < INT_MAX && b < INT_MAX ==> a * b != 2305843009213693951);"
    status, out, _ = cli("check", "-e", text + "\nassert(a == a);", "--timeout", 3, "--json")
    result = json.loads(out)
    assert (status, result["status"], result["checks"][0]["result"]) == (3, "unknown", "unknown")


def test_size_is_linear_in_the_program():
    def clauses(n):
        text = "int x, y;" + "".join(f"if (x & {i}) y += x; else y ^= {i};" for i in range(1, n)) + "assert(y == y);"
        return cluework.check(text + "assume(y || !y);", stats=True).stats["counts"]["clauses"]

    assert clauses(80) < 2.3 * clauses(40)


def test_long_input_is_not_deep_input():
    chain = "int x, y = 0;\n" + " else ".join(f"if (x == {i}) y = {i + 1};\n" for i in range(600))
    assert inputs(chain + "assert(y != 600);") == {"x": 599}
    assert inputs(f"int x = {' + '.join(['1'] * 5000)}; assert(x != 5000);") == {}
    assert inputs(f"{'if (p) {' * 200} assert({'(' * 50}q{')' * 50}); {'}' * 200}") == {"p": True, "q": False}


@pytest.mark.parametrize(
    ("text", "column", "words"),
    [
        ("goto end;", 1, "no label"),
        ("int *p;", 5, "pointers"),
        ("int x, y = &x;", 12, "pointers"),
        ("int x; *x = 1;", 9, "pointer"),
        ("int x; x = (int *)0;", 17, "pointers"),
        ("void f(int **p) {}", 12, "pointers"),
        ("int v[2], x = v;", 15, "pointers"),
        ("struct s { int a; };", 1, "structs"),
        ("int s; s.a = 1;", 9, "structs"),
        ("double d;", 1, "float"),
        ("int x = 1.5;", 9, "float"),
        ("int x = 1e9;", 9, "float"),
        ("int x; asert(x);", 8, "Did you mean 'assert'?"),
        ("back: p = q; goto back;", 14, "only jump forward"),
        ("break;", 1, "loop"),
        ("int i, v[2]; v[i] = i++;", 21, "no order"),
        ("int g; int f() { return ++g; } int main() { return g + f(); }", 56, "which comes first"),
        ("int f(int a) { return a; } int main() { return f(1, 2); }", 48, "argument"),
        ("int x; switch (x) { case 1: case 1: x++; }", 34, "already"),
        ("int x; while (x) { x--; invariant(x > 0); }", 25, "top"),
        ("def f(x): return x", 1, "Python"),
        ("#if 1", 1, "#endif"),
        ("#error no", 1, "no"),
        ("int x; if (x = 1) x = 2;", 14, "=="),
        ("p = ~q;", 5, "'!'"),
        ("x = 5;", 5, "Declare"),
        ("p = q + r;", 7, "Declare"),
        ("if (p ==> q) r = p;", 7, "inside assert"),
        ("int count; cuont = 1;", 12, "Did you mean 'count'?"),
        ("{ int x; } x = 1;", 12, "not declared"),
        ("int x; int x;", 12, "already"),
        ("int x = x;", 9, "its own declaration"),
        ("const int x = 1; x++;", 18, "const"),
        ("int n, v[n];", 10, "constant size"),
        ("int v[1] = {1, 2};", 5, "room for 1"),
        ("int x = 09;", 9, "octal"),
        ("long x = 9223372036854775808;", 10, "too large"),
        ("short long x;", 1, "not a type"),
        ("itn x; x = 1;", 1, "Did you mean 'int'?"),
        ("int x = 1\nint y;", 9, "';' is missing"),
        ("assert((p);", 7, "never closed"),
        ("p = q; /* note", 8, "never closed"),
        ("p = q; else q = p;", 8, "no 'if'"),
    ],
)
def test_mistake(text, column, words):
    with pytest.raises(cluework.SourceError) as caught:
        cluework.check(text)
    (error,) = caught.value.errors
    assert (error.line, error.column) == (1, column)
    assert words in error.to_json()["message"]


def test_several_mistakes():
    with pytest.raises(cluework.SourceError) as caught:
        cluework.check("int x = ;\nx = 1;\nif (y) { x = / 2; }\nz = 1;")
    assert [error.line for error in caught.value.errors] == [1, 3, 3, 4]


@pytest.mark.parametrize(("ctype", "bits"), [("int", 32), ("long", 64)])
def test_overflow_at_the_edges(ctype, bits):
    top, root = 2 ** (bits - 1), math.isqrt(2 ** (bits - 1))
    values = [-top, 1 - top, -top // 2, -root - 1, -2, -1, 0, 1, 2, 3, root, root + 1, top // 2, top - 1]
    cases = list(itertools.product(values, "+-*", values))[::5]
    # `zero` hides the values from the checker and the intervals, so that the circuits decide.
    hidden = {value: f"({ctype})(zero ^ {value % 2**64}u)" for value in values}
    text = f"short k; {ctype} r, zero = r ^ r;\n"
    text += "".join(f"if (k == {k}) r = {hidden[a]} {sign} {hidden[b]};\n" for k, (a, sign, b) in enumerate(cases))
    found = [check.result == "fails" for check in cluework.check(text, overflow=True).checks]
    assert found == [not -top <= eval(f"{a} {sign} {b}") < top for a, sign, b in cases]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("int x; assert(0 <= x <= 10);", "do not chain"),
        ("int x; assert(x & 1 == 0);", "binds tighter"),
        ("int x; if (x > 0); assert(x);", "does nothing"),
        ("q = True; assert(q);", "is an input"),
        ("int x; assert((x << 1 >> 1 < 3) == ((x & 1) == 0));", None),
    ],
)
def test_good_c_that_is_rarely_meant(text, words):
    assert [words in warning.message for warning in cluework.check(text).warnings] == [True] * bool(words)


@pytest.mark.parametrize(
    ("text", "arrays"),
    [
        ("void f(int a[2], int b[2]) { a[0] = 1; b[0] = 2; assert(a[0] == 1); }", "a and b"),
        ("void f(const int a[2], char b[2], int n) { if (n) b[1]++; }", "a and b"),
        ("int g[2] = {0}; void f(int a[2]) { a[0] = 1; assert(!g[0]); }", "a and g"),
        ("void f(int a[2], int b[2]) { int c[2]; c[0] = a[0] + b[0]; }", None),
        ("const int g[2] = {0}; void f(int a[2]) { int b[2]; a[0] = 1; b[0] = 2; }", None),
        ("int a[2], b[2]; a[0] = 1;", None),
    ],
)
def test_the_result_says_that_arrays_are_taken_not_to_overlap(text, arrays):
    result = cluework.check(text)
    assert ("overlap" in str(result)) == (arrays is not None)
    assert all(f"arrays {arrays} are" in note for note in result.to_json()["notes"])


@pytest.mark.parametrize(("name", "warnings"), [("slip.c", 2), ("SLIP.C", 2), ("slip.prog", 0)])
def test_one_equals_sign_warns_in_a_c_file(name, warnings, tmp_path):
    (tmp_path / name).write_text("int main(void) { int x; assume(x = 0); assert(x = 0); }")
    result = cluework.check(tmp_path / name)
    assert (result.status, len(result.warnings)) == ("safe", warnings)


@pytest.mark.parametrize(
    ("condition", "warnings"), [("x > 0", 1), ("0 < x", 1), ("x >= 1", 1), ("x", 0), ("x && 0 < 1", 0)]
)
def test_the_result_says_that_names_are_taken_as_bool(condition, warnings):
    result = cluework.check(f"if ({condition}) assert(x == 1);")
    assert (result.status, len(result.warnings)) == ("safe", warnings)
    assert "x is taken as a bool" in str(result)


@pytest.mark.parametrize(
    ("name", "text", "status"),
    [
        ("a.c", "int main(void) { assert(BUFFER_SIZE <= 1); }", 2),
        ("a.c", "int n; assert(n < LEN);", 2),
        ("a.c", "assert(p == TRUE);", 2),
        ("a.c", "assert(P || Q1);", 1),
        ("a.c", "OK = true; assert(OK);", 0),
        ("a.prog", "assert(BUFFER_SIZE);", 1),
    ],
)
def test_a_name_like_a_macro(name, text, status, cli, tmp_path):
    (tmp_path / name).write_text(text)
    outcome = cli("check", name)
    assert (outcome.status, "macro" in outcome.err) == (status, status == 2)


def test_many_failures_take_a_line_each():
    result = cluework.check("int x;\n" + "".join(f"assert(x != {n});\n" for n in range(200)))
    text = str(result)
    assert (text.count("the assertion is false"), text.count("\n") < 450) == (5, True)
    assert "line 201  for x = 199" in text
    assert len(result.checks[-1].trace) == 200


def test_a_long_run_keeps_its_ends_and_the_cause():
    steps = "y++;\n" * 100
    lines = str(cluework.check(f"int x, y = 0;\n{steps}x = 7;\n{steps}assert(x != 7);")).splitlines()
    assert [line.split()[-2] for line in lines if line.endswith("steps)")] == ["(93", "(85"]
    assert sum(line.endswith("x = 7") for line in lines) == 2


def test_a_long_array_costs_only_what_is_read():
    assert inputs("int a[900000]; int i = 777777; assert(a[i] == 0);") == {"a[777777]": 1}
    assert inputs("int a[900000], i; assume(i > 500 && i < 504); assert(a[i] != a[502] + 1);") == {
        "a[502]": 0,
        "a[503]": 1,
        "i": 503,
    }
    assert verdicts("char a[900000]; int i; return a[i];") == [("index", "fails")]
    assert verdicts("int a[5000] = {4}, i; assume(i >= 0 && i < 5000); a[i] = 4; assert(a[0] == 4);")[-1][1] == "holds"
