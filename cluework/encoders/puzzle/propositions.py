"""A small ground puzzle as textbook formulas, with an atom for each value of each unknown and no helper atoms."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import combinations, product
from math import comb, prod
from typing import assert_never

from cluework.base.budget import Budget
from cluework.base.errors import Mistake, Span
from cluework.dsl.puzzle import tree
from cluework.dsl.puzzle.domains import Value, show_value
from cluework.encoders.grounding import nodes, walk
from cluework.encoders.grounding.instances import GroundPuzzle, Instance, Query, ground_formula
from cluework.encoders.grounding.nodes import Unknown
from cluework.logic.formula import AND, IFF, IMPLIES, OR, XOR, Atom, Compound, Formula, Not, joined, opposite, size
from cluework.logic.problem import MAX_SYMBOLS, Premise, Problem, TooBigToShow

CONNECTIVES = {"and": AND, "or": OR, "->": IMPLIES, "<->": IFF, "xor": XOR}

_WHAT = "the classroom methods"
_MAX_ATOMS = 1000
_MAX_COMBINATIONS = 4096


def _origin_of(instance: Instance) -> str:
    source = instance.origin
    if isinstance(source, tree.Category):
        return f"the rule of {source.name}"
    name = f'"{source.label}"' if source.label else f"line {source.line}"
    return f"{name} ({instance.binding})" if instance.names else name


def puzzle_problem(grounded: GroundPuzzle, goal: Query | None, budget: Budget) -> Problem:
    """The puzzle as premises, one for each domain and each instance, with the goal if there is one."""
    writer = _Writer(budget)
    premises = [
        premise for unknowns in grounded.unknowns.values() for u in unknowns.values() for premise in writer.declare(u)
    ]

    def statement(origin: tree.Claim | tree.Category, formula: nodes.Formula, is_whole: bool) -> Formula:
        if is_whole and isinstance(origin, tree.Claim) and _has_a_constant(origin.body) and not origin.uses_worlds:
            # If a constant guards a term that has no value, the formula can only be shown without that part.
            with suppress(Mistake):
                formula = _with_constants(origin.body, grounded, budget)
        return writer.statement(formula, origin.span)

    for instance in grounded.instances:
        premises.append(Premise(_origin_of(instance), statement(instance.origin, instance.formula, not instance.names)))
    wanted = statement(goal.claim, goal.body, True) if goal else None
    return Problem(tuple(writer.atoms.values()), tuple(premises), wanted)


def _has_a_constant(node: tree.Expression) -> bool:
    """Whether a constant stands among its connectives, as in `true ∨ B`."""
    if isinstance(node, tree.Not):
        return _has_a_constant(node.operand)
    if isinstance(node, tree.Connective):
        return any(_has_a_constant(operand) for operand in node.operands)
    return isinstance(node, tree.Constant)


def _with_constants(node: tree.Expression, grounded: GroundPuzzle, budget: Budget) -> nodes.Formula:
    """The ground formula with its constants kept. The laws that would remove them are part of the lesson."""
    if isinstance(node, tree.Not) and _has_a_constant(node):
        return nodes.Not(_with_constants(node.operand, grounded, budget))
    if isinstance(node, tree.Connective) and _has_a_constant(node):
        return nodes.Gate(node.operator, [_with_constants(operand, grounded, budget) for operand in node.operands])
    return ground_formula(grounded, node, budget)


def _at_most(most: int, formulas: Sequence[Formula]) -> list[Formula]:
    """Clauses which say that of any `most + 1` of the formulas, one is false."""
    if most >= 0 and comb(len(formulas), most + 1) > _MAX_COMBINATIONS:
        raise TooBigToShow(_WHAT, f"{_MAX_COMBINATIONS:,} clauses for one count")
    return [joined(OR, map(opposite, some)) for some in combinations(formulas, max(0, most + 1))]


def _at_least(least: int, formulas: Sequence[Formula]) -> list[Formula]:
    return _at_most(len(formulas) - least, [*map(opposite, formulas)])


class _Writer:
    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.atoms: dict[tuple[Unknown, Value], Atom] = {}
        self.written: dict[nodes.Formula, Formula] = {}
        self.symbols = 0
        self.span: Span | None = None

    def declare(self, unknown: Unknown) -> Iterator[Premise]:
        self.span, is_atom = unknown.family.span, isinstance(unknown, nodes.Atom)
        if len(self.atoms) + (1 if is_atom else unknown.family.domain.size) > _MAX_ATOMS:
            raise TooBigToShow(_WHAT, f"{_MAX_ATOMS:,} atoms", self.span)
        values = [True] if is_atom else unknown.family.domain.values
        for value in values:
            name = unknown.key if is_atom else f"{unknown.key}={show_value(value)}"
            self.atoms[unknown, value] = Atom(len(self.atoms) + 1, name)
        if not is_atom:
            options = [self.atoms[unknown, value] for value in values]
            exactly_one = joined(AND, [joined(OR, options), *_at_most(1, options)])
            yield Premise(f"the domain of {unknown.key}", self.counted(exactly_one))

    def statement(self, formula: nodes.Formula, span: Span) -> Formula:
        self.span = span
        return self.counted(self.formula(formula))

    def counted(self, formula: Formula) -> Formula:
        self.symbols += size(formula)
        if self.symbols > MAX_SYMBOLS:
            raise TooBigToShow(_WHAT, f"{MAX_SYMBOLS:,} symbols", self.span)
        return formula

    def formula(self, node: nodes.Formula) -> Formula:
        if node not in self.written:
            self.budget.check()
            self.written[node] = self._write(node)
        return self.written[node]

    def _write(self, node: nodes.Formula) -> Formula:
        match node:
            case bool():
                return node
            case nodes.Atom():
                return self.atoms[node, True]
            case nodes.Not():
                return Not(self.formula(node.operand))
            case nodes.Gate(operator, operands):
                parts = [self.formula(operand) for operand in operands]
                if operator in ("and", "or"):
                    return joined(CONNECTIVES[operator], parts)
                while len(parts) > 1:
                    at = len(parts) - 2 if operator == "->" else 0
                    parts[at : at + 2] = [Compound(CONNECTIVES[operator], (parts[at], parts[at + 1]))]
                return parts[0]
            case nodes.IfFormula():
                test, then, otherwise = [self.formula(part) for part in (node.condition, node.then, node.otherwise)]
                return Compound(AND, (Compound(IMPLIES, (test, then)), Compound(IMPLIES, (Not(test), otherwise))))
            case nodes.Distinct(terms, None):
                return joined(AND, [self.formula(nodes.comparison("!=", a, b)) for a, b in combinations(terms, 2)])
            case nodes.Compare(operator, nodes.Count(formulas), int(bound)):
                return self._count(operator, [self.formula(formula) for formula in formulas], bound)
            case nodes.Compare(operator, int(bound), nodes.Count() as counted):
                return self.formula(nodes.Compare(nodes.MIRRORED[operator], counted, bound))
            case nodes.Compare() | nodes.Within() | nodes.Distinct() | nodes.Holds():
                return self._by_cases(node)
            case nodes.Region() | nodes.Reaches() | nodes.Runs():
                return self._by_cases(node)
            case _:
                assert_never(node)

    def _count(self, operator: str, formulas: list[Formula], bound: int) -> Formula:
        match operator:
            case "=":
                return joined(AND, _at_least(bound, formulas) + _at_most(bound, formulas))
            case "!=":
                return Not(self._count("=", formulas, bound))
            case "<" | "<=":
                return joined(AND, _at_most(bound - 1 if operator == "<" else bound, formulas))
            case ">" | ">=":
                return joined(AND, _at_least(bound + 1 if operator == ">" else bound, formulas))
        raise AssertionError(f"'{operator}' is not a comparison")

    def _by_cases(self, node: nodes.Formula) -> Formula:
        """The values that are allowed, for one unknown; else a clause against each combination that is not."""
        unknowns = walk.unknowns_in(node) or []
        if prod(unknown.family.domain.size for unknown in unknowns) > _MAX_COMBINATIONS:
            raise TooBigToShow(_WHAT, f"{_MAX_COMBINATIONS:,} combinations of values in one comparison", self.span)
        allowed: list[list[Formula]] = []
        forbidden: list[list[Formula]] = []
        for values in product(*[unknown.family.domain.values for unknown in unknowns]):
            self.budget.check()
            chosen = dict(zip(unknowns, values, strict=True))
            literals: list[Formula] = [
                Not(self.atoms[u, True]) if v is False else self.atoms[u, v] for u, v in chosen.items()
            ]
            (allowed if walk.value_of(node, chosen) else forbidden).append(literals)
        if len(allowed) < 2 or (len(unknowns) == 1 and len(allowed) <= len(forbidden)):
            return joined(OR, [joined(AND, literals) for literals in allowed])
        return joined(AND, [joined(OR, map(opposite, literals)) for literals in forbidden])
