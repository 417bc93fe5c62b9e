"""Contracts as courses write them: quantifiers, behaviors, frames, definitions, variants, and other dialects."""

import pytest
from conftest import both_ways

import cluework
from cluework.answers.job import Job
from cluework.answers.programs.proofs.proof import Proof, Proposal
from cluework.base.budget import Budget
from cluework.base.source import Source
from cluework.dsl.program import tree, walk
from cluework.dsl.program.checking.checker import read_program
from cluework.dsl.program.effects import Effects
from cluework.dsl.program.options import Reading
from cluework.dsl.program.purity import is_pure

FACT = "int fact(int n) { return n <= 0 ? 1 : n * fact(n - 1); }\n"
FIB = "unsigned fib(unsigned n) { if (n < 2) return n; else return fib(n - 1) + fib(n - 2); }\n"
ABS = "int f(int x) { return x < 0 ? -x : x; }"

# With the first of each `«right¦wrong»` a program is safe, and with the second it is not.
PAIRS = [
    "int v[3] = {1, 2, 3}; assert(forall(k, 0, «2¦3», v[k] < 3) && exists(k, 0, 3, v[k] == 3));",
    "int v[3] = {1, 2, 3}; assert(forall(k, 0, «3¦4», v[k] > 0));",
    "int v[3] = {1, 2, 3}, i; assume(i >= «0¦-1» && i < 9); assert(forall(k, i, 3, v[k] > 0));",
    "int n; assume(n < 9); assert(«forall¦exists»(k, 0, n, k >= 0));",
    "int forall(int a) { return a; } int exists; assert(forall(«1¦0»));",
    r"int v[3] = {1, 2, «3¦2»}; /*@ assert \forall integer i, j; 0 <= i < j < 3 ==> v[i] < v[j]; */",
    r"int v[3] = {1, 2, «3¦2»}; /*@ assert \forall integer i; 0 <= i ==> \forall int j; 3 > j > i ==> v[i] < v[j]; */",
    r"/*@ assert \forall unsigned char c; c < «256¦255»; */ int x;",
    r"/*@ assert \exists integer k; 0 <= k && k + 1 < «5¦4» && k == 3; */ int x;",
    r"int n; /*@ assert \forall integer k; n > «0¦-1» && 0 <= k < 9 / n ==> k < 9; */",
    r"int x; assume(x == «2¦3»); /*@ assert x \in {1, 2} && x \in (0 .. 9); */",
    r"int a, b; /*@ assert {a, b} == {b, a, «a¦0»}; */",
    r"int x; /*@ assert \let y = x + 1; y > x «^^¦||» y <= x && \max(x, y) == y && \min(x, y) == x «¦==> \false»; */",
    r"/*@ predicate even(integer n) = n % 2 == 0; logic integer ten = 10; */ int x; /*@ assert even(«ten¦3» * x); */",
    r"/*@ predicate same{A, B}(int *p) = \at(*p, A) == \at(*p, B); */ "
    r"/*@ ensures same{Pre, Post}(p); */ void f(int *p) { *p += «0¦1»; }",
    r"/*@ predicate big(int *p) = *p > 0; */ /*@ requires big(p); ensures «\old(big(p))¦big(\old(p))»; */ "
    "void f(int *p) { *p = 0; }",
    r"/*@ logic integer sum(integer n) = n <= 0 ? 0 : n + sum(n - 1); */ "
    r"/*@ requires 0 <= n <= 9; ensures \result == sum(n); */ int f(int n) { return n * (n «+¦-» 1) / 2; }",
    r"/*@ requires x > INT_MIN; behavior a: assumes x >= 0; ensures \result == x; "
    rf"behavior b: assumes x < 0; ensures \result == «-x¦x»; */ {ABS}",
    rf"/*@ behavior a: assumes x «>=¦>» 0; behavior b: assumes x < 0; complete behaviors; */ {ABS}",
    rf"/*@ behavior a: assumes x «>¦>=» 0; behavior b: assumes x <= 0; behavior c: assumes x; "
    rf"disjoint behaviors a, b; */ {ABS}",
    r"int g; /*@ behavior a: assumes g > 0; ensures g == «0¦1»; */ void f(void) { g = 0; }",
    r"/*@ behavior a: assumes x > 0; requires x > 5; */ void f(int x) {} f(«-1¦1»);",
    r"int g, h; /*@ assigns «g¦h»; */ void f(void) { g = 1; }",
    r"int g; /*@ behavior a: assumes x «==¦!=» 0; assigns \nothing; */ void f(int x) { if (x) g = 1; }",
    r"/*@ assigns v[0 .. «1¦0»]; */ void f(int v[3]) { v[1] = 1; }",
    r"/*@ requires \separated(a, b); assigns *«a¦b»; */ void f(int *a, int *b) { *a = 1; }",
    r"int i, v[2]; /*@ requires i == 0; assigns i, v[i]; */ void f(void) { v[«i++¦++i»] = 1; }",
    "int s = 0; /*@ loop assigns i«, s¦»; */ for (int i = 0; i < 3; i++) s++;",
    "int v[4] = {0}; /*@ loop invariant 0 <= i; loop assigns i, v[0 .. i - «1¦2»]; */ for (int i = 0; "
    "i < 4; i++) v[i] = 1;",
    r"void f(int n) { int was = n; /*@ loop invariant n «<=¦<» \at(n, Pre) && was == \at(n, LoopEntry); "
    r"*/ while (n > 0) n--; }",
    r"/*@ ensures \result > y; */ int f(int y); int f(int x) { requires(x < 9); return x «+ 1¦»; }",
    r"int f(int x) { return «1¦0»; } /*@ ensures \result > 0; */ int f(int y);",
    r"/*@ requires x > 0; ensures \result > x; */ int f(int x); int main() { assert(f(«1¦0») > 1); }",
    r"/*@ ensures 1 <= \result <= 6; */ int roll(void); int main() { assert(roll() + roll() != «13¦12»); }",
    r"int g, h; /*@ assigns g; ensures g > \old(g); */ void up(void); int main() { up(); assert(g > «0¦1» && !h); }",
    r"int g; /*@ ensures g == \old(g) + 1; */ void up(void); int main() { up(); assert(g == «1¦0»); }",
    r"/*@ assigns a[1]; */ void f(int *a); int main() { int v[2] = {0}; f(v); assert(v[«0¦1»] == 0); }",
    "int max(int a, int b) { ensures(result >= b); return «a > b ? a : b¦a»; } int main() { max(4, 3); }",
    "int max(int a, int b) { ensures(result >= b); return «a > b ? a : b¦a»; } max(4, 3);",
    "int g; void set(void) { «¦g = 1;» } int get(void) { ensures(result == 0); return g; } int main() { get(); }",
    "int size = 3; int get(void) { ensures(result == 3); return size; } «¦size = 4;» int x = 0; x++;",
    "int f(int x)\n//@requires x > «0¦-1»;\n//@ensures \\result > 0;\n{ return x; }",
    "int f(int x)\n//@ensures \\result == x + «1¦2»;\n{ return x + 1; }",
    "int f(int[] A, int n)\n//@requires n <= \\length(A);\n{ return 0; } int v[3]; f(v, «3¦4»);",
    "int i = 0, n; while (i < n)\n//@loop_invariant i «>=¦>» 0;\n{ i++; }",
    "int f(int x) __CPROVER_requires(x > 0) "
    "__CPROVER_ensures(__CPROVER_return_value «>=¦>» __CPROVER_old(x)) { return x; }",
    "int v[3], i = 0; while (i < 3) __CPROVER_assigns(i, v) __CPROVER_decreases(3 - i)\n"
    "__CPROVER_loop_invariant(0 <= i && __CPROVER_forall { int k; "
    "(0 <= k && k < i) ==> v[k] == «0¦1» }) { v[i++] = 0; }",
    "int n, i = 0; while (i < n) { variant(n - i); i «++¦+= 0»; }",
    "int n; assume(n > 0); do { variant(n «¦- 3»); n--; } while (n > 0);",
    "unsigned gcd(unsigned a, unsigned b) { while (b) { variant(«b¦a»); unsigned r = a % b; a = b; "
    "b = r; } return a; }",
    "/*@ requires n >= 0; decreases n; */ int f(int n) { return n ? f(n «- 1¦») : 0; }",
    "int f(int n) { variant(n); return n «> 0¦!= 0» ? f(n - 1) : 0; }",
    "int odd(int n); int even(int n) { variant(n); return n <= 0 || odd(n - 1); } "
    "int odd(int n) { variant(n); return n > 0 && even(n «- 1¦»); }",
    r"int d; /*@ assert \forall integer k; 0 <= k && d «> 0¦>= 0» && k < 9 / d ==> k < 9; */",
    "int f(int n) __CPROVER_requires(n == «0¦-1») __CPROVER_ensures(__CPROVER_forall { unsigned k; k < n ==> k }) {}",
    r"/*@ logic integer fib(integer n) = n < 2 ? n : fib(n - 1) + fib(n - 2); */ "
    r"/*@ requires 0 <= n <= «46¦47»; ensures \result == fib(n); */ "
    "int f(int n) { int v[48] = {0, 1}; for (int i = 2; i < 48; i++) v[i] = v[i - 1] + v[i - 2]; return v[n]; }",
    "void f(char s[4], int n) { requires(!s[3]); assert(forall(k, 0, strlen(s), s[k]));"
    "assert(s[0] || n != «n + 1¦7»); }",
    r"int h(int v) { if (v < 0) return -v; return v; } int x, y; /*@ assert \max(x, h(y)) >= x; */ assert(«1¦x < 9»);",
    r"int h(int v) { if (v) return 1; return 0; } int x, y; /*@ assert \let b = h(y); x > 0 ==> b >= 0; */"
    "assert(«1¦x»);",
    r"/*@ axiomatic A { logic integer two = 2; } */ "
    r"/*@ exits \false; ensures \result == two; */ int f() { return «2¦1»; }",
    "#use <util>\nint f(int x)\n//@requires x «>¦>=» int_min();\n//@ensures \\result >= 0;\n{ return x < 0 ? -x : x; }",
    "void f(int a[3]) __CPROVER_assigns(__CPROVER_object_upto(a, 2 * sizeof(int))) { a[«1¦2»] = 0; }",
    "int f(int n) { requires(n >= 2); ensures(result == forall(k, 2, n, n % k)); for (int i = 2; i < n «¦- 2»; i++) {"
    "invariant(2 <= i && i <= n && forall(k, 2, i, n % k)); if (n % i == 0) return 0; } return 1; }",
    "int n; assume(n > 0); assert(exists(k, 0, n, k == n «- 1¦»));",
    FACT + "int n; assert(fact(n) == fact(n «¦+ 1»));",
    FACT + "int n, m; assume(m «==¦>=» n); assert(fact(n) == fact(m));",
    FACT + "int f(int x) { requires(x >= 0); ensures(result == fact(x)); int y = 1, z = 0;"
    "while (z != x) { invariant(0 <= z && z <= x && y == fact(z)); z++; y *= z «¦+ (z == 3)»; } return y; }",
    FACT + "int f(int x) { requires(x >= 0); ensures(result == fact(x)); int y = 1, z = x;"
    "while (z > «0¦2») { invariant(y * fact(z) == fact(x)); y *= z; z--; } return y; }",
    FIB + "unsigned f(unsigned n) { requires(n < 1000000); ensures(result == fib(n)); unsigned a = 0, b = 1;"
    "for (unsigned i = 0; i < n; i++) { invariant(i <= n && a == fib(i) && b == fib(i + 1));"
    "unsigned c = a + b; a = b; b = c; } return «a¦b»; }",
]


