"""A run loads the work of one command, and a heavy library only if it needs it."""

import subprocess
import sys

import pytest

RUN = """
import sys
from cluework.cli.commands import run
status = run(sys.argv[1:])
print(status, *sys.modules, file=sys.stderr)
"""
PLAIN = "var x, y: 1..3\nx < y"


def loaded(*arguments):
    outcome = subprocess.run([sys.executable, "-c", RUN, *arguments], capture_output=True, text=True)
    status, *modules = outcome.stderr.split()
    assert status == "0", outcome.stderr
    return set(modules)


@pytest.fixture(scope="module")
def for_a_plain_puzzle():
    return loaded("solve", "--json", "-e", PLAIN)


@pytest.mark.parametrize(
    ("module", "arguments"),
    [
        ("answers.explaining.explain", ["explain", "-e", PLAIN]),
        ("answers.programs.check", ["check", "-e", "int x; assert(x == x);"]),
        ("answers.classroom.trace", ["trace", "-e", "p | q"]),
        ("cli.homework", ["exercise"]),
        ("solver.frontier", ["solve", "--count", "-e", PLAIN]),
        ("reports.html", ["solve", "--format", "html", "-e", PLAIN]),
    ],
)
def test_a_command_waits_until_it_is_used(module, arguments, for_a_plain_puzzle):
    assert f"cluework.{module}" in loaded(*arguments) - for_a_plain_puzzle


def test_a_plain_puzzle_needs_no_heavy_library(for_a_plain_puzzle):
    assert not {"networkx", "pysolvers", "rich"} & for_a_plain_puzzle
