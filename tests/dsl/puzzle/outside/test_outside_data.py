"""Tables, numbers and domains from CSV, JSON and Python, and solutions as CSV."""

import csv
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from conftest import example

import cluework
from cluework.base.budget import Budget
from cluework.base.source import Source
from cluework.dsl.puzzle.checking.checker import read_puzzle
from cluework.dsl.puzzle.outside.loading import gathered

DOMAINS = "domain Nurse = {ann, bob}; domain Day = {mon, tue, wed}; domain Shift = {off, early}\n"
COPY = "var x(Nurse, Day): -9..9999; forall n in Nurse, d in Day: x(n, d) = w(n, d)\n"
DUMMY = DOMAINS + "const w(Nurse, Day) = [0 0 0; 0 0 0]\n" + COPY
NEEDS = DOMAINS + "needs all w(Nurse, Day): -9..9999\n" + COPY
WANTED = [3, 1200, 0, -1, 5, 7]


def values(text, **define):
    return list(cluework.solve(text, define=define).solutions[0].values())


def saved(tmp_path, content, name="w.csv"):
    (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return tmp_path / name


def error_of(text, **options):
    with pytest.raises(cluework.SourceError) as caught:
        cluework.solve(text, **options)
    return caught.value.errors[0]


@pytest.mark.parametrize("model", [DUMMY, NEEDS], ids=["dummy", "needs"])
@pytest.mark.parametrize(
    "content",
    [
        "3,1200,0\n-1,5,7",
        "Nurse,wed,mon,tue\r\nbob,7,-1,5\r\nann,0,3,1200\r\n",
        "\ufeffsep=;\n;Mon;TUE;Wed\nAnn;3,0;1 200;0\nBob;−1;5;7\n;;;\n",
        ",mon,tue,wed\nann,3.0,1200.0,0.0\n\n  \nbob, -1 , 5,7\n".encode("utf-16"),
        'May,,,\n,,,\n"","mon","tue","wed",\n"ann","3","1200","0",\n"bob","-1","5","7",\n',
        "mon\ttue\twed\n3\t1200\t0\n-1\t5\t7\n",
        "bob,-1,5,7\nann,3,1200,0\n",
        "mon,tue,wed,who\n3,1200,0,ann\n-1,5,7,bob\n",
        "Day,bob,ann\nmon,-1,3\ntue,5,1200\nwed,7,0\n",
        "w,Day,Nurse\n3,mon,ann\n1200,tue,ann\n0,wed,ann\n-1,mon,bob\n5,tue,bob\n7,wed,bob\n",
        "x,mon\nann,1\nbob,2\n\nw,mon,tue,wed\nann,3,1200,0\nbob,-1,5,7\n\ny,mon,tue,wed\nann,1,1,1\nbob,1,1,1\n",
    ],
)
def test_a_sheet(model, content, tmp_path):
    result = cluework.solve(model, define={"w": saved(tmp_path, content)})
    assert (list(result.solutions[0].values()), result.warnings) == (WANTED, ())


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        (",mon,tue,wed\nann,3,1200,0\nbob,-1,5,7\nTotal,2,1205,7\n", "cell A4: this row is left out"),
        (",mon,tue,wed,Remarks\nann,3,1200,0,new\nbob,-1,5,7,\n", "cell E1: this column is left out"),
        ("3,1.2E+3,0\n-1,5,7\n", "cell B1: a number with an exponent may have been rounded"),
    ],
)
def test_what_is_left_out_is_said(content, warning, tmp_path):
    result = cluework.solve(NEEDS, define={"w": saved(tmp_path, content)})
    assert list(result.solutions[0].values()) == WANTED
    assert [each.message[: len(warning)] for each in result.warnings] == [warning]


