"""A table with no domains is the board that was pasted, or else its reader is told."""

import os
import random

import pytest
from conftest import ROOT
from saved_forms import FORMS, TABLE, rows_of, saved

import cluework
from cluework.base.budget import Budget
from cluework.base.source import Source
from cluework.dsl.puzzle.checking.checker import read_puzzle

EXAMPLES = sorted((ROOT / "puzzles/grids").glob("*.puz"))
# In these, the text of some boards does not tell their size.
IN_DOUBT = ("trimmed tabs", "indented tabs", "closing commas", "bars", "markdown", "letters")
SUDOKU = "53..7....6..195....98....6.8...6...34..8.3..17...2...6.6....28....419..5....8..79"


def read(text):
    """The rows of each table that is needed, with "" for a gap, and the warnings."""
    source = Source(text)
    tables = {}
    for name, table in read_puzzle(source, {}, Budget()).data.items():
        *down, across = (domain.values for domain in table.parameters)
        rows = [[table.entries.get((*r, c), "") for c in across] for r in ([(r,) for r in down[0]] if down else [()])]
        rows = rows[0] if isinstance(rows[0][0], tuple) else rows
        tables[name] = [[str(cell) for cell in row] for row in rows]
    return tables, source.warnings


def size_of(table, rest=""):
    result = cluework.solve(f"const t = {table}\n{rest}\ngrid t\nask height, width")
    return result.questions[0].values[0], [warning.message for warning in result.warnings]


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_every_example_in_every_saved_form(path):
    text = path.read_text(encoding="utf-8")
    wanted = {name: rows_of(table) for name, table in TABLE.findall(text)}
    for form in FORMS:
        if other := saved(text, form):
            tables, warnings = read(other)
            if tables != wanted:
                assert any(word in form for word in IN_DOUBT), form
                rows = tables["room" if "room" in tables else "clue"]
                assert f"is read as {len(rows)} rows of {len(rows[0])}" in warnings[0].message, form


@pytest.mark.parametrize(
    ("table", "size"),
    [
        ("[\n1;;1\n2;;2\n]", (2, 3)),
        ("[\n1;2\n3;4\n]", (2, 2)),
        ("[\n1,2\n,\n3,4\n]", (3, 2)),
        ("[\n1\t\t2\n\t\t\n3\t\t4\n]", (3, 3)),
        ("[\n1\t\t\n1\t2\t\n]", (2, 3)),
        ("[\n1\t2\t# top\n3\t4\t# bottom\n]", (2, 2)),
        ("[\n10 20  # = 30\n# ======\n30 40  # (a)\n#,name,age\n]", (2, 2)),
        ("[\n| 2 |   | 2 |\n|:-:|---|--:|\n|   |   |   |\n| 2 |   | 2 |\n]", (3, 3)),
        ("[\n┌───┬───┐\n│ 1 │   │\n├───┼───┤\n│   │   │\n└───┴───┘\n]", (2, 2)),
        ('[\n"a,b",""\n"","say ""no"""\n]', (2, 2)),
        ("[\n1,,2  # the top\n# and below it:\n,3,\n]", (2, 3)),
        ("[1 2; 3 4]", (2, 2)),
        ("[1; 2; 3]", (3, 1)),
        ("[\n  1 2;\n  3 4;\n]", (2, 2)),
        ("[\n\t1 2\n\t3 4\n\t]", (2, 2)),
        ("[\n1, 2,\n3, 4\n]", (2, 2)),
        ("[\n1 . | . 4\n----+----\n. 3 | . .\n]", (2, 4)),
    ],
)
def test_a_table_that_leaves_no_doubt(table, size):
    assert size_of(table) == (size, [])


