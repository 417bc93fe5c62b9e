"""The classroom methods, against brute force and against results worked by hand."""

import json
import random
import re

import pytest
from conftest import example
from random_cnf import dimacs, models, pigeonhole, random_clauses
from random_formulas import ATOMS, assignments, clause_holds, complement, random_formula, truth

import cluework

STRATEGIES = ["unit", "linear", "ordered", "saturate"]
METHODS = [{"method": name} for name in ["dp", "dpll", "watched", "cdcl", "formulas", "table", "tree", "combo", "bdd"]]
METHODS += [{"method": "resolution", "strategy": strategy} for strategy in STRATEGIES]
METHODS += [{"without": rule} for rule in ["pure", "subsumption", "unit", "pure,subsumption,unit", "tautology"]]
METHODS += [{"method": "resolution", "strategy": each, "without": "tautology"} for each in STRATEGIES[:3]]
every_method = pytest.mark.parametrize("options", METHODS, ids=lambda options: "-".join(options.values()))

FIVE = "{L, K}; {¬L, ¬K}; {¬L, M}; {¬M, K}; {M, R}"
# F. J. Pelletier, Seventy-five problems for testing automatic theorem provers, 1986.
PELLETIER = [
    "prove (p → q) ↔ (¬q → ¬p)",
    "prove ¬¬p ↔ p",
    "prove ¬(p → q) → (q → p)",
    "prove (¬p → q) ↔ (¬q → p)",
    "prove ((p ∨ q) → (p ∨ r)) → (p ∨ (q → r))",
    "prove p ∨ ¬p",
    "prove p ∨ ¬¬¬p",
    "prove ((p → q) → p) → p",
    "prove ((p ∨ q) ∧ (¬p ∨ q) ∧ (p ∨ ¬q)) → ¬(¬p ∨ ¬q)",
    "q → r; r → (p ∧ q); p → (q ∨ r); prove p ↔ q",
    "prove p ↔ p",
    "prove ((p ↔ q) ↔ r) ↔ (p ↔ (q ↔ r))",
    "prove (p ∨ (q ∧ r)) ↔ ((p ∨ q) ∧ (p ∨ r))",
    "prove (p ↔ q) ↔ ((q ∨ ¬p) ∧ (¬q ∨ p))",
    "prove (p → q) ↔ (¬p ∨ q)",
    "prove (p → q) ∨ (q → p)",
    "prove ((p ∧ (q → r)) → s) ↔ ((¬p ∨ q ∨ s) ∧ (¬p ∨ ¬r ∨ s))",
]


def random_problem(seed):
    rng = random.Random(seed)
    formulas = [random_formula(rng, 2, constants=0.08) for _ in range(rng.randint(1, 6))]
    return "\n".join(formulas), [row for row in assignments() if all(truth(formula, row) for formula in formulas)]


def completions(model):
    return [row for row in assignments() if model.items() <= row.items()]


def check_refutation(result, is_input, linear=False):
    clauses, last_input = {}, max(line.id for line in result.derivation if not line.parents)
    first = min((line.id for line in result.derivation if line.parents), default=last_input)
    for number, clause, parents in result.derivation:
        if parents:
            one, other = (clauses[parent] for parent in parents)
            pivots = [literal for literal in one if complement(literal) in other]
            assert set(clause) in [(one - {pivot}) | (other - {complement(pivot)}) for pivot in pivots]
            assert not linear or number - 1 in parents or number == first
        else:
            assert is_input(clause)
        clauses[number] = set(clause)
    assert not clause
    assert {parent for line in result.derivation for parent in line.parents} == set(clauses) - {number}


@every_method
def test_random_formulas(options):
    for seed in range(60):
        text, expected = random_problem(seed)
        result = cluework.trace(text, **options)
        assert result.result == ("satisfiable" if expected else "unsatisfiable")
        assert all(completions(model) and row in expected for model in result.models for row in completions(model))


@every_method
def test_random_clauses(options):
    rng = random.Random(1)
    for _ in range(40):
        clauses = random_clauses(rng, 6, rng.randint(0, 40), [2, 3, 3, 3, 3]) + [[]] * (rng.random() < 0.05)
        result = cluework.trace(dimacs(clauses), **options)
        assert result.result == ("satisfiable" if models(clauses, 6) else "unsatisfiable")
        assert str(result)
        if options.get("method") in ("dpll", "resolution") and not result.models:
            given = [{"~" * (v < 0) + "x" + "₀₁₂₃₄₅₆"[abs(v)] for v in clause} for clause in clauses]
            check_refutation(result, lambda c, given=given: set(c) in given, options.get("strategy") == "linear")


