"""An explanation, in words."""

from collections.abc import Iterator, Sequence
from itertools import takewhile
from typing import NamedTuple

from cluework.answers.explaining.boards import Boards
from cluework.answers.explaining.deduction import Deduction
from cluework.answers.explaining.difficulty import hardness
from cluework.answers.explaining.explain_result import ExplainResult
from cluework.answers.explaining.narrator import states_a_given
from cluework.answers.explaining.theory import Theory
from cluework.answers.puzzles.layout import lay_out, open_values
from cluework.answers.result import stop_notice
from cluework.base.text import digits, listing, plural
from cluework.reports.document import Block, Document, Lines, Section, Slide, Slides, Table, Text

_MAX_SQUARES = 1_500_000
_MEANINGS = {
    "easy": "every step follows at a glance from at most one clue",
    "moderate": "some steps take a close look at one clue, or a supposition and two clues",
    "hard": "some steps take a supposition that is followed through several clues",
    "very hard": "some steps take suppositions within suppositions",
}


class Background(NamedTuple):
    """What the wording needs besides the result. `cut_short` are the unknowns with more values than are listed."""

    theory: Theory | None
    deductions: Sequence[Deduction]
    cut_short: frozenset[str]
    sweep: Document


def report(result: ExplainResult, background: Background, with_boards: bool) -> Document:
    theory, steps = background.theory, result.steps
    # The givens are steps like any other in the data, but a reader takes them in at once.
    opening = takewhile(
        lambda d: theory and not d.told and states_a_given(theory, d.reason, d.conclusions), background.deductions
    )
    givens = len(list(opening))
    boards = Boards(theory, background.deductions) if theory else None
    blocks = [*background.sweep]
    if result.objective is not None:
        blocks.append(Text(f"The solver finds that the best value of the objective is {digits(result.objective)}."))
    if boards and givens:
        blocks.append(Section(Text("Given", "strong"), boards.given(givens)))
    if boards and with_boards and boards.squares * len(steps) > _MAX_SQUARES:
        blocks.append(Text("There are too many steps to draw the board at each.", "muted"))
        with_boards = False
    slides = []
    for at, step in enumerate(steps[givens:], givens):
        cases = [Text(line.text, depth=line.depth) for line in step.cases]
        cited = [[Text(f"line {clue.line}", "muted"), Text(clue.text, "reason")] for clue in step.clues]
        figures = list(boards.after(at)) if boards and with_boards else []
        said: list[Block] = []
        if figures:  # Even if it is empty, it keeps the board in its place.
            said.append(Table(None, cited))
        if cases:
            said.append(Lines(cases))
        slides.append(Slide("", step.text, said, figures=figures))
    if slides:
        blocks.append(Slides(slides))
    if result.stopped:
        return [*blocks, stop_notice(result.stopped, "before the explanation was finished")]
    return [*blocks, *_outcome(result, background), _summary(result, background.deductions[givens:])]


def _outcome(result: ExplainResult, background: Background) -> Iterator[Block]:
    if result.solution is not None and background.theory:
        yield from lay_out(background.theory.grounded.puzzle, result.solution)
        yield Text("Every step is forced, so the solution is unique.", "good")
    elif result.status == "none":
        yield Text("There is no solution.", "bad")
    elif background.theory:
        nothing = "Nothing else" if result.steps else "Nothing"
        title = f"{nothing} is forced: there is more than one solution. This stays open:"
        yield Section(
            title, [open_values(background.theory.grounded.puzzle, result.undetermined, background.cut_short)]
        )


def _summary(result: ExplainResult, steps: Sequence[Deduction]) -> Block:
    if not steps or result.difficulty is None:
        return Text("Difficulty: easy, since there is nothing to deduce.")
    number, hardest = max(enumerate(steps, 1), key=lambda each: hardness(each[1]))
    uses = [plural(len(hardest.reason.clues), "clue"), plural(len(hardest.reason.facts), "fact")]
    by_cases = sum(bool(step.cases) for step in steps)
    average = sum(len(step.reason.facts) for step in steps) / len(steps)
    totals = f"{plural(len(steps), 'step')}, with {average:.1f} earlier facts on average"
    if by_cases:
        totals += f"; {by_cases:,} by cases"
    verdict = Text(f"Difficulty: {result.difficulty}, since {_MEANINGS[result.difficulty]}.", "strong")
    return Lines([verdict, f"{totals}. The hardest is step {number:,}, with {listing(uses)}."])
