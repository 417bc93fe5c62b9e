"""Following a hint gives what the writer meant.

In each case «...» marks the text that a reader would replace. What goes in its place must stand in the hint. Where the
hint is a pattern, the case has a pair: the pattern, and how the reader fills it in.
"""

import ast
import re

import pytest
from conftest import ROOT, example

import cluework

X = "var x, y: -3..3\n"
B = "pred p, q, r\n"
D = "domain D = {a, b}\npred P(D), Q(D)\n"
K = "domain Kid = {amy, ben}\ncategory Pet = {cat, dog} over Kid\n"
AGES = "category Pet = {cat, dog} over 1..2\ncategory Age = {7, 8} over 1..2\n"
W = "const w(1..3) = [-5 -7 4]\npred take(1..3)\n"

# The text, what the hint proposes, and the same puzzle without the fault.
PUZZLES = [
    # Connectives
    ("«p nand q»", "not (p and q)", "~p | ~q"),
    ("r -> («~p nor q»)", "not (~p or q)", "r -> p & ~q"),
    ("«p & q xnor r»", ("(A <-> B)", "((p & q) <-> (r))"), "(p & q) xor ~r"),
    ("«p unless q»", "(p or q)", "~q -> p"),
    ("«p only if q»", "(p -> q)", "~p | q"),
    ("~«nand(p | q, r)»", "not ((p | q) and (r))", "(p | q) & r"),
    ("p «if» q", "<-", "q -> p"),
    ("p «^» q", "and", "p & q"),
    ("p «-->» q", "->", "~p | q"),
    ("p «<==>» q", "<->", "p xor ~q"),
    ("p «:-» q", "<-", "q -> p"),
    ("p«<-»q", ("space after '<-'", "<- "), "q -> p"),
    ("p & «-»q", "¬", "p & ~q"),
    ("p «*» q | r", "∧", "p & q | r"),
    ("p «.» q", "∧", "p & q"),
    ("«¯»p", "¬", "~p"),
    (B + "p «v» q", "∨", B + "p | q"),
    (B + "p «·» q", "and", B + "p & q"),
    ("p\n«v» q", "∨", "p | q"),
    ("p\n«v» (q)", "∨", "p | q"),
    ("p\n«•» q", "∧", "p & q"),
    ("¬p«v»¬q", "∨", "~p | ~q"),
    ("p «+» q <-> true = r", "∨", "p | q <-> r"),
    ("p·q «=» r", "<->", "p & q <-> r"),
    ("p ∨ «0»", "false", "p"),
    (B + "p <-> «T»", "true", B + "p"),
    ("r & «either p or q»", ("(A or B)", "(p or q)"), "r & (p | q)"),
    ("«neither p nor q»", ("not (A or B)", "not (p or q)"), "~p & ~q"),
    ("not «both p and q»", ("(A and B)", "(p and q)"), "~p | ~q"),
    ("«a <-> b <-> c»", "(a <-> b) and (b <-> c)", "a & b & c | ~a & ~b & ~c"),
    ("«a xor b or c»", "(a xor b) or c", "c | (a != b)"),
    ("«a -> b <- c»", "a -> (b <- c)", "a & c -> b"),
    ("«carry = a & b»", "(carry) <-> (a & b)", "carry <-> a & b"),
    ("«a | b != c»", "(a | b) xor (c)", "(a | b) <-> ~c"),
    ("«P(a) = P(b)»", ("'<->'", "P(a) <-> P(b)"), "P(a) xor ~P(b)"),
    ("«p()» & q", "p", "p & q"),
    ("if p «q» else r", ("if F then A else B", "then q"), "p & q | ~p & r"),
    ("«p then q»", ("if F then A else B", "if p then q"), "p -> q"),
    # Juxtaposition, bars and primes
    ("«¬L¬K»", "¬L ∧ ¬K", "~L & ~K"),
    ("p" + " ∨ p" * 20 + " ∨ (q)«»(r)", "∧", "p | q & r"),
    ("¬«p(q ∨ r)»", "p ∧ (q ∨ r)", "~p & (q | r)"),
    ("«pv(q ∧ r)»", "p v (q ∧ r)", "p | q & r"),
    ("A; B ∨ ¬B; ¬«AB» + C", "A · B", "A; ~A & B | C"),
    ("A | B; A«»(B)", "∧", "A & B"),
    ("A | ~A; A«»(B)", "∧", "A & B"),
    ("pred A, B\n¬«AB»", "A ∧ B", "~A & B"),
    ("«A̅B» + C", "¬A ∧ B", "~A & B | C"),
    ("«A̅B̅»", "¬(A ∧ B)", "~A | ~B"),
    ("«A̅+̅B̅»", ("¬(...)", "¬(A + B)"), "~A & ~B"),
    ("«A'» ∧ B", "¬A", "~A & B"),
    ("«A'» ∧ ¬A", "A_prime", "A_prime & ~A"),
    ("«(A + B)'»", "¬(A + B)", "~A & ~B"),
    ("«AB'C» + D", "A ∧ ¬B ∧ C", "A & ~B & C | D"),
    ("q; prove ¬«pvq»", "p ∨ q", "q; prove p -> q"),
    ("prove p ∨ ¬p ↔ «T»", "true", "prove p | ~p"),
    ("«р» ∧ ¬p", ("copy one of them", "p"), "false"),
    (r"$p \land«~»q$", r"\neg ", "p & ~q"),
    # Arguments and clauses
    ("p; «so» p ∨ q", "∴", "p; prove p | q"),
    ("1. p «/» p ∨ q", "∴", "p; prove p | q"),
    ("p «⊭» q", "⊨", "p; prove q"),
    ("(p «⊢» q) ∧ p", "->", "p & q"),
    (B + "p«|-»q = r", ("space after '|-'", "|- "), B + "p; prove q <-> r"),
    ("p ⊢ p«,» q", "or", "p; prove p | q"),
    ("(p«,» q)", "and", "p & q"),
    ("h <- a«,» b", "and", "a & b -> h"),
    ("«∅» ⊨ p", ("leave it out", ""), "prove p"),
    ("«{p, q}» ⊨ p", "p ∨ q", "p | q; prove p"),
    ("«{p, q}, {¬p}»", "{{p, q}, {¬p}}", "~p & q"),
    ("{{q, ¬p}, «p»}", "{p}", "p & q"),
    ("prove p«,» q", ("'prove' before each", "; prove"), "prove p; prove q"),
    ("«P1:» p", '"P1":', "p"),
    ("«(a)» p → q, p ⊢ q", '"a":', "p → q; p; prove q"),
    ("p; «C:» q", '"C": ∴', "p; prove q"),
    (r"$p \to q «\quad» p \vdash q$", ",", "p → q; p; prove q"),
    ("p; «\\» q", "∴", "p; prove q"),
    ("1. ∼p «//» ∼q", "∴", "~p; prove ~q"),
    ("«p ∧ q ⊣⊢ q»", ("prove (A) <-> (B)", "prove (p ∧ q) <-> (q)"), "prove q -> p"),
    ("«∃x Fx»", ("F(x)", "pred F({a}); ∃x F(x)"), "F(a)"),
    ("«Rule 1:» p & q", '"Rule 1":', "p & q"),
    ("«'Ann lied':» p", '"Ann lied":', "p"),
    # Quantifiers
    (D + "∀x«,» P(x) → Q(x)", ":", D + "P(a) -> Q(a); P(b) -> Q(b)"),
    (D + "«∀x P(x) → Q(x)»", ("∀x (...)", "∀x (P(x) → Q(x))"), D + "P(a) -> Q(a); P(b) -> Q(b)"),
    (D + "«(x)»P(x)", "∀x ", D + "P(a) & P(b)"),
    (D + "∀x «Px»", "P(x)", D + "P(a) & P(b)"),
    (D + "«∃!x P(x)»", "count(P(x) for x in D) = 1", D + "P(a) xor P(b)"),
    (D + "«∄»x P(x)", "¬∃", D + "~P(a) & ~P(b)"),
    (D + "«∃x» (x ≠ a)", ("∃x ∈ D (...)", "∃x ∈ D"), D),
    (D + "«»P(x)", "forall x in D: ", D + "P(a) & P(b)"),
    (D + "«for x in D:» P(x)", "forall x in D:", D + "P(a) & P(b)"),
    (D + "forall x in D«» P(x)", ("forall x in D: F", ":"), D + "P(a) & P(b)"),
    (D + "«P(x) for x in D»", ("forall x in D: ...", "forall x in D: P(x)"), D + "P(a) & P(b)"),
    (D + "def all := «»P(x)\nall", "forall x in D: ", D + "P(a) & P(b)"),
    (D + "pred S({a})\n«»P(x) -> S(x)", "forall x in D: ", D + "pred S({a})\nP(a) -> S(a); ~P(b)"),
    (D + "ask «P(x)»", ("count(... for x in D)", "count(P(x) for x in D)"), D + "ask count(P(a), P(b))"),
    ("«C(x)»; prove C(d)", ("∀x (...)", "pred C({d}); ∀x (C(x))"), "C(d); prove true"),
    (D + "«D(a)»", ("x in D", "a in D"), D),
    # Numbers
    (X + "y = «2x»", "2 * x", X + "y = x + x"),
    (X + "y = 6 // «2x»", "(2 * x)", X + "y = 6 // (x + x)"),
    (X + "y = 9 // x«^»2", "**", X + "y = 9 // product(x, x)"),
    (X + "y = 9 // «x²»", "x ** 2", X + "y = 9 // product(x, x)"),
    (X + "y = «x ** 1 ** 2»", ("a ** (b ** c)", "x ** (1 ** 2)"), X + "y = x"),
    (X + "x < 0; «possible» x = y", "ask", X + "x < 0; ask x = y"),
    (X + "x < 0; «possible»(x = y)", "ask", X + "x < 0; ask x = y"),
    (X + "(x > 0«,» y > 0)", "and", X + "x > 0; y > 0"),
    (X + "x in «(1, 3)»", ("{1, 5}", "{1, 3}"), X + "x = 1 or x = 3"),
    (W + "var x: -9..9; x in «w»", "{w(i) for i in 1..3}", W + "var x: -9..9; x in {-5, -7, 4}"),
    (K + "«cat != dog + 1»", ("not (A = B)", "not (cat = dog + 1)"), K + "cat = amy"),
    (X + "y = (x + 1)«»(x - 1)", "*", X + "y = x * x - 1"),
    (X + "y = x «/» 2", "//", X + "2 * y <= x < 2 * y + 2"),
    (X + "x «<>» y", "!=", X + "not x = y"),
    (X + "x «=<» y", "<=", X + "not x > y"),
    (X + "x «:=» y", "=", X + "x = y"),
    (X + "x «<-» 2", "< -", X + "x = -3"),
    (X + "x «<-» 2; (y = 1 <- true)", "< -", X + "x = -3; y = 1"),
    (X + "«x != y != 1»", ("distinct(x, y, z)", "distinct(x, y, 1)"), X + "x != y; x != 1; y != 1"),
    (X + "«x = 1, 2»", "x in {1, 2}", X + "0 < x < 3"),
    (X + "x in «[1, 5]»", "1..5", X + "x > 0"),
    (
        X + "x + «if y > 0 then 1 else 2» = 0",
        ("(if ... then ... else ...)", "(if y > 0 then 1 else 2)"),
        X + "x = (if y > 0 then -1 else -2)",
    ),
    (B + "«p» + count(q) = 2", ("count(...)", "count(p)"), B + "p & q"),
    ("var A, B: 0..9\n2 * «AB» = 24", "number(A, B)", "var A, B: 0..9\nA = 1; B = 2"),
    ("var x: {«$4.50»}", "450", "var x: {450}"),
    ("var x: {«$4.5»}", "450", "var x: {450}"),
    ("var x: {«£1,200»}", "1200", "var x: {1200}"),
    ("var x: {«$2», 250}; # $2.50\n", "2", "var x: {2, 250}"),
    ("var x: {«1,50€»}", "150", "var x: {150}"),
    ("var x: {«$5k»}", "5000", "var x: {5000}"),
    ("var x: {«1:00»}", "780", "var x: {13 * 60}"),
    ("var x: {«May 1st»}", '"May 1st"', 'var x: {"May 1st"}'),
    ("var x: {«0.25»}", "25", "var x: {25}"),
    ("var x: {«9:30»}", "570", "var x: {9 * 60 + 30}"),
    ("var x: {«12:15am»}", "15", "var x: {15}"),
    ("var x: {«2pm»}", "840", "var x: {14 * 60}"),
    ("var x: {«2nd»}", "2", "var x: {2}"),
    ("var x: {«52,500», 7}", "52500", "var x: {7, 52500}"),
    ("var x: 999..1001\nx = «1,000»", "1000", "var x: {1000}"),
    ("var x: «{1-9}»", "1..9", "var x: 1..9"),
    ("var x: «1-3»", "1..3", "var x: {1, 2, 3}"),
    ("var x: 1«...»3", "..", "var x: {1, 2, 3}"),
    ("var x: «{1, 2, ..., 9}»", "1..9", "var x: 1..9"),
    ("var x: «int»\nx < 2", "0..99", "var x: 0..1"),
    ("var x: «3 * 1»", ("1..9", "1..3"), "var x: {1, 2, 3}"),
    (X + "x in «3 * 1»", ("1..9", "1..3"), X + "x > 0"),
    ("const n = 3\nvar x: «n»", "1..n", "var x: {1, 2, 3}"),
    (X + "x = 7\n«%» 2", "#", X + "false"),
    (X + "x = 1 «//» a note", "#", X + "x = 1"),
    (X + "x + y = 0; «minimize x; maximize y»", ("minimize (first, second)", "minimize (x, -y)"), X + "x = -3; y = 3"),
    # Names, declarations and tables
    ("var s: {«OR», WA}", "OR_", "var s: {OR_, WA}"),
    ("var s: {«5kg»}", "kg_5", "var s: {kg_5}"),
    ("var s: {«O'Brien»}", "O_Brien", "var s: {O_Brien}"),
    ("domain N = {«Mary Ann»}; var s: N", '"Mary Ann"', 'var s: {"Mary Ann"}'),
    ('var s: {"Mary Ann", Bob}; s != «Mary_Ann»', '"Mary Ann"', "var s: {Bob}"),
    ("var s: {«t-shirt»}", '"t-shirt"', 'var s: {"t-shirt"}'),
    ("«domian» N = 1..2; var x: N", "domain", "var x: 1..2"),
    ("«If» p then q", "if", "p -> q"),
    ("p «ad» q", "and", "p & q"),
    (D + "«forall x inn D»: P(x)", ("'in'", "forall x in D"), D + "P(a) & P(b)"),
    ("pred p\n«р»", "p", "p"),
    (K + "cat «is» amy", "=", K + "dog = ben"),
    (K + "«alldifferent»(cat, amy)", "distinct", K + "cat = ben"),
    (D + "«»F(a)", "pred F(D)\n", D + "pred F(D); F(a)"),
    (D + "«»f(a) > 8", "var f(D): 1..9\n", D + "var f(D): 1..9; f(a) = 9"),
    ("«»x > 8", "var x: 1..9\n", "var x: {9}"),
    ("«»x + 1 > 9", "var x: 1..9\n", "var x: {9}"),
    ("«»f(a) > 8", ("var f(D): 1..9", "domain D = {a}; var f(D): 1..9\n"), "var f({a}): {9}"),
    ("«»var x: N", "domain N = 1..9\n", "var x: 1..9"),
    ("«»exists x in {a, b}: x = a", "domain D = {a, b}\n", "true"),
    (D + "P«[a]»", ("round brackets", "(a)"), D + "P(a)"),
    ("«const w» = {1: 1, 2: 2}; ask w(2)", ("const w(Item) = ...", "const w(1..2)"), "ask 2"),
    ("const w = [1 2; «3»]; ask w(2, 1)", ("'.'", "3 ."), "ask 3"),
    ("const w = [\n«1,2,\n3,4,»\n]; grid w; ask width", ("'.' for an empty", "1 2 .\n3 4 ."), "ask 3"),
    (
        "const rows = [\n1\n«»\n1\n]; const columns = [[1 1]]; use nonogram",
        "0",
        "const rows = [[1] [] [1]]; const columns = [[1 1]]; use nonogram",
    ),
    (X + "x = «2.0»", "2", X + "x = 2"),
    (AGES + "«cat» != 7", "Age(cat)", AGES + "Age(cat) = 8"),
    ("var x: 0..9\n«sqrt(x)» = 2", ("root * root = n", "var root: 0..3; root * root = x; show x; root"), "var x: 4..4"),
    ("const w(1..3) = «1»; ask w(2)", "[1 2 3]", "ask 2"),
    ("var c(1..3): 1..3; given c = «1»", "[1 2 3]", "var c(1..3): 1..3; c(i) = i"),
    ("var c(1..2): 1..2; «given c(1) = 2»", ("cell(1, 2) = 5", "c(1) = 2"), "var c(1..2): 1..2; c(1) > 1"),
    ("const w(1..2) = [1 «a»]; ask defined(w(2))", ".", "ask false"),
    ("const w(1..2) = [1 «?»]; ask defined(w(2))", ".", "ask false"),
    ("const w(1..3) = [1«» 3]; ask w(3)", ("'.'", " ."), "ask 3"),
    ("const e(1..2, 1..2) = {«1, 2»}; ask e(1, 2)", ("(a, b)", "(1, 2)"), "ask true"),
    ("const w(1..2, 1..1) = [«[1], [2]»]; ask w(2, 1)", ("';'", "1; 2"), "ask 2"),
    ("pred b(1..2); given b = [0 «#»]", "1", "pred b(1..2); ~b(1) & b(2)"),
    (
        "pred w(1..1, 1..3); ~w(1, 2); «connected(w, w, w)»",
        ("connected(white)", "connected(w)"),
        "pred w(1..1, 1..3); ~w(1, 2); ~w(1, 1) | ~w(1, 3)",
    ),
]

