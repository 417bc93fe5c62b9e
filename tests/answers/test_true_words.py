"""What is printed is true, and is all that its reader needs."""

import os
import random
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from conftest import ROOT

import cluework

SUSPECTS = "domain S = {Ann, Bob, Cy, Di}\nvar thief: S\n"
DOGS = "domain Place = 1..3\ncategory Dog = {Rex, Pip, Bo} over Place\ncategory Age = {7, 8, 9} over Place\n"


def messages(text):
    return [f"{warning.message}. {warning.hint}" for warning in cluework.solve(text).warnings]


@pytest.mark.parametrize(
    ("wording", "said"),
    [
        ('"{value} did it" else "{value} is innocent"', "Ann and Bob are innocent"),
        ('"{value} is the thief"', "neither Ann nor Bob is the thief"),
        ('"{value} did it" else "{value} did not do it"', "Ann did not do it and Bob did not do it"),
        ('"{value} did it" else "we can clear {value}"', "we can clear Ann and we can clear Bob"),
        ('"the thief is {value}"', "the thief is not Ann or Bob"),
        ('"{value} did it" else "it was not foul play, so {value} is free"', "Ann is free and it was not foul"),
        ('"suspect no. {value} is the one"', "no. Ann is not the one and suspect no. Bob"),
        ('"{value} did it" else "I do not doubt {value} is free"', "Ann is free and I do not"),
        ('"{value} did it" else "{value} is not guilty but rich"', "Ann is not guilty but rich and Bob"),
    ],
)
def test_a_denial_of_several_values_speaks_of_them_all(wording, said):
    assert said in str(cluework.explain(f"{SUSPECTS}say thief {wording}\nthief != Ann and thief != Bob"))


@pytest.mark.parametrize("seed", range(int(os.environ.get("CLUEWORK_SEEDS", "60"))))
def test_no_list_of_choices_holds_a_value_that_is_gone(seed):
    rng, names = random.Random(seed), ["a", "b", "c", "d", "e"]
    hidden = dict(zip(names, rng.sample(range(1, 6), 5), strict=True))
    forms = ["{} < {}", "{} + 1 < {}", "{} == {} + 1", "{} == {} + 2", "abs({} - {}) == 1", "{} != 1", "{} != 5"]
    clues = [rng.choice([*forms, "abs({} - {}) > 1"]).format(*rng.sample(names, 2)) for _ in range(16)]
    clues = [clue for clue in clues if eval(clue, {}, hidden)]
    head = "category C = {a, b, c, d, e} over 1..5\n" if seed % 2 else "var a, b, c, d, e: 1..5\n"
    gone = set()
    for move in cluework.explain(head + "\n".join(clues)).story:
        for name, listed in re.findall(r"\b([a-e]) is (?:in place )?(\d(?:, \d)* or \d)", move.text):
            assert not {(name, int(value)) for value in re.findall(r"\d", listed)} & gone, move.text
        gone |= {fact[:2] for fact in move.conclusions if not fact.holds}


@pytest.mark.parametrize("words", ["does not work on", "never works on", "can't come on", "works all days except"])
def test_a_choice_of_values_is_not_caught_by_a_negative_wording(words):
    text = f'var off: {{mon, tue, wed}}\nsay off "Ann {words} {{value}}"\noff != mon\nask off'
    for result in (cluework.explain(text), cluework.solve(text)):
        assert "tue or wed" not in str(result) and f"either Ann {words} tue or Ann {words} wed" in str(result)


def test_an_answer_page_says_where_the_best_value_comes_from(cli):
    out = cli("sheet", "-e", "pred a, b; not (a and b); maximize 3 * count(a) + 2 * count(b)").out
    assert "the best value of the objective is 3" in out and "the optimal solution is unique" in out


def sheet(cli, text):
    return cli("sheet", "-", stdin=text).out.partition(": the answer")[0]


@pytest.mark.parametrize(("stars", "words"), [(1, "Put 1 star in"), (2, "Put 2 stars in")])
def test_a_star_battle_says_how_many_stars(cli, stars, words):
    text = (ROOT / "puzzles/grids/starbattle.puz").read_text(encoding="utf-8")
    assert words in sheet(cli, text.replace("stars = 1", f"stars = {stars}"))


