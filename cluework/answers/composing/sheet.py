"""A puzzle as a page to print, with its answer and its story on the next."""

import re
from collections.abc import Iterator, Sequence
from itertools import takewhile
from pathlib import PurePath

from cluework.answers.composing.data import data_blocks, unknowns_in_words, with_numbers
from cluework.answers.explaining.explain import explain
from cluework.answers.explaining.explain_result import Telling
from cluework.answers.job import Job
from cluework.answers.puzzles.showing.axes import GridWords, axes_of, grids_of, items_of, staircase
from cluework.answers.puzzles.showing.drawing import drawn_families
from cluework.answers.puzzles.showing.layout import is_board, wrapped
from cluework.answers.puzzles.showing.statement import clue_list, clue_text, givens, numbered
from cluework.answers.puzzles.solve.solve import solve
from cluework.answers.puzzles.solve.wanted import Wanted
from cluework.base.text import listing
from cluework.dsl.puzzle.checking.checker import read_puzzle
from cluework.dsl.puzzle.domains import Kind
from cluework.dsl.puzzle.tree import Category, Claim, Family, Puzzle
from cluework.reports.document import Block, Content, Document, Heading, Lines, Slides, Table, Text, styled

_LONGEST_TITLE = 40
_MOST_IN_A_STAIRCASE = 60
_EXTREMES = {"minimize": "small", "maximize": "large"}
_QUESTIONS = {"ask": "What can be said of {}?", "prove": "Does it follow that {}?"}


def booklet(job: Job, texts: Sequence[str]) -> Document:
    """A page for each puzzle, and then one for each answer, so that the answers can be kept back."""
    pages: list[Block] = []
    answers: list[Block] = []
    for number, text in enumerate(texts, 1):
        own = job.with_text(text)
        puzzle = read_puzzle(own.source, own.overrides, own.budget)
        title = _heading(puzzle)[0] + (f" {number}" if len(texts) > 1 else "")
        pages += [Heading(title, starts_a_page=number > 1), *puzzle_page(puzzle)[1:]]
        answers += [Heading(f"{title}: the answer", starts_a_page=True), *_answer(puzzle, own)]
    return [*pages, *answers]


def puzzle_page(puzzle: Puzzle) -> Document:
    """The puzzle for a reader: its title, rules, clues and data, and a board or a grid to fill in."""
    title, introduction = _heading(puzzle)
    return [Heading(title), *map(Text, introduction), *_puzzle(puzzle)]


def _remarks(text: str) -> str:
    """The comment at the top, less what speaks to the user of a command."""
    lines = [line.strip("# ") for line in takewhile(lambda line: line.startswith("#"), text.splitlines())]
    sentences = re.split(r"(?<=[.?!])\s+", " ".join(lines))
    return " ".join(each for each in sentences if not re.search(r"\s--?[A-Za-z]|cluework|://", each))


def _heading(puzzle: Puzzle) -> tuple[str, list[str]]:
    """The title and the paragraphs of the opening comment, or of a rule file's. A short first sentence is the title."""
    source = puzzle.source
    first, *others = [with_numbers(_remarks(file.text), puzzle) for _, file in source.included or [(0, source)]]
    title, *rest = re.split(r"[.:]\s+|\.$", first, maxsplit=1)
    if not title or len(title) > _LONGEST_TITLE or len(title.split()) > 6:
        name = "" if source.name.startswith("<") else PurePath(source.name).stem
        title, rest = name.replace("_", " ").capitalize() or "Puzzle", [first]
    return title, [each[0].upper() + each[1:] for each in (*rest, *others) if each]


def _is_told_in_words(clue: Claim, puzzle: Puzzle) -> bool:
    """Whether the clue is from a rule file whose opening comment is more than a title, and so says its rules."""
    start, file = puzzle.source.file_at(clue.span.start)
    return start > 0 and len(_remarks(file.text).split()) > 6


def _puzzle(puzzle: Puzzle) -> Iterator[Block]:
    grids, words = grids_of(puzzle.categories), GridWords(puzzle)
    for grid in grids:
        nouns = listing([words.noun(category) for category in grid])
        yield Text(f"Each {words.noun(grid[0].domain)} has a different {nouns}.")
    pictured = _on_a_picture(puzzle)
    is_an_argument = any(question.kind == "prove" for question in puzzle.questions)
    wanted = [family for family in puzzle.shown if family not in pictured and not is_an_argument]
    if wanted:
        yield Lines([f"Find {names}, {choices}." for names, choices in unknowns_in_words(wanted)])
    yield from _clues_and_tasks(puzzle, [family for family in puzzle.families if family not in (*wanted, *pictured)])
    yield from givens(puzzle)
    for grid in grids:
        yield _blank_grid(words, grid)


def _on_a_picture(puzzle: Puzzle) -> set[Family]:
    """The unknowns that the board or a logic grid introduces."""
    # A board does not say which numbers go in it. A rule file's comment does.
    told = {f for f in drawn_families(puzzle) if f.domain.kind is Kind.TRUTH or puzzle.source.file_at(f.span.start)[0]}
    return told.union(*(category.families for category in puzzle.categories))


def _clues_and_tasks(puzzle: Puzzle, untold: Sequence[Family]) -> Iterator[Block]:
    """The clues, the questions and the objective, and then what the names in their formulas mean."""
    own = {clue: n for clue, n in numbered(puzzle).items() if not _is_told_in_words(clue, puzzle)}
    if own:
        yield clue_list(own, puzzle, longest=None)
    tasks = [*puzzle.questions, *filter(None, [puzzle.objective])]
    if tasks:
        yield Lines([Text(_task(each), "strong") for each in tasks])
    formulas = [clue.text for clue in own if clue_text(clue, puzzle) != clue.label]
    formulas += [each.text for each in tasks if not each.label]
    yield from data_blocks(puzzle, formulas, untold)


def _blank_grid(words: GridWords, grid: Sequence[Category]) -> Block:
    """A logic grid to fill in, or just its items if it would be too large."""
    if len(grid) * grid[0].domain.size <= _MOST_IN_A_STAIRCASE and all(map(items_of, axes_of(grid))):
        return staircase(words, grid, lambda _a, _b: "")
    axes = {words.noun(axis): [*map(words.label, items_of(axis))] for axis in axes_of(grid)}
    return Lines([line for noun, items in axes.items() for line in wrapped(f"{noun}:", items)])


def _task(claim: Claim) -> str:
    if claim.kind in _EXTREMES:
        return f"Make this as {_EXTREMES[claim.kind]} as it can be: {claim.label or claim.text}"
    return claim.label or _QUESTIONS[claim.kind].format(claim.text)


def _answer(puzzle: Puzzle, job: Job) -> Iterator[Block]:
    """The solution, and then the moves that find it if `explain` has any."""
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
    elif puzzle.objective:
        yield from (block for block in document[:at] if isinstance(block, Text))
    story = document[at]
    assert isinstance(story, Slides)
    yield _numbered_moves(story)


def _numbered_moves(story: Slides) -> Table:
    rows: list[list[Content]] = []
    for number, slide in enumerate(story.slides, 1):
        inner = [styled(line).text for block in slide.blocks if isinstance(block, Lines) for line in block.lines]
        rows.append([Text(f"{number}.", "strong"), " ".join([slide.text, *inner])])
    return Table(None, rows)
