"""Cuts annotations into clauses, and tells what a verdict loses when one of them is left out."""

from collections.abc import Collection, Sequence
from itertools import pairwise
from typing import NamedTuple

from cluework.base.errors import Mistake
from cluework.base.text import closest
from cluework.dsl.program.ctypes import TYPE_WORDS
from cluework.dsl.program.reading.lexer import is_word
from cluework.dsl.program.syntax import ANNOTATION_END, ANNOTATION_START, Clause, Dialect, hull
from cluework.dsl.program.tree import CheckKind
from cluework.dsl.tokens import Token

_BINDERS = ("\\forall", "\\exists", "\\let", "\\lambda")
_KINDS: dict[str, CheckKind] = {
    "assert": "assert",
    "requires": "requires",
    "ensures": "ensures",
    "invariant": "invariant",
    "loop invariant": "invariant",
    "loop variant": "variant",
    "decreases": "variant",
}
_OF_CBMC = {f"__CPROVER_{word}": word for word in ("requires", "ensures", "assigns", "decreases")}
_OF_CBMC["__CPROVER_loop_invariant"] = "loop invariant"
_OTHER_CLAIMS = ("check", "assigns", "loop assigns", "terminates", "exits", "lemma")
_OF_THE_LOGIC = ("predicate", "logic", "inductive", "axiomatic", "type")
_DEFINITIONS = (*_OF_THE_LOGIC, "ghost", "assumes", "loop pragma", "loop unroll")
_TAKEN_FOR_GRANTED = ("admit", "axiom")
_FIRST_WORDS = {word.split()[0] for word in (*_KINDS, *_OTHER_CLAIMS, "behavior", "loop_invariant", *_OF_CBMC)} - {
    "check"
}
_SHIELD = "@"


class Unread(NamedTuple):
    """A clause that is left out. It stands in the body of the `function`, or `is_of_its_contract`."""

    clause: Clause
    cause: Mistake
    function: str | None
    is_of_its_contract: bool = False


def kind_of(clause: Clause) -> CheckKind | None:
    """What it claims, if anything. Other tools put an `@` in comments too, but end nothing with a semicolon."""
    word = clause.word
    if word in _KINDS:
        return _KINDS[word]
    if word in _DEFINITIONS:
        is_a_claim = any(token.text in ("lemma", "assert", "invariant") for token in clause.rest)
    elif word in _TAKEN_FOR_GRANTED:
        is_a_claim = False
    else:
        is_a_claim = clause.is_closed or word in _OTHER_CLAIMS or bool(closest(word, [*_KINDS, *_OTHER_CLAIMS]))
    return "annotation" if is_a_claim else None


def is_an_assumption(clause: Clause) -> bool:
    """Whether it narrows the runs that count: a `requires`, an `admit` or an `axiom`."""
    return clause.word in ("requires", *_TAKEN_FOR_GRANTED)


def is_global(clause: Clause) -> bool:
    """Whether it belongs to no function, as a lemma, an axiom or a type does."""
    words = [clause.word, *(token.text for token in clause.rest[:1])]
    return clause.word in ("axiomatic", "global", "type") or "lemma" in words or "axiom" in words


def variables_in(clause: Clause) -> list[Token]:
    """The items of an `assigns` clause that are plain names."""
    texts = [",", *(token.text for token in clause.rest), ","]
    found, depth = [], 0
    for before, token, after in zip(texts, clause.rest, texts[2:], strict=False):
        depth += {"(": 1, "[": 1, "{": 1, ")": -1, "]": -1, "}": -1}.get(token.text, 0)
        if not depth and before == after == "," and is_word(token):
            found.append(token)
    return found


def hides_a_name(clause: Clause, code: Collection[str]) -> bool:
    """Whether it declares a ghost by a name in the code, which later claims would then be read to mean."""
    if clause.word != "ghost":
        return False
    declared = [name.text for first, name in pairwise(clause.rest) if first.text in TYPE_WORDS]
    return any(name not in TYPE_WORDS and name.isidentifier() and name in code for name in declared)


def shielded(token: Token) -> Token:
    """The token, disguised if it can open a clause. A program's macro `assert` must leave ACSL's word alone."""
    return token._replace(text=_SHIELD + token.text) if token.text in _FIRST_WORDS else token


