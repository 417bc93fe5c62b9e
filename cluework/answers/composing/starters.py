"""The texts that `generate` starts from when it is given a name in place of a file."""

from cluework.base.errors import Diagnostic, SourceError
from cluework.base.library import genres, library
from cluework.base.text import listing

_USUAL_SIZES = {
    "sudoku": 9,
    "binairo": 8,
    "skyscrapers": 5,
    "slitherlink": 7,
    "hidato": 6,
    "masyu": 7,
    "kuromasu": 7,
    "cave": 7,
}
_SIDES = ("top", "bottom", "left", "right")


def themes() -> list[str]:
    """The names of the bundled themes, sorted."""
    return sorted(path.stem for path in (library() / "themes").glob("*.puz"))


def is_a_genre(name: str) -> bool:
    """Whether it names a genre that `generate` can make from the name alone."""
    return name.lower() in _USUAL_SIZES


def starter(name: str, size: int | None = None) -> str | None:
    """The text of a theme, or the blank tables of a genre. None if the name is neither."""
    if name in themes():
        return (library() / "themes" / f"{name}.puz").read_text(encoding="utf-8")
    name = name.lower()
    if not is_a_genre(name):
        if name in genres():
            message = f"generate cannot make {name} from its name alone"
            hint = f"It can make {listing(sorted(_USUAL_SIZES))}.\nFor a ready one, run: cluework examples grids/{name}"
            raise SourceError([Diagnostic(message, hint, "cluework")])
        return None
    rules, count = genres()[name].read_text(encoding="utf-8"), size or _USUAL_SIZES[name]
    row = " ".join(["."] * count)
    lists = "".join(f"const {side} = [{row}]\n" for side in _SIDES if f"needs {side}(" in rules)
    return lists + "const clue = [\n" + f"  {row}\n" * count + f"]\nuse {name}\n"
