"""What every question is asked with."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import NamedTuple

from cluework.base.budget import Budget
from cluework.base.errors import Diagnostic, Mistake
from cluework.base.source import Source
from cluework.dsl.foreign import Language, language_by_name, language_by_text
from cluework.solver.auto import COMPILED


class Job(NamedTuple):
    """A source, with the budget, the engine's name and the constants that `-D` overrides."""

    source: Source
    budget: Budget
    engine: str
    overrides: Mapping[str, int]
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

    def refuse_overrides(self, what: str) -> None:
        """Raises `SourceError` if `-D` was given, since `what` has no constants."""
        for name in self.overrides:
            raise self.source.error([Mistake(None, f"-D {name}: {what} has no 'const' to override")])
