# la01: job shop 10x5 | mode: opt | expect: 666 | flags:

import cpmpy as cp
import numpy as np

m = cp.Model()
Mc = np.array(
    [
        [1, 0, 4, 3, 2],
        [0, 3, 4, 2, 1],
        [3, 4, 1, 2, 0],
        [1, 0, 4, 2, 3],
        [0, 3, 2, 1, 4],
        [1, 2, 4, 0, 3],
        [3, 4, 1, 2, 0],
        [2, 0, 1, 3, 4],
        [3, 1, 4, 0, 2],
        [4, 3, 2, 1, 0],
    ]
)
Du = np.array(
    [
        [21, 53, 95, 55, 34],
        [21, 52, 16, 26, 71],
        [39, 98, 42, 31, 12],
        [77, 55, 79, 66, 77],
        [83, 34, 64, 19, 37],
        [54, 43, 79, 92, 62],
        [69, 77, 87, 87, 93],
        [38, 60, 41, 24, 83],
        [17, 49, 25, 44, 98],
        [77, 79, 43, 75, 96],
    ]
)
s = cp.intvar(0, 2849, shape=Mc.shape)
e = s + Du
m += e[:, :-1] <= s[:, 1:]
for k in range(5):
    m += cp.NoOverlap(s[Mc == k], Du[Mc == k], e[Mc == k])
m.minimize(cp.max(e[:, -1]))
m.solve("ortools", num_workers=1)
print("ANSWER", int(m.objective_value()))
