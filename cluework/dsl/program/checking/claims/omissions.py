"""What the annotations that were left out mean for a verdict.

A claim that was not checked stands in the way of `safe`. An assumption that was not made may rule out a counterexample.
"""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from cluework.base.errors import Span
from cluework.base.source import Source
from cluework.dsl.program import tree
from cluework.dsl.program.effects import Effects, calls_in
from cluework.dsl.program.reading.annotations import Unread, hides_a_name, is_an_assumption, kind_of, variables_in
from cluework.dsl.tokens import Token


class Uses(NamedTuple):
    """The names of the functions that have a body, that runs start in, and that a run may call or should start in."""

    defined: Collection[str]
    entries: Collection[str]
    called: Collection[str]


def uses_of(
    statements: Sequence[tree.Statement], effects: Effects, entries: Sequence[tree.Function], mentioned: set[str]
) -> Uses:
    """How these statements use the functions. `mentioned` are the names that are called anywhere in the text."""
    calls, defined = calls_in(statements), {function.name for function in effects.callees if function.origin == "code"}
    called = {call.function for call in calls if not call.is_entry}
    called.update(*(effects.reached_from(call.function) for call in calls))
    return Uses(defined, {each.name for each in entries}, {each.name for each in called} | (mentioned - defined))


def unchecked_claims(
    unread: Sequence[Unread], uses: Uses, source: Source, code: Sequence[Token]
) -> Iterator[tree.Check]:
    """A check for each claim that was left out, and that some run might have to meet."""
    words = {token.text for token in code} if unread else ()
    for each in unread:
        kind = "annotation" if hides_a_name(each.clause, words) else kind_of(each.clause)
        if kind and _is_due(each, uses):
            yield tree.Check(kind, source.line_of(each.clause.span.start), each.clause.span)


def _is_due(unread: Unread, uses: Uses) -> bool:
    """Whether some run might have to meet it."""
    clause, _, function, is_of_its_contract = unread
    if function is None:
        return True
    if is_of_its_contract and clause.word == "requires":
        return function in uses.called
    if function not in uses.defined and is_of_its_contract:
        # The rest is taken on trust. But a function with no body is taken to change no variable, which this denies.
        return function in uses.called and clause.word == "assigns" and bool(variables_in(clause))
    return function in uses.called or function in uses.entries


def unmade_assumptions(unread: Sequence[Unread], uses: Uses) -> Iterator[Span]:
    """The places of the assumptions that were left out. What a function with no body ensures is one too."""
    for clause, _, function, _ in unread:
        if function is None or function in uses.entries:
            is_missed = is_an_assumption(clause)
        else:
            is_trusted = function not in uses.defined and clause.word == "ensures"
            is_missed = function in uses.called and (is_an_assumption(clause) or is_trusted)
        if is_missed:
            yield clause.span
