"""A program's verification condition, for the commands that show or export it."""

from cluework.answers.job import Job
from cluework.base.errors import Mistake
from cluework.dsl.program.checker import read_program
from cluework.encoders.program.condition import Condition


def condition_of(job: Job, goal: int | None, overflow: bool, by_paths: bool = False) -> Condition:
    """For a program, `goal` counts its checks."""
    job.refuse_overrides("a program")
    condition = Condition(read_program(job.source, overflow, job.budget), job.budget, by_paths)
    if goal is not None and not 1 <= goal <= len(condition.obligations):
        raise Mistake(None, f"--goal {goal}: the number of checks here is {len(condition.obligations)}")
    if goal is not None:
        condition.obligations = [condition.obligations[goal - 1]]
    return condition
