"""What every question is asked with."""

import os
from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import Any, NamedTuple

from cluework.base.budget import Budget
from cluework.base.errors import Diagnostic, Mistake
from cluework.base.source import Source
from cluework.dsl.foreign import Language, language_by_name, language_by_text
from cluework.dsl.puzzle.outside.datum import Overrides, Supplied
from cluework.solver.auto import COMPILED


def overrides_of(define: Mapping[str, Any], data: Sequence["str | os.PathLike[str]"], megabytes: int) -> Overrides:
    """What `-D` and `--data` give, with their files read. A range is still among them."""
    if not data and all(isinstance(value, int | range) for value in define.values()):
        return define
    from cluework.dsl.puzzle.outside.loading import gathered

    return gathered(define, data, megabytes)


class Job(NamedTuple):
    """A source, with the budget, the engine's name and what `-D` and `--data` give."""

    source: Source
    budget: Budget
    engine: str
    overrides: Overrides
    ranges: Mapping[str, range] = MappingProxyType({})
    """The constants that are to take each value of a range in turn."""

    def with_ranges(self) -> "Job":
        """The same job, with any range among its overrides moved to `ranges`."""
        given: Mapping[str, object] = self.overrides
        ranges = {name: values for name, values in given.items() if isinstance(values, range)}
        return self._replace(overrides={k: v for k, v in self.overrides.items() if k not in ranges}, ranges=ranges)

    def with_text(self, text: str) -> "Job":
        """The same job on another text, which keeps the source's name and folder."""
        return self._replace(source=self.source.rewritten(text))

    @property
    def busy_engine(self) -> str:
        """The engine for work that asks a great many questions."""
        return COMPILED if self.engine in ("auto", "cpsat") else self.engine

    @property
    def warnings(self) -> list[Diagnostic]:
        """Those so far about the source, and then those about the run."""
        return [*self.source.warnings, *self.budget.warnings]

    @property
    def language(self) -> Language:
        """What the source is written in, going by its name or else its text. In doubt it is a puzzle."""
        return language_by_name(self.source.name) or language_by_text(self.source.text) or "puzzle"

    @property
    def numbers(self) -> dict[str, int]:
        """The overrides that are plain numbers."""
        return {name: value for name, value in self.overrides.items() if not isinstance(value, Supplied)}

    def only_numbers(self, what: str) -> dict[str, int]:
        """The overrides. Raises `SourceError` if one is data, of which `what` takes none."""
        if data := self.overrides.keys() - self.numbers.keys():
            message = f"'{min(data)}' is given as data, and {what} takes only integers from -D"
            raise self.source.error([Mistake(None, message)])
        return self.numbers

    def refuse_overrides(self, what: str) -> None:
        """Raises `SourceError` if `-D` was given, since `what` has no constants."""
        for name in self.overrides:
            raise self.source.error([Mistake(None, f"-D {name}: {what} has no 'const' to override")])