@pytest.mark.parametrize(
    ("content", "place", "message"),
    [
        (",mon,tue,wed\nann,3,n/a,0\nbob,1,5,7", (2, 7), "cell C2: 'n/a' is not a whole number"),
        (",mon,tue,wed\nann,3,2.5,0\nbob,1,5,7", (2, 7), "there are no decimals"),
        (',mon,tue,wed\nann,3,"1,200",0\nbob,1,5,7', (2, 7), "could mark thousands or decimals"),
        (",mon,tue,wed\nann,3,,0\nbob,1,5,7", (2, 7), "needs an entry at every place"),
        (",mon,tue,wed\nann,3,10000,0\nbob,1,5,7", (2, 7), "'10000' cannot stand in w"),
        (",mon,tue,wed\nann,3,1,0\nbbo,1,5,7", (3, 1), "cell A3: 'bbo' is not one of Nurse"),
        (",mon,tue,wde\nann,3,1,0\nbob,1,5,7", (1, 10), "cell D1: 'wde' is not one of Day"),
        (",mon,tue,wed\nann,3,1,0\nbob,1,5,7\ncy,1,1,1", (4, 1), "'cy' is not one of Nurse"),
        (",mon,tue,wed\nann,3,1,0\nann,1,5,7", (3, 1), "'ann' is here a second time"),
        (",mon,tue,wed\nann,3,1,0", (1, 1), "w has no row for bob"),
        (",mon,wed\nann,3,1\nbob,1,1", (1, 1), "w has no column for tue"),
        (",mon,tue,wed\nann,3,0\nbob,1,5,7", (2, 7), "this row ends after 3 cells"),
        ("3,1,0\n1,5,7\n1,5,7", (3, 1), "w needs 2 rows"),
        ('3,"1,0\n1,5,7', (1, 3), "this quote is never closed"),
    ],
)
def test_a_bad_cell_is_reported_in_its_file(content, place, message, tmp_path):
    error = error_of(NEEDS, define={"w": saved(tmp_path, content)})
    assert (Path(error.file).name, error.line, error.column) == ("w.csv", *place)
    assert message in error.message


def test_a_gap_is_no_zero(tmp_path):
    result = cluework.solve(
        DUMMY.replace(COPY, "ask defined(w(ann, tue))"), define={"w": saved(tmp_path, "3,,0\n1,5,7")}
    )
    assert result.questions[0].values == (False,)
    assert [each.message for each in result.warnings] == ["cell B1: w(ann,tue) has no entry"]


ROWS = [WANTED[:3], WANTED[3:]]
FRAME = pd.DataFrame(ROWS, index=["ann", "bob"], columns=["mon", "tue", "wed"])


@pytest.mark.parametrize("model", [DUMMY, NEEDS], ids=["dummy", "needs"])
@pytest.mark.parametrize(
    "value",
    [
        ROWS,
        tuple(map(tuple, ROWS)),
        np.array(ROWS),
        np.array(ROWS, dtype=float),
        {"bob": np.array(ROWS[1]), "ann": {"wed": 0, "mon": np.int64(3), "tue": 1200}},
        {(n, d): FRAME.loc[n, d] for n in FRAME.index for d in FRAME.columns},
        [["", "wed", "mon", "tue"], ["bob", "7", "-1", "5"], ["ann", "0", "3", "1200"]],
        [{"Nurse": n, "Day": d, "w": FRAME.loc[n, d]} for d in FRAME.columns for n in FRAME.index],
        FRAME.iloc[::-1, ::-1],
        FRAME.T,
        FRAME.stack().iloc[::-1],
        pd.DataFrame(ROWS),
    ],
)
def test_a_python_value(model, value):
    assert values(model, w=value) == WANTED


def test_a_series_goes_by_its_labels():
    text = DOMAINS + "needs w(Nurse): 0..9; needs n: 0..9; var x: 0..99; x = n * w(ann)"
    assert values(text, w=pd.Series({"bob": 1, "ann": 2}), n=np.int32(3)) == [6]
    assert values(text, w=pd.Series([1, 2]), n=3) == [3]


@pytest.mark.parametrize(
    ("value", "message"),
    [
        ([[3, 1, 0], [1, 2.5, 7]], "w[1][1]: '2.5' cannot stand in w"),
        ([[3, 1, 0]], "w needs 2 rows"),
        ({"ann": [1, 2], "bob": [1, 2, 3]}, "w['ann']: w needs 3 items here"),
        ({"anne": [1, 2, 3]}, "'anne' is not one of Nurse"),
        ([[object()]], "w[0][0]: a value of type object"),
        (7, "-D w: this is a table"),
        ("w.csv", "-D w: this is a table"),
    ],
)
def test_a_bad_python_value(value, message):
    assert message in error_of(DUMMY, define={"w": value}).message


