"""What an editor can say of a puzzle while it is being written."""

from cluework.answers.job import Job
from cluework.answers.puzzles.review.review import review
from cluework.answers.puzzles.searching.search import clue_of
from cluework.answers.puzzles.showing.statement import numbered
from cluework.answers.puzzles.solve.solve import solve
from cluework.answers.puzzles.solve.solve_result import Prove, SolveResult
from cluework.answers.puzzles.solve.wanted import Wanted
from cluework.answers.result import Result
from cluework.base.text import listing, plural
from cluework.dsl.puzzle.domains import Kind
from cluework.dsl.puzzle.tree import Puzzle

_BLACKBOARD = 60


def actions_for(puzzle: Puzzle | None) -> list[str]:
    """The names of the actions that suit a puzzle. None stands for a program."""
    if puzzle is None:
        return ["check", "trace", "encode"]
    is_a_theme = bool(puzzle.categories) and not puzzle.clues
    if is_a_theme or (puzzle.data and not any(table.entries for table in puzzle.data.values())):
        return ["generate", "solve"]
    atoms = sum(f.size if f.domain.kind is Kind.TRUTH else f.size * f.domain.size for f in puzzle.families)
    in_class = ["trace", "practise", "encode", "evaluate"] if atoms <= _BLACKBOARD and not puzzle.drawing else []
    return ["solve", "explain", *([] if puzzle.is_plain_logic else ["hint", "sheet"]), "review", *in_class]


def glance(puzzle: Puzzle, job: Job) -> tuple[str, Result]:
    """A few words on the puzzle, as far as the job's time allows, and the result that they come from."""
    solved = solve(job, Wanted(count=True))
    if solved.status == "none":
        return _clash(puzzle, solved), solved
    if goals := [question.result for question in solved.questions if isinstance(question, Prove)]:
        verdict = "the goal follows" if set(goals) == {"proved"} else "the goal does not follow"
        return "" if "unknown" in goals else verdict, solved
    if solved.status != "unique":
        many = "more than one solution" if solved.status == "multiple" else ""
        return many if solved.count is None else plural(solved.count, "solution"), solved
    if puzzle.genre:
        return "unique", solved
    reviewed = review(job)
    if reviewed.stopped:
        return "unique", solved
    spare = plural(len(reviewed.redundant), "spare clue") if reviewed.redundant else "no spare clue"
    return f"unique, {spare}", reviewed


def _clash(puzzle: Puzzle, solved: SolveResult) -> str:
    numbers = [str(number) for clue, number in numbered(puzzle).items() if clue_of(clue) in solved.conflict]
    if not solved.conflict_minimal or not numbers or puzzle.genre:
        return "no solution"
    clues = f"clue{'s' if len(numbers) > 1 else ''} {listing(numbers, most=8)}"
    if len(numbers) < len(solved.conflict):
        return f"{clues} and the givens clash"
    return f"{clues} clash" if len(numbers) > 1 else f"{clues} cannot hold"
