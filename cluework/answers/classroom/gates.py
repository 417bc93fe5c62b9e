"""Tseitin's encoding: a name and a few clauses for each gate."""

from collections.abc import Sequence

from cluework.answers.classroom.conversion import clause_count, raw_clauses
from cluework.answers.classroom.encode_request import Shown
from cluework.base.phrase import clipped, separated
from cluework.base.text import plural
from cluework.encoders.clausal import Naming, Tseitin
from cluework.logic.clauses import Clause
from cluework.logic.formula import IFF, Compound, show
from cluework.logic.notation import written
from cluework.logic.problem import Problem
from cluework.reports.document import Content, Heading, Table, Text

_MOST_RESTATED, _LONGEST_FORMULA = 8, 200


def tseitin(problem: Problem, is_binary: bool) -> Shown:
    """Names the problem's subformulas and shows their clauses. If `is_binary`, each gate has two inputs."""
    encoder = Tseitin(problem.atoms, is_binary)
    assertions = [(origin, encoder.assertion(formula)) for origin, formula in problem.statements()]
    named = problem._replace(atoms=tuple(encoder.atoms))
    data, (heading, *rest) = gate_table(named, list(encoder.namings.values()), assertions, raw_clauses(problem))
    given: list[list[Content]] = [
        [Text(origin, "muted"), clipped(written(formula), _LONGEST_FORMULA)] for origin, formula in problem.statements()
    ]
    return data, [heading, *([Table(None, given)] if len(given) <= _MOST_RESTATED else []), *rest]


def gate_table(
    problem: Problem, namings: Sequence[Naming], assertions: Sequence[tuple[str, Sequence[Clause]]], distributed: int
) -> Shown:
    """A row of clauses for each naming and assertion, and their number beside the `distributed` count."""
    groups = [(written(Compound(IFF, (atom, meaning))), clauses) for atom, meaning, clauses in namings]
    rows = [[says, separated(" ", map(problem.clause, clauses))] for says, clauses in [*groups, *assertions]]
    every = [clause for _, clauses in [*groups, *assertions] for clause in clauses]
    summary = f"Tseitin gives {plural(len(every), 'clause')} with {plural(len(namings), 'new atom')}. "
    summary += f"Distribution (cnf) gives {clause_count(distributed)} before clean-up."
    data = {
        "names": {atom.name: show(meaning) for atom, meaning, _ in namings},
        "clauses": [list(problem.spelt(clause)) for clause in every],
        "distributed": distributed,
    }
    return data, [Heading("Tseitin's encoding"), Table(["says", "clauses"], rows), Text(summary)]
