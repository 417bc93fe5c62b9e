"""Each step follows from exactly what it cites, and the steps reach all that is forced."""

import itertools
import json
import os
import random
import re
import weakref

import pytest
from conftest import example
from pysat.solvers import Minisat22
from random_puzzles import RandomPuzzle

import cluework
from cluework.answers.explaining import entailment
from cluework.answers.explaining.finding import theory
from cluework.base.budget import Budget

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
        for spare in clues:
            assert not entails([clue for clue in clues if clue is not spare], facts, conclusions), step.text
        for spare in facts:
            assert not entails(clues, [fact for fact in facts if fact is not spare], conclusions, True), step.text
        assert step.cases or sum(len(clue.instances) or 1 for clue in clues) < 2, step.text
        assert step.contradiction == (not conclusions)
        known.update(conclusions)
    assert [step.contradiction for step in result.steps if step.contradiction] == [True] * (result.status == "none")
    return known


def check_by_brute_force(result, worlds, meanings):
    """`meanings` has a test for the clue on each line."""
    satisfying = {line: {at for at, env in enumerate(worlds) if test(env)} for line, test in meanings.items()}
    everything = set(range(len(worlds)))

    def entails(clues, facts, conclusions, sparing=False):
        if sparing and any(clue.instances for clue in clues):
            return False  # The other instances may stand in for a fact, and brute force cannot leave them out.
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
            assert {env[name] for env in worlds if all(holds(fact, env) for fact in own)} == possible
    assert str(result) and result._repr_html_()


@pytest.mark.parametrize("seed", SEEDS)
def test_random_puzzles(seed):
    puzzle = RandomPuzzle(seed)
    puzzle.clues += [puzzle.formula(1) for _ in range(seed % 4)]
    result = cluework.explain(puzzle.text(), engine=["dp", "cadical"][seed % 2])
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
    check_by_brute_force(cluework.explain("\n".join(lines)), worlds, meanings)


@pytest.mark.parametrize("seed", SEEDS[:20])
def test_clauses_that_need_cases(seed):
    rng, names = random.Random(seed), "abcdefgh"
    clauses = [[rng.choice(["", "not "]) + name for name in rng.sample(names, 3)] for _ in range(34)]
    lines = ["pred " + ", ".join(names), *map(" or ".join, clauses)]
    worlds = [dict(zip(names, row, strict=True)) for row in itertools.product((False, True), repeat=len(names))]
    meanings = {n: lambda env, c=line: eval(c, {}, env) for n, line in enumerate(lines[1:], 2)}
    check_by_brute_force(cluework.explain("\n".join(lines)), worlds, meanings)


@pytest.mark.parametrize("name", ["regatta", "fair", "manor", "kenken", "clash"])
def test_examples_with_a_fresh_solver(name):
    lines = example(name).read_text(encoding="utf-8").splitlines()
    declarations = [line for line in lines if re.match("(domain|category|var|def) ", line)]

    def formula(fact):
        return f"{fact[0]} {'=' if fact.holds else '!='} {fact[1]}"

    def entails(clues, facts, conclusions, sparing=False):
        denial = f"not ({' and '.join(map(formula, conclusions)) or 'false'})"
        text = "\n".join([*declarations, *(clue.text for clue in clues), *map(formula, facts), denial])
        return not (sparing and any(c.instances for c in clues)) and cluework.solve(text, quick=True).status == "none"

    result = cluework.explain(example(name))
    known = check_steps(result, entails)
    assert known >= {(key, value, True) for key, value in (result.solution or {}).items()}
    assert [result.solution] == [*cluework.solve(example(name)).solutions] or result.status == "none"
    if name == "regatta":
        assert sum(len(step.facts) for step in result.steps) < 2 * len(result.steps) < 300


@pytest.mark.parametrize("seed", [4])
def test_sudoku_steps_use_just_their_instances(seed, cli):
    """The judge is a hand-made encoding in MiniSat. Seed 4 gives a puzzle that needs cases."""
    text = cli("generate", example("sudoku"), "--given", "cell", "--seed", seed).out
    nine = range(1, 10)

    def variable(key, value):
        return int(re.sub(r"\D", "", key) + str(value))

    def entails(clues, facts, conclusions, _sparing=False):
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
    assert 'By "Ellen lied": e is innocent, so f is the culprit.' in texts
    assert texts[-1] == "By line 7 [C(x) → H(x)] (x = f): f is the culprit, so H(f) is true."
    zebra = str(cluework.explain(example("zebra"), detail=True))
    assert "By transitivity:" in zebra and "By the all-different rule of Drink: milk is House 3, so" in zebra
    worded = 'var age(1..2): 7..9\nsay age(k) "child {k} is {value} years old"\n"Older": age(1) > age(2)'
    assert "child 1 is not 7 years old" in str(cluework.explain(worded, detail=True))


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


def test_a_stop_keeps_the_steps_so_far(monkeypatch):
    def check(budget):
        if budget.detail == "40 steps":
            budget.interrupt()
        original(budget)

    original = Budget.check
    monkeypatch.setattr(Budget, "check", check)
    result = cluework.explain(example("zebra"))
    assert (result.stopped, len(result.steps), result.difficulty) == ("interrupt", 40, None)
    assert "unique" not in str(result)


def test_command(cli):
    assert cli("explain", example("clash")).status == 1
    step = json.loads(cli("explain", example("zebra"), "--json").out)["steps"][0]
    assert step["conclusions"] == [{"unknown": "english", "other": "red", "holds": True}]
    assert (step["clues"][0]["line"], step["facts"]) == (10, [])


def test_few_engines_are_alive_at_once(monkeypatch):
    alive, most, make = weakref.WeakSet(), [0], entailment.Entailment.__init__

    def counted(self, *arguments):
        make(self, *arguments)
        alive.add(self)
        most[0] = max(most[0], len(alive))

    monkeypatch.setattr(entailment.Entailment, "__init__", counted)
    result = cluework.explain("pred p(0..800); p(0); forall i in 1..800: p(i-1) -> p(i)")
    assert (len(result.steps), most[0] < 200) == (801, True)
