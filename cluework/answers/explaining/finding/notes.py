"""What a solver has pencilled in so far, with the reason for each mark."""

from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Protocol

from cluework.answers.explaining.finding.facts import CONTRADICTION
from cluework.answers.explaining.finding.inferences import How, Inference
from cluework.answers.explaining.finding.ledger import Ledger, Source
from cluework.logic.clauses import TRUE, Clause, Literal

_ALWAYS = Inference(How.CROSSING, (), (), (TRUE,))


class Propagator(Protocol):
    """Reasons about one clue in a way that clauses would hide."""

    @property
    def clues(self) -> Sequence[int]:
        """The numbers of the instances that it stands for. It is left out with the first of them."""

    def infer(self, notes: "Notes") -> Iterable[Inference]:
        """What follows from the marks so far. It need not all be news."""


class Notes:
    """The marks, in order. Helpers, crossings and carried facts are marked at once. Any other fact is `proposed`."""

    def __init__(
        self, ledger: Ledger, watchers: Mapping[Literal, Sequence[Propagator]], left_out: Container[int] = ()
    ) -> None:
        self.ledger, self.watchers, self.left_out = ledger, watchers, left_out
        self.why: dict[Literal, Inference] = {TRUE: _ALWAYS}
        self.trail: list[Literal] = [TRUE]
        self.position: dict[Literal, int] = {TRUE: 0}
        self.batches: list[int] = [0]
        """Where on the trail each call of `take` began."""
        self.proposed: list[Inference] = []
        self.unread = {each: None for some in watchers.values() for each in some}
        """The propagators that have not seen the latest marks."""
        self.interests: dict[Propagator, Container[Literal]] = {}
        """The variables that can still matter to a propagator, if it has said."""
        self.conflict: Inference | None = None
        self.work = self.depth = 0
        self._settled = 0
        for clause, source in ledger.units:
            if self.counts(source.clues):
                self._follow(clause, source, clause[0] if clause else CONTRADICTION)

    def counts(self, clues: Sequence[int]) -> bool:
        """Whether a rule with these clues may be used, which it may unless the first of them is left out."""
        return not (clues and clues[0] in self.left_out)

    def is_open(self, literal: Literal) -> bool:
        """Whether neither the literal nor its negation is marked."""
        return literal not in self.why and -literal not in self.why

    def is_news(self, inference: Inference) -> bool:
        """Whether some conclusion of it is not yet marked."""
        return any(literal not in self.why for literal in inference.conclusions)

    def left(self, literals: Iterable[Literal]) -> list[Literal]:
        """Those of the literals that are not crossed out."""
        return [literal for literal in literals if -literal not in self.why]

    def take(self, inferences: Iterable[Inference]) -> None:
        """Marks the conclusions as one batch, with all that follows at once, or until there is a `conflict`."""
        self.batches.append(len(self.trail))
        for inference in inferences:
            for literal in inference.conclusions:
                self._mark(literal, inference)
        while self._settled < len(self.trail) and not self.conflict:
            self._settled += 1
            self._spread(self.trail[self._settled - 1])
        self.work += len(self.trail) - self.batches[-1]

    def consult(self) -> None:
        """Asks each propagator that has not seen the latest marks, and proposes what is news."""
        unread, self.unread = self.unread, {}
        for propagator in unread:
            if self.counts(propagator.clues):
                self.work += 20
                self.proposed += filter(self.is_news, propagator.infer(self))

    @contextmanager
    def supposing(self, literal: Literal) -> Iterator[int]:
        """Marks the literal for a while, and then rubs out all that followed. Gives where on the trail it starts."""
        start, batches, proposed, unread = len(self.trail), len(self.batches), self.proposed, self.unread
        self.proposed, self.unread, self.depth = [], {}, self.depth + 1
        try:
            self.take([Inference(How.SUPPOSED, (), (), (literal,))])
            yield start
        finally:
            for marked in self.trail[start:]:
                del self.why[marked]
            del self.trail[start:], self.batches[batches:]
            self.depth -= 1
            self.proposed, self.unread, self.conflict, self._settled = proposed, unread, None, start

    def _mark(self, literal: Literal, inference: Inference) -> None:
        if literal in self.why or self.conflict:
            return
        if -literal in self.why:
            self.conflict = inference._replace(premises=(*inference.premises, -literal), conclusions=(CONTRADICTION,))
        else:
            self.why[literal], self.position[literal] = inference, len(self.trail)
            self.trail.append(literal)

    def _spread(self, literal: Literal) -> None:
        """Follows a new mark through its groups, triples and clauses, and wakes the propagators that watch it."""
        ledger, why = self.ledger, self.why
        for group in ledger.groups_of.get(literal, ()):
            if self.counts(group.clues):
                crossing = Inference(How.CROSSING, group.clues, (literal,), (), group)
                for other in group.literals:
                    if other != literal and -other not in why:
                        self._mark(-other, crossing)
        self._carry(literal, 1)
        self._carry(literal, -1)
        for clause, source in ledger.holding.get(-literal, ()):
            last = CONTRADICTION
            for other in clause:
                if -other not in why:
                    if last != CONTRADICTION or other in why:
                        break
                    last = other
            else:
                if self.counts(source.clues):
                    self._follow(clause, source, last)
        for propagator in self.watchers.get(abs(literal), ()):
            if propagator not in self.interests or abs(literal) in self.interests[propagator]:
                self.unread[propagator] = None

    def _carry(self, literal: Literal, sign: int) -> None:
        """Completes the triples in which the literal is a tick, or with a sign of -1, a cross."""
        why = self.why
        for one, other in self.ledger.triples.get(sign * literal, ()):
            if one in why:
                premise, news = one, sign * other
            elif other in why:
                premise, news = other, sign * one
            elif sign > 0 and -one in why:
                premise, news = -one, -other
            elif sign > 0 and -other in why:
                premise, news = -other, -one
            else:
                continue
            if news not in why:
                self._mark(news, Inference(How.CARRYING, (), (literal, premise), ()))

    def _follow(self, clause: Clause, source: Source, last: Literal) -> None:
        """Concludes the `last` literal that is left of a clause: a helper is marked, and a fact proposed."""
        premises = [-other for other in clause if other != last]
        inference = Inference(source.how, source.clues, premises, (last,), source.about)
        if last in self.ledger.facts:
            self.proposed.append(inference)
        else:
            self._mark(last, inference)