@pytest.mark.parametrize(
    ("table", "size", "other"),
    [
        ("[\n\t1\t2\n\t3\t4\n]", (2, 2), (2, 3)),
        ("[\n1,2,\n3,4,\n]", (2, 2), (2, 3)),
        ("[\n1,,2,\n,3,,\n]", (2, 4), (2, 3)),
        ("[\n1\t2\t3\n4\n]", (2, 3), (2, 4)),
        ("[\n1\t2\n\n\t4\n]", (3, 2), (3, 3)),
        ("[\n1\t\t2\n33333\t4\n]", (2, 2), (2, 3)),
        ("[\n1\t2\t\n1\t2\t\n]", (2, 3), (2, 2)),
        ("[3\t.\t3\n\t.\t.\t.\n\t.\t.\t.]", (3, 3), (3, 4)),
        ("[\n\t1\t2\n\t3\t2\n\n]", (2, 2), (2, 3)),
        ("[\nrow,A,B\n1,2,\n2,,3\n]", (3, 3), (2, 2)),
        ("[\n1 2 3\na a b\nc c b\n]", (3, 3), (2, 3)),
        ("[\nA B C\n1 2 3\n4 5 6\n]", (3, 3), (2, 3)),
        ("[\nweight,price\n1,2\n]", (2, 2), (1, 2)),
        ("[\n,a,b\n1,7,8\n2,9,\n]", (3, 3), (2, 2)),
        ("[\n| name | pet |\n|---|---|\n| ann | cat |\n]", (2, 2), (1, 2)),
        ("[\n|   |   |\n|---|---|\n| 1 | 2 |\n]", (1, 2), (2, 2)),
    ],
)
def test_a_doubt_draws_a_warning_until_the_size_is_said(table, size, other):
    taken, (warning,) = size_of(table)
    assert taken == size
    assert f"is read as {size[0]} row" in warning and f"of {size[1]}, but" in warning
    for height, width in (size, other):
        taken, warnings = size_of(table, f"grid {height}, {width}")
        assert taken == (height, width) and all("taken for a header" in each for each in warnings)


def test_a_table_that_gives_no_grid_is_in_doubt_too():
    (warning,) = cluework.solve("const t = [\n100\n200\n]\nask t(2, 1)").warnings
    assert "is read as 2 rows of 3, but could be read as 2 rows of 1" in warning.message


def test_another_table_decides():
    assert size_of("[\n1,2,\n3,4,\n]", "const room = [a a b; a b b]") == ((2, 3), [])
    result = cluework.solve("const t = [\n\t1\t2\n\t3\t4\n]\nconst u = [a a b; a b b]\ngrid u\nask t(1, 2)")
    assert (result.questions[0].values, result.warnings) == ((1,), ())


def test_what_stands_above_use_sees_the_table_as_needs_reads_it():
    text = "const clue = [\nB--\n---\n--W\n]\nconst pearls = size(clue)\nuse masyu\nask pearls, clue(1, 1) = b"
    assert cluework.solve(text.replace("--W", "-W-")).questions[0].values == ((2, True),)


