"""Each mistake is reported at its place, with its cause and its fix."""

import pytest

import cluework


def errors(text, **options):
    with pytest.raises(cluework.SourceError) as caught:
        cluework.solve(text, **options)
    return caught.value.errors


X = "var x: 1..3\n"
P = "pred p(1..3)\n"
C = "var c(1..2, 1..2): 1..4\n"


@pytest.mark.parametrize(
    ("text", "line", "column", "words"),
    [
        ("domian X = 1..3\nvar x: X", 1, 1, "Did you mean 'domain'?"),
        ("If p then q", 1, 1, "lower case"),
        (X + "foral i in 1..3: x != i", 2, 1, "'forall'"),
        ("p ad q", 1, 3, "'and'"),
        ("pred p, q\np v q", 2, 3, "only the sign for 'or' in a file that declares nothing"),
        ("The zebra puzzle\np", 1, 1, "start it with '#'"),
        ("p\n\t(p & q\nr", 2, 2, "never closed"),
        ("(p & q]", 1, 1, "never closed"),
        ("p & q)", 1, 6, "no opening bracket"),
        ("p &", 1, 3, "missing after '&'"),
        ("p @ q", 1, 3, "no meaning"),
        ("a ^ b", 1, 3, "xor"),
        (X + "x / 2 = 1", 2, 3, "//"),
        (X + "x = 2.5", 2, 6, "no decimals"),
        (X + "2x = 4", 2, 1, "2 * x"),
        (X + "x != 1 != 2", 2, 8, "distinct"),
        (X + "x <> 2", 2, 4, "!="),
        ("a <-> b <-> c", 1, 9, "does not chain"),
        ("a or b xor c", 1, 8, "brackets"),
        ("carry = a & b", 1, 7, "<->"),
        ("a | b != c", 1, 7, "brackets"),
        (X + "x + if true then 1 else 2 = 3", 2, 5, "needs brackets"),
        (X + "x = if true then 1", 2, 5, "needs an 'else'"),
        (X + "forall i in 1..3 x != i", 2, 18, "':' is missing"),
        ("var in: 1..3", 1, 5, "reserved"),
        ('"a: p', 1, 1, "closing quote"),
        ("domain D = {a b}", 1, 15, "comma"),
        ("domain G = {dolly}\npred C(G)\nC(doly)", 3, 3, "Did you mean 'dolly'?"),
        (X + "y = 1\nvar y: 1..3", 2, 1, "before its declaration on line 3"),
        (X + "var x: 1..2", 2, 5, "already"),
        ("var x: int", 1, 8, "range"),
        ("x > 2", 1, 5, "var x: 1..9"),
        ("domain D = {a}\nP(a)", 2, 1, "pred P(D)"),
        ("def f(a) := f(a)", 1, 13, "recursive"),
        ("pred p\ndef f(a) := abs(a) = a or a\nf(1)", 3, 3, "truth value is needed"),
        ("pred p\np + 1 = 2", 2, 1, "Truth values are not numbers"),
        ("var a: {red}\nvar b: {cat}\na = b", 3, 1, "share no name"),
        ("var a: {red}\nvar b: {cat}\ndistinct(a, b)", 3, 10, "share no name"),
        ("domain A = {a, b}\ndomain B = {b, a}\na < b", 3, 1, "different orders"),
        ("domain A = {a, b}\ndomain B = {b}\nindex(b) = 1", 3, 7, "different places"),
        ("domain D = {a, 1}", 1, 16, "not both"),
        ("domain D = {a, a}", 1, 16, "twice"),
        ("category A = {orange} over 1..2\ncategory B = {orange} over 1..2", 2, 15, "already"),
        ("category A = {a} over 1..2\nvar x: A", 2, 8, "not a domain"),
        (P + "p(4)", 2, 3, "outside"),
        (P + "p(1, 2)", 2, 1, "takes 1 argument"),
        ("pred owns({ann}, {cat})\nforall a in {cat}: owns(a, cat)", 2, 25, "right order"),
        (P + "ask p(x)", 2, 7, "free variable"),
        (P + "def f := p(x)", 2, 12, "free variable"),
        (P + "pred q(1..4)\np(x) -> q(x)", 3, 11, "ranges over"),
        (X + "forall i in 1..x: true", 2, 13, "known without solving"),
        ("ask min(i for i in 1..0)", 1, 5, "no min of nothing"),
        ("var x(1..3): 1..3\nforall i in 1..3: x(i) < x(i + 1)", 2, 26, "with i = 3, x(4) is outside 1..3"),
        ("var x(1..3): 1..3\nforall i in 1..3: x(i + 1) > 0 and i < 3", 2, 19, "outside"),
        ("const w(1..2) = [1 .]\nforall i in 1..2: w(i) > 0", 2, 19, "has no entry"),
        (X + "forall i in 0..1: x // i = 1", 2, 19, "with i = 0, this divides by zero"),
        ("const n = 1 // 0", 1, 11, "zero"),
        (C + "given c = [1 2\n 3]", 3, 2, "row 2 of c has 1 entry, but needs 2"),
        (C + "given c = [1 2]", 2, 15, "row 2 is missing"),
        (C + "given c = [1 2; 3 5]", 2, 19, "possible values"),
        (C + "given c = {(1, 1): 1, (1, 1): 2}", 2, 23, "two entries"),
        ("domain C = {red, blue}\nconst t(1..2) = [red bleu]", 2, 22, "Did you mean 'blue'?"),
        ("pred p(1..2, 1..2)\nnot connected(p)", 2, 5, "whole clue"),
        (X + "minimize x\nmaximize x", 3, 1, "at most one"),
        (X + 'say x "{valeu}"', 2, 7, "Did you mean 'value'?"),
    ],
)
def test_mistake(text, line, column, words):
    (error,) = errors(text)
    assert (error.line, error.column) == (line, column)
    assert words in error.to_json()["message"]
    assert "Expected" not in str(error)


