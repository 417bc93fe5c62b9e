"""Each step follows from what it cites, and the steps reach all that is forced."""

import itertools
import json
import os
import random
import re

import pytest
from conftest import example
from pysat.solvers import Minisat22
from random_puzzles import RandomPuzzle

import cluework
from cluework.answers.explaining import explain
from cluework.answers.explaining.finding import theory
from cluework.answers.explaining.telling.publishing import steps_of

SEEDS = range(int(os.environ.get("CLUEWORK_SEEDS", "70")))


def holds(fact, env):
    return (env[fact.unknown] == (env[fact.other] if hasattr(fact, "other") else fact.value)) == fact.holds


def check_steps(result, entails):
    """`entails(clues, facts, conclusions)` is an independent judge. No conclusion means a contradiction."""
    known = set()
    for step in result.steps:
        clues, facts, conclusions = step[:3]
        assert known >= set(facts), step.text
        assert known.isdisjoint(conclusions), step.text
        assert entails(clues, facts, conclusions), step.text
        assert step.contradiction == (not conclusions)
        known.update(conclusions)
    assert [step.contradiction for step in result.steps if step.contradiction] == [True] * (result.status == "none")
    return known


def check_by_brute_force(result, worlds, meanings):
    """`meanings` has a test for the clue on each line."""
    satisfying = {line: {at for at, env in enumerate(worlds) if test(env)} for line, test in meanings.items()}
    everything = set(range(len(worlds)))

    def entails(clues, facts, conclusions):
        left = (worlds[at] for at in everything.intersection(*[satisfying[clue.line] for clue in clues]))
        fitting = (env for env in left if all(holds(fact, env) for fact in facts))
        return all(conclusions and all(holds(fact, env) for fact in conclusions) for env in fitting)

    known = check_steps(result, entails)
    solutions = [worlds[at] for at in everything.intersection(*satisfying.values())]
    assert result.status == {0: "none", 1: "unique"}.get(len(solutions), "multiple")
    for name in worlds[0] if solutions else ():
        possible = {env[name] for env in solutions}
        own = [fact for fact in known if fact.unknown == name and hasattr(fact, "value")]
        if len(possible) == 1:
            assert (name, *possible, True) in own
        else:
            assert set(result.undetermined[name]) == possible
            assert {env[name] for env in worlds if all(holds(fact, env) for fact in known)} == possible
    assert str(result) and result._repr_html_()


@pytest.mark.parametrize("seed", SEEDS)
def test_random_puzzles(seed):
    puzzle = RandomPuzzle(seed)
    puzzle.clues += [puzzle.formula(1) for _ in range(seed % 4)]
    result = cluework.explain(puzzle.text(), detail=True, engine=["dp", "cadical"][seed % 2])
    meanings = {line: clue.value for line, clue in enumerate(puzzle.clues, len(puzzle.declarations) + 1)}
    check_by_brute_force(result, puzzle.solutions([]), meanings)


@pytest.mark.parametrize("seed", SEEDS[:40])
def test_random_logic_grids(seed):
    rng, size = random.Random(seed), 3 + seed % 2
    groups = [[f"{letter}{n}" for n in range(size - (seed % 7 == 0))] for letter in "abc"[: 6 - size]]
    names = sum(groups, [])  # noqa: RUF017
    places = itertools.product(*[itertools.permutations(range(1, size + 1), len(group)) for group in groups])
    worlds = [dict(zip(names, itertools.chain(*each), strict=True)) for each in places]
    forms = ["{} == {}", "{} != {}", "{} < {}", "abs({} - {}) == 1", "{0} == {1} or {0} == {2}", "{} != 2"]
    clues = [rng.choice(forms).format(*rng.sample(names, 3)) for _ in range(14)]
    hidden = rng.choice(worlds)
    clues = [clue for clue in clues if eval(clue, {}, hidden) or rng.random() < 0.07]
    lines = [f"category C{n} = {{{', '.join(group)}}} over 1..{size}" for n, group in enumerate(groups)] + clues
    meanings = {n: lambda env, c=c: eval(c, {}, env) for n, c in enumerate(clues, len(groups) + 1)}
    check_by_brute_force(cluework.explain("\n".join(lines), detail=True), worlds, meanings)


