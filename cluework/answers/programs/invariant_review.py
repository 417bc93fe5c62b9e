"""The verdicts on the user's invariants: entry, preservation and use."""

from cluework.answers.job import Job
from cluework.answers.programs.check_result import Invariant, LoopProof, Proved
from cluework.answers.programs.proof import Proof, worst
from cluework.answers.programs.weakness import weaknesses_of
from cluework.dsl.program import tree


def review(proof: Proof, job: Job) -> dict[tree.Repeating, LoopProof]:
    """For each loop with the user's invariants, what the proof makes of them, and states that defeat them."""
    program = proof.form.program
    loops = dict.fromkeys(havoc.loop for havoc in proof.hoare.havocs if havoc.loop.invariants)
    reviews: dict[tree.Repeating, LoopProof] = {}
    unproved = [check for check in program.checks if loops and proof.verdict(check) != "proved"]
    for loop in loops:
        invariants = tuple(
            Invariant(
                claim.check.line,
                program.quote(claim.condition_span),
                proof.verdict(claim.check, "entry"),
                proof.verdict(claim.check, "preserved"),
            )
            for claim in loop.invariants
        )
        own = [claim.check for claim in loop.invariants]
        uses = {check: _use(proof, loop, check) for check in unproved if check not in own}
        use = worst(uses.values())
        blamed = [check for check in own if proof.verdict(check, "preserved") == "not proved"]
        blamed += [check for check, verdict in uses.items() if verdict == "not proved"]
        line, header = program.line_of(loop.span), program.header_of(loop.span)
        reviews[loop] = LoopProof(line, header, None, (), invariants, use, weaknesses_of(program, loop, blamed, job))
    return reviews


def _use(proof: Proof, loop: tree.Loop, check: tree.Check) -> Proved:
    """Whether the check holds where this is the last loop with invariants that a run has come through."""
    form, terms = proof.form, proof.form.terms
    havocs = [havoc for havoc in proof.hoare.havocs if havoc.loop.invariants]
    failures = []
    for at, obligation in enumerate(form.runs.obligations):
        if obligation.check is check:
            is_the_last = terms.false
            for havoc in havocs:
                if havoc.obligations <= at:
                    is_the_last = terms.choose(havoc.reached, terms.truth(havoc.loop is loop), is_the_last)
            failures.append(terms.both(obligation.fails, is_the_last))
    if proof.verdict(check) == "unknown" and terms.any_of(failures) is not terms.false:
        return "unknown"  # It would take as long again.
    return proof.excludes(terms.any_of(failures))
