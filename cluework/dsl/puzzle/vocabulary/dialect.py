"""What must be known of a whole file before any one statement is parsed."""

import re
from collections.abc import Sequence
from functools import cached_property

from cluework.base.budget import Budget
from cluework.base.errors import Span
from cluework.dsl.parsing import Snippet
from cluework.dsl.puzzle.vocabulary import words
from cluework.dsl.puzzle.vocabulary.overbars import letters_with_macrons
from cluework.dsl.tokens import WORD

_DECLARATION = re.compile(words.any_of(words.DECLARATIONS))
_LOCAL_NAMES = r"\bdef\b[^:≔]*|(?<![\w,])\w++(?:\s*+,\s*+\w++){0,255}+(?=\s*(?:in\b|∈))|[∀∃]\s*\w+"


def _declares(code: str, at: int) -> bool:
    if code.startswith(("use", "grid", "needs"), at):
        return re.compile(words.GRID_STATEMENT).match(code, at) is not None
    return _DECLARATION.match(code, at) is not None


class Dialect:
    """How a file is read. One that declares nothing is *plain logic*, where `p v q` and `A + B` are formulas."""

    def __init__(self, code: str, statements: Sequence[Span], budget: Budget) -> None:
        self.code, self._budget = code, budget
        self._declarations = [span for span in statements if _declares(code, span.start)]
        self.is_plain = not self._declarations
        self.macron_letters = list(letters_with_macrons(code)) if self.is_plain else []

    @cached_property
    def own_names(self) -> frozenset[str]:
        """The words that the file may give a meaning of its own: whatever a word looks like, it then stays a name."""
        code = Snippet(self.code, 0, self._budget)
        stretches = [*self._declarations, *(found.span() for found in re.compile(_LOCAL_NAMES).finditer(code))]
        word = re.compile(WORD)
        names = {code.token(*found.span()).text for span in stretches for found in word.finditer(code, *span)}
        names |= {letter.text for letter, has_a_twin in self.macron_letters if not has_a_twin}
        return frozenset(names)


def dialect_of(snippet: Snippet) -> Dialect:
    """The dialect of the file that a statement is from."""
    dialect: Dialect = snippet.context
    return dialect
