"""The prover and the trial runs, each on its own: they must refuse a false proof, whatever proposed it."""

import re

import pytest
from conftest import both_ways

import cluework
from cluework.answers.job import Job
from cluework.answers.programs import check, trials
from cluework.answers.programs.proofs import proposing
from cluework.answers.programs.proofs.houdini import Houdini
from cluework.answers.programs.proofs.proof import Proof, Proposal
from cluework.base.budget import Budget
from cluework.base.source import Source
from cluework.dsl.program import tree, walk
from cluework.dsl.program.checking.checker import read_program
from cluework.dsl.program.options import Reading
from cluework.encoders.program.execution import applications, memory
from cluework.encoders.program.execution.runs import Runs
from cluework.encoders.program.execution.ssa import Unprovable
from cluework.encoders.program.invariants.induction import Induction
from cluework.encoders.program.terms import bounds
from cluework.solver.engine import Verdict

LOOPING_HELPER = """int count(int m) { int c = 0; for (int k = 0; k < m; k++) c++; return c; }
void f(int n) {
    int i = 0;
    while (i < n) { invariant(count(i) == i); i++; }
    assert(0);
}"""
FIRST_VISIT_KNOWN = """void f(int n, int m) {
    assume(m >= 5);
    int from = -9, to = -1, last = 0;
    for (int i = 0; i < n; i++) {
        int k = from;
        while (k < to) k++;
        assert(last >= 0);
        last = k; from = 0; to = m;
    }
}"""
RECURSIVE_HELPER = """int depth(int m, int d) { return m <= 0 ? d : depth(m - 1, d); }
void f(int n, int d) {
    int i = 1;
    while (i < n) { invariant(i >= 1 && depth(i, d) == d); i++; }
    assert(0);
}"""
WITHOUT_CARE = {
    "_skip": lambda induction, *arguments: induction.shortcuts.take(*arguments),
    "_run_inlined": lambda induction, function: induction.calls.run_body(function),
}


def put_the_hole_back(monkeypatch, hole):
    """The search's own trial runs would hide it, so they go too."""
    monkeypatch.setattr(proposing, "refuted", lambda *_: set())
    monkeypatch.setattr(applications, "pure_functions_in_claims", lambda *_: set())
    monkeypatch.setattr("cluework.answers.programs.proofs.proving.pure_functions_in_claims", lambda *_: set())
    monkeypatch.setattr(Induction, hole, WITHOUT_CARE[hole])


HOLES = [("_skip", LOOPING_HELPER), ("_skip", FIRST_VISIT_KNOWN), ("_run_inlined", RECURSIVE_HELPER)]


@pytest.mark.parametrize(("_", "text"), HOLES)
def test_the_search_proposes_nothing_false(_, text, monkeypatch):
    monkeypatch.setattr(proposing, "refuted", lambda *_: set())
    result = cluework.check(text, unwind=6, stats=True)
    assert result.status == "unsafe" and "proofs refused" not in result.stats["counts"]


@pytest.mark.parametrize(("hole", "text"), HOLES)
def test_the_prover_refuses_what_a_faulty_search_proposes(hole, text, monkeypatch):
    put_the_hole_back(monkeypatch, hole)
    monkeypatch.setattr(check, "try_out", lambda *_: None)
    result = cluework.check(text, unwind=0, stats=True)
    assert result.checks[-1].result != "holds" and result.stats["counts"]["proofs refused"]


@pytest.mark.parametrize(("hole", "text"), HOLES)
def test_so_does_the_interpreter(hole, text, monkeypatch):
    put_the_hole_back(monkeypatch, hole)
    monkeypatch.setattr(Proof, "stands", lambda _: True)
    monkeypatch.setattr(Proof, "verdict", lambda *_: "proved")
    with pytest.raises(cluework.InternalError, match="breaks what was guessed"):
        cluework.check(text, unwind=0)


def test_no_function_ensures_a_claim_and_its_opposite():
    text = """int count(int m) {{ int c = 0; for (int k = 0; k < m; k++) c++; return c; }}
    int f(int n) {{ ensures(result {} n); int i = 0; while (i < n) {{ invariant(count(i) == i); i++; }} return i; }}"""
    assert [cluework.check(text.format(sign), unwind=2).status for sign in (">=", "<")] == ["safe", "unsafe"]


