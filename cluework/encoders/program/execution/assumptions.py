"""Uses what an assumption says of the inputs, so that later terms are narrower, or shared."""

from cluework.dsl.program.ctypes import BOOL
from cluework.encoders.program.execution.memory import State
from cluework.encoders.program.terms.terms import Term, Terms, unwidened

_MIRRORED = {"==": "==", "<": ">", "<=": ">=", ">": "<", ">=": "<="}
_DENIED = {"<": ">=", "<=": ">", ">": "<=", ">=": "<"}


def learn(fact: Term, state: State, terms: Terms) -> None:
    """Narrows the inputs in the state by a fact that every run meets that goes on from it."""
    sign: str = fact.operator
    operands = fact.operands
    if sign == "!":
        sign, operands = {**_DENIED, "||": "nor"}.get(operands[0].operator, ""), operands[0].operands
    if sign in ("&&", "nor"):
        for operand in operands:
            learn(operand if sign == "&&" else terms.negation(operand), state, terms)
    if sign not in _MIRRORED:
        return
    a, b = (unwidened(operand) for operand in operands)
    for relation, held, other in ((_MIRRORED[sign], b, a), (sign, a, b)):
        source = held.operands[0] if held.operator == "within" else held
        if source.operator != "input":
            continue
        if other.value is not None:
            _narrow(source, relation, other.value, state, terms)
        elif relation == "==" and other.type.same_as(held.type):
            _replace(source, other, state)
            return


def suppose_exit(holds: Term, terms: Terms) -> None:
    """Hints that `while (i < n)` is likely to end with `i == n`, and `while (i <= n)` with `i == n + 1`."""
    if holds.operator == "!":
        terms.suppose(holds.operands[0])
    elif holds.operator in _DENIED and holds.operands[0].type != BOOL:
        a, b = holds.operands if "<" in holds.operator else holds.operands[::-1]
        overshoot = 1 if holds.operator in ("<=", ">=") else 0
        past = terms.operate("+", (b, terms.constant(overshoot, b.type)), b.type)
        terms.suppose(terms.operate("==", (a, past), BOOL))


def _narrow(source: Term, relation: str, bound: int, state: State, terms: Terms) -> None:
    """Replaces an input by a constant or by fewer bits, if this bound on it allows that."""
    low, high = state.ranges.get(source, source.bounds)
    if relation in ("==", ">=", ">"):
        low = max(low, bound + 1 if relation == ">" else bound)
    if relation in ("==", "<=", "<"):
        high = min(high, bound - 1 if relation == "<" else bound)
    if low > high:
        return
    state.ranges = {**state.ranges, source: (low, high)}
    ends = [terms.constant(end, source.type) for end in (low, high)]
    if low == high:
        _replace(source, ends[0], state)
    elif source.type != BOOL and max(-low, high).bit_length() <= source.type.bits * 3 // 4:
        # A bit or two saved would not pay for a new atom in the polynomials.
        _replace(source, terms.make("within", [source, *ends], source.type), state)


def _replace(source: Term, new: Term, state: State) -> None:
    """Puts the new term wherever the state holds this input."""

    def is_it(term: Term) -> bool:
        return term is source or (term.operator == "within" and term.operands[0] is source)

    for slot, stored in state.values.items():
        if isinstance(stored, Term) and is_it(stored):
            state.values[slot] = new
        elif isinstance(stored, tuple) and slot[0].type.same_as(source.type) and any(map(is_it, stored)):
            state.values[slot] = tuple([new if is_it(each) else each for each in stored])
