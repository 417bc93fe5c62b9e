"""The three conditions that a textbook gives for a loop with an invariant, by weakest preconditions.

The invariants cut the code into paths without loops. Along each, `wp(x = e, Q)` is `Q` with `e` for `x`, and

    wp(if (b) S else T, Q) = (b ⇒ wp(S, Q)) ∧ (¬b ⇒ wp(T, Q))      wp(assert(a), Q) = a ∧ Q      wp(assume(a), Q) = a ⇒
    Q

A path ends at a loop with that loop's invariant. Nothing is simplified. No verdict rests on this: it is for reading.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import pairwise, takewhile
from typing import NamedTuple, assert_never

from cluework.dsl.program import tree, walk
from cluework.dsl.program.effects import Effects
from cluework.encoders.program.showing.notation import (
    QUANTIFIER,
    RELATION,
    SUM,
    TRUE,
    Formula,
    NotInTheBook,
    Substitution,
    conjunction,
    implication,
    negation,
)

_NOT_SHOWN = ("assigns", "behaviors")


class Implication(NamedTuple):
    premise: Formula
    conclusion: Formula


class LoopConditions(NamedTuple):
    """`entry` is None if only another loop leads here.

    `kept` is what P says of variables that the loop leaves alone.
    """

    loop: tree.Loop
    entry: Implication | None
    preservation: Implication
    exit: Implication
    variants: Sequence[Implication]
    kept: Sequence[Formula]


class _Test(NamedTuple):
    """The end of a round, where the loop's invariant must hold again."""

    loop: tree.Loop


Path = Sequence[tree.Statement | _Test]


def loop_conditions(program: tree.Program) -> list[LoopConditions]:
    """Those of each loop with an invariant, in the order of the text.

    Raises `NotInTheBook` if some cannot be put so.
    """
    effects, found = Effects(program.functions), list[LoopConditions]()
    if program.is_script:
        found += _Routine(program, effects, None).conditions()
    for function in program.functions:
        if function.origin == "code":
            found += _Routine(program, effects, function).conditions()
    return sorted(found, key=lambda each: each.loop.span)


def _invariants(loop: tree.Loop) -> list[tree.Assert]:
    return [claim for claim in loop.invariants if claim.check.kind not in _NOT_SHOWN]


def _loops(statements: Sequence[tree.Statement], after: Path) -> Iterator[tuple[tree.Loop, Path]]:
    """Each loop with an invariant, and all that comes after it."""
    for at, statement in enumerate(statements):
        if isinstance(statement, tree.If):
            for body in (*(branch.body for branch in statement.branches), statement.otherwise):
                yield from _loops(body, [*statements[at + 1 :], *after])
        elif isinstance(statement, tree.Loop):
            rest = [statement.exit, *statements[at + 1 :], *after]
            if _invariants(statement):
                yield statement, rest
            yield from _loops(statement.body, [_Test(statement), *rest])


