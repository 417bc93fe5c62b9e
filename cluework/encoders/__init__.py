"""From checked trees to formulas and clauses, and from models back to values.

`grounding` unrolls a puzzle. `puzzle` then makes clauses, with `integers`, `graphs` and `cardinality.py`, or `counting`
makes decision diagrams. `program` encodes C. Start with `circuit.py`, which has the gates for all those clauses.
`clausal.py` and `normal_forms.py` convert the classroom's formulas.
"""
