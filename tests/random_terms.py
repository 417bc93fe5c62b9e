"""Random terms over integers of a few bits, with their values worked out by plain arithmetic."""

import itertools
import operator

from cluework.dsl.program.ctypes import BOOL, CType
from cluework.dsl.program.tree import Input, Symbol

S3, U3, S6, U6, S12 = (CType(f"t{bits}", bits, signed) for bits, signed in [(3, 1), (3, 0), (6, 1), (6, 0), (12, 1)])
COMPARISONS = {"==": operator.eq, "!=": operator.ne, "<": operator.lt, "<=": operator.le, ">": operator.gt}
COMPARISONS[">="] = operator.ge


def quotient(a, b):
    """By zero it is 0, as the encoders agree among themselves."""
    return int(a / b) if b else 0


ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": quotient}
ARITHMETIC |= {"%": lambda a, b: a - b * quotient(a, b), "&": operator.and_, "|": operator.or_, "^": operator.xor}
ARITHMETIC |= {"<<": operator.lshift, ">>": operator.rshift}


def values_of(ctype):
    return range(ctype.low, ctype.high + 1)


def wrap(value, ctype):
    return int(value != 0) if ctype == BOOL else (value - ctype.low) % 2**ctype.bits + ctype.low


def result(sign, detail, operands, first, ctype):
    """Of any operator that a term can have. `first` is the type of the first operand."""
    match sign, *operands:
        case ("constant",):
            return detail
        case "convert" | "version", a:
            return wrap(a, ctype)
        case "!" | "-" | "~", a:
            return wrap({"!": not a, "-": -a, "~": ~a}[sign], ctype)
        case "&&" | "||", *_:
            return int(all(operands) if sign == "&&" else any(operands))
        case "==>", *premises, conclusion:
            return int(conclusion or not all(premises))
        case "?:", condition, then, otherwise:
            return then if condition else otherwise
        case "element", index, *elements:
            return elements[index]
        case "within", a, low, high:
            return a if low <= a <= high else low
        case "fits", a, b:
            return int(first.low <= ARITHMETIC[detail.replace("%", "/")](a, b) <= first.high)
    return wrap((ARITHMETIC | COMPARISONS)[sign](*operands), ctype)


class World:
    """Two inputs and a truth value. Each term has a column: its value at every valuation of the three."""

    def __init__(self, terms, rng, types):
        self.terms, self.rng = terms, rng
        symbols = [Symbol(name, ctype) for name, ctype in zip("xyp", [*types, BOOL], strict=True)]
        self.inputs = [terms.make("input", (), each.type, Input(each, 0, ())) for each in symbols]
        self.rows = list(itertools.product(*(values_of(each.type) for each in self.inputs)))
        self._columns = dict(zip(self.inputs, zip(*self.rows, strict=True), strict=True))
        self.made = []
        """Each term that was asked for, with the column that it should have."""

    def column(self, term):
        """By what the term is made of."""
        if term not in self._columns:
            self._columns[term] = self._computed(term.operator, term.detail, term.operands, term.type)
        return self._columns[term]

    def _computed(self, sign, detail, operands, ctype):
        first = operands[0].type if operands else ctype
        rows = list(zip(*map(self.column, operands), strict=True)) or [()] * len(self.rows)
        results = {row: result(sign, detail, row, first, ctype) for row in set(rows)}
        return tuple(map(results.get, rows))

    def ask(self, sign, *operands, ctype=None, detail=None):
        terms, ctype = self.terms, ctype or operands[-1].type
        makers = {"convert": lambda a: terms.convert(a, ctype), "?:": terms.choose, "!": terms.negation}
        makers |= {"&&": lambda *parts: terms.both(*parts) if len(parts) == 2 else terms.all_of(parts)}
        makers |= {"||": lambda *parts: terms.any_of(parts), "==>": terms.implies}
        makers |= dict.fromkeys(["element", "within"], lambda *parts: terms.make(sign, parts, ctype))
        term = makers[sign](*operands) if sign in makers else terms.operate(sign, operands, ctype, detail)
        assert term.type.same_as(ctype)
        self.made.append((term, self._computed(sign, detail, operands, ctype)))
        return term

    def constant(self, ctype):
        value = self.rng.choice([0, 1, 1, 2, 3, -1, ctype.low, ctype.high, self.rng.choice(values_of(ctype))])
        return self.terms.constant(wrap(value, ctype), ctype)

    def number(self, ctype, depth):
        rng, ask = self.rng, self.ask
        kind = rng.choice(["ring"] * 6 + ["other", "other", "cast", "cast", "cast", "choice", "choice", "rare", "leaf"])
        if not depth or kind == "leaf":
            return ask(
                "convert", rng.choice([*self.inputs[:2] * 3, self.inputs[2], *[self.constant(ctype)] * 2]), ctype=ctype
            )
        if kind == "cast":
            return ask("convert", self.number(rng.choice([S3, S3, U3, S6, U6]), depth), ctype=ctype)
        a, b = self.number(ctype, depth - 1), self.number(ctype, rng.choice([0, depth - 1]))
        if kind == "ring":
            return ask(rng.choice("++--**"), *rng.sample([a, b], 2))
        if kind == "other":
            return ask(rng.choice("//%%%&|^"), a, rng.choice([a, b, b, b]))
        if kind == "choice":
            arms = rng.choice([(a, b), (ask("+", a, b), a), (self.constant(ctype), self.constant(ctype))])
            return ask("?:", self.truth(depth - 1), *arms)
        count = ask("&", b, self.terms.constant(1 if ctype.bits == 3 else 3, ctype))
        ends = sorted([self.constant(ctype), self.constant(ctype)], key=lambda each: each.value)
        options = [("-", a), ("~", a), ("<<", a, count), (">>", a, count), ("element", count, a, b, *ends)]
        return ask(*rng.choice([*options, ("within", a, *ends), ("<<", a, self.terms.constant(2, ctype))]))

    def truth(self, depth):
        rng, ask = self.rng, self.ask
        kind = rng.choice(["compare"] * 5 + ["logic", "logic", "fits", "cast", "leaf"]) if depth else "leaf"
        if kind == "leaf":
            x = self.inputs[0]
            return rng.choice(
                [self.inputs[2]] * 3 + [ask("<", x, self.constant(x.type), ctype=BOOL), self.constant(BOOL)]
            )
        if kind == "logic":
            sign, count = rng.choice(
                [("!", 1), ("&&", 2), ("&&", 3), ("||", 2), ("==>", 2), ("==", 2), ("<", 2), ("^", 2)]
            )
            return ask(sign, *(self.truth(depth - 1) for _ in range(count)))
        ctype = rng.choice([S3, S6]) if kind == "fits" else rng.choice([S3, U3, S6, U6, S12])
        a, b = self.number(ctype, depth), self.number(ctype, depth - 1)
        if kind == "cast":
            return ask("convert", a, ctype=BOOL)
        if kind == "fits":
            return ask("fits", a, b, ctype=BOOL, detail=rng.choice("+-*/%"))
        return ask(rng.choice([*COMPARISONS, "==", "==", "=="]), a, rng.choice([a, b, b, b, b]), ctype=BOOL)
