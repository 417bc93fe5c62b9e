"""Four programs that are all safe. `peers/with_z3.py` states the same problems for Z3."""

import random
from collections.abc import Iterator
from typing import Any, NamedTuple

# An optimal network for 8 inputs: 19 comparators.
NETWORK = [divmod(pair, 10) for pair in (2, 13, 46, 57, 4, 15, 26, 37, 1, 23, 45, 67, 24, 35, 14, 36, 12, 34, 56)]


class Program(NamedTuple):
    name: str
    text: str
    model: tuple[str, Any]


def programs(seed: int) -> Iterator[Program]:
    rng = random.Random(seed)
    branches = [(n, rng.randrange(1000)) for n in range(1000)]
    lines = [f"bool p, q, {', '.join(f'c{n}' for n in range(1000))};", "assume(p == q);"]
    lines += [f"if (c{a}) {{ p = !p; q = !q; }} else {{ p = p ^ c{b}; q = q ^ c{b}; }}" for a, b in branches]
    yield Program("1,000 Boolean branches", "\n".join([*lines, "assert(p == q);"]), ("flags", [branches]))

    bounds = [rng.randrange(-(2**31), 2**31) for _ in range(100)]
    lines = ["int x;", "int total = 0;", *(f"if (x > {b}) total = total + 1; else total = total + 2;" for b in bounds)]
    text = "\n".join([*lines, "assert(total >= 100 && total <= 200);"])
    yield Program("100 branches on 32 bits", text, ("counter", [bounds]))

    text = f"""unsigned x;
        unsigned slow = {" + ".join(f"((x >> {at}) & 1)" for at in range(32))};
        unsigned v = x - ((x >> 1) & 0x55555555);
        v = (v & 0x33333333) + ((v >> 2) & 0x33333333);
        assert(slow == (((v + (v >> 4)) & 0x0F0F0F0F) * 0x01010101) >> 24);
    """
    yield Program("Two ways to count 32 bits", text, ("bit_count", []))

    lines = [
        "int a[8];",
        *(f"if (a[{i}] > a[{j}]) {{ int t = a[{i}]; a[{i}] = a[{j}]; a[{j}] = t; }}" for i, j in NETWORK),
    ]
    text = "\n".join([*lines, f"assert({' && '.join(f'a[{n}] <= a[{n + 1}]' for n in range(7))});"])
    yield Program("Sorting network, 8 inputs of 32 bits", text, ("network", [NETWORK]))
