"""Where the bundled examples and rule files are."""

from pathlib import Path


def library() -> Path:
    """The folder of the bundled examples, with `genres`, `grids` and `themes` inside it."""
    package = Path(__file__).parent.parent
    # A wheel has them inside the package, a checkout beside it.
    return next(path for path in (package / "puzzles", package.parent / "puzzles") if path.is_dir())


def genres() -> dict[str, Path]:
    """The rule files that `use` knows by name."""
    return {path.stem: path for path in sorted((library() / "genres").glob("*.puz"))}
