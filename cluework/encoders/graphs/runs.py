"""The runs of a line, as in a nonogram."""

from collections.abc import Sequence

from cluework.encoders.circuit import Circuit
from cluework.logic.clauses import FALSE, TRUE, Clause, Literal


def has_runs(circuit: Circuit, cells: Sequence[Literal], lengths: Sequence[int]) -> list[Clause]:
    """Clauses that give the true cells runs of these lengths. The start of each is in the order encoding."""
    slack = len(cells) - sum(lengths) - len(lengths) + 1
    circuit.expect(4 * len(lengths) * slack)
    # pushed[j][k] says that run j starts at least k cells after its earliest place.
    pushed = [[TRUE, *circuit.fresh_many(slack), FALSE] for _ in lengths]
    if not lengths:
        return [(-cell,) for cell in cells]
    clauses: list[Clause] = [(-pushed[0][k + 1], -cells[k]) for k in range(slack)]
    earliest = 0
    for j, (length, own) in enumerate(zip(lengths, pushed, strict=True)):
        following = pushed[j + 1] if j + 1 < len(lengths) else [TRUE] * (slack + 2)
        for k in range(1, slack + 1):
            clauses += [(-own[k + 1], own[k]), (-own[k], following[k])]
        for k in range(slack + length):
            # The run covers this cell if it starts here at the latest, and not so early that it has ended.
            starts_later = own[k + 1] if k < slack else FALSE
            clauses.append((starts_later, -own[max(0, k - length + 1)], cells[earliest + k]))
        earliest += length
        for k in range(min(slack + 1, len(cells) - earliest)):
            # The cell is in the gap if this run has ended, and the next has not begun.
            clauses.append((own[k + 1], -following[k], -cells[earliest + k]))
        earliest += 1
    return clauses


def matches_runs(circuit: Circuit, cells: Sequence[Literal], lengths: Sequence[int]) -> Literal:
    """A literal for having these runs, where it may be false. `done[i]`: the first i cells hold the runs so far."""
    line = [*cells, FALSE]
    circuit.expect(len(line) * sum(lengths))
    done = [TRUE]
    for cell in line:
        done.append(circuit.both(done[-1], -cell))
    for length in lengths:
        before, done = done, [FALSE] * (length + 1)
        for end in range(length, len(line)):
            ends_here = circuit.all_of([before[end - length], *line[end - length : end]])
            done.append(circuit.both(-line[end], circuit.either(done[-1], ends_here)))
    return done[-1]
