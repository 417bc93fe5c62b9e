"""The bundled rule files, rule files of one's own, and what is said about faulty data."""

import re
import xml.dom.minidom

import pytest
from conftest import ROOT

import cluework

GENRES = sorted(path.stem for path in (ROOT / "puzzles/genres").glob("*.puz"))
NURIKABE = "const clue = [\n  1 . .\n  . . .\n  . 5 .\n]\nuse nurikabe\n"


def blank(name, height, width):
    return f"const {name} = [\n" + f"{' .' * width}\n" * height + "]\n"


@pytest.mark.parametrize("genre", GENRES)
def test_every_genre_has_an_example_with_one_solution_and_a_board(genre, cli):
    path = ROOT / f"puzzles/grids/{genre}.puz"
    result = cluework.solve(path)
    assert (result.status, result.warnings) == ("unique", ())
    assert str(result).startswith("Puzzle") and "Solution" in str(result)
    pictures = re.findall(r"<svg.*?</svg>", result._repr_html_())
    assert len(pictures) == 2 and all(xml.dom.minidom.parseString(picture) for picture in pictures)
    # Only answers are blue.
    assert [bool(re.search("#1d47a8|#34507f|#a9bddf", picture)) for picture in pictures] == [False, True]


@pytest.mark.parametrize(
    ("text", "count"),
    [
        (blank("clue", 4, 4) + "use sudoku", 288),
        (blank("clue", 4, 4) + "use binairo", 72),  # OEIS A253316
        (blank("clue", 3, 3) + "use masyu", 13),  # OEIS A140517
        (blank("clue", 3, 3) + "use hidato", 784),  # OEIS A158651
        (blank("clue", 3, 3) + "use akari", 6),
        (blank("clue", 2, 2) + "use fillomino", 5),
        ("const rows = [[1] [1] [1]]\nconst columns = [[1] [1] [1]]\nuse nonogram", 6),
    ],
)
def test_empty_grids_have_the_known_numbers_of_solutions(text, count):
    assert cluework.solve(text, count=True).count == count


def test_further_clues_make_a_variant():
    diagonals = "distinct(cell(i, i) for i in 1..4)\ndistinct(cell(i, 5 - i) for i in 1..4)"
    assert cluework.solve(f"{blank('clue', 4, 4)}use sudoku\n{diagonals}", count=True).count == 48


def test_a_clash_names_the_rules(engine):
    result = cluework.solve(NURIKABE + "shaded(1, 1)", engine=engine)
    assert [clue.label for clue in result.conflict] == ["An island is as large as its number", None]


def test_a_rule_file_beside_the_puzzle(tmp_path):
    (tmp_path / "mines.puz").write_text(
        "grid n\nneeds n(cells): 0..8\npred m(cells)\nforall c in n: count(m(d) for d in around(c)) = n(c)"
    )
    (tmp_path / "one.puz").write_text('const n = [1 .; . .]\nuse "mines.puz"\nnot m(1, 1)')
    assert cluework.solve(tmp_path / "one.puz", count=True).count == 3
    with pytest.raises(cluework.SourceError, match="not a file"):
        cluework.solve((tmp_path / "one.puz").read_text())


