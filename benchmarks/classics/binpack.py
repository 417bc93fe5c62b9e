# binpack: 20 items, bins of 100 | mode: opt | expect: 8 | flags:

import cpmpy as cp
import numpy as np

m = cp.Model()
x = cp.intvar(1, 12, shape=20)
W = np.array([15, 49, 49, 54, 54, 36, 44, 53, 16, 29, 55, 26, 50, 52, 26, 20, 50, 31, 17, 58])
for b in range(1, 13):
    m += cp.sum((x == b) * W) <= 100
m.minimize(cp.max(x))
m.solve("ortools", num_workers=1)
print("ANSWER", int(m.objective_value()))
