# allinterval: n=11, count | mode: count | expect: 648 | flags:

import cpmpy as cp

m = cp.Model()
n = 11
x = cp.intvar(0, n - 1, shape=n)
m += cp.AllDifferent(x)
m += cp.AllDifferent([abs(x[i + 1] - x[i]) for i in range(n - 1)])
print("ANSWER", m.solveAll("ortools", num_workers=1))