def test_a_list_that_holds_itself():
    rows = []
    rows.append(rows)
    assert "holds itself" in error_of(DUMMY, define={"w": rows}).message


@pytest.mark.parametrize(
    "value",
    [
        [("ann", "tue"), ("bob", "mon"), ("bob", "wed")],
        {("ann", "tue"), ("bob", "mon"), ("bob", "wed")},
        {"ann": ["tue"], "bob": ["wed", "mon"]},
        [[False, True, False], [True, False, True]],
        np.array([[0, 1, 0], [1, 0, 1]]),
        "who,mon,tue,wed\nann,,x,\nbob,yes,no,TRUE\n",
        "nurse,day\nann,tue\nbob,mon\nbob,wed\n",
        "ann,tue\nbob,mon\nbob,wed\n",
    ],
)
@pytest.mark.parametrize("declared", ["const can(Nurse, Day) = {}", "needs can(Nurse, Day): bool"])
def test_a_relation(declared, value, tmp_path):
    text = f"{DOMAINS}{declared}\nvar n: Nurse; var d: Day; ask n, d where can(n, d)"
    result = cluework.solve(text, define={"can": saved(tmp_path, value) if isinstance(value, str) else value})
    assert result.questions[0].values == (("ann", "tue"), ("bob", "mon"), ("bob", "wed"))


def test_names_keep_to_the_domain_of_the_dummy(tmp_path):
    text = DOMAINS + "const wish(Nurse) = [off off]; var s: Shift; s = wish(bob)"
    assert values(text, wish=saved(tmp_path, "Bob,Early\nAnn,off")) == ["early"]
    assert "'mon' cannot stand in wish" in error_of(text, define={"wish": ["off", "mon"]}).message


def test_other_spellings():
    assert values(
        DOMAINS + 'needs wish(Nurse): Shift where early = "E"; var s: Shift; s = wish(bob)', wish=["off", "E"]
    ) == ["early"]


def test_columns_are_found_by_the_name_of_their_table(tmp_path):
    path = saved(tmp_path, "worth,item,weight\n1,lamp,2\n9,map,3\n1,tent,4\n8,stove,8\n2,rope,1\n")
    result = cluework.solve(example("knapsack"), define={"weight": path, "worth": path})
    assert (result.objective, result.warnings) == (13, ())


def test_a_table_with_no_domains_takes_its_size_from_the_data(tmp_path):
    text = "const clue = [.]; use sudoku"
    assert values(text, clue=saved(tmp_path, "1,,,\n,,,2\n,4,,\n,,3,\n"))[:4] == [1, 2, 4, 3]
    error = error_of(text, define={"clue": saved(tmp_path, "1,,,\n,,,2\n,7,,\n,,3,\n")})
    assert (Path(error.file).name, error.line, error.column) == ("w.csv", 3, 2)


def test_json_gives_numbers_domains_and_tables(cli, tmp_path):
    model = "const n = 1; domain Day = cycle {a}; const cost(Day) = {a: 1}; var d: Day; minimize n * cost(d + 1)"
    data = {"n": 2, "Day": ["mon", "cost", "Fri 13"], "cost": {"mon": 4, "cost": 9, "Fri 13": 7}}
    saved(tmp_path, json.dumps(data), "week.json")
    result = json.loads(cli("solve", "-e", model, "--data", "week.json", "--json").out)
    assert (result["solutions"], result["objective"]) == ([{"d": "Fri 13"}], 8)
    assert json.loads(cli("solve", "-e", model, "-D", "n=3", "--data", "week.json", "--json").out)["objective"] == 12
    assert cluework.solve(model, data=tmp_path / "week.json").objective == 8


@pytest.mark.parametrize(
    ("content", "place", "message"),
    [
        ('{"w": [[1, 2, 3],\n [4, "five", 6]]}', (2, 6), "'five' is not a whole number"),
        ('{\n"ww": []}', (2, 1), "no constant, table or domain called 'ww'"),
        ('{"w": [], "w": []}', (1, 11), "'w' is given twice"),
        ('{"Day": ["mon", "mon"]}', (1, 17), "'mon' is listed twice"),
        ('{"Day": ["mon", 2]}', (1, 17), "names or integers, not both"),
        ('{"w": [1,]}', (1, 10), "this is not JSON"),
        ("[1]", (1, 1), "the data must be an object"),
    ],
)
def test_bad_json_is_reported_in_its_file(content, place, message, tmp_path):
    error = error_of(DUMMY, data=saved(tmp_path, content, "week.json"))
    assert (Path(error.file).name, error.line) == ("week.json", place[0])
    assert message in error.message
    assert error.column == place[1] or "not JSON" in message  # Python versions differ on where.


