"""Works out why the grammar stopped, in a puzzle writer's words."""

import re

from cluework.base.errors import Mistake
from cluework.base.text import closest, shorten
from cluework.dsl.parsing import Snippet
from cluework.dsl.puzzle.hints.other_notations import COMMENT_HINT, JUSTIFICATIONS, POSSIBLE_HINT, habit, leading_or
from cluework.dsl.puzzle.vocabulary import words
from cluework.dsl.puzzle.vocabulary.dialect import dialect_of
from cluework.dsl.tokens import WORD, Token, stray_character

_NOTE_HINT = "If this line is a title or a note, start it with '#'."

_OPENERS = {
    "either": "Write (A or B). If it must be just one of them, write (A xor B).",
    "neither": "Write not (A or B).",
    "both": "Write (A and B).",
    **dict.fromkeys(["possible", "possibly", "could"], POSSIBLE_HINT),
    **dict.fromkeys(["so", "hence", "thus", "conclusion"], "Before a conclusion, write '∴'."),
}
_STARTERS = ("forall", "exists", *words.STATEMENTS)


def missing(what: str, snippet: Snippet, at: int, hint: str | None = None) -> Mistake:
    """The mistake where the grammar needed `what` at this place."""
    if at >= len(snippet):
        last = re.search(r"(\w+|\S+)$", snippet[-20:])
        token = snippet.token(len(snippet) - len(last[0] if last else " "), len(snippet))
        return Mistake(token.span, f"{what} is missing after '{token.text}'", hint)
    if mistake := _habit(snippet, at):
        return mistake
    found = _token_at(snippet, at)
    if what.startswith("a name") and words.is_reserved(found.text):
        return reserved(found)
    if wanted := re.match(r"'(\w+)'", what):
        hint = f"Did you mean '{wanted[1]}'?" if closest(found.text, [wanted[1]]) else hint
    return Mistake(found.span, f"{what} is missing before '{shorten(found.text, 30)}'", hint)


def reserved(word: Token) -> Mistake:
    """The mistake of using a reserved word as a name."""
    message = f"'{word.text}' is a reserved word, so it cannot be a name"
    if word.text not in words.RESERVED:
        message = f"'{word.text}' cannot be a name, since the word '{word.text.lower()}' is reserved in any case"
    return Mistake(word.span, message, f"Spell it differently wherever it is a name, such as {word.text}_.")


def unfinished_quantifier(snippet: Snippet, at: int) -> Mistake:
    """The mistake where a quantifier's variables are followed by neither a range nor a formula."""
    found = _token_at(snippet, at)
    if found.text == ",":
        return Mistake(found.span, "a comma cannot stand between a quantifier and its formula", "Write ':'.")
    if not found.text or found.text in ")]}":
        return missing("a formula", snippet, at)
    hint = "Say what the variable runs over: x in Row, or x in 1..9."
    if words.operator_name(found.text) in ("<", "<=", ">", ">=", "!="):
        hint = "A condition follows 'where', as in: forall x where x > 0: ..."
    return missing("'in'", snippet, at, hint)


def missing_operand(snippet: Snippet, at: int) -> Mistake:
    """The mistake where a value or a formula should start, and none does."""
    found = _token_at(snippet, at)
    if at and _is_prose(snippet) and len(snippet.split()) > 3:
        return _prose(snippet)
    ends_here = r"\s*(?:[,)}]|$|[=≠<>]|!=)"
    last_word = re.search(r"(?i)(?<!\w)not(?=\s*$)", snippet[max(0, at - 20) : at])
    if last_word and found.text in (",", "}"):
        start = max(0, at - 20) + last_word.start()
        return reserved(snippet.token(start, start + 3))
    if at and words.is_reserved(found.text) and snippet.match(rf"\w+{ends_here}", at).text:
        return reserved(found)
    if at and not found.text and re.search(rf"{words.CONCLUSION}$", snippet[-3:]):
        return missing("the conclusion", snippet, at, "To ask whether the premises contradict each other, add false.")
    if found.text == "given" and snippet[:at].rstrip().endswith(",") and re.search(r"\b(?:knows|sure)\b", snippet):
        return Mistake(found.span, "no comma stands before 'given'", "For example: knows(A, B given S, T).")
    if found.text in words.STATEMENTS:
        hint = "To use it as a name, spell it differently."
        return Mistake(found.span, f"'{found.text}' is a reserved word that can only start a statement", hint)
    if at == 0 and found.text == "for":
        return Mistake(found.span, "a statement cannot start with 'for'", "Write forall x in D: ...")
    if at == 0 and not _habit(snippet, at):
        return Mistake(found.span, f"a statement cannot start with '{shorten(found.text, 30)}'", _NOTE_HINT)
    return missing("a value or a formula", snippet, at)


