"""What all results have in common."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any, NamedTuple, TypeVar

from cluework.answers.job import Job
from cluework.base.budget import Stop
from cluework.base.errors import Diagnostic
from cluework.base.text import digits, is_too_long_for_str
from cluework.reports.document import Document, Text
from cluework.reports.text import render_text

R = TypeVar("R", bound="Result")


@dataclass(frozen=True, kw_only=True)
class Result:
    """What a command found. Fields and methods that start with an underscore are not public."""

    stopped: Stop | None = None
    """Why the work is unfinished, if it is."""
    warnings: tuple[Diagnostic, ...] = field(default=(), repr=False)
    stats: Mapping[str, Any] | None = field(default=None, repr=False, compare=False)
    _report: Callable[[Any], Document] | None = field(default=None, repr=False, compare=False)
    """Puts the result into words. The work hands it in, so that a result need not import its wording."""
    _slides: Callable[[Any], Document] | None = field(default=None, repr=False, compare=False)
    """The same with a picture for each step, if it has steps."""

    def to_json(self) -> dict[str, Any]:
        """What `--json` prints, as lists and dictionaries."""
        own = fields(self)[len(fields(Result)) :]
        names = [each.name for each in own if not each.name.startswith("_")]
        names += ["stopped", "warnings"]
        if self.stats is not None:
            names.append("stats")
        return {name: _plain(getattr(self, name)) for name in names}

    def __str__(self) -> str:
        return render_text(self._document())

    def _repr_html_(self) -> str:
        from cluework.reports.html import render_fragment

        return render_fragment(self._illustrated())

    def _repr_mimebundle_(self, **_wanted: object) -> dict[str, str]:
        """The text for IPython in a terminal, which would otherwise show the `repr`."""
        return {"text/plain": str(self)}

    def _document(self) -> Document:
        return self._report(self) if self._report else [Text(repr(self))]

    def _illustrated(self) -> Document:
        """The document for HTML and Beamer, where it is worth adding pictures that take a while to make."""
        return self._slides(self) if self._slides else self._document()

    def _is_yes(self) -> bool:
        """Whether a finished run exits with 0."""
        return True


def _plain(value: Any) -> Any:
    """The value as what `json.dumps` takes. A named tuple becomes a dictionary."""
    if isinstance(value, int) and is_too_long_for_str(value):
        return digits(value)  # json.dumps would refuse the number.
    if isinstance(value, str | int | float) or value is None:
        return value
    if hasattr(value, "to_json"):
        return value.to_json()
    if hasattr(value, "_asdict"):
        value = value._asdict()
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    return [_plain(item) for item in value]


def completed(result: R, job: Job, stats: bool) -> R:
    """The result with the job's warnings and, if `stats` asks for it, where the time went."""
    seconds = {stage: round(time, 4) for stage, time in job.budget.seconds.items()}
    measured = {"seconds": seconds, "counts": dict(job.budget.counts)} if stats else None
    return replace(result, warnings=tuple(job.warnings), stats=measured)


class Clue(NamedTuple):
    """A clue as reports name it. For an entry of a `given`, the text is like `cell(1,2) = 5`."""

    label: str | None
    line: int
    text: str
