"""The sides that make the outline of some cells."""

from collections.abc import Collection, Iterator

from cluework.reports.document import Place

Side = tuple[Place, Place]


def side_between(a: Place, b: Place) -> Side:
    """The two corners of the side that neighbouring cells share."""
    r, c = (a[0] + b[0]) / 2, (a[1] + b[1]) / 2
    return ((r - 0.5, c), (r + 0.5, c)) if a[0] == b[0] else ((r, c - 0.5), (r, c + 0.5))


def outline(cells: Collection[Place], inset: float = 0) -> Iterator[Side]:
    """The outer sides of some cells. With an inset, each lies that far inside, and just meets the next."""
    among = set(cells)
    for r, c in cells:
        for down, right in ((-1, 0), (0, 1), (1, 0), (0, -1)):
            if (r + down, c + right) in among:
                continue
            ends = []
            for sign in (-1, 1):
                along = sign * abs(right), sign * abs(down)
                reach = 0.5 - inset
                if (r + along[0], c + along[1]) in among:
                    turns_in = (r + along[0] + down, c + along[1] + right) in among
                    reach = 0.5 + inset if turns_in else 0.5
                out = 0.5 - inset
                ends.append((r + down * out + along[0] * reach, c + right * out + along[1] * reach))
            yield ends[0], ends[1]
