"""The bundled examples."""

from pathlib import Path

from cluework.base.errors import Diagnostic, SourceError
from cluework.base.library import genres, library
from cluework.base.text import did_you_mean


def examples() -> dict[str, Path]:
    """The path of each example by its name, puzzles first. The small one of a genre is called `grids/NAME`."""
    folder = library()
    paths = [path for path in folder.iterdir() if path.suffix in (".puz", ".prog")]
    named = {path.stem: path for path in sorted(paths, key=lambda path: (path.suffix != ".puz", path.stem))}
    return named | {f"grids/{path.stem}": path for path in sorted((folder / "grids").glob("*.puz"))}


def example(name: str) -> str:
    """The text of an example, a genre's rules or a theme. The name may leave out the folder and the extension."""
    paths = examples() | {f"genres/{genre}": path for genre, path in genres().items()}
    paths |= {f"themes/{path.stem}": path for path in sorted((library() / "themes").glob("*.puz"))}
    for stem, path in paths.items():
        if name in (stem, stem + path.suffix, path.stem, path.name):
            return path.read_text(encoding="utf-8")
    hint = did_you_mean(name, paths) or "To list them, run: cluework examples"
    raise SourceError([Diagnostic(f"there is no example called '{name}'", hint)])


def summary(path: Path) -> str:
    """What an example is, from the comment on its first line."""
    return path.read_text(encoding="utf-8").partition("\n")[0].lstrip("#/ ")
