"""The decorator for tree nodes."""

from dataclasses import dataclass, fields
from threading import Lock
from typing import Any, TypeVar, dataclass_transform

T = TypeVar("T")

_MAKING = Lock()


def _describe(node: Any) -> str:
    return f"{type(node).__name__}({', '.join(repr(getattr(node, f.name)) for f in fields(node))})"


@dataclass_transform(frozen_default=True, eq_default=False)
def record(cls: type[T]) -> type[T]:
    """A dataclass that hashes by identity, and that the type checker keeps frozen.

    Hashing a deep tree by value is slow. Making a dataclass is slow too, and most files use few kinds of node, so
    a class only becomes one when its first node is made.
    """

    def first_init(node: Any, *arguments: Any, **named: Any) -> None:
        with _MAKING:
            if cls.__init__ is first_init:
                # Another thread must never find the class without an __init__, so it is made on a stand-in.
                twin: Any = dataclass(eq=False, repr=False)(type(cls.__name__, (), dict(own)))
                cls.__match_args__, cls.__dataclass_fields__ = twin.__match_args__, twin.__dataclass_fields__  # type: ignore[attr-defined,misc]
                cls.__init__ = twin.__init__  # type: ignore[method-assign]
        cls.__init__(node, *arguments, **named)

    own = {name: value for name, value in vars(cls).items() if name not in ("__dict__", "__weakref__")}
    cls.__repr__, cls.__init__ = _describe, first_init  # type: ignore[method-assign,assignment]
    return cls
