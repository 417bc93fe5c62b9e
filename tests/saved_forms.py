"""A grid puzzle as other programs would save it. The tables are taken from the text with no help from the reader."""

import csv
import io
import re

TABLE = re.compile(r"^const (\w+) = (\[.*\]$|\[\n[^\]]*\])", re.M)
OTHER_SPELLINGS = {
    "masyu": {"w": "○", "b": "●"},
    "akari": {"x": "#"},
    "kakuro": {"x": "#"},
    "yajilin": {"x": "#", "n": "↑", "e": "→", "s": "↓", "w": "←"},
    "kenken": {"plus": "+", "minus": "-", "times": "×", "over": "÷"},
}
ZERO_IS_AN_ENTRY = (
    "akari",
    "binairo",
    "slitherlink",
    "heyawake",
    "yajilin",
    "tents",
    "kenken",
    "killer",
    "nonogram",
    "numberlink",
)


def rows_of(table):
    """With "" for a gap. A list is one row, and a list of lists has a row for each."""
    if table.startswith("[["):
        return [each.split() for each in re.findall(r"\[([\d ]*)\]", table)]
    return [["" if cell == "." else cell for cell in line.split()] for line in table[1:-1].strip("\n").split("\n")]


def by_csv(rows, **options):
    sheet = io.StringIO()
    csv.writer(sheet, lineterminator="\n", **options).writerows(rows)
    return sheet.getvalue().split("\n")[:-1]


def spaced(rows, gap=".", between=" "):
    return [between.join(cell or gap for cell in row) for row in rows]


def markdown(rows, header=None):
    lines = ["| " + " | ".join(cell.ljust(2) for cell in row) + " |" for row in ([header] if header else []) + rows]
    return [lines[0], "|" + "----|" * len(rows[0]), *lines[1:]]


def letters(count):
    return [*"ABCDEFGHIJKLMNOPQRSTUVWXYZ", *(f"A{letter}" for letter in "ABCDEFGHIJKLMNOPQRSTUVWXYZ")][:count]


def touching(rows, gap):
    return spaced(rows, gap, "") if all(len(cell) < 2 for row in rows for cell in row) else spaced(rows, gap)


def labelled(rows):
    return [["", *letters(len(rows[0]))], *([str(number), *row] for number, row in enumerate(rows, 1))]


# Each gives the lines of a table.
FORMS = {
    "commas": by_csv,
    "semicolons": lambda rows: by_csv(rows, delimiter=";"),
    "tabs": lambda rows: by_csv(rows, delimiter="\t"),
    "bars": lambda rows: spaced(rows, "", "|"),
    "quoted": lambda rows: by_csv(rows, quoting=csv.QUOTE_ALL),
    "quoted tabs": lambda rows: by_csv(rows, delimiter="\t", quoting=csv.QUOTE_ALL),
    "commas and spaces": lambda rows: spaced(rows, "", ", "),
    "trimmed tabs": lambda rows: [line.rstrip() for line in spaced(rows, "", "\t")],
    "indented tabs": lambda rows: ["\t" + line for line in spaced(rows, "", "\t")],
    "closing commas": lambda rows: [line + "," for line in spaced(rows, "", ",")],
    "dots and commas": lambda rows: spaced(rows, ".", ","),
    "closed rows": lambda rows: [line + ";" for line in spaced(rows)],
    "markdown": markdown,
    "markdown below an empty header": lambda rows: markdown(rows, [""] * len(rows[0])),
    "markdown below letters": lambda rows: markdown(rows, letters(len(rows[0]))),
    "commas below letters": lambda rows: by_csv([letters(len(rows[0])), *rows]),
    "labelled tabs": lambda rows: by_csv(labelled(rows), delimiter="\t"),
    "dashes": lambda rows: spaced(rows, "-"),
    "dashes and commas": lambda rows: spaced(rows, "-", ","),
    "zeros": lambda rows: spaced(rows, "0"),
    "touching": lambda rows: touching(rows, "."),
    "touching dashes": lambda rows: touching(rows, "-"),
    "touching zeros": lambda rows: touching(rows, "0"),
    "capitals": lambda rows: spaced([[cell.upper() for cell in row] for row in rows]),
    "symbols": spaced,
    "symbols and commas": by_csv,
}


def saved(text, form):
    """The puzzle with all its tables in that form, or None if the form cannot hold it."""
    genre = re.search(r"^use (\w+)", text, re.M)[1]
    spellings = OTHER_SPELLINGS.get(genre, {}) if "symbols" in form else {}
    if ("zeros" in form and genre in ZERO_IS_AN_ENTRY) or ("dashes" in form and genre == "kenken"):
        return None
    if genre == "nonogram" and re.search("touching|letters|labelled|header", form):
        return None
    if genre in ("tents", "skyscrapers") and "labelled" in form:
        return None

    def table(found):
        rows = rows_of(found[2])
        if found[1] != "room":
            rows = [[spellings.get(cell, cell) for cell in row] for row in rows]
        width = max(map(len, rows))
        return "\n".join(
            [f"const {found[1]} = [", *FORMS[form]([row + [""] * (width - len(row)) for row in rows]), "]"]
        )

    return TABLE.sub(table, text)
