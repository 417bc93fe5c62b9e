"""What a verdict takes for granted that the program does not say. A note is None where there is nothing to say."""

from collections.abc import Collection, Mapping, Sequence

from cluework.base.text import listing, plural
from cluework.dsl.program.tree import Function, Program, Repeating, Symbol

_MOST_NAMED = 8

NO_WRAP = "Runs in which signed arithmetic overflows, in the code or in an assertion, are left out (--no-wrap)."
CALLED_BY_A_CLAIM = "A contract or an invariant leaves no run out, so a function that it calls is checked for overflow."
NO_WRAP_IN_THE_KEY = "Inputs on which the key overflows are left out (--no-wrap). Any other overflow is a difference."
SCANF = "Reading the input is taken to succeed wherever its result is not looked at."
NDEBUG = "Assertions are evaluated and checked, although NDEBUG is defined."


def _names(symbols: Sequence[Symbol]) -> str:
    return listing([symbol.name for symbol in symbols], most=_MOST_NAMED)


def without_a_body(functions: Mapping[str, bool]) -> str | None:
    """The note on functions with no body. Each comes with whether it is given an array."""
    if not functions:
        return None
    names = listing([f"{name}()" for name in functions], most=_MOST_NAMED)
    changes = "only the arrays that it is given, within their bounds" if any(functions.values()) else "no variable"
    subject = "has no body, so it" if len(functions) == 1 else "have no body, so each"
    return f"{names} {subject} is taken to return any value, and to change {changes}."


def taken_at_its_word(functions: Sequence[str]) -> str | None:
    """The note on functions whose contract stands in for their body."""
    names = listing([f"{name}()" for name in functions], most=_MOST_NAMED)
    subject = "has no body, so it" if len(functions) == 1 else "have no body, so each"
    return f"{names} {subject} is taken to do anything that its contract allows." if functions else None


def only_as_called(function: str, cause: str) -> str:
    """The note on a function with a contract that no run can start in."""
    return f"The contract of {function} is only checked for the calls that the program makes, since {cause}."


def taken_as_global(symbols: Sequence[Symbol]) -> str | None:
    """The note on a script's variables that start at 0, where any other without a value is an input."""
    if not symbols:
        return None
    return f"A function uses {_names(symbols)}, and so as in C a global without a value starts at 0."


def taken_as_first_call(symbols: Sequence[Symbol]) -> str | None:
    """The note on globals that an earlier call of an entry could have changed."""
    if not symbols:
        return None
    return (
        f"Only a first call is checked, which finds {_names(symbols)} as at the program's start. "
        "To check other states, set them up in a main function."
    )


def in_one_file_only(symbols: Sequence[Symbol]) -> str:
    """The note on globals and statics that the other file of a comparison lacks."""
    names = listing(list(dict.fromkeys(symbol.name for symbol in symbols)), most=_MOST_NAMED)
    return f"Where the two files do not share a variable, it has its first value and is not compared: {names}."


def taken_as_usual(names: Sequence[str]) -> str | None:
    """The note on a program's own `assert` or `assume`, whose body is passed over."""
    return f"The program's own body for {listing(names)} is not used: calls mean what the name says." if names else None


def taken_as_steady(volatile: Sequence[Symbol]) -> str | None:
    """The note on volatile variables."""
    return f"Nothing but this program is taken to change the volatile {_names(volatile)}." if volatile else None


def left_unread(annotations: int) -> str | None:
    """The note on how many annotations were left out."""
    return f"{plural(annotations, 'annotation')} could not be read, and played no part." if annotations else None


def not_assumed(places: Sequence[str]) -> str:
    """The note on assumptions that were left out, for a program that fails."""
    lines = listing(list(dict.fromkeys(places)), most=_MOST_NAMED)
    if len(places) == 1:
        return f"The assumption on {lines} could not be read, so a counterexample may not meet it."
    return f"The assumptions on {lines} could not be read, so a counterexample may not meet them."


def may_not_return(program: Program, owner: Repeating) -> str:
    """The note on a loop or a recursion that a claim runs, and that may not end."""
    place = program.place_of(owner.span)
    what = f"the recursion of {owner.name}" if isinstance(owner, Function) else f"the loop on {place}"
    return f"No proof is given, since a claim runs {what}, which is not known to end. That could hide a failure."


def taken_as_bool(inputs: Sequence[Symbol]) -> str | None:
    """The note on the names of a program that declares nothing."""
    if not inputs:
        return None
    return f"Nothing is declared, so {_names(inputs)} {'is' if len(inputs) == 1 else 'are each'} taken as a bool."


def taken_not_to_overlap(
    arrays: Sequence[Symbol], singles: Sequence[Symbol], shared: Sequence[Symbol], written: Collection[Symbol]
) -> str | None:
    """The note on an entry's arrays and its pointers to single values, if one is written.

    `void f(int a[2], int b[2])` may be called as `f(x, x)`, or with one of the `shared` globals. That two of the
    `singles` are the same is checked.
    """
    globals_near = [each for each in shared if each.shape or any(each.type.same_as(p.type) for p in singles)]
    every = [*arrays, *singles, *globals_near]
    if not (arrays or (singles and globals_near)) or len(every) < 2 or not any(each in written for each in every):
        return None
    if not singles:
        return f"The arrays {_names(every)} are taken not to overlap. A call in which they do is not checked."
    others = listing([each.name for each in (*arrays, *globals_near)], "or", _MOST_NAMED)
    apart = f", and {_names(arrays)} not to overlap" if len(arrays) > 1 else ""
    verb = "is" if len(singles) == 1 else "are"
    return f"{_names(singles)} {verb} taken not to point into {others}{apart}. Any other call is not checked."