# The asserts of each program hold if, and only if, the hint has kept its meaning.
PROGRAMS = [
    ("int x, y; int z = «x > 0 ==> y > 0»; assert(z == (x <= 0 || y > 0));", "!(x > 0) || y > 0"),
    ("int x; assume(«5 > x >= 3»); assert(x == 3 || x == 4);", "(5 > x && x >= 3)"),
    ("int x; assume(«x & 2» == 0); assert(x != 2 && x != 3);", "(x & 2)"),
    ("int x; assume(x «=<» 2); assert(x < 3);", "<="),
    ("int x; assert(x > 1 «->» x > 0);", "==>"),
    ("int x; assert(x > 1 «→» x > 0);", "==>"),
    ("int x; assert(x < 1 «or» x > 0);", "||"),
    ("int x; assume(x «≠» 2); assert(x < 2 || x > 2);", "!="),
    ("int x; assume(«not x == 2»); assert(x != 2);", ("!(...)", "!(x == 2)")),
    ("int x = 3; assert(18 / «x ** 2» == 2);", "(x * x)"),
    ("int x; x «==» 2; assert(x == 2);", "="),
    ("int x; if (x > 0) x = 1; «elif» (x < 0) x = 1; assert(x < 2);", "else if"),
    ("bool b; assert(«~»b != b);", "!"),
    ("int x; if (x «=» 1) { assert(x == 1); }", "=="),
    ("«uint» x; assert(x >= 0);", "unsigned int"),
    ("«uint8» x; assert(x >= 0 && x < 256);", "uint8_t"),
    ("int x = 1; «asert»(x == 1);", "assert"),
    ("long x = «-9223372036854775808»; assert(x < 0);", "LONG_MIN"),
    ("int x = 0; «»y = 1; assert(y == x + 1);", "int y;"),
    ("«»x = 2; assert(x > 1);", "int x;"),
    ("«»assert(x > 1 || x < 2);", "int x;"),
    ("«»assume(x > y); assume(y > 0); assert(x > 1);", ("int x;", "int x, y;")),
    ("«int v;» v[3] = 1; assert(v[3] == 1);", "int v[4];"),
    ("assert(«True»);", "true"),
    ('int x = 0; scanf("%d", «x»); if (x == 1) assert(x > 0);', "&x"),
    ('«char *s» = "hi"; assert(strlen(s) == 2);', "char s[]"),
    (
        r"/*@ requires n == 2 && «\forall integer k; 0 <= k < n ==> \valid(a + k)»; */ int f(int *a, int n) { a[1]; }",
        r"\valid(a + (0 .. n - 1))",
    ),
    ("int x = 0; x «:=» x + 1; assert(x == 1);", "="),
    ("«{x > 0} x = x - 1; {x >= 0}»", ("assume(P); S assert(Q);", "int x; assume(x > 0); x = x - 1; assert(x >= 0);")),
    ("int f(int x) { ensures(«\\result» == x); return x; }", "result"),
    ("int a[2] = {1, 1}; assert(«\\forall k; a[k]»);", ("forall(k, 0, n, e)", "forall(k, 0, 2, a[k])")),
]
C_FILES = [("int x = 1; assert(x «=» 1);", "=="), ("int x = «TRUE»; assert(x == 1);", "true")]


