import io
import random
import subprocess
import sys

import pysolvers
import pytest
from conftest import example
from random_cnf import models, pigeonhole, random_clauses

import cluework
from cluework.base.budget import Budget, Stopped
from cluework.solver import activity, cadical, counting, dp
from cluework.solver.auto import make_engine
from cluework.solver.cores import minimal
from cluework.solver.drat import read_drat
from cluework.solver.engine import Verdict
from cluework.solver.minisat import Minisat

MAKERS = {
    "dp": lambda: dp.LearningDavisPutnam(Budget()),
    "chronological": lambda: dp.LearningDavisPutnam(Budget(), learning=False, splits=[3, -1]),
    "cadical": lambda: make_engine("cadical", Budget()),
    "minisat": lambda: Minisat(Budget(), {3: 1, 40: 0.5}),
    "auto": lambda: make_engine("auto", Budget()),
}


@pytest.mark.parametrize("name", MAKERS)
def test_incremental_use_agrees_with_brute_force(name):
    rng = random.Random(1)
    for _ in range(150):
        engine, clauses = MAKERS[name](), []
        for _ in range(5):
            clauses += (more := random_clauses(rng, 7, rng.randint(0, 6)))
            engine.add(more)
            assumptions = tuple(rng.choice((1, -1)) * rng.randint(1, 8) for _ in range(rng.randint(0, 4)))
            every = models(clauses, 8)
            if any(model.issuperset(assumptions) for model in every):
                assert engine.solve(assumptions) is Verdict.SATISFIABLE
                engine.add([])
                found = {v if engine.model().holds(v) else -v for v in range(1, 9)}
                assert found in every
                assert found.issuperset(assumptions)
            else:
                assert engine.solve(assumptions) is Verdict.UNSATISFIABLE
                assert set(engine.core()) <= set(assumptions)
                assert not any(model.issuperset(engine.core()) for model in every)


def test_dp_agrees_with_cadical_while_restarting_and_forgetting(monkeypatch):
    monkeypatch.setattr(dp, "_RESTART_UNIT", 3)
    monkeypatch.setattr(dp, "_FIRST_LEARNED_LIMIT", 8)
    monkeypatch.setattr(activity, "_RESCALE_AT", 100)
    rng, verdicts = random.Random(2), set()
    for _ in range(40):
        clauses = random_clauses(rng, 60, 250, [3])
        ours, theirs = MAKERS["dp"](), MAKERS["cadical"]()
        ours.add(clauses)
        theirs.add(clauses)
        verdicts.add(verdict := ours.solve())
        assert verdict is theirs.solve()
        if verdict is Verdict.SATISFIABLE:
            assert all(any(map(ours.model().holds, clause)) for clause in clauses)
    assert len(verdicts) == 2


@pytest.mark.parametrize("name", MAKERS)
def test_running_out_is_not_a_verdict(name):
    engine = MAKERS[name]()
    engine.add(pigeonhole(6))
    assert engine.solve(conflicts=5) is Verdict.UNDECIDED
    assert engine.solve() is Verdict.UNSATISFIABLE


def test_deadline(engine):
    solver = make_engine(engine, Budget(timeout=0.2))
    with pytest.raises(Stopped):
        solver.add(pigeonhole(14))
        solver.solve()


def test_auto_hands_over_by_size_and_by_effort():
    assert cluework.solve(example("zebra")).engine == "dp"
    assert cluework.solve(example("queens"), define={"n": 30}, quick=True).engine == "minisat"
    for holes, last in [(4, "dp"), (5, "minisat"), (8, "cadical")]:
        engine = MAKERS["auto"]()
        engine.add(pigeonhole(holes))
        assert engine.name == "dp"
        assert engine.solve() is Verdict.UNSATISFIABLE
        assert engine.name == last


def test_everything_but_cadical_works_without_python_sat():
    script = f"""
import sys, pathlib
sys.modules["pysolvers"] = sys.modules["pysat"] = None
import cluework
print(cluework.solve(pathlib.Path({str(example("queens"))!r}), count=True).count)
try:
    cluework.solve("p", engine="cadical")
except cluework.SourceError as error:
    print(error)
"""
    out = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert out.startswith("92\n")
    assert "needs python-sat" in out


def test_minimal_cores():
    rng = random.Random(3)
    for _ in range(200):
        clashes = [set(rng.sample(range(1, 20), rng.randint(1, 6))) for _ in range(3)]

        def refute(chosen, clashes=clashes):
            return list(chosen) if any(clash <= set(chosen) for clash in clashes) else None

        core = minimal(range(1, 20), refute)
        assert set(core) in clashes
        assert not any(clash < set(core) for clash in clashes)


@pytest.mark.parametrize("reads", [0, 10**6], ids=["listing", "splitting"])
def test_counting_agrees_with_brute_force(reads, monkeypatch):
    monkeypatch.setattr(counting, "_FIRST_LISTING", 1)
    monkeypatch.setattr(counting, "_READS_PER_MODEL", reads)
    rng = random.Random(4)
    for _ in range(150):
        clauses = random_clauses(rng, 9, rng.randint(0, 18))
        shown = sorted(rng.sample(range(1, 10), rng.randint(0, 9)))
        counter = counting.ModelCounter(counting.Projection(shown, set()), MAKERS["dp"], Budget())
        assert counter.count(clauses) == len({frozenset(model.intersection(shown)) for model in models(clauses, 9)})


@pytest.mark.parametrize("sizes", [[3000], [0, 3000], [1500, 1000, 600, 10]])
def test_inprocessing_goes_off_however_the_clauses_arrive(sizes, monkeypatch):
    settings, set_option = [], pysolvers.cadical195_set
    monkeypatch.setattr(cadical, "_MOST_TO_INPROCESS", 2800)
    monkeypatch.setattr(pysolvers, "cadical195_set", lambda *given: settings.append(given[1:]) or set_option(*given))
    engine = make_engine("auto", Budget(), keep_proof=True)
    for size in sizes:
        engine.add([[v, v + 1] for v in range(1, size + 1)])
        assert engine.solve() is Verdict.SATISFIABLE
    assert settings == [("inprocessing", 0)]


@pytest.mark.parametrize(
    "proof",
    [
        b"d 16 -2 0\n-64 0\n0\n",
        b"c a comment\r\nd 16 -2 0\r\n\r\n-64 0\r\n0",
        b"d\x20\x05\x00a\x81\x01\x00a\x00",  # Starts with 'd ', as the text does.
    ],
)
def test_a_proof_in_text_or_binary(proof):
    assert list(read_drat(io.BytesIO(proof))) == [([16, -2], True), ([-64], False), ([], False)]


@pytest.mark.parametrize("engine", ["auto", "cadical"])
def test_an_older_python_sat_gives_way_to_dp(engine, monkeypatch):
    monkeypatch.delattr(pysolvers, "minisat22_setacts")
    result = cluework.solve("var x(1..60): 1..60\ndistinct(x)\nforall i in 1..59: abs(x(i)) < x(i + 1)", engine=engine)
    assert result.status == "unique"
    assert [warning.message for warning in result.warnings] == [
        "this python-sat is too old, so the slower dp engine is used"
    ]
