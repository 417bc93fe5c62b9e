"""Checks what a program claims of its loops and functions, in our own words or in annotations."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import combinations
from typing import NamedTuple, TypeVar

from cluework.base.errors import Mistake, Span
from cluework.base.limits import MAX_ERRORS, OverLimit
from cluework.dsl.program import syntax, tree, walk
from cluework.dsl.program.checking.claims.definitions import DefinitionChecker
from cluework.dsl.program.checking.scope import Address, Scope
from cluework.dsl.program.checking.typed import Typed
from cluework.dsl.program.ctypes import BOOL
from cluework.dsl.program.effects import Effects, calls_in
from cluework.dsl.program.reading.annotations import Unread
from cluework.dsl.tokens import Excused

T = TypeVar("T")
Written = syntax.Call | syntax.Annotation


class Frame(NamedTuple):
    """What a function or a loop may assign, if the `condition` of a behavior holds. All else must keep its value."""

    regions: Sequence[Address]
    condition: tree.Expression | None
    span: Span


class Variant(NamedTuple):
    """The measure of a loop or a recursion."""

    measure: Typed
    check: tree.Check


class ContractChecker(DefinitionChecker):
    """Adds contracts and invariants to the checker, and collects the mistakes and the annotations left out."""

    def __init__(self, scope: Scope, overflow: bool, is_script: bool, overrides: Mapping[str, int]) -> None:
        super().__init__(scope, overflow, is_script, overrides)
        self.mistakes: list[Mistake] = []
        self.unread: list[Unread] = []
        self.contracts: list[tree.Assert] = []
        self.no_wrap = False
        self._behaviors: dict[str, list[syntax.Annotation]] = {}
        """For each behavior of the present function, what it assumes."""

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

    def leave_out(self, clause: syntax.Clause, cause: Mistake, is_of_a_contract: bool = False) -> None:
        """Notes that an annotation plays no part, and why."""
        self.unread.append(Unread(clause, cause, self.function.name if self.function else None, is_of_a_contract))

    def opening(
        self, statements: Sequence[syntax.Statement], words: Sequence[str]
    ) -> tuple[list[Written], list[syntax.Statement]]:
        """The contracts at the top of a body, and the rest of it."""
        contracts: list[Written] = []
        for each in statements:
            if not isinstance(each, Written) or word_of(each) not in words:
                break
            is_a_variant = len(call_of(each).arguments) == 1 and not self.is_its_own("variant")
            is_a_call = word_of(each) in self.definitions or (word_of(each) == "variant" and not is_a_variant)
            if isinstance(each, syntax.Call) and (is_a_call or word_of(each) in ("decreases", "assigns")):
                break
            contracts.append(each)
        # In ACSL a contract inside a body is about the next statement, which has no `\result`.
        clauses = [each.clause for each in contracts if isinstance(each, syntax.Annotation)]
        is_in_acsl = all(clause.dialect != "CBMC" for clause in clauses)
        if "ensures" in words and is_in_acsl and all(each.text != "\\result" for c in clauses for each in c.rest):
            own = [each for each in contracts if isinstance(each, syntax.Call)]
            return list(own), [each for each in statements if each not in own]
        return contracts, list(statements[len(contracts) :])

    # Reading one clause

    def reading(self, written: Written | syntax.Definition, read: Callable[[], list[T]]) -> list[T]:
        """Reads one clause. An annotation is a comment to a compiler, so a mistake there only leaves it out."""
        checks, bodiless, functions = dict(self.checks), dict(self.bodiless), set(self.functions)
        mistakes, contracts, calls = len(self.mistakes), len(self.contracts), len(self.calls_in_the_past)
        clause = None if isinstance(written, syntax.Call) else written.clause
        in_whole_numbers = self.no_wrap or (clause is not None and clause.dialect == "ACSL")
        with self.having(in_claim=True, in_acsl=clause is not None, in_whole_numbers=in_whole_numbers):
            found: list[T] = self.attempt(lambda: self._with_its_names(written, read), [])
        if clause and len(self.mistakes) > mistakes:
            self.leave_out(clause, self.mistakes.pop(), clause.word in syntax.OF_A_FUNCTION)
            # A function whose head has a mistake is to show it again, where it is defined.
            self.functions = {name: each for name, each in self.functions.items() if each or name in functions}
            self.checks, self.bodiless = checks, bodiless
            del self.contracts[contracts:], self.calls_in_the_past[calls:]
        return found

    def _with_its_names(self, written: Written | syntax.Definition, read: Callable[[], T]) -> T:
        """Reads a clause of a prototype, in which the parameters may have other names than in the definition."""
        if not (isinstance(written, syntax.Annotation) and written.parameters and self.function):
            return read()
        own = self.parameters[self.function]
        if len(own) != len(written.parameters):
            raise Mistake(written.clause.place, "the prototype and the definition differ in their parameters")
        with self.scope.outermost(), self.scope.block():
            for name, (token, meaning) in zip(written.parameters, own, strict=True):
                self.scope.redeclare(token._replace(text=name), meaning)
            return read()

    def claims(self, kind: tree.CheckKind, written: Sequence[Written]) -> list[tree.Assert]:
        """Checks the claims of this kind, and gives those that can be read."""

        def read(each: Written) -> list[tree.Assert]:
            condition, claim = self._case_of(each), self.claim(kind, call_of(each))
            if condition:
                implied = tree.Logical("==>", (condition, claim.condition), claim.check.span)
                claim = tree.Assert(implied, claim.check, claim.condition_span)
            return [self.without_effects(claim)]

        with self.having(in_ensures=kind == "ensures"):
            own = [each for each in written if word_of(each) == kind]
            return [claim for each in own for claim in self.reading(each, partial(read, each))]

    def without_effects(self, claim: tree.Assert) -> tree.Assert:
        """The claim, if it changes nothing. It is kept, since what its calls change is only known at the end."""
        for node in walk.everything_in([claim]):
            is_bodiless = isinstance(node, tree.Unknown) and node.symbol.role != "input"
            if isinstance(node, tree.Assign):
                raise Mistake(node.span, "this claim cannot change a variable")
            if isinstance(node, tree.Unknown | tree.Call) and (is_bodiless or _is_promised(node)):
                raise Mistake(node.span, "this claim cannot call a function with no body")
        self.contracts.append(claim)
        return claim

    def value_at(self, node: syntax.Expression) -> Typed:
        """Checks a variable or an element. To ACSL, what a NULL pointer points to is no fault, but may be anything."""
        value, function = super().value_at(node), self.function
        if not (self.in_acsl and self.in_ensures and function and isinstance(value.node, tree.Read)):
            return value
        symbol, tests = value.node.symbol, walk.everything_in(function.requires)
        for test in tests:
            if isinstance(test, tree.SameVariable) and test.other.base.symbol.name == "NULL":
                pointer = test.one.base.symbol
                if symbol.is_starred and symbol in (pointer, function.olds.get(pointer)):
                    named = tree.Symbol(self.text(node), symbol.type)
                    anything = tree.Unknown(named, (), (), node.span, symbol.type)
                    return value._replace(node=tree.Ternary(test, anything, value.node, symbol.type))
        return value

    # Behaviors

    @contextmanager
    def with_behaviors(self, written: Sequence[Written]) -> Iterator[None]:
        """Inside it, the clauses may belong to the behaviors of this contract."""
        behaviors: dict[str, list[syntax.Annotation]] = {}
        for each in written:
            if isinstance(each, syntax.Annotation) and each.clause.behavior:
                behaviors.setdefault(each.clause.behavior, []).extend([each] if word_of(each) == "assumes" else [])
            elif isinstance(each, syntax.Annotation) and word_of(each) == "assumes":
                self.leave_out(each.clause, Mistake(each.clause.place, "it belongs to no behavior"), True)
        with self.having(_behaviors=behaviors):
            yield

    def _case_of(self, written: Written) -> tree.Expression | None:
        """What the behavior that a clause belongs to assumes, if there is one."""
        if not isinstance(written, syntax.Annotation) or written.clause.behavior is None:
            return None
        if word_of(written) not in syntax.OF_A_FUNCTION:
            raise Mistake(written.clause.place, "only a function's clauses are read in a behavior")
        return self._assumed(written.clause.behavior, written.clause.place)

    def _assumed(self, behavior: str, span: Span) -> tree.Expression:
        if behavior not in self._behaviors:
            raise Mistake(span, f"there is no behavior '{behavior}'")
        with self.having(moment="old" if self.in_ensures else "now", is_quiet=True):
            conditions = [self.condition(each.call.arguments[0]).node for each in self._behaviors[behavior]]
        return tree.Logical("&&", tuple(conditions), span) if conditions else tree.Constant(1, BOOL)

    def coverage(self, written: Sequence[Written]) -> list[tree.Statement]:
        """The checks for `complete behaviors` and `disjoint behaviors`, which are made as the function starts."""

        def read(call: syntax.Call) -> list[tree.Statement]:
            span = call.span
            names = [self.text(each) for each in call.arguments] or list(self._behaviors)
            cases = [Typed(self._assumed(name, span), span) for name in names]
            if call.name.text == "complete":
                sign, parts = "||", [tree.Constant(0, BOOL), *(each.node for each in cases)]
            else:
                apart = [self.formula("!(a && b)", span, a=a, b=b).node for a, b in combinations(cases, 2)]
                sign, parts = "&&", [tree.Constant(1, BOOL), *apart]
            claim = tree.Assert(tree.Logical(sign, tuple(parts), span), self.new_check("behaviors", span, span), span)
            return [tree.Evaluate(self.without_effects(claim), span)]

        own = [each for each in written if word_of(each) in ("complete", "disjoint")]
        return [statement for each in own for statement in self.reading(each, partial(read, call_of(each)))]

    # What may be assigned

    def frames(self, written: Sequence[Written], is_a_function: bool) -> list[Frame]:
        """The `assigns` clauses, joined for each behavior. A function's speak of the state at its start."""
        groups: dict[str | None, list[syntax.Annotation]] = {}
        for each in written:
            if isinstance(each, syntax.Annotation) and word_of(each).endswith("assigns"):
                groups.setdefault(each.clause.behavior, []).append(each)

        def read(each: syntax.Annotation) -> list[Frame]:
            with self.having(in_ensures=is_a_function, moment="old" if is_a_function else "now", is_quiet=True):
                regions = self.assignable(each.call.arguments)
                return [Frame(regions, self._case_of(each) if is_a_function else None, each.clause.span)]

        frames = []
        for clauses in groups.values():
            found = [frame for each in clauses for frame in self.reading(each, partial(read, each))]
            if len(found) == len(clauses):
                frames.append(found[0]._replace(regions=[region for each in found for region in each.regions]))
        return frames

    def kept_outside(self, frame: Frame, written: Sequence[tree.Symbol], is_a_function: bool) -> tree.Expression | None:
        """That of these variables nothing outside the frame has changed. None if the frame plainly covers them."""
        span = frame.span
        kept = [self.keeps(each, frame.regions, "old" if is_a_function else "loop entry", span) for each in written]
        conditions = tuple(each.node for each in kept if each)
        if not conditions:
            return None
        ends = self.ends_of(frame.regions)
        whole = tree.Abbreviation("\\assigns", ends, tree.Logical("&&", conditions, span), BOOL)
        return tree.Logical("==>", (frame.condition, whole), span) if frame.condition else whole

    # Variants

    def variants(self, written: Sequence[Written], condition: tree.Expression | None = None) -> list[Variant]:
        """The measures of a function, or of a loop with this condition. They are computed in whole numbers."""

        def read(call: syntax.Call) -> list[Variant]:
            if condition and self._may_change_a_variable(condition):
                raise Mistake(call.name.span, "a variant is not read where the loop's condition may change a variable")
            with self.having(in_whole_numbers=True):
                measure = self.check(call.arguments[0])
            olds = self.function.olds.values() if self.function and condition is None else ()
            if any(isinstance(each, tree.Read) and each.symbol in olds for each in walk.everything_in([measure.node])):
                raise Mistake(call.span, "a function's variant is taken as it starts, so it has no old values")
            check = self.new_check("variant", call.span, call.span)
            self.without_effects(tree.Assert(measure.node, check, call.span))
            return [Variant(measure, check)]

        own = [each for each in written if word_of(each) in ("variant", "decreases")]
        return [variant for each in own for variant in self.reading(each, partial(read, call_of(each)))]

    def _may_change_a_variable(self, condition: tree.Expression) -> bool:
        """Whether it writes, or calls a function whose body has not been checked yet."""
        effects = Effects(call.function for call in calls_in([condition]))
        return bool(effects.of([condition]).writes) or any(not function.body for function in effects.callees)

    def falls(self, variant: Variant, earlier: tree.Symbol) -> tree.Assert:
        """The claim that the measure was not negative when it was `earlier`, and is smaller now."""
        measure, span = variant.measure, variant.check.span
        before = Typed(tree.read_of(earlier, span), span)
        condition = self.formula("before >= 0 && now < before", span, before=before, now=measure)
        return tree.Assert(condition.node, variant.check, measure.span)


def call_of(contract: Written) -> syntax.Call:
    """The clause as a call, such as `ensures(e)`."""
    return contract.call if isinstance(contract, syntax.Annotation) else contract


def word_of(contract: Written) -> str:
    """What kind of clause it is."""
    return call_of(contract).name.text


def _is_promised(node: tree.Node) -> bool:
    return isinstance(node, tree.Call) and node.function.origin == "contract"
