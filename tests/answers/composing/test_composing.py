"""Generated puzzles have one solution and no spare clue, and each sentence says what its formula does."""

import itertools
import json
import re
import shutil
import subprocess

import pytest
from conftest import example

import cluework

THEME = """domain House = 1..3
domain Week = {mon, tue, wed}
category Name = {Ann, Bob, Cy} over House
category Pet = {cat, dog, owl} over House
category Price = {100, 250, 300} over House
category Day = Week over House
say House "lives in house {value}" else "does not live in house {value}"
say Pet "keeps the {value}" else "does not keep the {value}"
say Price "paid ${value:money}" else "did not pay ${value:money}"
say Day "came on {value}" else "did not come on {value}"
"""
DAYS = ["mon", "tue", "wed"]
WHO = r"(Ann|Bob|Cy|whoever keeps the \w+|whoever lives in house \d)"
WHAT = r"(keeps the \w+|lives in house \d|paid \$[\d.]+\d|came on (?:mon|tue|wed))"
AFFIRMED = {"does not keep": "keeps", "does not live": "lives", "did not pay": "paid", "did not come": "came"}


def has(row, what):
    said = [f"keeps the {row['pet']}", f"lives in house {row['house']}", f"paid ${row['price'] / 100:.2f}"]
    return what in [*said, f"came on {DAYS[row['day']]}"]


# What each form means to a reader of English. `a` and `b` are the rows of the people that it names.
MEANINGS = {
    f"{WHO} {WHAT}": lambda a, p: has(a, p),
    f"{WHO} not {WHAT}": lambda a, p: not has(a, p),
    f"{WHO} either {WHAT} or {WHAT}": lambda a, p, q: has(a, p) or has(a, q),
    f"{WHO} either {WHAT} or {WHAT}, but not both": lambda a, p, q: has(a, p) != has(a, q),
    f"neither {WHO} nor {WHO} {WHAT}": lambda a, b, p: not has(a, p) and not has(b, p),
    f"{WHO} has a lower house number than {WHO}": lambda a, b: a["house"] < b["house"],
    f"{WHO} paid less than {WHO}": lambda a, b: a["price"] < b["price"],
    f"{WHO} came earlier than {WHO}": lambda a, b: a["day"] < b["day"],
    f"{WHO} is next to {WHO}": lambda a, b: abs(a["house"] - b["house"]) == 1,
    f"{WHO} came on the day just before or just after {WHO}": lambda a, b: abs(a["day"] - b["day"]) == 1,
    f"{WHO} came on the day just after {WHO}": lambda a, b: a["day"] == b["day"] + 1,
    rf"{WHO} has a house number exactly (\d) higher than {WHO}": lambda a, n, b: a["house"] == b["house"] + int(n),
    rf"{WHO} paid exactly \$([\d.]+) more than {WHO}": lambda a, n, b: a["price"] == b["price"] + round(float(n) * 100),
}


def rows_of(solution):
    def member(names, house):
        return next(name for name in names if solution[name] == house)

    return [
        {"house": house, "name": member(["Ann", "Bob", "Cy"], house), "pet": member(["cat", "dog", "owl"], house)}
        | {"price": solution[f"Price({house})"], "day": DAYS.index(solution[f"Day({house})"])}
        for house in (1, 2, 3)
    ]


def test_each_form_of_sentence_means_its_formula():
    texts = cluework.generate(THEME, clues=True, n=10).puzzles
    worlds, seen = cluework.solve(THEME, all=True).solutions, set()
    for sentence, formula in re.findall(r'^"(.*)\.": (.*)', "".join(texts), re.MULTILINE):
        sentence = re.sub("^(Whoever|Neither)", lambda word: word[0].lower(), sentence)
        sentence = re.sub("|".join(AFFIRMED), lambda verb: f"not {AFFIRMED[verb[0]]}", sentence)
        (form,) = [form for form in MEANINGS if re.fullmatch(form, sentence)]
        if form in seen:
            continue
        seen.add(form)

        def reads_true(world, form=form, sentence=sentence):
            def meant(part):
                is_named = [row for row in rows_of(world) if part == row["name"] or has(row, part[len("whoever ") :])]
                return is_named[0] if re.fullmatch(WHO, part) else part

            return MEANINGS[form](*map(meant, re.fullmatch(form, sentence).groups()))

        read = {tuple(world.values()) for world in worlds if reads_true(world)}
        assert {tuple(each.values()) for each in cluework.solutions(THEME + formula)} == read, sentence
    assert seen == set(MEANINGS)


