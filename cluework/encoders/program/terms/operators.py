"""The operators that a term can have. Add one here, and mypy names the circuit that it lacks."""

from typing import Literal, get_args

Binary = Literal["+", "-", "*", "/", "%", "<<", ">>", "&", "|", "^", "==", "!=", "<", "<=", ">", ">="]
"""C's operators on two numbers. With one operand, `-` is a negation."""

Operator = Literal[
    Binary,
    "~",
    "!",
    "&&",
    "||",
    "==>",
    "?:",
    "constant",  # The value is in `detail`.
    "input",  # The input is in `detail`.
    "havoc",  # What a variable may hold after any number of rounds.
    "switch",  # A free truth value.
    "version",  # Its one operand, as a value of the location in `detail`.
    "convert",  # To the term's type.
    "fits",  # That the signed operation in `detail` does not overflow on the operands.
    "element",  # Of the operands after the first, the one that the first counts to.
    "within",  # Its first operand, which an assumption has put between the other two; or else the lower of those.
    "too big",  # An element that would take the clauses in `detail`. It is an error only if a check needs it.
]

FREE = ("input", "havoc", "switch")
"""The operators of the terms whose value a solver picks."""

OPERATORS: dict[str, Operator] = {sign: sign for sign in get_args(Operator)}
BINARY: dict[object, Binary] = {sign: sign for sign in get_args(Binary)}
"""Looking a sign up in these checks it, and tells mypy so."""


def overflowing(detail: object) -> Binary:
    """The operation whose exact result a `fits` is about. A remainder overflows where its quotient does."""
    return "/" if detail == "%" else BINARY[detail]
