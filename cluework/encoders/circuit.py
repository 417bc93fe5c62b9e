"""Gates as clauses (Tseitin). Constants fold, and a gate that exists is shared."""

from collections.abc import Callable, Iterable, Sequence

from cluework.base.budget import Budget
from cluework.base.errors import Span
from cluework.logic.arithmetic import Between, Kept, Sum
from cluework.logic.clauses import FALSE, TRUE, Clause, Literal, Model, without_constants


class Circuit:
    """Hands out variables and gates. Its `definitions` only give them meaning, and hold whatever the clues say."""

    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.variables = 0
        self.definitions: list[Clause] = []
        self.other_clauses = 0
        self.most_pairwise = 12
        """Up to so many literals, "at most one" is a clause for each pair."""
        self.blame: Span | None = None
        """The place to name if the clause limit is passed."""
        self.inspectors: list[Callable[[Model], None]] | None = None
        """If it is a list, definitions may be left out. An inspector then adds those that a model breaks."""
        self.kept: list[Kept] | None = None
        """If it is a list, the engine takes sums as they are, and they go here."""
        self._sums: dict[tuple[Sum, int, int], Literal] = {}
        self._conjunctions: dict[tuple[Literal, ...], Literal] = {}
        self._xors: dict[tuple[Literal, ...], Literal] = {}
        self._choices: dict[tuple[Literal, ...], Literal] = {}
        self._majorities: dict[tuple[Literal, ...], Literal] = {}

    def fresh(self) -> Literal:
        """A new variable, about which nothing is said yet."""
        self.variables += 1
        if not self.variables % 512:
            self.expect(0)
        return self.variables

    def fresh_many(self, count: int) -> list[Literal]:
        """So many new variables, in rising order."""
        self.expect(0)
        self.variables += count
        return list(range(self.variables - count + 1, self.variables + 1))

    def expect(self, clauses: int) -> None:
        """Refuses now if that many more clauses would be too many."""
        self.budget.check()
        if (total := len(self.definitions) + self.other_clauses + clauses) > self.budget.limits.max_clauses:
            self.budget.limits.check("clauses", total, self.blame)

    def define(self, clauses: Iterable[Clause]) -> None:
        """Adds clauses to the definitions. They may hold constants."""
        self.definitions += without_constants(clauses)

    def keep(self, definition: Kept) -> None:
        """Adds a definition that is no clause, for an engine that takes those."""
        assert self.kept is not None
        self.kept.append(definition)

    def between(self, total: Sum, low: int, high: int) -> Literal:
        """A literal which says that a sum is from `low` to `high`. The sum is kept as it is."""
        if (total, low, high) not in self._sums:
            literal = self._sums[total, low, high] = self.fresh()
            self.other_clauses += len(total.terms)
            self.keep(Between(literal, total, low, high))
        return self._sums[total, low, high]

    def passes(self, fetch: Callable[[], Model]) -> bool:
        """Whether the model keeps the definitions that were left out too. If not, some of them are added."""
        if not self.inspectors:
            return True
        before, model = len(self.definitions), fetch()
        for inspect in self.inspectors:
            inspect(model)
        return len(self.definitions) == before

    def all_of(self, literals: Iterable[Literal]) -> Literal:
        """A literal for the conjunction, which is `TRUE` if there are no literals."""
        inputs = set(literals)
        inputs.discard(TRUE)
        if FALSE in inputs or len(set(map(abs, inputs))) < len(inputs):
            return FALSE
        if len(inputs) < 2:
            return inputs.pop() if inputs else TRUE
        key = tuple(sorted(inputs))
        gate = self._conjunctions.get(key)
        if gate is None:
            gate = self._conjunctions[key] = self.fresh()
            self.definitions += [(-gate, literal) for literal in key]
            self.definitions.append((gate, *[-literal for literal in key]))
        return gate

    def any_of(self, literals: Iterable[Literal]) -> Literal:
        """A literal for the disjunction, which is `FALSE` if there are no literals."""
        return -self.all_of([-literal for literal in literals])

    def all_hold(self, clauses: Iterable[Clause]) -> Literal:
        """A literal for all the clauses holding. They may have no helper variables of their own."""
        return self.all_of([self.any_of(clause) for clause in without_constants(clauses)])

    def both(self, a: Literal, b: Literal) -> Literal:
        """A literal for `a and b`. It is quicker than `all_of`, and shares its gates."""
        if a > b:
            a, b = b, a
        if b == TRUE or a == b:
            return a
        if a == FALSE or a == -b:
            return FALSE
        gate = self._conjunctions.get((a, b))
        if gate is None:
            gate = self._conjunctions[a, b] = self.fresh()
            self.definitions += ((-gate, a), (-gate, b), (gate, -a, -b))
        return gate

    def either(self, a: Literal, b: Literal) -> Literal:
        """A literal for `a or b`."""
        return -self.both(-a, -b)

    def xor(self, a: Literal, b: Literal) -> Literal:
        """A literal that is true where just one of the two is."""
        sign = 1 if (a > 0) == (b > 0) else -1
        a, b = sorted((abs(a), abs(b)))
        if a == b:
            return sign * FALSE
        if b == TRUE:
            return sign * -a
        gate = self._xors.get((a, b))
        if gate is None:
            gate = self._xors[a, b] = self.fresh()
            self.definitions += ((-gate, a, b), (-gate, -a, -b), (gate, -a, b), (gate, a, -b))
        return sign * gate

    def choose(self, condition: Literal, then: Literal, otherwise: Literal) -> Literal:
        """A literal that equals `then` where the condition holds, and `otherwise` elsewhere."""
        if condition < 0:
            condition, then, otherwise = -condition, otherwise, then
        if condition == TRUE or then == otherwise:
            return then
        if then == -otherwise:
            return self.xor(condition, otherwise)
        if then in (TRUE, condition):
            return self.either(condition, otherwise)
        if -then in (TRUE, condition):
            return self.both(-condition, otherwise)
        if otherwise in (FALSE, condition):
            return self.both(condition, then)
        if -otherwise in (FALSE, condition):
            return self.either(-condition, then)
        gate = self._choices.get((condition, then, otherwise))
        if gate is None:
            gate = self._choices[condition, then, otherwise] = self.fresh()
            self.definitions += (
                (-gate, -condition, then),
                (gate, -condition, -then),
                (-gate, condition, otherwise),
                (gate, condition, -otherwise),
                # Redundant, but they propagate when the branches agree.
                (-gate, then, otherwise),
                (gate, -then, -otherwise),
            )
        return gate

    def majority(self, a: Literal, b: Literal, c: Literal) -> Literal:
        """A literal that is true where at least two of the three are: the carry of a full adder."""
        a, b, c = sorted((a, b, c), key=abs)
        if abs(a) == abs(b):
            return a if a == b else c
        if abs(b) == abs(c):
            return b if b == c else a
        if abs(c) == TRUE:
            return self.either(a, b) if c == TRUE else self.both(a, b)
        if a < 0:
            return -self.majority(-a, -b, -c)
        gate = self._majorities.get((a, b, c))
        if gate is None:
            gate = self._majorities[a, b, c] = self.fresh()
            self.definitions += ((-gate, a, b), (-gate, a, c), (-gate, b, c))
            self.definitions += ((gate, -a, -b), (gate, -a, -c), (gate, -b, -c))
        return gate

    def gates(self) -> dict[Literal, tuple[str, Sequence[Literal]]]:
        """Each gate's kind and inputs, in the order of making."""
        kinds = {"and": self._conjunctions, "xor": self._xors, "choice": self._choices, "majority": self._majorities}
        return dict(sorted((gate, (kind, inputs)) for kind, made in kinds.items() for inputs, gate in made.items()))

    def parity(self, literals: Sequence[Literal]) -> Literal:
        """A literal that is true where an odd number of the literals are."""
        result = FALSE
        for literal in literals:
            result = self.xor(result, literal)
        return result
