"""Formulas and laws as a slide shows them, with a part marked."""

from collections.abc import Callable, Iterable, Iterator

from cluework.base.phrase import Emphasis, Phrase, Segment, from_segments, math
from cluework.logic.formula import Atom, Compound, Formula, Not, show

Path = tuple[int, ...]
"""The way down to a subformula: at each connective, the index of an operand."""

PHI, PSI = Atom(0, "φ"), Atom(0, "ψ")
_ALPHABETS = ("φψχ", "αβγ", "ΦΨΘ")


def written(formula: Formula) -> Phrase:
    """The formula as a phrase of mathematics, with nothing marked."""
    return math(show(formula))


def marked_at(formula: Formula, path: Path, emphasis: Emphasis) -> Phrase:
    """The formula, with the subformula at the end of the path marked."""
    return _marked(formula, lambda _, where: where == path, emphasis)


def marked_atom(formula: Formula, number: int, emphasis: Emphasis) -> Phrase:
    """The formula, with each occurrence of the atom marked."""
    return _marked(formula, lambda part, _: isinstance(part, Atom) and part.number == number, emphasis)


def _marked(formula: Formula, is_marked: Callable[[Formula, Path], bool], emphasis: Emphasis) -> Phrase:
    def segments(part: Formula, path: Path) -> Iterator[Segment]:
        if is_marked(part, path):
            yield Segment(show(part), True, emphasis)
        elif isinstance(part, Not) and isinstance(part.operand, Atom) and "=" in part.operand.name:
            yield Segment(show(part), True, emphasis if is_marked(part.operand, (*path, 0)) else "plain")
        elif isinstance(part, Not):
            yield Segment("¬", True)
            yield from bracketed(part.operand, (*path, 0))
        elif isinstance(part, Compound):
            for at, operand in enumerate(part.operands):
                if at:
                    yield Segment(f" {part.connective} ", True)
                yield from bracketed(operand, (*path, at))
        else:
            yield Segment(show(part), True)

    def bracketed(part: Formula, path: Path) -> list[Segment]:
        inner = list(segments(part, path))
        return [Segment("(", True), *inner, Segment(")", True)] if isinstance(part, Compound) else inner

    return from_segments(segments(formula, ()))


def stated(schema: str, atoms: Iterable[Atom]) -> Phrase:
    """A law in φ, ψ and χ, or in other letters if the user's atoms have taken those."""
    taken = {atom.name for atom in atoms}
    letters = next((letters for letters in _ALPHABETS if taken.isdisjoint(letters)), _ALPHABETS[-1])
    return math(schema.translate(str.maketrans(_ALPHABETS[0], letters)), "schema")
