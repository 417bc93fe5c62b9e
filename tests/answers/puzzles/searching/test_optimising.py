"""Every route to an optimum agrees with brute force, and leaves just the optimal solutions."""

import itertools
import json
import os
import random
import signal
import subprocess
import sys

import pytest
from random_optima import RandomProblem, table
from random_puzzles import RandomPuzzle

import cluework
from cluework.answers.puzzles.searching.optimising import cores, gap, neighbourhoods, probes, sweeping, turns
from cluework.answers.puzzles.solve import counting
from cluework.base.budget import Budget
from cluework.solver import auto

SEEDS = range(int(os.environ.get("CLUEWORK_SEEDS", "100")))
ROUTES = ["cores", "probes", "neighbourhoods", "sweep", "sweep without its paths", "turns", "hand-over", "cpsat"]


def as_set(solutions):
    return {tuple(sorted(solution.items())) for solution in solutions}


@pytest.fixture
def force(monkeypatch):
    """Leaves one route to do the work, with budgets so low that it is cut short again and again. Gives the engine."""

    def idle(*methods):
        for owner, name in methods:
            monkeypatch.setattr(owner, name, lambda *_: None)

    def force(route, seed=0):
        by_cores, by_probes = (cores.Cores, "work"), (probes.Probes, "work")
        monkeypatch.setattr(turns, "FIRST_TURN", 1)
        monkeypatch.setattr(turns, "_WIDE_GAP", 0)
        monkeypatch.setattr(cores, "_CONFLICTS_TO_SHRINK", 1)
        monkeypatch.setattr(neighbourhoods, "FEWEST_UNKNOWNS", 1)
        monkeypatch.setattr(turns, "allowance", lambda *_, **__: seed % 2 if route == "hand-over" else 10**9)
        if not route.startswith(("sweep", "turns")):
            idle((turns, "planned_sweep"))
        if route == "cores":
            monkeypatch.setattr(turns, "_FEWEST_ADDENDS", 0)
            idle(by_probes, (neighbourhoods.Neighbourhoods, "work"))
        elif route == "probes":
            idle(by_cores, (neighbourhoods.Neighbourhoods, "work"))
        elif route == "neighbourhoods":
            idle(by_cores)
            monkeypatch.setattr(neighbourhoods, "_LEAST_CHARGE", 0.2)
        elif route.startswith("sweep"):
            monkeypatch.setattr(turns, "_is_time_for", lambda *_: True)
            monkeypatch.setattr(sweeping, "_MOST_NODES_AS_CLAUSES", 10**6 if route == "sweep" else 0)
            idle(by_cores)
        return "cpsat" if route == "cpsat" else "auto" if route == "hand-over" else ["dp", "cadical"][seed % 2]

    return force


@pytest.mark.parametrize("seed", SEEDS[:40] if len(SEEDS) == 100 else SEEDS)
@pytest.mark.parametrize("route", ROUTES)
def test_the_usual_kinds(route, seed, force):
    problem = RandomProblem(seed + 1000 * ROUTES.index(route))
    best, optimal = problem.optima()
    engine = force(route, seed)
    result = cluework.solve(problem.text("ask x(1)"), n=40, engine=engine)
    assert (result.objective, result.bound) == (best, best)
    assert as_set(result.solutions) <= as_set(optimal)
    assert len(as_set(result.solutions)) == min(40, len(optimal))
    assert set(result.questions[0].values) == {solution["x(1)"] for solution in optimal}
    assert cluework.solve(problem.text(), count=True, engine=engine).count == len(optimal)


