"""ACSL means what its specification says, and a claim that is not read is never called safe."""

import json

import pytest
from conftest import both_ways

import cluework

# With the first of each `«right¦wrong»` a program is safe, and with the second it is not.
IN_ACSL = [
    r"/*@ requires 0 <= a <= b; ensures \result == (a + b) / 2; */ "
    r"int f(int a, int b) { return «a + (b - a) / 2¦(a + b) / 2»; }",
    r"/*@ requires «INT_MIN <= a * b <= INT_MAX¦\true»; ensures \result == a * b; */ "
    r"int f(int a, int b) { return a * b; }",
    r"/*@ requires «b > 0¦b != 0»; ensures \result == a / b; */ int f(int a, int b) { return a / b; }",
    r"/*@ requires b > 0; ensures a == b * (a / b) + \result; */ int f(int a, int b) { return a % b «¦+ 1»; }",
    r"/*@ requires x «>¦>=» INT_MIN; ensures \result == -x; */ int f(int x) { return -x; }",
    r"/*@ requires 0 <= n < «31¦32»; ensures \result == 1 << n; */ int f(int n) { return 1 << n; }",
    "unsigned x; /*@ assert x - 1 «<¦>» x && -1 < x && ~x < 0; */",
    "unsigned long x; /*@ assert x + 1 > x && x * 4 «>=¦>» x; */",
    "int x; /*@ assert «x + 1¦(int)(x + 1)» > x; */",
    "int x; unsigned u; /*@ assert (x < 0 ? x : u) «< 4294967296¦>= 0»; */",
    "int x; /*@ assert abs(x) «>=¦>» 0 && sizeof(x + x) == 4; */",
    "int x, n; assume(n >= 0 && n < 100); /*@ assert (x << n) >> n == x && x >> 70 «<=¦==» 0; */",
    "int a[2] = {0}; unsigned long i; assume(i == 0 || i == ULONG_MAX); /*@ assert a[«i / ULONG_MAX¦i + 1»] == 0; */",
    "int i = 0; /*@ loop invariant «0 <= i < 10¦i >= 1»; */ do i++; while (i < 10);",
    "int i = 0; /*@ loop invariant i < «3¦2»; */ do { if (++i < 3) continue; } while (i < 3);",
    "int i = 0; /*@ loop invariant 0 <= i < 3; */ do { invariant(i «<=¦<» 3); i++; } while (i < 3);",
    r"int x; /*@ assert \false ==> \false ? «\true¦\false» : \false; */",
    r"int x; /*@ assert \false <==> \false ? «\true : \false¦\false : \true»; */",
    r"int result; /*@ ensures «result == 0¦\result == result»; */ int f(int x) { return x; }",
    r"/*@ ensures \result «==¦!=» result; */ int f(int result) { return result; }",
    "int n; /*@ loop invariant i >= 0; loop variant «n - i¦i - n»; */ for (int i = 0; i < n; i++);",
    "/*@ requires x > 0\n ensures \\result «>¦<» 0; */ int f(int x) { return x; }",
    "#define ensures(e)\n/*@ ensures (\\result «==¦!=» x); */ int f(int x) { return x; }",
    r"int f(int x) { /*@ requires x > 0; ensures \result «>¦<» 0; */ return x; }",
    r"/*@ ensures \result == «0¦1»; */ int main(void) { int x = 1; }",
    "int ok(int x) { if (x == «0¦1») exit(0); return 1; } int x; assume(x > 0); /*@ assert ok(x); */",
    "int ok(int x) { assume(x != «0¦1»); return 1; } int x; assume(x > 0); /*@ assert ok(x); */",
    "int ok(int x) { if (x) abort(); return 1; } int x; /*@ assert ok(«0¦1»); */",
    "int n; /*@ loop variant «n¦n - 2»; */ while (n > 0) n--;",
    "int n; /*@ loop variant n; */ while (n > 0) { if (n == «0¦5») continue; n--; }",
]


@pytest.mark.parametrize("text", IN_ACSL, ids=range(len(IN_ACSL)))
def test_acsl(text):
    results = [cluework.check(each, unwind=6) for each in both_ways(text)]
    assert [(each.status, each.warnings) for each in results] == [("safe", ()), ("unsafe", ())]


