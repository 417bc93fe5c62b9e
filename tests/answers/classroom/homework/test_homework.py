"""Practice by four methods, exercises and marking."""

import csv
import io
import json
import multiprocessing
import os
import random
import signal
from pathlib import Path

import pytest
from random_formulas import assignments, random_formula, truth

import cluework
from cluework.answers.classroom.homework import mark
from cluework.answers.classroom.practice import replay
from cluework.answers.classroom.worksheet import worksheet
from cluework.answers.job import Job
from cluework.base.budget import Budget
from cluework.base.source import Source
from cluework.solver.methods.catalogue import METHODS, PRACTISED
from cluework.solver.methods.drills.drill import Action

# Format 1, as a student may have kept it.
KEPT = (
    r'{"format":"cluework hand-in","version":1,"name":"Ada","method":"resolution","language":"puzzle",'
    r'"problem":"P → Q; P\nprove Q","moves":[["resolve",1,2],["hint"],["resolve",3,4]]}'
)
RULES = ["unit", "pure", "split", "subsumption", "fail", "satisfiable", "resolve", "saturated", "stack", "branch"]
RULES += ["close", "open", "true", "false", "row", "none"]


def replayed(text, method, moves):
    return replay(Job(Source(text), Budget(), "dp", {}), method, moves)


@pytest.mark.parametrize("method", PRACTISED)
@pytest.mark.parametrize("seed", range(25))
def test_random_moves_and_hints_end_in_the_right_verdict(method, seed):
    rng = random.Random(seed)
    formulas = [random_formula(rng, rng.randint(1, 2), 0.05) for _ in range(rng.randint(2, 5))]
    text = "\n".join(formulas).replace("s", "p").replace("t", "q")
    run, moves = replayed(text, method, []), []
    while not run.drill.is_over:
        move = Action(rng.choice(RULES), tuple(rng.randint(-3, 9) for _ in range(rng.randint(0, 2))))
        if is_hinted := rng.random() < 0.1:
            move = run.drill.hint()[0]
        objection = run.drill.play(move)
        assert objection is None or not is_hinted
        moves += [] if objection else [move]
    satisfiable = any(all(truth(line, row) for line in text.split("\n")) for row in assignments("pqr"))
    assert (run.drill.model is not None) == satisfiable
    sheet = worksheet(replayed(text, method, moves))
    assert (sheet["played"], sheet["hint"]) == (len(moves), None)
    assert sheet["conclusion"]


@pytest.mark.parametrize(
    ("method", "move", "words"),
    [
        ("resolution", Action("resolve", (2, 3)), "no literal of one has its complement in the other"),
        ("resolution", Action("saturated"), "There is more to derive"),
        ("tree", Action("stack", (1,)), "Line 1 does not stack"),
        ("tree", Action("close", (2, 3)), "do not contradict"),
        ("tree", Action("open"), "line 1 has not been used"),
        ("table", Action("false", (1, 3)), "so P → Q is true"),
        ("table", Action("none"), "Fill in the whole table first"),
    ],
)
def test_a_wrong_move_is_explained(method, move, words):
    assert words in replayed("P → Q; P\nprove Q", method, [move]).objection


@pytest.mark.parametrize("method", METHODS)
def test_an_exercise_comes_out_as_asked(cli, method):
    result = random.Random(method).choice(["satisfiable", "unsatisfiable"])
    made = cli("exercise", "--method", method, "--result", result, "--atoms", 3, "--seed", 4)
    assert made.status == 0
    assert len(set(made.out.partition("\n")[2]) & set("PQRABCDE")) == 3
    assert (cluework.solve(made.out.replace("∴", "¬(") + ")" * ("∴" in made.out)).status == "none") == (
        result == "unsatisfiable"
    )


def test_variants_are_alike_and_have_a_key(cli):
    made = json.loads(cli("exercise", "-n", 4, "--json").out)["exercises"]
    lengths = [each["steps"] for each in made]
    assert len({each["puzzle"] for each in made}) == 4
    assert max(lengths) - min(lengths) <= 2
    assert cli("exercise", "-n", 4, "-o", "sheet.html").status == 0
    assert Path("sheet.html").read_text(encoding="utf-8").count("Key: variant") == 4


def hand_in(file, **changes):
    Path(file).write_text(json.dumps({**json.loads(KEPT), **changes}), encoding="utf-8")
    return file


def test_marking(cli):
    Path("kept.json").write_text(KEPT, encoding="utf-8")
    Path("set.puz").write_text("# Week 1\nP -> Q\nP\nprove Q\n", encoding="utf-8")
    Path("cut.json").write_text(KEPT[:50], encoding="utf-8")
    assert cli("mark", "kept.json", "--problem", "set.puz").status == 0
    files = {
        "kept.json": "finished",
        hand_in("boast.json", moves=[["resolve", 1, 2]], status="finished"): "unfinished",
        hand_in("leap.json", moves=[["hint"], ["resolve", 1, 2], ["resolve", 2, 3]]): "illegal",
        hand_in("easier.json", problem="P; ¬P", moves=[["resolve", 1, 2]]): "other problem",
        hand_in("tree.json", method="tree", moves=[]): "other method",
        hand_in("later.json", version=2): "broken",
        hand_in("odd.json", moves=[["resolve", "1", None]]): "broken",
        hand_in("typo.json", problem="P ^"): "broken",
        "cut.json": "broken",
        "missing.json": "broken",
    }
    outcome = cli("mark", *files, "--problem", "set.puz", "--method", "resolution", "--json")
    rows = json.loads(outcome.out)["rows"]
    assert outcome.status == 1
    assert {row["file"]: row["status"] for row in rows} == files
    assert (rows[0]["moves"], rows[0]["hints"], rows[2]["illegal_move"]) == (2, 1, 2)


@pytest.mark.parametrize("name", ["=1+1", " @SUM(A1)", '-2,"x"'])
def test_a_name_stays_text_in_csv(cli, name):
    _, row = csv.reader(io.StringIO(cli("mark", hand_in("a.json", name=name), "--csv").out))
    assert row[1].replace(" ", "") == "'" + name.strip()


def test_half_an_emoji_in_a_name(cli):
    status, out, _ = cli("mark", hand_in("a.json", name="Zo\ud83d"), "--csv")
    assert status == 0 and '"Zo\ufffd"' in out


@pytest.mark.skipif(multiprocessing.get_start_method() != "fork", reason="the worker must see what is patched here")
def test_no_hand_in_stalls_or_ends_the_run(cli, monkeypatch):
    def replay_badly(job, method, moves):
        fault = job.source.text.partition("# ")[2]
        if fault == "dies":
            os.kill(os.getpid(), signal.SIGKILL)
        if fault == "fails":
            raise ZeroDivisionError
        return replay(job, method, moves)

    monkeypatch.setattr(mark, "replay", replay_badly)
    monkeypatch.setattr(mark, "_SECONDS_EACH", 1)
    os.mkfifo("never.json")
    files = [hand_in(f"{fault}.json", problem=f"P # {fault}") for fault in ("dies", "fails")]
    huge = hand_in("huge.json", problem="pred p(1..999, 1..999)\nforall a, b in 1..999: p(a, b)")
    rows = json.loads(cli("mark", *files, "never.json", huge, hand_in("good.json"), "--json").out)["rows"]
    assert [row["status"] for row in rows] == ["broken"] * 4 + ["finished"]
