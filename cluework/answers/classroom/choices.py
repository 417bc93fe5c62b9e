"""What the user asks of `trace`, checked and turned into a method's settings."""

import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from cluework.answers.programs.stating import Stating
from cluework.base.errors import Mistake
from cluework.base.source import Source
from cluework.base.text import did_you_mean, listing
from cluework.logic.problem import Problem
from cluework.solver.methods.catalogue import DEFAULT_METHOD, MENU, METHODS, OPTIONAL_RULES, STRATEGIES
from cluework.solver.methods.step import Settings

NEGATIONS = "¬~!∼-"


class TraceRequest(NamedTuple):
    """The flags of `trace`. A list may also be one string with commas."""

    method: str = DEFAULT_METHOD
    split: str | Sequence[str] = ()
    without: str | Sequence[str] = ()
    all: bool = False
    strategy: str | None = None
    moves: str | Sequence[str] = ()
    stating: Stating = Stating()


def items_of(listed: str | Sequence[str]) -> list[str]:
    """The items of a list with commas, without any spaces. A comma inside brackets is part of a name."""
    items = re.split(r",(?![^(]*\))", listed) if isinstance(listed, str) else listed
    return ["".join(item.split()) for item in items if item.strip()]


def check_choices(request: TraceRequest, source: Source) -> None:
    """Refuses an unknown method, strategy or rule, and warns of each flag that the method ignores."""
    chosen: list[tuple[str, str, Sequence[str]]] = [("method", request.method, list(MENU))]
    if request.strategy:
        chosen.append(("strategy", request.strategy, STRATEGIES))
    chosen += [("without", rule, OPTIONAL_RULES) for rule in items_of(request.without)]
    for flag, name, choices in chosen:
        if name not in choices:
            raise Mistake(None, f"--{flag} takes {listing(choices, 'or')}, not '{name}'", did_you_mean(name, choices))
    method = METHODS.get(request.method)
    flags, rules = (method.flags, method.rules) if method else (("split",), OPTIONAL_RULES)
    given = [flag for flag in ("split", "all", "strategy", "moves") if getattr(request, flag)]
    idle = [f"--{flag}" for flag in given if flag not in flags]
    idle += [f"--without {rule}" for rule in items_of(request.without) if rule not in rules]
    for flag in idle:
        source.warn(None, f"{flag} has no effect on the {request.method} method")


def settings_of(request: TraceRequest, problem: Problem) -> Settings:
    """The request with the problem's literals in place of names. An unknown atom is a `Mistake`."""
    splits = [_literal_named(name, problem, "--split") for name in items_of(request.split)]
    moves = [_literal_named(name, problem, "--moves") for name in items_of(request.moves)]
    return Settings(splits, frozenset(items_of(request.without)), request.all, request.strategy or STRATEGIES[0], moves)


def _literal_named(name: str, problem: Problem, flag: str) -> int:
    bare = name.lstrip(NEGATIONS)
    negations = len(name) - len(bare)
    # The negation of x=2 is shown as x≠2.
    bare, unequal = re.subn("≠|!=", "=", unicodedata.normalize("NFC", bare))
    # q1 and q_1 are easier to type than q₁.
    numbers = {unicodedata.normalize("NFKC", atom.name): atom.number for atom in problem.atoms}
    numbers |= {atom.name: atom.number for atom in problem.atoms}
    number = numbers.get(bare) or numbers.get(unicodedata.normalize("NFKC", bare).replace("_", ""))
    if number is None:
        names = [atom.name for atom in problem.atoms]
        hint = did_you_mean(bare, names) or f"The atoms are {listing(names, most=12)}."
        raise Mistake(None, f"{flag}: there is no atom '{bare}'", hint)
    return -number if (negations + unequal) % 2 else number