@pytest.mark.parametrize(
    "options", [{"without": "pure"}, {"method": "formulas", "without": "pure"}, *METHODS[1:2], *METHODS[5:8]]
)
def test_all_covers_every_model(options):
    for seed in range(30):
        text, expected = random_problem(seed)
        found = [row for model in cluework.trace(text, all=True, **options).models for row in completions(model)]
        assert all(row in found for row in expected)


def test_each_dp_step_keeps_satisfiability():
    for seed in range(100):
        before, first_arms = None, {}
        for step in cluework.trace(random_problem(seed)[0], all=True).steps:
            satisfiable = any(all(clause_holds(c, row) for c in step["clauses"]) for row in assignments(ATOMS))
            assert not {x.lstrip("~") for x in step["model"]} & {x.lstrip("~") for c in step["clauses"] for x in c}
            if step["rule"] == "split":
                first_arms[step["depth"]] = before, satisfiable
            elif step["rule"] == "backtrack":
                parent, first = first_arms[step["depth"]]
                assert parent == (first or satisfiable)
            elif before is not None:
                assert satisfiable == before
            before = satisfiable


@every_method
def test_pelletier(options):
    for problem in PELLETIER:
        assert cluework.trace(problem, **options).conclusion.startswith("Unsatisfiable, so the conclusion follows")


@pytest.mark.parametrize(
    "text",
    [
        "var x, y: 1..3\nx + y = 4\nx != 1",
        "var x(1..3): 1..3\ndistinct(x(i) for i in 1..3)\nx(x(1)) = 1",
        "pred p(1..2, 1..3)\nconnected(p)",
        *(f"count(a, b, c, d) {sign} {n}" for sign in ["=", "!=", "<", "<=", ">", ">="] for n in (0, 2, 5)),
    ],
)
def test_unknowns_with_values(text):
    assert len(cluework.trace(text, method="table").models) == cluework.solve(text, count=True).count


def test_boolean_programs_agree_with_check():
    rng = random.Random(2)

    def value():
        a, b, c = rng.choices(["p", "q", "r", "!p", "!q", "true", "false"], k=3)
        return rng.choice([a, f"({a} ? {b} : {c})", f"({a} {rng.choice('&& || ^ == != < <= > >= & |'.split())} {b})"])  # noqa: SIM905

    def statement(depth):
        simple = [f"{rng.choice('pqr')} = {value()};", f"assume({value()});", f"assert({value()} ==> {value()});"]
        return rng.choice(
            [*simple, simple[0], *([f"if ({value()}) {{{statement(0)}}} else {statement(0)}"] * 3 if depth else [])]
        )

    for _ in range(80):
        text = "\n".join(statement(1) for _ in range(4)) + "\nassert(p || q || r);"
        assert bool(cluework.trace(text).models) == (cluework.check(text).status == "unsafe"), text


def test_a_program_on_integers_is_taken_bit_by_bit():
    assert cluework.trace("char x;\nassert((x & 3) != 2);").models[0].items() >= {"x.0": False, "x.1": True}.items()


def test_five_clauses():
    result = cluework.trace(FIVE, split="L")
    rules = ["start", "pure", "split", "unit", "fail", "backtrack", "subsumption", "pure", "satisfiable"]
    assert [step["rule"] for step in result.steps] == rules
    assert result.steps[1]["text"].startswith("R is pure: ¬R occurs nowhere")
    assert result.conclusion == "Satisfiable. A model: {R, ¬L, K}, with M free."
    every = cluework.trace(FIVE, split="M", all=True)
    assert every.models == (
        {"R": True, "M": True, "K": True, "L": False},
        {"R": True, "M": False, "L": False, "K": True},
    )
    assert "pure rule can pass over some models" in str(every)
    assert cluework.trace(FIVE + "; {L, ¬K}").result == "unsatisfiable"


