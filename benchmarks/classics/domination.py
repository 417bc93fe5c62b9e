# domination: queens 8x8 | mode: opt | expect: 5 | flags:
import itertools as it

import cpmpy as cp

m = cp.Model()
n = 8
q = cp.boolvar(shape=(n, n))
C = list(it.product(range(n), repeat=2))
for r, c in C:
    m += cp.any([q[a, b] for a, b in C if a == r or b == c or abs(a - r) == abs(b - c)])
m.minimize(cp.sum(q))
m.solve("ortools", num_workers=1)
print("ANSWER", int(m.objective_value()))
