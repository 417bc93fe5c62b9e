"""Programs that a shortcut of the encoder would get wrong if its guard were broken.

With the first of each `«right¦wrong»` a program is safe, and with the second it is not. There is no proof and there
are no trial runs here, so that nothing covers for the unrolled form.
"""

import pytest
from conftest import both_ways

import cluework
from cluework.answers.programs import check, concrete_run, level
from cluework.encoders.program.execution import memory

ARITHMETIC = [
    "int x; assert(x % 3 > «-3¦-2»);",
    "int x, n; assume(n >= 0 && n < «32¦33»); x <<= n;",
    "int n; assume(n >= «0¦-1» && n < 9); int x = 1 >> n;",
    "int x; unsigned char d; assume(d «> 0¦>= 0»); x %= d;",
    "char x; assert(-x «<=¦<» 128 && ~x < 128 && !x < 2);",
    "int x = 1, y = x = 3; assert(y == «3¦1» && !0);",
    "int one = 1; assert(«!¦»!one);",
    "int x, y = (x, 5); assert(y «==¦!=» 5);",
    "int x = 1, y = x++; assert(y == «1¦2» && x == 2);",
    "int x = 0, y = x++; x += 2; assert(y == «0¦1» && x == 3);",
]
ORDER_ONLY = [
    "int x, y; assert(!(x > 6 && y > x && y «< x¦> 7»));",
    "int x, y, z; assert(!(x < -7 && y < x && z < y «&& z > x¦»));",
    "int a, b, c, d, e; assert(!(0 < a && a < b && b < c && c < d && d < e «&& e < a¦»));",
    "int x; assert((char)x != 100 «|| x¦»);",
    "int x; bool p = x; assert(!(p && x > 1) «|| p¦»);",
    "bool v[64] = {0}; v[60] = «0¦1»; unsigned long i; assume(i < 64); assert(!v[i]);",
    # What was narrow enough at one depth may not be at the next.
    *(f"int x, n; assume(n < 7); assert(x < 1 || x > 0); for (int i = 0; i < n; i++) if (i == «7¦5») assert({late});"
      for late in ["x < 1000", "x > -1000", "x + 1 != 1000"]),
    "unsigned x; int y = x; assert(y >= 0 «|| x¦»);",
]  # fmt: skip
ASSUMPTIONS = [
    *(f"int x; assume({fact}); assert(x != «{out}¦{edge}»);" for fact, out, edge in [
        ("x > 3 && x < 9", 3, 4), ("x > 3 && x < 9", 9, 8), ("x >= 3 && x <= 9", 2, 3), ("x >= 3 && x <= 9", 10, 9),
        ("3 < x && 9 > x", 3, 4), ("3 < x && 9 > x", 9, 8), ("3 <= x && 9 >= x", 2, 3), ("3 <= x && 9 >= x", 10, 9),
        ("!(x <= 3 || x >= 9)", 3, 4), ("!(x <= 3 || x >= 9)", 9, 8), ("!(x < 3 || x > 9)", 2, 3),
        ("!(x < 3 || x > 9)", 10, 9), ("x > 3 || x < -9", 0, -10), ("!(x > 3 && x < 9)", 5, 100), ("x == 4", 5, 4),
        ("!(x == 3 || x == 5)", 3, 4), ("x != 3 && x != 5", 3, 4),
        ("x != 4", 4, 5), ("x >= 4 && x < 6", 6, 5), ("(char)x == 4", 5, 260), ("x + 1 == 4", 4, 3),
    ]),
    "int x, y; assume(x == y); assert(x «==¦!=» y);",
    "int x, y; assume(x < y); assert(x «!=¦==» y);",
    "int x; char c; assume(x == c); assert(x + 1 != «300¦128»);",
    "unsigned x; int y; assume(y == x); assert(y «== (int)x¦>= 0»);",
    "int x, y; assume(x > 0 && x < 5); assume(y > 9 && y < 99); assert(y «> x¦== x»);",
    "int v[2]; assume(v[0] == 1); assert(v[«0¦1»] == 1);",
    "int x; bool p; if (p) assume(x == 1); assert(x == 1 «|| !p¦»);",
    "int x; bool p; if (p) x++, x--; else assume(x > 0 && x < 9); assume(x < 5); assert(x > 0 «|| p¦»);",
    "int x; bool p; if (p) {} else assume(x > 0); assume(x < 5); assert(x > 0 «|| p¦»);",
    "int x; if (x != 3) return; assert(x «==¦!=» 3);",
    "int x; if (x != 3) goto out; x += 0; out: assert(x «== x¦== 3»);",
    "int x; if (x == 4) goto in; if (x == 3) { in:; } else return; assert(x == 3 «|| x == 4¦»);",
    "int x; if (x < 0) return; else if (x > 9) return; assert(x «<=¦<» 9);",
]  # fmt: skip
ARRAYS = [
    "int v[3] = {1, 2}, i; assume(i >= 0 && i < «3¦4»); v[i] = 0;",
    "int v[3] = {1, 2}, i; assume(i >= «0¦-1» && i < 3); v[i] = 0;",
    "int v[3] = {1, 2}; unsigned long i; assume(i < 3 «¦|| i == -1»); v[i] = 0;",
    "int v[3] = {1, 2}, i; assume(i >= 0 && i < 3); assert(v[i] == (i + 1) % «3¦4»);",
    "int v[3] = {1, 2}; assert(v[1] == 2 && v[2] == «0¦1»);",
    "int v[3] = {0}, i; assume(i >= 0 && i < 3); v[i] = 5; assert(v[0] + v[1] + v[2] «==¦!=» 5);",
    "int v[4] = {0}, i; assume(i >= 1 && i < 3); v[i] = 5; assert(v[«3¦2»] == 0);",
    "int v[4] = {0}, i; assume(i >= 1 && i < 3); v[i] = 5; assert(v[«0¦1»] == 0);",
    "int v[4], i; assume(i >= 1 && i < 4 && v[1] == 1 && v[2] == 2 && v[3] == 3); assert(v[i] «==¦!=» i);",
    "int v[2], i; assume(i >= 0 && i < 2 && !v[«i¦1»]); assert(!v[i]);",
    "int v[2], i; assume(i >= 0 && i < 2 && !v[«i¦0»]); assert(!v[i]);",
    "int v[2] = {0}; bool p; if (p) v[1] = 1; assert(v[1] == «p¦1» && !v[0]);",
    "int v[2] = {0}, i; assume(i >= 0 && i < 2); v[0] = 1; v[i] = 2; v[1] = 3; assert(v[0] == «2 - i¦2» && v[1] == 3);",
    "int v[2] = {0}, i, j; assume(i >= 0 && i < 2 && j >= 0 && j < 2); v[i] = 1; assert(v[j] == «(i == j)¦0»);",
    "int m[2][3] = {1, 2, 3, 4, 5, 6}, i, j; assume(i >= 0 && i < 2 && j >= 0 && j < «3¦4»);"
    "assert(m[i][j] == 3 * i + j + 1 && m[1][j] == j + 4 && m[i][1] == 3 * i + 2 && m[1][2] == 6);",
    "int m[3][2] = {0}, i; assume(i >= 0 && i < «3¦4»); m[i][1] = 1; assert(m[0][1] + m[1][1] + m[2][1] == 1);",
    "int at(int v[], int i) { return v[i]; } int m[2][2] = {1, 2, 3, 4}, i; assume(i == 0 || i == «1¦2»);"
    "assert(at(m[1], i) == 3 + i);",
    "void fill(int v[]); int m[3][2] = {0}; fill(m[1]); assert(!m[0][1] && !m[2][0] && !m[«0¦1»][1]);",
    "void fill(int v[][2]); int m[2][2] = {0}; fill(m); assert(m[1][1] == «m[1][1]¦0»);",
    "void fill(int v[]); int v[2] = {0}; fill(v); assert(v[0] == v[«0¦1»]);",
    "int v[3] = {0}, k = «2¦3»; v[k] = 1;",
    "int v[3] = {0}, k = «2¦3», y = v[k];",
    "int v[1]; unsigned char i; if (i + i < 1) assert(v[i] == «v[0]¦0»);",
    "static int v[2]; bool p; assert(v[p] == «0¦1»);",
    "int at(int v[], int i) { return v[i]; } int m[2][1] = {1, 2}, i; if (!i) assert(at(m[1], i) == «2¦1»);",
    "void f(int v[], int i) { ensures(old(v[i]) == «v[i]¦0»); } int a[1] = {0}, b[3] = {1, 1, 1}, x;"
    "a[0] = b[2] = x; if (!x) f(a, 0); f(b, 2);",
    "bool p; if (p) goto in; int v[1] = {3}; in: assert(v[0] == 3 «|| p¦»);",
    "void f(int v[2]) { ensures(v[0] == old(v[«0¦1»]) + 1); v[0]++; v[1] = v[0] - 1; }",
    "void f(int v[]) { ensures(v[0] == old(v[0]) + «1¦0»); v[0]++; } int m[2][1]; m[0][0] = 1; m[1][0] = 2; f(m[1]);",
]
CONTROL = [
    "int x, y = 0; if (x > 5) y = 1; else if (x > 2) y = 2; else if (x > 0) y = 0; else y = 4; assert(y != «3¦2»);",
    "int x, y = 0, z = 0; if (x > 5) z = 1; else if (x > 2) y = 2; assert(«y != 2 || x <= 5¦y != 2»);",
    "int x, y = 0; if (x == 1) goto a; if (x == 2) { y = 1; a: y += 2; } assert(y != «1¦2»);",
    "int x, y = 0; if (x) goto a; return; if (y) { a: y = 2; } else y = 3; assert(y == «2¦3»);",
    "int x, y = 0; switch (x) { case 1: y++; case 2: y += 2; break; default: y = 9; } assert(y != «1¦3»);",
    "bool p; if (p) goto in; { int t = 0; } int y = 0; in: assert(y == 0 «|| p¦»);",
    "int x, i = 0; unsigned char d; assume(d > «2¦-1»); while (i < 9 / d) i++;",
    "int x, y = x, i = 0; while (i++ < 3) y++; assert(y == x + «3¦2»);",
    "void f(int n) { requires(n >= 0); if (n > 0 && n < 3) f(n - «1¦2»); }",
    "int x; switch (x) { int y = 1; case 1: assert(y == «y¦1»); }",
    "int x, y = 0; x > 0 && (y = 1); x > 5 || (y += 2); assert(y != «0¦3»);",
    "int x, y = 0, z = x ? y++ : y--; assert(y == (x ? 1 : «-1¦0»));",
    "int x; assert(x == «0¦1» || 7 / x < 8); assert(x != 0 ==> 7 / x < 8); int y = x ? 7 / x : 0;",
    "int x; x == 0 || 7 / x; assert(x «== x¦!= 0»);",
    "int x; 1 && (x = 1); 0 && (x = 2); assert(x == «1¦2»);",
    "int x; if (x == 1) exit(7 / «x¦0»); assert(x != 1);",
    "int x; assert(x > 0 ==> x < 5 ==> x != «7¦3»);",
    "assert(nondet_int() «* 0 == 0¦== nondet_int()»);",
    "int any(void) { int u; return u; } assert(any() == any() «|| 1¦»);",
    "int s = 0; for (int i = 0; i < 2; i++) { bool u; s += u; } assert(s != «3¦1»);",
    "int f(int x) { if (x) return 1; } int x; assert(f(x) == 1 «|| !x¦»);",
    "int f(int x) { ensures(result «>=¦>» 0); if (x < 0) return 0; return 1; }",
    "void f(int x) { requires(x > «0¦1»); } int main() { int x; assume(x > 0); f(x); }",
    "void f(int x) { requires(x > 0); assert(x > «0¦1»); }",
    "void a(int x) { assert(x == x); } void b(int x) { assert(x «== x¦!= 3»); }",
    "int f(int n) { int k = n; if (n > 0) f(n - 1); return k; } unsigned char n; assume(n < 3); assert(f(n) == «n¦0»);",
    "int f(int n) { if (n <= 0) return 0; if (n == 1) return 5; return f(n - 1) + 1; }"
    "int n; assume(n > 0 && n < 4); assert(f(n) == n + «4¦5»);",
    "int n, i = 0; assume(n < 3); do i++; while (i < n); assert(i «>=¦>» 1 && i < 3);",
    "int n, i = 0; assume(n < 5); while (i < n) i++; assert(i «<=¦<» 4);",
    "int n, i = 0; assume(n < 3); while (i < n) { invariant(i «<=¦<» 2); i++; }",
    "int x, i = 0; while (1) { if (i == 2 || x == i) break; i++; } assert(i «<=¦<» 2);",
    "int x, i; for (i = 0; i < 12; i++) { x++; if (i & 1) continue; x--; } assert(i == «12¦11»);",
]
PLAIN_RUNS = [
    "int s = 0; for (int i = 0; i < 9; i++) { s += i; assert(s != «2¦3»); }",
    "int s = 0; while (s < 9) s++; assert(s == «9¦0»);",
    "int s = 1; while (s) s--; assert(s == «0¦1»);",
    "int v[3] = {1, 1, 1}; for (int i = 1; i < 3; i++) v[i] = 0; assert(v[0] && «!¦»v[2]);",
    "int x; if (x) for (;;) exit(0); assert(x == «0¦1»);",
    "int x; if (x) for (;;) assume(0); assert(x == «0¦1»);",
    "int x = 0; for (;;) goto out; x = 1; out: assert(x == «0¦1»);",
    "for (;;) goto out; int y = 1; out: assert(y == «y¦1»);",
    "int f(void) { for (int i = 0;; i++) if (i == 3) return i; } int x; assert(f() + x == x + «3¦0»);",
    "void set(int v[]) { v[0] = 4; } int m[2][1] = {0}; bool p; set(m[p]); assert(m[«p¦0»][0] == 4);",
    "void set(int a[], int b[]) { a[0] = 1; b[0] += a[0]; } int v[1] = {5}; set(v, v); assert(v[0] == «2¦6»);",
    "int g; int f(int k) { return g + k; } int main() { int x; assume(x < 5); int s = 0;"
    "for (int i = 0; i < x; i++) { g = i; s = f(1); } assert(s «<=¦<» 4); }",
]
# A plain run is remembered. At the first depth `k` is known to be 0, and at the next it is not.
LATE = "int n, k = 0; assume(n < 7); for (int i = 0; i < n; i++) if (i == «7¦5») k = 1;"
PLAIN_RUNS += [
    f"int same(int x) {{ return x; }} {LATE} assert(same(k) == 0);",
    f"{LATE} int get(void) {{ return k; }} assert(get() == 0);",
    f"void f(int v[], int x) {{ x++; while (v[0]) assert(0); }} int m[2][1] = {{0, 1}}, x; {LATE} f(m[k], x);",
    f"{LATE} int s = 0; for (int j = 0; j < 2; j++) s += k; assert(s == 0);",
    f"int first(int v[]) {{ return v[0]; }} int m[2][1] = {{0, 1}}; {LATE} assert(first(m[k]) == 0);",
    f"int sum(int v[], int x) {{ int s = 0; while (s < v[0]) s++; return s + x; }} int m[2][1] = {{0, 1}}, x; {LATE}"
    "assert(sum(m[k], x) == x);",
]
LONG_PLAIN_RUNS = [
    "int s = 0; for (int i = 0; i < 31000; i++) s++; assert(s «==¦!=» 31000);",
    "int x, y = x; for (int i = 0; i < 250; i++) y++; assert(y «==¦!=» x + 250);",
]


