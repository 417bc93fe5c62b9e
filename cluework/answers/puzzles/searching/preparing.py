"""From a puzzle's text to its ground form."""

from cluework.answers.job import Job
from cluework.answers.puzzles.searching.worlds import WorldFinder
from cluework.dsl.puzzle.checking.checker import read_puzzle
from cluework.dsl.puzzle.tree import Puzzle
from cluework.encoders.grounding.instances import GroundPuzzle, ground_puzzle


def prepare(job: Job) -> GroundPuzzle:
    """Reads, checks and grounds the job's puzzle."""
    return ground(read_puzzle(job.source, job.overrides, job.budget), job)


def ground(puzzle: Puzzle, job: Job) -> GroundPuzzle:
    """Grounds a checked puzzle, with a solver at hand for the worlds of `knows` and `sure`."""
    return ground_puzzle(puzzle, job.budget, WorldFinder(job))
