"""A run that is stopped, at any point, keeps what it found and claims no more."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from conftest import example
from random_cnf import dimacs, pigeonhole

import cluework
from cluework.base.budget import Budget, Stopped

COMMAND = [sys.executable, "-m", "cluework"]
ENDLESS = "pred p(1..60)"


@pytest.fixture
def stops(monkeypatch):
    """Gives the whole result, and then what a stop leaves at each of many places where the deadline is looked at."""

    def results(run):
        looked, allowed = 0, float("inf")

        def check(_budget):
            nonlocal looked
            looked += 1
            if looked > allowed:
                raise Stopped("timeout")

        monkeypatch.setattr(Budget, "check", check)
        whole, total, partial = run(), looked, []
        for allowed in sorted({*range(0, total, 1 + total // 40), *range(max(0, total - 15), total)}):  # noqa: B007
            looked = 0
            partial.append(run())
        assert all(result.stopped == "timeout" and str(result) and result.to_json() for result in partial)
        return whole, partial

    return results


@pytest.mark.parametrize("name", ["zebra", "clash", "knapsack", "three_girls", "colouring"])
def test_solve(name, stops, engine):
    whole, partial = stops(lambda: cluework.solve(example(name), count=True, engine=engine))
    for result in partial:
        assert result.status in (whole.status, "solved", "unknown")
        assert result.count in (None, whole.count)
        assert not result.conflict_minimal or result.conflict == whole.conflict
        assert not result.optimal or result.objective == whole.objective
        assert ("is unique" in str(result)) == (result.status == "unique")
        assert ("not proved optimal" in str(result)) == (result.optimal is False)
        for question, final in zip(result.questions, whole.questions, strict=False):
            assert question == final or not getattr(question, "complete", False)
            assert getattr(question, "result", "unknown") in ("unknown", getattr(final, "result", None))


@pytest.mark.parametrize("name", ["midpoint", "triangle", "xor_swap"])
def test_check(name, stops):
    whole, partial = stops(lambda: cluework.check(example(name)))
    for result in partial:
        assert result.status in (whole.status, "unknown")
        for check, final in zip(result.checks, whole.checks, strict=False):
            assert check.result in (final.result, "unknown")
            assert not check.smallest or check.inputs == final.inputs


@pytest.mark.parametrize("name", ["fair", "clash", "knights"])
def test_review_and_explain(name, stops):
    whole, partial = stops(lambda: cluework.review(example(name)))
    for result in partial:
        assert result.redundant == whole.redundant[: len(result.redundant)]
        assert result.sufficient is None and result.undetermined in (None, whole.undetermined)
        assert "No clue is redundant" not in str(result)
    _, partial = stops(lambda: cluework.explain(example(name)))
    assert not any("Difficulty" in str(result) or "is forced" in str(result) for result in partial)


def test_trace(stops):
    _, partial = stops(lambda: cluework.trace(example("three_girls")))
    assert {result.result for result in partial} == {"unknown"}


def test_a_streamed_list_ends_as_json(cli):
    status, out, _ = cli("solve", "-e", ENDLESS, "--all", "--json", "--timeout", 0.5)
    assert (status, json.loads(out)["count"], json.loads(out)["stopped"]) == (3, None, "timeout")


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
def test_ctrl_c_keeps_what_was_printed(engine):
    arguments = [*COMMAND, "solve", "-e", ENDLESS, "--all", "--engine", engine]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        assert process.stdout.readline() == "Solution 1\n"
        process.send_signal(signal.SIGINT)
        out, err = process.communicate()
    assert (process.returncode, err) == (130, "")
    assert out.splitlines()[-1].startswith("Interrupted")


def test_a_closed_pipe_is_quiet():
    arguments = [*COMMAND, "solve", "-e", ENDLESS, "--all"]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


@pytest.mark.parametrize(
    ("arguments", "text"),
    [(["solve"], "p &"), (["solve", "--all", "--timeout", 0.3], ENDLESS), (["sat", "--timeout", 0.3], None)],
)
def test_a_failed_command_leaves_the_output_file(arguments, text, cli):
    Path("out.txt").write_text("precious")
    assert cli(*arguments, "-", "-o", "out.txt", stdin=text or dimacs(pigeonhole(13))).status != 1
    assert (os.listdir(), Path("out.txt").read_text()) == (["out.txt"], "precious")


@pytest.mark.parametrize(("name", "advice"), [("a.pdf", ".tex"), ("a.PNG", ".svg"), ("a.pptx", ".html")])
def test_text_is_not_written_under_another_format_s_name(name, advice, cli):
    Path(name).write_text("precious")
    run = cli("trace", "-e", "p", "-o", name)
    assert (run.status, Path(name).read_text()) == (2, "precious")
    assert advice in run.err


def test_the_input_is_never_overwritten(cli):
    Path("in.puz").write_text("p")
    os.link("in.puz", "alias.puz")
    assert [cli("solve", "in.puz", "-o", name).status for name in ("in.puz", "./in.puz", "alias.puz")] == [2, 2, 2]
    assert Path("in.puz").read_text() == "p"