@pytest.mark.parametrize("flag", ["overflow", "no_wrap"])
def test_an_annotation_does_not_overflow(flag):
    text = (
        r"/*@ requires INT_MIN <= x + y <= INT_MAX; ensures \result == x + y; */ int f(int x, int y) { return x + y; }"
    )
    assert cluework.check(text, **{flag: True}).status == "safe"
    assert cluework.check("int x; /*@ assert 2 * x < 3000000000; */", **{flag: True}).status == "unsafe"


def test_a_lemma_about_a_wide_product_removes_no_run():
    text = """void f(long a, long b) { int i = a; long c = a * b; /*@ assert b != 0 || i * b == 2 * c; */
        assert(a != 1L << 48 || b != 1L << 48); }"""
    assert [check.result for check in cluework.check(text).checks] == ["holds", "fails"]


def test_a_run_tells_the_result_from_a_global_of_that_name():
    (check,) = cluework.check(r"int result; /*@ ensures \result == result; */ int f(int x) { return x; }").checks
    assert check.trace[-1].values == {"\\result": 1, "result": 0}


def test_a_wide_claim_tells_its_sides():
    text = str(cluework.check("long x; assume(x == LONG_MAX); /*@ assert x * 4 < 5; */"))
    assert f"x * 4 < 5 is {4 * (2**63 - 1)} < 5" in text


def test_numbers_have_a_limit():
    (warning,) = cluework.check("int x; /*@ assert x << 5000 != 3; */").warnings
    assert "2,048 bits" in warning.message


def test_our_own_claims_stay_c():
    text = "int f(int x) { ensures(result == x + 1); return x + 1; }"
    assert cluework.check(text).status == "safe"
    assert cluework.check("int result; int f(int x) { ensures(result == x); return x; }").status == "safe"
    assert cluework.check("int i = 0; do { invariant(i >= 1); i++; } while (i < 9);").status == "safe"


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("int f(int x) { ensures(2 * result < 100); return x > 2000000000 ? x : 0; }", "ensures"),
        ("int x; for (int i = 0; i < 1; i++) { invariant(x + 1 > x); } assert(x != INT_MAX);", "assert"),
        ("void f(int x) { requires(x + 1 > x); assert(x != INT_MAX); }", "assert"),
        ("void f(int x) { requires(x + 1 <= INT_MAX); } int main() { f(nondet_int()); }", "requires"),
        ("int twice(int x) { return 2 * x; } int f(int x) { ensures(twice(x) != 1); return 0; }", "overflow"),
        ("int twice(int x) { return 2 * x; } int f(void) { ensures(twice(INT_MAX) != 1); return 0; }", "overflow"),
    ],
)
def test_under_no_wrap_a_claim_hides_no_run(text, kind):
    result = cluework.check(text, no_wrap=True)
    assert [check.kind for check in result.checks if check.result == "fails"] == [kind]


def test_under_no_wrap_the_code_still_does():
    text = "int twice(int x) { return 2 * x; } int f(int x) { ensures(result == twice(x)); return twice(x); }"
    assert cluework.check(text, no_wrap=True).status == "safe"


FORALL = r"\forall integer k; k > x"


