# lightsout: 9x9 all on, fewest presses | mode: opt | expect: 25 | flags:

import cpmpy as cp

m = cp.Model()
n = 9
x = cp.boolvar(shape=(n, n))
for r in range(n):
    for c in range(n):
        m += cp.sum([x[a, b] for a in range(n) for b in range(n) if abs(a - r) + abs(b - c) <= 1]) % 2 == 1
m.minimize(cp.sum(x))
m.solve("ortools", num_workers=1)
print("ANSWER", int(m.objective_value()))
