"""What a classroom method works on."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from cluework.base.errors import Span
from cluework.base.limits import OverLimit
from cluework.base.phrase import Phrase, math
from cluework.logic.clauses import Clause, Literal
from cluework.logic.formula import OR, Atom, Formula, Not, joined, show

_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")

MAX_SYMBOLS = 20_000


def subscripted(name: str, number: int) -> str:
    """The name with a lowered number, as in `x₁₂`."""
    return name + str(number).translate(_SUBSCRIPTS)


class TooBigToShow(OverLimit):
    """The input is past a limit of the classroom methods, which are exponential and write for people."""

    def __init__(self, what: str, limit: str, span: Span | None = None) -> None:
        hint = "For the answer alone, use cluework solve (or check, or sat)."
        super().__init__(span, f"this is too big for {what}: the limit is {limit}", hint)
        self.limit = limit


class Premise(NamedTuple):
    origin: str
    formula: Formula


class Problem(NamedTuple):
    """Premises, and perhaps a goal. Atom n is `atoms[n - 1]`. `clauses` is filled in for methods that need them."""

    atoms: tuple[Atom, ...]
    premises: tuple[Premise, ...]
    goal: Formula | None = None
    clauses: tuple[Clause, ...] = ()

    def statements(self) -> list[Premise]:
        """The premises and the negated goal. These can all hold exactly if the goal does not follow."""
        return [*self.premises, *([] if self.goal is None else [Premise("the negated goal", Not(self.goal))])]

    def formulas(self) -> list[Formula]:
        """The `statements` without their origins."""
        return [formula for _, formula in self.statements()]

    def formula_of(self, literal: Literal) -> Formula:
        """The atom, or negated atom, that a literal stands for."""
        return self.atoms[literal - 1] if literal > 0 else Not(self.atoms[-literal - 1])

    def literal(self, literal: Literal) -> Phrase:
        """The literal as a slide has it: `p` or `¬p`."""
        return math(show(self.formula_of(literal)))

    def spelt(self, literals: Iterable[Literal]) -> tuple[str, ...]:
        """The literals as JSON has them: `p` or `~p`."""
        return tuple(self.atoms[x - 1].name if x > 0 else "~" + self.atoms[-x - 1].name for x in literals)

    def literals(self, literals: Iterable[Literal]) -> Phrase:
        """The literals as a set: `{p, ¬q}`."""
        return math("{" + ", ".join([show(self.formula_of(literal)) for literal in literals]) + "}")

    def clause(self, clause: Clause) -> Phrase:
        """The clause as a set, or `□` if it is empty."""
        return self.literals(clause) if clause else math("□")

    def set_names(self) -> tuple[str, str]:
        """What the partial model and the open clauses are called: M and S, unless an atom is."""
        taken = {atom.name for atom in self.atoms}
        if taken.isdisjoint("MS"):
            return "M", "S"
        return ("Model", "Clauses") if taken.isdisjoint(["Model", "Clauses"]) else ("The model", "The clauses")


def from_clauses(names: Sequence[str], clauses: Sequence[Clause]) -> Problem:
    """A problem with each clause as a premise. Its own `clauses` are not filled in."""
    bare = Problem(tuple(Atom(number, name) for number, name in enumerate(names, 1)), ())
    premises = (Premise(f"clause {n}", joined(OR, map(bare.formula_of, clause))) for n, clause in enumerate(clauses, 1))
    return bare._replace(premises=tuple(premises))