def test_what_is_not_given_is_asked_for():
    error = error_of(NEEDS)
    assert (error.line, error.message) == (2, "this puzzle needs 'w', which is not given")
    assert "-D w=w.csv" in error.hint


@pytest.mark.parametrize("command", [["check", "-e", "int x;"], ["generate", "-e", DUMMY, "--given", "x"]])
def test_some_commands_take_no_data(command, cli, tmp_path):
    saved(tmp_path, json.dumps({"w": ROWS}), "d.json")
    outcome = cli(*command, "--data", "d.json")
    assert (outcome.status, "takes only integers" in outcome.err) == (2, True)


@pytest.mark.parametrize("command", ["explain", "review", "sheet", "encode --to ground"])
def test_the_other_commands_take_data(command, cli, tmp_path):
    saved(tmp_path, "n,w\nbob,7\nann,3\n")
    text = DOMAINS + "needs w(Nurse): 1..9; var x: 1..9; x = w(bob)"
    outcome = cli(*command.split(), "-e", text, "-D", "w=w.csv")
    assert (outcome.status, "7" in outcome.out or command == "review") == (0, True)


ODD = ["=1+1", "+a", "-b", "@c", "007", "9:30", "a, b", 'say "hi"', "Zoë", "'tis", "TRUE", ".", "Mar 3", "Mark"]


def test_names_stay_text_and_come_back(cli, tmp_path):
    saved(tmp_path, json.dumps({"N": ODD}), "d.json")
    start = "needs domain N; var next(N): N; var gain(N, 1..2): -1..-1\n"
    assert cli("solve", "-e", start + "forall n in N: next(n) = n", "--data", "d.json", "-o", "out.csv").status == 0
    assert (tmp_path / "out.csv").read_bytes().startswith(b"\xef\xbb\xbfN,next")
    rows = list(csv.reader((tmp_path / "out.csv").read_text(encoding="utf-8-sig").splitlines()))
    guarded = [
        "'=1+1",
        "'+a",
        "'-b",
        "'@c",
        "'007",
        "'9:30",
        "a, b",
        'say "hi"',
        "Zoë",
        "''tis",
        "'TRUE",
        "'.",
        "'Mar 3",
        "Mark",
    ]
    assert rows[1:15] == [[name, name] for name in guarded]
    assert rows[15:18] == [[], ["gain", "1", "2"], ["'=1+1", "-1", "-1"]]
    text = "needs domain N; needs all next(N): N; needs all gain(N, 1..2): -1..-1; prove forall n in N: next(n) = n"
    assert cli("solve", "-e", text, "--data", "d.json", "-D", "next=out.csv", "-D", "gain=out.csv").status == 0


def test_every_kind_of_unknown_is_written(cli):
    text = """domain K = {a, b}; category Pet = {cat, dog} over K; pred on(K), p; var n: 3..3
    var c(1..1, 1..1, K): 0..0; cat = b; on(a) and not on(b) and p"""
    outcome = cli("solve", "-e", text, "--format", "csv")
    assert outcome.out == "K,Pet,on\na,dog,1\nb,cat,0\n\n,,K,c\n1,1,a,0\n1,1,b,0\n\np,n\n1,3\n"
    assert outcome.err == "The solution is unique.\n"
    assert cli("solve", "-e", "var x: 1..2", "--all", "--format", "csv").out.count("Solution") == 2


def test_no_file_is_lost(cli, tmp_path):
    saved(tmp_path, "3,1200,0\n-1,5,7")
    assert cli("solve", "-e", DUMMY, "-D", "w=w.csv", "-o", "w.csv").status == 2
    outcome = cli("solve", "-e", "p and not p", "-o", "w.csv")
    assert (outcome.status, "There is no solution" in outcome.err) == (1, True)
    assert cli("solve", "-e", "p and not p", "-o", "new.csv").status == 1
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("w.csv", "3,1200,0\n-1,5,7")]


