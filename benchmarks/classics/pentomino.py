# pentomino: 6x10, first | mode: sat | expect: sat | flags:

import cpmpy as cp

m = cp.Model()
PE = {
    "fp": [(0, 1), (0, 2), (1, 0), (1, 1), (2, 1)],
    "ip": [(0, 0), (0, 1), (0, 2), (0, 3), (0, 4)],
    "lp": [(0, 0), (1, 0), (2, 0), (3, 0), (3, 1)],
    "np": [(0, 0), (0, 1), (1, 1), (1, 2), (1, 3)],
    "pp": [(0, 0), (0, 1), (1, 0), (1, 1), (2, 0)],
    "tp": [(0, 0), (0, 1), (0, 2), (1, 1), (2, 1)],
    "up": [(0, 0), (0, 2), (1, 0), (1, 1), (1, 2)],
    "vp": [(0, 0), (1, 0), (2, 0), (2, 1), (2, 2)],
    "wp": [(0, 0), (1, 0), (1, 1), (2, 1), (2, 2)],
    "xp": [(0, 1), (1, 0), (1, 1), (1, 2), (2, 1)],
    "yp": [(0, 1), (1, 0), (1, 1), (2, 1), (3, 1)],
    "zp": [(0, 0), (0, 1), (1, 1), (2, 1), (2, 2)],
}

cover = {(r, c): [] for r in range(6) for c in range(10)}
for _p, s in PE.items():
    pl = {
        frozenset((r + u * (b if w else a), c + v * (a if w else b)) for a, b in s)
        for u in (1, -1)
        for v in (1, -1)
        for w in (0, 1)
        for r in range(-4, 10)
        for c in range(-4, 14)
    }
    pl = sorted(sorted(q) for q in pl if all(x in cover for x in q))
    v = cp.boolvar(shape=len(pl))
    m += cp.sum(v) == 1
    for q, b in zip(pl, v, strict=False):
        for x in q:
            cover[x].append(b)
for ways in cover.values():
    m += cp.sum(ways) == 1
print("ANSWER", "sat" if m.solve("ortools", num_workers=1) else "unsat")
