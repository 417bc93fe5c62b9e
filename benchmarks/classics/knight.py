# knight: closed tour 8x8, step numbers | mode: sat | expect: sat | flags:

import cpmpy as cp

m = cp.Model()
n = 8
s = cp.intvar(0, n * n - 1, shape=n * n)
for r in range(n):
    for c in range(n):
        m += cp.InDomain(s[r * n + c], [a * n + b for a in range(n) for b in range(n) if abs((a - r) * (b - c)) == 2])
m += cp.Circuit(s)
print("ANSWER", "sat" if m.solve("ortools", num_workers=1) else "unsat")
