"""Checks a call of a function in `sources.py`. Each call gets a function of its own, for the types that it is given."""

import re
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import replace

from cluework.base.errors import Mistake, Span
from cluework.dsl.program import syntax, tree
from cluework.dsl.program.checking import harness
from cluework.dsl.program.checking.library import sources
from cluework.dsl.program.checking.library.scanning import ScanChecker
from cluework.dsl.program.checking.scope import Address
from cluework.dsl.program.checking.typed import Typed, converted
from cluework.dsl.program.ctypes import BOOL, INT, VOID, CType
from cluework.dsl.program.syntax import unbracketed

_OF_C0 = {"int_min": INT.low, "int_max": INT.high}


class LibraryChecker(ScanChecker, ABC):
    """Adds the functions on strings, memory and characters to the checker."""

    @abstractmethod
    def library_function(self, text: str, elements: Sequence[CType], span: Span) -> tree.Function:
        """Checks a function of the library, all of whose text is said to stand at this span."""

    def call_by_name(self, node: syntax.Call, target: str | None) -> Typed:
        name, span = node.name.text, node.span
        if name in _OF_C0 and not node.arguments and not self.is_its_own(name):
            return self.constant(_OF_C0[name], INT, span, f"{name}()")
        if name in harness.PRINTS:
            return self._printing(node, super().call_by_name(node, target))
        if name not in sources.SOURCES:
            return super().call_by_name(node, target)
        if cause := self._misfit(node):
            return self.as_bodiless(node, target, cause)
        addresses = [self.address(each) for each in node.arguments[: _head(name).count("*")]]
        function = self.library_function(sources.SOURCES[name], [each.variable.symbol.type for each in addresses], span)
        if function.result is None:
            if addresses[0].variable.is_const:
                raise Mistake(addresses[0].span, f"'{name}' writes to this, which is const")
            self.written.add(addresses[0].variable.symbol)
        numbers = zip(node.arguments[len(addresses) :], function.parameters[len(addresses) :], strict=True)
        arguments = *map(self._flat, addresses), *(converted(self.check(a), p.type).node for a, p in numbers)
        ctype = function.result.type if function.result else VOID
        return Typed(tree.Call(function, arguments, next(self.numbers), span, ctype), span)

    def _printing(self, node: syntax.Call, call: Typed) -> Typed:
        """The call of `printf` or the like, which first reads each array that it prints as a string to its end."""
        known = {*self.definitions, *sources.SOURCES, *harness.KNOWN}
        # What a function without a body leaves in an array may lack the 0 here, though not in truth.
        if (
            self.bodiless
            or not isinstance(call.node, tree.Unknown)
            or not all(each in known or each[0] == "\\" or harness.is_nondet(each) for each in self.called)
        ):
            return call
        reads: list[tree.Expression] = []
        for written in _printed_strings(node):
            if self.is_address(written) and not self.is_null(written):
                effects, address = self.effects, self.address(written)
                if self.effects == effects and len(address.shape) == 1 and address.variable.symbol.type.bits == 8:
                    with self.having(is_quiet=True):
                        function = self.library_function(sources.PRINTED, [address.variable.symbol.type], node.span)
                    reads.append(tree.Call(function, (self.pointer(address),), next(self.numbers), node.span, VOID))
        return call._replace(node=replace(call.node, arguments=(*call.node.arguments, *reads)))

    def _misfit(self, node: syntax.Call) -> str | None:
        """What keeps the call from being one of the library's function, if anything."""
        name, head = node.name.text, _head(node.name.text)
        if self.scope.boolean or len(node.arguments) != head.count(",") + 1:
            return "it is not given the usual arguments"
        if head.startswith("void") and node is not self.unused:
            return "the pointer that it returns is used"
        arrays = node.arguments[: head.count("*")]
        if any(self.is_null(each) or not (self.is_address(each) or _is_a_string(each)) for each in arrays):
            return "it is not given arrays"
        with self.having(checks=dict(self.checks), lasting=dict(self.lasting)):
            types = [self.address(each).variable.symbol.type for each in arrays]
        if name in sources.ON_STRINGS:
            return None if all(each.bits == 8 for each in types) else "it is not given arrays of char"
        return None if all(each.bits == types[0].bits for each in types) else "its arrays differ in their type"

    def _flat(self, address: Address) -> tree.Pointer:
        """The pointer, for which the rows of an array are one long one."""
        if len(address.shape) == 2:
            start = Typed(tree.Constant(0, BOOL), address.span, 0)
            address = address._replace(row=address.offset or start, offset=start, is_flat=True)
        return self.pointer(address)


def _printed_strings(node: syntax.Call) -> Sequence[syntax.Expression]:
    """The arguments that are printed whole, as strings."""
    if node.name.text in ("puts", "fputs"):
        return node.arguments[:1]
    written = node.arguments[1:] if node.name.text == "fprintf" else node.arguments
    if not written or not isinstance(written[0], syntax.String) or "*" in written[0].text:
        return ()
    conversions = [each for each in re.findall(r"%[^a-zA-Z%]*[hlzjt]*.", written[0].text) if each != "%%"]
    return [each for form, each in zip(conversions, written[1:], strict=False) if form[-1] == "s" and "." not in form]


def _head(name: str) -> str:
    return sources.SOURCES[name].partition(")")[0]


def _is_a_string(node: syntax.Expression) -> bool:
    return isinstance(unbracketed(node), syntax.String)
