"""Checks one program of `programs.py` with Z3. Reads `[model, data]` as JSON, and prints the verdict."""

import json
import sys
from itertools import pairwise
from pathlib import Path
from typing import Any

import z3


def flags(branches: list[list[int]]) -> Any:
    one, other = z3.Bools("p q")
    start, inputs = one == other, [z3.Bool(f"c{n}") for n in range(len(branches))]
    for a, b in branches:
        one, other = z3.If(inputs[a], z3.Not(one), one), z3.If(inputs[a], z3.Not(other), other)
        one, other = z3.If(inputs[a], one, z3.Xor(one, inputs[b])), z3.If(inputs[a], other, z3.Xor(other, inputs[b]))
    return z3.Implies(start, one == other)


def counter(bounds: list[int]) -> Any:
    x, total = z3.BitVec("x", 32), z3.BitVecVal(0, 32)
    for bound in bounds:
        total = z3.If(x > bound, total + 1, total + 2)
    return z3.And(total >= len(bounds), total <= 2 * len(bounds))


def bit_count() -> Any:
    x = z3.BitVec("x", 32)
    slow = z3.Sum([z3.LShR(x, at) & 1 for at in range(32)])
    v = x - (z3.LShR(x, 1) & 0x55555555)
    v = (v & 0x33333333) + (z3.LShR(v, 2) & 0x33333333)
    return slow == z3.LShR(((v + z3.LShR(v, 4)) & 0x0F0F0F0F) * 0x01010101, 24)


def network(pairs: list[list[int]]) -> Any:
    a = [z3.BitVec(f"a{n}", 32) for n in range(8)]
    for i, j in pairs:
        a[i], a[j] = z3.If(a[i] > a[j], a[j], a[i]), z3.If(a[i] > a[j], a[i], a[j])
    return z3.And([x <= y for x, y in pairwise(a)])


def main() -> None:
    name, data = json.loads(Path(sys.argv[1]).read_text())
    solver = z3.SolverFor("QF_BV")
    solver.add(z3.Not(globals()[name](*data)))
    print("safe" if solver.check() == z3.unsat else "unsafe")


if __name__ == "__main__":
    main()
