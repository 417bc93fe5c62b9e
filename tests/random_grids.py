"""Random puzzles on a small grid. Each clue comes with its meaning in plain Python."""

import itertools
import random

WAYS = {"north": (-1, 0), "east": (0, 1), "south": (1, 0), "west": (0, -1)}
COMPARISONS = {"=": int.__eq__, "!=": int.__ne__, "<=": int.__le__, ">=": int.__ge__, "<": int.__lt__}


def step(cell, way):
    return cell[0] + way[0], cell[1] + way[1]


def spread(start, joined):
    found = [start]
    for cell in found:
        found += [other for way in WAYS.values() if joined(cell, other := step(cell, way)) and other not in found]
    return set(found)


def region_of(cell, cells):
    return spread(cell, lambda _, other: other in cells) if cell in cells else set()


def along(cell, edges):
    return spread(cell, lambda a, b: (a, b) in edges or (b, a) in edges)


def hang_together(cells):
    return not cells or region_of(min(cells), cells) == cells


def degrees(edges):
    ends = [end for edge in edges for end in edge]
    return {end: ends.count(end) for end in ends}


def is_one_piece(edges):
    return not edges or along(min(edges)[0], edges) == set(degrees(edges))


def are_paths(edges):
    count = degrees(edges)
    return all(n <= 2 and any(count[other] == 1 for other in along(end, edges)) for end, n in count.items())


class RandomGrid:
    """The one unknown is `on`: of the cells, of the edges between them, or a number in each cell."""

    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        self.kind = rng.choice(["cells", "cells", "edges", "numbers"])
        sizes = {"cells": [(3, 3), (2, 4), (1, 6)], "edges": [(2, 3), (3, 2), (2, 4)], "numbers": [(2, 3), (1, 5)]}
        self.height, self.width = rng.choice(sizes[self.kind])
        self.cells = list(itertools.product(range(1, self.height + 1), range(1, self.width + 1)))
        self.edges = [(a, b) for a in self.cells for b in (step(a, (0, 1)), step(a, (1, 0))) if b in self.cells]
        unknown = {"cells": "pred on(cells)", "edges": "pred on(edges(cells))", "numbers": "var on(cells): 1..3"}
        self.declarations = [f"grid {self.height}, {self.width}", unknown[self.kind]]
        self.clues = [self.clue() for _ in range(rng.randint(1, 3))]

    def text(self):
        return "\n".join([*self.declarations, *(text for text, _ in self.clues)]) + "\n"

    def solutions(self, clues=None):
        """Each is the values in order. A clue sees the set of true places, or the numbers by cell."""
        places = self.edges if self.kind == "edges" else self.cells
        found = set()
        for values in itertools.product((1, 2, 3) if self.kind == "numbers" else (False, True), repeat=len(places)):
            on = (
                dict(zip(places, values, strict=True))
                if self.kind == "numbers"
                else set(itertools.compress(places, values))
            )
            if all(holds(on) for _, holds in (self.clues if clues is None else clues)):
                found.add(values)
        return found

    def clue(self):
        if self.kind != "numbers" and self.rng.random() < 0.35:
            return self.shape()
        (text, holds), (other_text, other) = self.formula(), self.formula()
        return self.rng.choice(
            [
                (text, holds),
                (text, holds),
                (f"not ({text})", lambda on: not holds(on)),
                (f"({text}) xor ({other_text})", lambda on: holds(on) != other(on)),
            ]
        )

    def shape(self):
        everything = set(self.cells)
        if self.kind == "cells":
            inverse = "connected(not on(c) for c in cells)", lambda on: hang_together(everything - on)
            return self.rng.choice([("connected(on)", hang_together), inverse])
        loop = "loop(on)", lambda on: set(degrees(on).values()) == {2} and is_one_piece(on)
        return self.rng.choice([loop, ("paths(on)", are_paths), ("connected(on)", is_one_piece)])

    def compared(self, text, value):
        sign, number = self.rng.choice(list(COMPARISONS)), self.rng.randint(0, 4)
        return f"{text} {sign} {number}", lambda on: COMPARISONS[sign](value(on), number)

    def formula(self):
        a, b = self.rng.choice(self.cells), self.rng.choice(self.cells)
        options = {"cells": self.about_cells, "edges": self.about_edges, "numbers": self.about_numbers}
        return self.rng.choice(options[self.kind](a, b))

    def about_cells(self, a, b):
        name, way = self.rng.choice(list(WAYS.items()))
        ray = [cell for n in range(1, 7) if (cell := step(a, (n * way[0], n * way[1]))) in self.cells]
        near = [cell for cell in self.cells if max(abs(cell[0] - a[0]), abs(cell[1] - a[1])) == 1]
        lengths = self.rng.choice([(1,), (2,), (1, 1), (2, 1), (1, 2), (3,), (1, 1, 1)])
        row = [cell for cell in self.cells if cell[0] == a[0]]

        def seen(on):
            return list(itertools.takewhile(lambda cell: cell not in on, ray))

        def runs(on):
            return tuple(map(len, "".join("#" if cell in on else " " for cell in row).split()))

        written = f"({', '.join(map(str, lengths))})"
        return [
            self.compared(f"size(region({a}, on))", lambda on: len(region_of(a, on))),
            self.compared(
                f"count(r = 1 for (r, c) in region({a}, on))", lambda on: sum(r == 1 for r, _ in region_of(a, on))
            ),
            (f"{b} in region({a}, on)", lambda on: b in region_of(a, on)),
            self.compared(f"count(true for d in ray({a}, {name}) until on(d))", lambda on: len(seen(on))),
            (f"exists d in ray({a}, {name}) until on(d): d = {b}", lambda on: b in seen(on)),
            self.compared(f"count(on(d) for d in around({a}))", lambda on: len(on.intersection(near))),
            (f"runs(on({a[0]}, c) for c in 1..width) = {written}", lambda on: runs(on) == lengths),
            (f"exists box in rectangles({a}, 2): forall d in box: on(d)", lambda on: len(region_of(a, on)) > 1),
        ]

    def about_edges(self, a, b):
        return [
            self.compared(f"size(region({a}, on))", lambda on: len(along(a, on))),
            (f"{b} in region({a}, on)", lambda on: b in along(a, on)),
            self.compared(f"count(on({a}, d) for d in neighbours({a}))", lambda on: degrees(on).get(a, 0)),
        ]

    def about_numbers(self, a, b):
        alike = "{(p, q) for (p, q) in edges(cells) where on(p) = on(q)}"

        def size(cell, on):
            return len(spread(cell, lambda p, q: on[p] == on.get(q)))

        return [
            (f"size(region({a}, {alike})) = on({b})", lambda on: size(a, on) == on[b]),
            (f"forall c in cells: size(region(c, {alike})) = on(c)", lambda on: all(size(c, on) == on[c] for c in on)),
            self.compared(f"size(region({a}, {alike}))", lambda on: size(a, on)),
        ]
