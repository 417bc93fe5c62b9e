"""Help, and the flags that it promises."""

import json
from pathlib import Path

import pytest


@pytest.mark.parametrize(("arguments", "status"), [(["--help"], 0), (["-h"], 0), (["--version"], 0), ([], 2)])
def test_asking_for_help_is_no_failure(cli, arguments, status):
    outcome = cli(*arguments)
    assert (outcome.status, "cluework" in outcome.out) == (status, True)


def test_no_summary_is_cut_short(cli, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    summaries = cli("--help").out.partition("Commands:\n")[2].splitlines()
    assert len(summaries) == 14
    assert not [line for line in summaries if line.endswith("...")]


def test_a_usage_error_in_json_has_one_stop(cli):
    (error,) = json.loads(cli("slove", "--json").out)["errors"]
    assert error["message"] == "There is no command 'slove'. Did you mean 'solve'? For help, run: cluework --help"


def test_the_key_of_a_comparison_may_be_text(cli):
    Path("answer.puz").write_text("~q -> ~p")
    assert [cli("compare", "-e", key, "answer.puz").status for key in ("p -> q", "q -> p")] == [0, 1]
    assert [cli("compare", *arguments).status for arguments in (["-e", "p"], ["answer.puz"])] == [2, 2]


def test_dimacs_in_json_has_the_keys_of_every_result(cli):
    result = json.loads(cli("encode", "-e", "p | q", "--to", "dimacs", "--json", "--stats").out)
    assert (result["stopped"], result["warnings"]) == (None, [])
    assert "encoding" in result["stats"]["seconds"]
