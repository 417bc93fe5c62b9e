"""The decorator for tree nodes."""

from dataclasses import dataclass, fields
from typing import Any, TypeVar, dataclass_transform

T = TypeVar("T")


def _describe(node: Any) -> str:
    return f"{type(node).__name__}({', '.join(repr(getattr(node, f.name)) for f in fields(node))})"


@dataclass_transform(frozen_default=True, eq_default=False)
def record(cls: type[T]) -> type[T]:
    """A dataclass that hashes by identity, and that the type checker keeps frozen.

    Hashing a deep tree by value is slow, and each generated method adds to start-up time.
    """
    cls.__repr__ = _describe  # type: ignore[method-assign]
    return dataclass(eq=False, repr=False)(cls)
