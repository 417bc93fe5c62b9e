"""The command that checks a program, and the flags that say how a program is read."""

from typing import TYPE_CHECKING, Any

import click

from cluework.cli.session import Session, with_flags, with_session
from cluework.dsl.program.options import Reading

if TYPE_CHECKING:
    from cluework.answers.programs.check_result import CheckResult
    from cluework.answers.programs.comparing.compare_result import ComparisonResult

UNDECIDED = 3

for_programs = with_flags(
    click.option("--overflow", is_flag=True, help="Count signed overflow as a failure, instead of wrapping."),
    click.option("--no-wrap", is_flag=True, help="Leave out the runs in which signed arithmetic overflows."),
    click.option("--function", metavar="NAME", help="Start the runs in this function."),
    click.option("--unwind", type=click.IntRange(min=0), metavar="N", help="Unroll loops and recursion to this depth."),
)


def reading(flags: dict[str, Any]) -> Reading:
    """How the program is to be read. It takes the flags that say so out of `flags`."""
    if flags["overflow"] and flags["no_wrap"]:
        raise click.UsageError("--overflow makes an overflow a failure, and --no-wrap leaves it out. Give one of them.")
    return Reading(*map(flags.pop, Reading._fields))


@click.command()
@for_programs
@with_session
def check(session: Session, **flags: Any) -> int:
    """Check a program's assertions. Each that fails gets a counterexample."""
    from cluework.answers.programs import check

    return deliver_a_verdict(session, check.check(session.job, reading(flags), flags["unwind"]))


def deliver_a_verdict(session: Session, result: "CheckResult | ComparisonResult") -> int:
    """Writes the result, and gives the exit status."""
    status = session.deliver(result)
    if result.status in ("bounded", "unknown") and not result.stopped:
        return UNDECIDED
    # A failure that was found is final, even if other checks ran out of time.
    return 1 if result.status in ("unsafe", "different") and result.stopped == "timeout" else status