@pytest.mark.parametrize("seed", SEEDS[:30])
def test_a_step_needs_no_rule_that_it_does_not_name(seed):
    """Here the members of a category may share a place, unless the step says that they differ."""
    rng, groups = random.Random(seed), {"A": ["a", "b", "c"], "B": ["d", "e", "f"]}
    worlds = [dict(zip("abcdef", row, strict=True)) for row in itertools.product((1, 2, 3), repeat=6)]
    forms = ["{} == {}", "{} != {}", "{} < {}", "{0} == {1} or {0} == {2}", "{} != 2", "{} + {} + {} > 6"]
    hidden = dict(zip("abcdef", rng.sample((1, 2, 3), 3) + rng.sample((1, 2, 3), 3), strict=True))
    clues = [rng.choice(forms).format(*rng.sample("abcdef", 3)) for _ in range(14)]
    lines = [f"category {name} = {{{', '.join(members)}}} over 1..3" for name, members in groups.items()]
    for step in cluework.explain("\n".join(lines + [clue for clue in clues if eval(clue, {}, hidden)])).steps:
        ruled = [groups[rule] for rule in step.rules if rule != "transitivity"]
        fitting = [env for env in worlds if all(len({env[member] for member in each}) == 3 for each in ruled)]
        fitting = [env for env in fitting if all(holds(fact, env) for fact in step.facts)]
        fitting = [env for env in fitting if all(eval(clue.text, {}, env) for clue in step.clues)]
        assert all(holds(fact, env) for env in fitting for fact in step.conclusions), step.text


def test_the_steps_go_on_past_a_goal():
    result = cluework.explain("pred a, b, c, d; a; a -> b; b -> c; d; prove a and b; prove b or c", detail=True)
    assert [step.conclusions for step in result.steps] == [((name, True, True),) for name in "adbc"]
    assert "d is true" in str(result) and "d is true" not in " ".join(move.text for move in result.story)


@pytest.mark.parametrize("seed", SEEDS[:20])
def test_clauses_that_need_cases(seed):
    rng, names = random.Random(seed), "abcdefgh"
    clauses = [[rng.choice(["", "not "]) + name for name in rng.sample(names, 3)] for _ in range(34)]
    lines = ["pred " + ", ".join(names), *map(" or ".join, clauses)]
    worlds = [dict(zip(names, row, strict=True)) for row in itertools.product((False, True), repeat=len(names))]
    meanings = {n: lambda env, c=line: eval(c, {}, env) for n, line in enumerate(lines[1:], 2)}
    check_by_brute_force(cluework.explain("\n".join(lines), detail=True), worlds, meanings)


@pytest.mark.parametrize("name", ["regatta", "fair", "manor", "kenken", "clash", "zebra", "send_more"])
def test_examples_with_a_fresh_solver(name):
    lines = example(name).read_text(encoding="utf-8").splitlines()
    declarations = [line for line in lines if re.match("(domain|category|var|def) ", line)]

    def formula(fact):
        return f"{fact[0]} {'=' if fact.holds else '!='} {fact[1]}"

    def entails(clues, facts, conclusions):
        denial = f"not ({' and '.join(map(formula, conclusions)) or 'false'})"
        text = "\n".join([*declarations, *(clue.text for clue in clues), *map(formula, facts), denial])
        return cluework.solve(text, quick=True).status == "none"

    result = cluework.explain(example(name))
    known = check_steps(result, entails)
    assert known >= {(key, value, True) for key, value in (result.solution or {}).items()}
    assert [result.solution] == [*cluework.solve(example(name)).solutions] or result.status == "none"