@pytest.fixture(autouse=True)
def only_unrolling(monkeypatch):
    monkeypatch.setattr(check, "try_out", lambda *_: None)
    monkeypatch.setattr(check.Verifier, "_prove", lambda *_: None)
    monkeypatch.setattr(concrete_run, "_WORTH_KEEPING", 0)


def verdicts(text, **options):
    return [cluework.check(each, engine="cadical", **options).status for each in both_ways(text)]


PROGRAMS = ARITHMETIC + ORDER_ONLY + ASSUMPTIONS + ARRAYS + CONTROL + PLAIN_RUNS + LONG_PLAIN_RUNS


@pytest.mark.parametrize("text", PROGRAMS, ids=range(len(PROGRAMS)))
def test_verdicts(text):
    assert verdicts(text) == ["safe", "unsafe"]


WITH_ARRAYS = [text for text in ARRAYS + PLAIN_RUNS if "[" in text]


@pytest.mark.parametrize("text", WITH_ARRAYS, ids=range(len(WITH_ARRAYS)))
def test_long_arrays(text, monkeypatch):
    monkeypatch.setattr(memory, "_SHORT_ARRAY", 0)
    assert verdicts(text) == ["safe", "unsafe"]


@pytest.mark.parametrize("text", ["int x; assume(x «>¦>=» INT_MIN); x = -x;", "int x; assume(x «<¦<=» INT_MAX); x++;"])
def test_overflow(text):
    assert verdicts(text, overflow=True) == ["safe", "unsafe"]
    assert verdicts(text + "assert(x != INT_MIN);", no_wrap=True) == ["safe", "safe"]


