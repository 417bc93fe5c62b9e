"""Solves one workload with CPMpy's default solver. Reads `[model, data, counts]` as JSON, and prints the answer."""

import json
import sys
from itertools import combinations
from pathlib import Path
from typing import Any

import cpmpy as cp

Built = tuple[Any, list[Any]]
"""The unknowns and the constraints."""


def filled(grid: list[list[int]], box: int) -> Built:
    n = len(grid)
    x = cp.intvar(1, n, shape=(n, n))
    corners = range(0, n, box) if box else ()
    groups = [*x, *x.T, *(x[r : r + box, c : c + box] for r in corners for c in corners)]
    givens = [x[r, c] == value for r, row in enumerate(grid) for c, value in enumerate(row) if value]
    return x, [*map(cp.AllDifferent, groups), *givens]


def queens(n: int) -> Built:
    x = cp.intvar(1, n, shape=n)
    return x, [cp.AllDifferent(x), *(cp.AllDifferent([x[r] + slope * r for r in range(n)]) for slope in (1, -1))]


def colouring(nodes: int, edges: list[list[int]], colours: int) -> Built:
    x = cp.intvar(1, colours, shape=nodes)
    return x, [x[a - 1] != x[b - 1] for a, b in edges]


def langford(n: int) -> Built:
    x = cp.intvar(1, 2 * n, shape=2 * n)
    return x, [cp.AllDifferent(x), *(x[n + k] == x[k] + k + 2 for k in range(n))]


def magic_square(n: int) -> Built:
    x = cp.intvar(1, n * n, shape=(n, n))
    lines = [*x, *x.T, [x[i, i] for i in range(n)], [x[i, n - 1 - i] for i in range(n)]]
    return x, [cp.AllDifferent(x), *(cp.sum(line) == n * (n * n + 1) // 2 for line in lines)]


def cryptarithm(words: list[str]) -> Built:
    letters = sorted(set("".join(words)))
    x = cp.intvar(0, 9, shape=len(letters))
    a, b, c = (cp.sum([10**at * x[letters.index(letter)] for at, letter in enumerate(word[::-1])]) for word in words)
    return x, [cp.AllDifferent(x), a + b == c, *(x[letters.index(word[0])] != 0 for word in words)]


def pigeons(n: int) -> Built:
    x = cp.intvar(1, n - 1, shape=n)
    return x, [a != b for a, b in combinations(x, 2)]


def main() -> None:
    name, data, counts = json.loads(Path(sys.argv[1]).read_text())
    unknowns, constraints = globals()[name](*data)
    model = cp.Model(constraints)
    print(json.dumps(model.solveAll() if counts else unknowns.value().flatten().tolist() if model.solve() else None))


if __name__ == "__main__":
    main()
