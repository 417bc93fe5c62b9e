"""Checks what a program claims of its loops and functions, in our own words or in ACSL."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple, TypeVar

from cluework.base.errors import Mistake
from cluework.base.limits import MAX_ERRORS, OverLimit
from cluework.dsl.program import syntax, tree, walk
from cluework.dsl.program.checking.calls import CallChecker
from cluework.dsl.program.checking.scope import Scope, Variable
from cluework.dsl.program.reading.annotations import Unread, variables_in
from cluework.dsl.tokens import Excused

T = TypeVar("T")
Written = syntax.Call | syntax.Annotation


class Frame(NamedTuple):
    """The `assigns` clauses of a loop or a function, and the variables that they name whole."""

    owner: tree.Loop | tree.Function
    allowed: set[tree.Symbol]
    clauses: Sequence[syntax.Annotation]
    function: str | None


class ContractChecker(CallChecker):
    """Adds contracts and invariants to the checker, and collects the mistakes and the annotations left out."""

    def __init__(self, scope: Scope, overflow: bool, is_script: bool, overrides: Mapping[str, int]) -> None:
        super().__init__(scope, overflow, is_script, overrides)
        self.mistakes: list[Mistake] = []
        self.unread: list[Unread] = []
        self.frames: list[Frame] = []
        self.contracts: list[tree.Assert] = []
        self.no_wrap = False

    def attempt(self, work: Callable[[], T], fallback: T) -> T:
        """What the work gives. At a mistake it notes that and gives the fallback, so that checking can go on."""
        try:
            return work() if len(self.mistakes) < MAX_ERRORS else fallback
        except OverLimit:
            raise
        except Mistake as mistake:
            self.mistakes.append(mistake)
        except Excused:
            if not self.mistakes:  # Or else a statement would be dropped without a word.
                self.mistakes.append(Mistake(None, "a statement uses a declaration that could not be read"))
        return fallback

    @property
    def _function_name(self) -> str | None:
        return self.function.name if self.function else None

    def leave_out(self, annotation: syntax.Annotation, cause: Mistake, is_of_a_contract: bool = False) -> None:
        """Notes that an annotation plays no part, and why."""
        self.unread.append(Unread(annotation.clause, cause, self._function_name, is_of_a_contract))

    def opening(
        self, statements: Sequence[syntax.Statement], words: Sequence[str]
    ) -> tuple[list[Written], list[syntax.Statement]]:
        """The contracts at the top of a body, and the rest of it."""
        contracts: list[Written] = []
        for each in statements:
            if not isinstance(each, Written):
                break
            name = _call_of(each).name.text
            if name not in words or (isinstance(each, syntax.Call) and name in self.definitions):
                break
            contracts.append(each)
        # In ACSL a contract inside a body is about the next statement, which has no `\result`.
        clauses = [each.clause for each in contracts if isinstance(each, syntax.Annotation)]
        if "ensures" in words and all(token.text != "\\result" for clause in clauses for token in clause.rest):
            own = [each for each in contracts if isinstance(each, syntax.Call)]
            return list(own), [each for each in statements if each not in own]
        return contracts, list(statements[len(contracts) :])

    def claims(self, kind: tree.CheckKind, written: Sequence[Written]) -> list[tree.Assert]:
        """Checks the claims of this kind, and gives those that can be read."""
        claims: list[tree.Assert] = []
        self.in_ensures = kind == "ensures"
        for each in written:
            if _call_of(each).name.text == kind:
                claims += self._reading(each, lambda call: [self._without_effects(self.claim(kind, call))])
        self.in_ensures = False
        return claims

    def _reading(self, written: Written, read: Callable[[syntax.Call], list[T]]) -> list[T]:
        """Reads one claim. An annotation is a comment to a compiler, so a mistake there only leaves it out."""
        checks, bodiless, functions = dict(self.checks), dict(self.bodiless), set(self.functions)
        mistakes = len(self.mistakes)
        self.in_acsl = isinstance(written, syntax.Annotation)
        self.in_whole_numbers = self.in_acsl or self.no_wrap
        found: list[T] = self.attempt(lambda: read(_call_of(written)), [])
        self.in_acsl = self.in_whole_numbers = False
        if isinstance(written, syntax.Annotation) and len(self.mistakes) > mistakes:
            self.leave_out(written, self.mistakes.pop(), written.call.name.text in syntax.OF_A_FUNCTION)
            # A function whose head has a mistake is to show it again, where it is defined.
            self.functions = {name: each for name, each in self.functions.items() if each or name in functions}
            self.checks, self.bodiless = checks, bodiless
        return found

    def _without_effects(self, claim: tree.Assert) -> tree.Assert:
        """The claim, if it changes nothing. It is kept, since what its calls change is only known at the end."""
        for node in walk.everything_in([claim]):
            if isinstance(node, tree.Assign | tree.Unknown):
                what = "change a variable" if isinstance(node, tree.Assign) else "call a function with no body"
                raise Mistake(node.span, f"this claim cannot {what}")
        self.contracts.append(claim)
        return claim

    def note_frame(self, owner: tree.Loop | tree.Function, written: Sequence[syntax.Annotation]) -> None:
        """Keeps the `assigns` clauses for later, since what the owner changes is only known at the end."""
        clauses = [each for each in written if each.call.name.text.endswith("assigns")]
        meanings = [self.scope.lookup(name.text) for each in clauses for name in variables_in(each.clause)]
        allowed = {each.symbol for each in meanings if isinstance(each, Variable)}
        if clauses:
            self.frames.append(Frame(owner, allowed, clauses, self._function_name))

    def variants(
        self, written: Sequence[syntax.Annotation], condition: tree.Expression
    ) -> list[tuple[tree.Statement, tree.Statement]]:
        """For each `loop variant`, a statement for the start of a round and one for its end."""
        own = [each for each in written if each.call.name.text == "variant"]
        return [pair for each in own for pair in self._reading(each, lambda call: [self._variant(call, condition)])]

    def _variant(self, call: syntax.Call, condition: tree.Expression) -> tuple[tree.Statement, tree.Statement]:
        """The two statements `before = e;` and `assert(before >= 0 && e < before);`."""
        for each in walk.everything_in([condition]):
            if isinstance(each, tree.Assign | tree.Call) or (isinstance(each, tree.Unknown) and each.fills):
                raise Mistake(call.name.span, "the loop's condition may change a variable")
        (written,) = call.arguments
        measure, span = self.check(written).node, call.span
        before = tree.Symbol("old variant", measure.type, role="hidden")
        earlier, zero = tree.read_of(before, span), tree.Constant(0, measure.type)
        both = tree.operation(earlier, ">=", zero, span), tree.operation(measure, "<", earlier, span)
        falls = tree.Assert(tree.Logical("&&", both, True, span), self.new_check("variant", span, span), written.span)
        return tree.Declare(before, (measure,), span), tree.Evaluate(self._without_effects(falls), span)


def _call_of(contract: Written) -> syntax.Call:
    return contract.call if isinstance(contract, syntax.Annotation) else contract