def read(text, **flags):
    return read_program(Source(text), Reading(**flags), {}, Budget())


def proposal_for(program, guesses, k=0):
    """A guess is for a function by its name, or for a loop by its number in the text."""
    nodes = walk.everything_in([*program.statements, *(node for each in program.functions for node in each.body)])
    loops = sorted((node for node in nodes if isinstance(node, tree.Loop)), key=lambda loop: loop.span)
    owners = dict(enumerate(loops, 1)) | {function.name: function for function in program.functions}
    return Proposal({owners[name]: tuple(texts.split("; ")) for name, texts in guesses.items()}, k)


def proves(text, guesses, k=0, **flags):
    program = read(text, **flags)
    job = Job(program.source, Budget(), "cadical", {})
    with program.source.reporting():
        found = Proof(program, proposal_for(program, guesses, k), job)
        return found.stands() and all(found.verdict(each) == "proved" for each in program.checks)


COUNT = "int n, i = 0; while (i < n) i++;"
ANY = "while (nondet_bool())"
DOWN = "int down(int n) { if (n <= 0) return 0; return down(n - 1); }"

# In each program the first of `«right¦wrong»` can be proved, and the second lets some run break a check or a guess.
PROOFS = [
    (COUNT + "assert(i «>=¦>» 0);", {1: "i >= 0"}, 0),
    (COUNT, {1: "i «>=¦>» 0"}, 0),
    (COUNT, {1: "i >= 0; i «<= n || i == 0¦< 99»"}, 0),
    ("int n, i = n; while (i < 50) i++;", {1: "i «>=¦==» entry(i)"}, 0),
    ("int n, i = 0; do i++; while (i < n && i < 9); assert(i > «0¦1»);", {1: "i >= 1; i <= 9"}, 0),
    ("int n, i = 0; do { assert(i «>=¦>» 0); i++; } while (i < n && i < 9);", {1: "i >= 1; i <= 9"}, 0),
    (f"int a[2] = {{0}}, i = 0; {ANY} i = !i;", {1: "i >= 0; i <= 1; a[i + «0¦1»] == 0"}, 0),
    # What a loop changes, and how it is left
    (f"int x = 0, y = 0; {ANY} x++; assert(«y¦x» == 0);", {}, 0),
    (f"int a[3] = {{0}}, b[3] = {{0}}; {ANY} a[2]++; assert(«b¦a»[2] == 0);", {}, 0),
    (f"int g, h; void f(void) {{ g++; }} void e(void) {{ f(); }} int main() {{ {ANY} e(); assert(«h¦g» == 0); "
     "}", {}, 0),
    (f"void f(int v[], int w[]) {{ v[0] += w[0] + 1; }} int a[1] = {{0}}, b[1] = {{0}}; {ANY} f(a, b); "
     "assert(!«b¦a»[0]);", {}, 0),
    (f"void f(int v[]) {{ {ANY} v[1]++; }} int m[2][2] = {{0}}, b[1] = {{0}}; f(m[1]); "
     "assert(!«b[0]¦m[1][1]»);", {}, 0),
    (f"void fill(int v[]); int a[1] = {{0}}, b[1] = {{0}}; {ANY} fill(a); assert(«b¦a»[0] == 0);", {}, 0),
    ("int i = 0; while (1) { if (nondet_bool()) break; i = 1; } assert(i «<=¦<» 1);", {1: "i <= 1"}, 0),
    (f"int i = 0; {ANY} {{ if (i) goto out; i = 1; }} i = 0; out: assert(i «<=¦<» 1);", {1: "i <= 1"}, 1),
    (f"int f(void) {{ ensures(result «<=¦<» 1); int i = 0; {ANY} {{ if (i) return 1; i = 1; }} return 0; }}", {}, 1),
    (f"int i = 0; {ANY} {{ i = «1¦2»; if (nondet_bool()) continue; i = 0; }}", {1: "i <= 1"}, 0),
    (f"int x = 0; {ANY} {{ int y; assert(«x == 0¦y == x»); }}", {}, 0),
    # k-induction
    (f"int a = 1, b = 2; {ANY} {{ assert(a «!=¦<» b); int t = a; a = b; b = t; }}", {}, 1),
    (f"int a = 1, b = «1¦0»; {ANY} {{ int t = a; a = b; b = t; }}", {1: "a > 0"}, 1),
    (f"int a = 1, b = 1, c = «1¦0»; {ANY} {{ assert(a); int t = a; a = b; b = c; c = t; }}", {}, 3),
    (f"int i = 0; {ANY} {{ assert(i «>= 0¦!= 5»); if (i < 9) i++; }}", {}, 2),
    (f"int x = 0; {ANY} {{ assert(x «<= 1¦< 1»); x = nondet_bool(); }}", {}, 2),
    # A guess must hold where the loop is run plainly, or written out.
    ("int i = 0; while (i < 100) i++; assert(i == «100¦99»);", {}, 0),
    ("int x, y = x; for (int i = 9; i < 39; i++) y++; assert(y == x + «30¦29»);", {}, 0),
    ("int i = 0; while (i < 100) i++;", {1: "i «<=¦<» 100"}, 0),
    ("unsigned i = 1; while (i) i++; assert(i == «0¦1»);", {}, 0),
    ("int x, i = 0; while (i < 5) { x++; i++; }", {1: "i «<=¦<» 5"}, 0),
    ("int sum(int n) { int s = 0; while (s < n) s++; return s; } assert(sum(50) == 50);", {1: "s «<=¦<» n"}, 0),
    (LOOPING_HELPER.replace("assert(0)", "assert(i >= 0)"), {1: "c == k; «k >= 0; k <= m || k == 0¦m != 0»"}, 0),
    # Invariants that the user gave
    ("int n, i = 0; while (i < n) { invariant(i «>=¦>» 0); i++; }", {}, 1),
    ("int n, i = 0; while (i < n) { invariant(i >= 0); i++; } assert(i «>=¦>» 0);", {}, 1),
    ("int n, i = 0; while (i < n) { invariant(i «>= 0¦< 9»); i++; }", {}, 1),
    (f"int w, last = 0; {ANY} {{ int v = «w | 1¦nondet_int() | 1»; assert(!last || v == last); last = v; }}", {}, 1),
    # What a claim calls must return.
    ("int h(int n) { while (n == 7 «&& 0¦»); return 1; } int x; /*@ assert h(x); */", {}, 0),
    ("int h(int n) { int k = 0; while (k «<¦<=» n) k++; return 1; } int x; /*@ assert h(x); */", {}, 0),
    ("int h(int n) { while (n) n «/= 2¦>>= 1»; return 1; } int x; /*@ assert h(x); */", {}, 0),
    ("int h(int n) { while (n > -5) n -= «1¦n & 1»; return 1; } int x; /*@ assert h(x); */", {}, 0),
    ("int h(int n) { return n ? h(n - «1¦2») : 1; } int x; /*@ assert h(x) || 1; */", {}, 0),
    ("int h(int n) { return n > 0 ? h(n - 1) + h(n «/ 2¦») : 1; } int x; /*@ assert h(x) || 1; */", {}, 0),
    ("int h(int n) { while (n == 7); return 1; } int x; «assert(h(x));¦/*@ assert h(x); */»", {}, 0),
    # Recursion
    (DOWN + "int x; assert(down(x) «==¦!=» 0);", {"down": "ensures(result == 0)"}, 0),
    (DOWN + "int x; down(x);", {"down": "ensures(«result == 0¦n <= 1»)"}, 0),
    (DOWN + "int x; assume(x > 0); down(x);", {"down": "requires(n «>=¦>» 0)"}, 0),
    (DOWN + "int x; assume(x > 9); down(x);", {"down": "requires(n >= «0¦5»)"}, 0),
    (DOWN + "int x; assume(x >= «0¦-1»); down(x);", {"down": "requires(n >= 0)"}, 0),
    (DOWN + "down(50);", {"down": "requires(n «<=¦<» 50)"}, 0),
    (DOWN + "down(50);", {"down": "ensures(result «==¦!=» 0)"}, 0),
    ("int f(int n) { requires(n >= «0¦-1»); if (n <= 0) return 0; return f(n - 1); }", {"f": "requires(n >= 0)"}, 0),
    ("int f(int n) { if (n < 0) return «0¦7»; if (!n) return 0; return f(n - 1); }", {"f": "ensures(result == 0)"}, 0),
    ("int f(int n) { ensures(result «>= 0¦< 3»); if (n <= 0) return 0; return f(n - 1) % 8 + 1; }", {}, 0),
    ("void f(int n) { requires(n >= 0); assert(n «>= 0¦!= 7»); if (n) f(n - 1); } int x; assume(x > 20); f(x);", {}, 0),
    ("void f(int n) { requires(n >= 0); if (n > «1¦0») f(n - 2); } int x; assume(x > 20); f(x);", {}, 0),
    ("int g, h; void f(int n) { if (n > 0) f(n - 1); else g = 1; } int main() { int x; assume(x > 3); f(x); "
     "assert(!«h¦g»); }", {}, 0),
    ("int g, h; void f(int n) { assert(«h¦g» < 5); g++; if (n > 0) f(n - 1); }", {}, 0),
    ("int g; void f(int n) { if (n > 0) f(n - 1); else g |= 1; }", {"f": "ensures(g == (old(g) | «1¦0»))"}, 0),
    ("int g; int f(int n) { ensures(g == old(g) + «0¦(n > 5)»); if (n > 0) { g++; f(n - 1); g--; } return 0; }", {}, 0),
    ("void f(int n, int v[]) { if (n > 0) f(n - 1, v); else v[0] = 1; } int x, a[1] = {0}, b[1] = {0}; "
     "assume(x > 3); f(x, a); assert(!«b¦a»[0]);", {}, 0),
    ("int odd(int n); int even(int n) { assert(n «>= 0¦!= 2»); return n ? odd(n - 1) : 1; } "
     "int odd(int n) { return n ? even(n - 1) : 0; } int x; assume(x > 9); "
     "even(x);", {"even": "requires(n >= 0)", "odd": "requires(n >= 0)"}, 0),
    # The proof of a body holds only for the variables that it found.
    ("int g; void f(int n) { assert(n || g != 1); if (n > 0) f(n - 1); } int main() { int x; assume(x > 3); f(x); "
     "g = «2¦1»; f(x); }", {}, 0),
]  # fmt: skip


