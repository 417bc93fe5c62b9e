"""Finds that pieces must fill a board, where the clues only say which cells each piece covers.

A *piece* is some unknowns, such as its row, column and turn. For each choice of their values, a *placement*, the clues
either forbid it or give some cells a value that no other piece gives them. So two pieces never share a cell. If their
sizes add up to the number of cells, then every cell is covered, and it can only have a value that some placement gives
it. Clauses cannot count that out, and without it a solver fills most of a board before it sees a hole.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import product
from math import prod
from typing import Any

from cluework.dsl.puzzle.tree import Category, Claim
from cluework.encoders.circuit import Circuit
from cluework.encoders.grounding import nodes
from cluework.encoders.grounding.instances import Instance
from cluework.encoders.grounding.nodes import Formula, Term, Unknown
from cluework.encoders.integers.binary import Number
from cluework.encoders.integers.direct import Cases
from cluework.encoders.puzzle.cliques import Implied
from cluework.encoders.puzzle.narrowing import conjuncts
from cluework.logic.clauses import Clause, Literal, without_constants

Setting = tuple[Unknown, Any]
"""An unknown with a value."""
Placements = dict[frozenset[Setting], dict[Setting, None] | None]
"""What each placement of a piece sets, or None if it is forbidden."""


def packing_arguments(instances: Sequence[Instance], numbers: Mapping[Term, Number], circuit: Circuit) -> list[Implied]:
    """The clauses that follow if the pieces have no cell to spare. Else none."""
    rules, origins = _rules_by_piece(instances, circuit.budget.check)
    pieces = [each for piece, placements in rules.items() if (each := _complete(piece, placements, numbers))]
    given = [{setting for _, sets in piece for setting in sets} for piece in pieces]
    cells = dict.fromkeys(cell for piece in pieces for _, sets in piece for cell, _ in sets)
    size = sum(min(len({cell for cell, _ in sets}) for _, sets in piece) for piece in pieces)
    are_apart = sum(map(len, given)) == len(set().union(*given))
    boards = {cell: number for cell in cells if isinstance(number := numbers[cell], Cases)}
    if len(pieces) < 2 or not are_apart or size < len(cells) or len(boards) < len(cells):
        return []
    return [Implied(origins, _covering(pieces, boards, circuit) if size == len(cells) else [()])]


def _rules_by_piece(
    instances: Sequence[Instance], check: Callable[[], None]
) -> tuple[dict[tuple[Unknown, ...], Placements], list[Claim | Category]]:
    """What the instances say of each set of unknowns that could be a piece, and the clues that say it."""
    rules: dict[tuple[Unknown, ...], Placements] = {}
    origins: dict[Claim | Category, None] = {}
    for instance in instances:
        check()
        for premises, sets in _rules_in(instance.formula):
            origins[instance.origin] = None
            piece = tuple(sorted({unknown for unknown, _ in premises}, key=lambda unknown: unknown.key))
            placements, placement = rules.setdefault(piece, {}), frozenset(premises)
            earlier = placements.get(placement, {})
            placements[placement] = None if sets is None or earlier is None else earlier | dict.fromkeys(sets)
    return rules, list(origins)


def _rules_in(formula: Formula) -> Iterator[tuple[list[Setting], list[Setting] | None]]:
    """Each part of the form "if these unknowns have these values, then those have those", or "then false"."""
    for part in conjuncts([formula]):
        if type(part) is nodes.Not and (premises := _settings([part.operand])):
            yield premises, None
        elif type(part) is nodes.Gate and part.operator == "->":
            premises, sets = _settings(part.operands[:-1]), _settings(part.operands[-1:])
            if premises and sets:
                yield premises, sets


def _settings(formulas: Sequence[Formula]) -> list[Setting]:
    """The formulas as unknowns with values, or nothing if any is of another form."""
    settings = []
    for part in conjuncts(formulas):
        match part:
            case nodes.Compare("=", Unknown() as unknown, int(value) | str(value)):
                settings.append((unknown, value))
            case _:
                return []
    return settings


def _complete(
    piece: Sequence[Unknown], placements: Placements, numbers: Mapping[Term, Number]
) -> list[tuple[list[Literal], list[Setting]]]:
    """The literals of each allowed placement, with what it sets. Nothing, unless the clues speak of every one."""
    values = [number.literals for unknown in piece if isinstance(number := numbers[unknown], Cases)]
    if len(values) < len(piece) or prod(map(len, values)) > len(placements):
        return []
    allowed = []
    for choice in product(*values):
        sets = placements.get(frozenset(zip(piece, choice, strict=True)), {})
        if sets == {}:
            return []
        if sets:
            allowed.append(([own[value] for own, value in zip(values, choice, strict=True)], list(sets)))
    return allowed


def _covering(
    pieces: Sequence[Sequence[tuple[list[Literal], list[Setting]]]], cells: Mapping[Unknown, Cases], circuit: Circuit
) -> list[Clause]:
    """A literal for each placement. A piece has one, and a cell has a value just where a placement gives it that."""
    givers = {(cell, value): [-literal] for cell, own in cells.items() for value, literal in own.literals.items()}
    clauses: list[Clause] = []
    for piece in pieces:
        placed = [circuit.all_of(literals) for literals, _ in piece]
        clauses.append(placed)
        for is_placed, (_, sets) in zip(placed, piece, strict=True):
            for cell, value in sets:
                clauses.append((-is_placed, cells[cell].equals(value)))
                givers.get((cell, value), []).append(is_placed)
    return without_constants([*clauses, *givers.values()])
