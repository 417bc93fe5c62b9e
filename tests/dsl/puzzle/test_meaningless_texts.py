"""A text that is well formed but meaningless gets an answer or a clear error, and never an internal one."""

import os
import random

import pytest
from random_texts import RandomText, without_unused

COMMANDS = [["solve"]] * 3 + [["solve", "--count"], ["solve", "--format", "svg"], ["explain"], ["explain", "--json"]]
COMMANDS += [
    ["explain", "--format", "html"],
    ["review"],
    ["sheet"],
    ["encode"],
    ["encode", "--to", "dimacs"],
    ["trace"],
]
LIMITS = ["--max-steps", 50_000, "--max-clauses", 5000, "--max-worlds", 200, "--timeout", 0.5]
FIRST = int(os.environ.get("CLUEWORK_FIRST_SEED", "0"))


@pytest.mark.parametrize("batch", range(FIRST, FIRST + int(os.environ.get("CLUEWORK_SEEDS", "8"))))
def test_texts_from_the_grammar(batch, cli):
    statuses = set()
    for seed in range(100 * batch, 100 * batch + 100):
        text, command = without_unused(RandomText(seed).text()), random.Random(seed).choice(COMMANDS)
        print(command, text, sep="\n")  # It is shown if the run fails.
        status, out, err = cli(*command, "-", *LIMITS, stdin=text)
        statuses.add(status)
        assert "error: " in err if status == 2 else out or err
        assert "nested too deeply" not in err
    assert {0, 2} <= statuses <= {0, 1, 2, 3}


@pytest.mark.parametrize(
    "text",
    [
        "grid 2, 2; def f(k) := {S for S in {{p + k for p in cells}} where S in rows}; pred p",
        "category G = 1..0 over {}; true",
        "grid 1, 2; pred p(cells); var x, y: 1..3; x * y = (if (1, 2) in region((1, 1), p) then 9 else 7)",
        "grid 1, 2; pred p(cells); var x, y: 1..3; x + y + (if (1, 2) in region((1, 1), p) then 5 else 0) = 11",
    ],
)
def test_faults_that_were_found(text, cli):
    assert cli("sheet", "-e", text).status == 0
