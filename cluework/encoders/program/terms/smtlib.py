"""Terms in SMT-LIB 2, in the logic of bit-vectors, so that another solver can decide them."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from cluework.dsl.program import tree
from cluework.dsl.program.ctypes import BOOL, CType
from cluework.encoders.program.terms.bounds import Interval
from cluework.encoders.program.terms.operators import FREE, Operator, overflowing
from cluework.encoders.program.terms.terms import Detail, Term, Terms, needed_for, variable_of

_LONGEST_INLINED = 100
_CONNECTIVES = {"!": "not", "&&": "and", "||": "or", "==>": "=>", "?:": "ite", "==": "=", "!=": "distinct"}
_EITHER_SIGN = {"+": "bvadd", "-": "bvsub", "*": "bvmul", "&": "bvand", "|": "bvor", "^": "bvxor", "<<": "bvshl"}
_SIGNED = {"/": "bvsdiv", "%": "bvsrem", ">>": "bvashr", "<": "bvslt", "<=": "bvsle", ">": "bvsgt", ">=": "bvsge"}
_UNSIGNED = {"/": "bvudiv", "%": "bvurem", ">>": "bvlshr", "<": "bvult", "<=": "bvule", ">": "bvugt", ">=": "bvuge"}


class Verbatim(Terms):
    """Terms that owe nothing to our bounds or our algebra. At most, operations on constants are worked out."""

    def bounds_of(self, operator: Operator, operands: Sequence[Term], ctype: CType, detail: Detail) -> Interval:
        return super().bounds_of(operator, operands, ctype, detail) if not operands else (ctype.low, ctype.high)

    def without_work(self, operator: Operator, a: Term, b: Term, ctype: CType) -> Term | None:
        return None


def script(terms: Terms, failures: Sequence[tuple[str, Term]]) -> Iterator[str]:
    """Lines that are satisfiable exactly if one of the failures can be true. Each comes with a comment."""
    roots = [term for _, term in failures]
    needed = needed_for(roots)
    terms.refuse_too_big(needed)
    uses = Counter(operand for term in needed for operand in term.operands)
    written: dict[Term, str] = {}
    taken = Counter[str]()

    def fresh(stem: str) -> str:
        """The number also keeps a user's name apart from the words of SMT-LIB."""
        taken[stem] += 1
        return f"|{stem}@{taken[stem] - 1}|"

    yield "(set-logic QF_BV)"
    for term in sorted(needed, key=lambda term: term.operator not in FREE):
        terms.budget.check()
        if term.operator in FREE:
            written[term] = fresh(_stem(term))
            yield f"(declare-const {written[term]} {_sort(term.type)})"
            continue
        text = written[term] = _expression(term, [written[operand] for operand in term.operands])
        if term.operator == "version" or (term.operands and (uses[term] > 1 or len(text) > _LONGEST_INLINED)):
            written[term] = fresh(_stem(term))
            yield f"(define-fun {written[term]} () {_sort(term.type)} {text})"
    for number, (comment, term) in enumerate(failures, 1):
        yield f"; {comment}"
        yield f"(define-fun failure{number} () Bool {written[term]})"
    yield f"(assert (or false {' '.join(f'failure{number}' for number in range(1, len(failures) + 1)) or 'false'}))"
    yield "(check-sat)"


def _stem(term: Term) -> str:
    if term.operator not in ("input", "havoc", "version"):
        return "choice" if term.operator == "switch" else "t"
    return re.sub(r"[^\w\[\]()]", "_", variable_of(term))


def _sort(ctype: CType) -> str:
    return "Bool" if ctype == BOOL else f"(_ BitVec {ctype.bits})"


def _number(value: int, bits: int) -> str:
    return f"(_ bv{value % (1 << bits)} {bits})"


def _resized(text: str, old: CType, bits: int) -> str:
    """The text of a value as a bit-vector of that width."""
    if old == BOOL:
        return f"(ite {text} {_number(1, bits)} {_number(0, bits)})"
    if bits < old.bits:
        return f"((_ extract {bits - 1} 0) {text})"
    extension = "sign_extend" if old.signed else "zero_extend"
    return text if bits == old.bits else f"((_ {extension} {bits - old.bits}) {text})"


def _expression(term: Term, operands: Sequence[str]) -> str:
    """The term's text. What an operation gives after it has failed its check does not matter: the run has ended."""
    if term.value is not None:
        return str(bool(term.value)).lower() if term.type == BOOL else _number(term.value, term.type.bits)
    first = term.operands[0].type
    match term.operator:
        case "version":
            return operands[0]
        case "convert" if term.type == BOOL:
            return f"(distinct {operands[0]} {_number(0, first.bits)})"
        case "convert":
            return _resized(operands[0], first, term.type.bits)
        case "element":
            return _element(operands[0], first, operands[1:])
        case "fits":
            return _fits(term, operands)
        case sign if sign in _CONNECTIVES:
            return f"({_CONNECTIVES[sign]} {' '.join(operands)})"
        case "-" | "~" if len(operands) == 1:
            return f"({'bvneg' if term.operator == '-' else 'bvnot'} {operands[0]})"
    value = _binary(term.operator, term, operands, first.bits)
    is_one_bit = first == BOOL and term.operator not in tree.COMPARISONS
    return f"(= {value} {_number(1, 1)})" if is_one_bit else value


def _binary(sign: Operator, term: Term, operands: Sequence[str], bits: int) -> str:
    """The text of an operation on the term's operands, in this width."""
    names = _EITHER_SIGN | (_SIGNED if term.operands[0].type.signed else _UNSIGNED)
    a, b = (_resized(text, each.type, bits) for text, each in zip(operands, term.operands, strict=True))
    return f"({names[sign]} {a} {b})"


def _fits(term: Term, operands: Sequence[str]) -> str:
    """That the result in twice the width, where it is exact, has room in the width."""
    bits = term.operands[0].type.bits
    exact = _binary(overflowing(term.detail), term, operands, 2 * bits)
    return f"(let ((exact {exact})) (= exact ((_ sign_extend {bits}) ((_ extract {bits - 1} 0) exact))))"


def _element(index: str, ctype: CType, elements: Sequence[str]) -> str:
    """The text of an element, chosen by halves, so that a long array is not a deep term."""

    def among(start: int, end: int) -> str:
        if end - start == 1:
            return elements[start]
        middle = (start + end) // 2
        return f"(ite (bvult index {_number(middle, ctype.bits)}) {among(start, middle)} {among(middle, end)})"

    return f"(let ((index {index})) {among(0, len(elements))})"
