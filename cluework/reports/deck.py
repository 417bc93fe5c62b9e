"""A document as it is projected: what comes before its steps and after them is on slides too."""

from typing import NamedTuple

from cluework.base.phrase import clipped, separated
from cluework.reports.document import Document, Heading, Slide, Slides, Text

_LONGEST_CAPTION = 420


class Deck(NamedTuple):
    """A document's steps, with a slide for what came before them and one for what came after."""

    title: str
    opening: Slide | None
    steps: Slides
    closing: Slide | None


def deck_of(document: Document) -> Deck | None:
    """The document as a deck, or None if it has no steps."""
    for at, block in enumerate(document):
        if isinstance(block, Slides):
            titles = [each.text for each in document[:at] if isinstance(each, Heading)]
            before = [each for each in document[:at] if not isinstance(each, Heading)]
            slides = [slide._replace(text=clipped(slide.text, _LONGEST_CAPTION)) for slide in block.slides]
            closing = _slide("result", document[at + 1 :])
            if closing:
                closing = closing._replace(figures=block.finale)
            return Deck("".join(titles[:1]), _slide("start", before), block._replace(slides=slides), closing)
    return None


def _slide(title: str, blocks: Document) -> Slide | None:
    if not blocks:
        return None
    sentences = [block.text for block in blocks if isinstance(block, Text)]
    return Slide(title, separated(" ", sentences), [block for block in blocks if not isinstance(block, Text)])
