# golomb: 9 marks | mode: opt | expect: 44 | flags:
import itertools as it

import cpmpy as cp

m = cp.Model()
n = 9
x = cp.intvar(0, n * n, shape=n)
m += x[0] == 0
m += cp.IncreasingStrict(x)
m += cp.AllDifferent([x[j] - x[i] for i, j in it.combinations(range(n), 2)])
m += x[1] - x[0] < x[-1] - x[-2]
m.minimize(x[-1])
m.solve("ortools", num_workers=1)
print("ANSWER", int(m.objective_value()))
