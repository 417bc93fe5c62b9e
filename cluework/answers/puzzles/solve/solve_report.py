"""The result of `solve`, in words."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from cluework.answers.notices import clue_table, stop_notice
from cluework.answers.puzzles.searching.conflict import impossible_rule
from cluework.answers.puzzles.searching.search import clue_of
from cluework.answers.puzzles.showing.drawing import Artist, drawn_families, with_differences
from cluework.answers.puzzles.showing.layout import Flat, lay_out, only_for
from cluework.answers.puzzles.showing.wording import formatted, statement
from cluework.answers.puzzles.solve import ask_report
from cluework.answers.puzzles.solve.questions import Findings
from cluework.answers.puzzles.solve.solve_result import Ask, Prove, SolveResult
from cluework.answers.puzzles.solve.wanted import Wanted
from cluework.base.text import plural, shorten
from cluework.dsl.puzzle import tree
from cluework.dsl.puzzle.domains import Value, show_key, show_value
from cluework.reports.document import Block, Boards, Document, Lines, Section, Text

_DIFFERENCES = 8


class Background(NamedTuple):
    """What the wording needs besides the result. `findings` are keyed by the number of their question."""

    puzzle: tree.Puzzle | None
    findings: Mapping[int, Findings]
    wanted: Wanted
    listed: int
    clash_rules: Sequence[str]
    range_notice: Document
    shows_solutions: bool = True


def numbered_solution(puzzle: tree.Puzzle, solution: Flat, number: int) -> Document:
    """One solution of a listing, under its number."""
    return [Section(Text(f"Solution {number}", "strong"), lay_out(puzzle, solution))]


def sheet(result: SolveResult, background: Background) -> tuple[str | None, Document]:
    """The solutions as CSV, or None if there is none. And the rest of the report."""
    from cluework.answers.puzzles.showing.sheets import as_csv

    if background.puzzle is None or not result.solutions:
        return None, report(result, background)
    is_a_list = background.wanted.lists and result.optimal is not False
    text = as_csv(background.puzzle, result.solutions if is_a_list else result.solutions[:1], is_a_list)
    return text, report(result, background._replace(shows_solutions=False))


def report(result: SolveResult, background: Background) -> Document:
    """The solutions, the objective, the verdict and the answers to the questions, in that order."""
    puzzle = background.puzzle
    if puzzle is None:
        unfinished = "before the next value was decided" if background.range_notice else "before the puzzle was read"
        return [*background.range_notice, stop_notice(result.stopped, unfinished)]
    blocks: list[Block] = []
    if _is_about_validity(puzzle):
        blocks += _validities(result, puzzle)
        if not _has_news_of_solutions(result, background.wanted):
            return [*blocks, *background.range_notice]
    blocks += _solutions(result, puzzle, background.wanted) if background.shows_solutions else ()
    blocks += background.range_notice
    if puzzle.objective and result.objective is not None and result.bound is not None:
        blocks.append(_objective(puzzle.objective, result.objective, result.bound))
    verdict = _no_solution if result.status == "none" else _verdict
    return [*blocks, *verdict(result, puzzle, background), *_answers(result, puzzle, background)]


def _is_about_validity(puzzle: tree.Puzzle) -> bool:
    """Whether it has goals and no premises."""
    has_a_goal = any(claim.kind == "prove" for claim in puzzle.questions)
    return has_a_goal and not (puzzle.clues or puzzle.categories or puzzle.objective)


def _has_news_of_solutions(result: SolveResult, wanted: Wanted) -> bool:
    """Without a clue every valuation is a solution, which is only news to someone who asked about them."""
    has_an_ask = any(isinstance(question, Ask) for question in result.questions)
    return wanted.lists or wanted.count or has_an_ask or result.status in ("none", "unknown")


def _solutions(result: SolveResult, puzzle: tree.Puzzle, wanted: Wanted) -> Iterator[Block]:
    if wanted.lists and result.optimal is not False:
        for number, solution in enumerate(result.solutions, 1):
            yield from numbered_solution(puzzle, solution, number)
    elif result.solutions:
        yield from lay_out(puzzle, result.solutions[0], with_the_puzzle=True)


def _answers(result: SolveResult, puzzle: tree.Puzzle, background: Background) -> Iterator[Block]:
    """A block for each question, except for goals without premises, which have opened the report."""
    has_premises, has_no_solution = not _is_about_validity(puzzle), result.status == "none"
    needs_a_caveat = has_no_solution
    for at, (claim, question) in enumerate(zip(puzzle.questions, result.questions, strict=True)):
        if isinstance(question, Ask):
            yield ask_report.answer(question, background.findings.get(at), claim, puzzle, has_no_solution)
        elif has_premises:
            yield _proved(question, puzzle)
            needs_a_caveat = needs_a_caveat or question.result != "refuted"
    if puzzle.universes and needs_a_caveat:
        yield Text(only_for(puzzle.universes))


def _objective(claim: tree.Claim, value: Value, bound: Value) -> Text:
    extreme, beyond = ("least", "less") if claim.kind == "minimize" else ("greatest", "more")
    what = f'"{claim.label}"' if claim.label else shorten(claim.text)
    if value == bound:
        return Text(f"The {extreme} possible value of {what} is {show_value(value)}.", "good")
    so_far = f"The {extreme} value of {what} so far is {show_value(value)}. It is not proved optimal"
    return Text(f"{so_far}, but no solution has {beyond} than {show_value(bound)}.", "bad")


def _verdict(result: SolveResult, puzzle: tree.Puzzle, background: Background) -> Iterator[Block]:
    noun, wanted = "optimal solution" if result.optimal else "solution", background.wanted
    if result.status == "unknown":
        when = "during the search for a better one" if result.solutions else "before a solution was found or ruled out"
        yield stop_notice(result.stopped, when)
    elif result.status == "unique":
        yield Text(f"The {noun} is unique.", "good")
    elif result.count is not None:
        counted = f"There are {plural(result.count, noun)}."
        yield Text(f"{counted} One is shown above." if wanted.count and background.shows_solutions else counted, "good")
    elif wanted.quick:
        yield Text(f"There may be other {noun}s: --quick does not look.", "muted")
    elif result.status == "solved":
        yield stop_notice(result.stopped, f"before it was decided whether this is the only {noun}")
    elif wanted.count:
        yield stop_notice(result.stopped, f"before the {noun}s were counted. There is more than one")
    elif wanted.lists and background.listed == wanted.n:
        yield Text(f"There are more {noun}s than the {background.listed:,} shown.")
    elif wanted.lists:
        yield stop_notice(result.stopped, f"after {plural(background.listed, noun)}. There may be more")
    else:
        differences = list(_differences(puzzle, *result.solutions))
        where = "where it is marked" if isinstance(differences[0], Boards) else "here"
        yield Section(f"There is more than one {noun}. A second one differs {where}:", differences)


def _differences(puzzle: tree.Puzzle, first: Flat, second: Flat) -> Iterator[Block]:
    keys = [key for key in first if first[key] != second[key]]
    if puzzle.drawing:
        artist, drawn = Artist(puzzle), drawn_families(puzzle)
        board = with_differences(artist.solved(second), artist.solved(first))
        if drawn and board.of_kind("spot"):
            yield Boards([board._replace(title="A second solution")])
            on_the_board = {show_key(family.name, key) for family in drawn for key in family.arguments()}
            keys = [key for key in keys if key not in on_the_board]
    if keys:
        yield _in_lines(puzzle, keys, first, second)


def _in_lines(puzzle: tree.Puzzle, keys: list[str], first: Flat, second: Flat) -> Lines:
    shown = keys if len(keys) <= _DIFFERENCES + 1 else keys[:_DIFFERENCES]
    unknowns = {show_key(f.name, arguments): (f, arguments) for f in puzzle.shown for arguments in f.arguments()}
    lines = []
    for key in shown:
        family, arguments = unknowns[key]
        old, new = (formatted(puzzle, family, solution[key]) for solution in (first, second))
        said = statement(puzzle, family, arguments, [second[key]])
        if said is None:
            lines.append(f"{key} = {new} instead of {old}")
        else:
            lines.append(said if isinstance(second[key], bool) else f"{said} (instead of {old})")
    if len(shown) < len(keys):
        lines.append(f"and in {len(keys) - len(shown):,} more places")
    return Lines(lines)


def _no_solution(result: SolveResult, puzzle: tree.Puzzle, background: Background) -> Iterator[Block]:
    yield Text("There is no solution.", "bad")
    clues = result.conflict
    if result.conflict_minimal and not clues:
        yield Text(f"No clue is to blame: {impossible_rule(puzzle)}.")
    elif result.conflict_minimal:
        rule = f", given that {' and '.join(background.clash_rules)}" if background.clash_rules else ""
        if any(claim.uses_worlds and clue_of(claim) in clues for claim in puzzle.clues):
            rule = f", in this order and with no others{rule}"
        title = f"These {len(clues)} clues clash{rule}. Without any one of them, the others can hold."
        yield Section(title if len(clues) > 1 else f"This clue cannot hold{rule}:", [clue_table(clues)])
    else:
        if result.stopped:
            yield stop_notice(result.stopped, "while the clues that clash were being narrowed down")
        if clues:
            yield Section("The clash is among these, but some may play no part:", [clue_table(clues)])
    if puzzle.genre and clues:
        yield Text("'explain' shows where on the board it goes wrong.", "muted")


def _named(question: Prove) -> str:
    goal = shorten(question.text, 80)
    if not question.label:
        return goal
    # A number alone would not tell the reader what was proved.
    return f"({question.label}) {goal}" if question.label.isdecimal() else f'"{question.label}"'


def _validities(result: SolveResult, puzzle: tree.Puzzle) -> Iterator[Block]:
    """The verdict on each goal of a file with no premises."""
    goals = [question for question in result.questions if isinstance(question, Prove)]
    for goal in goals:
        if goal.countermodel is not None:
            title = Text(f"Not valid: {_named(goal)} is false in this countermodel:", "bad")
            yield Section(title, lay_out(puzzle, goal.countermodel))
        elif goal.result == "proved":
            valid = "Valid over this domain" if puzzle.universes else "Valid"
            yield Text(f"{valid}: {_named(goal)} is true under every valuation.", "good")
        else:
            yield _proved(goal, puzzle)
    if puzzle.universes and any(goal.result == "proved" for goal in goals):
        yield Text(only_for(puzzle.universes))


def _proved(question: Prove, puzzle: tree.Puzzle) -> Block:
    goal = _named(question)
    if question.countermodel is not None:
        title = Text(f"Refuted: {goal} does not follow. In this countermodel every clue holds and it does not:", "bad")
        return Section(title, lay_out(puzzle, question.countermodel))
    if question.result == "proved":
        solution = "optimal solution" if puzzle.objective else "solution"
        return Text(f"Proved: {goal} holds in every {solution}.", "good")
    if question.result == "vacuous":
        return Text(f"Vacuous: {goal} follows only because the clues contradict each other.", "bad")
    return Text(f"Unknown: the work was stopped before {goal} was decided.", "bad")
