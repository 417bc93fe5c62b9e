"""gcc makes every run of programs with loops, calls, jumps and polynomials. No verdict may contradict it.

CLUEWORK_SEEDS=12500 takes the test of induction through 3,000 programs.
"""

import os
import random
import re
import shutil
from collections import Counter

import pytest
from conftest import gcc_output, z3_answer
from random_control import KINDS, PRELUDE, ControlProgram, polynomial

import cluework
from cluework.encoders.program.execution import memory

pytestmark = pytest.mark.skipif(not shutil.which("gcc"), reason="gcc is the oracle here, and it is not installed")

BATCH = 12
BATCHES = range(int(os.environ.get("CLUEWORK_SEEDS", "100")) // 50)


def run_c(source, folder):
    return [[*map(int, line.split())] for line in gcc_output(PRELUDE + source, folder)]


def explored(first, batch, folder):
    """Each program, with whether any run survives, and for each check that is reached its smallest failing input."""
    programs = [ControlProgram(first + BATCH * batch + number) for number in range(BATCH)]
    main = f"int main(void) {{ {' '.join(program.call() for program in programs)} }}"
    rows = run_c("".join(program.twin() for program in programs) + main, folder)
    for program in programs:
        (*_, survives, _, _), *places = [row[1:] for row in rows if row[0] == program.seed]
        expected = {}
        for line, kind, chosen, reached, failed, a, b in places:
            program.chosen[line, KINDS[kind]] = chosen
            if reached:
                expected[line, KINDS[kind]] = (a, b) if failed else None
        yield program, survives, expected


def compare(program, survives, expected, **options):
    text = program.text()
    result = cluework.check(text, function="main", **program.options, **options)
    about = f"{program.options}\n{text}"
    assert not result.warnings, about
    open_or_failing = set()
    for check in result.checks:
        place = check.line, check.kind
        if check.result == "fails":
            assert expected.get(place), about
            # A line may have several overflows, and gcc tells only the smallest input for any.
            is_exact = check.smallest and check.kind != "overflow"
            assert not is_exact or expected[place] == (check.inputs["a"], check.inputs["b"]), about
        if check.result == "unreachable" and check.kind != "overflow":
            assert place not in expected, about
        if check.result not in ("holds", "unreachable"):
            open_or_failing.add(place)
    assert {place for place, inputs in expected.items() if inputs} <= open_or_failing, about
    assert result.status != "vacuous" or not survives, about
    return result


@pytest.mark.parametrize("batch", BATCHES)
def test_unrolling(batch, tmp_path, monkeypatch):
    monkeypatch.setattr("cluework.answers.programs.check.Verifier._prove", lambda *_: None)
    if batch % 2:
        monkeypatch.setattr(memory, "_SHORT_ARRAY", 0)
    for program, survives, expected in explored(0, batch, tmp_path):
        result = compare(program, survives, expected, unwind=22)
        assert result.status == ("unsafe" if any(expected.values()) else "safe" if survives else "vacuous")


@pytest.mark.parametrize("batch", BATCHES)
def test_induction(batch, tmp_path, monkeypatch):
    """With a depth of 1, it is the invariants that prove a check."""
    if batch % 2:
        monkeypatch.setattr(memory, "_SHORT_ARRAY", 0)
    outcomes = Counter()
    for program, survives, expected in explored(10_000, batch, tmp_path):
        result = compare(program, survives, expected, unwind=1)
        outcomes["by induction"] += result.k is not None
    assert outcomes["by induction"] or batch > 2


@pytest.mark.parametrize("batch", BATCHES)
def test_z3_agrees_with_the_conditions(batch, tmp_path, cli):
    answers = Counter()
    for program, _, expected in explored(20_000, batch, tmp_path):
        flags = [f"--{name.replace('_', '-')}" for name in program.options]
        status, script, warnings = cli("encode", "-e", program.text(), "--to", "smtlib", "--function=main", *flags)
        answer = z3_answer(script)
        assert status == 0
        if answer != "unknown" and not warnings:
            assert answer == ("sat" if any(expected.values()) else "unsat"), program.text()
            answers[answer] += 1
    assert answers.total() > BATCH // 2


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
        f"#line 1\nstatic void run{n}(int i, int j) {{ {given} CLAIM(ASSERT, {claim}); }}"
        for n, (given, claim) in enumerate(cases)
    ]
    calls = "".join(f"explore({n}, run{n}, WRAPPING);" for n in range(len(cases)))
    rows = run_c("\n".join(runs) + f"int main(void) {{ {calls} }}", tmp_path)
    failing = {number: (i, j) for number, line, *_, failed, i, j in rows if line and failed}
    for number, (given, claim) in enumerate(cases):
        text = f"int i, j; assume(i >= 0 && i < 16 && j >= 0 && j < 16); {given} assert({claim});"
        (check,) = cluework.check(text).checks
        assert (check.inputs and (check.inputs["i"], check.inputs["j"])) == failing.get(number), text
    assert len(failing) < len(cases)
