"""The meaning of a checked puzzle, computed directly.

Every solution passes through here before it is shown, so this module shares nothing with the encoders.
"""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from operator import eq, ge, gt, le, lt, ne
from typing import Any, assert_never

from cluework.base.budget import Budget
from cluework.base.errors import InternalError
from cluework.dsl.puzzle import tree
from cluework.dsl.puzzle.built_ins import gives_truth
from cluework.dsl.puzzle.domains import Domain, Group, Kind, Value, show_key
from cluework.dsl.puzzle.meaning.connections import Link, has_shape, is_one_cycle, pieces, reached_from, run_lengths
from cluework.dsl.puzzle.meaning.numbers import NoValue, combine, operate
from cluework.dsl.puzzle.meaning.shortlists import HasLoop, Shortlists
from cluework.dsl.puzzle.tree import Expression, Valuation

_COMPARISONS = {"=": eq, "!=": ne, "<": lt, "<=": le, ">": gt, ">=": ge}


Observation = tuple[Value | None, ...]


class Referee:
    """Checks solutions, and keeps what it has worked out that holds for all of them."""

    def __init__(self, budget: Budget, worlds: Mapping[tree.Knowledge, Sequence[Valuation]] | None = None) -> None:
        self.budget, self.worlds = budget, worlds or {}
        self.shortlists = Shortlists()
        self.free: dict[tree.Connected | tree.Arcs, list[tree.Variable]] = {}
        self.views: dict[tuple[object, ...], dict[Observation, set[Observation]]] = {}
        """For a `knows` under some bindings: what its subjects can be, by what is given."""

    def verify(self, puzzle: tree.Puzzle, valuation: Valuation) -> None:
        """Raises an internal error unless the valuation is a solution of the puzzle."""
        for family in puzzle.families:
            if len(valuation[family]) != family.size:
                raise InternalError(f"a solution leaves part of {family.name} without a value")
            if not all(value in family.domain.members for value in valuation[family].values()):
                raise InternalError(f"a solution puts {family.name} outside its domain")
        for category in puzzle.categories:
            values = [value for family in category.families for value in valuation[family].values()]
            if len(set(values)) < len(values):
                raise InternalError(f"a solution gives two members of {category.name} the same place")
        evaluator = Evaluator(valuation, self)
        for clue in puzzle.clues:
            if not evaluator.value(clue.body):
                raise InternalError(f"a solution breaks the clue on line {clue.line}")

    def value(self, expression: Expression, valuation: Valuation) -> Value | None:
        """The value of an expression in a solution, or None if it has none there."""
        return Evaluator(valuation, self).value_or_none(expression)