ITEMS = "domain Item = {tent, rope, map}; needs weight(Item): 0..9999; needs worth(Item): 0..9"
FAMILY = "domain P = {ann, bob, cy}; needs parent(P, P): bool"


def read(text, tmp_path, **define):
    """What the file knows, and the warnings."""
    source, others = Source(text), {"worth": [1, 1, 1]} if "worth" in text else {}
    define = {name: saved(tmp_path, each) if isinstance(each, str) else each for name, each in define.items()}
    return read_puzzle(source, gathered(others | define, [], 1), Budget()).known, [
        each.message for each in source.warnings
    ]


@pytest.mark.parametrize("header", [",N,D,cost", '"",from,to,cost'])
def test_a_list_with_numbered_rows_is_no_matrix(header, tmp_path):
    text = "domain N = {ann, bob, cy, di}; domain D = 1..3; needs cost(N, D): 0..99"
    known, warnings = read(text, tmp_path, cost=f"{header}\n0,ann,1,50\n1,bob,1,60\n2,cy,2,70\n3,di,3,20\n")
    assert (known["cost"].entries, warnings) == ({("ann", 1): 50, ("bob", 1): 60, ("cy", 2): 70, ("di", 3): 20}, [])


def test_a_list_as_long_as_the_domain_is_no_matrix(tmp_path):
    known, _ = read("domain T = 1..3; needs c(T, T): 0..99", tmp_path, c="from,to,c\n1,2,10\n2,3,20\n3,1,30\n")
    assert known["c"].entries == {(1, 2): 10, (2, 3): 20, (3, 1): 30}


@pytest.mark.parametrize("content", ['"","x"\n"1",5\n"2",2\n"3",1\n', ",0\n0,5\n1,2\n2,1\n"])
def test_a_vector_as_r_and_pandas_save_it(content, tmp_path):
    assert list(read(ITEMS, tmp_path, weight=content)[0]["weight"].entries.values()) == [5, 2, 1]


@pytest.mark.parametrize(
    ("text", "name", "value", "warning"),
    [
        (ITEMS, "weight", "2.5\n5\n2\n1\n", "cell A1: '2.5' is read as the heading"),
        (ITEMS, "weight", "Item,worth\nmap,9\ntent,8\nrope,7\n", "cell B1: 'worth' is read as the heading"),
        (FAMILY, "parent", "Anne,Bobb\nbob,cy\n", "cell A1: this row is read as a header"),
        (FAMILY, "parent", [("Anne", "Bobb"), ("bob", "cy")], "parent[0][0]: this row is read as a header"),
        (FAMILY, "parent", "parent,child,adopted\nann,bob,0\nbob,cy,1\n", "cell C1: 'adopted' is read as the heading"),
        ("needs domain I", "I", "Name\nann\nbob\n", "cell A1: 'Name' is read as the first member"),
        ("needs w(1..2, 1..2): 0..9", "w", "who,age,1,2\n1,7,3,4\n2,8,5,6\n", "cell B1: this column is left out"),
    ],
)
def test_a_guess_is_said(text, name, value, warning, tmp_path):
    assert [each[: len(warning)] for each in read(text, tmp_path, **{name: value})[1]] == [warning]


@pytest.mark.parametrize(
    ("text", "name", "value", "message"),
    [
        (ITEMS, "weight", "Item,weight\ntent,5\nrope,1,200\nmap,1\n", "cell C3: this cell is past the end"),
        (ITEMS, "weight", "Item,kg\ntent,5\nrope,1,200\nmap,1\n", "one column of entries"),
        (ITEMS, "weight", "Item,weight,weight\ntent,5,5\nrope,1,1\nmap,1,1\n", "cell C1: 'weight' is here a second"),
        (ITEMS, "weight", {5, 2, 1}, "a set has no order"),
        (ITEMS, "weight", pd.Series([1, 2, 3], ["tent", "tent", "map"]), "'tent' is in this series twice"),
        (FAMILY, "parent", "Anne,bob\nbob,cy\n", "cell A1: 'Anne' is not one of P"),
        (FAMILY, "parent", "parent,child\nann,bob\n,cy\n", "cell A3: this is empty"),
        ("needs w(1..1, 1..3): 0..9", "w", "Day 3,Day 1,Day 2\n7,8,9\n", "their numbers are in another order"),
        ("needs domain I", "I", np.array(["2024-01-01"], dtype="datetime64[ns]"), "there are no dates"),
        ("needs domain I", "I", "I,kg\na,1\nTotal,1\n", "cell A3: this total would be a member"),
    ],
)
def test_what_cannot_be_told_is_refused(text, name, value, message, tmp_path):
    with pytest.raises(cluework.SourceError) as caught:
        read(text, tmp_path, **{name: value})
    assert message in caught.value.errors[0].message


