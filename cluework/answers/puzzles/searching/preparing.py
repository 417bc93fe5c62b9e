"""From a puzzle's text to its ground form."""

from functools import cache

from cluework.answers.job import Job
from cluework.answers.puzzles.searching import worlds
from cluework.dsl.puzzle.checking.checker import read_puzzle
from cluework.dsl.puzzle.tree import Puzzle
from cluework.encoders.grounding.instances import GroundPuzzle, WorldFinder, ground_puzzle


def prepare(job: Job) -> GroundPuzzle:
    return ground(read_puzzle(job.source, job.overrides, job.budget), job)


def ground(puzzle: Puzzle, job: Job) -> GroundPuzzle:
    @cache
    def finder() -> WorldFinder:
        return worlds.WorldFinder(job)

    return ground_puzzle(puzzle, job.budget, lambda above: finder()(above))
