"""What people bring from other notations, and what to write in its place."""

import re

from cluework.base.errors import Mistake
from cluework.dsl.parsing import Snippet
from cluework.dsl.puzzle.hints.amounts import LIKE_A_NUMBER, why_not_a_number
from cluework.dsl.puzzle.vocabulary import words
from cluework.dsl.puzzle.vocabulary.dialect import dialect_of
from cluework.dsl.tokens import WORD, Token

FOREIGN_CONNECTIVES = {
    **dict.fromkeys(["nand", "↑", "⊼"], "not ({} and {})"),
    **dict.fromkeys(["nor", "↓", "⊽"], "not ({} or {})"),
    **dict.fromkeys(["xnor", "nxor", "equiv", "eqv", "⊙"], "({} <-> {})"),
    "↮": "({} xor {})",
    "↛": "not ({} -> {})",
    "unless": "({} or {})",
    "but": "({} and {})",
    "only if": "({} -> {})",
    "if and only if": "({} <-> {})",
}

# An unknown of such a name could take any values, and would quietly make every clue about it empty.
_FUNCTIONS = {
    "cube": "The cube of n is n ** 3.",
    "sqrt root isqrt": "square(n) tests whether n is a square. For its root, declare one and add: root * root = n",
    "round floor ceil ceiling trunc int": "Every number is whole. a // b rounds a quotient down.",
    "pow power exp": "A power is a ** b.",
    "even is_even": "n is even if n % 2 = 0.",
    "odd is_odd": "n is odd if n % 2 = 1.",
    "divides divisible multiple rem remainder": "The remainder of a by b is a % b.",
    "factorial fact": "The factorial of a known n is product(k for k in 1..n).",
    "average avg mean": "Compare the sum with a multiple, as in: a + b = 2 * m",
    "digits digitsum digit_sum reverse reversed palindrome": "digit(n, i) gives digit i of n, from 0 at the right.",
    "len length": "size(S) counts a set.",
    "log log2 log10 sign sgn median triangular fib choose binomial": "Define it: def NAME(n) := ...",
}


def function_hint(name: str) -> str | None:
    """What to write for a function that other languages have built in."""
    hint = next((hint for names, hint in _FUNCTIONS.items() if name.lower() in names.split()), None)
    return hint and f"It is not built in. {hint.replace('NAME', name)}"


COMMENT_HINT = "Start a comment with '#'."
POSSIBLE_HINT = "Write 'ask' in its place. The answer says whether the formula must, could or cannot be true."
JUSTIFICATIONS = ("premise", "premiss", "assumption", "hypothesis", "given")

_SIMPLE_FORMULA = rf"(?:{words.NEGATION}\s*)*(?:{WORD}(?:\([^()]*\))?|\([^()]*\))"