@pytest.mark.parametrize("text", PAIRS, ids=range(len(PAIRS)))
def test_verdicts(text):
    results = [cluework.check(each, unwind=9) for each in both_ways(text)]
    assert [(each.status, each.warnings) for each in results] == [("safe", ()), ("unsafe", ())]


@pytest.mark.parametrize(
    "helper",
    [
        "int h(int n) { return n <= 0 ? nondet_int() : h(n - 1); }",
        "int h(int n) { int unset; return n <= 0 ? unset : h(n - 1); }",
        "int h(int n) { if (n > 0) return h(n - 1); }",
        "int h(int n) { int s; while (n > 0) s = n--; return s; }",
        "int h(int n) { goto end; int s = 1; end: return n <= 0 ? s : h(n - 1); }",
        "int calls; int h(int n) { return n <= 0 ? calls++ : h(n - 1); }",
    ],
)
def test_only_a_pure_function_gives_equal_results(helper):
    text = f"{helper} int n, first = h(n), second = h(n); assert(h(0) * 0 == 0); assert(first == second);"
    assert cluework.check(text, unwind=2).checks[-1].result == "fails"
    functions = program_of(helper).functions
    assert not is_pure(functions[0], Effects(functions))


def program_of(text):
    return read_program(Source(text), Reading(), {}, Budget())


