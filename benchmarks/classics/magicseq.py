# magicseq: n=50, count | mode: count | expect: 1 | flags:

import cpmpy as cp
import numpy as np

m = cp.Model()
n = 50
s = cp.intvar(0, n - 1, shape=n)
for i in range(n):
    m += s[i] == cp.sum(s == i)
m += cp.sum(s) == n
m += cp.sum(s * np.arange(n)) == n
print("ANSWER", m.solveAll("ortools", num_workers=1))
