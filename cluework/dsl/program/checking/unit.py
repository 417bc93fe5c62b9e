"""One file, parsed and checked, with what only the whole of it shows."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import count
from types import UnionType
from typing import NamedTuple

from cluework.base.budget import Budget
from cluework.base.errors import Mistake, Span
from cluework.base.limits import OverLimit
from cluework.base.source import Source
from cluework.dsl.foreign import refuse_other_language
from cluework.dsl.program import ctypes, syntax, tree, walk
from cluework.dsl.program.checking import harness
from cluework.dsl.program.checking.claims.termination import guard_recursion
from cluework.dsl.program.checking.functions import FunctionChecker
from cluework.dsl.program.checking.scope import Scope, Variable, undeclared_macro
from cluework.dsl.program.checking.sequencing import unordered_uses
from cluework.dsl.program.effects import Effects, calls_in
from cluework.dsl.program.ending import without_a_variant
from cluework.dsl.program.options import Reading
from cluework.dsl.program.reading import syntax_errors
from cluework.dsl.program.reading.annotations import Unread
from cluework.dsl.program.reading.parser import Parser
from cluework.dsl.program.reading.preprocessor import Preprocessor


class Options(NamedTuple):
    """How a file is read. If it `is_compared`, each of its functions may get a call that its text does not have."""

    reading: Reading
    overrides: Mapping[str, int]
    budget: Budget
    reads_headers: bool = True
    is_compared: bool = False


def read_unit(
    source: Source, options: Options, file: Source | None = None, numbers: Iterator[int] | None = None
) -> "Unit":
    """Reads the source, or else a `file` that is added to it, or raises `SourceError`. `numbers` are for its calls."""
    try:
        text = Preprocessor(source, options.overrides, options.reads_headers, options.budget, file)
        if not text.tokens:
            cause = "it holds only comments" if (file or source).text.strip() else "it is empty"
            mistake = Mistake(None, f"there is no program here: {cause}", "To see one, run: cluework examples midpoint")
            raise (file or source).error([mistake])
        syntax_errors.check_brackets(text.tokens)
        unit = Unit(source, options, text, numbers or count(1))
        found = unit.checker.mistakes
    except OverLimit:
        raise
    except Mistake as mistake:
        found = [mistake]
    if not found:
        return unit
    with (file or source).reporting():
        syntax_errors.refuse_python(file or source)
        syntax_errors.refuse_a_triple(file or source)
        if found[0].span:
            refuse_other_language(file or source, "program")
    raise source.error(found)


class Unit:
    """Parses and checks the tokens. It is of use only if its `checker` has found no mistake."""

    def __init__(self, source: Source, options: Options, text: Preprocessor, numbers: Iterator[int]) -> None:
        self.source, self.reading, self.code = source, options.reading, text.code
        parser = self.parser = Parser(text.tokens, options.budget, source)
        written = parser.program()
        definitions = [each for each in written if isinstance(each, syntax.Function)]
        is_loose = _is_loose(written)
        own = [each for each in definitions if not (harness.is_ours(each) and (len(definitions) > 1 or is_loose))]
        names = [each.head.name.text for each in own]
        self.is_script, self.is_loose = not own or is_loose, is_loose
        self.overruled = [each.head.name.text for each in definitions if each not in own]
        self.has_ndebug = "NDEBUG" in text.macros.defined

        scope, overflow = (
            Scope(source, _is_boolean(parser, own), options.budget),
            self.reading.overflow or self.reading.no_wrap,
        )
        checker = self.checker = FunctionChecker(scope, overflow, self.is_script, text.constants)
        checker.mistakes += parser.mistakes
        checker.no_wrap, checker.numbers = self.reading.no_wrap, numbers
        checker.of_headers |= text.of_headers
        checker.called, checker.never_return = (
            parser.called.union(names if options.is_compared else ()),
            parser.never_return,
        )
        checker.definitions = {each.head.name.text: each for each in reversed(own)}
        self.statements = checker.sequence(written)
        checker.refuse_lost_gotos()

        self.functions = {name: function for name in names if (function := checker.functions.get(name))}
        self.effects = self._effects()
        if checker.contracted or checker.framed_loops:
            self._finish_contracts()
        checker.mistakes += self._later_mistakes()

    def _effects(self) -> Effects:
        """Those of its own functions, and of all that the checker has made for it."""
        calls = calls_in([*self.statements, *self.checker.lasting.values(), *self.checker.contracts])
        return Effects([*self.functions.values(), *(call.function for call in calls)])

    def _finish_contracts(self) -> None:
        """Adds the claims that rest on what the functions and the loops write and call."""
        checker, effects = self.checker, self.effects
        for function, contract in checker.contracted.items():
            written = self._named(effects.of_function(function).writes, function.parameters)
            with checker.having(function=function):
                for frame in contract.frames:
                    function.ensures += self._claim(checker.kept_outside(frame, written, True), frame.span)
        for loop, frame, start, owner in checker.framed_loops:
            written = self._named(effects.of([loop]).writes, loop.visible)
            with checker.having(function=owner, loop_start=start, before_the_loop=frozenset(loop.visible)):
                loop.invariants.extend(self._claim(checker.kept_outside(frame, written, False), frame.span))
        guard_recursion(
            checker, {f: each.variants[0] for f, each in checker.contracted.items() if each.variants}, effects
        )
        self.effects = self._effects()
        for function, contract in checker.contracted.items():
            if contract.terminates and (open_ended := without_a_variant(function.body, self.effects)):
                line = self.source.line_of(open_ended[0].span.start)
                for clause in contract.terminates:
                    cause = Mistake(clause.place, f"the loop or the recursion on line {line} has no variant")
                    checker.unread.append(Unread(clause, cause, function.name, True))
            for clause in (each for each in contract.never_exits if self._may_reach(function.body, tree.Halt)):
                checker.unread.append(
                    Unread(clause, Mistake(clause.place, "the code has an exit"), function.name, True)
                )

    def _may_reach(self, nodes: Sequence[tree.Node], kind: type | UnionType) -> bool:
        """Whether the nodes, or the functions that they may call, have a node of this kind."""
        functions = [each for each in self.effects.behind(nodes) if isinstance(each, tree.Function)]
        everything = walk.everything_in([*nodes, *(node for each in functions for node in each.body)])
        return any(isinstance(node, kind) for node in everything)

    def _named(self, symbols: Iterable[tree.Symbol], own: Collection[tree.Symbol]) -> list[tree.Symbol]:
        """Those that an `assigns` could name: its owner's own, and the globals, but no function's `static`."""
        outermost = set(self.visible_globals())
        return [each for each in symbols if each in own or each in outermost]

    def _claim(self, condition: tree.Expression | None, span: Span) -> list[tree.Assert]:
        if condition is None:
            return []
        self.checker.contracts.append(tree.Assert(condition, self.checker.new_check("assigns", span, span), span))
        return self.checker.contracts[-1:]

    def _later_mistakes(self) -> Iterator[Mistake]:
        """The mistakes that only the whole program shows."""
        checker, scope = self.checker, self.checker.scope
        # A name that the program assigns to is a variable, however it is spelt.
        for symbol, name in scope.bools.items():
            if scope.is_like_a_macro(name) and symbol not in checker.written:
                yield undeclared_macro(name)
        if self.is_script and "main" in self.functions:
            message = "with a main function, no statement can stand outside the functions"
            yield Mistake(self.functions["main"].span, message)
        if checker.has_inner_effects:
            in_functions = [node for function in self.functions.values() for node in walk.contents(function)]
            yield from unordered_uses([*checker.lasting.values(), *self.statements, *in_functions], self.effects)
        for claim in checker.contracts:
            if changed := list(self.effects.of([claim]).writes):
                yield Mistake(claim.check.span, f"a function that this claim calls changes '{changed[0].name}'")
        for claim in checker.trusted:
            if self._may_reach([claim], tree.Halt | tree.Assume):
                yield Mistake(claim.check.span, "a function that this claim calls may exit or break an assumption")
        assigned = self.assigned_globals() if checker.calls_in_the_past else ()
        for call in checker.calls_in_the_past:
            reads = self.effects.of_function(call.function).reads if call.function in self.effects.callees else ()
            for symbol in [each for each in reads if each in assigned][:1]:
                message = f"this call is to see an earlier state, but it reads the global '{symbol.name}' as it is now"
                yield Mistake(call.span, message, "Give it that as an argument.")

    def visible_globals(self) -> list[tree.Symbol]:
        """The variables that are declared outside any function or block."""
        return [meaning.symbol for meaning, _ in self.checker.scope.blocks[0].values() if isinstance(meaning, Variable)]

    def is_const(self, symbol: tree.Symbol) -> bool:
        """Whether one of the `visible_globals` is declared `const`."""
        meaning = self.checker.scope.lookup(symbol.name)
        return isinstance(meaning, Variable) and meaning.is_const

    def assigned_globals(self) -> list[tree.Symbol]:
        """The globals that some statement assigns to, in the order of their declarations."""
        checker, written = self.checker, self.effects.of(self.statements).writes
        written |= {
            symbol: None for each in self.functions.values() for symbol in self.effects.of_function(each).writes
        }
        declared = [each.symbol for each in self.statements if isinstance(each, tree.Declare)]
        known = [
            *checker.scope.bools,
            *checker.lasting,
            *(each for each in declared if each in checker.used_by_functions),
        ]
        return [
            each for each in known if each in written and each.role != "hidden" and each not in checker.constant_arrays
        ]

    def set_up(self) -> list[tree.Statement]:
        """The declarations that come before any code."""
        checker = self.checker
        bools = [tree.Declare(symbol, None, name.span) for symbol, name in checker.scope.bools.items()]
        # A function may be called before the declaration of a variable that it uses.
        early = [replace(each, values=checker.constant_values.get(each.symbol, ())) for each in self.shared()]
        return [*bools, *checker.lasting.values(), *early]

    def shared(self) -> list[tree.Declare]:
        """The declarations outside the functions of a script, of the variables that its functions use."""
        declared = [each for each in self.statements if isinstance(each, tree.Declare)]
        return [each for each in declared if each.symbol in self.checker.used_by_functions]

    def left_out(self) -> list[Unread]:
        """The annotations that play no part, in the order of the text. It warns of each."""
        unread = sorted([*self.parser.unread, *self.checker.unread], key=lambda each: each.clause.span)
        for start, file in [(0, self.source), *self.source.included]:
            for slip in re.finditer(r"/[*/][ \t]+@\s*(?:requires|ensures|assert|loop)\b", file.text):
                place = Span(start + slip.start(), start + slip.end())
                self.source.warn(place, "this is a plain comment, since a space stands before its '@'")
        for each in unread:
            self.source.warn(each.cause.span, f"this annotation is left out: {each.cause.message}")
        return unread


def _is_boolean(parser: Parser, functions: Sequence[syntax.Function]) -> bool:
    """Whether the program uses names and declares none, so that each is taken for a bool."""
    if parser.declares or len(functions) > 1:
        return False
    return bool(parser.names - {*ctypes.predefined(), "result", "\\result"} if functions else parser.names)


def _is_loose(statements: Sequence[syntax.Statement]) -> bool:
    """Whether any statement stands outside the functions."""
    for each in statements:
        if isinstance(each, syntax.Call) and each.name.text.lower().endswith("static_assert"):
            continue
        if isinstance(each, syntax.Annotation) and each.call.name.text != "assert":
            continue
        is_empty = isinstance(each, syntax.Block) and not each.statements
        if not is_empty and not isinstance(
            each, syntax.Function | syntax.Declaration | syntax.Definition | syntax.Broken
        ):
            return True
    return False
