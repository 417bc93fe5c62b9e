"""Runs the examples in the README and the docs.

A `console` block is a shell session in a folder that holds `puzzles/`; a line `...` stands for any lines. A block
after `<!-- file: NAME -->` is saved under that name first. Any other `puz` or `c` block must at least be valid.
"""

import doctest
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from conftest import ROOT

import cluework

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"(?:<!-- file: (\S+) -->\n)?```(\w*)\n(.*?)^```", re.DOTALL | re.MULTILINE)


def run_session(session):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    for command, expected in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", session, re.MULTILINE):
        environment = {**os.environ, "PATH": path, "PYTHONUTF8": "1"}
        run = subprocess.run(f"({command}) 2>&1", shell=True, capture_output=True, encoding="utf-8", env=environment)
        pattern = "".join(r"(?:.*\n)*?" if line == "..." else re.escape(line + "\n") for line in expected.splitlines())
        assert re.fullmatch(pattern, run.stdout), f"$ {command}\n{run.stdout}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_and_links(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "puzzles", "puzzles")
    text = page.read_text(encoding="utf-8")
    for name, language, code in BLOCK.findall(text):
        if name:
            Path(name).write_text(code, encoding="utf-8")
        elif language == "puz":
            assert cluework.solve(code).status in ("unique", "multiple")
        elif language == "c":
            assert cluework.check(code).checks
        elif language == "console":
            run_session(code)
        elif language == "pycon":
            session = doctest.DocTestParser().get_doctest(code, {}, page.name, None, 0)
            assert doctest.DocTestRunner().run(session).failed == 0
    for link in re.findall(r"\]\((?!\w+:|#)([^)#]+)", BLOCK.sub("", text)):
        assert (page.parent / link).exists(), link


def test_the_picture_of_a_check_is_what_check_draws(cli):
    cli("check", ROOT / "puzzles/absolute.prog", "-o", "run.svg")
    assert Path("run.svg").read_bytes() == (ROOT / "docs/absolute.svg").read_bytes()
