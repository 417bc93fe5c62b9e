"""The one list of the classroom methods. The commands and the playground take theirs from here.

Every command reads it as it starts, so it imports no method. `running.py` has the function for each name.
"""

import typing
from typing import NamedTuple

ViewName = typing.Literal[
    "clause_sets", "formula_sets", "watches", "derivations", "tableaux", "truth_tables", "diagrams"
]
"""The module in `answers/classroom/views` that shows the steps."""


class Method(NamedTuple):
    """What is known of a method without loading it. `label` is its short name, for a menu.

    `max_size` counts clauses for a method on clauses, and symbols for the others. `rules` are what `--without` takes.
    """

    title: str
    label: str
    view: ViewName
    on_clauses: bool
    max_atoms: int
    max_size: int
    flags: tuple[str, ...]
    rules: tuple[str, ...] = ()


OPTIONAL_RULES = ("pure", "subsumption", "unit", "tautology")
_STEERED = ("split", "all")

METHODS = {
    "dp": Method("Davis-Putnam", "Davis-Putnam", "clause_sets", True, 60, 300, (*_STEERED, "moves"), OPTIONAL_RULES),
    "dpll": Method("DPLL", "DPLL", "clause_sets", True, 60, 300, _STEERED),
    "watched": Method("Two watched literals", "Watched literals", "watches", True, 60, 300, ("split",)),
    "cdcl": Method("Conflict-driven clause learning", "Clause learning", "watches", True, 60, 300, ("split",)),
    "formulas": Method(
        "Davis-Putnam on formulas", "DP on formulas", "formula_sets", False, 60, 2000, _STEERED, ("pure", "unit")
    ),
    "resolution": Method(
        "Resolution",
        "Resolution",
        "derivations",
        True,
        30,
        300,
        (*_STEERED, "strategy"),
        ("pure", "subsumption", "tautology"),
    ),
    "table": Method("Truth table", "Truth table", "truth_tables", False, 10, 600, ()),
    "tree": Method("Truth tree", "Truth tree", "tableaux", False, 30, 600, ("all",)),
    "combo": Method("Truth tree with unit reduction", "Tree with units", "tableaux", False, 30, 600, ("all",)),
    "bdd": Method("Binary decision diagram", "Decision diagram", "diagrams", False, 30, 2000, ("split",)),
}
DEFAULT_METHOD = "dp"
COMPARE = "compare"

MENU = {name: method.label for name, method in METHODS.items()} | {COMPARE: "Compare all"}
"""All that `--method` takes."""

PRACTISED = ("dp", "resolution", "tree", "table")
"""Those that a student can do move by move."""

STRATEGIES = ("unit", "linear", "ordered", "saturate")
"""For resolution. The first is the default."""
