"""`-D trips=1..20`: the first value of a constant with which the puzzle has a solution."""

from collections.abc import Mapping

from cluework.answers.job import Job
from cluework.answers.puzzles.searching.preparing import prepare
from cluework.answers.puzzles.searching.search import Search
from cluework.base.errors import Mistake, SourceError
from cluework.base.text import digits, listing
from cluework.reports.document import Document, Text


class ConstantRange:
    """Tries the job's range, if it has one. It keeps how far it has got, which is what a stopped run reports."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self.name, self.values = next(iter(job.ranges.items()), ("", range(0)))
        self.tried: int | None = None
        """The last value that was decided."""
        self.is_found = False

    def settled(self) -> Job:
        """The job with the first value that has a solution, or else with the last one."""
        job = self.job
        if not job.ranges:
            return job
        if len(job.ranges) > 1:
            raise Mistake(None, f"-D {listing(list(job.ranges))}: only one constant can be given a range")
        if not self.values:
            raise Mistake(None, f"-D {self.name}: the range is empty")
        warned = len(job.source.warnings)
        for value in self.values:
            job = job._replace(overrides={**job.overrides, self.name: value}, ranges={})
            try:
                self.is_found = Search(prepare(job), job).solver.satisfiable()
            except SourceError as error:
                raise self._at(value, error) from None
            self.tried = value
            del job.source.warnings[warned:]
            if self.is_found:
                break
        return job

    def _at(self, value: int, error: SourceError) -> SourceError:
        setting = f" (with {self.name} = {digits(value)})"
        return SourceError(
            each._replace(message=each.message + setting) if each.line else each for each in error.errors
        )

    @property
    def defined(self) -> Mapping[str, int] | None:
        """The numbers from `-D` with the value that was found, or None if there is a range and none was."""
        if not self.name:
            return self.job.numbers
        return {**self.job.numbers, self.name: self.tried} if self.is_found and self.tried is not None else None

    def notice(self) -> Document:
        """A line that says how the search went, or nothing if no value was decided."""
        if self.tried is None:
            return []
        first, setting = digits(self.values[0]), f"{self.name} = {digits(self.tried)}"
        if self.is_found:
            last = digits(self.values[-1])
            return [Text(f"{setting} is the first value from {first} to {last} with a solution.", "good")]
        none = f"No value of {self.name} from {first} to {digits(self.tried)} has a solution."
        return [Text(f"{none} With {setting}:" if self.tried == self.values[-1] else none, "bad")]
