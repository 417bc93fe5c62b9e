"""A run loads only what it uses, since loading is most of a small puzzle's time."""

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


def loaded(*arguments, first=""):
    outcome = subprocess.run([sys.executable, "-c", first + RUN, *arguments], capture_output=True, text=True)
    status, *modules = outcome.stderr.split()
    assert status == "0", outcome.stderr
    return set(modules)


@pytest.fixture(scope="module")
def for_a_plain_puzzle():
    return loaded("solve", "--json", "-e", PLAIN)


@pytest.mark.parametrize(
    ("module", "arguments"),
    [
        ("reports.text", ["solve", "-e", PLAIN]),
        ("answers.puzzles.questions", ["solve", "--json", "-e", PLAIN + "\nask x"]),
        ("answers.puzzles.counting", ["solve", "--json", "--count", "-e", PLAIN]),
        ("encoders.grounding.shapes", ["solve", "--json", "-e", "grid 2, 2\npred p(cells)\nconnected(p)"]),
        ("cli.classroom", ["trace", "-e", "p | q"]),
    ],
)
def test_a_part_waits_until_it_is_used(module, arguments, for_a_plain_puzzle):
    assert f"cluework.{module}" in loaded(*arguments) - for_a_plain_puzzle


def test_a_plain_puzzle_needs_few_libraries(for_a_plain_puzzle):
    assert not {"networkx", "pyparsing", "pysolvers", "rich", "unittest"} & for_a_plain_puzzle


def test_pyparsing_is_loaded_whole_if_its_core_cannot_be_loaded_alone():
    refusing = "import sys; sys.modules['cluework.dsl.pyparsing_core.core'] = None"
    assert "pyparsing.helpers" in loaded("solve", "-e", PLAIN, first=refusing)
