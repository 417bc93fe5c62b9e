"""What happens in a run, put into words as it happens."""

import typing
from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

from cluework.base.errors import Span
from cluework.base.text import shorten
from cluework.dsl.program import tree
from cluework.dsl.program.ctypes import BOOL, VOID, CType
from cluework.dsl.program.running.showing import describe_value, equations, shown_value
from cluework.dsl.program.tree import Location, location_name

EventKind = typing.Literal[
    "assign", "branch", "wrap", "assume", "assert", "fail", "round", "call", "return", "unset", "skip"
]


class Event(NamedTuple):
    """One step of a run. `values` are those assigned, or those that a failed check read."""

    line: int
    kind: EventKind
    text: str
    values: Mapping[str, int | bool]


class Entry(NamedTuple):
    """An event, with its place in the text, the number of open calls, and the round that it begins, if any."""

    event: Event
    span: Span
    depth: int
    round: int = 0


class Log:
    """The `entries` of one run. `depth` gives the number of open calls."""

    def __init__(self, program: tree.Program, depth: Callable[[], int]) -> None:
        self.program, self.depth = program, depth
        self.entries: list[Entry] = []
        self.recent: list[tuple[Location, int]] = []
        """What the present statement has read."""
        self.compared: tuple[tree.Link, int, int] | None = None
        """Its last comparison, if that was false."""
        self.unseen: list[tree.Call] = []
        """The open calls of functions whose body is not in the program. Of those, only a failure is told."""
        self._unset: set[tree.Symbol] = set()

    def quote(self, span: Span) -> str:
        """The code at this span, cut short if it is long."""
        return shorten(self.program.quote(span))

    def value(self, value: int, ctype: CType) -> str:
        """A value as text, in hexadecimal too if the program works on bits."""
        return describe_value(value, ctype, self.program.works_on_bits)

    def values(self, values: Mapping[Location, int]) -> str:
        """Locations with their values, as in `a = 1, v[0] = 2`."""
        return ", ".join(equations(values, self.program.works_on_bits))

    def forget(self, since: int) -> None:
        """Drops what has been read from here on, and the last comparison."""
        del self.recent[since:]
        self.compared = None

    def forget_first_values(self, symbols: Iterable[tree.Symbol]) -> None:
        """Drops the declarations of those globals that a run has since given any value."""
        names = {location_name((symbol, 0)) for symbol in symbols if symbol.is_global}
        self.entries[:] = [each for each in self.entries if names.isdisjoint(each.event.values)]

    def note(
        self, span: Span, kind: EventKind, text: str, values: Mapping[Location, int] | None = None, line: int = 0
    ) -> None:
        """Adds an event. Unless a `line` is given, it is on the one where the span starts."""
        if self.unseen and kind != "fail":
            return
        shown = {location_name(place): shown_value(value, place[0].type) for place, value in (values or {}).items()}
        event = Event(line or self.program.line_of(span), kind, text, shown)
        self.entries.append(Entry(event, span, max(0, self.depth() - len(self.unseen))))

    def assigned(self, span: Span, values: Mapping[Location, int]) -> None:
        """Notes the new values of these locations."""
        self.note(span, "assign", self.values(values), values)

    def tested(self, span: Span, holds: int) -> None:
        """Notes whether the condition of a branch or a loop holds."""
        self.note(span, "branch", f"{self.quote(span)} is {'true' if holds else 'false'}")

    def began_round(self, loop: tree.Loop, number: int) -> None:
        """Notes the start of a round, counted from 1, with the test that led to it."""
        if self.unseen:
            return
        is_tested = (loop.tests_first or number > 1) and loop.condition_span != loop.span
        if is_tested:
            self.note(loop.condition_span, "round", f"{self.quote(loop.condition_span)} is true: round {number:,}")
        else:
            self.note(loop.span, "round", f"round {number:,}")
        self.entries[-1] = self.entries[-1]._replace(round=number)

    def called(self, call: tree.Call, passed: Mapping[Location, int]) -> None:
        """Notes a call, with the arguments that are numbers or point to single values."""
        texts = []
        for parameter, argument in zip(call.function.parameters, call.arguments, strict=False):
            if (parameter, 0) in passed:
                texts.append(self.values({(parameter, 0): passed[parameter, 0]}))
            elif parameter.is_starred and isinstance(argument, tree.Pointer) and argument.base.span != call.span:
                texts.append(f"{parameter.name} = {self.quote(argument.base.span)}")
        text = f"call {call.function.name}"
        self.note(call.span, "call", f"{text} with {', '.join(texts)}" if texts else text, passed)

    def returned(self, call: tree.Call, value: int, is_unset: bool) -> None:
        """Notes the end of a call. Its value `is_unset` if no `return` gave it."""
        name, result = call.function.name, call.function.result
        if result is None or call.type is VOID:
            self.note(call.span, "return", f"{name} returns")
        elif is_unset:
            text = f"{name} ends before it gives a value, which may be {self.value(value, call.type)}"
            self.note(call.span, "unset", text)
        else:
            self.note(call.span, "return", f"{name} returns {self.value(value, call.type)}", {(result, 0): value})

    def wrapped(self, span: Span, exact: int, value: int, ctype: CType) -> None:
        """Notes that an exact result did not fit its type, and what it became."""
        text = f"{self.quote(span)} is {exact}, which wraps to {self.value(value, ctype)} as {ctype.name}"
        self.note(span, "wrap", text)

    def read_unset(self, span: Span, place: Location, value: int) -> None:
        """Notes a read of a variable that has no value. It does so once for each variable or array."""
        if place[0] not in self._unset:
            self._unset.add(place[0])
            shown = self.value(value, place[0].type)
            text = f"{location_name(place)} is read before it is given a value, and may be {shown}"
            self.note(span, "unset", text, {place: value})

    def failed(self, check: tree.Check, what: str, since: int) -> None:
        """Notes a failure, with the values in `recent` from `since` on."""
        if self.unseen and self.unseen[-1].function.origin == "library":
            self.note(check.span, "fail", f"in {self.quote(check.span)}, {what}", {}, check.line)
            return
        if self.unseen:
            call, self.unseen = self.unseen[-1], []
            self.called(call, {})
        values = dict(self.recent[since:])
        what = self._exactly(check) or what
        text = f"{what}, with {self.values(values)}" if values and check.kind != "assigns" else what
        if self.compared and check.kind in ("assert", "requires", "ensures", "invariant"):
            text += self._sides(*self.compared, {location_name(place) for place in values})
        self.note(check.span, "fail", text, values, check.line)

    def _exactly(self, check: tree.Check) -> str | None:
        """What went wrong, for a claim that the checker has written and whose last comparison shows it."""
        if check.kind == "behaviors":
            is_a_gap = self.quote(check.span).startswith("complete")
            return "no behavior covers this case" if is_a_gap else "two behaviors cover this case"
        if self.compared is None:
            return None
        link, left, right = self.compared
        if check.kind == "variant" and link.span == check.span:
            return (
                f"the variant was {left:d}, which is negative"
                if link.operator == ">="
                else f"the variant was {right:d} and is now {left:d}"
            )
        if check.kind == "assigns" and len(self.recent) > 1:
            place = next(place for place, _ in reversed(self.recent) if place[0].role != "hidden")
            return f"{location_name(place)} has changed from {right:d} to {left:d}"
        return None

    def _sides(self, link: tree.Link, left: int, right: int, named: set[str]) -> str:
        """The values on the two sides of a comparison, or nothing if both are plain to see already."""
        sides = [(self.quote(link.left_span), left), (self.quote(link.right_span), right)]
        if link.left_span == link.right_span:
            return ""  # The comparison is not in the source, but is a part of what `\valid` or the like means.
        if all(text in named or text == f"{value:d}" or link.left_type == BOOL for text, value in sides):
            return ""
        one, other = (self.value(value, link.left_type) for value in (left, right))
        return f": {self.quote(link.span)} is {one} {link.operator} {other}"
