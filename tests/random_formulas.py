"""Random formulas, and a reader for the ones that cluework prints. Nothing here uses cluework."""

import itertools
import re

ATOMS = "pqrst"


def random_formula(rng, depth, constants=0):
    """`constants` is the share of ⊤ and ⊥ among the leaves."""
    if depth == 0 or rng.random() < 0.15:
        return rng.choice(["", "¬"]) + rng.choice("⊤⊥" if rng.random() < constants else ATOMS)
    if rng.random() < 0.15:
        return "¬" + random_formula(rng, depth - 1, constants)
    sign = rng.choice("∧∧∨∨∨→→↔⊕")
    return (
        "("
        + f" {sign} ".join(
            random_formula(rng, depth - 1, constants) for _ in range(rng.choice([2, 3]) if sign in "∧∨" else 2)
        )
        + ")"
    )


def truth(formula, values):
    """For a formula with brackets around every compound part."""
    tokens = re.findall(r"\w+|\S", formula)[::-1]

    def operand():
        token = tokens.pop()
        if token == "¬":
            return not operand()
        return compound() if token == "(" else token == "⊤" or (token != "⊥" and values[token])

    def compound():
        value = operand()
        while tokens and (sign := tokens.pop()) != ")":
            other = operand()
            value = {
                "∧": value & other,
                "∨": value | other,
                "→": value <= other,
                "↔": value == other,
                "⊕": value ^ other,
            }[sign]
        return value

    return compound()


def assignments(atoms=ATOMS):
    return [dict(zip(atoms, row, strict=True)) for row in itertools.product((False, True), repeat=len(atoms))]


def clause_holds(clause, values):
    return any(values[literal.lstrip("~")] != literal.startswith("~") for literal in clause)


def complement(literal):
    return literal[1:] if literal.startswith("~") else "~" + literal