def test_a_variable_that_is_set_later_leaves_a_function_pure():
    functions = program_of(
        "int h(int n) { int s; if (n) s = 1; else s = 2; if (n) return s; else return 0; }"
    ).functions
    assert is_pure(functions[0], Effects(functions))


def test_only_a_call_that_this_run_has_made_vouches_for_another():
    text = """int h(int n) { int c = 0; while (c < n) { invariant(c <= n); c++; } assert(c != 3000); return 0; }
        int n; assume(n >= 0); if (n < 5) assert(h(n) == 0); assert(h(n) == 0);"""
    assert cluework.check(text, unwind=2).status == "bounded"


@pytest.mark.parametrize(("limit", "stands"), [("requires(n < 5);", True), ("", False)])
def test_a_guess_does_not_stand_on_short_arrays(limit, stands):
    program = program_of(f"void f(int a[], int n) {{ {limit} for (int i = 0; i < n; i++) a[i] = 0; }}")
    (loop,) = (each for each in walk.everything_in(program.functions[0].body) if isinstance(each, tree.Loop))
    job = Job(program.source, Budget(), "auto", {})
    assert Proof(program, Proposal({loop: ("0 <= i && i < 9",)}, 0), job).stands() is stands


def test_a_variant_needs_one_in_each_function_of_the_recursion():
    text = (
        "int g(int n); int f(int n) { variant(n); return n > 0 ? g(n) + f(n - 1) : 0; } int g(int n) { return f(n); }"
    )
    assert program_of(text).functions[0].variant is None