def test_three_girls():
    result = cluework.trace(example("three_girls"))
    assert len(result.steps[0]["clauses"]) == 15
    assert "split" not in [step["rule"] for step in result.steps]
    assert "H(e) is pure: ¬H(e) occurs nowhere" in str(result)
    assert str(result).endswith("Unsatisfiable, so the conclusion follows: C(f).")


def test_watched():
    steps = cluework.trace("{A, B}; {¬A, B}; {¬B, C}; {¬B, ¬C}", method="watched", split="A").steps
    conflicts = [(step["model"][:2], step["text"][:13]) for step in steps if step["rule"] == "conflict"]
    assert conflicts == [(("A", "B"), "Conflict on C"), (("~A", "B"), "Conflict on C")]
    moved = cluework.trace("{¬A, B, C}", method="watched").steps[3]
    assert (moved["rule"], set(*moved["watches"])) == ("move", {"B", "C"})


def test_cdcl_jumps_over_a_level():
    steps = cluework.trace("{¬A, ¬C, D}; {¬A, ¬C, ¬D}; {B, E}", method="cdcl", split="A,B,C").steps
    conflict, learn, jump, forced = [step for step in steps if step["rule"] != "move"][6:10]
    assert set(conflict["implications"]) >= {("A", None), ("C", None)}
    assert set(learn["clauses"][-1]) == {"~A", "~C"}
    assert (jump["rule"], jump["model"], forced["model"]) == ("backjump", ("A",), ("A", "~C"))


@pytest.mark.parametrize(("text", "kind"), [("p | ~p", "valid"), ("p | q", "satisfiable"), ("p & ~p", "contradictory")])
def test_table_classifies(text, kind):
    assert f"The input is {kind}" in str(cluework.trace(text, method="table"))


def test_goals():
    text = "p; prove p; prove q"
    assert [cluework.trace(text, goal=goal).result for goal in (None, 2)] == ["unsatisfiable", "satisfiable"]
    assert "vacuously" in cluework.trace("p; ~p; prove q").conclusion


def test_helper_atoms_only_for_a_big_formula():
    result = cluework.trace(" | ".join(f"(a{i} & b{i})" for i in range(9)))
    assert "t₁ ↔ (a0 ∧ b0)" in str(result)
    assert not re.search("t[₀-₉]", result.conclusion)


@pytest.mark.parametrize("name", ["dp", "table", "tree", "resolution", "compare"])
def test_too_big(cli, name):
    status, _, err = cli("trace", example("zebra"), "--method", name)
    assert status == 2
    assert re.search(r"the limit is \d+ atoms.*\n.*cluework solve", err)


def test_compare(cli):
    rows = json.loads(cli("trace", "-", "--method", "compare", "--json", stdin=dimacs(pigeonhole(3))).out)["steps"]
    results = {row["method"]: row["result"] for row in rows}
    assert results.pop("table") == "past its limit of 10 atoms, and it has 12"
    assert results.pop("resolution, saturate").startswith("past its limit")
    assert list(results.values()) == ["unsatisfiable"] * 14


def test_compare_takes_rules_off(cli):
    def steps(*flags):
        _, out, err = cli("trace", example("argument"), "--method", "compare", "--json", *flags)
        assert err == ""
        return {row["method"]: row["steps"] for row in json.loads(out)["steps"]}

    usual, without = steps(), steps("--without", "unit")
    assert without["dp"] == usual["dp without unit"] != usual["dp"]
    assert "--without unit has no effect" in cli("trace", "-e", FIVE, "--method", "resolution", "--without", "unit").err


@pytest.mark.parametrize(
    ("flag", "value", "words"),
    [("--split", "Z", "no atom 'Z'"), ("--without", "puer", "'pure'"), ("--goal", 1, "is 0")],
)
def test_bad_choices(cli, flag, value, words):
    status, _, err = cli("trace", "-e", FIVE, flag, value)
    assert (status, words in err) == (2, True)


def test_a_method_without_clauses_cannot_split_on_a_helper(cli):
    text = "(a&b&c)|(d&e&f)|(g&h&i)|(j&k&l)|(m&n&o)"
    status, _, err = cli("trace", "-e", text, "--method", "bdd", "--split", "t1")
    assert (status, "no atom 't1'" in err) == (2, True)


def rules_of(result):
    return [step["rule"] for step in result.steps]


