"""Logic as textbooks, slides and LaTeX write it."""

import itertools
import random
import re

import pytest
from conftest import ROOT
from pygments.lexers import get_lexer_by_name
from pygments.token import Token
from random_notations import ARGUMENTS, ATOMS, NOTATIONS, random_tree, truth

import cluework
from cluework.dsl.puzzle.vocabulary import spellings
from cluework.reports.document import Text
from cluework.reports.latex import render_latex
from cluework.reports.text import to_ascii

ROWS = [dict(zip(ATOMS, row, strict=True)) for row in itertools.product((False, True), repeat=len(ATOMS))]
D = "domain D = {a, b}\npred P(D), Q(D), R(D, D), q\n"
XY = "var x, y: -3..3\n"


def solutions(text):
    return {frozenset(solution.items()) for solution in cluework.solutions(text)}


def results(text):
    return [question.result for question in cluework.solve(text).questions]


def warnings(text):
    return [warning.to_json()["message"] for warning in cluework.solve(text).warnings]


@pytest.mark.parametrize("name", NOTATIONS)
def test_a_random_formula_keeps_its_truth_table(name):
    rng = random.Random(name)
    for _ in range(40):
        formula = random_tree(rng, rng.randint(1, 4))
        text = NOTATIONS[name].written(formula)
        found = list(cluework.solutions(text))
        assert all(set(solution) <= set(ATOMS) for solution in found), text
        table = [any(solution.items() <= row.items() for solution in found) for row in ROWS]
        assert table == [truth(formula, row) for row in ROWS], text


@pytest.mark.parametrize("layout", ARGUMENTS)
def test_a_random_argument_keeps_its_verdict(layout):
    rng, seen = random.Random(layout), set()
    for notation in [*NOTATIONS.values()] * 3:
        *premises, conclusion = (random_tree(rng, 2) for _ in range(rng.randint(2, 4)))
        text = ARGUMENTS[layout]([*map(notation.written, premises)], notation.written(conclusion))
        values = {truth(conclusion, row) for row in ROWS if all(truth(premise, row) for premise in premises)}
        expected = {frozenset(): "vacuous", frozenset([True]): "proved"}.get(frozenset(values), "refuted")
        assert results(text) == [expected], text
        seen.add(expected)
    assert {"proved", "refuted"} <= seen


def test_a_random_set_of_clauses_has_its_models():
    rng = random.Random(0)
    for _ in range(40):
        clauses = [[(rng.choice(ATOMS), rng.random() < 0.5) for _ in range(rng.randint(0, 4))] for _ in range(3)]
        written = ["{" + ", ".join(a if sign else f"¬{a}" for a, sign in c) + "}" if c else "□" for c in clauses]
        text = f"pred {', '.join(ATOMS)}\n{{{', '.join(written)}, {{p, ¬p}}}}"
        models = [row for row in ROWS if all(any(row[a] == sign for a, sign in clause) for clause in clauses)]
        assert solutions(text) == {frozenset(model.items()) for model in models}, text


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        (XY + "x = 1 <- y = 2", XY + "y = 2 -> x = 1"),
        (XY + "x = 1\n<- y = 2", XY + "y = 2 -> x = 1"),
        ("var w(1..2): 1..2\nforall i in 1..2: w(i + 1) > 1 <- i < 2", "var w(1..2): 1..2\nw(2) = 2"),
        ("A̿ ∧ B̄ ∧ Ē ∧ x̅₁ ∧ P̅(a)", "A & ~B & ~E & ~x₁ & ~P(a)"),
        ("𝐩 ∧ ｑ ∧ ℎ ∧ 𝑝₁", "p & q & h & p₁"),
        (r"\overline{A \cdot B} \land \bar{C} \land \neg{D}", "~(A & B) & ~C & ~D"),
        (r"\varphi_{12} \lor \text{is\_wet}", "φ_12 | is_wet"),
        ("¬P_{1,2}", "~P_1_2"),
        (r"$p \lor q$ and $r$", "(p | q) & r"),
        ("R(a, 1) ∨ R (a,01) ∨ P(f(b))", "R(a,1) | P(f(b))"),
        ("count(a + b, c) + 1 = 3", "(a | b) & c"),
        ("v v V", "v | V"),
        (D + "∀x P(x) → q", D + "P(a) & P(b) -> q"),
        (D + "∀x. P(x) → q", D + "P(a) | P(b) -> q"),
        (D + "¬∃x ¬P(x) ∨ q", D + "P(a) & P(b) | q"),
        (D + "(∀x)(∃y)R(x, y)", D + "forall x in D: exists y in D: R(x, y)"),
        (D + "∃y∀xR(x,y)", D + "exists y in D: forall x in D: R(x, y)"),
        (D + "∀x, y [R(x, y) → x = y]", D + "~R(a, b) & ~R(b, a)"),
        (D + "∀x ∈ D (P(x) → q) ∨ Q(a)", D + "(forall x in D: P(x) -> q) | Q(a)"),
        (D + "∀x (∃x P(x) → Q(x))", D + "P(a) | P(b) -> Q(a) & Q(b)"),
        (D + "def both(z) := P(z) & Q(z)\n∃x both(x)", D + "P(a) & Q(a) | P(b) & Q(b)"),
        (D + r"$\forall x\, \exists y \in \{a\} \colon R(x, y)$", D + "R(a, a) & R(b, a)"),
    ],
)
def test_it_means_what_its_reader_sees(written, meant):
    assert solutions(written) == solutions(meant) != set()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("var x: -3..3\nx <-2", [{"x": -3}]),
        ("var x: -3..3\nx <- 2", [{"x": -3}]),
        ("pred p\nvar x: -1..1\n~p\np |-x > 0", [{"p": False, "x": -1}]),
        ("pred 𝑝, p\n𝑝 & ~p", [{"𝑝": True, "p": False}]),
        ("p₁ & ~p1 & x² & ~x2 & ℕ & ~N", [{"p₁": True, "p1": False, "x²": True, "x2": False, "ℕ": True, "N": False}]),
        ("ā -> p; ā", [{"ā": True, "p": True}]),
        ("Māori & Tōkyō", [{"Māori": True, "Tōkyō": True}]),
        ("var x̄: 1..2\nx̄ = 1", [{"x̄": 1}]),
        ("therefore\ntherefore -> v\n~_", [{"therefore": True, "v": True, "_": False}]),
        ("pred therefore(1..1)\ntherefore (1)", [{"therefore(1)": True}]),
        ("var x: 0..3\n(1) - x = 0", [{"x": 1}]),
        ("def plus(a, b) := a + b\nplus(count(p), 1) = 2", [{"p": True}]),
        ("~~~p", [{"p": False}]),
        ("p /\\(top \\/neg) /\\~neg", [{"p": True, "top": True, "neg": False}]),
        ("{p, q}; ~q", [{"p": True, "q": False}]),
    ],
)
def test_a_stored_file_keeps_its_meaning(text, expected):
    assert list(cluework.solutions(text)) == expected