# Pattern, cause, fix. The pattern matches around the place where the grammar stopped.
_HABITS = (
    (r"\^", "'^' could mean and, xor or a power", "Write 'and', 'xor' or '**'."),
    (r"=/=|/=|<>|~=", "this is not an operator", "Write '!=' for 'differs from'."),
    (r"(?<![\w)] )(?<![\w)])//|/\*", "this is not how a comment starts", COMMENT_HINT),
    (
        r"(?<!/)/(?![/\\])|÷",
        "'/' could mean exact or rounded division",
        "Write '//' to round down, or multiply the other side.",
    ),
    (r"=<", "'=<' is not an operator", "Write '<='."),
    (r"<[-=]{2,}>", "this is not an arrow", "Write '<->'."),
    (r"[-=]{2,}>", "this is not an arrow", "Write '->'."),
    (r"<==+|(?<=[\w) ]):-", "this is not an arrow", "Write '<-', and 'and' between its conditions."),
    (
        r"(?<=[,{] )(?:…|\.\.\.)|(?<=,)(?:…|\.\.\.)",
        "a set lists all its values",
        "If they go up in ones, write a range such as 1..9, without braces.",
    ),
    (r"…|\.\.\.+", "a range is written with two dots", "Write '..'."),
    (r"\.\s*$", "a statement does not end with a full stop", "Remove it."),
    (r"['‘’]", "text stands in double quotes", 'For example: "Ann lied": not knight(ann).'),
    (r":=", "':=' belongs to a definition", "Write def name := ..., or compare with '='."),
    (
        r"[⊬⊭]",
        "there is no sign for 'does not follow'",
        "Write '⊨'. If it does not follow, the answer is a countermodel.",
    ),
    (r"∃\s*!", "there is no sign for 'exactly one'", "Write count(P(x) for x in D) = 1."),
    (r"⊣⊢|⫤⊨|⟚|⟛", "there is no sign for 'follow from each other'", "Write prove (A) <-> (B)."),
    (r"\\(?=\s)", "this backslash has no meaning here", "If it stands for 'therefore', write '∴'."),
    (
        r"\\d?frac\b",
        "a rule is not read as a fraction",
        "Put the premises on lines of their own, and then: ∴ CONCLUSION",
    ),
    (r"^%", "this is not how a comment starts", COMMENT_HINT),
    (r"∄", "there is no sign for 'there is no'", "Write '¬∃'."),
    (r"[◇◊⋄]|[□◻☐]\s*[\w(¬~□◇]", "modal logic is not in the language: '□' is the empty clause", None),
    (
        r"∅",
        "'∅' could be an empty set of premises or the empty clause",
        "For no premises, leave it out. For the empty clause, write □.",
    ),
    (r"[¯‾]", "this bar stands over nothing", "For 'not', write '¬' before the name."),
    (
        r"\xa0",
        "in LaTeX '~' is a space, and here it would be 'not'",
        "For 'not', write \\neg. For a space, write a space.",
    ),
    (
        r"\\(?:begin|end)\b",
        "LaTeX's environments are not read",
        "Keep just the formulas, one on each line, with no '&' to align them.",
    ),
    (
        r"\\[(\[)\]]|\$",
        "this has no partner to close or open the formula",
        "Put one at each end of the formula, or at neither.",
    ),
    (
        r"\\[a-zA-Z]+",
        "this LaTeX command has no meaning here",
        "The connectives, quantifiers and turnstiles of LaTeX are read.",
    ),
    (r"`+", "backquotes can only be a fence around the whole file", "Keep just what stands between them."),
)


def habit(snippet: Snippet, at: int) -> Mistake | None:
    """The mistake, if the text at this place is a known piece of another notation."""
    for diagnose in (_odd_number, _foreign_connective, _prime, _dot):
        if mistake := diagnose(snippet, at):
            return mistake
    if re.compile(rf"(?!{words.STRING})[\"“„”]").match(snippet, at):
        return Mistake(snippet.token(at, at + 1).span, "this text has no closing quote", "Close it on the same line.")
    for pattern, cause, fix in _HABITS:
        if found := _around(pattern, snippet, at):
            return Mistake(snippet.token(at, found.end()).span, cause, fix)
    return None


def leading_or(letter: Token) -> Mistake:
    """The mistake for a line that starts with `v`. That continues no line, since it may be a proposition."""
    message = f"a statement cannot start with '{letter.text}'"
    return Mistake(letter.span, message, "To go on from the line above, write '∨'.")


def _around(pattern: str, snippet: Snippet, at: int) -> re.Match[str] | None:
    for found in re.compile(pattern).finditer(snippet, max(0, at - 30), at + 200):
        if found.start() <= at < found.end():
            return found
    return None


def _odd_number(snippet: Snippet, at: int) -> Mistake | None:
    found = _around(rf"(?:{LIKE_A_NUMBER})(?!\w)", snippet, at)
    if found is None:
        return None
    written = found[0].rstrip(",")
    # In `{1,2.5}` the comma separates two numbers.
    code = dialect_of(snippet).code
    why = why_not_a_number(written, code) or why_not_a_number(written.rpartition(",")[2], code)
    month = re.search(r"[{,]\s*([^\W\d]\w*) +$", snippet[max(0, found.start() - 30) : found.start()])
    if why and month and written[-1].isalpha():
        why = "a name of several words stands in quotes", f'Write "{month[1]} {written}".'
    return Mistake(snippet.token(at, found.start() + len(written)).span, *why) if why else None


