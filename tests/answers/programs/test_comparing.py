"""`compare` on two programs."""

import json
import random
import shutil
from pathlib import Path

import pytest
from conftest import both_ways, gcc_output


@pytest.fixture
def compare(cli):
    def run(key, student, *flags):
        Path("key.c").write_text(key)
        Path("student.c").write_text(student)
        status, out, _ = cli("compare", "key.c", "student.c", "--json", *flags)
        return (status, cli("compare", "key.c", "student.c")[2]) if status == 2 else (status, json.loads(out))

    return run


SUM = "int f(int n) { requires(0 <= n && n < 12); int s = 0; for (int i = 1; i <= n; i++) s += i; return s; }"
ZERO = "void f(int a[], int n) { requires(n < 4); for (int i = 0; i < n; i++) a[i] = 0; }"

# With the first of each `«right¦wrong»` the student's is equivalent, and with the second it is different.
PAIRS = [
    (SUM, "int f(int m) { return m * (m «+¦-» 1) / 2; }"),
    (SUM, "long f(long n) { return n ? n + f(n - 1) : «0¦1»; }"),
    (SUM, "int f(int n) { requires(n «>=¦>» 0); return n * (n + 1) / 2; }"),
    (SUM, "int f(int n) { if (n == «12¦11») exit(0); return n * (n + 1) / 2; }"),
    (SUM, "int f(int n) { assume(n != «12¦11»); return n * (n + 1) / 2; }"),
    (SUM, "int f(int n) { int s «= 0¦»; while (n) s += n--; return s; }"),
    (SUM, "int f(int n) { if (n «>=¦>» 0) return n * (n + 1) / 2; }"),
    (SUM, "int f(int n) { return n * (n + 1) / 2 + 0 / (n «+ 1¦»); }"),
    (ZERO, "void f(int *p, int k) { while (k > «0¦1») p[--k] = 0; }"),
    (ZERO, "void f(int *p, int k) { memset(p, 0, k «* sizeof *p¦»); }"),
    ("int f(int a[2]) { return a[0]; }", "int f(int a[3]) { a[1] += «0¦1»; return a[0]; }"),
    ("int f(int a[2]) { return 0; }", "int f(int a[3]) { return a[«1¦2»] * 0; }"),
    ("void f(int m[2][2]) { m[1][0] = 1; }", "void f(int m[2][2]) { m[«1][0¦0][1»] = 1; }"),
    ("void f(int *a, int *b) { *a = 1; *b = 2; }", "void f(int *a, int *b) { «*a = 1; *b = 2;¦*b = 2; *a = 1;» }"),
    ("int f(int *p) { return p ? *p : 0; }", "int f(int *p) { «if (p == NULL) return 0;¦» return *p; }"),
    ("int total; void f(int x) { total += x; }", "int total; void f(int x) { total «+=¦=» x; }"),
    ("int v[2]; void f(int x) { v[1] = v[0]; }", "int v[2]; void f(int x) { v[1] = «v[0]¦0»; }"),
    ("int g; int main() { return ++g; }", "int g = «0¦5»; int main() { return ++g; }"),
    ("int g = 1; int main() { return ++g; }", "int g = 1; int main() { return g = «2¦3»; }"),
    ("int g; int f(void) { return ++g; }", "int g = «0¦5»; int f(void) { return ++g; }"),
    ("int f(int x) { return x; }", "int f(int x) { return getchar() < «-1¦0» ? 0 : x; }"),
    ("unsigned f(int x) { return 1; }", "int f(int x) { return «1¦-1»; }"),
    ("int h(int x) { return x; } int f(int x) { return h(x); }", "int «f¦h»(int x) { return x; }"),
]


@pytest.mark.parametrize(("key", "student"), PAIRS, ids=range(len(PAIRS)))
def test_verdicts(key, student, compare):
    results = [compare(key, each) for each in both_ways(student)]
    assert [(status, result["status"]) for status, result in results] == [(0, "equivalent"), (1, "different")]


def test_a_difference_has_the_smallest_input_and_both_results(compare):
    _, result = compare(SUM, "int f(int n) { return n == 9 ? 1 / 0 : n < 3 ? n * (n + 1) / 2 : 0; }")
    (function,) = result["functions"]
    assert (function["inputs"], function["key"]["result"], function["student"]["result"]) == ({"n": 3}, 6, 0)
    _, result = compare(ZERO, "void f(int a[], int n) { for (int i = 1; i < n; i++) a[i] = 0; }")
    assert [result["functions"][0][side]["values"] for side in ("key", "student")] == [{"a[0]": 0}, {"a[0]": 1}]


@pytest.mark.parametrize(
    "student",
    [
        "int f(int n) { while (n == 3); return 0; }",
        "int f(int n) { while (n == 3) { invariant(1); } return 0; }",
        "int f(int n) { ensures(result == 0); return n == 3 ? f(n) : 0; }",
    ],
)
def test_one_that_may_not_end_is_never_equivalent(student, compare):
    status, result = compare("int f(int n) { return 0; }", student, "--unwind", "4")
    assert (status, result["status"]) == (3, "bounded") and "may not end: for n = 3" in result["notes"][0]


