"""Solve logic puzzles, check small programs and show the reasoning. Only the names in `__all__` are public."""

from typing import TYPE_CHECKING, Any

from cluework.api import check, explain, review, solutions, solve, trace
from cluework.base.errors import InternalError, SourceError

if TYPE_CHECKING:
    from cluework.answers.check import CheckResult
    from cluework.answers.explaining.explain import ExplainResult
    from cluework.answers.review import ReviewResult
    from cluework.answers.solve import SolveResult
    from cluework.answers.trace import TraceResult

__version__ = "0.1.0"
__all__ = [
    "CheckResult",
    "ExplainResult",
    "InternalError",
    "ReviewResult",
    "SolveResult",
    "SourceError",
    "TraceResult",
    "__version__",
    "check",
    "explain",
    "load_ipython_extension",
    "review",
    "solutions",
    "solve",
    "trace",
]

# Each of these brings in a grammar and an encoder, so they load on first use.
_RESULTS = {
    "SolveResult": "solve",
    "TraceResult": "trace",
    "CheckResult": "check",
    "ExplainResult": "explaining.explain",
    "ReviewResult": "review",
}


def __getattr__(name: str) -> Any:
    from importlib import import_module

    if name not in _RESULTS:
        raise AttributeError(f"module 'cluework' has no attribute {name!r}")
    return getattr(import_module(f"cluework.answers.{_RESULTS[name]}"), name)


def load_ipython_extension(ipython: Any) -> None:
    """IPython calls this for `%load_ext cluework`, which adds the `%%cluework` cell magic."""
    from cluework.cli.magic import run_cell

    ipython.register_magic_function(run_cell, "cell", "cluework")
