"""The answers of `solve`, through the command and through Python."""

import dataclasses
import itertools
import json
import shutil

import pytest
from conftest import example

import cluework
from cluework.encoders.puzzle.formulas import FormulaEncoder

THREE = "var x: 1..3"


@pytest.mark.parametrize(
    ("flags", "status", "listed", "count", "words"),
    [
        ([], "multiple", 2, None, "x = 2 instead of 1"),
        (["--quick"], "solved", 1, None, "may be other"),
        (["--count"], "multiple", 1, 3, "There are 3 solutions."),
        (["--all"], "multiple", 3, 3, "Solution 3\n"),
        (["-n", 1], "multiple", 1, None, "more solutions than the 1 shown"),
        (["-n", 3], "multiple", 3, 3, "There are 3 solutions."),
        (["-n", 9], "multiple", 3, 3, "There are 3 solutions."),
    ],
)
def test_how_many(cli, flags, status, listed, count, words):
    result = json.loads(cli("solve", "-e", THREE, "--json", *flags).out)
    assert (result["status"], len(result["solutions"]), result["count"]) == (status, listed, count)
    assert words in cli("solve", "-e", THREE, *flags).out.replace("x = 3 instead", "x = 2 instead")


@pytest.mark.parametrize(
    ("text", "status", "words"),
    [
        ("p; prove p", 0, "Proved: p"),
        ("p | q; prove p", 1, "countermodel"),
        ("p; ~p; prove q", 1, "Vacuous"),
        ('"Yes": p; q; "No": ~p', 1, '"Yes": p\n  line 1  "No": ~p'),
        ("category C = {a, b} over 1..1", 1, "C has 2 members"),
        ("p &", 2, ""),
    ],
)
def test_exit_status(cli, text, status, words):
    outcome = cli("solve", "-e", text)
    assert outcome.status == status
    assert words in outcome.out


def test_layout():
    result = cluework.solve("""
        domain Child = {ida, jo}
        category Toy = {kite} over Child
        var age(Child): {7, 10}
        pred tall(Child), likes(Child, Child), mine(1..1, 1..2), sunny, wet, late(1..2)
        var score(Child, 1..2): 9..10
        var n: 4..4
        say late(k) "bus {k} is {{late}}"
        kite = jo; given age = [7 10]; given tall = {jo}; given likes = {(ida, jo)}; given mine = [0 1]
        sunny; not wet; given late = {2}; given score = [9 10; 10 9]
        ask kite; ask age(kite) + n
    """)
    assert str(result).splitlines() == [
        "Child  Toy   age  tall",
        "─────  ────  ───  ────",
        "ida    ·       7  no",
        "jo     kite   10  yes",
        "",
        "n = 4",
        "",
        "true: sunny",
        "false: wet",
        "",
        "likes: (ida, jo)",
        "",
        "mine",
        "    1 2",
        "    ───",
        "1 │ · ■",
        "",
        "score",
        "       1  2",
        "      ─────",
        "ida │  9 10",
        " jo │ 10  9",
        "",
        "bus 2 is {late}",
        "",
        "The solution is unique.",
        "",
        "kite: jo, with age 10 and tall",
        "",
        "age(kite) + n is 14",
    ]


def test_a_row_shows_only_what_is_certain():
    text = "category A = {a, b} over 1..2\ncategory B = {c, d} over 1..2\ncategory C = {e, f} over 1..2\na = c\nask a"
    assert cluework.solve(text).questions[0].rows == (("c",), ("c",))


def test_the_extension_picks_the_command(cli):
    shutil.copy(example("zebra"), "Zebra.PUZ")
    assert cli("Zebra.PUZ") == cli("solve", "-", stdin=cli("examples", "zebra").out)
    assert json.loads(cli("--json", "Zebra.PUZ").out)["status"] == "unique"


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["slove"], "Did you mean 'solve'?"),
        (["solve"], "Give one input"),
        (["solve", "-e", "p", "-D", "n"], "-D n=12"),
        (["solve", "-e", "p", "--timeout", "nan"], "seconds"),
        (["solve", "-e", "p", "--quick", "--count"], "cannot go with"),
        (["examples", "zebr"], "Did you mean 'zebra'?"),
        (["notes.txt"], "Put solve, check or sat"),
    ],
)
def test_bad_usage(cli, arguments, words):
    status, out, err = cli(*arguments)
    assert (status, out) == (2, "")
    assert words in err


def test_errors_as_json(cli):
    status, out, err = cli("solve", "-e", "p\nq &", "--json")
    message = "a value or a formula is missing after '&'"
    assert (status, json.loads(out)) == (
        2,
        {"status": "error", "errors": [{"line": 2, "column": 3, "message": message}]},
    )
    assert message in err


def test_the_result_is_what_the_command_prints(cli):
    for flags, options in [([], {}), (["--all"], {"all": True})]:
        result = cluework.solve(example("three_girls"), **options)
        assert f"{result}\n" == cli("solve", example("three_girls"), *flags).out
        assert result.to_json() == json.loads(cli("solve", example("three_girls"), "--json", *flags).out)
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.status = "none"


def test_html_keeps_text_as_text():
    html = cluework.solve('var x: 1..1\nsay x "<script>&{value}"')._repr_html_()
    assert "&lt;script&gt;&amp;1" in html
    assert "<script>" not in html


def test_solutions_are_lazy():
    first = list(itertools.islice(cluework.solutions("var x: 1..1000000000000"), 3))
    assert len({solution["x"] for solution in first}) == 3


def test_a_count_too_long_for_str():
    result = cluework.solve("pred p(1..15000)\nshow p", count=True)
    written = str(result).split()[-6]
    assert (result.count, len(written), written[:8]) == (2**15000, 4516, "28179608")
    assert f"count={written}," in repr(result)
    assert json.loads(json.dumps(result.to_json()))["count"] == written
    assert cluework.solve("pred p(1..14000)", count=True).to_json()["count"] == 2**14000


def test_a_wrong_encoding_is_never_shown(monkeypatch):
    monkeypatch.setattr(FormulaEncoder, "clauses", lambda *_: [])
    with pytest.raises(cluework.InternalError):
        cluework.solve("p; ~p")
