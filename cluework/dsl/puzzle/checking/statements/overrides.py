"""Checks that each name which `-D` or `--data` gives is one that the file lets them give."""

from cluework.base.errors import Mistake, Span
from cluework.base.limits import MAX_INTEGER, too_large
from cluework.base.source import Source
from cluework.base.text import did_you_mean
from cluework.dsl.puzzle import syntax
from cluework.dsl.puzzle.outside.datum import Overrides, Supplied
from cluework.dsl.tokens import Token

_NUMBER, _TABLE, _DOMAIN = "number", "table", "domain"


def check_overrides(overrides: Overrides, statements: list[syntax.Statement], source: Source) -> list[Mistake]:
    """A mistake for each that names no constant or domain, or is a plain value that does not suit it."""
    kinds = dict(reversed([kind for statement in statements if (kind := _declared(statement))]))
    numbers = [name for name in reversed(kinds) if kinds[name] == _NUMBER]
    mistakes = []
    for name, value in overrides.items():
        if isinstance(value, Supplied):
            if name not in kinds:
                mistakes.append(_unwanted(name, value, list(reversed(kinds)), source))
        elif name not in kinds:
            hint = did_you_mean(name, numbers) or f"The integer constants here are: {', '.join(numbers) or 'none'}."
            mistakes.append(Mistake(None, f"-D {name}: the file has no 'const {name} = ...' to override", hint))
        elif kinds[name] != _NUMBER:
            hint = (
                f"Give it a file, as in -D {name}={name}.csv. In Python, give a pathlib.Path or a list, and no range."
            )
            mistakes.append(Mistake(None, f"-D {name}: this is a {kinds[name]}, and no integer constant", hint))
        elif type(value) is not int:
            mistakes.append(Mistake(None, f"-D {name}: the value must be an integer"))
        elif abs(value) >= MAX_INTEGER:
            mistakes.append(too_large(None))
    return mistakes


def _declared(statement: syntax.Statement) -> tuple[str, str] | None:
    """The name that the statement declares, with its kind, if that could be given from outside."""
    match statement:
        case syntax.Const(signature, value):
            return signature.name.text, _TABLE if signature.domains or isinstance(value, Token) else _NUMBER
        case syntax.Needs(_, signature) if statement.is_domain:
            return signature.name.text, _DOMAIN
        case syntax.Needs(_, signature):
            return signature.name.text, _TABLE if signature.domains else _NUMBER
        case syntax.Domain(name):
            return name.text, _DOMAIN
    return None


def _unwanted(name: str, supplied: Supplied, names: list[str], source: Source) -> Mistake:
    hint = did_you_mean(name, names) or f"It has: {', '.join(names) or 'none'}."
    mistake = supplied.said_at.mistake(f"the puzzle has no constant, table or domain called '{name}'", hint)
    if supplied.file and mistake.span:
        start = source.included_once(supplied.file)
        mistake.span = Span(start + mistake.span.start, start + mistake.span.end)
    return mistake