def _foreign_connective(snippet: Snippet, at: int) -> Mistake | None:
    found = snippet.match(rf"(?i){words.any_of(FOREIGN_CONNECTIVES)}", at)
    form = FOREIGN_CONNECTIVES.get(found.text.lower())
    if form is None:
        return None
    # With another operator beside them, nobody can tell how far the two sides reach.
    before = re.search(rf"(?:^|[(\[:∴]|\bprove\s)\s*({_SIMPLE_FORMULA})\s*$", snippet.written[max(0, at - 200) : at])
    after = re.compile(rf"\s*({_SIMPLE_FORMULA})\s*(?:[)\]]|$)").match(snippet.written, at + len(found.text))
    hint = f"Write {form.format('A', 'B')}, with brackets around each side."
    if before and after and at <= 200:
        hint = f"Write {form.format(before[1], after[1])}."
    return Mistake(found.span, f"'{found.text}' is not a connective of the language", hint)


def _prime(snippet: Snippet, at: int) -> Mistake | None:
    mark = snippet.match(r"(?<=[\w)\]])['’′]+|\^\s*\{?\s*′", at)
    if not mark.text:
        return None
    before = re.search(rf"{WORD}\([\w, ]*\)$|\([^()]*\)$|{WORD}$", snippet.written[max(0, at - 200) : at])
    subject, rest = before[0] if before else "(...)", snippet.match(r"\w*", at + len(mark.text)).text
    if len(rest) > 1 and rest[1:].islower():
        return Mistake(mark.span, "a name cannot hold an apostrophe", f"Write {subject}_{rest}.")
    start = at - len(subject)
    letters = snippet.match(r"(?:[^\W\d_]\d*['’′]*){2,}", start).text if before else ""
    if letters and (rest or letters.isupper() or len(subject) == 2):
        factors = ["¬" * len(primes) + letter for letter, primes in re.findall(r"(\w\d*)(\W*)", letters)]
        hint = f"If the prime is 'not' and these letters are a product, write {' ∧ '.join(factors)}."
        return Mistake(mark.span, "a prime could mean 'not', or be part of a name", hint)
    times = len(mark.text) if mark.text[0] != "^" else 1
    hint = f"For 'not', write {'¬' * times}{subject}."
    if subject[-1] != ")":
        hint += f" For a name of its own, write {subject}{'_prime' * times}."
    return Mistake(mark.span, "a prime could mean 'not', or be part of a name", hint)


def _dot(snippet: Snippet, at: int) -> Mistake | None:
    """The mistake for a stray `.` or `/`, or for a sign that is a connective in plain logic alone."""
    signs = words.any_of(words.PLAIN_OPERATORS.keys() - {"+"})
    found = snippet.match(rf"{signs}|(?<!\.)\.(?!\.|\s*$)|/(?![/*=\\])", at)
    is_plain = dialect_of(snippet).is_plain
    if found.text == "/" and is_plain:
        return Mistake(found.span, "'/' is not an operator", "Before a conclusion, write '∴'.")
    if found.text == "." and is_plain and not re.fullmatch(r"\w+\d", snippet[:at]):
        hint = "For 'and', write '∧'. Between statements, write ';'."
        return Mistake(found.span, "a full stop is not an operator", hint)
    if found.text in ("", "/", ".") or (is_plain and at):
        return None
    if at == 0 and not found.text.isalpha():
        hint = "If it marks an item of a list, remove it. To go on from the line above, write '∧'."
        return Mistake(found.span, f"a statement cannot start with '{found.text}'", hint)
    if found.text.isalpha():
        message = f"the letter '{found.text}' is only the sign for 'or' in a file that declares nothing"
        return Mistake(found.span, message, "Write '∨'.")
    message = f"'{found.text}' is only the sign for 'and' in a file that declares nothing"
    return Mistake(found.span, message, "Write '*' for a product, or 'and'.")
