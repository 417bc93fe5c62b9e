# nurses: 10 nurses, 14 days, wishes | mode: opt | expect: 40 | flags:

import cpmpy as cp
import numpy as np

m = cp.Model()
Wn = np.array(
    [
        [0, 3, 3, 2, 2, 3, 2, 0, 1, 2, 0, 0, 0, 2],
        [2, 3, 3, 2, 3, 0, 0, 2, 3, 0, 2, 1, 3, 2],
        [2, 1, 1, 2, 1, 1, 2, 0, 2, 0, 3, 0, 2, 1],
        [3, 2, 0, 2, 1, 2, 2, 1, 2, 0, 0, 1, 1, 0],
        [1, 3, 0, 2, 0, 0, 0, 0, 2, 2, 3, 3, 1, 0],
        [2, 0, 1, 1, 1, 1, 2, 2, 0, 2, 1, 1, 1, 0],
        [2, 1, 1, 2, 3, 1, 0, 1, 2, 0, 3, 3, 2, 3],
        [3, 0, 3, 2, 1, 2, 3, 0, 3, 0, 0, 2, 1, 1],
        [1, 2, 2, 3, 3, 1, 0, 1, 3, 0, 1, 2, 3, 1],
        [1, 2, 3, 3, 1, 3, 2, 2, 1, 0, 0, 2, 1, 1],
    ]
)
x = cp.intvar(0, 3, shape=(10, 14))
for d in range(14):
    for s, k in ((1, 3), (2, 2), (3, 2)):
        m += cp.sum(x[:, d] == s) == k
for r in x:
    m += [cp.sum(r != 0) >= 9, cp.sum(r != 0) <= 10]
    for d in range(13):
        m += (r[d] == 3).implies((r[d + 1] == 3) | (r[d + 1] == 0))
    for d in range(10):
        m += cp.any(r[d : d + 5] == 0)
m.minimize(cp.sum(x != Wn))
m.solve("ortools", num_workers=1)
print("ANSWER", int(m.objective_value()))
