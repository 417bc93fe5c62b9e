# hexagon: order 3, count | mode: count | expect: 12 | flags:

import cpmpy as cp

m = cp.Model()
x = {(q, r): cp.intvar(1, 19) for q in range(-2, 3) for r in range(-2, 3) if abs(q + r) <= 2}
m += cp.AllDifferent(list(x.values()))
for k in range(-2, 3):
    for a, b in ((1, 0), (0, 1), (1, 1)):
        m += cp.sum([v for (q, r), v in x.items() if a * q + b * r == k]) == 38
print("ANSWER", m.solveAll("ortools", num_workers=1))