def test_a_label_stays_as_it_is_typed():
    (question,) = cluework.solve(r'"ﬁrst 𝑝, $4 \to $x$": prove $\neg 𝑝 \lor p$').questions
    assert (question.label, question.text) == (r"ﬁrst 𝑝, $4 \to $x$", "¬p ∨ p")


def test_numbers_become_labels_and_each_clause_is_a_clue():
    assert [clue.label for clue in cluework.solve("1. p\n(2) q\n3) ¬p").conflict] == ["1", "3"]
    assert [clue.text for clue in cluework.solve("{{p}, {q, r}, {¬p}}").conflict] == ["{p}", "{¬p}"]


def test_the_premises_of_one_sequent_do_not_help_another():
    assert results("p ⊨ q\nq ⊨ p\n⊨ p\np, p → q ⊨ q") == ["refuted", "refuted", "refuted", "proved"]


def test_a_free_variable_belongs_to_its_own_premise():
    assert results(D + "P(x) → Q(x), P(a) ⊨ Q(a)\nP(x) ∨ Q(x) ⊨ P(x) ∧ P(x)") == ["proved", "refuted"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("р ∧ ¬p", "cyrillic"),
        ("pred Α, A", "greek"),
        ("var pay: {52,500, 61}", "thousands"),
        ("var x: 0..9\nx < max(1,000, 2)", "thousands"),
        ("var x: {1-9}", "1..9"),
        ("var x: 1..9\nx = 7\n% 2", "'#'"),
        ("var x: 1..9\nx = 7\n  // 2", "'#'"),
        ("var x: 1..9\n-- x = 7", "'#'"),
        ("prove p ∨ ¬p ↔ T", "write true"),
        ("p\nprove ¬pvq", "p ∨ q"),
        ("C(x) → H(x)\nC(d)\n∴ H(d)", "domain"),
        ("¬Man(X) ∨ Mortal(X)", "domain"),
        ("{p → q, p}\n∴ q", "at least one"),
        ("{pq, ¬p, ¬q}", "not as a clause"),
        ("⊨ p → q ⇒ q → p", "double arrow"),
        ("prove p → q → ¬q → r", "hold together"),
        ("Ā ∧ A", "¬A"),
        ("var x: {500,750,1,000}", "thousands"),
        ("const w(1..1, 1..3) = [1,200\t\t300]", "thousands"),
        ("const w(1..3) = [\n\t5\t7\n]", "starts with a tab"),
        ("AB + C", "not as a product"),
        ("{p, q} ⊨ p", "set of premises"),
        ("p\n∴ q\nq\n∴ p", "count for it too"),
        ("var x: -3..3\nx <- 2", "'< -'"),
    ],
)
def test_a_likely_misreading_draws_one_warning(text, words):
    (warning,) = warnings(text)
    assert words in warning