@pytest.mark.parametrize(
    ("text", "kinds"),
    [
        (f"/*@ ensures {FORALL}; */ int f(int x) {{ return x; }}", ["ensures"]),
        (f"int x; /*@ assert {FORALL}; */", ["assert"]),
        (f"int x; /*@ loop invariant {FORALL}; */ while (x > 0) x--;", ["invariant"]),
        (f"/*@ requires {FORALL}; */ void f(int x) {{}} int main() {{ f(1); }}", ["requires"]),
        (r"/*@ ensures even(\result); */ int f(void) { return 3; }", ["ensures"]),
        (r"/*@ ensures \result > nobody; */ int f(int x) { return 3; }", ["ensures"]),
        ("int x; /*@ ensures x > 0; */ x = 0;", ["ensures"]),
        ("int x; x = /*@ assert x > 0; */ 0;", ["assert"]),
        (r"/*@ behavior b: assumes p(x); ensures \result < 0; */ int f(int x) { return x; }", ["ensures"]),
        (
            r"/*@ behavior b: assumes \fresh(x); ensures x; complete behaviors; */ int f(int x) { return x; }",
            ["ensures", "annotation"],
        ),
        (r"/*@ terminates \true; */ void f(int x) { while (x) x -= 2; }", ["annotation"]),
        (f"/*@ ensures {FORALL}; */ int unused(int x) {{ return x; }} int main() {{}}", ["ensures"]),
        (f"/*@ requires {FORALL}; */ void unused(int x) {{ assert(x); }} int main() {{}}", ["requires"]),
        (r"/*@ inductive p(integer n) { case z: p(0); } ensures p(x); */ void f(int x) {}", ["ensures"]),
        (r"/*@ axiomatic a { lemma l: \false; } */ int main() {}", ["annotation"]),
        (r"/*@ lemma l: \false; */ void unused(void); int main() {}", ["annotation"]),
        ("int x; int main() { /*@ ghost int x = 5; */ /*@ assert x == 0; */ }", ["annotation"]),
        ("int x; //@ asert x > 0", ["annotation"]),
        ("int x; //@ maintaining x > 0;\nwhile (x > 0) x--;", ["annotation"]),
        (r"int g, h; /*@ assigns h \from g, h; */ void f(void) { g = 1; }", ["annotation"]),
        ("int n = 3; /*@ loop variant n; */ while (n--);", ["variant"]),
        ("int fill(int v[]), a[1]; /*@ loop variant a[0]; */ while (fill(a) && 0);", ["variant"]),
        ("/*@ requires \\valid(a)\n ensures \\forall integer k; k; */ void f(int a[1]) {}", ["ensures"]),
        ("int g; void f(int x) { /*@ requires x > 0; ensures g == 2; */ g = 1; g = 2; }", ["requires", "ensures"]),
        ("int main() { int x = 0; /*@ requires x > 0; */ x++; }", ["requires"]),
        ("/*@ check lemma l: 1 == 2; */ int nondet_int(void); int main() {}", ["annotation"]),
    ],
)
def test_a_claim_that_is_not_read_is_unknown(text, kinds, cli):
    status, out, _ = cli("check", "-e", text, "--json")
    result = json.loads(out)
    assert (status, result["status"], result["stopped"]) == (3, "unknown", None) and result["warnings"]
    assert [check["kind"] for check in result["checks"] if check["result"] == "unknown"] == kinds


@pytest.mark.parametrize(
    "text",
    [
        f"/*@ requires {FORALL}; */ void f(int x) {{ assert(x == x); }}",
        r"/*@ ensures \result > 0; */ int sensor(void); int main() { sensor(); }",
        r"/*@ predicate p{L}(integer n) = n > 0; logic integer one = 1; */ int main() {}",
        r"/*@ axiomatic a { axiom x: \true; } */ int main() { /*@ ghost int g = 0; */ }",
        "//@author somebody\nint main() { /*@fallthrough@*/ }",
        "int g, h; /*@ assigns g; assigns h; */ void f(int x) { int y; g = h = x = y = 1; }",
        "int s = 0; /*@ loop assigns i, s; */ for (int i = 0; i < 3; i++) { int t; t = s++; }",
    ],
)
def test_what_claims_nothing_of_a_run_leaves_it_safe(text):
    assert cluework.check(text).status == "safe"


def test_a_failure_comes_before_an_unread_claim():
    result = cluework.check(f"/*@ requires {FORALL}; ensures {FORALL}; */ void f(int x) {{ assert(x); }}")
    assert (result.status, [check.result for check in result.checks]) == ("unsafe", ["fails", "unknown"])
    assert "a counterexample may not meet it" in str(result)
    assert "may not meet" not in str(cluework.check(f"/*@ ensures {FORALL}; */ void f(int x) {{ assert(x); }}"))


def test_a_contract_in_a_header_is_not_lost_with_the_header(tmp_path):
    (tmp_path / "f.h").write_text("struct s { int a; };\n/*@ ensures \\result > x; */ int f(int x);")
    (tmp_path / "f.c").write_text('#include "f.h"\nint f(int x) { return x; }')
    with pytest.raises(cluework.SourceError, match="struct"):
        cluework.check(tmp_path / "f.c")


def test_an_annotation_changes_nothing():
    with pytest.raises(cluework.SourceError, match="changes 'g'"):
        cluework.check("int g; int bump(void) { return ++g; } int main() { /*@ assert bump(); */ assert(g == 1); }")
