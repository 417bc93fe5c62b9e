# ft06: job shop 6x6 | mode: opt | expect: 55 | flags:

import cpmpy as cp
import numpy as np

m = cp.Model()
Mc = np.array(
    [
        [2, 0, 1, 3, 5, 4],
        [1, 2, 4, 5, 0, 3],
        [2, 3, 5, 0, 1, 4],
        [1, 0, 2, 3, 4, 5],
        [2, 1, 4, 5, 0, 3],
        [1, 3, 5, 0, 4, 2],
    ]
)
Du = np.array(
    [
        [1, 3, 6, 7, 3, 6],
        [8, 5, 10, 10, 10, 4],
        [5, 4, 8, 9, 1, 7],
        [5, 5, 5, 3, 8, 9],
        [9, 3, 5, 4, 3, 1],
        [3, 3, 9, 10, 4, 1],
    ]
)
s = cp.intvar(0, 197, shape=Mc.shape)
e = s + Du
m += e[:, :-1] <= s[:, 1:]
for k in range(6):
    m += cp.NoOverlap(s[Mc == k], Du[Mc == k], e[Mc == k])
m.minimize(cp.max(e[:, -1]))
m.solve("ortools", num_workers=1)
print("ANSWER", int(m.objective_value()))