def hints(command, source):
    try:
        return [warning.hint or "" for warning in command(source).warnings]
    except cluework.SourceError as error:
        return [each.hint or "" for each in error.errors]


def unmarked(text):
    return re.sub("[«»]", "", text)


def followed(text, proposal, given):
    quoted, replacement = (proposal.strip(), proposal) if isinstance(proposal, str) else proposal
    pattern = rf"(?<!\w){re.escape(quoted)}" if quoted[0].isalnum() else re.escape(quoted)
    assert any(re.search(pattern, hint) for hint in given), given
    return re.sub("(?s)«.*?»", lambda _: f" {replacement} " if replacement.isalpha() else replacement, text)


def meaning(text):
    result = cluework.solve(text, all=True)
    answers = [question.result if question.kind == "prove" else question.values for question in result.questions]
    return {frozenset(solution.items()) for solution in result.solutions}, answers


@pytest.mark.parametrize(("text", "proposal", "meant"), PUZZLES, ids=[case[0][-40:] for case in PUZZLES])
def test_a_puzzle(text, proposal, meant):
    assert meaning(followed(text, proposal, hints(cluework.solve, unmarked(text)))) == meaning(meant)


@pytest.mark.parametrize(("text", "proposal"), PROGRAMS, ids=[case[0][:40] for case in PROGRAMS])
def test_a_program(text, proposal):
    result = cluework.check(followed(text, proposal, hints(cluework.check, unmarked(text))))
    assert (result.status, result.warnings) == ("safe", ())


