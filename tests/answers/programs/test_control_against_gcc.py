"""gcc makes every run of programs with loops, calls, jumps and polynomials. No verdict may contradict it."""

import os
import random
import re
import shutil
from collections import Counter

import pytest
from conftest import gcc_output
from random_control import PRELUDE, ControlProgram, polynomial

import cluework
from cluework.encoders.program import memory

pytestmark = pytest.mark.skipif(not shutil.which("gcc"), reason="gcc is the oracle here, and it is not installed")

BATCH = 12
BATCHES = range(int(os.environ.get("CLUEWORK_SEEDS", "100")) // 50)


def run_c(source, folder):
    return [[*map(int, line.split())] for line in gcc_output(PRELUDE + source, folder)]


def explored(seeds, folder):
    """Each program, with whether any run survives, and for each line that is reached its smallest failing input."""
    programs = [ControlProgram(seed) for seed in seeds]
    main = f"int main(void) {{ {' '.join(program.call() for program in programs)} }}"
    rows = run_c("".join(program.twin() for program in programs) + main, folder)
    for program in programs:
        (_, survives, _, _), *reached = [row[1:] for row in rows if row[0] == program.seed]
        yield program, survives, {line: (a, b) if failed else None for line, failed, a, b in reached}


def compare(program, survives, expected, **options):
    result = cluework.check(program.text(), **options)
    for check in result.checks:
        truth = expected.get(check.line)
        if check.kind == "index" or check.result in ("holds", "unreachable"):
            assert check.result != "fails" and (check.kind == "index" or truth is None), program.text()
            assert check.result != "unreachable" or check.kind == "index" or check.line not in expected, program.text()
        elif check.result == "fails":
            assert truth and (not check.smallest or truth == (check.inputs["a"], check.inputs["b"])), program.text()
    assert result.status != "vacuous" or not survives, program.text()
    return result


@pytest.mark.parametrize("batch", BATCHES)
def test_unrolling(batch, tmp_path, monkeypatch):
    monkeypatch.setattr("cluework.answers.programs.check.Verifier._prove", lambda *_: None)
    if batch % 2:
        monkeypatch.setattr(memory, "_SHORT_ARRAY", 0)
    for program, survives, expected in explored(range(BATCH * batch, BATCH * batch + BATCH), tmp_path):
        result = compare(program, survives, expected, unwind=22)
        assert result.status == ("unsafe" if any(expected.values()) else "safe" if survives else "vacuous") or (
            result.status == "safe" and not result.checks
        )


@pytest.mark.parametrize("batch", BATCHES)
def test_induction(batch, tmp_path, monkeypatch):
    """With a depth of 1, it is the invariants that prove a check."""
    if batch % 2:
        monkeypatch.setattr(memory, "_SHORT_ARRAY", 0)
    outcomes = Counter()
    for program, survives, expected in explored(
        range(10_000 + BATCH * batch, 10_000 + BATCH * batch + BATCH), tmp_path
    ):
        result = compare(program, survives, expected, unwind=1)
        outcomes["by induction"] += result.k is not None
    assert outcomes["by induction"] or batch > 2


@pytest.mark.parametrize("batch", BATCHES)
def test_polynomials(batch, tmp_path):
    """The inputs have a few bits, but stand at the ends of their types, where the arithmetic wraps."""
    rng, cases = random.Random(batch), []
    for _ in range(20):
        types = rng.choices(["int", "int", "unsigned", "long", "char", "unsigned char", "short"], k=3)
        spread = [rng.choice(["{}", "{} - 8", "{} * 0x11111111", "2147483640u + {}", "{} << 4"]) for _ in "ab"]
        given = f"{types[0]} a = {spread[0].format('i')}; {types[1]} b = {spread[1].format('j')}; {types[2]} c = i ^ j;"
        left, right = polynomial(rng, 2)
        premise = rng.choice(["1", "1", "a == b", "c == a + 1"])
        if premise != "1":
            right = re.sub(r"\ba\b", "b", right) if premise == "a == b" else re.sub(r"\bc\b", "(a + 1)", right)
        slip = rng.choice(["", "", "", " + (i == 9)", " + (a < 0)"])
        cases.append((f"{given} assume({premise});", f"{left} == {right}{slip}"))
    runs = [
        f"static void run{n}(int i, int j) {{ {given} CLAIM(1, {claim}); }}" for n, (given, claim) in enumerate(cases)
    ]
    calls = "".join(f"explore({n}, run{n});" for n in range(len(cases)))
    rows = run_c("\n".join(runs) + f"int main(void) {{ {calls} }}", tmp_path)
    failing = {number: (i, j) for number, line, failed, i, j in rows if line and failed}
    for number, (given, claim) in enumerate(cases):
        text = f"int i, j; assume(i >= 0 && i < 16 && j >= 0 && j < 16); {given} assert({claim});"
        (check,) = cluework.check(text).checks
        assert (check.inputs and (check.inputs["i"], check.inputs["j"])) == failing.get(number), text
    assert len(failing) < len(cases)
