"""What every question is asked with."""

from collections.abc import Mapping
from typing import NamedTuple

from cluework.base.budget import Budget
from cluework.base.source import Source


class Job(NamedTuple):
    source: Source
    budget: Budget
    engine: str
    overrides: Mapping[str, int]
