"""What every question is asked with."""

from collections.abc import Mapping
from typing import NamedTuple

from cluework.base.budget import Budget
from cluework.base.errors import Mistake
from cluework.base.source import Source


class Job(NamedTuple):
    source: Source
    budget: Budget
    engine: str
    overrides: Mapping[str, int]

    def refuse_overrides(self, what: str) -> None:
        for name in self.overrides:
            raise self.source.error([Mistake(None, f"-D {name}: {what} has no 'const' to override")])
