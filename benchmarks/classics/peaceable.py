# peaceable: 7x7 | mode: opt | expect: 7 | flags:
import itertools as it

import cpmpy as cp

m = cp.Model()
n = 7
w = cp.boolvar(shape=(n, n))
b = cp.boolvar(shape=(n, n))
for r, c, s, d in it.product(range(n), repeat=4):
    if r == s or c == d or abs(r - s) == abs(c - d):
        m += ~w[r, c] | ~b[s, d]
m += cp.sum(w) == cp.sum(b)
m.maximize(cp.sum(w))
m.solve("ortools", num_workers=1)
print("ANSWER", int(m.objective_value()))
