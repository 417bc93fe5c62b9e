# costas: n=14, first | mode: sat | expect: sat | flags:

import cpmpy as cp

m = cp.Model()
n = 14
x = cp.intvar(1, n, shape=n)
m += cp.AllDifferent(x)
for d in range(1, n - 1):
    m += cp.AllDifferent([x[i + d] - x[i] for i in range(n - d)])
print("ANSWER", "sat" if m.solve("ortools", num_workers=1) else "unsat")