def leftover(snippet: Snippet, at: int) -> Mistake:
    """The mistake where an expression or a statement is complete, but something follows it."""
    if mistake := _habit(snippet, at):
        return mistake
    found = _token_at(snippet, at)
    before = re.search(rf"({WORD}|\d+)\s*$", snippet[max(0, at - 200) : at])
    previous = snippet.token(at - len(before[0]), at - len(before[0]) + len(before[1])) if before else None
    touches_a_digit = previous and previous.text.isdecimal() and previous.span.end == found.span.start
    if previous and touches_a_digit and re.match(r"[^\W\d]|\(", found.text):
        return _after_a_digit(previous, found, snippet)
    mistake = _in_words(previous, found, snippet, at) or _misplaced(found, snippet, at)
    return mistake or _misspelt(previous, found, snippet) or _no_operator(found, snippet, at)


def _after_a_digit(number: Token, found: Token, snippet: Snippet) -> Mistake:
    """The mistake for a word or a bracket that touches a number: `2x` is a product, and `5kg` is not."""
    span = number.span.to(found.span)
    is_a_member = re.match(r"(?:domain|category|var|pred)\b", snippet)
    if found.text == "(" or (not is_a_member and (len(found.text) == 1 or found.text in dialect_of(snippet).own_names)):
        factor = "(...)" if found.text == "(" else found.text
        product = f"{number.text} * {factor}"
        if re.search(r"(?://|%|\bdiv|\bmod)\s*$", snippet[: number.span.start - snippet.offset][-9:]):
            product = f"({product})"
        return Mistake(span, "a product needs its '*'", f"Write {product}.")
    written = number.text + found.text
    hint = f"For a name, write {found.text.strip('_')}_{number.text}. A number has nothing but digits."
    if not re.fullmatch(r"[^\W\d_]+", found.text):
        hint = "A number has nothing but the digits 0 to 9."
    return Mistake(span, f"'{shorten(written, 30)}' is not a number, and a name cannot start with a digit", hint)


def _in_words(previous: Token | None, found: Token, snippet: Snippet, at: int) -> Mistake | None:
    """The mistake, if the clue is written as it would be said."""
    if previous and (fix := _OPENERS.get(previous.text.lower())):
        return Mistake(previous.span, f"'{previous.text}' is not a word of the language", fix)
    if found.text.lower() in JUSTIFICATIONS and at + len(found.text) == len(snippet):
        hint = "To keep it as a note, put '#' before it."
        return Mistake(found.span, f"'{found.text}' cannot follow a formula", hint)
    label = snippet.match(r"(?!.* in )\w+(?: \w+){0,2}(?=:\s*\S)|\w+\d(?=\.\s*\S)", 0)
    is_a_title = _is_prose(snippet) and len(snippet[len(label.text) + 1 :].split()) > 3
    if at <= len(label.text) and not is_a_title and not closest(label.text.split()[0], _STARTERS):
        return _unquoted_label(label)
    enclosed = snippet.match(r"[(\[](?:[a-hj]|[ivx]+|[A-Z]\d*|[A-Z][a-z]+)[)\]](?=\s)", 0)
    if enclosed.text and snippet[len(enclosed.text) : at].isspace():
        return _unquoted_label(enclosed)
    if found.text == "is" and re.fullmatch(r"is( not)? \w+(\(.*\))?", snippet[at:]):
        return Mistake(found.span, "'is' is not an operator", f"Write '=', or '!=' for 'is not'. {_NOTE_HINT}")
    if previous and re.match(r"(?:domain|category)\b[^{]*\{[\w\s,]*$", snippet[:at]) and found.text.isidentifier():
        start = previous.span.start - snippet.offset
        whole = snippet.match(r"[^,}\n]*[^,}\s]", start).text
        hint = f'If it is all one name, write "{whole}".'
        return Mistake(found.span, f"a comma is missing before '{shorten(found.text, 30)}'", hint)
    if comment := re.search(r"(//) *[^\W\d]+ +$", snippet[max(0, at - 100) : at]):
        start = max(0, at - 100) + comment.start()
        return Mistake(snippet.token(start, start + 2).span, "'//' divides", COMMENT_HINT)
    return None