@pytest.mark.parametrize(
    "text",
    [
        "var x: {100,200,300}",
        "const w(1..2, 1..2) = [10,200,\n30,400]",
        "const n = 5\nvar x: {9-1, n-1}",
        "var x: 1..9\nx = 7 %\n2",
        "T → F\nT\nprove F",
        "prove eve ∧ ivy ∧ fork ∧ sandy ∧ note",
        "α ∧ a ∧ кот",
        "hot + wet",
        "C(d) ∨ C(e)",
    ],
)
def test_ordinary_text_draws_none(text):
    assert warnings(text) == []


def test_other_commands_warn_too():
    assert "write true" in str(cluework.trace("prove p ∨ T", method="table").warnings[0])
    assert "cyrillic" in str(cluework.check("assume(р); assert(p);").warnings[0])


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        ("∀x (Man(x) → Mortal(x))\nMan(socrates)\n∴ Mortal(socrates)", "proved"),
        ("∃x P(x)\n∴ P(a)", "refuted"),
        ("P(a), P(b), P(c) ⊨ ∀x P(x)", "refuted"),
        ("∀x∃y D(x, y) ⊨ ∃y∀x D(x, y)", "refuted"),
        ("∀x (f(x) = a ∧ r) ⊨ f(f(b)) = a", "proved"),
        ("P(1) ∧ P(2) ∧ P(3) ⊨ ∀x P(x)", "refuted"),
    ],
)
def test_a_quantifier_with_no_domain_gets_the_lines_to_add(text, verdict):
    with pytest.raises(cluework.SourceError) as caught:
        cluework.solve(text)
    (error,) = caught.value.errors
    assert "that domain only" in error.hint
    mended = "\n".join([*(line for line in error.hint.split("\n") if line.startswith("  ")), text])
    assert results(mended) == [verdict]
    assert ("only. Over another domain" in str(cluework.solve(mended))) == (verdict == "proved")


def test_a_trace_does_not_claim_first_order_validity():
    assert "D = {a, b} only" in cluework.trace(D + "∀x P(x) ⊨ P(a)").conclusion
    assert "valid over this domain:" in str(cluework.trace(D + "∀x P(x) ⊨ P(a)", method="table"))


def test_every_spelling_can_be_printed_in_ascii_and_in_latex():
    text = " ".join([*spellings.symbols(), "A̅"])
    assert to_ascii(text).isascii()
    assert "U+" not in render_latex([Text(text)])


def test_the_docs_list_every_spelling():
    def cell(listed):
        return "`" + " ".join(listed).replace("|", "\\|") + "`" if listed else ""

    page = re.sub(" +", " ", (ROOT / "docs/notation.md").read_text(encoding="utf-8"))
    for sign in spellings.SIGNS:
        cells = [[sign.name], sign.others.split(), sign.in_plain_logic.split(), [f"\\{c}" for c in sign.latex.split()]]
        if any(cells[1:]):
            assert re.sub(" +", " ", f"| {' | '.join(map(cell, cells))} |") in page
    assert all(f"`\\{command}`" in page for command in spellings.FURTHER_LATEX)


@pytest.mark.parametrize("sign", spellings.SIGNS, ids=lambda sign: sign.name)
def test_every_spelling_is_read_and_highlighted_like_the_standard_one(sign):
    forms = {"prefix": "{} p", "truth": "p or {}", "quantifier": D + "{} x P(x)", "conclusion": "p {} p"}
    on_formulas = sign.name in ("and", "or", "xor", "->", "<-", "<->")
    form = forms.get(sign.role, "p {} q" if on_formulas else XY + "x {} 2")
    form = {"in": XY + "x {} 1..2", "not in": XY + "x {} 1..2", "..": XY + "x in 1 {} 2"}.get(sign.name, form)
    if sign.name in ("+", "-", "*", "//", "%", "**"):
        form += " = y"
    for spelling in [*sign.spellings, *sign.in_plain_logic.split(), *(f"\\{each}" for each in sign.latex.split())]:
        text = form.replace("{}", spelling)
        assert solutions(text) == solutions(form.replace("{}", sign.name))
        tokens = get_lexer_by_name("puz").get_tokens(text)
        kinds = {kind for kind, written in tokens if written == spelling.split()[0]}
        assert kinds and all(kind in Token.Operator or kind in Token.Keyword for kind in kinds), spelling
