"""The stages that `encode` shows."""

import json
import random
import re

import pytest
from conftest import example
from random_formulas import ATOMS, assignments, clause_holds, random_formula, truth

LAWS = {"implication", "De Morgan", "double negation", "distribution", "identity", "complement", "idempotence"}
LAWS |= {"commutation", "association"}
LITERALS = r"(?:¬?\w|\(?¬?\w(?: {inner} ¬?\w)+\)?)"
SHAPES = {
    "nnf": r"(?:¬\w|[\w ()∧∨])+|[⊤⊥]",
    "cnf": rf"{LITERALS}(?: ∧ {LITERALS})*|[⊤⊥]".format(inner="∨"),
    "dnf": rf"{LITERALS}(?: ∨ {LITERALS})*|[⊤⊥]".format(inner="∧"),
}


@pytest.fixture
def encode(cli):
    return lambda text, form, *flags: json.loads(cli("encode", "-e", text, "--to", form, "--json", *flags).out)


def column(formula):
    return [truth(formula, row) for row in assignments()]


def is_a_law(schema):
    left, right = schema.translate(str.maketrans("φψχ", "pqr")).split(" ≡ ")
    return column(left) == column(right)


@pytest.mark.parametrize("form", SHAPES)
def test_normal_forms_are_equivalent(encode, form):
    rng, laws = random.Random(1), set()
    for _ in range(40):
        formula = random_formula(rng, 2, constants=0.08)
        result = encode(formula, form, "--steps")
        assert all(set(step["schema"]).isdisjoint(ATOMS) and is_a_law(step["schema"]) for step in result["steps"])
        assert re.fullmatch(SHAPES[form], result["formula"])
        assert all(column(each["formula"]) == column(formula) for each in [*result["steps"], result])
        laws |= {step["law"] for step in result["steps"]}
        if form != "nnf":
            read_off = encode(formula, form, "--from-table")["formula"]
            assert re.fullmatch(SHAPES[form], read_off)
            assert column(read_off) == column(formula)
    assert laws == LAWS - ({"distribution", "commutation"} if form == "nnf" else set())


@pytest.mark.parametrize("flags", [[], ["--binary"]])
def test_tseitin_models_project_one_to_one(encode, flags):
    rng = random.Random(2)
    for _ in range(25):
        formula = random_formula(rng, 2, constants=0.08)
        result = encode(formula, "tseitin", *flags)
        if len(result["names"]) > 8:
            continue
        if flags:
            assert all(len(re.findall("[∧∨→]", meaning)) == 1 for meaning in result["names"].values())
            assert len(result["clauses"]) - 3 * len(result["names"]) in (0, 1)
        rows = [
            row
            for row in assignments([*ATOMS, *result["names"]])
            if all(clause_holds(c, row) for c in result["clauses"])
        ]
        assert [{atom: row[atom] for atom in ATOMS} for row in rows] == [r for r in assignments() if truth(formula, r)]


def test_distribution_is_exponential_and_tseitin_linear(encode):
    for n in (3, 6, 30):
        result = encode(" ∨ ".join(f"(p{i} ∧ ¬p{i + 1})" for i in range(n)), "tseitin")
        assert (result["distributed"], len(result["clauses"])) == (2**n, 4 * n + 2)


def test_worked_forms(encode):
    assert encode("¬(P ↔ Q)", "cnf")["formula"] == "(P ∨ Q) ∧ (¬P ∨ ¬Q)"
    assert encode("¬(¬(P ∧ Q) ∨ P)", "nnf", "--steps")["formula"] == "⊥"


def test_an_exponential_form_is_refused(cli):
    status, _, err = cli("encode", "-e", " | ".join(f"(a{i} & b{i})" for i in range(20)), "--to", "cnf")
    assert (status, "limit" in err) == (2, True)


def test_ground(encode):
    clue = encode(example("three_girls").read_text(), "ground")["clues"][1]
    assert clue["text"] == "C(x) → H(x)"
    assert clue["instances"] == [{"binding": f"x = {x}", "formula": f"C({x}) → H({x})"} for x in "def"]
    text = (
        "var x, y: 1..3\npred p\nforall i in 2..2: not (i * (x - y) + x * y % i > (if p then 1 else -x) or x in 1..i)"
    )
    assert encode(text, "ground")["clues"][0]["instances"][0]["formula"] == (
        "¬(2 * x - 2 * y + (x * y) % 2 > (if p then 1 else -x) ∨ x ∈ 1..2)"
    )


def test_verification_condition(encode, cli):
    result = encode(example("branches").read_text(), "vc")
    assert set(re.findall(r"\w+", " ".join(result["formulas"]))) == {"p", "q", "r", "q₁", "r₁", "q₂", "r₂"}
    assert "the assertion on line 10 holds" in cli("trace", example("branches")).out
    assert encode("int x;\nif (x < 0) x = -x;\nassert(x);", "vc")["definitions"] == ["x₁ = (x < 0) ? -x : x"]
    for name, status in [("xor_swap", 20), ("max3", 10)]:
        assert cli("sat", "-", stdin=cli("encode", example(name), "--to", "dimacs").out).status == status


