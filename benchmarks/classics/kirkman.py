# kirkman: 5 groups of 3, 7 weeks | mode: sat | expect: sat | flags:
import itertools as it

import cpmpy as cp

m = cp.Model()
g, s, w = 5, 3, 7
x = cp.intvar(1, g, shape=(g * s, w))
for k in range(w):
    for j in range(1, g + 1):
        m += cp.sum(x[:, k] == j) == s
for p, q in it.combinations(range(g * s), 2):
    m += cp.sum(x[p] == x[q]) <= 1
for p in range(g * s):
    m += x[p, 0] == p // s + 1
for p in range(s):
    m += x[p, 1:] == p + 1
print("ANSWER", "sat" if m.solve("ortools", num_workers=1) else "unsat")
