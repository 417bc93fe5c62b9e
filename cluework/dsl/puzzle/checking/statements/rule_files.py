"""Finds the rule file that `use` names."""

import os
import re
from pathlib import Path, PurePath

from cluework.base.errors import Mistake, SourceError
from cluework.base.library import genres
from cluework.base.source import Source, is_inside, load
from cluework.base.text import did_you_mean
from cluework.dsl.puzzle.checking.data.entries import unquoted
from cluework.dsl.tokens import Token


def open_rules(source: Source, name: Token, megabytes: int) -> tuple[int, Source]:
    """Loads a rule file into the source, unless it is there. Gives its offset in the source, and the file."""
    user, written = source.file_at(name.span.start)[1], unquoted(name)
    is_bundled = written is name or (not written.text.endswith(".puz") and _genre_called(written.text) is not None)
    path = _bundled(user, written) if is_bundled else _beside(user, written)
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


def _genre_called(name: str) -> Path | None:
    """A genre's file, by its name or by the title that it opens with, whatever the case and the spaces."""

    def plain(text: str) -> str:
        return re.sub(r"[\s_-]", "", text).casefold()

    paths = genres()
    if plain(name) in paths:
        return paths[plain(name)]
    titles = {plain(path.read_text(encoding="utf-8")[1:].partition(".")[0]): path for path in paths.values()}
    return titles.get(plain(name))


def _bundled(user: Source, name: Token) -> Path:
    if name.text in genres():
        return genres()[name.text]
    path, hint = _genre_called(name.text), did_you_mean(name.text, genres())
    if user.folder is not None and os.path.isfile(os.path.join(user.folder, f"{name.text}.puz")):
        path, hint = None, f'Your own file is: use "{name.text}.puz"'
    if path is None:
        message = f"there is no genre called '{name.text}'"
        raise Mistake(name.span, message, hint or f"The genres are {', '.join(genres())}.")
    return path


def _beside(user: Source, name: Token) -> Path:
    path = PurePath(name.text)
    if path.suffix != ".puz":
        raise Mistake(name.span, "a rule file's name ends in .puz", did_you_mean(name.text, genres()))
    if user.folder is None:
        hint = "Save the puzzle in a file, or put the rules below its data."
        raise Mistake(name.span, "this text is not a file, so there is no rule file beside it", hint)
    if path.anchor or ".." in path.parts or "\0" in name.text:
        raise Mistake(name.span, "a rule file stands in the puzzle's folder, or in one inside it")
    if not is_inside(Path(user.folder) / path, user.folder):
        raise Mistake(name.span, "this is a link to a file outside the puzzle's folder", "Copy the rule file there.")
    return Path(user.folder) / path
