"""Resolution, with deletion of tautologies, of subsumed clauses and of clauses with a pure literal."""

from collections import Counter
from collections.abc import Generator, Iterator
from heapq import heappop, heappush

from cluework.base.budget import Budget
from cluework.base.phrase import fill
from cluework.base.text import listing, plural
from cluework.logic.clauses import Clause, Literal
from cluework.logic.problem import Problem, TooBigToShow
from cluework.solver.methods.derivation import Derivation, resolvent
from cluework.solver.methods.linear import LinearSearch
from cluework.solver.methods.step import SATISFIED, Settings, TraceStep, choose_split, is_tautology

MAX_RESOLVENTS = 50_000
MAX_CLAUSES = 1000

Work = Generator[TraceStep, None, None]


def resolution(problem: Problem, settings: Settings) -> Iterator[TraceStep]:
    """The steps to a refutation or a model. Without `all`, a refutation has only the clauses that it rests on."""
    work = _Resolution(problem, settings)
    steps = list(work.run())
    if work.empty is None:
        text = "No new clause can be derived, and the empty clause is not among those that were."
        yield from steps
        yield TraceStep(SATISFIED, text, model=work.model(), derivation=work.derivation)
        return
    shown, text = work.derivation, "The empty clause is derived."
    if not settings.all:
        shown = shown.leading_to(work.empty)
        steps = [_line(problem, shown, number) for number in shown.in_use()]
        total = plural(len(work.derivation.lines), "clause")
        text += f" It rests on {len(steps)} of the {total}; --all shows the whole run."
    dropped = [f"{count} by the {rule} rule" for rule, count in work.dropped.items()]
    if dropped:
        text += f" Deleted on the way: {listing(dropped)}."
    yield from steps
    yield TraceStep("refutation", text, derivation=shown)


def _line(problem: Problem, derivation: Derivation, number: int) -> TraceStep:
    clause, parents, atom, _ = derivation.lines[number]
    start = fill("Clause {} is {}", str(number), problem.clause(clause))
    if not parents:
        return TraceStep("input", fill("{}.", start), derived=number)
    text = fill("{}, from {} and {} on {}.", start, *map(str, sorted(parents)), problem.literal(atom))
    return TraceStep("resolve", text, literal=atom, used=parents, derived=number)