def test_one_sheet_gives_a_domain_and_its_table(tmp_path):
    content = "The stock,\n,\nweight,Item\n5,007\n2,12\n"
    known, warnings = read("needs domain Item; needs all weight(Item): 0..9", tmp_path, Item=content, weight=content)
    assert (known["weight"].entries, warnings) == ({("007",): 5, ("12",): 2}, [])


def test_a_relation_may_be_empty(tmp_path):
    for value in ("parent,child\n", []):
        assert read(FAMILY, tmp_path, parent=value)[0]["parent"].entries == {}


def test_the_puzzle_can_name_the_members_that_data_gives():
    text = "domain Day = {mon, tue}; var d: Day; d != mon; d != sun"
    assert values(text, Day=["sun", "mon", "wed"]) == ["wed"]
    assert error_of(text, define={"Day": ["sun"]}).message == "'mon' is not among the members that the data gives Day"
    days = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
    assert cluework.solve(example("rota"), define={"Day": days}).objective == (1, 3)


@pytest.mark.parametrize(("written", "given"), [("{a, b}", ["b", "a"]), ("{a, b}", ["c", "d"]), ("1..2", [2, 1])])
def test_a_written_grid_does_not_follow_a_replaced_domain(written, given):
    text = f"domain D = {written}; domain E = D; const w(E) = [1 2]; var d: D; maximize w(d)"
    assert "which the data has replaced" in error_of(text, define={"D": given}).message
    assert values(text, D=given, w=[9, 1]) == given[:1]


SQUARE = "domain Job = 1..2; domain Op = 1..2; needs w(Job, Op): 0..99"
TURNED = pd.DataFrame([[11, 21], [12, 22]], pd.Index([1, 2], name="Op"), pd.Index([1, 2], name="Job"))


def test_a_numbered_table_that_is_the_other_way_round(tmp_path):
    assert read(SQUARE, tmp_path, w=TURNED.stack())[0]["w"].entries[1, 2] == 12
    for value in (TURNED, "Op,1,2\n1,11,21\n2,12,22\n"):
        assert "despite this corner" in read(SQUARE, tmp_path, w=value)[1][0]
    for value in ("op_id,job_id,w\n1,1,11\n2,1,12\n1,2,21\n", ",Job 1,Job 2\nOp 1,11,21\nOp 2,12,22\n"):
        with pytest.raises(cluework.SourceError):
            read(SQUARE, tmp_path, w=value)
    assert "read as labels" in read(SQUARE, tmp_path, w="0,1,2\n1,0,4\n2,4,0\n")[1][0]


def test_pairs_that_could_be_truth_values_are_refused():
    assert "could be the pairs" in error_of("needs w(0..1, 0..1): bool", define={"w": [(0, 1), (1, 1)]}).message


def test_a_written_solution_gives_a_number_and_a_domain(tmp_path):
    content = "shift,mon\nbo,1\nal,2\n\nj,k\n3,4\n"
    assert read("needs k", tmp_path, k=content)[0]["k"].value == 4
    known, warnings = read("needs domain N", tmp_path, N=content.partition("\n\n")[0])
    assert (known["N"].values, len(warnings)) == (("bo", "al"), 1)
    assert read("needs domain N", tmp_path, N=pd.Series(["a", "b"])[::-1])[0]["N"].values == ("b", "a")


def test_the_numbers_of_the_rows_are_no_truth_values(tmp_path):
    known, _ = read(FAMILY, tmp_path, parent=",from,to\n0,ann,bob\n1,bob,cy\n")
    assert list(known["parent"].entries) == [("ann", "bob"), ("bob", "cy")]
