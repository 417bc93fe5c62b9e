# graceful: K4xP2, first | mode: sat | expect: sat | flags:
import itertools as it

import cpmpy as cp

m = cp.Model()
x = cp.intvar(0, 16, shape=8)
m += cp.AllDifferent(x)
m += cp.AllDifferent([abs(x[a] - x[b]) for a, b in it.combinations(range(8), 2) if a // 4 == b // 4 or b == a + 4])
print("ANSWER", "sat" if m.solve("ortools", num_workers=1) else "unsat")
