"""The clauses of any input, with comments that name the variables and the clues."""

from collections.abc import Iterator

from cluework.answers.dimacs.sat import read_cnf
from cluework.answers.job import Job
from cluework.answers.programs.condition import condition_of, left_out
from cluework.answers.programs.stating import Stating
from cluework.answers.puzzles.searching.preparing import prepare
from cluework.answers.puzzles.searching.search import chosen_goal
from cluework.base.text import shorten
from cluework.dsl.puzzle import tree
from cluework.dsl.puzzle.domains import show_value
from cluework.encoders.grounding import nodes
from cluework.encoders.grounding.instances import Instance
from cluework.encoders.integers.binary import Word
from cluework.encoders.puzzle.encoding import Encoding
from cluework.logic.clauses import Model
from cluework.logic.dimacs import Cnf


def to_dimacs(job: Job, stating: Stating) -> tuple[Cnf, list[str]]:
    """The clauses and the comments. A puzzle's goal is negated, so a model is a countermodel."""
    with job.source.reporting():
        if (language := job.language) == "dimacs":
            return read_cnf(job), []
        if language == "program":
            condition = condition_of(job, stating)
            cnf, names = condition.clauses()
            comments = [*(f"{v} {name}" for v, name in names.items()), "a model is a run in which a check fails"]
            if caveat := left_out(condition.form):
                job.source.warn(None, caveat)
                comments.append(caveat)
            return cnf, comments
        grounded = prepare(job)
        if query := chosen_goal(grounded, stating.goal):
            grounded.instances.append(Instance(query.claim, nodes.negation(query.body)))
        encoding = Encoding(grounded, job.budget)
    cnf = Cnf(encoding.circuit.variables, encoding.circuit.definitions + encoding.asserted())
    return cnf, [*_variables(encoding), *_clues(encoding)]


def _variables(encoding: Encoding) -> Iterator[str]:
    """Comments that say what the variables of each unknown stand for."""
    for unknowns in encoding.grounded.unknowns.values():
        for unknown in unknowns.values():
            encoding.circuit.budget.check()
            number, key = encoding.numbers.get(unknown), unknown.key
            if number is None:
                yield f"{encoding.has_value(unknown, True)} {key}"
            elif isinstance(number, Word):
                added = f", to which {number.offset} is added" if number.offset else ""
                yield from (f"{bit} {key} bit {at}{added}" for at, bit in enumerate(number.bits))
            elif len(number.literals) == 1:
                yield f"{key} can only be {show_value(number.decode(Model([])))}, so it needs no variable"
            else:
                yield from (f"{literal} {key} = {show_value(value)}" for value, literal in number.literals.items())


def _clues(encoding: Encoding) -> Iterator[str]:
    """Comments that say which clauses come from which clue."""
    sizes: dict[tree.Claim | tree.Category, int] = {}
    for instance, clauses, _ in encoding.encoded:
        sizes[instance.origin] = sizes.get(instance.origin, 0) + len(clauses)
    before = len(encoding.circuit.definitions)
    if before:
        yield f"clauses 1 to {before}: the domains, and the meaning of the helper variables"
    for origin, size in sizes.items():
        if isinstance(origin, tree.Category):
            name = f"the members of {origin.name} differ"
        else:
            role = "the negated goal on " if origin.kind == "prove" else ""
            name = f"{role}line {origin.line}, {shorten(origin.label or origin.text, 80)}"
        if size:
            yield f"{f'clauses {before + 1} to' if size > 1 else 'clause'} {before + size}: {name}"
        before += size
    if encoding.grounded.objective:
        yield "the objective is left out: every solution of the clues is a model"
