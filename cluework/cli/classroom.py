"""The commands that show the working."""

from typing import Any

import click

from cluework.answers.programs.stating import Stating
from cluework.answers.result import Result, completed
from cluework.cli.programs import for_programs, reading
from cluework.cli.session import Session, json_text, with_format, with_session
from cluework.logic.dimacs import dimacs_lines
from cluework.solver.methods.catalogue import DEFAULT_METHOD, MENU, OPTIONAL_RULES, STRATEGIES

_FORMS = ("ground", "vc", "nnf", "cnf", "dnf", "tseitin", "dimacs", "smtlib")
_goal = click.option(
    "--goal", type=click.IntRange(min=0), metavar="N", help="Take the Nth 'prove' or check. 0 is none."
)


def _stating(flags: dict[str, Any]) -> Stating:
    return Stating(reading(flags), flags.pop("goal"), flags.pop("unwind"))


@click.command()
@click.option("--method", type=click.Choice(list(MENU)), default=DEFAULT_METHOD, help=f"The method ({DEFAULT_METHOD}).")
@click.option("--split", default="", metavar="A,B", help="Split on these atoms first, in this order.")
@click.option(
    "--moves", default="", metavar="A,~B", help="For dp: make these literals true, each by the rule that fits."
)
@click.option("--without", default="", metavar="RULES", help=f"Turn off any of {', '.join(OPTIONAL_RULES)}.")
@click.option("--all", is_flag=True, help="Go on after a model, and show every clause of a derivation.")
@click.option("--strategy", type=click.Choice(STRATEGIES), help=f"For resolution ({STRATEGIES[0]}).")
@_goal
@for_programs
@with_format
@with_session
def trace(session: Session, **flags: Any) -> int:
    """Show a classroom method at work, step by step."""
    from cluework.answers.classroom import choices, trace

    stating = _stating(flags)
    return session.deliver(trace.trace(session.job, choices.TraceRequest(**flags, stating=stating)))


@click.command()
@click.option("--at", multiple=True, metavar="A=T,x=3", help="The values of some or all of the unknowns.")
@with_format
@with_session
def evaluate(session: Session, at: tuple[str, ...]) -> int:
    """Work out each clue under a full or partial valuation."""
    from cluework.answers.classroom import evaluate

    return session.deliver(evaluate.evaluate(session.job, ",".join(at)))


@click.command()
@click.option("--to", "form", type=click.Choice(_FORMS), required=True, help="The stage to show.")
@click.option("--steps", is_flag=True, help="For nnf, cnf and dnf, name the law of each rewrite.")
@click.option("--from-table", is_flag=True, help="Read cnf or dnf off the truth table.")
@click.option("--values", metavar="FTTF", help="In place of a file, a truth function by its column.")
@click.option("--atoms", metavar="P,Q", help="The atoms of --values (P, Q, R and so on).")
@click.option("--binary", is_flag=True, help="For tseitin, only gates with two inputs and three clauses.")
@click.option("--paths", is_flag=True, help="For vc, each 'if' as a disjunction of its paths.")
@_goal
@for_programs
@with_format
@with_session
def encode(session: Session, **flags: Any) -> int:
    """Show a stage of the translation to clauses."""
    from cluework.answers.classroom import encode, encode_request
    from cluework.answers.dimacs.export import to_dimacs
    from cluework.answers.programs.export import to_smtlib

    stating = _stating(flags)
    request = encode_request.EncodeRequest(**flags, stating=stating)
    if problem := request.problem():
        raise click.UsageError(problem)
    if request.form not in ("dimacs", "smtlib"):
        return session.deliver(encode.encode(session.job, request))
    if session.format not in ("text", "json"):
        name = "DIMACS" if request.form == "dimacs" else "SMT-LIB"
        raise click.UsageError(f"{name} cannot be written as {session.format}.")
    if request.form == "dimacs":
        cnf, comments = to_dimacs(session.job, stating)
        data, lines = {**cnf._asdict(), "comments": comments}, dimacs_lines(cnf, comments)
    else:
        script = [f"{line}\n" for line in to_smtlib(session.job, stating)]
        data, lines = {"text": "".join(script)}, iter(script)
    if session.as_json:
        shared = completed(Result(), session.job, session.stats).to_json()
        session.write([json_text({"form": request.form, **data, **shared})])
    else:
        session.write(lines)
    session.finish()
    return 0