def _unquoted_label(label: Token) -> Mistake:
    text = label.text.strip("()[]")
    hint = f'Write "{text}": before the formula.'
    if text.lower() in ("c", "concl", "conclusion", "goal"):
        hint = f'If this is the conclusion, write "{text}": ∴ before the formula.'
    return Mistake(label.span, "a label stands in double quotes", hint)


def _misplaced(found: Token, snippet: Snippet, at: int) -> Mistake | None:
    causes = {
        "else": ("this 'else' has no 'if'", None),
        "then": ("this 'then' has no 'if'", "Write if F then A else B."),
        "where": ("'where' can only follow 'ask', or the ranges of 'forall', 'exists' or 'for'", None),
        "for": ("'for' cannot stand here", "Write count(p(x, y) for x in D, y in E), or forall x in D: ..."),
        "if": ("'if' cannot follow a value", "In a generator write 'where', and between two formulas write '<-'."),
        ":": ("':' cannot stand here", 'A label stands in double quotes: "Rule 1": p or q.'),
        ",": ("a comma cannot stand here", _comma_hint(snippet, at)),
    }
    if found.text == "if" and snippet.split()[0] == "ask":
        return Mistake(found.span, "'if' cannot follow a value", "The condition of a question stands after 'where'.")
    if found.text == "given" and re.search(r"\b(?:knows|sure)\b", snippet[:at]):
        return Mistake(found.span, "'given' cannot stand here", "It stands once in the brackets: knows(A given S, T).")
    if found.text in words.STATEMENTS:
        return Mistake(found.span, f"'{found.text}' must start a statement", "Put it on a new line or after ';'.")
    if re.fullmatch(words.CONCLUSION, found.text):
        message = f"'{found.text}' stands once in an argument, outside all brackets"
        return Mistake(found.span, message, "Inside a formula, implication is written '->'.")
    if found.text in causes and not _is_surely_prose(snippet):
        return Mistake(found.span, *causes[found.text])
    return None


def _comma_hint(snippet: Snippet, at: int) -> str:
    if snippet.count("[", 0, at) > snippet.count("]", 0, at):
        return "A set or a clause stands in braces, {1, 5}, and a range is written 1..5."
    if snippet.split()[0] in words.DECLARATIONS:
        return "Start a new declaration after ';' or on a new line. A set of values stands in braces: {a, b}."
    if re.search(words.CONCLUSION, snippet[:at]):
        return "A conclusion is one formula. Write 'and' if all must follow, or 'or' if one must, as in a sequent."
    return "Inside a formula, write 'and'."


def _misspelt(previous: Token | None, found: Token, snippet: Snippet) -> Mistake | None:
    openers = ("forall", "exists", "if", "not")
    if previous and previous.span.start == snippet.offset:
        guess = closest(previous.text, (*words.STATEMENTS, *openers))
    else:
        guess = previous and closest(previous.text, openers)
    if previous and guess and previous.text.lower() == guess:
        return Mistake(previous.span, f"'{previous.text}' is not a keyword", f"Write it in lower case: '{guess}'.")
    if previous and guess and len(previous.text) > 1 and _is_a_slip(previous.text, guess):
        hint = f"Did you mean '{guess}'?"
        if _is_prose(snippet):
            hint += f" {_NOTE_HINT}"
        return Mistake(previous.span, f"'{previous.text}' is not a keyword", hint)
    guess = closest(found.text, ("and", "or", "xor", "implies", "iff", "in", "mod", "div", "where", "else", "for"))
    if guess and len(found.text) > 1 and _is_a_slip(found.text, guess) and not _is_surely_prose(snippet):
        return Mistake(found.span, f"'{found.text}' is not an operator", f"Did you mean '{guess}'?")
    return None


def _is_a_slip(word: str, guess: str) -> bool:
    """Whether the word mistypes the keyword, as `ad` does `and`. `nand` and `door` only end like one."""
    return word[0].lower() == guess[0] or sorted(word) == sorted(guess)


def _no_operator(found: Token, snippet: Snippet, at: int) -> Mistake:
    if re.fullmatch(r"[vV] +\w.*", snippet) and dialect_of(snippet).is_plain:
        return leading_or(snippet.token(0, 1))
    if _is_prose(snippet) and max(map(len, snippet.split())) > 2:
        return _prose(snippet)
    return Mistake(found.span, *(_lookalike(found, snippet, at) or _side_by_side(found, snippet, at)))