def test_a_sheet_has_all_that_its_clues_speak_of(cli):
    page = sheet(
        cli,
        f"""{SUSPECTS}const tall(S) = [170 182 165 191]; const limit = 180; const spare(S) = [11 12 13 14]
        const knows_of(S, S) = {{(Ann, Di)}}; const far(S, 1..2) = [21 22; 23 24; 25 26; 27 28]
        domain Ten = {{k1, k2, k3, k4, k5, k6, k7, k8, k9, k10}}; var key: Ten; var helper: 1..3; show thief, key
        def big(s) := tall(s) > limit
        def odd_one(s) := big(s) and far(s, 1) > 22
        odd_one(thief) and helper > 1
        "Ann knows the thief": knows_of(Ann, thief)
        maximize index(key)""",
    )
    wanted = [
        "Bob   182",
        "limit = 180",
        "(Ann, Di)",
        "27 28",
        "big(s) means tall(s) > limit",
        "k10",
        "helper, from 1..3",
    ]
    assert [each for each in [*wanted, "as large as it can be"] if each not in page] == []
    assert "spare" not in page


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("const n = 7; var x: 1..9; x in {n}", "n = 7"),
        ("grid 1, 2; var v(cells): 3..4; v(1, 1) < v(1, 2); draw text(c, v(c)) for c in cells", "from 3..4"),
        ("domain Day = cycle {mon, tue}; var d: Day; d = tue + 1", "{mon, tue} in a cycle"),
        ("const w = [1 2; 3 47]; grid w; pred p(cells); sum(w(c) for c in p) = 3; draw text(c, w(c)) for c in p", "47"),
        (SUSPECTS + 'domain Tall = {Ann, Bob}; "The thief is a tall one": thief in Tall', "Tall = {Ann, Bob}"),
        ("const t = [1 47]; var x(1..2), y: 1..50; given x = t; y = t(2)", "2  47"),
    ],
)
def test_no_data_is_taken_for_told(text, wanted, cli):
    assert wanted in sheet(cli, text)


def test_a_logic_grid_in_text(cli):
    lines = sheet(cli, DOGS).splitlines()
    assert lines[lines.index("    │ 1 2 3 │ 7 8 9 │") + 2 :: 4][:2] == ["Rex │ · · · │ · · · │", "7   │ · · · │"]


def blank(name):
    text = (ROOT / f"puzzles/grids/{name}.puz").read_text(encoding="utf-8")
    return re.sub(r"(?s)\[.*?\]", lambda table: re.sub(r"\w+", ".", table[0]), text)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["-e", blank("hashi")], "an entry there changes the rules"),
        (["-e", "const clue = [. . .; . . .]\nuse nurikabe"], "an entry there changes the rules"),
        (["-e", "const clue = [. .; . .]\nuse shikaku"], "an entry there changes the rules"),
        (["-e", blank("tents")], "nothing to fill in"),
        (["akari"], "It can make binairo, cave"),
        (["hidato", "--size", 32], "up to 1,000"),
    ],
)
def test_generate_says_what_it_cannot_make(arguments, message, cli):
    status, out, err = cli("generate", *arguments)
    assert (status, out) == (2, "") and message in err


@pytest.mark.parametrize("clue", ["Rex != 7", "8 > Rex", "Rex not in {7, 8}", "forall a in 7..8: Rex != a"])
def test_an_age_is_no_place(clue):
    assert "Age(Rex)" in messages(DOGS + clue)[0]
    assert messages(DOGS + clue.replace("Rex", "Age(Rex)") + "\nRex != 3") == []


@pytest.mark.parametrize("head", ["var x: 1..9\n", "const x = 3\n", ""])
@pytest.mark.parametrize("clue", ["cube(x) = 8", "round(x) > 1", "sqrt(x) + 1 = 2"])
def test_a_function_that_is_not_built_in_is_no_unknown(head, clue):
    with pytest.raises(cluework.SourceError) as raised:
        cluework.solve(head + clue)
    assert "not built in" in str(raised.value) and not re.search(r"\b(var|pred) ", raised.value.errors[0].hint)


def test_nor_is_any_function_of_an_unknown_number():
    with pytest.raises(cluework.SourceError, match="def twice"):
        cluework.solve("var x: 1..9\ntwice(x) = 8")


