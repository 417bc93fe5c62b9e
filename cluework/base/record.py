"""The decorator for tree nodes."""

from collections.abc import Callable
from dataclasses import make_dataclass
from functools import cache
from typing import Any, TypeVar, dataclass_transform

T = TypeVar("T")


@dataclass_transform(frozen_default=True, eq_default=False)
def record(cls: type[T]) -> type[T]:
    """Like a dataclass that hashes by identity, and that the type checker keeps frozen. A default is a plain value.

    Hashing a deep tree by value is slow. Making a hundred dataclasses would be slow too, and most files use few kinds
    of node, so each part of a class is made when it is first needed.
    """
    kind: Any = cls

    def first_init(node: Any, *arguments: Any, **named: Any) -> None:
        kind.__init__ = _initialiser(kind)
        kind.__init__(node, *arguments, **named)

    kind.__match_args__ = tuple(cls.__annotations__)  # type: ignore[misc]
    kind.__init__, kind.__repr__, kind.__dataclass_fields__ = first_init, _describe, _Fields()
    return cls


def _initialiser(kind: Any) -> Callable[..., None]:
    """For the fields `a` and `b = 0`, it is `def __init__(self, a, b=b): self.a = a; self.b = b`."""
    names, scope = kind.__match_args__, dict(vars(kind))
    parameters = [f"{name}={name}" if name in scope else name for name in names]
    body = [f"self.{name} = {name}" for name in names]
    exec(f"def __init__(self, {', '.join(parameters)}): {'; '.join(body)}", scope)
    initialiser: Callable[..., None] = scope["__init__"]
    return initialiser


def _describe(node: Any) -> str:
    return f"{type(node).__name__}({', '.join(repr(getattr(node, name)) for name in node.__match_args__)})"


class _Fields:
    """What `dataclasses.replace` and `dataclasses.fields` look for."""

    def __get__(self, _node: object, kind: Any) -> object:
        return _fields_named(kind.__match_args__)


@cache
def _fields_named(names: tuple[str, ...]) -> object:
    documented = {"__doc__": "Without this, dataclass takes long to write its own."}
    twin = make_dataclass("Twin", names, namespace=documented, init=False, repr=False, eq=False)
    return vars(twin)["__dataclass_fields__"]