def _lookalike(found: Token, snippet: Snippet, at: int) -> tuple[str, str] | None:
    """The cause and the fix, if the text looks like a known notation: `a[i]`, `pvq`, `(x)` or `n!`."""
    before = snippet.written[max(0, at - 30) : at]
    if re.fullmatch(words.STRING, found.text) and snippet.match(rf"{words.STRING}\s*:", at).text:
        return "a label must start a statement", "Put it on a new line or after ';'."
    if found.text == "[" and re.search(r"[\w\]]$", before):
        hint = "Write arguments in round brackets, all in one pair: cell(r, c)."
        return "square brackets only group, or hold a table", hint
    if re.search(r"(?<!\w)\w[\d₀-₉]*v$", before) or (before[-1:] in ")]" and re.fullmatch(r"v\w[\d₀-₉]*", found.text)):
        return "a 'v' that touches a letter is part of a name", "For 'or', write '∨' in its place."
    if re.search(r"\(\s*[AE]?[u-z]\s*\)\s*$", before) and not re.search(r"\w\([^()]*\)\s*$", before):
        return "a quantifier needs its sign", "Write ∀x for (x) or (Ax), and ∃x for (Ex)."
    if re.search(r"[\w)]$", before) and re.match(r"!\s*(?:[-+*=<>)]|$)", snippet[at:]):
        return "there is no sign for a factorial", "For n!, use product(k for k in 1..N where k <= n)."
    if re.search(r"\b[A-Z][a-z]+\.? $", before) and re.fullmatch(r"[A-Z][a-z]+", found.text):
        return f"an operator is missing before '{found.text}'", "A name with a space in it stands in quotes."
    return None


def _side_by_side(found: Token, snippet: Snippet, at: int) -> tuple[str, str | None]:
    """The cause and the fix, for two things with nothing to join them."""
    is_plain, shown = dialect_of(snippet).is_plain, shorten(found.text, 30)
    is_in_a_call = re.search(r"\w\([^()]*$", snippet[max(0, at - 200) : at]) and not is_plain
    if is_in_a_call or snippet.count("{", 0, at) > snippet.count("}", 0, at):
        return f"a comma or an operator is missing before '{shown}'", None
    if not re.match(words.FORMULA_START, snippet[at:]):
        return f"'{shown}' cannot stand here", None
    if re.search(r"\S(?: {2,}|\t+)$", snippet.written[max(0, at - 30) : at]):
        hint = "Between premises, write ','. Before a note, put '#'."
        return "this stands apart from the formula before it, with nothing to join them", hint
    if is_plain or re.fullmatch(words.NEGATION, found.text):
        message = "two formulas stand side by side, with no connective between them"
        if len(snippet) > 60 or "\n" in snippet:
            return message, "For 'and', write '∧' between them."
        return message, f"For 'and', write {snippet.written[:at].rstrip()} ∧ {snippet.written[at:]}."
    hint = "Write '*' for a product or 'and' between formulas, or put each statement on its own line."
    return f"an operator is missing before '{shown}'", hint


def _prose(snippet: Snippet) -> Mistake:
    return Mistake(snippet.token(0, len(snippet)).span, "these words are not a statement", _NOTE_HINT)


def _is_prose(snippet: Snippet) -> bool:
    is_words = re.match(rf"{WORD}[,:]? +\w[\w\s,:.'’?!-]*$", snippet) is not None
    return is_words and snippet.split()[0] not in words.RESERVED


def _is_surely_prose(snippet: Snippet) -> bool:
    """Whether it is prose, and not three words, which could be two operands and an operator."""
    return _is_prose(snippet) and len(snippet.split()) != 3


def _habit(snippet: Snippet, at: int) -> Mistake | None:
    if mistake := habit(snippet, at):
        return mistake
    found = _token_at(snippet, at)
    known = rf"[][\w(){{}},:;\"“„”]|{words.FORMULA_START}|{words.OPERATOR}|{words.CONCLUSION}|\.|$"
    if not re.compile(known).match(snippet, at) and found.text not in words.PLAIN_OPERATORS:
        return stray_character(found)
    return None


def _token_at(snippet: Snippet, at: int) -> Token:
    return snippet.match(rf"\w+|{words.STRING}|{words.OPERATOR}|{words.CONCLUSION}|(?s:.)", at)