@pytest.mark.parametrize("seed", SEEDS[:25] if len(SEEDS) == 100 else SEEDS)
@pytest.mark.parametrize("route", ROUTES)
def test_every_construct(route, seed, force):
    puzzle = RandomPuzzle(seed + 1000 * ROUTES.index(route))
    objective, pick = puzzle.rng.choice([puzzle.term, puzzle.pair])(2), puzzle.rng.choice([min, max])
    solutions = [env for env in puzzle.solutions() if objective.value(env) is not None]
    best = pick(map(objective.value, solutions), default=None)
    result = cluework.solve(
        puzzle.text(f"{pick.__name__}imize {objective.text}"), count=True, engine=force(route, seed)
    )
    assert (result.objective, result.count) == (best, sum(objective.value(env) == best for env in solutions))


@pytest.mark.parametrize(
    ("route", "owner", "name"),
    [
        ("cores", cores.Cores, "_count_the_waiting"),
        ("sweep", sweeping.Sweeping, "_allow_only"),
        ("neighbourhoods", neighbourhoods.Neighbourhoods, "_pick"),
    ],
)
def test_a_forced_route_is_taken(route, owner, name, force, monkeypatch):
    calls, method = [], getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *arguments: calls.append(1) or method(*arguments))
    assert cluework.solve(assignment(6)[0], engine=force(route)).objective == assignment(6)[1]
    assert calls


def assignment(n):
    rng = random.Random(n)
    costs = [[rng.randint(1, 99) for _ in range(n)] for _ in range(n)]
    text = f"const c(1..{n}, 1..{n}) = {table(costs)}\nvar x(1..{n}): 1..{n}\ndistinct(x)\n"
    best = min(sum(row[at] for row, at in zip(costs, way, strict=True)) for way in itertools.permutations(range(n)))
    return text + f"minimize sum(c(i, x(i)) for i in 1..{n})", best


def knapsacks(items, sacks):
    rng = random.Random(1)
    rows = [[rng.randint(10, 99) for _ in range(items)] for _ in range(sacks + 1)]
    return (
        f"const w(0..{sacks}, 1..{items}) = {table(rows)}\npred take(1..{items})\n"
        f"forall k in 1..{sacks}: sum(w(k, i) for i in take) <= {25 * items}\nmaximize sum(w(0, i) for i in take)"
    ), rows


def test_one_knapsack_needs_no_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "ortools", None)
    text, (worth, weight) = knapsacks(30, 1)
    best = [0] * 751
    for value, size in zip(worth, weight, strict=True):
        best = [max(best[room], best[room - size] + value) if room >= size else best[room] for room in range(751)]
    result = cluework.solve(text, stats=True)
    assert (result.objective, result.optimal, result.warnings) == (best[-1], True, ())
    assert "sweeping" in result.stats["seconds"]


def test_auto_hands_several_knapsacks_over_and_repeats_itself():
    text, _ = knapsacks(40, 4)
    first, second = (cluework.solve(text) for _ in range(2))
    assert (first.engine, first.optimal) == ("cpsat", True)
    assert first == second
    assert first.objective == cluework.solve(text, engine="cpsat", quick=True).objective


@pytest.mark.parametrize("route", ROUTES)
def test_wherever_it_is_stopped_the_optimum_is_between_the_value_and_the_bound(route, force, monkeypatch):
    text, best = assignment(6)
    engine, check, unfinished = force(route), Budget.check, 0
    for changes in (1, 2, 3, 5, 8, 13):
        seen = set()

        def stopping(budget, seen=seen, changes=changes):
            seen.add(budget.detail)
            if len(seen) > changes:
                budget.interrupt()
            check(budget)

        monkeypatch.setattr(Budget, "check", stopping)
        result = cluework.solve(text, engine=engine)
        assert result.bound <= best <= result.objective
        assert result.optimal == (result.bound == result.objective)
        if not result.optimal:
            unfinished += 1
            assert (result.status, result.stopped, len(result.solutions)) == ("unknown", "interrupt", 1)
            assert (
                f"so far is {result.objective}. It is not proved optimal, but no solution has less than {result.bound}."
                in str(result)
            )
            assert f"best so far {result.objective}, bound " in " ".join(seen) or route in ("cpsat", "hand-over")
    assert unfinished