@pytest.mark.parametrize("short_array", [4096, 0])
@pytest.mark.parametrize(("text", "guesses", "k"), PROOFS, ids=range(len(PROOFS)))
def test_the_rules(text, guesses, k, short_array, monkeypatch):
    monkeypatch.setattr(memory, "_SHORT_ARRAY", short_array)
    for side, program in enumerate(both_ways(text)):
        if side or short_array or "[" not in program:
            own = {owner: both_ways(each)[side] for owner, each in guesses.items()}
            assert proves(program, own, k) == (side == 0), (program, own)


def test_each_phase_has_its_own_verdict():
    """A round may not rest on the one before it here: the table says that the invariant is preserved as it stands."""
    text = f"""int a = 1, b = 1, n; if (n > 1 && n < 1) assert(0);
    {ANY} {{ invariant(a > 0); invariant(n == n); int t = a; a = b; b = t; }}
    {ANY} {{ invariant(b > 5); }}"""
    program = read(text)
    found = Proof(program, Proposal({}, 1), Job(program.source, Budget(), "cadical", {}))
    verdicts = [[found.verdict(each, phase) for phase in ("entry", "preserved", None)] for each in program.checks[1:]]
    assert verdicts == [["proved", "not proved", "not proved"], ["proved"] * 3, ["not proved", "proved", "not proved"]]
    assert [found.may_reach(each) for each in program.checks] == [False, True, True, True]