@pytest.mark.parametrize(
    ("text", "place", "message"),
    [
        ("use nurikabe", (1, 5), "needs 'clue', which is not given"),
        (NURIKABE.replace("5", "q"), (4, 5), "'q' cannot stand in clue: nurikabe takes 1..9"),
        (NURIKABE.replace(". 5 .", ". 5"), (4, 3), "row 3 of clue has 2 entries, but row 1 has 3"),
        (NURIKABE.replace("nurikabe", "nurikab"), (6, 5), "there is no genre called 'nurikab'"),
        (blank("clue", 2, 3) + "use sudoku", (5, 5), "sudoku needs a square grid"),
        ("const clue = [1 2; 1 .]\nuse numberlink", (1, 17), "needs each number exactly twice"),
        ("const rows = [1 1]\nconst columns = [[1] [1]]\nuse nonogram", (1, 15), "takes lists"),
        ("const clue = [\n# . 1\n. . .\n. . .\n]\nuse nurikabe", (2, 1), "'#' starts a comment"),
        ("const clue = [\n. . #\n. 2 #\n]", (2, 5), "'#' starts a comment"),
        ("const clue = [\n3 . 3\n- - -\n2 3 .\n]", (3, 1), "'-' cannot be an entry"),
        ("const sign = [+ . +; + + .; . . .]", (1, 15), "'+' is only part of a frame"),
        (blank("clue", 5, 5) + "use sudoku", (8, 5), "a size that splits into boxes"),
        ('use "rules.txt"', (1, 5), "ends in .puz"),
        ("grid 2, 2\npred p(cells)\nloop(p)", (3, 1), "'loop' needs edges"),
        ("grid 2, 2\npred p(edges(cells))\nnot loop(p)", (3, 5), "must be a whole clue"),
        ("grid 2, 2\npred p(cells)\ndraw stra(c) for c in p", (3, 6), "no mark called 'stra'"),
        ("pred p(1..2, 1..2)\ndraw star(c) for c in p", (2, 6), "needs a grid"),
    ],
)
def test_a_fault_is_reported_in_the_users_file(text, place, message):
    with pytest.raises(cluework.SourceError) as raised:
        cluework.solve(text)
    (error,) = raised.value.errors
    assert (error.line, error.column) == place and message in error.message


@pytest.mark.parametrize("word", ["use", "grid", "needs", "draw", "until", "loop", "region", "cells", "runs", "east"])
def test_no_new_word_is_reserved(word):
    assert cluework.solve(f"var {word}: 1..2\n{word} = 2\n{word} in 1..2").solutions == ({word: 2},)
    assert cluework.solve(f"{word} or p\n{word} -> p\n{word}", count=True).count == 1


def test_a_second_solution_is_marked_where_it_differs():
    text = str(cluework.solve("const clue = [1 2 3 4; 3 4 1 2; . 1 . 3; . 3 . 1]\nuse sudoku"))
    assert sorted(re.findall(r"\[(\d)\]", text)) == ["2", "2", "4", "4"]


@pytest.mark.parametrize("suffix", ["svg", "html", "tex"])
def test_what_a_board_says_stays_text(suffix, cli, tmp_path):
    cli(
        "solve",
        "-",
        "-o",
        f"out.{suffix}",
        stdin='grid 1, 1\npred p(cells)\np(1, 1)\ndraw text(c, "<b>&\\x") for c in p',
    )
    written = (tmp_path / f"out.{suffix}").read_text()
    assert ("\\&" in written and "&\\x" not in written) if suffix == "tex" else "&lt;b&gt;&amp;\\x" in written


@pytest.mark.parametrize("picture", sorted((ROOT / "docs/gallery").iterdir()), ids=lambda path: path.stem)
def test_the_gallery_is_what_solve_draws(picture, cli):
    drawn = cli("solve", ROOT / f"puzzles/grids/{picture.stem}.puz", "--format", "svg").out
    assert drawn == picture.read_text(encoding="utf-8")


def test_a_table_that_the_rules_ignore_is_pointed_out():
    text = blank("total", 4, 4) + blank("clue", 4, 4) + "use sudoku\n"
    assert [warning.message for warning in cluework.solve(text).warnings] == [
        "sudoku has no use for 'total', so it is ignored"
    ]
    assert not cluework.solve(text + "given cell = total").warnings


def test_frames_and_remarks_in_a_table_are_still_skipped():
    text = "const t = [\n+---+---+\n| 1 | 2 |  # the first row\n+---+---+\n| 3 | 4 |\n]\nask t(2, 1)"
    assert cluework.solve(text).questions[0].values == (3,)