@pytest.mark.parametrize(
    ("text", "status", "results"),
    [
        ("int x; if (x != x) assert(0); assert(x == x);", "safe", ["unreachable", "holds"]),
        ("int x; if (x > 1 && x < 1) assert(0); if (x == 77) assert(x);", "safe", ["unreachable", "holds"]),
        ("int x; if (x > 1 && x < 1) reach_error();", "safe", ["holds"]),
        ("for (int i = 0; i < 3; i++) assert(i < 3);", "safe", ["holds"]),
        ("int x; assert(x); assert(x); assert(x != 1);", "unsafe", ["fails", "holds", "fails"]),
        ("int x; assume(x > 1); assume(x < 1); assert(0);", "vacuous", ["unreachable"]),
        ("for (;;) assume(0);", "vacuous", []),
        ("int n, i = 0; while (i < n) i++; assert(i != 9);", "bounded", ["bounded"]),
        ("int f(int n) { return n > 0 ? f(n - 1) + 1 : 0; } int n; assert(f(n) != 9);", "bounded", ["bounded"]),
        ("int n, i = 0; while (i < n) i++; if (i == 9) assert(0); assert(i);", "unsafe", ["bounded", "fails"]),
        ("unsigned i = 1; while (i) i++; assert(0);", "bounded", ["bounded"]),
    ],
)
def test_what_is_settled(text, status, results):
    result = cluework.check(text, unwind=3, max_steps=160_000)
    assert (result.status, [each.result for each in result.checks]) == (status, results)


