"""Where a run of a program starts."""

from collections.abc import Collection, Mapping, Sequence

from cluework.base.errors import Mistake, Span
from cluework.base.text import did_you_mean, listing
from cluework.dsl.program import tree
from cluework.dsl.program.ctypes import BOOL, UINT, VOID
from cluework.dsl.program.effects import Effects

CHOICE = tree.Symbol("entry", UINT, role="hidden")
"""The input that picks one of several ways to start."""


def entries_of(functions: Mapping[str, tree.Function], wanted: str | None, effects: Effects) -> list[tree.Function]:
    """The functions to start in: the one that is asked for, else `main`, else each that no other calls."""
    if wanted is not None and wanted not in functions:
        names = f"The functions are {listing(list(functions), most=12)}." if functions else None
        raise Mistake(None, f"--function: there is no function '{wanted}'", did_you_mean(wanted, functions) or names)
    if wanted or "main" in functions:
        return [functions[wanted or "main"]]
    return outermost(functions.values(), effects)


def outermost(functions: Collection[tree.Function], effects: Effects) -> list[tree.Function]:
    """Those that no other calls. Of functions that only call each other, each is one."""

    def is_called_from_above(function: tree.Function) -> bool:
        callers = (other for other in functions if function in effects.reached_from(other))
        return any(other not in effects.reached_from(function) for other in callers)

    return [function for function in functions if not is_called_from_above(function)]


def one_of(
    ways: Sequence[Sequence[tree.Statement]], extra: Sequence[Sequence[tree.Statement]], span: Span
) -> list[tree.Statement]:
    """Statements that go one of these ways, of which the input `CHOICE` picks one.

    The `extra` ones only check a contract. They are dropped at their end, so they do not keep a program from being
    vacuous.
    """
    if len(ways) + len(extra) == 1:
        return list(ways[0])
    ends: list[tree.Expression] = [tree.Halt(())] * len(ways)
    ends += [tree.Assume(tree.Constant(0, BOOL), tree.NOWHERE)] * len(extra)
    cases = {number: tree.Jump(tree.Label("entry"), span, []) for number in range(len(ends))}
    statements: list[tree.Statement] = [tree.Declare(CHOICE, None, span)]
    statements.append(tree.Switch(tree.read_of(CHOICE, span), cases, cases[0], tree.Label("break"), span))
    for jump, way, end in zip(cases.values(), [*ways, *extra], ends, strict=True):
        statements += [jump.label, *way, tree.Evaluate(end, span)]
    return statements


def argc_is_not_negative(main: tree.Function) -> tree.Statement:
    """A statement that ends the run, without a failure, if the first parameter of `main` is negative."""
    argc, span = main.parameters[0], main.span
    holds = tree.operation(tree.read_of(argc, span), ">=", tree.Constant(0, argc.type), span)
    return tree.Evaluate(tree.Ternary(holds, tree.Constant(0, VOID), tree.Halt(()), VOID), span)