@pytest.mark.parametrize("seed", [4])
def test_sudoku_steps_use_just_their_instances(seed, cli):
    """The judge is a hand-made encoding in MiniSat. Seed 4 gives a puzzle that needs cases."""
    text = cli("generate", example("sudoku"), "--given", "cell", "--seed", seed).out
    nine = range(1, 10)

    def variable(key, value):
        return int(re.sub(r"\D", "", key) + str(value))

    def entails(clues, facts, conclusions):
        with Minisat22() as solver:
            for r, c in itertools.product(nine, nine):
                solver.add_clause(options := [100 * r + 10 * c + v for v in nine])
                solver.append_formula(itertools.combinations([-x for x in options], 2))
            for clue in clues:
                if not clue.label:
                    solver.add_clause([variable(*clue.text.split(" = "))])
                for instance in clue.instances:
                    at = [*map(int, re.findall(r"\d", instance))]
                    where = {"Rows": lambda r, c: [r], "Columns": lambda r, c: [c]}.get(
                        clue.label, lambda r, c: [(r - 1) // 3, (c - 1) // 3]
                    )
                    cells = [100 * r + 10 * c for r, c in itertools.product(nine, nine) if where(r, c) == at]
                    for v in nine:
                        solver.add_clause([cell + v for cell in cells])
                        solver.append_formula(itertools.combinations([-cell - v for cell in cells], 2))
            signed = [[variable(*f[:2]) * (1 if f.holds else -1) for f in some] for some in (facts, conclusions)]
            solver.add_clause([-literal for literal in signed[1]])
            return not solver.solve(signed[0])

    result = cluework.explain(text)
    assert sum(fact.holds for fact in check_steps(result, entails)) == 81
    assert any(step.cases for step in result.steps)


@pytest.mark.parametrize("name", ["hitori", "kakuro", "killer", "minesweeper", "nonogram", "timetable", "knapsack"])
def test_other_genres_reach_their_solution(name):
    found = {fact[:2] for step in cluework.explain(example(name)).steps for fact in step.conclusions if fact.holds}
    assert found >= set(cluework.solve(example(name)).solutions[0].items())


def test_wording():
    texts = [step.text for step in cluework.explain(example("three_girls")).steps]
    assert texts[-1] == "Since f is the culprit, clue 2 for x = f means that H(f) is true."
    zebra = str(cluework.explain(example("zebra"), detail=True))
    assert "(14)  The Norwegian is beside the blue house" in zebra
    assert "Since milk goes with snails and milk is in House 3, it follows that snails is in House 3." in zebra
    assert re.search(r"clue 5 means that ivory is not in House 1.\n +Facts used: blue is in House 2.", zebra)
    worded = 'var age(1..2): 7..9\nsay age(k) "child {k} is {value} years old"\n"Older": age(1) > age(2)'
    assert "child 1 is not 7 years old" in str(cluework.explain(worded, detail=True))
    assert cluework.explain(example("newspaper")).steps[0].text == "It is given that R1C1 is 8."


def test_a_bound_moves_in_one_step():
    result = cluework.explain("var a, b, c: 0..100\na + 30 <= b\nb + 30 <= c\nc <= 60")
    assert (result.solution, len(result.steps) < 12) == ({"a": 0, "b": 30, "c": 60}, True)


def test_wide_unknowns_are_named_only_when_found(monkeypatch):
    result = cluework.explain("var x, y, z: 1..1000000000\nx + y = 777777\nx - y = 111111\nz > x")
    assert {fact[:2] for step in result.steps for fact in step.conclusions} == {("x", 444444), ("y", 333333)}
    assert "many more" in str(result)
    assert cluework.explain("var x, y: 1..1000000\nx < y\ny < 1000\nx > 999").steps[-1].contradiction
    monkeypatch.setattr(theory, "LISTED_VALUES", 2)
    assert cluework.explain(example("zebra")).steps[-1].conclusions[0].holds


def test_a_contradiction_that_needs_no_clue():
    (step,) = cluework.explain("category A = {a, b, c} over 1..2").steps
    assert step.contradiction and "cannot all differ" in step.text


def test_a_stop_among_the_steps_keeps_the_story(monkeypatch):
    def interrupted(story):
        story.job.budget.interrupt()
        return steps_of(story)

    whole = cluework.explain(example("zebra"))
    monkeypatch.setattr(explain, "steps_of", interrupted)
    result = cluework.explain(example("zebra"), detail=True)
    assert (result.stopped, result.story, result.steps, result.difficulty) == ("interrupt", whole.story, (), None)
    assert "unique" not in str(result)


def test_command(cli):
    assert cli("explain", example("clash")).status == 1
    step = json.loads(cli("explain", example("zebra"), "--json").out)["steps"][0]
    assert step["conclusions"] == [{"unknown": "english", "other": "red", "holds": True}]
    assert (step["clues"][0]["line"], step["facts"]) == (10, [])


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (
            "domain P = {ann, bob, cy}; category A = {cat, dog, owl} over P; category N = 1..5 over P\n"
            "N(dog) = N(cat) + 1; N(owl) = 4",
            "Since no A is left for N 5, ann does not have N 5.",
        ),
        ("var x, y, z: 1..2\nnot knows(x given z)\ny != 2\ny = x", "By line 3 [y != 2] and line 4 [y = x]: 2 of"),
        (
            "grid 2, 3; pred line(edges(cells)); loop(line); line(1, 1, 1, 2); line(1, 2, 1, 3)",
            "R1C2–R2C2 has no line, or the line would branch.",
        ),
        ("var a: 1..3; var b, c: 0..2; distinct(a, b + 1, c + 1); a != 3; c != 2", "is b + 1, so b is 2."),
        ("var x, y: 1..3; distinct(x, y); x + y = 4", "By clue 1, the values differ."),
        ("pred a, b, c, d; a; c or d; c or not d; prove a; prove b", "Difficulty: moderate"),
        ("var x: 0..3; x < 1; minimize 6 // x", "By the objective, x is not 0."),
    ],
)
def test_a_step_gives_its_true_reason(text, said, cli):
    assert said in cli("explain", "--detail", "-e", text).out


def test_a_clue_that_strikes_out_no_world_is_cited_where_it_helps():
    steps = cluework.explain("var x, y, z: 1..2\nnot knows(x given z)\ny != 2\ny = x").steps
    assert [clue.line for clue in steps[2].clues] == [2, 3, 4]


@pytest.mark.parametrize("goal", ["(1, 2) in region((1, 1), s)", "not (1, 3) in region((1, 1), s)"])
@pytest.mark.parametrize("flags", [[], ["--detail"], ["--next"]])
def test_a_goal_about_a_region(goal, flags, cli):
    text = f"grid 1, 3; pred s(cells); (1, 2) in region((1, 1), s); not s(1, 3); prove {goal}"
    told = cli("explain", *flags, "-e", text)
    assert (told.status, told.err) == (0, "")
    assert flags or f"So {goal} follows." in told.out