def test_the_first_part_of_a_number_may_be_long():
    assert cluework.solve("var a: 11..12; number(a, 3) = 123; ask a").questions[0].values == (12,)


def test_a_text_between_two_cells():
    drawn = str(
        cluework.solve(
            'grid 1, 2\nvar v(cells): 5..5\ndraw text(c, v(c)) for c in cells\ndraw text((1, 1), (1, 2), "X")'
        )
    )
    assert re.search(r"5 +X +5", drawn)


def test_a_shade_shows_under_a_line():
    text = "grid 2, 3\npred line(edges(cells))\nloop(line); count(line) = 6\ndraw line(e) for e in line\n"
    for cell in [(1, 1), (1, 2), (2, 3)]:
        assert "░" in str(cluework.solve(f"{text}draw shade{cell}")), cell


def test_a_hidden_unknown_costs_only_its_own_marks():
    result = cluework.solve(
        "grid 1, 2\npred a(cells), b(cells)\nshow a\ncount(a) = 2\ndraw star(c) for c in a\ndraw dot(c) for c in b"
    )
    assert "★ ★" in str(result) and "'b', which 'show' hides" in result.warnings[0].message


@pytest.mark.parametrize(
    "clue",
    [
        "ask wall((1, 2), (1, 1))",
        "ask ((1, 2), (1, 1)) in wall",
        "ask ((1, 2), (1, 1)) in edges(cells)",
        "pred p(cells); forall c, d in cells where wall(c, d): p(c)",
        "var c: cells; wall(c, (1, 1))",
    ],
)
def test_a_table_on_edges_is_looked_up_from_the_other_end(clue):
    text = "grid 2, 2\nconst wall(edges(cells)) = {(1, 1, 1, 2)}\n"
    assert "from (1, 1) to (1, 2) but not the other way" in messages(text + clue)[0]
    assert messages(text + "ask count(wall(a, b) for (a, b) in edges(cells))") == []
    assert messages("const q(1..2, 1..2, 1..2, 1..2) = {(1, 1, 1, 2)}; ask q(1, 2, 1, 1)") == []


def test_an_unknown_on_a_table_of_edges_keeps_their_direction():
    text = "grid 1, 3; const arc({(a, b) for a in cells, b in neighbours(a)}) = {(1, 1, 1, 2), (1, 2, 1, 3)}\n"
    result = cluework.solve(text + "pred go(arc); count(go) = 2; ask go((1, 1) + east, (1, 1))")
    assert result.questions[0].values == (False,) and "not the other way" in result.warnings[0].message


def test_an_edge_of_ones_own_has_a_direction_that_is_pointed_out():
    text = "grid 2, 2\ndomain Slant = {(c, c + (1, 1)) for c in cells where c + (1, 1) in cells} \npred link(Slant)\n"
    assert "from (1, 1) to (2, 2) but not the other way" in messages(text + "forall c in cells: not link(c, (1, 1))")[0]
    assert "not the other way" in messages(text + "ask ((2, 2), (1, 1)) in Slant")[0]
    assert messages(text + "forall a, b in cells: not (link(a, b) or link(b, a))") == []


@pytest.mark.parametrize(
    ("engine", "name"), [("lualatex", "Nguyễn"), ("lualatex", "Пётр"), ("pdflatex", "Nguy(U+1EC5)n")]
)
def test_a_name_in_latex(cli, engine, name):
    has_fonts = (
        shutil.which("kpsewhich") and subprocess.run(["kpsewhich", "luaotfload.sty"], capture_output=True).stdout
    )
    if not has_fonts or not shutil.which("pdftotext"):
        pytest.skip("needs lualatex with its fonts")
    status, _, err = cli("solve", "-e", "var one: {Nguyễn}; var other: {Пётр}", "-o", "names.tex")
    assert status == 0 and "pdflatex cannot print ễ, П" in err
    assert "Nguyễn" in Path("names.tex").read_text(encoding="utf-8")
    subprocess.run([engine, "-halt-on-error", "names.tex"], capture_output=True, check=True)
    assert name in subprocess.check_output(["pdftotext", "names.pdf", "-"], encoding="utf-8")
    assert cli("solve", "-e", "var one: {Zoë}", "--format", "latex").err == ""
