import io
import re
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import settings

from cluework.cli.commands import run

ROOT = Path(__file__).parent.parent

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture(params=["dp", "cadical"])
def engine(request):
    return request.param


@pytest.fixture
def cli(capsys, monkeypatch, tmp_path):
    """Runs the command in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("CLUEWORK_TRACEBACK", "1")

    def invoke(*arguments, stdin=""):
        data = stdin.encode() if isinstance(stdin, str) else stdin
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
        status = run([str(argument) for argument in arguments])
        return Outcome(status, *capsys.readouterr())

    return invoke


def example(name):
    return next((ROOT / "puzzles").glob(f"{name}.p*"))


def both_ways(text):
    """The text with the first of each `«one¦other»`, and with the second."""
    return [re.sub("«(.*?)¦(.*?)»", side, text) for side in (r"\1", r"\2")]


def z3_answer(script):
    """`sat`, `unsat` or `unknown`. The limit is on Z3's work and not on time, so the answer is the same everywhere."""
    solver = pytest.importorskip("z3").SolverFor("QF_BV")
    solver.set(rlimit=20_000_000)
    solver.from_string(script)
    return str(solver.check())


def gcc_output(source, folder):
    (folder / "twin.c").write_text(source)
    # Plain char is signed on x86-64, which the language follows, but not on ARM.
    subprocess.run(["gcc", "-w", "-fwrapv", "-fsigned-char", "-o", "twin", "twin.c"], cwd=folder, check=True)
    return subprocess.run([folder / "twin"], capture_output=True, text=True, check=True).stdout.splitlines()