def test_independent_mistakes_are_all_reported_but_not_their_consequences():
    found = errors("var x 1..3\nvar y: Rows\nx = y\npred p\np ^ p\nq\np + 1 = 2")
    assert [error.line for error in found] == [1, 2, 5, 6, 7]


def test_what_the_user_sees():
    assert str(errors("domain 名前 = {dolly}\npred C(名前)\nC(dolly) or C(doly)")[0]).splitlines() == [
        "<text>:3:15: error: 'doly' is not declared",
        "  3 | C(dolly) or C(doly)",
        "    |               ^^^^",
        "  Did you mean 'dolly'?",
    ]


def test_of_several_variables_outside_their_quantifiers_the_first_is_reported():
    (error,) = errors(P + "∀z p(z) ∧ ∀x p(x) ∧ ∀y p(y) → p(y) ∧ p(z) ∧ p(x)")
    assert error.message.startswith("this 'y'")


def test_unknown_override():
    assert "Did you mean 'size'?" in str(errors("const size = 3\nvar x: 1..size", define={"sise": 4})[0])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("amy is cat", "Write '='"),
        ("either amy = cat or amy = dog", "xor"),
        ("domain N = {Mary Ann, Bob}", '"Mary Ann"'),
        ("domain N = {t-shirt, hat}", "hyphen"),
        ("domain T = {9:00, 9:30}", "times of day"),
        ("alldifferent(cat, dog)", "distinct"),
        ("var A, B: 0..9; AB = 12", "number(A, B)"),
        ("amy = cat // clue one", "'#'"),
    ],
)
def test_clues_as_a_newcomer_writes_them(text, words):
    with pytest.raises(cluework.SourceError) as caught:
        cluework.solve(f"domain Kid = {{amy, ben}}; category Pet = {{cat, dog}} over Kid; var age(Kid): 7..9\n{text}")
    assert words in caught.value.errors[0].to_json()["message"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("p nand q", "not a connective"),
        (P + "F(1)", "Declare it, as in: pred F("),
        (X + "f(1) = 1", "var f("),
        ("f(a) = b", "cannot be compared"),
        ("a = b → (P(a) → P(b))", "elsewhere it is a proposition"),
        ("forall i in 1..3: p(i)", "'p' is not declared"),
        ("domain S = {OR, WA}", "reserved in any case"),
        ("domain S = {a, not}", "reserved"),
        ("domain S = {1st, 2nd}", "cannot start with a digit"),
        *((text, "side by side") for text in ["¬L¬K", "(p)(q)", "p(q ∨ r)", "A̅B", "A̅B̅", "A; B; AB + C", "p q"]),
        ("A̅+̅B̅", "only stand over one name"),
        ("A' + B", "prime"),
        ("A + B = false", "'+' adds"),
        ("A·B = false", "easily misread"),
        ("pred b(1..1, 1..3)\ngiven b = [1 # 1]", "'#' starts a comment"),
        ("pred b(1..2, 1..2)\ngiven b = [\n##\n10\n]", "'#' starts a comment"),
        ("53..7....6..195....98....6.8...6...34..8.3..17...2...6.6....28....419..5....8..79", "Sudoku"),
        ("530070000\n" * 9, "Sudoku"),
        (X + "x = $4.50", "currency"),
        ("const at(1..2) = [9:30 10:00]", "times of day"),
        ("const at({a}) = {a: 9:30}", "times of day"),
        (X + "x = 1,000", "thousands"),
        ("p\n% a note", "not how a comment starts"),
        ("p -> q <- r", "cannot be mixed"),
        ("p ⊢ q, r", "one formula"),
        ("p\n-----\nq\nr", "ruled line"),
        ("1. p\n∴ p\n1. q\n∴ q", "second premise 1"),
        ("{{p}, q}", "set of clauses"),
        ("p → q (1)\np", "looks like a note"),
        ("∀x∃yLxy", "L(x, y)"),
        ("p \uf0ae q", "Symbol"),
        ("□p → p", "modal"),
        ("• p\n• q", "cannot start with '•'"),
        ("p\nv (q)", "cannot start with 'v'"),
        ("$p \\land~q$", "in LaTeX '~' is a space"),
        ("p \\sqcap q", "LaTeX command"),
        (P + "∀x p(x) → p(x)", "outside its quantifier"),
        (P + "p(x) → ∀x p(x)", "outside its quantifier"),
        (P + "∀x, p(x)", "comma"),
        (P + "∃x (x > 1)", "domain is not known"),
        (P + "pred q(1..4)\n∀x (p(x) → q(x))", "ranges over"),
        ("pred p\nр", "cyrillic"),
        ("~" * 30_000 + "p", "nested too deeply"),
    ],
    ids=lambda text: text[:40],
)
def test_the_true_cause_of_a_refusal(text, cause):
    assert cause in errors(text)[0].to_json()["message"]


def test_a_category_is_only_blamed_where_it_is_mentioned():
    head = "category Pet = {cat, dog} over 1..2; var age: 7..8\n"
    assert ["all differ" in str(cluework.solve(head + clue)) for clue in ("age = 11", "cat = dog")] == [False, True]