@pytest.mark.parametrize("theme", ["street", "fete", "harbour", 'domain D = {x, y}\ncategory C = {"a \\"b", c} over D'])
def test_a_theme_gives_one_solution_and_no_spare_clue(theme):
    result = cluework.generate(theme, clues=True, seed=3)
    review = cluework.review(result.puzzle)
    assert (review.status, review.redundant, review.warnings) == ("unique", (), ())
    assert cluework.solve(result.puzzle).solutions == (result.solution,)


@pytest.mark.parametrize("difficulty", ["easy", "moderate", "hard"])
def test_no_clue_could_go_at_its_difficulty(difficulty):
    lines = cluework.generate("harbour", difficulty=difficulty, seed=2).puzzle.splitlines()
    assert cluework.explain("\n".join(lines), next=False).difficulty == difficulty
    for clue in [line for line in lines if line.startswith('"')]:
        rest = "\n".join(line for line in lines if line != clue)
        assert cluework.solve(rest).status == "multiple" or cluework.explain(rest).difficulty != difficulty


@pytest.mark.parametrize(("genre", "size"), [("sudoku", 6), ("slitherlink", 4), ("binairo", 4), ("skyscrapers", 4)])
def test_a_genre_with_a_symmetric_pattern(genre, size):
    result = cluework.generate(genre, size=size, symmetric=True, difficulty="easy")
    told = cluework.explain(result.puzzle)
    assert (told.solution, told.difficulty) == (result.solution, "easy")
    opposite = {"top": "bottom", "bottom": "top", "left": "right", "right": "left", "clue": "clue"}
    entries = {(name, *map(int, at)) for name, *at in (re.findall(r"\w+", key) for key in result.given)}
    assert entries and entries == {(opposite[name], *(size + 1 - n for n in at)) for name, *at in entries}


def test_a_given_table_at_a_difficulty():
    rules = "var cell(1..4, 1..4): 1..4\n" + "\n".join(
        f"forall i in 1..4: distinct(cell({at}) for j in 1..4)" for at in ("i, j", "j, i")
    )
    result = cluework.generate(rules, given="cell", difficulty="easy")
    assert cluework.explain(result.puzzle).difficulty == "easy"
    for key in result.given:
        rest = "\n".join(f"{other} = {value}" for other, value in result.given.items() if other != key)
        told = cluework.explain(f"{rules}\n{rest}")
        assert (told.status, told.difficulty) != ("unique", "easy")


def test_a_booklet_has_its_puzzles_before_its_answers(cli, tmp_path):
    assert cli("generate", "harbour", "-n", 2, "-o", "book.html").status == 0
    titles = re.findall("<h3.*?>(.*?)</h3>", (tmp_path / "book.html").read_text(encoding="utf-8"))
    assert titles == [f"The harbour {n}{tail}" for tail, n in itertools.product(["", ": the answer"], [1, 2])]
    first, second = json.loads(cli("generate", "harbour", "-n", 2, "--json").out)["puzzles"]
    assert second == cli("generate", "harbour", "--seed", 2).out != first


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_a_sheet_has_the_answer_on_its_second_page(cli):
    assert cli("sheet", example("zebra"), "-o", "zebra.tex").status == 0
    subprocess.run(["pdflatex", "-halt-on-error", "zebra.tex"], capture_output=True, check=True)
    first, second, *_ = subprocess.check_output(["pdftotext", "zebra.pdf", "-"], text=True).split("\f")
    assert "The Spaniard has a dog" in first and "Who owns the zebra?" in first and "unique" not in first
    assert "clue 14 means" in second


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["-e", "var x: 1..9", "--clues"], "needs categories"),
        (["-e", "category A = {a, b} over 1..3", "--clues"], "one item for each"),
        (["-e", "var x: 1..9"], "no blank table"),
        (["street", "--symmetric"], "do not go with it"),
        (["street", "--size", "4"], "name of a genre"),
        (["street", "-n", "2"], "A booklet needs"),
    ],
)
def test_refusals(arguments, message, cli):
    status, _, err = cli("generate", *arguments)
    assert status == 2 and message in err


def test_a_difficulty_that_is_out_of_reach(cli):
    status, _, err = cli("generate", "-e", "category A = {a, b} over 1..2", "--clues", "--difficulty", "hard")
    assert status == 1 and "No hard puzzle was found" in err