class Evaluator:
    """Gives expressions their values under a valuation.

    Without one it computes constants, where a missing value is an error and work is limited.
    """

    def __init__(self, valuation: Valuation | None, referee: Referee) -> None:
        self.valuation = valuation or {}
        self.strict = valuation is None
        self.referee, self.budget = referee, referee.budget
        self.bound: dict[tree.Variable, Value] = {}
        self.members: dict[tree.Variable, Expression] = {}
        """The member of a category that a variable stands for. In another world it has another value."""
        self.steps = 0
        self._pieces: dict[tuple[object, ...], dict[tree.Arguments, set[tree.Arguments]]] = {}
        self._successors: dict[tuple[object, ...], dict[tree.Arguments, list[tree.Arguments]]] = {}

    def value(self, node: Expression) -> Any:
        """The value of an expression under the present bindings. Raises `NoValue` if it has none."""
        return _MEANINGS[type(node)](self, node)

    def value_or_none(self, node: Expression) -> Value | None:
        try:
            value: Value = self.value(node)
        except NoValue:
            return None
        return value

    def _falsified(self, missing: NoValue) -> bool:
        """False, which a formula is if one of its terms has no value. Among constants that is an error."""
        if self.strict:
            raise missing
        return False

    def _apply(self, node: tree.Apply) -> Value:
        target = node.target
        is_predicate = target.type.kind is Kind.TRUTH
        try:
            arguments = tuple([_MEANINGS[type(argument)](self, argument) for argument in node.arguments])
        except NoValue as missing:
            if is_predicate:
                return self._falsified(missing)
            raise
        entries = target.entries if isinstance(target, tree.Table) else self.valuation[target]
        if arguments in entries:
            return entries[arguments]
        if isinstance(target, tree.Family) and target.is_on_edges and arguments[2:] + arguments[:2] in entries:
            return entries[arguments[2:] + arguments[:2]]
        if is_predicate:
            return False
        raise NoValue(node.span, f"{show_key(target.name, arguments)} has no value")

    def _connective(self, node: tree.Connective) -> bool:
        match node.operator:
            case "and" | "or":
                decisive = node.operator == "or"
                for operand in node.operands:
                    if self.value(operand) == decisive:
                        return decisive
                return not decisive
            case "->":
                for premise in node.operands[:-1]:
                    if not self.value(premise):
                        return True
                return bool(self.value(node.operands[-1]))
            case "xor" | "<->":
                is_odd = [self.value(operand) for operand in node.operands].count(True) % 2 == 1
                return is_odd if node.operator == "xor" else not is_odd
            case _:
                assert_never(node.operator)

    def _compare(self, node: tree.Compare) -> bool:
        try:
            return bool(_COMPARISONS[node.operator](self.value(node.left), self.value(node.right)))
        except NoValue as missing:
            return self._falsified(missing)

    def _member(self, node: tree.Member) -> bool:
        try:
            return (self.value(node.term) in self.collection(node.collection)) != node.negated
        except NoValue as missing:
            return self._falsified(missing)

    def _divide(self, node: tree.Divide) -> int:
        dividend, divisor = int(self.value(node.dividend)), int(self.value(node.divisor))
        if divisor == 0:
            raise NoValue(node.span, "this divides by zero")
        return dividend // divisor if node.operator == "//" else dividend % divisor

    def _operation(self, node: tree.Operation) -> Value:
        try:
            return operate(node.function, [self.value(operand) for operand in node.operands], node.span)
        except NoValue as missing:
            if gives_truth(node.function):
                return self._falsified(missing)
            raise

    def _step(self, node: tree.Step) -> Value:
        start, domain = self.value(node.operand), node.domain
        place = domain.position(start) + self.value(node.amount)
        if not domain.is_cycle and not 0 <= place < domain.size:
            raise NoValue(node.span, f"from {start}, this steps past the end of {domain}")
        value: Value = domain.values[place % domain.size]
        return value

    def _owner(self, node: tree.Owner) -> Value:
        place = self.value(node.place)
        for member in node.category.members:
            if self.valuation[member][()] == place:
                return member.name
        raise NoValue(None, f"no member of {node.category.name} is there")

    def _knowledge(self, node: tree.Knowledge) -> bool:
        key = (node, *[self.members.get(variable, value) for variable, value in self.bound.items()])
        if key not in self.referee.views:
            views = self.referee.views[key] = {}
            for world in self.referee.worlds.get(node, ()):
                there = self._in(world)
                views.setdefault(there._observed(node), set()).add(tuple(map(there.value_or_none, node.subjects)))
        possible = self.referee.views[key].get(self._observed(node), set())
        match node.function:
            case "knows":
                return len(possible) == 1
            case "sure":
                return possible == {(True,)}
            case _:
                assert_never(node.function)

    def _in(self, world: Valuation) -> "Evaluator":
        self.budget.check()
        there = Evaluator(world, self.referee)
        there.members = dict(self.members)
        there.bound = self.bound | {variable: there.value(member) for variable, member in self.members.items()}
        return there

    def _observed(self, node: tree.Knowledge) -> Observation:
        if node.loop is None:
            return tuple(map(self.value_or_none, node.given))
        variables, seen = [binder.variable for binder in node.loop.binders], list[Any]()
        for _ in self.bindings(node, node.loop):
            seen += [self.members.get(variable, self.bound[variable]) for variable in variables]
            seen += map(self.value_or_none, node.given)
        return tuple(seen)

    def _defined(self, node: tree.Defined) -> bool:
        strict, self.strict = self.strict, False
        try:
            self.value(node.term)
        except NoValue:
            return False
        finally:
            self.strict = strict
        return True

    def _conditional(self, node: tree.Conditional) -> Any:
        for condition, result in node.branches:
            if self.value(condition):
                return self.value(result)
        return self.value(node.otherwise)

    def _aggregate(self, node: tree.Aggregate) -> Value:
        try:
            if node.loop:
                values = [self.value(node.items[0]) for _ in self.bindings(node, node.loop)]
            else:
                values = [self.value(item) for item in node.items]
        except NoValue as missing:
            if gives_truth(node.function):
                return self._falsified(missing)
            raise
        return combine(node.function, values, node.span)

    def _connected(self, node: tree.Connected) -> bool:
        return has_shape(node.shape, *self._graph(node))

    def _graph(self, node: tree.Connected) -> tuple[Collection[tree.Arguments], list[Link]]:
        inside: list[Any] = []
        for _ in self.bindings(node, node.loop):
            if self.value(node.inside):
                values = [self.bound[binder.variable] for binder in node.loop.binders]
                inside.append(tuple([part for each in values for part in (each if type(each) is tuple else [each])]))
        if node.are_edges:
            links = [(edge[:2], edge[2:]) for edge in inside]
            return {end for link in links for end in link}, links
        if node.edge is None:
            return inside, [((r, c), near) for r, c in inside for near in ((r + 1, c), (r, c + 1))]
        entries = node.edge.entries if isinstance(node.edge, tree.Table) else self.valuation[node.edge]
        return inside, [((a,), (b,)) for (a, b), holds in entries.items() if holds]

    def _as_bound(self, graph: tree.Connected | tree.Arcs) -> tuple[object, ...]:
        """The graph with the values of its free variables, under which what is found about it can be kept."""
        free = self.referee.free
        if graph not in free:
            free[graph] = tree.free_variables(graph)
        return (graph, *[self.bound[variable] for variable in free[graph]])

    def _region(self, node: tree.Region) -> Value:
        graph, key = node.graph, self._as_bound(node.graph)
        if key not in self._pieces:
            self._pieces[key] = pieces(*self._graph(graph))
        source = self.value(node.source)
        region = self._pieces[key].get(source) or ({source} if graph.are_edges else ())
        return len(region) if node.target is None else self.value(node.target) in region

    def _tour(self, node: tree.Tour) -> bool:
        try:
            return is_one_cycle(
                {self.value(node.member): self.value(node.step) for _ in self.bindings(node, node.loop)}
            )
        except NoValue as missing:
            return self._falsified(missing)

    def _reaches(self, node: tree.Reaches) -> bool:
        try:
            source, target = (tuple([self.value(part) for part in end]) for end in (node.source, node.target))
        except NoValue as missing:
            return self._falsified(missing)
        arcs, key, width = node.arcs, self._as_bound(node.arcs), len(source)
        if key not in self._successors:
            successors = self._successors[key] = {}
            for _ in self.bindings(arcs, arcs.loop):
                ends = self.value(arcs.arc)
                successors.setdefault(ends[:width], []).append(ends[width:])
                if arcs.go_both_ways:
                    successors.setdefault(ends[width:], []).append(ends[:width])
        return target in reached_from(source, self._successors[key])

    def _runs(self, node: tree.Runs) -> bool:
        lengths = self.value(node.lengths)
        wanted = [length for length in (lengths if isinstance(lengths, tuple) else [lengths]) if length]
        return run_lengths([self.value(node.item) for _ in self.bindings(node, node.loop)]) == wanted

    def collection(self, node: tree.Collection) -> Collection[Value]:
        """The elements of a collection, in order."""
        if isinstance(node, Domain):
            return node.members
        if isinstance(node, tree.Range):
            return range(self.value(node.low), self.value(node.high) + 1)
        if isinstance(node, tree.Elements):
            elements: Group = self.value(node.operand)
            return elements
        if isinstance(node, tree.Comprehension):
            return dict.fromkeys([self.value(node.item) for _ in self.bindings(node, node.loop)])
        return dict.fromkeys([self.value(item) for item in node.items])

    def bindings(self, owner: HasLoop, loop: tree.Loop, depth: int = 0) -> Iterator[None]:
        """Sets `bound` to each binding that passes the guard, and yields. It skips some that cannot matter."""
        variable, among = loop.binders[depth].variable, loop.binders[depth].collection
        values = self.referee.shortlists.of(owner, depth, self.collection(among), self.bound)
        if self.strict:
            self.steps += 5 * (max(0, values.stop - values.start) if isinstance(values, range) else len(values))
            self.budget.limits.check("steps", self.steps, loop.span)
        members = self._members_among(among)
        try:
            for value in values:
                self.budget.check()
                self.bound[variable] = value
                if members:
                    self.members[variable] = members[value]
                if depth + 1 < len(loop.binders):
                    yield from self.bindings(owner, loop, depth + 1)
                elif loop.blocker and self.value(loop.blocker):
                    return
                elif loop.guard is None or self.value(loop.guard):
                    yield
        finally:
            self.bound.pop(variable, None)
            self.members.pop(variable, None)

    def _members_among(self, among: tree.Collection) -> dict[Value, Expression]:
        items = among.items if isinstance(among, tree.Listed) else ()
        return {self.value(i): i for i in items if isinstance(i, tree.Apply) and isinstance(i.target, tree.Family)}


