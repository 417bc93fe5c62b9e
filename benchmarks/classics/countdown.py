# countdown: 25 50 75 100 3 6 -> 952 | mode: sat | expect: sat | flags:

import cpmpy as cp
import numpy as np

m = cp.Model()
v = cp.intvar(1, 30000, shape=11)
left = cp.intvar(0, 9, shape=5)
r = cp.intvar(0, 9, shape=5)
o = cp.intvar(0, 3, shape=5)
m += v[:6] == np.array([25, 50, 75, 100, 3, 6])
m += cp.AllDifferent(list(left) + list(r))
m += v[10] == 952
for i in range(5):
    a, b, z = v[left[i]], v[r[i]], v[6 + i]
    m += [
        left[i] < 6 + i,
        r[i] < 6 + i,
        (o[i] == 0).implies(z == a + b),
        (o[i] == 1).implies(z == a - b),
        (o[i] == 2).implies(z == a * b),
        (o[i] == 3).implies(z * b == a),
    ]
print("ANSWER", "sat" if m.solve("ortools", num_workers=1) else "unsat")
