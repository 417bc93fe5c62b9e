"""Every command takes every example, in every format, with no internal error."""

import json
import os
import random
from xml.dom.minidom import parseString

import pytest

from cluework.answers.examples import examples
from cluework.reports.formats import FORMATS

WITH_FORMATS = {
    ".puz": [["solve"], ["explain"], ["sheet"], ["trace"], ["encode"], ["evaluate"], ["solve", "--count"]],
    ".prog": [["check"], ["trace"], ["encode"]],
}
OTHERS = {
    ".puz": [["review"], ["generate"], ["compare"], ["explain", "--next"], ["sat"], ["check"]],
    ".prog": [["solve"]],
}
EXTENSIONS = {"text": "txt", "json": "json", "html": "html", "svg": "svg", "dot": "dot", "latex": "tex"}
# Each example has all its runs once CLUEWORK_EVERY_FORMAT is set, as .ci/run does.
# Otherwise it has a few, chosen by its name.
RUNS_EACH = 1000 if "CLUEWORK_EVERY_FORMAT" in os.environ else 3


def runs_of(path):
    runs = [([*command, path, "--format", form], form) for command in WITH_FORMATS[path.suffix] for form in FORMATS]
    for command in OTHERS[path.suffix]:
        files = [path, path] if command == ["compare"] else [path]
        runs += [([*command, *files, "-o", f"out.{extension}"], None) for extension in EXTENSIONS.values()]
    return runs


@pytest.mark.parametrize("name", examples())
def test_an_example(name, cli):
    path = examples()[name]
    runs = runs_of(path)
    as_text = [run for run in runs if run[1] == "text" and run[0][0] in ("sheet", "check")]
    for arguments, form in as_text + random.Random(name).sample(runs, min(RUNS_EACH, len(runs))):
        status, out, err = cli(*arguments, "--timeout", 2)
        assert status in (0, 1, 2, 3), arguments
        assert "error: " in err if status == 2 else out or err or form is None, arguments
        if form == "json" and status != 2:
            assert json.loads(out)
        elif form == "svg" and status < 2:
            assert parseString(out).documentElement.tagName == "svg"


@pytest.mark.parametrize(
    "arguments",
    [
        *(["solve", "-e", "pred p", flag] for flag in ("-n", "--max-steps", "--max-size", "--max-worlds", "--timeout")),
        *(["check", "-e", "int x; while (x > 0) x--; assert(x < 1);", "--timeout", 1, flag] for flag in ["--unwind"]),
        ["trace", "-e", "p", "--goal"],
        ["generate", "street", "--seed"],
        ["generate", "street", "--json", "--timeout", 0.3, "-n"],
        ["exercise", "--seed"],
    ],
)
@pytest.mark.parametrize("number", [2**63 - 1, 2**63, 10**30])
def test_a_huge_number_in_a_flag(arguments, number, cli):
    assert cli(*arguments, number).status in (0, 1, 2, 3)
