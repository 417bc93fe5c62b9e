"""A program's verification condition, for people: in C's notation, or as propositional formulas."""

from collections import Counter
from collections.abc import Sequence

from cluework.dsl.program import tree
from cluework.dsl.program.ctypes import BOOL
from cluework.encoders.circuit import Circuit
from cluework.encoders.program.execution.runs import Obligation
from cluework.encoders.program.execution.ssa import SingleAssignment
from cluework.encoders.program.showing.gates import Gates, gates_of
from cluework.encoders.program.showing.paths import Equation, Fork, forks
from cluework.encoders.program.terms.blasting import BitBlaster
from cluework.encoders.program.terms.orderings import order_only_inputs
from cluework.encoders.program.terms.terms import Term, needed_for, variable_of
from cluework.logic.clauses import Literal, without_constants
from cluework.logic.constants import simplified
from cluework.logic.dimacs import Cnf
from cluework.logic.formula import AND, IFF, IMPLIES, OR, XOR, Atom, Compound, Formula, Not, joined, opposite, size
from cluework.logic.problem import MAX_SYMBOLS, Premise, Problem, TooBigToShow, from_clauses, subscripted

_CONNECTIVES = {"&&": AND, "&": AND, "||": OR, "|": OR, "==": IFF, "!=": XOR, "^": XOR, "<=": IMPLIES}
_LONG_IF_SHARED, _LONG = 30, 200


