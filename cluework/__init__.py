"""Solve logic puzzles, check small programs and show the reasoning. Only the names in `__all__` are public."""

from typing import Any

from cluework.answers.classroom.trace_result import TraceResult
from cluework.answers.explaining.explain_result import ExplainResult
from cluework.answers.programs.check_result import CheckResult
from cluework.answers.puzzles.generate.generate_result import GenerateResult
from cluework.answers.puzzles.review.review_result import ReviewResult
from cluework.answers.puzzles.solve.solve_result import SolveResult
from cluework.api import check, explain, generate, review, solutions, solve, trace
from cluework.base.errors import InternalError, SourceError
from cluework.version import __version__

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


def load_ipython_extension(ipython: Any) -> None:
    """IPython calls this for `%load_ext cluework`, which adds the `%%cluework` cell magic."""
    from cluework.cli.magic import run_cell

    ipython.register_magic_function(run_cell, "cell", "cluework")
