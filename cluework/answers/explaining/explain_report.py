"""An explanation, in words."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import takewhile
from typing import NamedTuple

from cluework.answers.explaining.explain_result import DIFFICULTIES, ExplainResult, Telling
from cluework.answers.explaining.finding.inferences import How
from cluework.answers.explaining.finding.points import SILENT, Point
from cluework.answers.explaining.telling.pictures import Pictures, Scene
from cluework.answers.explaining.telling.story import Story
from cluework.answers.explaining.telling.teller import GIVEN, GIVENS
from cluework.answers.notices import stop_notice
from cluework.answers.puzzles.showing.layout import lay_out, open_values
from cluework.answers.puzzles.showing.statement import clue_list, clue_text, givens
from cluework.base.text import plural, shorten
from cluework.dsl.puzzle.domains import show_value
from cluework.dsl.puzzle.tree import Claim
from cluework.reports.document import Block, Document, Lines, Section, Slide, Slides, Table, Text

_MAX_SQUARES = 1_500_000
_MEANINGS = {
    "easy": "every move follows at a glance from one clue at a time",
    "moderate": "some moves take a pattern, a list of cases or a short supposition",
    "hard": "some moves take a supposition that is followed a long way",
    "very hard": "some moves take suppositions within suppositions, or a search",
}


class Background(NamedTuple):
    """What the wording needs besides the result. `cut_short` are the unknowns with more values than are listed."""

    story: Story | None
    detail: Story | None
    """The story that the steps come from."""
    goals: Mapping[Claim, bool]
    cut_short: frozenset[str]
    range_notice: Document
    telling: Telling


class _Told(NamedTuple):
    """A move or a step."""

    text: str
    lines: Sequence[Text]
    clues: Sequence[Sequence[Text]]
    scene: Scene


def report(result: ExplainResult, background: Background, with_boards: bool) -> Document:
    """The clues, then the moves or the steps, then how it ends. For a hint, just one move and its clues."""
    story, notice = background.story, background.range_notice
    stop = stop_notice(result.stopped, "before the explanation was finished") if result.stopped else None
    if story is None:
        return [*notice, *(Text(move.text) for move in result.story), stop or Text("There is no solution.", "bad")]
    # With no solution, the only hint worth having is where it goes wrong.
    is_a_hint = background.telling.next and result.status != "none"
    shown = background.detail or story if background.telling.detail else story
    told = list(_steps(result, shown) if background.telling.detail else _moves(story))
    blocks = [*notice, *_beginning(result, story, is_a_hint)]
    if with_boards and len(story.ledger.facts) * len(told) > 2 * _MAX_SQUARES:
        blocks.append(Text("There are too many moves to draw the board at each.", "muted"))
        with_boards = False
    blocks += _middle(shown, told, is_a_hint, with_boards)
    has_moves = _count_of_givens(told) < len(told)
    if stop:
        return [*blocks, stop]
    if is_a_hint:
        nothing = "Nothing is left to find." if result.solution else "Nothing more is forced."
        return blocks if has_moves else [*notice, Text(nothing)]
    return [*blocks, *_outcome(result, background, story), _summary(result, shown, has_moves)]


def _beginning(result: ExplainResult, story: Story, is_a_hint: bool) -> Iterator[Block]:
    """All the clues and the givens, or for a hint only the clues that it uses."""
    numbers, puzzle = story.teller.citer.numbers, story.places.puzzle
    if wanted := _claims(story, [p for move in story.moves for p in move.points]) if is_a_hint else list(numbers):
        yield clue_list({clue: numbers[clue] for clue in wanted}, puzzle)
    if story.places.is_on_a_board and story.moves:
        yield Text("R2C3 is the cell in row 2 and column 3.", "muted")
    if not is_a_hint:
        yield from givens(puzzle)
    if result.objective is not None:
        yield Text(f"The solver finds that the best value of the objective is {show_value(result.objective)}.")


def _middle(story: Story, told: Sequence[_Told], is_a_hint: bool, with_boards: bool) -> Iterator[Block]:
    """A slide for each move or step. A hint with no board is only its lines."""
    scenes, known = [each.scene for each in told], story.known if is_a_hint else ()
    pictures = Pictures(story.ledger, story.places, scenes, known) if with_boards else None
    worth_a_slide = range(_count_of_givens(told), len(told))
    slides = [_slide(told[at], list(pictures.after(at)) if pictures else []) for at in worth_a_slide]
    if slides and is_a_hint and not pictures:
        yield Lines([slides[0].text, *(line._replace(depth=line.depth + 1) for line in told[-1].lines)])
    elif slides:
        yield Slides(slides)


def _count_of_givens(told: Sequence[_Told]) -> int:
    """How many at the start only state the givens. The data has them like any other, but a reader needs no slide."""
    return len(list(takewhile(lambda each: each.text.startswith((GIVENS, GIVEN)), told)))


def _slide(told: _Told, figures: Sequence[Block]) -> Slide:
    said: list[Block] = [Lines(told.lines)] if told.lines else []
    if figures:  # Even if it is empty, the table keeps the board in its place.
        said.append(Table(None, told.clues))
    return Slide("", told.text, said, figures=figures)


def _claims(story: Story, points: Iterable[Point]) -> list[Claim]:
    """The numbered clues that the points use, in order."""
    origins = {story.rules.instances[clue].origin for point in points for clue in point.clues}
    return [claim for claim in story.teller.citer.numbers if claim in origins]


def _clue_rows(story: Story, points: Iterable[Point]) -> list[list[Text]]:
    numbers, puzzle = story.teller.citer.numbers, story.places.puzzle
    return [[Text(f"{numbers[c]}.", "muted"), Text(clue_text(c, puzzle))] for c in _claims(story, points)]


def _moves(story: Story) -> Iterator[_Told]:
    for move, lines in zip(story.moves, story.lines, strict=True):
        inset = next((at for at, (depth, _) in enumerate(lines) if depth), len(lines))
        rest = [Text(line, depth=max(0, depth - 1)) for depth, line in lines[inset:]]
        clues = _clue_rows(story, move.points)
        used = {literal for point in move.points for literal in point.rests_on}
        yield _Told(" ".join(line for _, line in lines[:inset]), rest, clues, Scene(used, move.conclusions))


def _steps(result: ExplainResult, story: Story) -> Iterator[_Told]:
    """Each step, with a line for the facts that it uses unless its sentence already names them."""
    # After a stop there are no steps.
    for step, point in zip(result.steps, story.points, strict=False):
        lines = [Text(line.text, depth=max(0, line.depth - 1)) for line in step.cases]
        used = story.teller.phrases.facts(point.rests_on)
        if used not in step.text and not (point.how in SILENT and point.rests_on == point.because.keys()):
            lines.append(Text(f"Facts used: {used}.", "muted"))
        if point.how is How.CASES and len(point.clues) > 1:
            apart = story.teller.citer.clues(list(point.clues)[1:])
            lines.append(Text(f"By {apart}, the values differ.", "muted"))
        yield _Told(step.text, lines, _clue_rows(story, [point]), Scene(point.rests_on, point.conclusions))


def _outcome(result: ExplainResult, background: Background, story: Story) -> Iterator[Block]:
    """How it ends: with the goals, the solution, the lack of one, or what stays open."""
    puzzle, goals = story.grounded.puzzle, {} if background.telling.detail else background.goals
    for goal, follows in goals.items():
        name = f'"{goal.label}"' if goal.label else shorten(goal.text, 100)
        if follows:
            yield Text(f"So {name} follows.", "good")
        else:
            yield Text(f"{name} does not follow. 'solve' shows why.", "bad")
    if any(goals.values()):
        return
    if result.solution is not None:
        yield from lay_out(puzzle, result.solution)
        yield Text(f"Every move is forced, so the {'optimal ' if puzzle.objective else ''}solution is unique.", "good")
    elif result.status == "none":
        yield Text("There is no solution.", "bad")
    else:
        nothing = "Nothing else" if result.story or result.steps else "Nothing"
        title = f"{nothing} is forced: there is more than one solution. This stays open:"
        yield Section(title, [open_values(puzzle, result.undetermined, background.cut_short)])


def _summary(result: ExplainResult, story: Story, has_moves: bool) -> Block:
    """The line about the difficulty of what is shown."""
    if not has_moves or result.difficulty is None:
        return Text("Difficulty: easy, since there is nothing to deduce.")
    suppositions = sum(point.how is How.SUPPOSITION for point in story.points)
    difficulty = DIFFICULTIES[story.level]
    text = f"Difficulty: {difficulty}, since {_MEANINGS[difficulty]}."
    if suppositions:
        text += f" There {'is' if suppositions == 1 else 'are'} {plural(suppositions, 'supposition')}."
    return Text(text, "strong")
