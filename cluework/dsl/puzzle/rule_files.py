"""Finds the rule file that `use` names."""

import os
from pathlib import Path, PurePath

from cluework.base.errors import Mistake, SourceError
from cluework.base.library import genres
from cluework.base.source import Source, load
from cluework.base.text import did_you_mean
from cluework.dsl.puzzle.tables import unquoted
from cluework.dsl.tokens import Token


def open_rules(source: Source, name: Token, megabytes: int) -> tuple[int, Source]:
    """The file, after the offset at which it stands in the source."""
    is_bundled = unquoted(name) is name
    path = _bundled(source, name) if is_bundled else _beside(source.file_at(name.span.start)[1], unquoted(name))
    called = f"genres/{path.name}" if is_bundled else os.path.normpath(path)
    for start, file in source.included:
        if file.name == called:
            return start, file
    try:
        file = load(path, megabytes)
    except SourceError as error:
        first = error.errors[0]
        raise Mistake(name.span, f"{first.file}: {first.message}", first.hint) from None
    file.name = called
    return source.include(file), file


def _bundled(user: Source, name: Token) -> Path:
    paths = genres()
    if name.text not in paths:
        hint = did_you_mean(name.text, paths) or f"The genres are {', '.join(paths)}."
        if user.folder is not None and os.path.isfile(os.path.join(user.folder, f"{name.text}.puz")):
            hint = f'Your own file is: use "{name.text}.puz"'
        raise Mistake(name.span, f"there is no genre called '{name.text}'", hint)
    return paths[name.text]


def _beside(user: Source, name: Token) -> Path:
    path = PurePath(name.text)
    if path.suffix != ".puz":
        hint = "The name of a genre takes no quotes." if name.text in genres() else None
        raise Mistake(name.span, "a rule file's name ends in .puz", hint)
    if user.folder is None:
        hint = "Save the puzzle in a file, or put the rules below its data."
        raise Mistake(name.span, "this text is not a file, so there is no rule file beside it", hint)
    if path.anchor or ".." in path.parts or "\0" in name.text:
        raise Mistake(name.span, "a rule file stands in the puzzle's folder, or in one inside it")
    return Path(user.folder) / path
