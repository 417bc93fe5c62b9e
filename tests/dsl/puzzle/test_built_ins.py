"""Each row of the tables of built-ins and marks has all its parts. A failing test's name says which is missing."""

import re
from itertools import product

import pytest
import random_texts
from conftest import ROOT

import cluework
from cluework.base.budget import Budget
from cluework.base.source import Source
from cluework.dsl.puzzle import built_ins
from cluework.dsl.puzzle.built_ins import BUILT_INS
from cluework.dsl.puzzle.checking.checker import read_puzzle
from cluework.dsl.puzzle.domains import NUMBER, TRUTH
from cluework.dsl.puzzle.hints.other_notations import function_hint
from cluework.dsl.puzzle.marks import MARKS
from cluework.dsl.puzzle.meaning.evaluate import Referee

ON_NUMBERS = built_ins.AGGREGATES | built_ins.OPERATIONS
DOC_ROWS = [
    [cell.strip() for cell in line.split(" | ")]
    for page in ("puzzles", "grids", "words")
    for line in (ROOT / "docs" / f"{page}.md").read_text(encoding="utf-8").splitlines()
    if line.startswith("| ")
]


@pytest.mark.parametrize("row", [*BUILT_INS.values(), *MARKS.values()], ids=lambda row: row.name)
def test_the_docs_have_its_signature_and_its_help(row):
    assert any(f"`{row.signature}`" in first and rest[0].startswith(row.help) for first, *rest in DOC_ROWS)


@pytest.mark.parametrize("name", BUILT_INS)
def test_no_hint_says_that_it_is_not_built_in(name):
    assert function_hint(name) is None


@pytest.mark.parametrize("name", BUILT_INS)
def test_the_random_texts_use_it(name):
    assert re.search(rf"\b{name}\(", " ".join([*random_texts.FORMS.values(), *random_texts.STATEMENTS]))


@pytest.mark.parametrize("name", ON_NUMBERS)
def test_the_random_puzzles_use_it(name):
    assert re.search(rf'"{name}["(]|\b{name}\({{', (ROOT / "tests" / "random_puzzles.py").read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", ["cycle", *sorted(BUILT_INS.keys() - built_ins.FIRST_BUILT_INS)])
def test_a_stored_file_may_have_its_own_of_that_name(name):
    def asked(text):
        return list(cluework.solve(text).questions[0].values)

    assert asked(f"var {name}(1..2): 1..2; {name}(1) = 2; ask {name}(1)") == [2]
    assert asked(f"def {name}(a, b) := a - b; ask {name}(9, 6)") == [3]
    assert asked(f"domain {name} = {{a}}; domain D = {name}; var x: D; ask x") == ["a"]
    assert asked(f"category {name} = {{a, b}} over 1..2; a = 2; ask {name}(1)") == ["b"]
    assert cluework.solve(f"{name}(a, b) -> {name}(b, a)", count=True).count == 3


def call_of(row):
    """A call on the unknowns `a`, `b` and `c`, as far as it takes them."""
    names = "abc" if row.name in built_ins.AGGREGATES else "abc"[: len(row.takes)]
    return f"{row.name}({', '.join(f'{name} > 2' if row.takes[0] == TRUTH else name for name in names)})"


def evaluated(row, ways):
    """Its direct value for each way to fill the unknowns, where it has one."""
    puzzle = read_puzzle(Source(f"var a, b, c: -999..999; ask {call_of(row)}"), {}, Budget())
    found = {}
    for way in ways:
        valuation = {family: {(): value} for family, value in zip(puzzle.families, way, strict=True)}
        found[way] = Referee(Budget()).value(puzzle.questions[0].body, valuation)
    return {way: value for way, value in found.items() if value is not None}


@pytest.mark.parametrize("name", ON_NUMBERS)
def test_it_has_a_direct_evaluation(name):
    (value,) = evaluated(ON_NUMBERS[name], [(12, 1, 4)]).values()
    assert type(value) is (int if ON_NUMBERS[name].gives == NUMBER else bool)


@pytest.mark.parametrize("domain", ["{-4, 0, 1, 6, 9}", "-70..70"], ids=["direct", "binary"])
@pytest.mark.parametrize("name", ON_NUMBERS)
def test_it_has_an_encoding_that_agrees(name, domain):
    row, values = ON_NUMBERS[name], (-4, 0, 1, 6, 9)
    clues = "; ".join(" or ".join(f"{unknown} = {value}" for value in values) for unknown in "abc")
    result = "var r: -999..999" if row.gives == NUMBER else "pred r"
    text = f"var a, b, c: {domain}; {result}; {clues}; r = {call_of(row)}"
    solved = {(each["a"], each["b"], each["c"]): each["r"] for each in cluework.solve(text, all=True).solutions}
    assert solved == evaluated(row, product(values, repeat=3))


ARGUMENTS = {"c": "(1, 1)", "a": "(1, 1)", "b": "(1, 2)", "way": "east", "t": "7", "S": "{(1, 1), (1, 2)}", "": ""}
ONLY_IN_PICTURES = {"box", "diagonal"}


@pytest.mark.parametrize("name", MARKS)
def test_a_mark_shows_in_a_picture_and_in_a_terminal(name, cli):
    arguments = ", ".join(ARGUMENTS[letter] for letter in MARKS[name].form.parameters.split(", "))
    bare = "grid 3, 3\nvar x: 1..1\ndraw text((3, 3), x)\ndraw text((3, 2), 2)\n"

    def shows_in(form):
        drawn = cli("solve", "-e", f"{bare}draw {name}({arguments})", "--format", form)
        assert drawn.status == 0
        return drawn.out != cli("solve", "-e", bare, "--format", form).out

    assert shows_in("svg")
    assert shows_in("text") == (name not in ONLY_IN_PICTURES)
