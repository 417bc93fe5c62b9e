# knapsack: 50 items | mode: opt | expect: 2052 | flags:

import cpmpy as cp
import numpy as np

m = cp.Model()
x = cp.boolvar(shape=50)
m += (
    cp.sum(
        x
        * np.array(
            [
                76,
                87,
                17,
                28,
                85,
                97,
                42,
                20,
                100,
                47,
                97,
                96,
                69,
                59,
                69,
                90,
                29,
                43,
                41,
                80,
                68,
                69,
                55,
                80,
                9,
                66,
                36,
                100,
                56,
                58,
                90,
                27,
                51,
                75,
                94,
                91,
                99,
                52,
                16,
                61,
                89,
                70,
                18,
                25,
                71,
                55,
                52,
                67,
                98,
                8,
            ]
        )
    )
    <= 1539
)
m.maximize(
    cp.sum(
        x
        * np.array(
            [
                65,
                10,
                44,
                95,
                83,
                80,
                79,
                55,
                87,
                26,
                26,
                69,
                34,
                6,
                30,
                74,
                75,
                34,
                56,
                70,
                49,
                78,
                50,
                63,
                39,
                89,
                75,
                82,
                98,
                5,
                54,
                99,
                70,
                21,
                71,
                76,
                31,
                59,
                12,
                66,
                51,
                77,
                75,
                30,
                69,
                57,
                67,
                50,
                58,
                49,
            ]
        )
    )
)
m.solve("ortools", num_workers=1)
print("ANSWER", int(m.objective_value()))
