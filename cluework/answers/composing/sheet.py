"""A puzzle as a page to print, with its answer and its story on the next."""

import re
from collections.abc import Iterator, Sequence
from itertools import takewhile
from pathlib import PurePath

from cluework.answers.explaining.explain import explain
from cluework.answers.explaining.explain_result import Telling
from cluework.answers.job import Job
from cluework.answers.puzzles.axes import GridWords, grids_of, staircase
from cluework.answers.puzzles.drawing import drawn_families
from cluework.answers.puzzles.layout import is_board
from cluework.answers.puzzles.solve import solve
from cluework.answers.puzzles.statement import clue_list, givens, numbered
from cluework.answers.puzzles.wanted import Wanted
from cluework.base.text import listing
from cluework.dsl.puzzle.checker import read_puzzle
from cluework.dsl.puzzle.domains import Kind
from cluework.dsl.puzzle.tree import Puzzle
from cluework.reports.document import Block, Content, Document, Heading, Lines, Slides, Table, Text, styled

_LONGEST_TITLE = 40
_MOST_IN_A_STAIRCASE = 60


def booklet(job: Job, texts: Sequence[str]) -> Document:
    """All the puzzles come first, so that the answers can be kept back."""
    pages: list[Block] = []
    answers: list[Block] = []
    for number, text in enumerate(texts, 1):
        own = job._replace(source=job.source.rewritten(text))
        puzzle = read_puzzle(own.source, own.overrides, own.budget)
        title = _heading(puzzle)[0] + (f" {number}" if len(texts) > 1 else "")
        pages += [Heading(title, starts_a_page=number > 1), *puzzle_page(puzzle)[1:]]
        answers += [Heading(f"{title}: the answer", starts_a_page=True), *_answer(puzzle, own)]
    return [*pages, *answers]


def puzzle_page(puzzle: Puzzle) -> Document:
    title, introduction = _heading(puzzle)
    return [Heading(title), *map(Text, introduction), *_puzzle(puzzle)]


def _remarks(text: str) -> str:
    """The comment at the top, less what speaks to the user of a command."""
    lines = [line.strip("# ") for line in takewhile(lambda line: line.startswith("#"), text.splitlines())]
    sentences = re.split(r"(?<=[.?!])\s+", " ".join(lines))
    return " ".join(each for each in sentences if not re.search(r"\s--?[A-Za-z]|cluework|://", each))


def _heading(puzzle: Puzzle) -> tuple[str, list[str]]:
    """A short first sentence is the title. A genre's rule file has both the title and the rules."""
    source = puzzle.source
    remarks = _remarks(source.included[0][1].text if source.included else source.text)
    title, *rest = re.split(r"[.:]\s+|\.$", remarks, maxsplit=1)
    if not title or len(title) > _LONGEST_TITLE or len(title.split()) > 6:
        name = "" if source.name.startswith("<") else PurePath(source.name).stem
        title, rest = name.replace("_", " ").capitalize() or "Puzzle", [remarks]
    return title, [each[0].upper() + each[1:] for each in rest if each]


def _puzzle(puzzle: Puzzle) -> Iterator[Block]:
    grids, words = grids_of(puzzle.categories), GridWords(puzzle)
    covered = {family for category in puzzle.categories for family in category.families}
    covered |= drawn_families(puzzle) if puzzle.drawing else set()
    for grid in grids:
        nouns = listing([words.noun(category) for category in grid])
        yield Text(f"Each {words.noun(grid[0].domain)} has a different {nouns}.")
    wanted: dict[str, list[str]] = {}
    is_an_argument = any(question.kind == "prove" for question in puzzle.questions)
    for family in [family for family in puzzle.shown if family not in covered and not is_an_argument]:
        choices = "true or false" if family.domain.kind is Kind.TRUTH else f"from {family.domain.spelled_out()}"
        name = f"every entry of {family.name}" if family.parameters else family.name
        if len(family.parameters) == 1:
            name = f"{family.name} for each of {family.parameters[0].spelled_out()}"
        wanted.setdefault(choices, []).append(name)
    if wanted:
        yield Lines(
            [f"Find {listing(names)}, {'each ' if len(names) > 1 else ''}{how}." for how, names in wanted.items()]
        )
    # A rule file has said its rules in words.
    own = {clue: n for clue, n in numbered(puzzle).items() if clue.span.start < len(puzzle.source.text)}
    if own:
        yield clue_list(own, puzzle)
    forms = {"ask": "What can be said of {}?", "prove": "Does it follow that {}?"}
    asked = [each.label or forms[each.kind].format(each.text) for each in puzzle.questions]
    if asked:
        yield Lines([Text(question, "strong") for question in asked])
    yield from givens(puzzle)
    for grid in grids:
        if len(grid) * grid[0].domain.size <= _MOST_IN_A_STAIRCASE:
            yield staircase(words, grid, lambda _a, _b: "")


def _answer(puzzle: Puzzle, job: Job) -> Iterator[Block]:
    document = explain(job, Telling(is_data=False))._document()
    job.budget.check()
    at = next((at for at, block in enumerate(document) if isinstance(block, Slides)), None)
    if puzzle.questions or at is None:
        yield from solve(job, Wanted())._document()
    if at is None:
        return
    yield from document[-1:] if puzzle.questions else document[at + 1 :]
    if puzzle.genre or any(map(is_board, puzzle.shown)):
        yield from (block for block in document[:at] if isinstance(block, Table | Text))
    story = document[at]
    assert isinstance(story, Slides)
    rows: list[list[Content]] = []
    for number, slide in enumerate(story.slides, 1):
        inner = [styled(line).text for block in slide.blocks if isinstance(block, Lines) for line in block.lines]
        rows.append([Text(f"{number}.", "strong"), " ".join([slide.text, *inner])])
    yield Table(None, rows)