class _Routine:
    """A function with its contract, or else the statements outside the functions."""

    def __init__(self, program: tree.Program, effects: Effects, function: tree.Function | None) -> None:
        self.effects, self.function = effects, function
        self.statements: Sequence[tree.Statement] = program.statements
        self._plain: dict[tree.Symbol, tree.Symbol] = {}
        self._variant: tree.Assert | None = None
        """If one is set, it is the only claim that counts."""
        self._written_on_the_way: dict[tree.Symbol, None] = {}
        """What the code between P and the first loop may assign to."""
        self._reached: list[tree.Loop] = []
        setups = [each for call in program.starts.values() if call.function is function for each in call.setup or ()]
        binds = [(each.symbol, each.pointer.base.symbol) for each in setups if isinstance(each, tree.Bind)]
        self._has_aliases = any(target is not pointer and not target.is_global for pointer, target in binds)
        if function:
            reads, writes = effects.of(walk.contents(function))
            first = [each for each in program.statements if isinstance(each, tree.Declare) and each.symbol in reads]
            assumed = [
                tree.Evaluate(tree.Assume(each.condition, each.check.span), function.span) for each in function.requires
            ]
            ensured = [tree.Evaluate(each, function.span) for each in function.ensures]
            start = [*(first if function.name == "main" else ()), tree.Remember(function.olds, function.span)]
            self.statements = [*start, *assumed, *function.body, function.exit, *ensured]
            self._plain = {old: symbol for symbol, old in function.olds.items() if symbol not in writes}

    def _refuse_a_hidden_name(self) -> None:
        """Raises if a variable is used again after another of its name, for then a formula could have both."""
        last: dict[str, tree.Symbol] = {}
        hidden: set[tree.Symbol] = set()
        for node in walk.everything_in(self.statements):
            if isinstance(node, tree.Read | tree.Declare) and node.symbol.role not in ("hidden", "result"):
                symbol = node.symbol
                if symbol in hidden:
                    raise NotInTheBook(f"two variables are called {symbol.name}")
                hidden.update({last.setdefault(symbol.name, symbol)} - {symbol})
                last[symbol.name] = symbol

    def conditions(self) -> Iterator[LoopConditions]:
        loops = list(_loops(self.statements, ()))
        if not loops:
            return
        if self._has_aliases:
            raise NotInTheBook("two pointers may be the same one")
        self._refuse_a_hidden_name()
        facts, entry = self._entry()
        first = self._reached[:1]
        for loop, after in loops:
            written = self.effects.of([loop]).writes | self._written_on_the_way
            kept = [fact for fact, symbols in facts if loop in first and symbols and symbols.isdisjoint(written)]
            variants = []
            for variant in loop.variants:
                with suppress(NotInTheBook):  # The three conditions are worth showing without it.
                    variants.append(self._from_the_test(loop, after, True, variant))
            rounds, exit = (self._from_the_test(loop, after, holds, None) for holds in (True, False))
            yield LoopConditions(loop, entry if loop in first else None, rounds, exit, variants, kept)

    def _start(self) -> Substitution:
        substitution = Substitution(self.effects, self._plain)
        # In `ensures` a parameter has its own name, but means the value that it was given.
        for symbol, old in self.function.olds.items() if self.function else ():
            if old not in self._plain and not symbol.shape:
                substitution.values[old] = Formula(f"old({symbol.name})")
        return substitution

    def _entry(self) -> tuple[list[tuple[Formula, set[tree.Symbol]]], Implication]:
        """The parts of P, each with its variables, and the condition. P has the first assignments as equations."""
        substitution, path = self._start(), list(self.statements)
        facts: list[tuple[Formula, set[tree.Symbol]]] = []
        named: set[tree.Symbol] = set()
        while path:
            statement = path[0]
            symbol, value = _assignment(statement)
            reads = set(self.effects.of([value] if value else []).reads)
            if isinstance(statement, tree.Remember):
                self._remember(statement, substitution)
                named.update(each for each, old in statement.olds.items() if old not in self._plain)
            elif isinstance(statement, tree.Evaluate) and isinstance(statement.expression, tree.Assume):
                for part in _conjuncts(statement.expression.condition):
                    is_about_memory = isinstance(part, tree.Abbreviation) and part.name.startswith("\\")
                    facts.append(
                        (substitution.of(part), set() if is_about_memory else set(self.effects.of([part]).reads))
                    )
                    named |= facts[-1][1]
            elif symbol and symbol not in named | reads and not self.effects.of([value] if value else []).writes:
                if value and not _is_an_input(value):
                    facts.append(
                        (Formula(f"{symbol.name} = {substitution.of(value).inside(SUM)}", RELATION), {symbol, *reads})
                    )
                    named |= facts[-1][1]
            elif not (
                isinstance(statement, tree.Declare) and (statement.values is None or statement.symbol.role == "hidden")
            ):
                break
            del path[0]
        before = takewhile(lambda each: not isinstance(each, tree.Loop), path)
        self._written_on_the_way = self.effects.of(list(before)).writes
        return facts, Implication(conjunction([fact for fact, _ in facts]), self._wp(path, substitution))

    def _from_the_test(self, loop: tree.Loop, after: Path, holds: bool, variant: tree.Assert | None) -> Implication:
        """The condition for the runs in which the loop's test holds, or fails."""
        substitution = self._start()
        invariants, test = (
            [substitution.of(each.condition) for each in _invariants(loop)],
            substitution.of(loop.condition),
        )
        self._variant = variant
        conclusion = self._wp([*loop.body, _Test(loop), *after] if holds else after, substitution)
        return Implication(conjunction([*invariants, test if holds else negation(test)]), conclusion)

    # Weakest preconditions

    def _wp(self, path: Path, substitution: Substitution) -> Formula:
        """What must hold now, for each claim on the path to hold. The substitution is used up."""
        for at, step in enumerate(path):
            rest = path[at + 1 :]
            match step:
                case tree.Label():
                    continue
                case tree.Remember():
                    self._remember(step, substitution)
                case tree.Declare(symbol, values):
                    if values is not None and (len(values) != 1 or _is_an_input(values[0]) or symbol.shape):
                        return self._declared(step, rest, substitution)
                    substitution.values[symbol] = substitution.of(values[0]) if values else Formula(symbol.name)
                case tree.Evaluate(expression):
                    if (formula := self._evaluated(expression, rest, substitution)) is not None:
                        return formula
                case tree.If():
                    return self._if(step.branches, step.otherwise, rest, substitution)
                case tree.Jump():
                    return self._wp(_from(step.label, rest), substitution)
                case tree.Switch():
                    return self._switch(step, rest, substitution)
                case tree.Loop() if not step.tests_first and _invariants(step):
                    return self._wp([*step.body, _Test(step), step.exit, *rest], substitution)
                case tree.Loop() | _Test():
                    return self._at_the_test(step if isinstance(step, tree.Loop) else step.loop, substitution)
                case tree.Allocate() | tree.Bind():
                    raise AssertionError("a setup is on no path")
                case _:
                    assert_never(step)
        return TRUE

    def _remember(self, statement: tree.Remember, substitution: Substitution) -> None:
        substitution.values |= {old: substitution.variable(symbol) for symbol, old in statement.olds.items()}

    def _at_the_test(self, loop: tree.Loop, substitution: Substitution) -> Formula:
        if not _invariants(loop):
            raise NotInTheBook("a loop beside it has no invariant")
        if self._variant and self._variant not in loop.variants:
            raise NotInTheBook("a loop with a variant has another inside it")
        self._reached.append(loop)
        return TRUE if self._variant else conjunction([substitution.of(each.condition) for each in _invariants(loop)])

    def _declared(self, statement: tree.Declare, rest: Path, substitution: Substitution) -> Formula:
        """A declaration of an array with values, or of a variable that gets an input."""
        symbol = statement.symbol
        if not symbol.shape and statement.values:
            return self._for_any(symbol, rest, substitution)
        values = [substitution.of(each).text for each in statement.values or ()]
        substitution.values[symbol] = Formula("{" + ", ".join(values or ["0"]) + "}") if symbol.shape else Formula("0")
        return self._wp(rest, substitution)

    def _for_any(self, symbol: tree.Symbol, rest: Path, substitution: Substitution) -> Formula:
        name = f"{symbol.name}'"
        while any(name in each.text for each in substitution.values.values()):
            name += "'"
        substitution.values[symbol] = Formula(name)
        return Formula(f"∀{name}: {self._wp(rest, substitution).text}", QUANTIFIER)

    def _evaluated(self, node: tree.Expression, rest: Path, substitution: Substitution) -> Formula | None:
        """The precondition of the expression and the rest, or None if all that it does is in the substitution."""
        match node:
            case tree.Assert(condition, check):
                counts = node is self._variant if self._variant else check.kind not in ("variant", *_NOT_SHOWN)
                return conjunction([substitution.of(condition), self._wp(rest, substitution)]) if counts else None
            case tree.Assume(condition):
                return implication(substitution.of(condition), self._wp(rest, substitution))
            case tree.Halt():
                return TRUE
            case tree.Unknown(fills=()):
                for argument in node.arguments:
                    substitution.of(argument)
            case tree.Assign(target, value) if _is_an_input(value) and not target.subscripts:
                return self._for_any(target.symbol, rest, substitution)
            case tree.Chain(first, [tree.Link(","), *_] as links):
                steps = [tree.Evaluate(each, links[0].span) for each in (first, *(link.right for link in links))]
                return self._wp([*steps, *rest], substitution)
            case _:
                substitution.of(node)
        return None

    def _if(
        self, branches: Sequence[tree.Alternative], otherwise: Path, rest: Path, substitution: Substitution
    ) -> Formula:
        if not branches:
            return self._wp([*otherwise, *rest], substitution)
        test = substitution.of(branches[0].condition)
        then = self._wp([*branches[0].body, *rest], substitution.copy())
        others = self._if(branches[1:], otherwise, rest, substitution)
        return conjunction([implication(test, then), implication(negation(test), others)])

    def _switch(self, switch: tree.Switch, rest: Path, substitution: Substitution) -> Formula:
        if switch.default.label.name == "entry":
            return self._wp(_from(switch.default.label, rest), substitution)
        value = substitution.of(switch.value).inside(SUM)
        tests = [Formula(f"{value} = {number}", RELATION) for number in switch.cases]
        ways = [*zip(tests, switch.cases.values(), strict=True), (conjunction([*map(negation, tests)]), switch.default)]
        return conjunction(
            [implication(test, self._wp(_from(jump.label, rest), substitution.copy())) for test, jump in ways]
        )


