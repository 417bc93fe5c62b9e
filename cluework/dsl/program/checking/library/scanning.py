"""Checks `scanf`, `getchar`, `fgets` and `gets`, whose values are inputs."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from cluework.base.errors import Mistake, Span
from cluework.base.text import plural
from cluework.dsl.program import ctypes, syntax, tree, walk
from cluework.dsl.program.checking import harness
from cluework.dsl.program.checking.claims.contracts import ContractChecker
from cluework.dsl.program.checking.scope import Address, Scope
from cluework.dsl.program.checking.typed import Typed, number
from cluework.dsl.program.ctypes import BOOL, INT, VOID, CType
from cluework.dsl.program.syntax import unbracketed

_CONVERSION = re.compile(r"%(\*?)(\d*)(hh|h|ll|l|z|j|t|L|)(\[\^\n\]|.?)")
_LINE = "[^\n]"
_BITS = {"hh": 8, "h": 16, "": 32}
_IS_SPACE = "(word[k] == 32 || 9 <= word[k] <= 13)"


class ScanChecker(ContractChecker):
    """Adds the functions that read the standard input to the checker."""

    def __init__(self, scope: Scope, overflow: bool, is_script: bool, overrides: Mapping[str, int]) -> None:
        super().__init__(scope, overflow, is_script, overrides)
        self.unused: syntax.Expression | None = None
        """The expression that is being checked as a statement, whose value nothing looks at."""
        self.trusts_scanf = False

    def call_by_name(self, node: syntax.Call, target: str | None) -> Typed:
        if node.name.text == "scanf":
            try:
                conversions = _conversions(node)
            except Mistake as mistake:
                if not all(isinstance(each, syntax.Name | syntax.String) for each in node.arguments):
                    raise
                return self.as_bodiless(node, target, mistake.message)  # It may then put anything in its arrays.
            return self._scanf(node, conversions)
        if node.name.text in harness.READ_A_LINE:
            return self._line(node)
        if node.name.text == "getchar" and not node.arguments:
            steps, value = self._any_number("getchar()", -1, 255, node.span)
            return _in_turn([*steps, value.node], node.span)
        return super().call_by_name(node, target)

    def _any_number(self, name: str, low: int, high: int, span: Span) -> tuple[list[tree.Expression], Typed]:
        """Steps that put an input from this range in a variable of its own, and a read of that."""
        symbol = tree.Symbol(name, INT, role="hidden", is_global=True)
        self.lasting[symbol] = tree.Declare(symbol, (), span)
        value = Typed(tree.read_of(symbol, span), span)
        given = tree.Unknown(tree.Symbol(name, INT, role="unknown"), (), (), span, INT)
        inside = self.formula("low <= n <= high", span, low=number(low, span), n=value, high=number(high, span))
        assign = tree.Assign(tree.read_of(symbol, span), given, False, span, INT)
        return [assign, tree.Assume(inside.node, tree.NOWHERE)], value

    def _scanf(self, node: syntax.Call, conversions: Sequence[re.Match[str]]) -> Typed:
        """Reads every value if nothing looks at the result, and else as many as that says, which may be none."""
        span = node.span
        if len(conversions) != len(node.arguments) - 1:
            wanted, given = plural(len(conversions), "value"), plural(len(node.arguments) - 1, "place")
            raise Mistake(span, f"this format reads {wanted}, but scanf is given {given}")
        reads = [self._read_into(*pair) for pair in zip(node.arguments[1:], conversions, strict=True)]
        self._refuse_a_moved_address(reads, node.arguments[1:])
        self.has_inner_effects = True
        if node is self.unused:
            self.trusts_scanf |= bool(reads)
            return _in_turn([*reads, tree.Constant(0, VOID)], span)
        steps, count = self._any_number("scanf()", -1, len(reads), span)
        if conversions and conversions[0][4] in "cs" and not conversions[0].string[: conversions[0].start()].strip():
            # Any character matches those, so only the end of the input stops them.
            steps.append(tree.Assume(self.exactly(count, "!=", number(0, span)).node, tree.NOWHERE))
        for at, read in enumerate(reads):
            is_read = self.exactly(count, ">", number(at, span)).node
            steps.append(tree.Ternary(is_read, tree.Convert(read, VOID, span), tree.Constant(0, VOID), VOID))
        return _in_turn([*steps, count.node], span)

    def _refuse_a_moved_address(self, reads: Sequence[tree.Expression], written: Sequence[syntax.Expression]) -> None:
        """Raises for `scanf("%d %d", &i, &a[i])`, which hardly means what it does."""
        stored: list[tree.Symbol] = []
        for read, argument in zip(reads, written, strict=True):
            targets = [each.target for each in walk.everything_in([read]) if isinstance(each, tree.Assign)]
            indices = walk.everything_in([each.index for target in targets for each in target.subscripts])
            for index in (each for each in indices if isinstance(each, tree.Read)):
                is_shared = index.symbol.is_global or bool(index.symbol.shape)
                if index.symbol in stored or (is_shared and any(each.is_starred for each in stored)):
                    message = (
                        f"scanf gets this address before it stores anything, so with the old '{index.symbol.name}'"
                    )
                    raise Mistake(argument.span, message, "To use the new value, read that with a scanf of its own.")
            stored += [each.symbol for each in targets if each.symbol.role != "hidden"]

    def _line(self, node: syntax.Call) -> Typed:
        """`gets(s)` or `fgets(s, size, stdin)`. Its value is whether it has read a line, and so is not NULL."""
        name, span, count = node.name.text, node.span, 3 if node.name.text == "fgets" else 1
        if len(node.arguments) != count or not self.is_address(node.arguments[0]):
            raise Mistake(span, f"{name} is called as in: {'fgets(s, sizeof s, stdin)' if count > 1 else 'gets(s)'}")
        address, self.has_inner_effects = self.address(node.arguments[0]), True
        if count == 1:
            read = self._text_into(address, (0, INT.high), "word[k] != 10", span)
        else:
            size = self.known(node.arguments[1], "the size for fgets").value or 0
            room = max(0, min(size - 1, INT.high))
            read = self._text_into(address, (min(1, room), room), "(word[k] != 10 || k == n - 1)", span)
        if node is self.unused:
            self.trusts_scanf = True
            return _in_turn([read, tree.Constant(0, VOID)], span)
        has_ended = tree.Unknown(tree.Symbol("feof(stdin)", BOOL, role="unknown"), (), (), span, BOOL)
        succeeds = _in_turn([read, tree.Constant(1, BOOL)], span).node
        return Typed(tree.Ternary(has_ended, tree.Constant(0, BOOL), succeeds, BOOL), span)

    def _read_into(self, written: syntax.Expression, conversion: re.Match[str]) -> tree.Expression:
        text, (_, width, length, letter), span = conversion[0], conversion.groups(), written.span
        if not self.is_address(written):
            hint = f"Write &{self.text(written)}." if self.is_place(written) else None
            raise Mistake(span, "scanf needs to know where to put the value, so it takes an address", hint)
        address = self.address(written)
        ctype, name = address.variable.symbol.type, address.variable.symbol.name
        bits = 8 if letter in ("c", "s", _LINE) else _BITS.get(length, 64)
        if ctype.bits != bits:
            raise Mistake(span, f"{text} stores {bits} bits, but '{name}' is of the type {ctype.name}")
        if address.variable.is_const:
            raise Mistake(span, f"'{name}' is const, so it cannot be assigned")
        self.written.add(address.variable.symbol)
        if letter == _LINE:
            return self._text_into(address, (1, int(width or INT.high)), "word[k] != 10", span)
        if letter == "s":
            return self._text_into(address, (1, int(width or INT.high)), f"!{_IS_SPACE}", span)
        target = self._element(address, number(0, span))
        value = tree.Unknown(tree.Symbol(_pointed_to(self.text(written)), ctype, role="unknown"), (), (), span, ctype)
        assign = tree.Assign(target, value, False, span, ctype)
        if not width or letter == "c":
            return assign
        if not ctype.signed:
            raise Mistake(span, f"{text} is for a signed number, but '{name}' is of the type {ctype.name}")
        # So many characters hold only so large a number. A minus sign takes one of them.
        digits, read = min(int(width), 9), Typed(target, span)
        low, high = number(1 - 10 ** (digits - 1), span), number(10**digits - 1, span)
        fits = self.formula("low <= n <= high", span, low=low, n=read, high=high).node
        return _in_turn([assign, tree.Assume(fits, tree.NOWHERE)], span).node

    def _element(self, address: Address, index: Typed) -> tree.Read:
        """The element so far on from the address, with a check that is listed."""
        if address.shape and index.value != 0:
            address = address._replace(offset=self.exactly(address.offset or number(0, index.span), "+", index))
        return self.element(address, address.span, is_followed=True)[0]

    def _text_into(self, address: Address, lengths: tuple[int, int], allowed: str, span: Span) -> tree.Expression:
        """Stores any text with a length in this range, and a zero after it.

        `allowed` is a formula on each `word[k]`.
        """
        ctype = address.variable.symbol.type
        if len(address.shape) != 1 or ctype.bits != 8 or address.variable.is_const:
            raise Mistake(address.span, "text can only be read into an array of char")
        indices = walk.everything_in([each.node for each in (address.row, address.offset) if each])
        if any(isinstance(each, tree.Assign | tree.Call | tree.Unknown) for each in indices):
            raise Mistake(address.span, "the place for a text cannot have an assignment or a call in it")
        steps, length = self._any_number(
            f"strlen({self.source.written(address.span).removeprefix('&')})", *lengths, span
        )
        end = tree.Assign(self._element(address, length), tree.Constant(0, ctype), False, span, ctype)
        pointer = replace(self.pointer(address), length=length.node)
        text = replace(self.filling(pointer)[1], shape=(0,))
        fill = tree.Unknown(tree.Symbol("scanf()", VOID), (pointer,), ((pointer, text),), span, VOID)
        is_text = f"\\forall integer k; 0 <= k < n ==> word[k] != 0 && {allowed}"
        stored = tree.Assume(self.formula(is_text, span, word=address, n=length).node, tree.NOWHERE)
        return _in_turn([*steps, end, fill, stored], span).node


def _pointed_to(pointer: str) -> str:
    """The text for what a pointer points to."""
    if pointer.startswith("&"):
        return pointer[1:].strip()
    return f"*{pointer}" if pointer.isidentifier() else f"*({pointer})"


def _conversions(node: syntax.Call) -> list[re.Match[str]]:
    """The conversions in the format that store a value."""
    written = unbracketed(node.arguments[0]) if node.arguments else None
    if not isinstance(written, syntax.String):
        raise Mistake(node.span, "scanf takes its format in quotes, and then the addresses")
    text = bytes(code % 256 for code in ctypes.read_string(written.text, written.span)).decode("latin-1")
    found = [each for each in _CONVERSION.finditer(text) if not each[1] and each[4] != "%"]
    for each in found:
        _, width, length, letter = each.groups()
        is_plain = (
            not width or letter in ("s", _LINE) or (letter == "d" and len(width) == 1 and _BITS.get(length, 64) >= 32)
        )
        if letter not in (*"diuxXocs", _LINE) or not is_plain or (length and letter in "cs") or len(width) > 9:
            raise Mistake(
                written.span,
                f"the conversion {each[0].strip()} is not in the language",
                "There are %d, %u, %x, %c, %s and %[^\\n].",
            )
    return found


def _in_turn(steps: Sequence[tree.Expression], span: Span) -> Typed:
    """The steps with commas between them."""
    first, *rest = steps
    types: list[CType] = [each.type for each in steps]
    links = [
        tree.Link(",", before, each, each.type, (), span, span, span) for before, each in zip(types, rest, strict=False)
    ]
    return Typed(tree.Chain(first, tuple(links), types[-1]) if links else first, span)
