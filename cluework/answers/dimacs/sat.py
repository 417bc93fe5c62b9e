"""Solves a DIMACS file."""

from collections.abc import Callable, Iterator

from cluework.answers.dimacs.sat_result import SatResult
from cluework.answers.job import Job
from cluework.base.budget import Stopped
from cluework.base.errors import InternalError, SourceError
from cluework.dsl.foreign import refuse_other_language
from cluework.logic.clauses import Model
from cluework.logic.dimacs import Cnf, clause_line, read_dimacs
from cluework.solver.auto import make_engine
from cluework.solver.engine import Engine, Verdict


def read_cnf(job: Job) -> Cnf:
    """The clauses of the job's source. If that is in another language, the error says so."""
    job.refuse_overrides("a DIMACS file")
    try:
        return read_dimacs(job.source, job.budget)
    except SourceError:
        with job.source.reporting():
            refuse_other_language(job.source, "dimacs")
        raise


def sat(job: Job, write_proof: Callable[[str], None] | None = None) -> SatResult:
    """Decides the formula, and checks any model. If there is none, `write_proof` gets each line of a DRAT proof."""
    engine = make_engine(job.engine, job.budget, keep_proof=write_proof is not None)
    try:
        cnf = read_cnf(job)
        job.budget.tally("variables", cnf.variables)
        job.budget.tally("clauses", len(cnf.clauses))
        with job.budget.stage("solving"):
            engine.add(cnf.clauses)
            verdict = engine.solve()
        if verdict is Verdict.SATISFIABLE:
            return SatResult(status="satisfiable", engine=engine.name, model=_checked(engine.model(), cnf))
        if write_proof:
            for line in _drat(engine):
                job.budget.check()
                write_proof(line)
    except Stopped as stop:
        return SatResult(status="unknown", engine=engine.name, stopped=stop.reason)
    return SatResult(status="unsatisfiable", engine=engine.name)


def _checked(model: Model, cnf: Cnf) -> tuple[int, ...]:
    literals = tuple(v if model.holds(v) else -v for v in range(1, cnf.variables + 1))
    if any(map(set(literals).isdisjoint, cnf.clauses)):
        raise InternalError("a model leaves a clause false")
    return literals


def _drat(engine: Engine) -> Iterator[str]:
    for clause, deleted in engine.proof():
        if not clause:
            break
        yield f"d {clause_line(clause)}" if deleted else clause_line(clause)
    # An engine may find the input contradictory as it reads it, and log nothing.
    yield clause_line(())