def test_a_stopped_optimisation_says_that_the_extra_exists(monkeypatch, cli):
    text, _ = knapsacks(40, 4)
    monkeypatch.setattr(
        probes.Probes, "work", lambda self, _: self.search.budget.interrupt() or self.search.budget.check()
    )
    assert "cpsat" not in cli("solve", "-e", text).err
    monkeypatch.setitem(sys.modules, "ortools", None)
    outcome = cli("solve", "-e", text, "--json")
    result = json.loads(outcome.out)
    assert (outcome.status, result["optimal"]) == (130, False)
    assert result["objective"] < result["bound"]
    assert 'pip install "cluework[cpsat]"' in outcome.err


def test_the_engine_says_what_it_lacks(monkeypatch, cli, tmp_path):
    (tmp_path / "a.cnf").write_text("p cnf 1 2\n1 0\n-1 0\n")
    assert cli("sat", "a.cnf", "--engine", "cpsat").status == 20
    assert "writes no proof" in cli("sat", "a.cnf", "--engine", "cpsat", "--proof", "a.drat").err
    monkeypatch.setattr(auto, "_OLDEST_ORTOOLS", [99, 0])
    assert "which is too old" in cli("solve", "-e", "p", "--engine", "cpsat").err
    monkeypatch.setitem(sys.modules, "ortools", None)
    outcome = cli("solve", "-e", "p", "--engine", "cpsat")
    assert outcome.status == 2
    assert "which is not installed" in outcome.err and "cluework[cpsat]" in outcome.err


def test_an_extra_that_is_too_old_is_passed_over(force, monkeypatch):
    monkeypatch.setattr(auto, "_OLDEST_ORTOOLS", [99, 0])
    text, best = assignment(6)
    result = cluework.solve(text, engine=force("hand-over"))
    assert (result.objective, [each.message for each in result.warnings]) == (
        best,
        ["this OR-Tools is too old, so it is not used"],
    )


def test_cpsat_checks_programs():
    result = cluework.check("unsigned char x; assert(x * x != 49);", engine="cpsat")
    assert (result.status, result.engine) == ("unsafe", "cpsat")


HARD = "var x(1..40): 1..40; distinct(x); minimize sum((x(i) * x(i + 1) + i) % 37 for i in 1..39)"
ANNOUNCING = """
import sys
from ortools.sat.python import cp_model
solve = cp_model.CpSolver.solve
def announcing(self, problem, watcher):
    print("solving", file=sys.stderr, flush=True)
    return solve(self, problem, watcher)
cp_model.CpSolver.solve = announcing
from cluework.cli import main
main()
"""