def test_what_is_undecided_is_not_proved(monkeypatch):
    monkeypatch.setattr("cluework.answers.programs.proofs.proof.ALLOWANCE", 1)
    text = f"unsigned short a, b; assume(a > 1 && b > 1); {ANY} {{ «invariant(1u * a * b != 1022117);¦» }}"
    own, bare = both_ways(text)
    assert not proves(own, {}) and not proves(bare, {1: "1u * a * b != 1022117"})


def test_the_proof_of_a_body_is_not_used_for_other_arrays():
    text = """int other[1] = {1};
    void f(int n, int v[]) { assert(n < 0 || v[0] == 0); if (n == 50) f(n - 1, other); else if (n > 50) f(n - 1, v); }
    int main() { int x, zero[1] = {0}; assume(x > 9000); f(x, zero); }"""
    with pytest.raises(Unprovable):
        proves(text, {})
    assert cluework.check(text, unwind=2).status == "bounded"


def test_an_overflow_that_code_may_have_is_not_allowed_in_a_claim():
    text = """int f(int n) { if (n > 0) { f(n - 1); for (int i = 0; i < 1; i++) { invariant(n < 9 || f(-n) < 1); } }
        return n < -8 ? n - «1¦2147483640» : 0; }
    int main() { int x; assume(x > 0 && x < 99); f(x); }"""
    guesses = {"f": "requires(n > -99); requires(n < 99); ensures(result < 1)"}
    assert [proves(each, guesses, no_wrap=True) for each in both_ways(text)] == [True, False]