def set_aside(tokens: Sequence[Token]) -> tuple[list[Token], dict[int, list[Token]]]:
    """The code without its annotations, as they can stand anywhere; and those, by the index of the token after each."""
    code: list[Token] = []
    aside: dict[int, list[Token]] = {}
    at = 0
    while at < len(tokens):
        token, end = tokens[at], at + 1
        if token.text == ANNOTATION_START:
            end = next(i for i in range(at, len(tokens)) if tokens[i].text == ANNOTATION_END) + 1
            own = aside.setdefault(len(code), [])
            own += tokens[at + 1 : end - 1]
            if own and own[-1].text not in (";", ANNOTATION_END):
                own.append(tokens[end - 1])  # The open clause may end with its comment.
        elif token.text in _OF_CBMC and tokens[end].text == "(":
            end = _past_the_bracket(tokens, end)
            aside.setdefault(len(code), []).extend([*tokens[at:end], Token(";", tokens[end - 1].span)])
            if tokens[end].text == ";" and code and code[-1].text == "{":
                end += 1  # It is written as the first statement of the body.
        else:
            code.append(token)
        at = end
    return code, aside


def _past_the_bracket(tokens: Sequence[Token], opening: int) -> int:
    depth = 0
    for at in range(opening, len(tokens)):
        depth += {"(": 1, ")": -1}.get(tokens[at].text, 0)
        if not depth:
            return at + 1
    raise Mistake(tokens[opening].span, "this bracket is never closed")


def clauses_of(tokens: Sequence[Token], in_c0: bool = False) -> list[Clause]:
    """The clauses in the tokens of one or more comments in a row, in a file that may be known to be C0."""
    clauses, behavior = [], None
    bare = [each if each.text == ANNOTATION_END else each._replace(text=each.text.lstrip(_SHIELD)) for each in tokens]
    for piece, is_closed in _pieces(bare):
        if len(piece) > 3 and (piece[0].text, piece[2].text, piece[-1].text) == ("axiomatic", "{", "}"):
            clauses += clauses_of(piece[3:-1])  # It only groups what is in it.
            continue
        while len(piece) > 2 and piece[0].text == "behavior" and piece[2].text == ":":
            piece, behavior = piece[3:], piece[1].text
        if piece:
            head = piece[: 2 if piece[0].text == "loop" else 1]
            word, place = " ".join(token.text for token in head), hull(head[0].span, head[-1].span)
            dialect: Dialect = "C0" if in_c0 and len(head) == 1 else "ACSL"
            if word in _OF_CBMC:
                word, dialect = _OF_CBMC[word], "CBMC"
            elif word == "loop_invariant":
                word = "loop invariant"
            clauses.append(Clause(word, place, piece[len(head) :], is_closed, behavior, dialect))
    return clauses


def _pieces(tokens: Sequence[Token]) -> list[tuple[list[Token], bool]]:
    """The tokens of each clause, and whether a ';' closes it.

    A clause ends at a ';' that no quantifier or brace owns, and a definition also at its last brace. It may go on in
    the next comment. It also ends where the ';' is missing and another clause starts.
    """
    pieces: list[tuple[list[Token], bool]] = []
    piece: list[Token] = []
    binders = braces = 0
    for token, following in zip(tokens, [*tokens[1:], None], strict=True):
        if token.text == ANNOTATION_END:
            is_over = following is not None and following.text in (*_FIRST_WORDS, "check")
        elif token.text == ";" and not binders and not braces:
            is_over = True
        else:
            piece.append(token)
            braces = max(0, braces + {"{": 1, "}": -1}.get(token.text, 0))
            if not braces:
                binders += {**dict.fromkeys(_BINDERS, 1), ";": -1}.get(token.text, 0)
            is_over = not braces and (_ends_a_block(piece) or _lacks_its_semicolon(piece, following))
        if is_over:
            pieces.append((piece, token.text == ";"))
            piece, binders, braces = [], 0, 0
    return [*pieces, (piece, False)]


def _ends_a_block(piece: Sequence[Token]) -> bool:
    """Whether a definition has come to its last brace. Those of `predicate sorted{L}(...)` only hold labels."""
    return piece[0].text in _DEFINITIONS and piece[-1].text == "}" and piece[-2].text in (";", "}")


def _lacks_its_semicolon(piece: Sequence[Token], following: Token | None) -> bool:
    last = piece[-1].text
    ends_an_operand = (last[-1].isalnum() or last[-1] in "_)]'") and last not in ("loop", "check")
    return len(piece) > 1 and ends_an_operand and following is not None and following.text in _FIRST_WORDS