def as_c_file(text, folder):
    (folder / "a.c").write_text(text, encoding="utf-8")
    return folder / "a.c"


@pytest.mark.parametrize(("text", "proposal"), C_FILES)
def test_a_c_file(text, proposal, tmp_path):
    mended = followed(text, proposal, hints(cluework.check, as_c_file(unmarked(text), tmp_path)))
    result = cluework.check(as_c_file(mended, tmp_path))
    assert (result.status, result.warnings) == ("safe", ())


@pytest.mark.parametrize(
    ("amounts", "numbers"), [(["$2", "$2.50", "75¢"], ["200", "250", "75"]), (["1.5", "2.25"], ["150", "225"])]
)
def test_the_hints_for_amounts_agree_on_one_unit(amounts, numbers):
    given = hints(cluework.solve, X + "\n".join(f"x < {amount}" for amount in amounts))
    assert re.findall(r"write (\d+)", " ".join(given)) == numbers


def test_a_bare_sudoku():
    grid = "53..7....6..195....98....6.8...6...34..8.3..17...2...6.6....28....419..5....8..79"
    (hint,) = hints(cluework.solve, grid)
    assert "cluework examples sudoku" in hint and "given cell = [...]" in hint
    rules = example("sudoku").read_text(encoding="utf-8")
    result = cluework.solve(re.sub(r"given cell = \[[^]]*\]", f"given cell = [{grid}]", rules))
    assert (result.status, result.solutions[0]["cell(1,3)"]) == ("unique", 4)


