"""Random clauses, their models by brute force, and a DRAT checker. Nothing here uses cluework."""

import itertools


def random_clauses(rng, variables, count, lengths=(1, 2, 2, 3, 3, 3, 3, 3, 3, 4)):
    return [[rng.choice((1, -1)) * rng.randint(1, variables) for _ in range(rng.choice(lengths))] for _ in range(count)]


def models(clauses, variables):
    every = map(set, itertools.product(*[(v, -v) for v in range(1, variables + 1)]))
    return [model for model in every if not any(map(model.isdisjoint, clauses))]


def pigeonhole(holes):
    places = [[pigeon * holes + hole + 1 for hole in range(holes)] for pigeon in range(holes + 1)]
    return places + [[-a, -b] for hole in zip(*places, strict=True) for a, b in itertools.combinations(hole, 2)]


def dimacs(clauses):
    variables = max((abs(literal) for clause in clauses for literal in clause), default=0)
    return f"p cnf {variables} {len(clauses)}\n" + "".join(
        " ".join(map(str, [*clause, 0])) + "\n" for clause in clauses
    )


def propagates_to_conflict(clauses, true):
    true, changed = set(true), True
    if any(-literal in true for literal in true):
        return True
    while changed:
        changed = False
        for clause in clauses:
            if true.isdisjoint(clause):
                left = [literal for literal in clause if -literal not in true]
                if not left:
                    return True
                if len(left) == 1:
                    true.add(left[0])
                    changed = True
    return False


def is_refutation(clauses, proof):
    """Each lemma must follow by unit propagation, or be a resolution asymmetric tautology on its first literal."""
    clauses = [frozenset(clause) for clause in clauses]
    for line in proof.splitlines():
        lemma = [int(word) for word in line.removeprefix("d").split()][:-1]
        if line.startswith("d"):
            if len(lemma) > 1 and frozenset(lemma) in clauses:
                clauses.remove(frozenset(lemma))
            continue
        negated = {-literal for literal in lemma}
        if not propagates_to_conflict(clauses, negated):
            resolvents = (negated | {-v for v in c - {-lemma[0]}} for c in clauses if -lemma[0] in c)
            if not lemma or not all(propagates_to_conflict(clauses, resolvent) for resolvent in resolvents):
                return False
        if not lemma:
            return True
        clauses.append(frozenset(lemma))
    return False
