"""Steps as sentences, in the puzzle's own labels and `say` wordings."""

from collections.abc import Iterable, Iterator, Sequence

from cluework.answers.explaining.cases import Case
from cluework.answers.explaining.facts import Fact
from cluework.answers.explaining.finding.theory import Theory
from cluework.answers.explaining.knowledge import TRANSITIVITY
from cluework.answers.explaining.reasons import CONTRADICTION, Reason
from cluework.answers.puzzles.showing.wording import (
    category_of,
    denied,
    formatted,
    ranges,
    sentence,
    statement,
    together,
)
from cluework.base.text import listing, shorten
from cluework.dsl.puzzle.domains import Kind, Value, show_value
from cluework.dsl.puzzle.tree import Claim
from cluework.encoders.grounding.nodes import Unknown
from cluework.logic.clauses import Literal


class Narrator:
    def __init__(self, theory: Theory) -> None:
        self.theory, self.puzzle = theory, theory.grounded.puzzle

    def step(self, reason: Reason, conclusions: Sequence[Literal], by_cases: bool = False) -> str:
        means, since = self._means(reason), self.facts(reason.facts)
        if conclusions[0] == CONTRADICTION:
            if not means:
                return f"Contradiction: {since}, and no other value is possible."
            if since:
                return f"Contradiction: {since}, which breaks {means}."
            if len(reason.clues) + len(reason.rules) > 1:
                return f"Contradiction: {means} cannot hold together."
            return f"Contradiction: {means} cannot hold."
        follows = self.facts(conclusions)
        if states_a_given(self.theory, reason, conclusions):
            return f"It is given that {follows}."
        claim = f"{since}, so {follows}" if since else follows
        if by_cases:
            claim += ", since the opposite leads to a contradiction"
        return f"By {means or 'elimination'}: {claim}."

    def sifting(self, clues: Sequence[Claim], text: str, conclusions: Sequence[Literal]) -> str:
        """A step about worlds. Of what it concludes, only the values that are settled are worth telling."""
        means = f"By {listing([*map(_name, clues)], most=5)}" if clues else "At the start"
        if list(conclusions) == [CONTRADICTION]:
            return f"Contradiction: {means[0].lower()}{means[1:]}, {text}."
        settled = self.facts([literal for literal in conclusions if self.theory.facts[literal].fixes])
        return f"{means}: {text}. So {settled}." if settled else f"{means}: {text}."

    def case(self, case: Case) -> Iterator[tuple[int, str]]:
        """Its lines, each with how far it is set in."""
        if case.supposed:
            yield 0, f"Suppose that {self.facts([case.supposed])}."
        inset = 1 if case.supposed else 0
        yield from ((inset, self.step(*inference)) for inference in case.inferences)
        if case.cases:
            options = [self.theory.facts[inner.supposed or 0] for inner in case.cases]
            values = listing([show_value(o.value) for o in options if not isinstance(o.value, Unknown)], "or")
            yield inset, f"{options[0].unknown.key} must be {values}, and each case fails."
            yield from ((inset + depth, line) for inner in case.cases for depth, line in self.case(inner))
        if case.is_cut_short:
            yield inset, "Contradiction: a search, too long to show, finds no way to go on."

    def bindings(self, clues: Iterable[int]) -> dict[Claim, list[str]]:
        """The clues in source order, each with those of its instances that are meant."""
        found: dict[Claim, list[str]] = {}
        for instance in (self.theory.clues[clue].instance for clue in sorted(clues)):
            assert isinstance(instance.origin, Claim)
            bindings = found.setdefault(instance.origin, [])
            if instance.names:
                bindings.append(instance.binding)
        return found

    def _means(self, reason: Reason) -> str:
        means = [
            f"{_name(claim)} ({_some(bindings)})" if bindings else _name(claim)
            for claim, bindings in self.bindings(reason.clues).items()
        ]
        if categories := [category.name for category in self.puzzle.categories if category in reason.rules]:
            rules = "rules" if len(categories) > 1 else "rule"
            means.append(f"the all-different {rules} of {listing(categories)}")
        if TRANSITIVITY in reason.rules:
            means.append(TRANSITIVITY)
        return listing(means)

    def facts(self, literals: Iterable[Literal]) -> str:
        """What is said of one unknown goes together, and then the unknowns of which the same is said."""
        facts = self._oriented([self.theory.facts[literal] for literal in sorted(literals, key=abs)])
        grouped: dict[tuple[Unknown, bool, object], list[Value | Unknown]] = {}
        for fact in sorted(facts, key=lambda fact: not fact.holds):
            grouped.setdefault((fact.unknown, fact.holds, self._kind(fact)), []).append(fact.value)
        subjects: dict[tuple[bool, str], list[str]] = {}
        for (unknown, holds, _), values in grouped.items():
            if said := self._worded(unknown, holds, values):
                subjects[holds, said] = []
            else:
                what = ("" if holds else "not ") + self._values(unknown, values, "and" if holds else "or")
                subjects.setdefault((holds, what), []).append(unknown.key)
        parts = []
        for (_, what), keys in subjects.items():
            verb = "is" if len(keys) == 1 else "are"
            parts.append(f"{listing(keys)} {verb} {what}" if keys else what)
        return "; ".join(parts) if any(" and " in part or ", " in part for part in parts) else listing(parts)

    def _kind(self, fact: Fact) -> object:
        """Facts of one kind share a verb. Each category may have its own."""
        if isinstance(fact.value, Unknown) and together(self.puzzle, fact.unknown.family, [fact.value.family], True):
            return self.theory.grid.category_of[fact.value]
        return fact.is_pair

    @staticmethod
    def _oriented(facts: list[Fact]) -> list[Fact]:
        """A cell reads either way round, so it starts with the member that comes up most."""
        members = [unknown for fact in facts for unknown in fact.unknowns] if any(f.is_pair for f in facts) else []
        return [
            Fact(fact.value, fact.unknown, fact.holds)
            if isinstance(fact.value, Unknown) and members.count(fact.value) > members.count(fact.unknown)
            else fact
            for fact in facts
        ]

    def _worded(self, unknown: Unknown, holds: bool, values: Sequence[Value | Unknown]) -> str | None:
        family, plain = unknown.family, [value for value in values if not isinstance(value, Unknown)]
        if not plain:
            return together(self.puzzle, family, [v.family for v in values if isinstance(v, Unknown)], holds)
        wording, said = (
            self.puzzle.wordings.get(family),
            statement(self.puzzle, family, unknown.arguments, plain, holds),
        )
        if wording is None or wording.is_phrase:
            return said
        if holds and (whole := sentence(self.puzzle, family, unknown.arguments, plain[0])):
            return whole
        if holds:
            return denied(wording, unknown.arguments, [True]) or said
        return said and denied(wording, unknown.arguments, plain)

    def _values(self, unknown: Unknown, values: Sequence[Value | Unknown], last: str) -> str:
        plain = [value for value in values if not isinstance(value, Unknown)]
        if not plain:
            return listing([value.key for value in values if isinstance(value, Unknown)], last)
        domain = unknown.family.domain
        is_place = category_of(self.puzzle, unknown.family) and domain.kind is Kind.NUMBER and domain.name
        shown = [formatted(self.puzzle, unknown.family, value) for value in plain]
        listed = listing(ranges(plain) if shown == [*map(show_value, plain)] else shown, last)
        return f"{domain.name} {listed}" if is_place else listed


def states_a_given(theory: Theory, reason: Reason, conclusions: Sequence[Literal]) -> bool:
    by_one_clue = len(reason.clues) == 1 and not reason.facts and CONTRADICTION not in conclusions
    return by_one_clue and theory.clues[min(reason.clues)].is_given


def _name(claim: Claim) -> str:
    if claim.kind in ("minimize", "maximize"):
        what = f'"{claim.label}"' if claim.label else shorten(claim.text)
        return f"the {'least' if claim.kind == 'minimize' else 'greatest'} possible value of {what}"
    return f'"{claim.label}"' if claim.label else f"line {claim.line} [{shorten(claim.text)}]"


def _some(bindings: Sequence[str]) -> str:
    return "; ".join(bindings if len(bindings) <= 12 else [*bindings[:10], f"and {len(bindings) - 10:,} more"])
