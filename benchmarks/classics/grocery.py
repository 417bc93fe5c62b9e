# grocery: 7.11, count | mode: count | expect: 1 | flags:

import cpmpy as cp

m = cp.Model()
a, b, c, d = x = cp.intvar(1, 711, shape=4)
m += cp.Increasing(x)
m += cp.sum(x) == 711
m += (a * b) * (c * d) == 711 * 10**6
print("ANSWER", m.solveAll("ortools", num_workers=1))
