"""The command that solves a DIMACS file."""

import click

from cluework.cli.session import Session, with_session


@click.command()
@click.option("--proof", metavar="FILE", help="If there is no model, write a DRAT proof to this file.")
@with_session
def sat(session: Session, proof: str | None) -> int:
    """Solve a DIMACS file. Exits with 10 (satisfiable), 20 (unsatisfiable) or 0 (unknown)."""
    from cluework.answers.dimacs import sat

    proof_file = session.open(proof) if proof else None
    result = sat.sat(session.job, proof_file.write if proof_file else None)
    if proof_file and result.status == "unsatisfiable":
        proof_file.commit()
    status = session.deliver(result)
    return status if result.stopped == "interrupt" else {"satisfiable": 10, "unsatisfiable": 20}.get(result.status, 0)