@pytest.mark.parametrize(("read", "change"), [("g", "g++"), ("a[0]", "v[0]++")])
def test_equal_results_need_an_equal_state(read, change):
    text = f"int g; int h(int a[], int n) {{ return n <= 0 ? {read} : h(a, n - 1); }} int v[1], n; assume(n > 50);"
    text += f"int was = h(v, n); {change}; assert(h(v, n) == was);"
    assert cluework.check(text, unwind=2).status == "bounded"


def test_a_function_that_may_not_end_is_not_unfolded():
    text = "int h(int n) { return h(n) + 1; } int n, i = 0; while (i < n) { invariant(h(i) == h(i)); i++; } assert(0);"
    assert cluework.check(text, unwind=2).status == "bounded"


@pytest.mark.parametrize(
    "text",
    [
        "int n; assert(forall(k, 0, n, k != 5000));",
        "int n; assume(forall(k, 0, n, k != 5000)); assert(n < 5000);",
        "int n; assume(n > 5000 && exists(k, 0, n, k == 5000)); assert(0);",
        "int n, d; assume(d >= 5000); assert(forall(k, 0, n, 1 / (k - d) < 2));",
        "int n, i = 0; while (i < n) { invariant(forall(k, 0, i, k < 5000)); i++; }",
        r"/*@ logic integer power(integer n) = n <= 0 ? 1 : 4294967296 * power(n - 1); */ "
        r"int n; assume(n == 5); /*@ assert power(n) == 0; */",
    ],
)
def test_what_is_not_written_out_is_not_proved(text):
    assert cluework.check(text, unwind=9).status in ("bounded", "unsafe")


def test_a_quantifier_shows_the_value_that_breaks_it():
    (check,) = cluework.check("int v[3] = {1, 0, 1}; assert(forall(k, 0, 3, v[k]));").checks
    assert check.trace[-1].values == {"k": 1, "v[1]": 0}