@pytest.mark.skipif(sys.platform == "win32", reason="needs signals")
def test_ctrl_c_stops_cpsat():
    command = [sys.executable, "-c", ANNOUNCING, "solve", "-e", HARD, "--engine", "cpsat", "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        assert process.stderr.readline() == "solving\n"
        process.send_signal(signal.SIGINT)
        out, _ = process.communicate(timeout=120)
    assert (process.returncode, json.loads(out)["stopped"]) == (130, "interrupt")


def test_a_timeout_stops_cpsat():
    assert cluework.solve(HARD, engine="cpsat", timeout=1.5).stopped == "timeout"


def test_a_wrong_model_from_cpsat_is_caught(monkeypatch, cli):
    from cluework.solver.cpsat_model import Translation

    monkeypatch.delenv("CLUEWORK_TRACEBACK")
    monkeypatch.setattr(Translation, "add", lambda *_: None)
    assert cli("solve", "-e", "var x, y: 0..999; x + y >= 12; minimize x + y", "--engine", "cpsat").status == 70


def test_a_bound_that_a_solution_beats_is_caught(monkeypatch, cli):
    monkeypatch.delenv("CLUEWORK_TRACEBACK")
    raise_to = gap.Gap.raise_to
    monkeypatch.setattr(gap.Gap, "raise_to", lambda self, bound: raise_to(self, bound + 10**6))
    assert cli("solve", "-e", assignment(5)[0]).status == 70


def test_many_optima_are_counted_after_a_hand_over(force, monkeypatch):
    monkeypatch.setattr(counting.Counter, "_sweeping", lambda *_: iter(()))
    text = "var x(1..6): 1..6; distinct(x); minimize 7 * x(1) + 900 * x(2)"
    result = cluework.solve(text, count=True, engine=force("hand-over"))
    assert (result.objective, result.count) == (914, 24)


@pytest.mark.parametrize("command", ["solve", "explain", "review"])
def test_a_tuple_is_a_list_in_json(command, cli):
    outcome = cli(command, "-e", "var x, y: 0..9; x + y >= 12; maximize -x, y", "--json")
    result = json.loads(outcome.out)
    assert (result["status"], result.get("objective", [-3, 9])) == ("unique", [-3, 9])


@pytest.mark.parametrize(
    ("text", "column", "message"),
    [
        ("pred p; var x: 1..2; minimize (x, p)", 35, "'p' is a truth value"),
        ("var d: {a, b}; minimize (1, d)", 29, "'d' is a name"),
    ],
)
def test_each_part_is_a_number(text, column, message):
    with pytest.raises(cluework.SourceError) as caught:
        cluework.solve(text)
    assert (caught.value.errors[0].column, caught.value.errors[0].message[: len(message)]) == (column, message)


def test_a_clash_with_the_gaps_of_the_objective_says_so():
    text = "const m(1..2, 1..2) = [0 .; 1 0]; var next(1..2): 1..2; circuit(next); minimize m(1, next(1))"
    assert "This clue cannot hold, given that the objective must have a value:" in str(cluework.solve(text))


LARGE_WEIGHTS = """var a, b, c, d, e, f: 0..1
2745126194*a + 9*b + 10000000003*c - 5645098626*d + 9999999999*e + 420491971*f <= 12745126197
10000000003*a + 7*b + 4834157237*c + 3794396609*d + 2330584588*e + 9979144075*f <= 14834157240
maximize 7*a + 8572004123*b + 4465709420*c + 3*d + 10000000003*e - 9716032359*f"""


def test_large_weights_on_cpsat():
    result = cluework.solve(LARGE_WEIGHTS, engine="cpsat")
    assert (result.objective, result.status) == (18572004129, "unique")


def test_a_later_solution_that_beats_the_optimum_is_caught(monkeypatch, cli):
    monkeypatch.delenv("CLUEWORK_TRACEBACK")
    monkeypatch.setattr(turns, "close", lambda gap, _: gap.raise_to(gap.upper))
    outcome = cli("solve", "-e", "var x: 1..9; minimize x", "--all")
    assert (outcome.status, "proved to be the best" in outcome.err) == (70, True)


def test_the_sweep_charges_two_equal_terms_twice(force, monkeypatch):
    engine = force("sweep")
    monkeypatch.setattr(probes.Probes, "work", lambda *_: None)
    text = "pred a, b, c; a <-> b; b <-> c; a or c; minimize count(a and c, b and c, a and b)"
    assert cluework.solve(text, engine=engine).objective == 3


def test_a_hand_over_keeps_what_is_settled(monkeypatch):
    take_turns = turns._take_turns
    monkeypatch.setattr(turns, "_take_turns", lambda gap, settled: not settled and take_turns(gap, settled))
    result = cluework.solve("var x, y: 0..9; x + y >= 12; minimize (x, y)")
    assert (result.objective, result.engine) == ((3, 9), "cpsat")


def test_an_unknown_whose_values_are_tuples():
    text = "grid 2, 3; var spot: cells; spot != (2, 3); maximize spot"
    assert cluework.solve(text, count=True).objective == (2, 2)
    assert cluework.review(text).redundant == ()
