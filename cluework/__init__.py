"""Solve logic puzzles, check small programs and show the reasoning. Only the names in `__all__` are public."""

from typing import TYPE_CHECKING, Any

from cluework.base.errors import InternalError, SourceError
from cluework.version import __version__

if TYPE_CHECKING:
    from cluework.answers.classroom.trace_result import TraceResult
    from cluework.answers.explaining.explain_result import ExplainResult
    from cluework.answers.programs.check_result import CheckResult
    from cluework.answers.puzzles.generate.generate_result import GenerateResult
    from cluework.answers.puzzles.review.review_result import ReviewResult
    from cluework.answers.puzzles.solve.solve_result import SolveResult
    from cluework.api import check, explain, generate, review, solutions, solve, trace

__all__ = [
    "CheckResult",
    "ExplainResult",
    "GenerateResult",
    "InternalError",
    "ReviewResult",
    "SolveResult",
    "SourceError",
    "TraceResult",
    "__version__",
    "check",
    "explain",
    "generate",
    "load_ipython_extension",
    "review",
    "solutions",
    "solve",
    "trace",
]


def __getattr__(name: str) -> Any:
    """Loads `api` on first use, so that the command loads no result but its own, and catches an early Ctrl-C."""
    if name not in __all__:
        raise AttributeError(f"module 'cluework' has no attribute {name!r}")
    from cluework import api

    return getattr(api, name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


def load_ipython_extension(ipython: Any) -> None:
    """IPython calls this for `%load_ext cluework`, which adds the `%%cluework` cell magic."""
    from cluework.cli.magic import run_cell

    ipython.register_magic_function(run_cell, "cell", "cluework")