@pytest.mark.parametrize(
    "table",
    [
        SUDOKU,
        SUDOKU.replace(".", "0"),
        SUDOKU.replace(".", "-"),
        " ".join(SUDOKU),
        ",".join(SUDOKU).replace(".", ""),
        "\n".join(
            f"{SUDOKU[at : at + 3]} {SUDOKU[at + 3 : at + 6]} {SUDOKU[at + 6 : at + 9]}" for at in range(0, 81, 9)
        ).replace(".", "0"),
        "\n- - - - - - - - -\n".join(
            "\n".join(" ".join(SUDOKU[at : at + 9]) for at in range(top, top + 27, 9)) for top in (0, 27, 54)
        ),
    ],
)
def test_the_spellings_of_a_sudoku(table):
    rows = [[cell.strip(".") for cell in SUDOKU[at : at + 9]] for at in range(0, 81, 9)]
    assert read(f"const clue = [{table}]\nuse sudoku") == ({"clue": rows}, [])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"const clue = [{SUDOKU[1:]}]\nuse sudoku", "needs 'clue' to be a grid"),
        (f"const clue = [{SUDOKU.replace('7', 'x', 1)}]\nuse sudoku", "'x' cannot stand in clue"),
        ("const clue = [3 . . 2 . .]\nuse slitherlink", "needs 'clue' to be a grid"),
        ("const clue = [\n12 . .\n. . . .\n. 4 . .\n]\nuse shikaku", "row 1 of clue has 3 entries"),
        ("const clue = [1 . 0; . . .]\nuse nurikabe", "'0' cannot stand in clue"),
        ("const clue = [\n1\t.\t2\n3\t.\n]\nuse nurikabe", "row 2 of clue has 2 entries"),
        ("const room = [\nAABB\nAAB\nCCBB\n]\nuse norinori", "row 2 of room has 3 entries"),
        ("const clue = [\n* . 1\n. * .\n]\nuse akari", "only part of a frame"),
        ("const rows = [\n1 1\nx\n]\nconst columns = [[1] [] [1]]\nuse nonogram", "cannot stand in rows"),
        ("const clue = [\n1;;;3\n;2;\n;3;;\n;;;4\n]\nuse sudoku", "row 2 of clue has 3 entries"),
        ("const clue = [\n1,,,\n,2,\n,3,,\n,,,4\n]\nuse sudoku", "row 2 of clue has 3 entries"),
        ("const clue = [\n3,,3\n1,,,2\n2,3,\n]\nuse slitherlink", "row 2 of clue has 4 entries"),
        (f"const clue = [{SUDOKU[1:].replace('.', '0')}]\nuse sudoku", "80 characters"),
        (f"const clue = [\n{SUDOKU[1:]}\n]\nuse sudoku", "1 row of 80"),
        ("const clue = [[1, 0], [0, 2]]\nuse nurikabe", "Leave out the brackets"),
        ("const top = [1,,0]\nconst left = [1 0]\nconst clue = [. t; . .]\nuse tents", "'top' has 3 entries"),
        ("const spare = [○ 1; 2 3]\nconst clue = [w .; . .]\nuse masyu", "'○' cannot be an entry"),
        ('const t = [a]\nneeds t(1..1): {a} where b = "B"', "'b' is not among the entries"),
        ('const t = [a]\nneeds t(1..1): {a, b} where a = "+", b = "+"', "already stands for another"),
    ],
)
def test_a_slip_is_not_taken_for_a_spelling(text, message):
    with pytest.raises(cluework.SourceError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("const clue = [\nB X\n1 .\n. .\n]\nuse akari", "its first row is taken for a header"),
        ("const clue = [\n3\t\t3\n\t\t1\t\n2\t3\t\n]\nuse slitherlink", "different numbers of tabs"),
        ("const room = [\nAA|BB\nAA|BB\n--+--\nCC|DD\nCC|DD\n]\nuse norinori", "each letter may be a cell"),
        ("const clue = [\n0,1,2\n3,,3\n,1,\n]\nuse slitherlink", "may be a header"),
        ("const t = [\n1,5;2,5\n3,5;4,5\n]", "is cut up"),
        ("const t = [\n| New York | San Jose |\n| El Paso | Palo Alto |\n]", "is cut up"),
        ("const t = [\n1 200\t2 300\n3 400\t4 500\n]", "is cut up"),
        ("const t = [\n1, 2\n, 3, 4\n]", "at the start or the end of a line"),
        ("const clue = [\n10 12\n13 14\n]\nuse hashi", "each digit is taken for a cell"),
        ("const clue = [\n. . .\n# . . # the second row\n. . .\n]\nuse akari", "read as the start of a comment"),
    ],
)
def test_a_liberty_is_not_taken_in_silence(text, message):
    assert message in read(text)[1][0].message


def test_more_forms_of_the_genres():
    tables, warnings = read("const clue = [\nX.#.\n#.X1\n#XX.  \n....  # the last row\n]\nuse akari")
    assert (tables["clue"][1:3], warnings) == ([["x", "", "x", "1"], ["x", "x", "x", ""]], [])
    tables, _ = read("const clue = [\n| 3.0 |   |\n|:-:|:-:|\n| - | - |\n| 2 | 3 |\n]\nuse slitherlink")
    assert tables["clue"] == [["3", ""], ["", ""], ["2", "3"]]
    tables, _ = read("const rows = [\n1;1\n1\n1;1\n]\nconst columns = [1 1; 1; 1 1]\nuse nonogram")
    assert tables["rows"] == tables["columns"] == [["1", "1"], ["1"], ["1", "1"]]


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ('const t(1..2, 1..2) = [\n"a";"1"\n"b";"2"\n]\nask t(2, 2)', "2"),
        ('const t = [\n"12", "7b"\n"3a", "14"\n]\nask t(2, 2)', "14"),
        ("var c(1..2, 1..3): 1..4\ngiven c = [\n1\t\t\n\t\t2\n\t\n]\nask c(2, 3)", 2),
    ],
)
def test_a_stored_table_keeps_its_reading(text, value):
    assert cluework.solve(text).questions[0].values == (value,)


