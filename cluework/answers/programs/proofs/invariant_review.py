"""The verdicts on the user's invariants: entry, preservation and use."""

from cluework.answers.job import Job
from cluework.answers.programs.check_result import Invariant, LoopProof, Proved, Variant
from cluework.answers.programs.proofs.proof import Proof, worst
from cluework.answers.programs.proofs.weakness import weaknesses_of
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
                _limited(proof.verdict(claim.check, "entry"), proof, loop),
                _limited(proof.verdict(claim.check, "preserved"), proof, loop),
            )
            for claim in loop.invariants
        )
        own = [claim.check for claim in loop.invariants]
        uses = {check: _use(proof, loop, check) for check in unproved if check not in own}
        variants = [claim.check for claim in loop.variants]
        use = _limited(worst(verdict for check, verdict in uses.items() if check not in variants), proof, loop)
        blamed = [check for check in own if proof.verdict(check, "preserved") == "not proved"]
        blamed += [check for check, verdict in uses.items() if verdict == "not proved"]
        line, header = program.line_of(loop.span), program.header_of(loop.span)
        reviews[loop] = LoopProof(line, header, None, (), invariants, use, weaknesses_of(program, loop, blamed, job))
    return reviews


def review_variants(proof: Proof) -> list[Variant]:
    """What the proof makes of the variants of the loops that have the user's invariants."""
    program, found = proof.form.program, []
    for loop in dict.fromkeys(havoc.loop for havoc in proof.hoare.havocs if havoc.loop.invariants):
        for claim in loop.variants:
            place = program.line_of(loop.span), program.header_of(loop.span)
            verdict = _limited(proof.verdict(claim.check), proof, loop)
            found.append(Variant(*place, program.quote(claim.condition_span), verdict))
    return found


def _limited(verdict: Proved, proof: Proof, loop: tree.Loop) -> Proved:
    """The verdict, which is only `bounded` if the proof leaves out runs that may get to the loop."""
    return "bounded" if verdict == "proved" and not proof.covers(loop) else verdict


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
