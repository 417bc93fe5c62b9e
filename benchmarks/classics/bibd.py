# bibd: (15,15,7,7,3), double lex | mode: sat | expect: sat | flags:
import itertools as it

import cpmpy as cp

m = cp.Model()
x = cp.boolvar(shape=(15, 15))
for i in range(15):
    m += [cp.sum(x[i]) == 7, cp.sum(x[:, i]) == 7]
for i, h in it.combinations(range(15), 2):
    m += cp.sum(x[i] & x[h]) == 3
m += cp.LexChainLessEq(x[::-1])
m += cp.LexChainLessEq(x.T[::-1])
print("ANSWER", "sat" if m.solve("ortools", num_workers=1) else "unsat")
