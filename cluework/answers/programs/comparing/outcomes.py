"""What the key's function and the student's gave, in a run of the program that compares them."""

from collections.abc import Iterator
from math import prod
from typing import NamedTuple

from cluework.answers.programs.comparing.compare_result import Outcome
from cluework.base.text import listing
from cluework.dsl.program import tree
from cluework.dsl.program.checking.pairing import Pair
from cluework.dsl.program.running.interpreter import Run
from cluework.dsl.program.running.showing import describe_value, equations, shown_value

KEY, STUDENT = 0, 1
"""The places of the two sides in a pair of variables."""


class Told(NamedTuple):
    """An outcome, and a phrase for it such as `returns 3`."""

    outcome: Outcome
    phrase: str


def outcome_of(pair: Pair, run: Run, side: int) -> Told:
    """What one side gave. It must have returned, unless it is the student's and has stopped the run."""
    if side == STUDENT and run.failed and (run.failed is not pair.same or run.open_calls > 1):
        last = run.entries[-1]
        fault = f"fails on {run.program.place_of(last.span).partition(' of ')[0]}: {last.event.text}"
        if run.failed is pair.same:
            fault = "does not return, since it exits or breaks an assumption"
        return Told(Outcome(None, {}, fault), fault)
    with_hex, phrases, result = run.program.works_on_bits, [], None
    if pair.results:
        symbol = pair.results[side]
        value = run.entry_frame[symbol].cells[0]
        result = shown_value(value, symbol.type)
        phrases.append(f"returns {describe_value(value, symbol.type, with_hex)}")
    left = dict(_values(pair, run, side))
    if left:
        arrays = [symbol for symbol, _ in left if symbol.shape and not symbol.is_starred]
        phrases.append(f"leaves {', '.join(equations(left, with_hex, arrays))}")
    values = {tree.location_name(place): shown_value(value, place[0].type) for place, value in left.items()}
    return Told(Outcome(result, values), listing(phrases) or "returns")


def _values(pair: Pair, run: Run, side: int) -> Iterator[tuple[tree.Location, int]]:
    """All that the side may have written, by the key's names."""
    for twins in pair.outputs:
        symbol = twins[side]
        cells, start, rows, *_ = (run.globals if symbol.is_global else run.entry_frame)[symbol]
        length = rows * prod(symbol.shape[1:]) if symbol.shape else 1
        for at in range(length):
            yield (twins[KEY], at), cells[start + at]
            if twins[KEY] in pair.strings and not cells[start + at]:
                break