def test_one_that_is_proved_to_end_may_be(compare):
    assert compare("int f(int n) { return 0; }", "int f(int n) { while (n > 0) n--; return 0; }")[0] == 0


def test_short_arrays_never_give_equivalent(compare):
    text = "int f(int a[], int n) { return n > «5000¦6000» ? a[1] : 0; }"
    assert compare(*both_ways(text), "--unwind", "4")[1]["status"] == "bounded"


def test_strings_are_compared_up_to_their_ends(compare):
    key = "void f(char *s) { if (s[0]) s[0] = 0; }"
    assert compare(key, "void f(char *s) { if (s[0]) s[0] = s[1] = 0; }", "--unwind", "4")[1]["status"] == "bounded"
    assert compare(key, "void f(char *s) { if (s[0]) s[1] = 0; }")[1]["status"] == "different"


def test_a_claim_of_the_key_that_is_open_is_not_taken_for_granted(compare):
    key = (
        "int f(int n) { requires(n >= 0); int i = 0; while (i < n) { invariant(i <= n && i <= 3000); i++; } return i; }"
    )
    assert compare(key, "int f(int n) { return n > 3000 ? 7 : n; }", "--unwind", "4")[1]["status"] == "bounded"


def test_what_is_left_out_is_said(compare):
    key = 'int f(int a, int b) { printf("!"); return a / b; } void show(int x) { printf("%d", x); } int main() {}'
    status, result = compare(key, key.replace("a / b", "b ? a / b : 7"))
    assert (status, [each["name"] for each in result["functions"]]) == (0, ["f"])
    for words in ("What f prints", "fails on line 1 for a = 0, b = 0", "show is not compared", "main is not compared"):
        assert any(words in note for note in result["notes"])


@pytest.mark.parametrize(
    ("key", "student", "words"),
    [
        (SUM, "int f(int n, int m) { return 0; }", "student.c:1:5: error: 'f' takes 2 parameters"),
        (SUM, "int f(int n) {\nreturn m; }", "student.c:2:8"),
        (SUM, "int n; assert(n);", "only functions"),
        ("int t[3]; void f(void) { t[0] = 1; }", "int t[4]; void f(void) {}", "none like it"),
        (SUM, "/*@ ensures 0; */ int h(void); int f(int n) { return h(); }", "has no body"),
        (SUM, "", "no program here"),
        ('int main() { int x; scanf("%d", &x); }', "int main() {}", "no function in common"),
        ("int f(int n) { requires(n > n); return 0; }", "int f(int n) { return 1; }", "returns for no input"),
        ("int f(int n) { return 1 / (n - n); }", "int f(int n) { return 1; }", "returns for no input"),
    ],
)
def test_mistakes(key, student, words, compare):
    status, errors = compare(key, student)
    assert status == 2 and words in errors


def random_function(rng, name, slip):
    """The same function for the same seed, but for one choice if there is a `slip`."""
    choices = iter(range(99))

    def pick(*options):
        at = rng.randrange(len(options))
        return options[at - 1 if next(choices) == slip else at]

    return (
        f"int {name}(int n, int m) {{ int s = {pick('0', '1', 'm')}; "
        f"for (int i = {pick('0', '1')}; i {pick('<', '<=')} n; i++) "
        f"{{ if (i {pick('>', '>=', '!=')} m) s {pick('+=', '|=', '^=')} {pick('i', '1', 'n')}; "
        f"if (s {pick('>', '>=')} {pick('9', '40')}) {pick('break', 'continue', 'return s')}; }} return s; }}"
    )


@pytest.mark.skipif(not shutil.which("gcc"), reason="gcc is the oracle here, and it is not installed")
def test_random_slips_against_gcc(compare, tmp_path):
    seeds = range(16)
    texts = [[random_function(random.Random(seed), f"f{seed}", slip) for slip in (None, seed % 9)] for seed in seeds]
    source = "".join(key + student.replace("int f", "int g", 1) for key, student in texts)
    search = 'for (int k = 0; k < 36; k++) if (f{0}(k / 6, k % 6) != g{0}(k / 6, k % 6)) {{ printf("%d", k); break; }}'
    main = "".join(search.format(seed) + 'puts("");' for seed in seeds)
    rows = gcc_output(f"#include <stdio.h>\n{source} int main(void) {{ {main} }}", tmp_path)
    assert 0 < rows.count("") < len(rows)
    for (key, student), first in zip(texts, rows, strict=True):
        (function,) = compare(f"/*@ requires 0 <= n < 6 && 0 <= m < 6; */ {key}", student)[1]["functions"]
        smallest = dict(zip("nm", divmod(int(first), 6), strict=True)) if first else None
        assert (function["status"], function["inputs"]) == ("different" if first else "equivalent", smallest), student
