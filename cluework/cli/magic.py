"""The `%%cluework` cell magic."""

import shlex

import click

from cluework import api
from cluework.answers.result import Result
from cluework.base.errors import SourceError
from cluework.cli.commands import commands
from cluework.cli.output import tell
from cluework.dsl.foreign import language_by_text

_COMMANDS = ("solve", "check", "explain", "review", "trace")
_ABOUT_FILES = ("file", "text", "output", "as_json", "ascii", "format", "fragment")


def run_cell(line: str, cell: str) -> Result | None:
    """%%cluework [solve | check | explain | review | trace] [flags]

    Runs the cell as a puzzle or a program. The flags are those of the command, as in: %%cluework --count -D n=6
    """
    try:
        words = shlex.split(line)
        name = words.pop(0) if words and not words[0].startswith("-") else None
        if name and name not in _COMMANDS:
            raise ValueError(f"it takes one of {', '.join(_COMMANDS)}, not '{name}'")
        name = name or ("check" if language_by_text(cell) == "program" else "solve")
        flags = commands.commands[name].make_context(f"%%cluework {name}", words).params
        if any([flags.pop(each, None) for each in _ABOUT_FILES]):  # noqa: C419 (each must be popped)
            raise ValueError("it takes no file, and no flag about output")
        # The line of the magic counts, so that line numbers are those that the notebook shows.
        result: Result = getattr(api, name)("\n" + cell, **flags)
    except click.exceptions.Exit:
        return None
    except (click.UsageError, ValueError) as error:
        tell(f"%%cluework: {error.format_message() if isinstance(error, click.UsageError) else error}")
        return None
    except SourceError as error:
        tell(str(error))
        return None
    for warning in result.warnings:
        tell(str(warning))
    return result
