# puzzle8: shortest plan, 724506831 | mode: plan | expect: 20 | flags: -D moves=1..31

import cpmpy as cp
import numpy as np

m = cp.Model()
adj = [(a, b) for a in range(9) for b in range(9) if abs(a // 3 - b // 3) + abs(a % 3 - b % 3) == 1]
for T in range(1, 32):
    m = cp.Model()
    x = cp.intvar(0, 8, shape=(T + 1, 9))
    g = cp.intvar(0, 8, shape=T + 1)
    m += x[0] == np.array([7, 2, 4, 5, 0, 6, 8, 3, 1])
    m += x[T] == np.array([1, 2, 3, 4, 5, 6, 7, 8, 0])
    for t in range(T + 1):
        m += x[t][g[t]] == 0
    for t in range(1, T + 1):
        m += cp.Table([g[t - 1], g[t]], adj)
        m += x[t][g[t - 1]] == x[t - 1][g[t]]
        for p in range(9):
            m += ((g[t] != p) & (g[t - 1] != p)).implies(x[t, p] == x[t - 1, p])
    if m.solve("ortools", num_workers=1):
        print("ANSWER", T)
        break
