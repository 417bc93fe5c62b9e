"""What the user asks of `encode`."""

from typing import Any, NamedTuple

from cluework.answers.programs.stating import Stating
from cluework.reports.document import Block

Shown = tuple[dict[str, Any], list[Block]]
"""A stage, for JSON and for people."""


class EncodeRequest(NamedTuple):
    """The flags of `encode`."""

    form: str
    steps: bool = False
    from_table: bool = False
    stating: Stating = Stating()
    values: str | None = None
    atoms: str | None = None
    binary: bool = False
    paths: bool = False

    def problem(self) -> str | None:
        """Why these flags do not go together, if they do not."""
        if self.from_table and self.form not in ("cnf", "dnf"):
            return "--from-table goes with --to cnf or --to dnf."
        if self.values is not None and self.form not in ("nnf", "cnf", "dnf", "tseitin"):
            return "--values goes with --to cnf, dnf, nnf or tseitin."
        if self.atoms is not None and self.values is None:
            return "--atoms names the atoms of --values, as in --values FTTF --atoms P,Q."
        if self.binary and self.form != "tseitin":
            return "--binary goes with --to tseitin."
        if self.paths and self.form != "vc":
            return "--paths goes with --to vc."
        return None