def test_moves_take_the_rule_that_fits():
    result = cluework.trace(FIVE, moves="R,L,~K")
    assert rules_of(result)[:6] == ["start", "pure", "split", "unit", "fail", "backtrack"]
    assert (result.steps[3]["model"], result.result) == (("R", "L", "~K"), "satisfiable")
    assert rules_of(cluework.trace(FIVE, moves="R,L,~K,~L,K"))[4:7] == ["fail", "backtrack", "pure"]
    assert cluework.trace(FIVE, moves="R,L,~K,M").steps[4]["clauses"] == ((),)
    assert rules_of(cluework.trace(FIVE, moves="R", without="pure"))[1] == "split"
    assert cluework.trace("var x: 1..2; x > 0", moves="x≠1").models == ({"x=1": False, "x=2": True},)


@pytest.mark.parametrize(
    ("moves", "words"),
    [
        ("R,R", "move 2, R, is illegal after R\n  R is true already."),
        ("M,R", "R occurs in no open clause."),
        ("R,~L,K,M", "The search is over."),
        ("Q", "--moves: there is no atom 'Q'"),
    ],
)
def test_an_illegal_move_says_why(cli, moves, words):
    status, _, err = cli("trace", "-e", FIVE, "--moves", moves)
    assert (status, words in err) == (2, True)


def test_any_legal_script_finds_every_model():
    followed = 0
    for seed in range(150):
        rng, (text, expected) = random.Random(seed), random_problem(seed)
        moves = [rng.choice(["", "~"]) + atom for atom in rng.sample(ATOMS, 2)]
        try:
            result = cluework.trace(text, moves=moves, all=True, without="pure")
        except cluework.SourceError:
            continue
        followed += 1
        found = [row for model in result.models for row in completions(model)]
        assert sorted(map(str, found)) == sorted(map(str, expected))
    assert followed > 30


def test_the_plain_search_has_no_shortcut():
    result = cluework.trace("p; ~p", without="pure,subsumption,unit")
    assert rules_of(result) == ["start", "split", "fail", "backtrack", "fail"]
    assert rules_of(cluework.trace("p; ~p", without="unit")) == ["start", "fail"]


def test_the_tree_has_the_states_and_the_rules():
    tree = str(cluework.trace("{a, b}; {¬a, b}; {¬b, a}; {c, a}")).partition("The search\n")[2]
    assert tree.startswith(
        "M = {}\nS = {a, b}, {¬a, b}, {¬b, a}, {c, a}\n↓ pure c\nM = {c}\nS = {a, b}, {¬a, b}, {¬b, a}\n"
    )


def test_names_of_ours_are_not_the_users():
    assert not re.search(r"\b[MS] =", str(cluework.trace("S | M; ~S")))
    assert "⊤ → α ≡ α" in str(cluework.trace("φ -> ψ; φ", method="formulas"))


def test_a_clause_keeps_its_number():
    for method in ("dp", "dpll", "watched", "cdcl"):
        for seed in range(30):
            steps = cluework.trace(random_problem(seed)[0], method=method).steps
            given = dict(enumerate(steps[0]["clauses"], 1))
            for step in steps:
                for number, clause in zip(step.get("numbers", ()), step.get("clauses", ()), strict=True):
                    assert set(clause) <= set(given.get(number, clause))


def test_dpll_holds_no_clause_twice():
    texts = ["{¬p, q}; {¬p, r}; {¬q}; {¬r}; {p, s}", *(random_problem(seed)[0] for seed in range(60))]
    for text in texts:
        for step in cluework.trace(text, method="dpll").steps[1:]:
            clauses = step.get("clauses", ())
            assert len(set(map(frozenset, clauses))) == len(clauses)


def test_watched_knows_when_each_clause_was_satisfied():
    for seed in range(40):
        steps = cluework.trace(random_problem(seed)[0], method="watched").steps
        for now, step in enumerate(steps):
            for clause, at in zip(step["clauses"], step.get("satisfied_at", ()), strict=False):
                since = [bool(set(clause) & set(each["model"])) for each in steps[: now + 1]]
                assert at == (len(since) - since[::-1].index(False) + 1 if since[-1] else None)


def test_resolution_is_a_numbered_table():
    result = cluework.trace("{D, E}; {A}; {¬A, B, C}; {¬B}; {¬C}", method="resolution")
    assert [line.id for line in result.derivation] == [2, 3, 4, 5, 6, 7, 8]
    assert re.search(r"^1\. \{D, E\} +input, not used\n(.*\n){4}6\. \{B, C\} +2, 3$", str(result), re.MULTILINE)