def test_a_claim_that_may_not_return_hides_no_failure():
    text = """int gcd(int a, int b) { while (a != b) { if (a > b) a -= b; else b -= a; } return a; }
    int f(int a) { requires(a >= 0); /*@ assert gcd(a, 1) == 1; */ return 10 / a; }"""
    result = cluework.check(text, unwind=2)
    assert result.status == "bounded" and "not known to end" in str(result)


def test_a_guess_names_no_variable_that_a_reader_would_take_for_another():
    text = """int n = -5;
    int tick(void) { static int n; if (n < 100) n++; return n; }
    int f(int k) { if (k <= 0) return tick(); tick(); return f(k - 1); }
    int main(void) { assert(f(nondet_int()) >= 1); }"""
    guesses = [guess for each in cluework.check(text, unwind=1).proofs for guess in each.guessed]
    assert not [guess for guess in guesses if re.search(r"\bn\b", guess)]


def test_a_guess_is_read_in_the_arithmetic_of_the_users_claims():
    text = f"unsigned x = 0, y = 0; {ANY} x++, y--;"
    assert proves(text, {1: "x + y == 0"}) and proves(text, {1: "(unsigned)(x + y) == 0"}, no_wrap=True)
    assert not proves(text, {1: "x + y == 0"}, no_wrap=True)


@pytest.mark.parametrize(
    "text",
    [
        "unsigned char n, x = n, y = 0; while (nondet_bool()) x++, y--; assert((unsigned char)(x + y) == n);",
        "unsigned n; int i = 0; assume(n < 9999); while (i < n) i++; assert(i == n);",
        "#define N 7000\nenum { STEP = 2 }; int x = 0; while (nondet_bool()) if (x < N) x += STEP; assert(x < N + 1);",
        "unsigned x = 4000000000u, y = x; while (nondet_bool()) x++, y--; assert(x + y == 3705032704u);",
    ],
)
@pytest.mark.parametrize("no_wrap", [False, True])
def test_a_guess_can_be_pasted_back(text, no_wrap):
    (proof,) = cluework.check(text, no_wrap=no_wrap).proofs
    claims = "".join(f"invariant({guess});" for guess in proof.guessed)
    pasted = re.sub(r"(while \(\S+ ?\S* ?\S*?\)) (.*?;)", rf"\1 {{ {claims} \2 }}", text, count=1)
    result = cluework.check(pasted, no_wrap=no_wrap)
    assert result.status == "safe" and result.proofs[0].invariants and not result.proofs[0].guessed


def test_a_loop_may_be_run_plainly_here_and_need_a_guess_there():
    count = "int count(int n) { int c = 0; while (c < n) c++; return c; } int x; assume(x > 0);"
    assert cluework.check(count + "assert(count(500) == 500); assert(count(x) == x);", unwind=1).status == "safe"
    mix = "unsigned mix(int n) { unsigned c = 1; for (int i = 0; i < n; i++) c = 3 * c; return c; } int x; mix(x);"
    assert cluework.check(mix + f"assert(mix(100) == {3**100 % 2**32}u);", unwind=1).status == "safe"


