"""`ask` and `prove`."""

from collections.abc import Mapping
from typing import NamedTuple

from cluework.answers.puzzles.searching.possible import Possible, possible_values, taking
from cluework.answers.puzzles.searching.search import Search, Solution, flatten
from cluework.answers.puzzles.solve.rows import Row, Rows
from cluework.answers.puzzles.solve.solve_result import Ask, Prove
from cluework.base.errors import InternalError
from cluework.dsl.puzzle.domains import Kind, Type, Value
from cluework.encoders.grounding import nodes
from cluework.encoders.grounding.instances import Query

MAX_VALUES = 10_000
_MAX_ROWS = 20


class Findings(NamedTuple):
    """What the wording of an `Ask` needs besides. `unknowns` has, for each thing asked, the unknown that it is."""

    unknowns: list[nodes.Unknown | None]
    rows: Mapping[Value, Row]
    entries: Mapping[nodes.Unknown, Possible]
    is_ever_asked: bool
    """False if no solution meets the condition."""
    total: int = 0
    """How many do, if they were counted."""


def prove(search: Search, query: Query, question: Prove) -> Prove:
    """The question with its verdict: proved, or refuted by a countermodel that has been checked."""
    countermodel = search.find([-search.literal(query.body)])
    if countermodel is None:
        return question._replace(result="proved")
    if search.value(query, countermodel):
        raise InternalError(f"a countermodel satisfies the goal on line {question.line}")
    return question._replace(result="refuted", countermodel=flatten(search.puzzle, countermodel.valuation))


class Asking:
    """Answers an `ask`. It collects values one solution at a time, so that those found survive a stop."""

    def __init__(self, search: Search, query: Query, question: Ask) -> None:
        self.search, self.query, self.question = search, query, question
        self.values: set[Value] = set()
        self.rows: dict[Value, Row] = {}
        self.entries: Mapping[nodes.Unknown, Possible] = {}
        self.complete, self.is_ever_asked = False, True

    def run(self, first: Solution) -> None:
        """Finds the values. `first` is any solution, and need not meet the question's condition."""
        search, question = self.search, self.query.claim.question
        assert question is not None
        with search.only_where(self.query.condition):
            solution = search.find() if question.condition else first
            if solution is None:
                self.complete, self.is_ever_asked = True, False
            elif question.condition and not search.referee.value(question.condition, solution.valuation):
                raise InternalError(f"a solution misses the condition on line {self.question.line}")
            elif question.families:
                unknowns = [u for family in question.families for u in search.grounded.unknowns[family].values()]
                self.entries = possible_values(search, solution, unknowns)
                self.complete = all(each.complete for each in self.entries.values())
            else:
                self._collect(solution)

    def _collect(self, first: Solution) -> None:
        search, query = self.search, self.query
        rows = Rows(search, query)
        asking = [search.circuit.fresh(), search.literal(query.defined)]
        solution = first if search.value(query, first) is not None else search.find(asking)
        while solution:
            value = search.value(query, solution)
            if value is None or value in self.values:
                raise InternalError(f"the clauses and the source disagree on the question on line {self.question.line}")
            if len(self.values) == MAX_VALUES:
                return
            self.values.add(value)
            search.budget.detail = f"{len(self.values):,} values so far"
            has_it = search.literal(taking(query.body, value, query.claim.type.kind is Kind.TRUTH))
            if len(self.values) <= _MAX_ROWS and query.claim.type.kind is not Kind.TUPLE:
                self.rows[value] = rows.at(value, has_it, solution)
            search.require((-has_it, -asking[0]))
            solution = search.find(asking)
        self.complete = True

    def findings(self) -> Findings:
        """What the wording needs, as far as the run has got."""
        body = self.query.body
        parts = body.items if isinstance(body, nodes.Tuple) else [body]
        unknowns = [part if isinstance(part, nodes.Unknown) and self.query.defined is True else None for part in parts]
        return Findings(unknowns, self.rows, self.entries, self.is_ever_asked)

    def answer(self) -> Ask:
        """The question with the values so far, in order."""
        claim = self.query.claim
        values = sorted(self.values, key=lambda value: _rank(value, claim.type))
        rows = tuple(self.rows[value].items() if value in self.rows else () for value in values)
        public = tuple(_with_truth_values(value, claim.type) for value in values)
        answer = self.question._replace(values=public, complete=self.complete, rows=rows if any(rows) else ())
        if claim.question and claim.question.families:
            answer.entries = {unknown.key: each.values for unknown, each in self.entries.items()}
        return answer


def _rank(value: Value, of: Type) -> list[int | str]:
    """The key by which values are sorted. Names go in the order of their domain."""
    if isinstance(value, tuple):
        return [rank for part, leaf in zip(value, of.leaves, strict=True) for rank in _rank(part, leaf)]
    return [of.domain.position(value) if of.domain and isinstance(value, str) else value]


def _with_truth_values(value: Value, of: Type) -> Value:
    """The value with `False` and `True` for its truth values, which inside a tuple were 0 and 1."""
    if isinstance(value, tuple):
        return tuple([_with_truth_values(part, leaf) for part, leaf in zip(value, of.leaves, strict=True)])
    return bool(value) if of.kind is Kind.TRUTH else value