_MEANINGS: dict[type, Callable[[Evaluator, Any], Any]] = {
    tree.Constant: lambda _, node: node.value,
    tree.Variable: lambda self, node: self.bound[node],
    tree.Apply: Evaluator._apply,
    tree.Tuple: lambda self, node: tuple([self.value(item) for item in node.items]),
    tree.Part: lambda self, node: self.value(node.operand)[node.index],
    tree.Set: lambda self, node: Group(self.collection(node.collection)),
    tree.Owner: Evaluator._owner,
    tree.Operation: Evaluator._operation,
    tree.Step: Evaluator._step,
    tree.Knowledge: Evaluator._knowledge,
    tree.Computed: lambda self, node: node.function(*[self.value(operand) for operand in node.operands]),
    tree.Region: Evaluator._region,
    tree.Runs: Evaluator._runs,
    tree.Tour: Evaluator._tour,
    tree.Reaches: Evaluator._reaches,
    tree.Not: lambda self, node: not self.value(node.operand),
    tree.Connective: Evaluator._connective,
    tree.Compare: Evaluator._compare,
    tree.Member: Evaluator._member,
    tree.Sum: lambda self, node: sum([sign * self.value(term) for sign, term in node.terms]),
    tree.Divide: Evaluator._divide,
    tree.Position: lambda self, node: node.domain.position(self.value(node.operand)) + 1,
    tree.Defined: Evaluator._defined,
    tree.Conditional: Evaluator._conditional,
    tree.Aggregate: Evaluator._aggregate,
    tree.Connected: Evaluator._connected,
}