@pytest.mark.parametrize(
    ("text", "ends"),
    [
        ("int x; assert(x == x);", True),
        ("int s = 0; for (int i = 0; i < 9; i++) s++; assert(s == 9);", True),
        ("int n, i = 0; while (i < n) { invariant(i >= 0); variant(n - i); i++; }", True),
        ("int n, i = 0; while (i < n) { invariant(i == 0); }", False),
        ("for (int i = 0; i < 9; i++) { invariant(i >= 0); }", True),
        ("int n, i = 0; while (i < n) { variant(n - i); i++; while (n == 7); }", False),
        ("int f(int n) { variant(n); return n > 0 ? f(n - 1) : 0; }", True),
        ("int f(int n) { ensures(result == 0); return n > 0 ? f(n) : 0; }", False),
        (
            "int g(int n); int f(int n) { variant(n); return n > 0 ? g(n) + f(n - 1) : 0; "
            "} int g(int n) { return f(n); }",
            False,
        ),
        ("int h(int n) { while (n); return 1; } int n; assert(h(n));", False),
    ],
)
def test_safe_says_whether_it_ends(text, ends):
    result = cluework.check(text, unwind=9)
    assert (result.status, result.terminates) == ("safe", ends)
    assert ("not known to end" in str(result)) is not ends


def test_the_table_has_a_row_for_the_variant():
    result = cluework.check("int n, i = 0; while (i < n) { invariant(i >= 0); variant(9 - i); i++; }", unwind=2)
    assert result.variants == ((1, None, "9 - i", "not proved"),) and result.proofs[0].use == "proved"


def test_a_proof_on_short_arrays_says_so():
    text = "void f(int a[], int n) { for (int i = 0; i < n; i++) { invariant(0 <= i && i < 9); a[i] = 0; } }"
    assert cluework.check(text, unwind=4).proofs[0].invariants[0][2:] == ("bounded", "bounded")


def test_a_contract_does_not_keep_a_program_from_being_vacuous():
    result = cluework.check("int f(int x) { ensures(result == x); return x; }\nint y; assume(y > y); f(y);")
    assert (result.status, [each.line for each in result.conflict]) == ("vacuous", [2])


def test_a_contract_that_is_only_checked_as_called_says_so():
    result = cluework.check("int get(int a[], int i) { ensures(result == a[i]); return a[i]; } int v[2]; get(v, 1);")
    assert result.status == "safe" and "only checked for the calls" in result.notes[0]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("int n; while (n > 0) { variant(n); n++; }", "the variant was 1 and is now 2"),
        ("int n; while (n) { variant(n); n--; }", "the variant was -1, which is negative"),
        (r"int v[2]; /*@ assigns v[0]; */ void f(void) { v[1] = 7; }", "v[1] has changed from 0 to 7"),
        ("/*@ behavior a: assumes x; complete behaviors; */ void f(int x) {}", "no behavior covers"),
        ("int f(int x) { ensures(result == 0); if (x) return 0; }", "f ends before it gives a value"),
    ],
)
def test_a_failure_says_what_went_wrong(text, words):
    assert words in str(cluework.check(text))


def test_a_run_does_not_show_a_first_value_that_it_lacks():
    result = cluework.check("int g = 0; void f(void) { ensures(g < 5); g++; }")
    assert [step.values for step in result.checks[0].trace] == [{"g": 5}] * 2 and "any value" in result.notes[0]


def test_a_space_before_the_at_sign_draws_a_warning():
    assert "plain comment" in cluework.check("/* @ ensures 0; */ void f(void) {}").warnings[0].message


def test_a_sorted_array_of_up_to_100_is_searched_past_length_2():
    text = r"""/*@ requires n <= 100 && \forall integer i, j; 0 <= i < j < n ==> a[i] <= a[j]; */
        void f(int a[], int n) { assert(n < 4); }"""
    assert cluework.check(text).status == "unsafe"


@pytest.mark.parametrize(("body", "words"), [("g = 1;", "changes 'g'"), ("if (n) exit(0);", "may exit")])
def test_what_a_prototype_ensures_may_not_act(body, words):
    with pytest.raises(cluework.SourceError, match=words):
        cluework.check(f"int g; int ok(int n) {{ {body} return 1; }} /*@ ensures ok(n); */ void f(int n); f(1);")


def test_a_helper_with_assigns_does_not_keep_an_array_short():
    text = "/*@ assigns *p; */ void set(int *p) { *p = 0; } void f(int a[], unsigned n) { if (n) set(&a[n - 1]); "
    assert cluework.check(text + "assert(n != 6); }").status == "unsafe"
