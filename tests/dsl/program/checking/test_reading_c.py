"""C as it is found: the preprocessor, the usual harness, annotations and entries."""

import pytest

import cluework


def status(text, **options):
    return cluework.check(text, **options).status


def results(text, **options):
    return [(check.kind, check.result) for check in cluework.check(text, **options).checks]


def error_of(source, **options):
    with pytest.raises(cluework.SourceError) as caught:
        cluework.check(source, **options)
    return caught.value.errors[0]


# Each ends in a claim of an exact value, so that its opposite must fail.
VALUES = [
    ("#define N 2 + 1\nint x = N * 2;", "x == 4"),
    ("#define MAX(a, b) ((a) > (b) ? (a) : (b))\nint i = 1, x = MAX(i++, 0);", "x == 2 && i == 3"),
    ("#define CAT(a, b) a##b\nint CAT(x, 1) = 3;", "x1 == 3"),
    ("#define x x + 1\n#undef x\nint x = 1;", "x == 1"),
    ("#if defined(A) || 2 > 3\nint x = 1;\n#elif !defined B\nint x = 2;\n#else\nint x = 3;\n#endif\n", "x == 2"),
    ("#if 0\nit's not C\n#endif\nint x = 1 + \\\n 2;", "x == 3"),
    ("typedef unsigned char byte; typedef byte pair[2]; pair p = {255, 256};", "p[0] == 255 && p[1] == 0"),
    ("enum colour { RED, GREEN = 5, BLUE }; enum colour c = BLUE;", "c == 6 && RED == 0"),
    ("int m[2][3] = {{1}, {4, 5}}; m[0][2] = m[1][1]++;", "m[0][2] == 5 && m[1][1] == 6 && m[0][1] == 0"),
    ("int next(void) { static int n; return ++n; } next(); int x = next();", "x == 2"),
    ("void clear(int v[]) { v[1] = 0; } int a[2] = {7, 7}; clear(a);", "a[0] == 7 && a[1] == 0"),
    ("int x = 0; switch (2) { case 1: x++; case 2: x += 2; default: x += 4; break; case 3: x = 9; }", "x == 6"),
    ("int x = 0; for (;;) for (;;) if (++x == 3) goto out; out:;", "x == 3"),
    ("int x = 0; do { if (++x < 3) continue; break; } while (1);", "x == 3"),
    ('int x = 0; printf("%d\\n", x++);', "x == 1"),
    ("void set(void) { extern int g; g = 1; } int g; set();", "g == 1"),
    ("int x = half(8); const int two = 2; int half(int v) { return v / two; }", "x == 4"),
    ("int x = 0; // C:\\ \nx = 1;\n", "x == 0"),
    ("int x, y; y = x = 3; int z = (x++, x + abs(-y));", "z == 7"),
]


@pytest.mark.parametrize(("text", "claim"), VALUES)
def test_values(text, claim):
    assert status(f"{text} assert({claim});") == "safe"
    assert status(f"{text} assert(!({claim}));") == "unsafe"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("int g, v[3]; int main() { assert(g == 0 && v[2] == 0); }", "safe"),
        ("int main(int argc, char *argv[]) { assert(argc != 3); }", "unsafe"),
        ("int main(int argc, char **argv, int x) { assert(x != 3); }", "unsafe"),
        ('int x; assert(x != 1 && "why");', "unsafe"),
        ('int x; if (x == 2) assert(!"never");', "unsafe"),
        ("int main() { assert(nondet_uchar() < 256 && __VERIFIER_nondet_bool() < 2); }", "safe"),
        ("int main() { assert(nondet_int() == nondet_int()); }", "unsafe"),
        ('int main() { int x; __CPROVER_assume(x > 1); __CPROVER_assert(x, "set"); }', "safe"),
        ("void reach_error() {} int main() { int x; if (x > 1) reach_error(); }", "unsafe"),
        (
            "extern void abort(void) __attribute__((noreturn)); int main() { int x; if (x) abort(); assert(!x); }",
            "safe",
        ),
        ("int main() { int x; if (x) exit(EXIT_FAILURE); assert(!x); return EXIT_SUCCESS; }", "safe"),
        ("void die(void) __attribute__((noreturn)); int main() { int x; if (x) die(); assert(!x); }", "safe"),
        ("int v[6] = {0}; v[rand() % 6]++;", "safe"),
        ("int x = rand(); assert(x != RAND_MAX);", "unsafe"),
        ("/*@ ensures \\result > x; */ int f(int x); int f(int x) { return x; }", "unsafe"),
        ("void fill(int v[]); int main() { int v[2] = {0}; fill(v); assert(v[1] == 0); }", "unsafe"),
    ],
)
def test_the_harness(text, expected):
    assert status(text) == expected