@pytest.mark.parametrize(
    "text",
    ["const t = [\n" + "1\t" * 4000 + "1\n" * 4000 + "]", "const t(1..2, 1..50000000) = [\n1\t2\n3\t4\n]"],
    ids=["text", "domains"],
)
def test_rows_are_not_filled_up_without_end(text):
    with pytest.raises(cluework.SourceError, match="row 1 of t has"):
        read(text)


def test_a_rule_file_of_ones_own_has_spellings_too():
    text = 'const t = [\n"#" ~ Q; 0 0 #]\ngrid t\nneeds t(cells): 1..9 or {q} where 7 = "#" = "~"'
    assert read(text) == ({"t": [["7", "7", "q"], ["", "", "7"]]}, [])


def test_a_side_of_a_board_may_be_a_column_of_a_spreadsheet():
    tables, warnings = read(
        "const top = [,1,]\nconst left = [\n\n1\n\n]\nconst clue = [t . .; . . .; . . .]\nuse tents"
    )
    assert (tables["top"], tables["left"], warnings) == ([["", "1", ""]], [["", "1", ""]], [])


def test_a_number_in_quotes_stays_a_name_where_the_file_speaks_of_it():
    table = 'const t = [\n"1","2"\n"2","1"\n]\n'
    assert cluework.solve(table + "ask t(1, 2) + 1").questions[0].values == (3,)
    assert cluework.solve('domain D = {"1", "2"}\n' + table + 'ask t(1, 2) = "2"').questions[0].values == (True,)


@pytest.mark.parametrize(
    ("name", "genre"),
    [
        ("Sudoku", "sudoku"),
        ('"Star Battle"', "starbattle"),
        ("Star Battle", "starbattle"),
        ('"Killer Sudoku"', "killer"),
    ],
)
def test_a_genre_is_found_by_its_title(name, genre):
    text = (ROOT / f"puzzles/grids/{genre}.puz").read_text(encoding="utf-8")
    assert read(text.replace(f"use {genre}", f"use {name}")) == read(text)


@pytest.mark.skipif(os.name == "nt", reason="links need a privilege")
def test_use_follows_no_link_out_of_the_folder(tmp_path):
    (tmp_path / "inner").mkdir()
    for place in ("outside.puz", "inner/inside.puz"):
        (tmp_path / place).write_text("pred p\np")
    (tmp_path / "inner/one.puz").write_text('use "rules.puz"')
    (link := tmp_path / "inner/rules.puz").symlink_to("inside.puz")
    assert cluework.solve(tmp_path / "inner/one.puz").status == "unique"
    link.unlink()
    link.symlink_to("../outside.puz")
    with pytest.raises(cluework.SourceError, match="outside the puzzle's folder"):
        cluework.solve(tmp_path / "inner/one.puz")


PIECES = [*"12.-\t\t,,;||  \n\n\n\n#", *"0x+*AB○=│:", '""', '"1"', "--", "| ", "\n\n", "12", "# note", "\n|---|---|\n"]
USES = ["", "grid clue", "use akari", "use sudoku", "const room = [a a; b b]\nuse heyawake", "needs clue(1..2): [0..9]"]
USES += [
    "needs clue(1..2): 0..9",
    "grid size(clue), 2\nneeds clue(1..height): [0..9]",
    "var v(1..2, 1..2): 1..2\ngiven v = {}",
]


@pytest.mark.parametrize("batch", range(int(os.environ.get("CLUEWORK_SEEDS", "6"))))
def test_any_heap_of_separators_is_read_or_refused(batch):
    rng, outcomes = random.Random(batch), set()
    for _ in range(150):
        pieces = rng.sample(PIECES, rng.randint(2, 7))
        table = "[" + "".join(rng.choices(pieces, k=rng.randint(0, 12))) + rng.choice(["]", "\n]"])
        text = f"const clue = {table}\n{rng.choice(USES).format(table)}"
        print(repr(text))  # It is shown if the run fails.
        try:
            outcomes.add(type(read_puzzle(Source(text), {}, Budget())))
        except cluework.SourceError as error:
            outcomes.add(type(error))
    assert len(outcomes) == 2
