"""The bundled examples."""

from pathlib import Path

from cluework.base.errors import Diagnostic, SourceError
from cluework.base.text import did_you_mean


def examples() -> dict[str, Path]:
    package = Path(__file__).parent.parent
    # A wheel has them inside the package, a checkout beside it.
    folder = next(path for path in (package / "puzzles", package.parent / "puzzles") if path.is_dir())
    paths = [path for path in folder.iterdir() if path.suffix in (".puz", ".prog")]
    return {path.stem: path for path in sorted(paths, key=lambda path: (path.suffix != ".puz", path.stem))}


def example(name: str) -> str:
    paths = examples()
    for stem, path in paths.items():
        if name in (stem, path.name):
            return path.read_text(encoding="utf-8")
    hint = did_you_mean(name, paths) or "To list them, run: cluework examples"
    raise SourceError([Diagnostic(f"there is no example called '{name}'", hint)])


def summary(path: Path) -> str:
    """Each example opens with a comment that says what it is."""
    return path.read_text(encoding="utf-8").partition("\n")[0].lstrip("#/ ")
