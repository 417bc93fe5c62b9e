"""Works out what a writer meant, for an error or a warning.

Start with `syntax_errors.py`, which the grammar calls where it stops. It knows the habits of `other_notations.py`, and
the prices and times of `amounts.py`. `first_order.py` writes the declarations that a bare `∀x` needs. After checking,
`root_causes.py` looks behind each mistake, and `warnings.py` doubts text that is valid.
"""
