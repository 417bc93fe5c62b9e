"""The ten puzzle workloads. Each is written for cluework and for clingo here, and for CPMpy in `peers/`.

An answer is a count, None for no solution, or the values of the unknowns in order.
"""

import random
from collections.abc import Callable, Iterator, Sequence
from itertools import product
from typing import Any, NamedTuple

Answer = int | list[int] | None


class Workload(NamedTuple):
    name: str
    counts: bool
    puz: str
    asp: str
    model: tuple[str, Any]
    """The name of the CPMpy model, and its data."""
    is_right: Callable[[Any], bool]


def all_differ(groups: Sequence[Sequence[int]]) -> bool:
    return all(len(set(group)) == len(group) for group in groups)


def filled(name: str, n: int, box: int, share: float, rng: random.Random) -> Workload:
    """A Sudoku, or with no box a Latin square, cut from a shuffled solution."""
    side = box or n

    def shuffled() -> list[int]:
        return [
            band * side + k for band in rng.sample(range(n // side), n // side) for k in rng.sample(range(side), side)
        ]

    rows, columns, digits = shuffled(), shuffled(), rng.sample(range(1, n + 1), n)
    full = [[digits[((box * (r % box) + r // box if box else r) + c) % n] for c in columns] for r in rows]
    kept = set(rng.sample(list(product(range(n), repeat=2)), round(share * n * n)))
    grid = [[full[r][c] * ((r, c) in kept) for c in range(n)] for r in range(n)]
    table = "\n".join(" ".join(str(value or ".") for value in row) for row in grid)
    puz = f"domain N = 1..{n}\nvar cell(N, N): N\ngiven cell = [\n{table}\n]\n"
    puz += "forall r in N: distinct(cell(r, c) for c in N)\nforall c in N: distinct(cell(r, c) for r in N)\n"
    asp = f"n(1..{n}).\n" + " ".join(f"given({r + 1},{c + 1},{grid[r][c]})." for r, c in sorted(kept))
    asp += """
        x(R,C,V) :- given(R,C,V).
        free(R,C,V) :- n(R), n(C), n(V), not given(R,C,_), not given(R,_,V), not given(_,C,V), not boxed(R,C,V).
        1 { x(R,C,V) : free(R,C,V) } 1 :- n(R), n(C), not given(R,C,_).
        :- n(R), n(V), not 1 { x(R,C,V) } 1.
        :- n(C), n(V), not 1 { x(R,C,V) } 1.
        #defined boxed/3. #show x/3.
    """
    if box:
        puz += f"forall i, j in 0..{box - 1}: distinct(cell({box}*i + r, {box}*j + c) for r, c in 1..{box})\n"
        asp += f"""
            box(R,C,(R-1)/{box}*{box}+(C-1)/{box}+1) :- n(R), n(C).
            has(B,V) :- given(R,C,V), box(R,C,B).
            boxed(R,C,V) :- has(B,V), box(R,C,B).
            :- n(B), n(V), not 1 {{ x(R,C,V) : box(R,C,B) }} 1.
        """

    def is_right(values: list[int]) -> bool:
        found = [values[r * n : r * n + n] for r in range(n)]
        boxes = [
            [found[i // box * box + k // box][i % box * box + k % box] for k in range(n)] for i in range(n * bool(box))
        ]
        agrees = all(found[r][c] == grid[r][c] for r, c in kept)
        return agrees and set(values) == set(digits) and all_differ([*found, *zip(*found, strict=True), *boxes])

    return Workload(name, False, puz, asp, ("filled", [grid, box]), is_right)


def queens(name: str, n: int, count: int | None) -> Workload:
    puz = f"domain Row = 1..{n}\nvar queen(Row): Row\n"
    puz += "".join(f"distinct(queen(r){shift} for r in Row)\n" for shift in ("", " + r", " - r"))
    asp = f"""
        {{ x(R,1..{n}) }} = 1 :- R = 1..{n}.
        {{ x(1..{n},C) }} = 1 :- C = 1..{n}.
        :- D = 2..2*{n}, 2 {{ x(R,D-R) : R = 1..{n} }}.
        :- D = 1-{n}..{n}-1, 2 {{ x(R,D+R) : R = 1..{n} }}.
    """

    def is_right(answer: Any) -> bool:
        if count:
            return bool(answer == count)
        lines = [[column + slope * row for row, column in enumerate(answer)] for slope in (1, -1)]
        return sorted(answer) == list(range(1, n + 1)) and all_differ(lines)

    return Workload(name, bool(count), puz, asp, ("queens", [n]), is_right)


def colouring(name: str, nodes: int, size: int, colours: int, rng: random.Random) -> Workload:
    found: set[tuple[int, ...]] = set()
    while len(found) < size:
        found.add(tuple(sorted(rng.sample(range(1, nodes + 1), 2))))
    edges = sorted(found)
    puz = f"domain Node = 1..{nodes}\nconst edge(Node, Node) = {{{', '.join(map(str, edges))}}}\n"
    puz += f"var colour(Node): 1..{colours}\nedge(a, b) -> colour(a) != colour(b)\n"
    asp = " ".join(f"edge({a},{b})." for a, b in edges)
    asp += f"\n{{ x(N,1..{colours}) }} = 1 :- N = 1..{nodes}.\n:- edge(A,B), x(A,C), x(B,C).\n#show x/2."

    def is_right(values: list[int]) -> bool:
        return set(values) <= set(range(1, colours + 1)) and all(values[a - 1] != values[b - 1] for a, b in edges)

    return Workload(name, False, puz, asp, ("colouring", [nodes, edges, colours]), is_right)


def langford(name: str, n: int, count: int) -> Workload:
    puz = f"var first(1..{n}), second(1..{n}): 1..{2 * n}\nforall k in 1..{n}: second(k) = first(k) + k + 1\n"
    puz += f"distinct((if half = 1 then first(k) else second(k)) for half in 1..2, k in 1..{n})\n"
    asp = f"""
        {{ x(K,1..{2 * n}-K-1) }} = 1 :- K = 1..{n}.
        :- P = 1..{2 * n}, not 1 {{ x(K,P) : K = 1..{n}; x(K,P-K-1) : K = 1..{n} }} 1.
    """
    return Workload(name, bool(count), puz, asp, ("langford", [n]), lambda answer: answer == (count or None))


def magic_square(name: str, n: int) -> Workload:
    total = n * (n * n + 1) // 2
    puz = f"""domain N = 1..{n}
        var cell(N, N): 1..{n * n}
        distinct(cell(r, c) for r, c in N)
        forall r in N: sum(cell(r, c) for c in N) = {total}
        forall c in N: sum(cell(r, c) for r in N) = {total}
        sum(cell(i, i) for i in N) = {total}
        sum(cell(i, {n + 1} - i) for i in N) = {total}
    """
    asp = f"""
        n(1..{n}). v(1..{n * n}).
        {{ x(R,C,V) : v(V) }} = 1 :- n(R), n(C).
        {{ x(R,C,V) : n(R), n(C) }} = 1 :- v(V).
        :- n(R), #sum {{ V,C : x(R,C,V) }} != {total}.
        :- n(C), #sum {{ V,R : x(R,C,V) }} != {total}.
        :- #sum {{ V,I : x(I,I,V) }} != {total}.
        :- #sum {{ V,I : x(I,{n + 1}-I,V) }} != {total}.
        #show x/3.
    """

    def is_right(values: list[int]) -> bool:
        lines = [values[:: n + 1], values[n - 1 : -1 : n - 1]]
        lines += [line for k in range(n) for line in (values[k::n], values[k * n : k * n + n])]
        return sorted(values) == list(range(1, n * n + 1)) and {*map(sum, lines)} == {total}

    return Workload(name, False, puz, asp, ("magic_square", [n]), is_right)


def cryptarithm(name: str, words: tuple[str, str, str]) -> Workload:
    letters = ", ".join(sorted(set("".join(words))))
    a, b, c = (" + ".join(f"{10**at}*{letter}" for at, letter in enumerate(reversed(word))) for word in words)
    puz = f"var {letters}: 0..9\ndistinct({letters})\n{a} + {b} = {c}\n" + "".join(f"{w[0]} != 0\n" for w in words)
    asp = f"letter({letters.lower().replace(',', ';')}).\n"
    asp += "{ x(L,0..9) } = 1 :- letter(L).\n:- V = 0..9, 2 { x(L,V) }.\ncarry(0,0).\n"
    for at, (x, y, z) in enumerate(zip(*[word.lower()[::-1] for word in words], strict=True)):
        asp += f"total({at},A+B+K) :- x({x},A), x({y},B), carry({at},K).\ncarry({at + 1},S/10) :- total({at},S).\n"
        asp += f":- total({at},S), not x({z},S\\10).\n"
    asp += f":- carry({len(words[0])},1).\n" + "".join(f":- x({word[0].lower()},0).\n" for word in words)
    return Workload(name, True, puz, asp, ("cryptarithm", [words]), lambda answer: answer == 1)


def pigeons(name: str, n: int) -> Workload:
    puz = f"var hole(1..{n}): 1..{n - 1}\nforall a in 1..{n}, b in a + 1..{n}: hole(a) != hole(b)\n"
    asp = f"{{ x(P,1..{n - 1}) }} = 1 :- P = 1..{n}.\n:- x(A,H), x(B,H), A < B."
    return Workload(name, False, puz, asp, ("pigeons", [n]), lambda answer: answer is None)


def workloads(seed: int) -> Iterator[Workload]:
    """The counts are those of OEIS A000170 and, with mirror images, A014552."""
    rng = random.Random(seed)
    yield filled("Sudoku 25 by 25, 48% given", 25, 5, 0.48, rng)
    yield filled("Latin square 30, 55% given", 30, 0, 0.55, rng)
    yield queens("100 queens, first solution", 100, None)
    yield queens("11 queens, count", 11, 2680)
    yield colouring("6-colouring, 2,000 nodes, 10,000 edges", 2000, 10_000, 6, rng)
    yield langford("Langford 8, count", 8, 300)
    yield langford("Langford 9, no solution", 9, 0)
    yield magic_square("Magic square 5", 5)
    yield cryptarithm("DONALD + GERALD = ROBERT, count", ("DONALD", "GERALD", "ROBERT"))
    yield pigeons("10 pigeons in 9 holes, pairwise", 10)