def test_a_function_with_no_body_is_named():
    result = cluework.check("int sensor(void); int main() { assert(sensor() != 7); }")
    assert result.status == "unsafe"
    assert any("sensor" in note and "any value" in note for note in result.notes)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("int total; void add(int x) { assert(total == 0); total = x; }", "Only a first call"),
        ("#define NDEBUG\nint x = 0; assert(++x);", "NDEBUG"),
        ("void assume(int c) {} int main() { int x; assume(x > 0); assert(x > 0); }", "own body for assume"),
    ],
)
def test_what_a_safe_verdict_rests_on_is_said(text, words):
    result = cluework.check(text)
    assert result.status == "safe" and words in " ".join(result.notes)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("unsigned f(); int main() { assert(f()); } typedef unsigned word; word f() { return 0; }", "not yet a type"),
        ("/*@ requires pos(n); */ void f(int n) { assert(pos(n)); } int pos(float x) { return 0; }", "floats"),
        ("void f(void) { extern long g; } int g;", "another type"),
        (
            "int set(int b[]) { return b[0] = 1; } int h(int a[], int b[]) { return a[0] + set(b); } int v[1];h(v, v);",
            "same array",
        ),
        ("int g[1]; int set(void) { return g[0] = 1; } int h(int a[]) { return a[0] + set(); } h(g);", "same array"),
        ("char s[] = __FILE__; assert(s[0]);", "can only be printed"),
        ("__attribute__((destructor)) void f(void) { assert(0); } int main() {}", "destructor"),
    ],
)
def test_what_would_be_misread_is_refused(text, words):
    assert words in error_of(text).message


def test_arrays_that_trade_places_are_not_taken_for_one():
    text = "int set(int b[]) { return b[0] = 1; } int h(int a[], int b[]) { return a[0] + set(b); }"
    assert status(text + "int v[1] = {0}, w[1] = {0}; h(v, w); assert(h(w, v) == 2);") == "safe"


def test_a_const_has_no_value_after_a_jump_past_it():
    assert results("int x; switch (x) { const int d = 2; case 1: x = 10 / d; }") == [("division", "fails")]


def test_a_macro_that_makes_two_functions_makes_two_checks():
    text = "#define BOTH void g(int x) { requires(x > 0); } void f(int y) { requires(y < 9); g(y); }\nBOTH"
    assert results(text) == [("requires", "fails")]


def test_entries():
    text = "int half(int x) { assert(x >= 0); return x / 2; }\nvoid a(void) { half(4); }\nvoid b(void) { half(6); }"
    result = cluework.check(text)
    assert (result.status, result.entries) == ("safe", ("a", "b"))
    assert cluework.check(text, function="half").checks[0].inputs == {"x": -1}
    with pytest.raises(cluework.SourceError, match="half"):
        cluework.check(text, function="hlaf")


def test_contracts():
    inc = "int inc(int x) { requires(x < 9); ensures(result == old(x) + 1); return ++x; }\n"
    assert results(inc) == [("ensures", "holds")]
    assert results(inc + "int main() { inc(nondet_int()); }") == [("requires", "fails"), ("ensures", "holds")]
    assert results(inc + "int main() { inc(9); }", function="inc") == [("ensures", "holds")]
    swap = "void f(int v[2]) { ensures(v[0] == old(v[1])); v[1] = v[0]; v[0] = v[1]; }"
    assert status(swap) == "unsafe"


def test_acsl():
    text = """/*@ requires 0 <= n <= 1000;
                @ ensures \\result == 2 * \\old(n); */
    int twice(int n) {
        int s = 0;
        //@ loop invariant 0 <= i <= n && s == 2 * i;
        for (int i = 0; i < n; i++) s += 2;
        //@ assert s != 6;
        return s;
    }"""
    result = cluework.check(text)
    assert [(check.kind, check.result) for check in result.checks] == [
        ("ensures", "holds"),
        ("invariant", "holds"),
        ("assert", "fails"),
    ]
    assert (result.checks[2].inputs, result.warnings) == ({"n": 3}, ())


@pytest.mark.parametrize("annotation", ["assigns x;", "assert \\forall integer i; i == i;", "ghost int g = 0;"])
def test_another_annotation_draws_a_warning(annotation):
    (warning,) = cluework.check(f"int x;\n//@ {annotation}\nassert(x == x);").warnings
    assert warning.line == 2


def test_definitions_on_the_command_line(cli):
    text = "#ifndef N\n#define N 1\n#endif\n#define M 1\nconst int k = 1;\n#ifdef ON\nassert(N + M + k != 9);\n#endif"
    assert cli("check", "-e", text, "-D", "ON")[0] == 0
    assert cli("check", "-e", text, "-D", "ON", "-D", "N=2", "-D", "M=3", "-D", "k=4")[0] == 1
    assert cli("check", "-e", text, "-D", "OFF=1")[0] == 2


def test_a_header(tmp_path):
    (tmp_path / "half.h").write_text("#pragma once\nint half(int x) {\n  assert(x != 4);\n  return x / 2;\n}\n")
    (tmp_path / "a.c").write_text('#include "half.h"\n#include "half.h"\nint main() { return half(nondet_int()); }')
    result = cluework.check(tmp_path / "a.c")
    assert (result.status, result.checks[0].line) == ("unsafe", 3)
    assert f"line 3 of {tmp_path / 'half.h'}" in str(result)

    (tmp_path / "half.h").write_text("\nint half(int **x) { return 1; }")
    with pytest.raises(cluework.SourceError, match=r"half\.h:2:14"):
        cluework.check(tmp_path / "a.c")


def test_an_error_in_a_macro_points_at_the_text():
    error = error_of("#define TWICE(x) (x + x)\nint a;\nassert(TWICE(b));")
    assert (error.line, error.column) == (3, 14)


def test_new_words_are_not_reserved():
    assert (
        status("int result = 1, old = 2, invariant = 3, requires = 4; assert(result + old < invariant + requires);")
        == "safe"
    )