def test_resolution_can_keep_what_it_would_delete():
    def derived(without):
        result = cluework.trace(
            "{p, q}; {¬p, ¬q}; {p}; {p, r}; {¬r, q}", method="resolution", without=without, all=True
        )
        return [set(line.clause) for line in result.derivation if line.parents], rules_of(result)

    assert "subsumption" in derived("pure")[1]
    assert "subsumption" not in derived("pure,subsumption")[1]
    assert {"q", "~q"} in derived("pure,subsumption,tautology")[0]
    assert {"q", "~q"} not in derived("pure,subsumption")[0]
    for seed in range(40):
        text, expected = random_problem(seed)
        assert bool(cluework.trace(text, method="resolution", without="subsumption").models) == bool(expected)


def test_formulas_shows_each_formula_on_the_way():
    step = cluework.trace("(A ∨ B) → (D ∨ E); A", method="formulas").steps[1]
    assert step["working"][0] == ("(A ∨ B) → (D ∨ E)", "(⊤ ∨ B) → (D ∨ E)", "⊤ → (D ∨ E)", "D ∨ E")
    assert cluework.trace("true -> p", method="formulas").steps[0]["formulas"] == ("⊤ → p",)
    assert cluework.trace("var x(1..2): 1..2; false -> x(1) // (2 - 2) = 1").result == "satisfiable"


def test_combo_writes_the_double_negation():
    assert "2. ¬B\n3. ¬¬A ✓\n4. A\n" in str(cluework.trace("¬A → B; ¬B", method="combo"))


@pytest.mark.parametrize("atoms", ["pqr", ATOMS])
def test_the_diagram_is_reduced_ordered_and_right(atoms):
    for seed in range(60):
        rng = random.Random(seed)
        formula = random_formula(rng, 3, constants=0.05).translate(str.maketrans(ATOMS, (atoms * 2)[:5]))
        order = rng.sample(atoms, len(atoms))
        result = cluework.trace(f"pred {', '.join(atoms)}\n{formula}", method="bdd", split=order)
        assert result.count == sum(truth(formula, row) for row in assignments(atoms))
        for step in result.steps:
            nodes = {node["id"]: node for node in step["nodes"]}
            for row in assignments(atoms):
                node, tested = step["nodes"][0], []
                while "atom" in node:
                    tested.append(node["atom"])
                    node = nodes[node["high" if row[node["atom"]] else "low"]]
                assert (node["value"], tested) == (truth(formula, row), sorted(set(tested), key=order.index))
        shapes = [tuple(value for key, value in node.items() if key != "id") for node in nodes.values()]
        assert len(set(shapes)) == len(shapes)
        assert all(node.get("low", 0) != node.get("high") for node in nodes.values())


def test_the_order_decides_the_size_of_a_diagram():
    # Bryant's example: 2n + 2 nodes in one order, and 2^(n+1) in the other.
    for order, size in [("a,b,c,d,e,f", 8), ("a,c,e,b,d,f", 16)]:
        assert len(cluework.trace("a & b | c & d | e & f", method="bdd", split=order).steps[-1]["nodes"]) == size


def test_a_goal_without_premises_leads_with_validity():
    assert str(cluework.solve("∴ p ∨ ¬p")) == "Valid: p ∨ ¬p is true under every valuation."
    assert str(cluework.solve("∴ p → q")).startswith("Not valid: p → q is false in this countermodel:\n  true: p")
    assert "Proved: q" in str(cluework.solve("q; ∴ q"))
    assert "\n\nValid: no row" in str(cluework.trace("∴ p ∨ ¬p", method="table"))
    assert "\n\nNot valid: 1 of 4 rows" in str(cluework.trace("∴ p → q", method="table"))


def test_the_conclusion_is_in_the_symbols_of_the_steps(cli):
    out = cli("trace", "-e", "p -> q; q -> r; prove p -> r", "--format", "latex")[1]
    assert r"the conclusion follows: $p \to r$." in out


def test_a_model_of_two_branches_is_listed_once(cli):
    assert "1 partial model:" in cli("trace", "-e", "p | (p & p)", "--method", "tree", "--all")[1]
