"""Where a run of a program starts."""

from collections.abc import Iterator, Mapping, Sequence

from cluework.base.errors import Mistake
from cluework.base.text import did_you_mean, listing
from cluework.dsl.program import tree
from cluework.dsl.program.ctypes import UINT, VOID
from cluework.dsl.program.effects import Effects

CHOICE = tree.Symbol("entry", UINT, role="hidden")
"""The input that picks one of several entries."""


def entries_of(functions: Mapping[str, tree.Function], wanted: str | None, effects: Effects) -> list[tree.Function]:
    """The functions to start in: the one that is asked for, else `main`, else each that no other calls."""
    if wanted is not None and wanted not in functions:
        names = f"The functions are {listing(list(functions), most=12)}." if functions else None
        raise Mistake(None, f"--function: there is no function '{wanted}'", did_you_mean(wanted, functions) or names)
    if wanted or "main" in functions:
        return [functions[wanted or "main"]]

    def is_called_from_above(function: tree.Function) -> bool:
        """Whether some caller is out of its own reach. Of functions that only call each other, each is an entry."""
        callers = (other for other in functions.values() if function in effects.reached_from(other))
        return any(other not in effects.reached_from(function) for other in callers)

    return [function for function in functions.values() if not is_called_from_above(function)]


def start_of(entries: Sequence[tree.Function], numbers: Iterator[int]) -> list[tree.Statement]:
    """The statements that call one of the entries. Among several, the input `CHOICE` picks."""
    calls: list[tree.Statement] = []
    for entry in entries:
        for parameter in entry.parameters:
            if parameter.shape and not parameter.shape[0]:
                message = f"a run starts in '{entry.name}', so its array '{parameter.name}' needs a constant size"
                hint = f"For example: {parameter.name}[4]. Or call it from a main function."
                raise Mistake(entry.span, message, hint)
        calls.append(tree.Evaluate(tree.Call(entry, (), next(numbers), entry.span, VOID, is_entry=True), entry.span))
    if len(calls) < 2:
        return calls
    span = entries[0].span
    cases = {number: tree.Jump(tree.Label("entry"), span, []) for number in range(len(calls))}
    statements: list[tree.Statement] = [tree.Declare(CHOICE, None, span)]
    statements.append(tree.Switch(tree.read_of(CHOICE, span), cases, cases[0], tree.Label("break"), span))
    for jump, call in zip(cases.values(), calls, strict=True):
        statements += [jump.label, call, tree.Evaluate(tree.Halt(()), span)]
    return statements


def argc_is_not_negative(main: tree.Function) -> tree.Statement:
    """A statement that ends the run, without a failure, if the first parameter of `main` is negative."""
    argc, span = main.parameters[0], main.span
    holds = tree.operation(tree.read_of(argc, span), ">=", tree.Constant(0, argc.type), span)
    return tree.Evaluate(tree.Ternary(holds, tree.Constant(0, VOID), tree.Halt(()), True, VOID), span)
