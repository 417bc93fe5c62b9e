"""The result of `encode`."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from cluework.answers.result import Result


@dataclass(frozen=True, kw_only=True)
class EncodeResult(Result):
    form: str
    _data: Mapping[str, Any] = field(repr=False)

    def to_json(self) -> dict[str, Any]:
        return {"form": self.form, **self._data, **super().to_json()}