def test_constants_are_there_at_the_first_step(encode):
    steps = encode("(true ∨ B) → (D ∨ E)", "nnf", "--steps")["steps"]
    assert [(step["schema"], step["formula"]) for step in steps] == [
        ("⊤ ∨ φ ≡ ⊤", "⊤ → (D ∨ E)"),
        ("⊤ → φ ≡ φ", "D ∨ E"),
    ]


def test_the_count_before_clean_up_follows_the_laws(cli):
    for text, counts in [("¬(P ↔ Q)", (4, 2)), ("P ↔ Q", (2, 2)), ("P ⊕ Q", (4, 2))]:
        assert (
            "gives {} clauses before clean-up, and {} after".format(*counts)
            in cli("encode", "-e", text, "--to", "cnf").out
        )
    assert (
        "more than 10^300 clauses"
        in cli("encode", "-e", " xor ".join(f"p{i}" for i in range(40)), "--to", "tseitin").out
    )


def test_contradictory_disjuncts_are_shown_before_they_go(encode):
    result = encode("(p ∨ q) ∧ (¬p ∨ ¬q)", "dnf", "--steps")
    assert "(p ∧ ¬p) ∨ (p ∧ ¬q) ∨ (¬p ∧ q) ∨ (q ∧ ¬q)" in [step["formula"] for step in result["steps"]]
    assert (result["contradictory"], result["formula"]) == (["p ∧ ¬p", "q ∧ ¬q"], "(p ∧ ¬q) ∨ (¬p ∧ q)")


def test_paths_say_the_same_as_choices(encode):
    text = example("branches").read_text()
    assert encode(text, "vc", "--paths")["formulas"][0] == "(p ∧ q₁ ∧ (r₁ ↔ r)) ∨ (¬p ∧ (q₁ ↔ q) ∧ r₁)"
    nested = "if (p) { if (!q) r = p; else q = r; } else if (r) q = !q;\nassert(q || r);"
    for program in (text, nested):
        forms = [[f"({each})" for each in encode(program, "vc", *flags)["formulas"]] for flags in ([], ["--paths"])]
        one, other = (" ∧ ".join(form) for form in forms)
        assert all(truth(one, row) == truth(other, row) for row in assignments(sorted(set(re.findall(r"\w+", one)))))
    assert encode("int x;\nif (x < 0) x = -x;\nassert(x);", "vc", "--paths")["definitions"] == [
        "((x < 0) && x₁ == -x) || (!(x < 0) && x₁ == x)"
    ]


@pytest.mark.parametrize("flags", [[], ["--binary"]])
def test_the_gates_of_a_program_on_integers(encode, flags):
    result = encode("unsigned char x, y;\nassert((x & 3) + (y & 1) != 2);", "tseitin", *flags)
    assert len(result["names"]) < 16
    for x, y in [(x, y) for x in range(4) for y in range(2)]:
        row = {"x_0": bool(x & 1), "x_1": bool(x & 2), "y_0": bool(y)}
        for name, meaning in result["names"].items():
            row[name] = truth(meaning.replace(".", "_"), row)
        *gates, fails = ([literal.replace(".", "_") for literal in clause] for clause in result["clauses"])
        assert all(clause_holds(clause, row) for clause in gates)
        assert clause_holds(fails, row) == (x + y == 2)


def test_a_truth_function_by_its_column(cli):
    def formula(values, form, *flags):
        return json.loads(cli("encode", "--values", values, "--to", form, "--json", *flags).out)["formula"]

    assert formula("FTFF", "dnf", "--atoms", "A,B") == formula("0010", "dnf", "--atoms", "A, B") == "A ∧ ¬B"
    assert formula("FTTF", "cnf") == "(¬P ∨ ¬Q) ∧ (P ∨ Q)"
    assert (formula("FF", "dnf"), formula("FF", "cnf"), formula("TFTT", "nnf").count("∨")) == ("⊥", "¬P ∧ P", 2)
    for flags, words in [
        (["--values", "FTT"], "has 3 rows"),
        (["--values", "FT10"], "a T or F"),
        (["--values", "FTTF", "--atoms", "P"], "would need 2 values"),
        (["--values", "FTTF", "--atoms", "P,P"], "twice"),
        (["--values", "FT", "-e", "p"], "only one"),
    ]:
        status, _, err = cli("encode", "--to", "dnf", *flags)
        assert (status, words in err) == (2, True)


def test_a_law_is_shown_by_its_own_name(cli):
    out = cli("encode", "-e", "(p <-> q) & (r | true)", "--to", "nnf", "--steps")[1]
    assert "domination: r ∨ ⊤ becomes ⊤" in out and "biconditional: p ↔ q becomes" in out
