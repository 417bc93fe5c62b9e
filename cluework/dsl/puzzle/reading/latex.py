r"""Reads LaTeX as the symbols that it prints. Spaces make up the length, so that `\neg p` becomes `¬    p`.

What is not known is left as it stands, for the grammar to stop at.
"""

import re
import unicodedata
from collections.abc import Callable

from cluework.dsl.puzzle.vocabulary import words
from cluework.dsl.puzzle.vocabulary.spellings import latex_commands

TIE = "\xa0"
"""Stands for a `~` among LaTeX commands, where it could be a space or a negation. No clean text holds it."""

# These are not known signs either, but as symbols they get the same explanation as when they are pasted.
_REFUSED = {"uparrow": "↑", "downarrow": "↓", "barwedge": "⊼", "nvdash": "⊬", "nvDash": "⊭", "nexists": "∄"}
_REFUSED |= {"Diamond": "◇", "emptyset": "∅", "varnothing": "∅", "ldots": "…", "dots": "…", "prime": "′"}
_SYMBOLS = latex_commands() | _REFUSED | {"hline": "___", "midrule": "___", "bmod": "%"}
_STRUCK_OUT = {"=": "≠", "\\in": "∉", "\\models": "⊭", "\\vDash": "⊭", "\\vdash": "⊬"}
_LAYOUT = r"q?quad|left|right|[bB]igg?[lrm]?|displaystyle"
_FONTS = r"text(?:rm|it|bf|sf|tt)?|math(?:rm|it|bf|sf|tt|bin|rel)|operatorname"

# A backslash in a string, in `/\` or in `\/` is not LaTeX.
_NOT_LATEX = rf"(?P<kept>{words.STRING}|/\\|\\/)"
# As in Markdown, `$4 or $5` is money: a closing `$` has no letter or digit after it.
_IN_DOLLARS = r"(?<![\w$])(?P<dollars>\$\$?)(?P<inline>[^$]++)(?P=dollars)(?![\w$])"
_IN_BRACKETS = r"\\[(\[](?P<set_off>(?:[^\\]|\\[^][()])*+)\\[)\]]"
_MATH = f"{_IN_DOLLARS}|{_IN_BRACKETS}"
_CONNECTIVE = r"\b(?i:not|and|or|xor|implies|iff)\b"


_IN_A_FONT = rf"\\(?:{_FONTS})\s*\{{(?P<inside>[^{{}}]*)\}}"
_BRACE = r"\\(?:neg|lnot|sim|overline|bar)\s*\{|\\?[{}]"
_COMMAND = r"\\not(?![a-zA-Z])\s*(?P<struck>=|\\[a-zA-Z]+)|\\(?P<word>[a-zA-Z]+)|\\(?P<mark>[\\{}&,;:!\s])"
_NAME = r"\b\w++(?:(?:\\_|(?<=_)\{\w+(?:, ?\w+)*\})\w*+)+"


def without_latex(code: str) -> str:
    """The code with the LaTeX that is known turned into symbols, at the same length."""
    code = _replaced(_MATH, _math, code)
    code = _replaced(_IN_A_FONT, _in_a_font, code)
    code = _with_negated_groups(code)
    code = _replaced(_COMMAND, _command, code)
    return _replaced(_NAME, _name, code)


def _replaced(pattern: str, read: Callable[[re.Match[str]], str], code: str) -> str:
    return re.sub(f"{_NOT_LATEX}|{pattern}", lambda match: match["kept"] or read(match), code)


def _math(match: re.Match[str]) -> str:
    r"""Drops the delimiters. In `$p \lor q$ and $r$` they also group, so there they become brackets."""
    group = "inline" if match["dollars"] else "set_off"
    inside, room = match[group], match.start(group) - match.start()
    if re.search(r"\\[a-zA-Z]", inside):
        inside = inside.replace("~", TIE)
    before = match.string[max(0, match.start() - 12) : match.start()]
    after = match.string[match.end() : match.end() + 12]
    if re.search(rf"{_CONNECTIVE} *\Z", before) or re.match(rf" *{_CONNECTIVE}", after):
        return "(".rjust(room) + inside + ")".ljust(room)
    return " " * room + inside + " " * room


def _in_a_font(match: re.Match[str]) -> str:
    return f"{match['inside']} ".rjust(len(match[0]))


def _with_negated_groups(code: str) -> str:
    r"""`\overline{A \lor B}` becomes `¬(A \lor B)`."""
    characters, open_braces = list(code), []
    for match in re.finditer(f"{_NOT_LATEX}|{_BRACE}", code):
        if match["kept"] or match[0] in ("\\{", "\\}"):
            continue
        if match[0] != "}":
            open_braces.append(match)
            continue
        opening = open_braces.pop() if open_braces else None
        if opening and opening[0] != "{":
            is_one_name = re.compile(r"\w+").fullmatch(code, opening.end(), match.start())
            left, right = ("¬", " ") if is_one_name else ("¬(", ")")
            characters[opening.start() : opening.end()] = left.rjust(len(opening[0]))
            characters[match.start()] = right
    return "".join(characters)


def _command(match: re.Match[str]) -> str:
    written, word, mark = match[0], match["word"], match["mark"]
    if match["struck"]:
        return _STRUCK_OUT.get(match["struck"], written).ljust(len(written))
    if mark == "\\":
        return "; "
    if mark == " " and re.search(r"(?:^|[\n;])\s*\Z", match.string[max(0, match.start() - 9) : match.start()]):
        return written  # This is how Word's ∴ is pasted.
    if mark:
        return f" {mark}" if mark in "{}&\n" else "  "
    if re.fullmatch(_LAYOUT, word):
        return " " * len(written)
    if word in ("bar", "overline"):
        return "¬".ljust(len(written))
    if letter := _greek(word):
        return letter.rjust(len(written))  # A subscript may follow.
    return _SYMBOLS.get(word, written).ljust(len(written))


def _greek(command: str) -> str | None:
    name = command.removeprefix("var")
    case = "CAPITAL" if name[:1].isupper() else "SMALL"
    try:
        return unicodedata.lookup(f"GREEK {case} LETTER {name.upper().replace('LAMBDA', 'LAMDA')}")
    except KeyError:
        return None


def _name(match: re.Match[str]) -> str:
    r"""`p_{12}` is `p_12`, `P_{1,2}` is `P_1_2`, and `is\_wet` is `is_wet`."""
    return re.sub(r"[\\{} ]", "", match[0]).replace(",", "_").ljust(len(match[0]))
