"""Settles checks for runs of any length: the search proposes, and the prover decides."""

from collections.abc import Sequence

from cluework.answers.job import Job
from cluework.answers.programs.check_result import LoopProof, Variant
from cluework.answers.programs.proofs.invariant_review import review, review_variants
from cluework.answers.programs.proofs.proof import Proof, Proposal
from cluework.answers.programs.proofs.proposing import Lead, Proposer
from cluework.answers.programs.verdicts import Verdicts
from cluework.dsl.program import tree
from cluework.dsl.program.effects import Effects
from cluework.dsl.program.purity import pure_functions_in_claims
from cluework.encoders.program.execution.shortcuts import Runner
from cluework.encoders.program.execution.ssa import TooMuchWork, Unprovable


class Proving:
    """The attempts so far. `proposal` is the last one that stood, and proves all of `proved` by itself."""

    def __init__(self, verdicts: Verdicts, job: Job, runner: Runner) -> None:
        self.verdicts, self.program, self.job = verdicts, verdicts.program, job
        self.proposer = Proposer(self.program, job, runner)
        self.proposal = Proposal({}, None)
        self.proved: list[tree.Check] = []
        self.endless: list[tree.Repeating] = []
        """What stood in the way of the last proposal, if it was that a claim might not return."""
        self.variants: Sequence[Variant] = ()
        self._reviews: dict[tree.Repeating, LoopProof] = {}

    def attempt(self, k: int) -> None:
        """Settles the open checks that k-induction can prove. The first attempt has k = 0."""
        has_invariants = any(check.kind == "invariant" for check in self.program.checks)
        if not k and has_invariants and pure_functions_in_claims(self.program, Effects(self.program.functions)):
            # To guess contracts for those is slow, and the user's invariants mostly need none.
            self._decide(Lead(self.proposal, self.verdicts.open))
        for induction in self.proposer.inductions(k) if self.verdicts.open else ():
            lead = self.proposer.lead(induction, self.verdicts.open) if self.verdicts.open else None
            awaits_review = not k and has_invariants
            if lead and (lead.checks or (awaits_review and not self._reviews)):
                self._decide(lead)

    def _decide(self, lead: Lead) -> None:
        """Puts the lead to the prover, and settles what it proves if it stands."""
        proposal = _joined(self.proposal, lead.proposal)
        try:
            proof = Proof(self.program, proposal, self.job)
        except (Unprovable, TooMuchWork, RecursionError):
            return
        if not proof.stands() or not all(proof.proves(check) for check in self.proved):
            self.job.budget.tally("proofs refused", 1)
            self.endless = proof.endless()
            return
        self.proposal, self.endless = proposal, []
        for check in lead.checks:
            if proof.proves(check):
                self.proved.append(check)
                self.verdicts.cannot_fail(check, is_reached=True)
        self._reviews, self.variants = review(proof, self.job), review_variants(proof)
        # This comes last: a run that reaches a check needs the circuit of every product, and those slow a proof.
        for check in lead.checks:
            if check in self.proved and check not in self.verdicts.reached and not check.is_a_trap:
                self.verdicts.cannot_fail(check, proof.may_reach(check))

    @property
    def k(self) -> int | None:
        """The k of the proof as it is usually counted, from 1. None if no proof needed a guess or a k."""
        return None if self.proposal.k is None or not (self.proved or self.proposal.guessed) else self.proposal.k + 1

    def loop_proofs(self) -> Sequence[LoopProof]:
        """What to show for each loop and recursion, in the order of the source."""
        proofs = dict(self._reviews)
        for owner, guessed in self.proposal.guessed.items():
            name = owner.name if isinstance(owner, tree.Function) else None
            proofs[owner] = LoopProof(
                self.program.line_of(owner.span), self.program.header_of(owner.span), name, guessed
            )
        return [proofs[owner] for owner in sorted(proofs, key=lambda owner: owner.span)]


def _joined(earlier: Proposal, later: Proposal) -> Proposal:
    """A proposal with the guesses of both. One proof is printed, so it must cover what earlier attempts settled."""
    guessed = dict(earlier.guessed)
    for owner, texts in later.guessed.items():
        guessed[owner] = tuple(dict.fromkeys([*guessed.get(owner, ()), *texts]))
    return Proposal(guessed, earlier.k if later.k is None else later.k)
