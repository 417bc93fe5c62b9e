"""What the annotations that were left out mean for a verdict.

A claim that was not checked stands in the way of `safe`. An assumption that was not made may rule out a counterexample.
"""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from cluework.base.errors import Mistake, Span
from cluework.base.source import Source
from cluework.base.text import listing
from cluework.dsl.program import tree
from cluework.dsl.program.annotations import Unread, is_an_assumption, kind_of
from cluework.dsl.program.contracts import Frame
from cluework.dsl.program.effects import Effects, calls_in


class Uses(NamedTuple):
    """The names of the functions that have a body, that runs start in, and that a run may call."""

    defined: Collection[str]
    entries: Collection[str]
    called: Collection[str]


def uses_of(
    statements: Sequence[tree.Statement], effects: Effects, entries: Sequence[tree.Function], bodiless: Collection[str]
) -> Uses:
    calls = calls_in(statements)
    called = {call.function for call in calls if not call.is_entry}
    called.update(*(effects.reached_from(call.function) for call in calls))
    names = {function.name for function in called}
    return Uses({each.name for each in effects.callees}, {each.name for each in entries}, {*names, *bodiless})


def open_frames(frames: Sequence[Frame], effects: Effects) -> Iterator[Unread]:
    """An `assigns` clause holds if no statement assigns to anything else. The others are not checked."""
    for owner, allowed, clauses, function in frames:
        if isinstance(owner, tree.Function):
            written = list(effects.of_function(owner).writes)
        else:
            written = [each for each in effects.of([owner]).writes if each.is_global or each in owner.visible]
        others = [f"'{each.name}'" for each in written if each.shape or each not in allowed]
        for each in clauses if others else ():
            cause = f"it is only checked by the names of the variables, and {listing(others, most=4)} may change"
            yield Unread(each.clause, Mistake(each.clause.place, cause), function)


def unchecked_claims(unread: Sequence[Unread], uses: Uses, source: Source) -> Iterator[tree.Check]:
    for clause, _, function in unread:
        if function is None:
            is_due = True
        elif clause.word == "requires":
            is_due = function in uses.called
        else:
            is_due = function in uses.defined and (function in uses.called or function in uses.entries)
        if is_due and (kind := kind_of(clause)):
            yield tree.Check(kind, source.line_of(clause.span.start), clause.span)


def unmade_assumptions(unread: Sequence[Unread], uses: Uses) -> Iterator[Span]:
    """What a function with no body ensures is one too."""
    for clause, _, function in unread:
        if function is None or function in uses.entries:
            is_missed = is_an_assumption(clause)
        else:
            is_missed = function in uses.called and (is_an_assumption(clause) or function not in uses.defined)
        if is_missed:
            yield clause.span
