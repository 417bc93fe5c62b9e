"""The gates of a program's circuit, named and written as textbook formulas."""

from collections.abc import Callable, Sequence
from itertools import combinations
from typing import NamedTuple

from cluework.encoders.circuit import Circuit
from cluework.encoders.clausal import Naming
from cluework.logic.clauses import FALSE, TRUE, Clause, Literal, without_constants
from cluework.logic.formula import AND, OR, XOR, Atom, Compound, Formula, joined, opposite
from cluework.logic.problem import Premise, Problem

FAILS = "a check fails"


class Gates(NamedTuple):
    """`problem` has an atom for each input and each gate. `unfolded` says the same on the inputs alone."""

    problem: Problem
    namings: list[Naming]
    assertion: list[Clause]
    unfolded: Problem


def gates_of(circuit: Circuit, output: Literal, names: Sequence[str]) -> Gates:
    """The circuit's gates as formulas, with its output asserted. `names` has one for each variable."""
    problem = Problem(tuple(Atom(number, name) for number, name in enumerate(names, 1)), ())
    clauses: dict[int, list[Clause]] = {}
    for clause in circuit.definitions:
        clauses.setdefault(max(map(abs, clause)), []).append(clause)  # A gate is made after its inputs.
    namings: list[Naming] = []
    unfolded: dict[int, Formula] = {TRUE: True}

    def on_the_inputs(literal: Literal) -> Formula:
        formula = unfolded[abs(literal)] if abs(literal) in unfolded else problem.formula_of(abs(literal))
        return formula if literal > 0 else opposite(formula)

    for gate, (kind, inputs) in circuit.gates().items():
        namings.append(Naming(problem.atoms[gate - 1], _meaning(kind, inputs, problem.formula_of), clauses[gate]))
        unfolded[gate] = _meaning(kind, inputs, on_the_inputs)
    inputs_only = tuple(atom for atom in problem.atoms if atom.number not in unfolded)
    whole = Problem(inputs_only, (Premise(FAILS, on_the_inputs(output)),))
    return Gates(problem, namings, without_constants([(output, FALSE)]), whole)


def _meaning(kind: str, inputs: Sequence[Literal], formula_of: Callable[[Literal], Formula]) -> Formula:
    parts = tuple([formula_of(literal) for literal in inputs])
    if kind == "and":
        return joined(AND, parts)
    if kind == "xor":
        return Compound(XOR, parts)
    if kind == "majority":
        return joined(OR, [Compound(AND, pair) for pair in combinations(parts, 2)])
    assert kind == "choice", kind
    condition, then, otherwise = parts
    return Compound(OR, (Compound(AND, (condition, then)), Compound(AND, (opposite(condition), otherwise))))