def _from(label: tree.Label, path: Path) -> Path:
    for at, step in enumerate(path):
        if step is label:
            return path[at:]
    raise NotInTheBook("a jump leads into a branch")


def _assignment(statement: tree.Statement) -> tuple[tree.Symbol | None, tree.Expression | None]:
    """The variable and the value, if it gives a number to a variable."""
    match statement:
        case tree.Declare(symbol, (value,)) if not symbol.shape:
            return symbol, value
        case tree.Declare(symbol, ()) if not symbol.shape and symbol.role != "hidden":
            return symbol, tree.Constant(0, symbol.type)
        case tree.Evaluate(tree.Assign(tree.Read(symbol, ()), value)):
            is_compound = any(isinstance(each, tree.Previous) for each in walk.everything_in([value]))
            return (None, None) if is_compound else (symbol, value)
    return None, None


def _is_an_input(value: tree.Expression) -> bool:
    return isinstance(value, tree.Unknown) and not value.arguments


def _conjuncts(condition: tree.Expression) -> Sequence[tree.Expression]:
    """The parts that `&&` joins. A chain such as `0 <= i < n` is one part."""
    if not (isinstance(condition, tree.Logical) and condition.operator == "&&"):
        return [condition]
    spans = [link.span for each in condition.operands if isinstance(each, tree.Chain) for link in each.links]
    is_a_chain = any(a.end > b.start for a, b in pairwise(spans))
    return [condition] if is_a_chain else condition.operands
