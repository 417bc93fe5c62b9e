# wedding: 12 guests, 3 tables | mode: opt | expect: 77 | flags:
import itertools as it

import cpmpy as cp

m = cp.Model()
L = [
    [0, 2, 2, 2, 5, 0, -5, 0, 0, 10, 0, 0],
    [0, 0, 2, 10, 1, 0, -5, 10, 5, 10, 0, 0],
    [0, 0, 0, 0, 2, 0, 2, 0, 0, 0, -5, 1],
    [0, 0, 0, 0, 10, 10, 10, 0, 5, -5, 0, -5],
    [0, 0, 0, 0, 0, 1, 0, 10, 10, 0, 2, 2],
    [0, 0, 0, 0, 0, 0, 1, 10, 0, 1, -5, 0],
    [0, 0, 0, 0, 0, 0, 0, 0, 1, 2, 1, 0],
    [0, 0, 0, 0, 0, 0, 0, 0, 2, 0, 1, 2],
    [0, 0, 0, 0, 0, 0, 0, 0, 0, 2, 2, -5],
    [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 5],
    [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -5],
    [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
]
x = cp.intvar(1, 3, shape=12)
m += x[0] == 1
for t in (1, 2, 3):
    m += cp.sum(x == t) <= 4
m.maximize(cp.sum([L[a][b] * (x[a] == x[b]) for a, b in it.combinations(range(12), 2) if L[a][b]]))
m.solve("ortools", num_workers=1)
print("ANSWER", int(m.objective_value()))