class Condition:
    """The condition for some checks. `by_paths` writes each `if` as a disjunction of its two paths, not as choices."""

    def __init__(self, form: SingleAssignment, checks: Sequence[tree.Check], by_paths: bool = False) -> None:
        self.form, self.by_paths = form, by_paths
        self.obligations: list[Obligation] = []
        for check, own in form.runs.visits(checks).items():
            self.obligations += own or [Obligation(check, form.terms.false, form.terms.true, form.terms.false)]
        self.roots = [term for each in self.obligations for term in (each.reached, each.condition)]
        ranked = form.memory.ranked_inputs()
        # Straight-line code is shown whole. Of loops and calls, only what the checks rest on is.
        given = [term for each, term in ranked.items() if each.symbol.role != "result"]
        whole = [*given, *form.memory.versions] if form.program.is_straight else []
        self.terms = needed_for([*self.roots, *whole])
        needed = set(self.terms)
        self.inputs = [term for term in ranked.values() if term in needed]
        self.havocs = [term for term in self.terms if term.operator == "havoc"]
        self._taken: set[str] = set()
        self._counts = Counter[str]()
        self.names: dict[Term, str] = {}
        for term in [*self.inputs, *(term for term in self.terms if term.operator in ("version", "havoc"))]:
            self.names[term] = self._fresh(variable_of(term), bare=term.operator == "input")
        form.terms.refuse_too_big(self.terms)

    def _fresh(self, stem: str, bare: bool = False) -> str:
        name = stem
        while name in self._taken or (name == stem and not bare):
            self._counts[stem] += 1
            name = subscripted(stem, self._counts[stem])
        self._taken.add(name)
        return name

    def in_c(self) -> tuple[list[str], list[str]]:
        """The definitions, and what each check needs. A long or shared term gets a name, so the text stays linear."""
        uses = Counter([*self.roots, *(operand for term in self.terms for operand in term.operands)])
        written: dict[Term, str] = {}
        definitions: list[str] = []
        choices: list[Equation] = []

        def operand(term: Term) -> str:
            return f"({written[term]})" if " " in written[term] and len(term.operands) > 1 else written[term]

        def said(part: Equation | Fork) -> str:
            if isinstance(part, Equation):
                return f"{written[part.version]} == {operand(part.value)}"
            test = operand(part.condition)
            arms = [[test, *map(nested, part.then)], [f"!{test}", *map(nested, part.otherwise)]]
            return " || ".join(f"({' && '.join(arm)})" for arm in arms)

        def nested(part: Equation | Fork) -> str:
            return said(part) if isinstance(part, Equation) else f"({said(part)})"

        for term in self.terms:
            text = (
                written[term.operands[0]] if term.operator == "version" else _in_c(term, [*map(operand, term.operands)])
            )
            name = self.names.get(term)
            is_long = len(text) > (_LONG_IF_SHARED if uses[term] > 1 else _LONG)
            if name is None and is_long:
                name = self._fresh("t")
            written[term] = name or text
            if self.by_paths and term.operator == "version" and term.operands[0].operator == "?:":
                choices.append(Equation(term, term.operands[0]))
            elif name and term.operands:
                definitions += [*map(said, forks(choices)), f"{name} = {text}"]
                choices = []
        definitions += map(said, forks(choices))
        needs = [
            written[each.condition]
            if each.reached is self.form.terms.true
            else f"{operand(each.reached)} ==> {operand(each.condition)}"
            for each in self.obligations
        ]
        return definitions, needs

    @property
    def is_boolean(self) -> bool:
        """Whether every term is a truth value, so that formulas can keep the program's names."""
        return all(term.type == BOOL and term.operator != "element" for term in self.terms)

    def problem(self) -> Problem:
        """The condition as an argument in logic. A Boolean program keeps its names, and any other goes bit by bit."""
        if not self.is_boolean:
            circuit, output, names = self._small_circuit()
            return from_clauses(names, without_constants([*circuit.definitions, (output,)]))
        atoms = {term: Atom(number, name) for number, (term, name) in enumerate(self.names.items(), 1)}
        formulas: dict[Term, Formula] = {}
        equations, symbols = [], 0
        for term in self.terms:
            operands = [formulas[operand] for operand in term.operands]
            _refuse_if(symbols + sum(map(size, operands)) > MAX_SYMBOLS)
            formulas[term] = atoms[term] if term in atoms else simplified(_as_formula(term, operands))
            if term.operator == "version":
                symbols += size(operands[0])
                equations.append(Equation(term, term.operands[0]))

        def said(part: Equation | Fork) -> Formula:
            if isinstance(part, Equation):
                return Compound(IFF, (atoms[part.version], formulas[part.value]))
            test = formulas[part.condition]
            arms = [[test, *map(said, part.then)], [opposite(test), *map(said, part.otherwise)]]
            return joined(OR, [joined(AND, arm) for arm in arms])

        premises = []
        for part in forks(equations) if self.by_paths else equations:
            origin = f"the definition of {atoms[part.version].name}" if isinstance(part, Equation) else "an if"
            premises.append(Premise(origin, simplified(said(part))))
        needs = [Compound(IMPLIES, (formulas[each.reached], formulas[each.condition])) for each in self.obligations]
        _refuse_if(symbols + sum(map(size, needs)) > MAX_SYMBOLS)
        return Problem(tuple(atoms.values()), tuple(premises), simplified(joined(AND, needs)))

    def gates(self) -> Gates:
        """The circuit that says that a check fails, gate by gate."""
        return gates_of(*self._small_circuit())

    def _small_circuit(self) -> tuple[Circuit, Literal, list[str]]:
        """The circuit, its output and a name for each variable. It must be small enough to show."""
        circuit, output, names = self._circuit()
        _refuse_if(len(circuit.definitions) > MAX_SYMBOLS // 4)
        return circuit, output, [names.get(v) or self._fresh("t") for v in range(1, circuit.variables + 1)]

    def clauses(self) -> tuple[Cnf, dict[int, str]]:
        """Clauses that are satisfiable exactly if a check can fail, and names for the inputs' bits, such as `x.0`."""
        circuit, output, names = self._circuit()
        circuit.define([(output,)])
        return Cnf(circuit.variables, circuit.definitions), names

    def _circuit(self) -> tuple[Circuit, Literal, dict[int, str]]:
        some_check_fails = self.form.terms.any_of(each.fails for each in self.obligations)
        blaster = BitBlaster(self.form.terms, order_only_inputs(needed_for([some_check_fails])), defers=False)
        blaster.add([some_check_fails])
        names: dict[int, str] = {}
        for term in self.inputs:
            for at, bit in enumerate(blaster.bits.get(term, ())):
                name = self.names[term]
                names.setdefault(bit, name if term.type == BOOL else f"{name}.{at}")
        named = {v: name for v, name in names.items() if 0 < v <= blaster.circuit.variables}
        return blaster.circuit, blaster.literal(some_check_fails), named


def _refuse_if(is_too_big: bool) -> None:
    if is_too_big:
        raise TooBigToShow("the classroom methods", f"{MAX_SYMBOLS:,} symbols")


def _in_c(term: Term, operands: list[str]) -> str:
    match term.operator:
        case "constant" if term.type == BOOL:
            return "true" if term.detail else "false"
        case "constant":
            return str(term.detail)
        case "convert":
            return f"({term.type.name}){operands[0]}"
        case "?:":
            return f"{operands[0]} ? {operands[1]} : {operands[2]}"
        case "element":
            return f"{{{', '.join(operands[1:])}}}[{operands[0]}]"
        case "fits":
            return f"fits({operands[0]} {term.detail} {operands[1]})"
    return term.operator + operands[0] if len(operands) == 1 else f" {term.operator} ".join(operands)


def _as_formula(term: Term, operands: list[Formula]) -> Formula:
    match term.operator:
        case "constant":
            return bool(term.detail)
        case "!":
            return opposite(operands[0])
        case "?:":
            condition, then, otherwise = operands
            if isinstance(then, bool):
                return Compound(OR, (condition, otherwise)) if then else Compound(AND, (opposite(condition), otherwise))
            if isinstance(otherwise, bool):
                unless = opposite(condition)
                return Compound(OR, (unless, then)) if otherwise else Compound(AND, (opposite(unless), then))
            return Compound(OR, (Compound(AND, (condition, then)), Compound(AND, (opposite(condition), otherwise))))
        case "==>":
            return Compound(IMPLIES, (joined(AND, operands[:-1]), operands[-1]))
        case ">=" | "<":
            implied = Compound(IMPLIES, (operands[1], operands[0]))
            return implied if term.operator == ">=" else Not(implied)
        case ">":
            return Not(Compound(IMPLIES, tuple(operands)))
    return Compound(_CONNECTIVES[term.operator], tuple(operands))