@pytest.mark.parametrize(
    "text",
    [
        "int x, n; assume(n == 40); for (int i = 0; i < n; i++) x++;",
        "int x, n; assume(n > 39 && n < 41); for (int i = 0; i < n; i++) x++;",
        "int x, n; assume(n >= 30 && n <= 40); assume(n >= 40); for (int i = 0; i < n; i++) x++;",
        "int x, n[1]; if (n[0] < 40 || n[0] > 40) return; for (int i = 0; i < n[0]; i++) x++;",
        "int x, i = 0; while (1) { x++; if (++i == 40) break; }",
        "int f(int n, int x) { x++; return n ? f(n - 1, x) : x; } int x; f(40, x);",
        "int s = 0; while (s < 5000) s++;",
    ],
)
def test_known_rounds_need_no_depth(text):
    assert cluework.check(f"{text} assert(1);", unwind=1).status == "safe"


def test_a_question_that_is_too_hard_at_first_is_asked_again(monkeypatch):
    monkeypatch.setattr(level, "_FIRST_ALLOWANCE", 1)
    text = "unsigned short a, b; assume(a > 1 && b > 1); if (1u * a * b == 1022117) assert(a < b || a > b); "
    result = cluework.check(text + "assume(1u * a * b == 1040399);", engine="cadical")
    assert (result.status, result.checks[0].result) == ("safe", "holds")