@pytest.mark.parametrize(
    ("command", "text"),
    [
        *((cluework.solve, text) for text in [D + "F(a)", X + "f(x) = 1", "p nand q", "p nor q", "p if q", "hot q"]),
        *((cluework.check, text) for text in ["int x = f;", "int128_t x;", "int x = diff;"]),
    ],
)
def test_a_word_that_only_resembles_a_keyword_is_not_corrected_to_it(command, text):
    (hint,) = hints(command, text)
    assert "Did you mean" not in hint


def proposals_in(path):
    """Each string of the source that tells a reader what to write, as a pattern."""
    tree = ast.parse(path.read_text(encoding="utf-8"))
    skipped = {node.value for node in ast.walk(tree) if isinstance(node, ast.Expr)}
    skipped |= {part for node in ast.walk(tree) if isinstance(node, ast.JoinedStr) for part in node.values}
    for node in ast.walk(tree):
        if isinstance(node, ast.JoinedStr | ast.Constant) and node not in skipped:
            parts = node.values if isinstance(node, ast.JoinedStr) else [node]
            pieces = [str(part.value) if isinstance(part, ast.Constant) else "\0" for part in parts]
            if re.search(r"\b[Ww]rite\b|Did you mean|[Dd]eclare .*:|Add brackets", "".join(pieces)):
                yield re.escape("".join(pieces).strip()).replace("\0", ".*")


def test_every_hint_that_proposes_a_text_has_a_case(tmp_path):
    given = [hint for text, *_ in PUZZLES for hint in hints(cluework.solve, unmarked(text))]
    given += [hint for text, _ in PROGRAMS for hint in hints(cluework.check, unmarked(text))]
    given += [hint for text, _ in C_FILES for hint in hints(cluework.check, as_c_file(unmarked(text), tmp_path))]
    proposals = [each for path in sorted((ROOT / "cluework/dsl").rglob("*.py")) for each in proposals_in(path)]
    assert len(proposals) > 100
    assert [each for each in proposals if not any(re.search(each, hint) for hint in given)] == []
