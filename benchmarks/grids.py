"""Large grid puzzles made from a seed, each with a test of an answer by the genre's rules."""

import random
from collections.abc import Callable, Iterator, Mapping
from itertools import product
from typing import Any

Cell = tuple[int, int]
Grid = tuple[str, str, Callable[[Mapping[str, Any]], bool]]
_RING = [(-1, -1), (-1, 0), (-1, 1), (0, 1), (1, 1), (1, 0), (1, -1), (0, -1)]


def grids(seed: int) -> Iterator[Grid]:
    yield slitherlink(100, random.Random(seed))
    yield nonogram(200, random.Random(seed))


def _sides(r: int, c: int) -> list[tuple[Cell, Cell]]:
    return [((r - 1, c - 1), (r - 1, c)), ((r, c - 1), (r, c)), ((r - 1, c - 1), (r, c - 1)), ((r - 1, c), (r, c))]


def _winding_region(n: int, rng: random.Random) -> set[Cell]:
    """A cell joins only if the region touches it in one short stretch, so no hole or pinch can form."""
    region = {(n // 2, n // 2)}
    cells = list(region)
    for _ in range(60 * n * n):
        (r, c), (down, right) = rng.choice(cells), rng.choice(_RING[1::2])
        r, c = r + down, c + right
        ring = [(r + i, c + j) in region for i, j in _RING]
        changes = sum(ring[k] != ring[k - 1] for k in range(8))
        if 1 <= r <= n and 1 <= c <= n and (r, c) not in region and changes == 2 and sum(ring) <= 3:
            region.add((r, c))
            cells.append((r, c))
    return region


def slitherlink(n: int, rng: random.Random) -> Grid:
    """Four cells in five have their number."""
    loop: set[tuple[Cell, Cell]] = set()
    for cell in _winding_region(n, rng):
        loop ^= set(_sides(*cell))
    cells = list(product(range(1, n + 1), repeat=2))
    clues = {cell: len(loop.intersection(_sides(*cell))) for cell in cells if rng.random() < 0.8}
    table = "\n".join(" ".join(str(clues.get((r, c), ".")) for c in range(1, n + 1)) for r in range(1, n + 1))

    def is_right(solution: Mapping[str, Any]) -> bool:
        lines = {
            side for cell in cells for side in _sides(*cell) if solution["line({},{},{},{})".format(*side[0], *side[1])]
        }
        return _is_one_loop(lines) and all(len(lines.intersection(_sides(*cell))) == k for cell, k in clues.items())

    return f"Slitherlink {n} by {n}", f"const clue = [\n{table}\n]\nuse slitherlink\n", is_right


def _is_one_loop(lines: set[tuple[Cell, Cell]]) -> bool:
    joined: dict[Cell, list[Cell]] = {}
    for a, b in lines:
        joined.setdefault(a, []).append(b)
        joined.setdefault(b, []).append(a)
    reached, pending = set(), [min(joined)]
    while pending:
        reached.add(corner := pending.pop())
        pending += [other for other in joined[corner] if other not in reached]
    return len(reached) == len(joined) and all(len(others) == 2 for others in joined.values())


def nonogram(n: int, rng: random.Random) -> Grid:
    """Its picture is discs that overlap."""
    discs = [(rng.randrange(n), rng.randrange(n), rng.randint(2, n // 8)) for _ in range(n // 2)]
    picture = [[any((r - y) ** 2 + (c - x) ** 2 < size**2 for y, x, size in discs) for c in range(n)] for r in range(n)]

    def runs(rows: list[list[bool]]) -> list[list[list[int]]]:
        lines = (rows, zip(*rows, strict=True))
        return [[[len(run) for run in "".join(" #"[on] for on in line).split()] for line in each] for each in lines]

    def is_right(solution: Mapping[str, Any]) -> bool:
        return runs([[solution[f"shaded({r + 1},{c + 1})"] for c in range(n)] for r in range(n)]) == runs(picture)

    rows, columns = runs(picture)
    return f"Nonogram {n} by {n}", f"const rows = {rows}\nconst columns = {columns}\nuse nonogram\n", is_right