class _Resolution:
    def __init__(self, problem: Problem, settings: Settings) -> None:
        self.problem, self.settings = problem, settings
        self.budget = settings.budget or Budget()
        self.derivation = Derivation(problem.clauses)
        self.active: dict[int, frozenset[Literal]] = {}
        self.empty: int | None = None
        self.dropped = Counter[str]()
        self.tried = 0
        # Each atom that has left the active clauses, with the clauses that it took along.
        self.eliminated: list[tuple[int, list[frozenset[Literal]]]] = []

    def run(self) -> Work:
        yield from (_line(self.problem, self.derivation, number) for number in self.derivation.inputs)
        for number in self.derivation.inputs:
            clause = self.derivation[number]
            if self.drops_as_a_tautology(clause):
                yield self.delete("tautology", [number], "a tautology is always true")
            elif (stronger := self.subsumer(clause)) is None:
                yield from self.activate(number)
            elif "subsumption" in self.settings.without:
                yield self.delete("repetition", [number], f"the same as {stronger}")._replace(used=[stronger])
            else:
                yield self.delete("subsumption", [number], f"subsumed by {stronger}")._replace(used=[stronger])
        yield from self.drop_pure()
        if self.empty is None:
            ways = {"unit": self.saturate, "linear": self.linear, "ordered": self.ordered, "saturate": self.saturate}
            yield from ways[self.settings.strategy]()

    def delete(self, rule: str, numbers: list[int], why: str) -> TraceStep:
        for number in numbers:
            self.active.pop(number, None)
        self.dropped[rule] += len(numbers)
        return TraceStep(rule, fill("Delete {}: {}.", listing([*map(str, numbers)]), why), ticks=numbers)

    def drops_as_a_tautology(self, clause: Clause) -> bool:
        return "tautology" not in self.settings.without and is_tautology(clause)

    def subsumer(self, clause: Clause) -> int | None:
        """An active clause that makes this one needless. Without subsumption a twin does, or the run never ends."""
        literals = frozenset(clause)
        if "subsumption" in self.settings.without:
            return next((number for number, other in self.active.items() if other == literals), None)
        return next((number for number, other in self.active.items() if other <= literals), None)

    def activate(self, number: int) -> Work:
        """Puts a clause into use, and deletes those that it subsumes."""
        literals = frozenset(self.derivation[number])
        if not literals:
            self.empty = number
        elif "subsumption" not in self.settings.without:
            weaker = [other for other, clause in self.active.items() if literals < clause]
            if weaker:
                yield self.delete("subsumption", weaker, f"subsumed by {number}")._replace(used=[number])
        self.active[number] = literals

    def drop_pure(self) -> Work:
        while self.empty is None and "pure" not in self.settings.without:
            literals = {literal for clause in self.active.values() for literal in clause}
            pure = min((literal for literal in literals if -literal not in literals), key=abs, default=None)
            if pure is None:
                return
            numbers = [number for number, clause in self.active.items() if pure in clause]
            self.eliminated.append((abs(pure), [self.active[number] for number in numbers]))
            why = fill("{} is pure, as {} occurs nowhere", self.problem.literal(pure), self.problem.literal(-pure))
            yield self.delete("pure", numbers, why)._replace(literal=pure)

    def resolve(self, one: int, other: int, pivot: Literal) -> Work:
        """Writes down the resolvent, unless it would be deleted at once."""
        self.tried += 1
        self.budget.check()
        if self.tried > MAX_RESOLVENTS or len(self.derivation.lines) > MAX_CLAUSES:
            raise TooBigToShow("resolution", f"{MAX_RESOLVENTS:,} resolvents, {MAX_CLAUSES:,} of them kept")
        clause = resolvent(self.derivation[one], self.derivation[other], pivot)
        if self.empty is None and not self.drops_as_a_tautology(clause) and self.subsumer(clause) is None:
            number = self.derivation.resolve(one, other, pivot)
            yield _line(self.problem, self.derivation, number)
            yield from self.activate(number)

    def saturate(self) -> Work:
        """Resolves every pair: those with the shortest clause first, or else level by level."""
        pairs: list[tuple[tuple[int, int], int, int, Literal]] = []
        level: dict[int, int] = {}
        depth, shortest_first = 0, self.settings.strategy == "unit"
        while self.empty is None:
            for new in [number for number in self.active if number not in level]:
                b = self.active[new]
                complements = frozenset([-literal for literal in b])
                for old, a in self.active.items():
                    pivots = a & complements
                    # With a second pair of opposite literals, the resolvent is a tautology.
                    if old in level and (len(pivots) == 1 or "tautology" in self.settings.without):
                        rank = (min(len(a), len(b)), len(a) + len(b)) if shortest_first else (depth, 0)
                        for pivot in pivots:
                            heappush(pairs, (rank, new, old, -pivot))
                level[new] = depth
            if not pairs:
                return
            _, new, old, pivot = heappop(pairs)
            if old in self.active and new in self.active:
                before, depth = self.dropped.total(), 1 + max(level[old], level[new])
                yield from self.resolve(old, new, -pivot)
                if self.dropped.total() > before:
                    yield from self.drop_pure()

    def ordered(self) -> Work:
        """The procedure of 1960: replace the clauses that hold an atom by all their resolvents on it."""
        while self.active and self.empty is None:
            atom = abs(choose_split((abs(x) for clause in self.active.values() for x in clause), self.settings))
            numbers = [n for n, clause in self.active.items() if atom in clause or -atom in clause]
            # A tautology on this atom would bring it back, so it has no resolvents here.
            positive = [n for n in numbers if -atom not in self.active[n]]
            negative = [n for n in numbers if atom not in self.active[n]]
            self.eliminated.append((atom, [self.active.pop(number) for number in numbers]))
            template = "Eliminate {}: replace {} by their resolvents on it."
            text = fill(template, self.problem.literal(atom), listing([*map(str, numbers)]))
            yield TraceStep("eliminate", text, literal=atom, ticks=numbers)
            for one in positive:
                for other in negative:
                    yield from self.resolve(one, other, atom)
            yield from self.drop_pure()

    def linear(self) -> Work:
        """Tries each clause as the top of a linear refutation."""
        sides = [number for number, clause in self.active.items() if not is_tautology(clause)]
        search, inputs = LinearSearch(self.derivation, sides, self.budget), len(self.derivation.lines)
        # The negated goal comes last in the input, and is the likeliest to be needed.
        for top in reversed(sides):
            self.empty = search.refute(top)
            if self.empty is not None:
                yield from (_line(self.problem, self.derivation, n) for n in range(inputs + 1, self.empty + 1))
                return
            text = f"With clause {top} at the top, every linear derivation comes to a dead end."
            yield TraceStep("dead end", text, ticks=[top])
        # A failed linear search leaves no model behind, so one is read off the ordered procedure.
        ordered = _Resolution(self.problem, Settings(strategy="ordered", budget=self.budget))
        list(ordered.run())
        self.active, self.eliminated = {}, ordered.eliminated

    def model(self) -> list[Literal]:
        """A model, with values given in the reverse order of elimination. A saturated set can go in any order."""
        rest, order = list(self.active.values()), list(self.eliminated)
        for atom in {abs(literal) for clause in rest for literal in clause}:
            order.append((atom, [clause for clause in rest if atom in clause or -atom in clause]))
            rest = [clause for clause in rest if atom not in clause and -atom not in clause]
        model = {-atom.number for atom in self.problem.atoms}
        for atom, clauses in reversed(order):
            if any(map(model.isdisjoint, clauses)):
                model ^= {atom, -atom}
        return sorted(model, key=abs)
