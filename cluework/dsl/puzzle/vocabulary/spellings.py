"""Every way to write each sign of the puzzle language.

The grammar and both highlighters are built from this table, and a test holds `docs/notation.md` to it.
"""

import typing
from typing import NamedTuple

Role = typing.Literal["binary", "prefix", "quantifier", "truth", "conclusion"]


class Sign(NamedTuple):
    """A sign, with its standard spelling as its `name`. The `latex` commands are read as its `symbol`."""

    name: str
    role: Role
    others: str = ""
    latex: str = ""
    in_plain_logic: str = ""

    @property
    def spellings(self) -> list[str]:
        """All the ways to write it in any file, the standard one first."""
        return [self.name, *self.others.split()]

    @property
    def symbol(self) -> str:
        """Its first spelling that is not ASCII."""
        return next(spelling for spelling in self.spellings if not spelling.isascii())


SIGNS = (
    Sign("not", "prefix", "¬ ~ ∼ !", "neg lnot sim"),
    Sign("and", "binary", "∧ & && /\\", "land wedge", in_plain_logic="· ⋅ ∙ •"),
    Sign("or", "binary", "∨ | || \\/", "lor vee", in_plain_logic="v V +"),
    Sign("xor", "binary", "⊕ ⊻", "oplus veebar"),
    Sign(
        "->", "binary", "→ ⇒ ⟶ ⟹ ⊃ => implies", "to rightarrow Rightarrow longrightarrow Longrightarrow supset implies"
    ),
    Sign("<-", "binary", "← ⇐ ⟵ ⟸", "gets leftarrow Leftarrow longleftarrow Longleftarrow impliedby"),
    Sign(
        "<->",
        "binary",
        "↔ ⇔ ⟷ ⟺ ≡ <=> iff",
        "leftrightarrow Leftrightarrow longleftrightarrow Longleftrightarrow equiv iff",
    ),
    Sign("true", "truth", "⊤", "top"),
    Sign("false", "truth", "⊥ □ ◻ ☐", "bot perp"),
    Sign("forall", "quantifier", "∀", "forall"),
    Sign("exists", "quantifier", "∃", "exists"),
    Sign("∴", "conclusion", "therefore", "therefore"),
    Sign("⊨", "conclusion", "⊧ ⊢ |= |-", "models vDash vdash"),
    Sign("=", "binary", "=="),
    Sign("!=", "binary", "≠", "ne neq"),
    Sign("<", "binary"),
    Sign("<=", "binary", "≤ ⩽", "le leq leqslant"),
    Sign(">", "binary"),
    Sign(">=", "binary", "≥ ⩾", "ge geq geqslant"),
    Sign("in", "binary", "∈", "in"),
    Sign("not in", "binary", "∉", "notin"),
    Sign("..", "binary"),
    Sign("+", "binary"),
    Sign("-", "binary"),
    Sign("*", "binary", "×", "times"),
    Sign("//", "binary", "div"),
    Sign("%", "binary", "mod"),
    Sign("**", "binary"),
)

FURTHER_LATEX = {"cdot": "·", "Box": "□", "square": "□", "colon": ":", "lt": "<", "gt": ">"}
"""Commands that are read as one particular character."""


def spelled(role: Role) -> dict[str, str]:
    """Each spelling of the signs with this role, and the name of its sign."""
    return {spelling: sign.name for sign in SIGNS if sign.role == role for spelling in sign.spellings}


def in_plain_logic() -> dict[str, str]:
    """Each spelling that is a sign only in a file that declares nothing, and the name of its sign."""
    return {spelling: sign.name for sign in SIGNS for spelling in sign.in_plain_logic.split()}


def latex_commands() -> dict[str, str]:
    """Each command that is read, without its backslash, and the character that it is read as."""
    return {command: sign.symbol for sign in SIGNS for command in sign.latex.split()} | FURTHER_LATEX


def symbols() -> list[str]:
    """All the spellings that are not words, longest first, as a highlighter needs them."""
    every = {*in_plain_logic(), *(spelling for sign in SIGNS for spelling in sign.spellings)}
    return sorted([spelling for spelling in every if not spelling[0].isalpha()], key=lambda each: (-len(each), each))
