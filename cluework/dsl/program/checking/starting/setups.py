"""The statements that make the inputs of an entry.

For `void f(int *a, int n, int *lo, int *hi)` there are two setups. Both make `n` and `*lo`, and then an array `a` of
`n` elements. In the first `*hi` is one more input, and in the second `hi` is the same pointer as `lo`.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice, takewhile

from cluework.base.errors import Mistake, Span
from cluework.base.text import listing
from cluework.dsl.program import tree, walk
from cluework.dsl.program.checking.claims.contracts import ContractChecker
from cluework.dsl.program.checking.notes import taken_not_to_overlap
from cluework.dsl.program.checking.starting import pointers
from cluework.dsl.program.checking.starting.pointers import Pointee
from cluework.dsl.program.checking.typed import Typed, number
from cluework.dsl.program.ctypes import BOOL, INT
from cluework.dsl.program.effects import Effects

_MOST_SETUPS = 256

Layout = Mapping[tree.Symbol, tree.Symbol | None]
"""The pointers that have nothing of their own to point to: each is the same as an earlier one, or NULL."""


class Setups:
    """The ways to start one function. It raises `Mistake` if the length of an array cannot be told.

    `others` are further functions that get the same arguments.
    """

    def __init__(
        self, checker: ContractChecker, function: tree.Function, effects: Effects, others: Sequence[tree.Function] = ()
    ) -> None:
        self.checker, self.function, self.effects, self.span = checker, function, effects, function.span
        self._all = [function, *others]
        self._free: Sequence[tree.Symbol] = ()
        self.pointees = {each: self._pointee(each) for each in function.parameters if each.shape[:1] == (0,)}
        required = [part for claim in function.requires for part in pointers.conjuncts(claim.condition)]
        for one, other in pointers.compared(required):
            if one is not other and not all(
                each in self.pointees and self.pointees[each].kind == "single" for each in (one, other)
            ):
                raise Mistake(self.span, f"it requires '{one.name}' and '{other.name}' to overlap, which is not tried")

    def _pointee(self, pointer: tree.Symbol) -> Pointee:
        pointee = pointers.pointee_of(pointer, self.function, self.checker.sizes)
        name = pointer.name
        if pointee is None:
            message = f"a run starts in '{self.function.name}', so its array '{name}' needs a length"
            hint = f"Give it a constant size, as in {name}[4], or a parameter after it: {name}[], int n."
            raise Mistake(self.span, message, hint)
        known = {*self.function.parameters, *self.checker.lasting, *self.checker.used_by_functions}
        reads = self.effects.of([each.last for each in pointee.valid]).reads
        if any(each not in known or each is pointer for each in reads):
            hint = f"Write \\valid({name} + (0 .. n - 1)), where n is a parameter."
            raise Mistake(self.span, f"the length of '{name}' cannot be told from its \\valid", hint)
        return pointee

    def every(self, free: Sequence[tree.Symbol]) -> list[tuple[tree.Statement, ...]]:
        """A setup for each way in which the pointers may coincide or be NULL. The `free` globals get any values."""
        self._free = free
        layouts = list(islice(self._layouts(list(self.pointees), {}), _MOST_SETUPS + 1))
        if len(layouts) > _MOST_SETUPS:
            message = f"the pointers of '{self.function.name}' may coincide in more than {_MOST_SETUPS} ways"
            raise Mistake(self.span, message, "Say which differ, with requires(a != b) or \\separated(a, b, c).")
        return [tuple(self._setup(layout, free)) for layout in layouts]

    def _layouts(self, rest: Sequence[tree.Symbol], layout: Layout) -> Iterator[Layout]:
        if not rest:
            yield layout
            return
        pointer, *later = rest
        yield from self._layouts(later, layout)
        for earlier in takewhile(lambda each: each is not pointer, self.pointees):
            sharing = [earlier, *(each for each in layout if layout[each] is earlier)]
            if earlier not in layout and all(self._may_coincide(each, pointer) for each in sharing):
                yield from self._layouts(later, {**layout, pointer: earlier})
        if pointers.may_be_null(pointer, self.function):
            yield from self._layouts(later, {**layout, pointer: None})

    def _may_coincide(self, one: tree.Symbol, other: tree.Symbol) -> bool:
        """Whether two pointers to single values may be the same, and some code could tell."""
        are_singles = all(self.pointees[each].kind == "single" and len(each.shape) == 1 for each in (one, other))
        if not are_singles or not one.type.same_as(other.type) or {one, other} in pointers.kept_apart(self.function):
            return False
        functions = [each for first in self._all for each in (first, *self.effects.reached_from(first))]
        nodes = walk.everything_in([node for each in functions for node in walk.contents(each)])
        writes = [symbol for each in self._all for symbol in self.effects.of_function(each).writes]
        return any(each.role == "parameter" for each in writes) or any(isinstance(n, tree.SameVariable) for n in nodes)

    def _setup(self, layout: Layout, free: Sequence[tree.Symbol]) -> Iterator[tree.Statement]:
        span, own = self.span, {p: pointee for p, pointee in self.pointees.items() if p not in layout}
        for parameter in self.function.parameters:
            if parameter in layout:
                same = layout[parameter]
                target = tree.Pointer(tree.read_of(same, span)) if same else self.checker.null(parameter, span)
                yield tree.Bind(parameter, target, span)
            elif parameter not in own:
                yield tree.Declare(parameter, None, span)
            elif own[parameter].kind == "single" and not self._is_conditional(own[parameter]):
                yield tree.Allocate(parameter, tree.Constant(1, INT), span, is_single=True)
        yield from (tree.Declare(symbol, None, span) for symbol in free)
        for single in (each for each in own if own[each].kind == "single" and self._is_conditional(own[each])):
            yield tree.Allocate(single, self._rows(own[single]).node, span, is_single=True)
        arrays = [each for each in own if own[each].kind != "single"]
        if arrays:
            yield from self._early_assumptions()
        # What is valid may depend on the length of a string, or on another array.
        for array in sorted(arrays, key=lambda each: bool(self._arrays_behind(each))):
            yield from self._array(array, own[array])
        for pointer, pointee in self.pointees.items():
            if pointee.is_read_only:
                yield tree.Bind(pointer, tree.Pointer(tree.read_of(pointer, span), is_read_only=True), span)

    def _is_conditional(self, pointee: Pointee) -> bool:
        return bool(pointee.valid) and all(each.guard for each in pointee.valid)

    def _rows(self, pointee: Pointee) -> Typed:
        """The least length that meets what is required to be valid."""
        span, rows = self.span, number(0, self.span)
        for _, last, _, guard in pointee.valid:
            is_due = Typed(tree.Logical("&&", (tree.Constant(1, BOOL), *guard), span), span)
            text = "!due || last < rows ? rows : last + 1" if guard else "last < rows ? rows : last + 1"
            rows = self.checker.formula(text, span, due=is_due, rows=rows, last=_typed(last, span))
        return rows

    def _arrays_behind(self, array: tree.Symbol) -> list[tree.Symbol]:
        """The other arrays that its length is worked out from."""
        reads = self.effects.of([each.last for each in self.pointees[array].valid]).reads
        behind = [each for each in reads if each in self.pointees and self.pointees[each].kind != "single"]
        if any(
            self.effects.of([valid.last for valid in self.pointees[each].valid]).reads.keys() & {array, *behind}
            for each in behind
        ):
            raise Mistake(
                self.span, f"the lengths of {listing([each.name for each in (array, *behind)])} depend on each other"
            )
        return behind

    def _early_assumptions(self) -> Iterator[tree.Statement]:
        """What it requires of its numbers alone, which may limit the length of an array."""
        for claim in self.function.requires:
            for part in pointers.conjuncts(claim.condition):
                if pointers.is_about_numbers(part):
                    yield tree.Evaluate(tree.Assume(part, claim.check.span), self.span)

    def _array(self, array: tree.Symbol, pointee: Pointee) -> Iterator[tree.Statement]:
        span, formula = self.span, self.checker.formula
        first: Typed | None = None
        if pointee.kind == "valid":
            rows = self._rows(pointee)
            for each in pointee.valid:
                low, last = _typed(each.first, span), _typed(each.last, span)
                if low.value is None or low.value < 0:
                    is_followed = formula("low >= 0 || last < low", span, low=low, last=last)
                    yield tree.Evaluate(tree.Limit(is_followed.node, span), span)
                first = formula("a < b ? a : b", span, a=first, b=low) if first else low
            if first and first.value != 0:
                first = formula("a < 0 ? 0 : a > rows ? rows : a", span, a=first, rows=rows)
        else:
            length = pointee.length or tree.Symbol(f"the length of {array.name}", INT, role="hidden")
            rows = Typed(tree.read_of(length, span), span)
            if pointee.length is None:
                yield tree.Declare(length, None, span)
            least = number(1 if pointee.kind == "string" else 0, span)
            yield tree.Evaluate(tree.Assume(formula("n >= least", span, n=rows, least=least).node, tree.NOWHERE), span)
        yield tree.Allocate(array, rows.node, span, first=first.node if first and first.value != 0 else None)
        if pointee.kind == "string":
            end = tree.Subscript(self.checker.exactly(rows, "-", number(1, span)).node, None)
            zero = tree.Assign(
                tree.Read(array, (end,), array.type, span), tree.Constant(0, array.type), False, span, array.type
            )
            yield tree.Evaluate(zero, span)

    def notes(self) -> Iterator[str]:
        """What is taken for granted about its arrays."""
        groups: dict[tuple[str, tree.Symbol | None], list[str]] = {}
        for array, pointee in self.pointees.items():
            groups.setdefault((pointee.kind, pointee.length), []).append(array.name)
        for (kind, length), names in groups.items():
            opening = f"In {self.function.name}, {listing(names)} {'are each' if names[1:] else 'is'} taken to"
            if length:
                yield f"{opening} have the length {length.name}, which is then not negative."
            elif kind == "valid":
                yield f"{opening} have just the length that the contract requires."
            elif kind == "string":
                yield f"{opening} be a string: an array whose last element is 0."
        if self._free:
            free = listing([each.name for each in self._free], most=8)
            yield f"The program assigns to {free}, so {self.function.name} is checked for any value that is left there."
        reads, writes = self.effects.of_function(self.function)
        checker, pointers_in = self.checker, [each for each in self.function.parameters if each.shape]
        singles = [each for each, pointee in self.pointees.items() if pointee.kind == "single"]
        arrays = [each for each in pointers_in if each not in singles]
        variables = [each for each in checker.lasting if each.role != "hidden" and each not in checker.constant_arrays]
        shared = [each for each in variables if (each.shape and not singles) or each in reads or each in writes]
        tested = [each for pair in pointers.compared(walk.everything_in(walk.contents(self.function))) for each in pair]
        yield from filter(None, [taken_not_to_overlap(arrays, singles, shared, {*writes, *tested})])
        if roomless := [
            each.name for each, pointee in self.pointees.items() if pointee.kind == "string" and each in writes
        ]:
            yield f"If {roomless[0]} has more room than that, say so with a size or with \\valid."


def _typed(node: tree.Expression, span: Span) -> Typed:
    return Typed(node, span, node.value if isinstance(node, tree.Constant) else None)