@pytest.mark.parametrize(
    ("text", "said", "fault"),
    [
        ("int x; assert(x % 3 > -2);", "holds", "breaks the check on line 1"),
        ("int x; assert(x + 1 > x);", "holds", "x = 2147483647"),
        ("int a, b; assume(a == 700); assume(b == a); assert(a != b);", "holds", "a = 700, b = 700"),
        ("int x; if (x == 5) assert(x);", "unreachable", "reaches the check on line 1"),
        ("int x; assume(x > 3); assert(x);", "vacuous", "meets the assumptions"),
    ],
)
def test_trial_runs_catch_a_false_verdict(text, said, fault):
    program = read(text)
    with pytest.raises(cluework.InternalError, match=fault):
        trials.try_out(program, dict.fromkeys(program.checks, said), {}, said == "vacuous")


def test_trial_runs_stand_behind_rewritten_arithmetic(monkeypatch):
    right = bounds._binary
    monkeypatch.setattr(bounds, "_binary", lambda sign, *ends: (-1, 2) if sign == "%" else right(sign, *ends))
    with pytest.raises(cluework.InternalError):
        cluework.check("int x; assert(x % 3 > -2);")


def test_trial_runs_end_even_if_the_program_does_not():
    assert cluework.check("int x = 0; while (1) { x &= 1; assert(x < 2); }").status == "safe"


FACTORIAL = """int fact(int n) {{ return n <= 0 ? 1 : n * fact(n - 1); }}
int fac(int x) {{
    requires(x >= 1 && x < 99);
    ensures(result == fact(x));
    int y = 1, z = 1;
    while (z < x) {{ invariant(1 <= z && {} y == fact(z)); z++; y *= z; }}
    return y;
}}"""


def test_a_right_invariant_is_not_blamed_for_what_the_proof_lacks(monkeypatch):
    monkeypatch.setattr(applications, "pure_functions_in_claims", lambda *_: set())
    result = cluework.check(FACTORIAL.format("z <= x &&"), unwind=2)
    assert (result.status, result.proofs[0].weaknesses) == ("bounded", ())
    assert "No state was found" in str(result) and "too weak" not in str(result)


def test_a_state_that_defeats_an_invariant_satisfies_it():
    (weakness,) = cluework.check(FACTORIAL.format(""), unwind=2).proofs[0].weaknesses
    assert (weakness.state, weakness.phase) == ({"x": 1, "y": 2, "z": 2}, "use")


def test_a_state_that_does_not_is_never_shown(monkeypatch):
    monkeypatch.setattr(Runs, "assuming", Runs.aside)
    with pytest.raises(cluework.InternalError, match="does not satisfy"):
        cluework.check("int n, i = 3; while (i < n) { invariant(i >= 3); i++; } assert(i > 2);", unwind=1)


def test_an_inner_loop_is_blamed_and_not_the_outer_one():
    text = """int n, s = 0;
    for (int i = 0; i < n; i++) { invariant(s == 0);
        for (int j = 0; j < 2; j++) { invariant(j >= 0); s *= 2; } }"""
    outer, inner = cluework.check(text, unwind=1).proofs
    assert (outer.invariants[0].preserved, outer.weaknesses, inner.use) == ("not proved", (), "not proved")
    assert inner.weaknesses[0].state["s"] != 0


def test_a_guess_that_cannot_be_decided_is_dropped(monkeypatch):
    """Kept, it would be assumed. The prover would then refuse the whole proposal, the true guesses with it."""
    decide = Houdini._can_break

    def undecided_if_false(houdini, assumed, broken, allowance):
        verdict = decide(houdini, assumed, broken, allowance)
        return Verdict.UNDECIDED if verdict is Verdict.SATISFIABLE else verdict

    monkeypatch.setattr(Houdini, "_can_break", undecided_if_false)
    monkeypatch.setattr(proposing, "refuted", lambda *_: set())
    result = cluework.check(f"unsigned x = 0; {ANY} x += 2; assert(x != 7); assert(x != 4000);", unwind=1, stats=True)
    assert [each.result for each in result.checks] == ["holds", "bounded"]
    assert "proofs refused" not in result.stats["counts"]
