"""Words and formulas in LaTeX, as a person would type them, for pdflatex with only a basic installation."""

import re
import unicodedata
from collections.abc import Sequence
from itertools import groupby

from cluework.base.phrase import Segment, segments_of
from cluework.base.text import PLAIN_DIGITS, printable
from cluework.reports.document import Content, styled

_SYMBOLS = dict(
    pair.split(":")
    for pair in r"""
    ¬:\neg ∧:\land ∨:\lor →:\to ⇒:\Rightarrow ↔:\leftrightarrow ⇔:\Leftrightarrow ⊕:\oplus ⊤:\top ⊥:\bot ≡:\equiv
    ≠:\neq ≤:\leq ≥:\geq ×:\times −:- ∈:\in ∉:\notin ∀:\forall ∃:\exists ∴:\therefore ↦:\mapsto
    ←:\gets □:\square ■:\blacksquare
    ·:\cdot ✓:\checkmark ✗:\times ○:\circ │:| |:| <:< >:> *:* \:\backslash {:\{ }:\} ~:\sim …:\ldots ─:- ∅:\emptyset
    ∼:\sim ⊃:\supset ⊻:\veebar ⇐:\Leftarrow ⟶:\to ⟹:\Rightarrow ⟵:\gets ⟸:\Leftarrow ⟷:\leftrightarrow ⟺:\Leftrightarrow
    ÷:\div ⊨:\models ⊧:\models ⊢:\vdash ⋅:\cdot ∙:\bullet •:\bullet ◻:\square ☐:\square ⩽:\leq ⩾:\geq φ:\varphi
    ↓:\downarrow ⋮:\vdots
    """.split()  # noqa: SIM905
)
for _letter in "αβγδεζηθικλμνξπρστυχψωΓΔΘΛΞΠΣΦΨΩ":
    _name = unicodedata.name(_letter).split()[-1].lower().replace("lamda", "lambda")
    _SYMBOLS[_letter] = "\\" + (_name if _letter.islower() else _name.capitalize())

_TEXT = {c: "\\" + c for c in "#$%&_{}"}
_TEXT |= {"^": r"\^{}", '"': r"\texttt{\char34}", "[": "{[}", "]": "{]}", "`": r"\`{}"}
_TEXT |= {"“": "``", "”": "''", "‘": "`", "’": "'", "–": "--", "—": "---", "\u2003": r"\quad "}
_TEXT |= {c: f"{{\\{name}}}" for c, name in zip("ßæÆœŒøØłŁ", "ss ae AE oe OE o O l L".split(), strict=True)}  # noqa: SIM905
# A bar comes after its letter, so it is drawn backwards over it.
_TEXT |= dict.fromkeys("\u0304\u0305", r"\llap{\rule[1.8ex]{.6em}{.4pt}}")
_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327", "`'^~=u.\"rHvc", strict=True)
)
_MATH_TOKEN = re.compile(r"[₀-₉]+|[^\W\d₀-₉][^\W₀-₉]*|\d+|(?<=\w) (?=\w)|.")

_MACROS = {
    "focus": r"[1]{{\fboxsep=1pt\colorbox[rgb]{1,.88,.4}{\underline{\ensuremath{#1}}}}}",
    "fresh": r"[1]{{\fboxsep=1pt\fcolorbox[rgb]{0,.45,.15}{.84,.96,.86}{\ensuremath{#1}}}}",
    "used": r"[1]{{\fboxsep=1pt\colorbox[rgb]{1,.96,.84}{\llap{$\triangleright$}\ensuremath{#1}}}}",
    "struck": r"[1]{{\sbox0{\ensuremath{#1}}\mbox{\rlap{\usebox0}\textcolor{red}{\rule[.45ex]{\wd0}{.7pt}}}}}",
    "good": r"[1]{\textcolor[rgb]{0,.45,.15}{#1}}",
    "bad": r"[1]{\textcolor[rgb]{.75,0,0}{#1}}",
    "says": r"[2]{\parbox[t][#1]{\textwidth}{\fit{\textwidth}{#1}{\parbox[t]{\textwidth}{\raggedright\strut#2}}}\par}",
    "pane": r"[3]{\fit{#1}{#2}{\begin{minipage}{#1}\small\raggedright\parskip=3pt #3\end{minipage}}}",
    # Shrinks #3, if it must, to the width #1 and the height #2.
    "fit": "[3]{{\\sbox0{#3}%\n"
    "  \\ifdim\\wd0>#1\\sbox0{\\resizebox{#1}{!}{\\usebox0}}\\fi\n"
    "  \\ifdim\\dimexpr\\ht0+\\dp0\\relax>#2\\sbox0{\\resizebox*{!}{#2}{\\usebox0}}\\fi\n"
    "  \\usebox0}}",
}
_MARKS = {"focus": r"\focus", "new": r"\fresh", "struck": r"\struck", "reason": r"\used"}
_COLOURS = {"good": r"\good", "true": r"\good", "bad": r"\bad", "false": r"\bad", "strong": r"\textbf"}
_LONGEST_BOX = 60
_WIDER_FONT = r"""\ifdefined\Umathchar\usepackage{fontspec}\tracinglostchars=2
  \IfFontExistsTF{DejaVu Serif}{\setmainfont{DejaVu Serif}\setsansfont{DejaVu Sans}}{}\fi
"""


def fonts_for(body: str) -> str:
    """What a preamble needs for letters other than Latin, which the usual font of lualatex and xelatex lacks."""
    if all(c.isascii() or unicodedata.name(c, "").startswith("LATIN") for c in set(body)):
        return ""
    return _WIDER_FONT


def macros_for(body: str) -> str:
    """The definitions that the body needs. A macro only uses later ones."""
    # pdflatex looks a character up under this name. The other engines never do, and print it.
    definitions = "".join(
        f"\\expandafter\\def\\csname u8:\\detokenize{{{c}}}\\endcsname{{{{\\scriptsize(U+{ord(c):04X})}}}}\n"
        for c in dict.fromkeys(body)
        if not c.isascii()
    )
    for name, text in _MACROS.items():
        if f"\\{name}{{" in body + definitions:
            definitions += f"\\providecommand{{\\{name}}}{text}\n"
    return definitions


def inline(cell: Content) -> str:
    """The text escaped and styled, with its mathematics set as such."""
    text, style, *_ = styled(cell)
    segments = segments_of(text)
    if style in _MARKS and text and len(text) <= 2 * _LONGEST_BOX:
        inner = _formula(segments) if all(segment.is_math for segment in segments) else f"\\mbox{{{inline(text)}}}"
        return f"{_MARKS[style]}{{{inner}}}"
    pieces = []
    for is_math, group in groupby(segments, lambda segment: segment.is_math):
        alike = list(group)
        pieces.append(f"${_formula(alike)}$" if is_math else _words("".join(segment.text for segment in alike)))
    result = _short_lines("".join(pieces))
    return f"{_COLOURS[style]}{{{result}}}" if style in _COLOURS else result


def printed_width(text: str) -> int:
    """The width in characters. A letter that pdflatex shows by its code point takes several."""
    return sum(7 if not _is_symbol(c) and not _character(c).isascii() else 1 for c in text)


def _short_lines(text: str) -> str:
    """The text broken at spaces, since TeX limits the length of a line."""
    return re.sub(r"(.{110,}?[^\\]) ", "\\1\n", text)


def _words(text: str) -> str:
    pieces = []
    for is_symbol, group in groupby(printable(text), _is_symbol):
        part = "".join(group)
        if is_symbol:
            pieces.append(f"${_math(part)}$")
        else:
            pieces.append("".join(map(_character, re.sub("-(?=-)", "-\0", part))))
    return "".join(pieces)


def _is_symbol(c: str) -> bool:
    return (c in _SYMBOLS and c not in _TEXT) or "₀" <= c <= "₉"


def _character(c: str) -> str:
    if c == "\0":
        return "{}"  # It keeps two hyphens from becoming a dash.
    if c in _TEXT or c.isascii():
        return _TEXT.get(c, c)
    base, *marks = list(unicodedata.normalize("NFD", c))
    if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{base}}}"
    return c  # pdflatex has no font for it. See `macros_for`.


def _formula(segments: Sequence[Segment]) -> str:
    pieces = []
    for emphasis, group in groupby(segments, lambda segment: segment.emphasis):
        text = "".join(segment.text for segment in group)
        if emphasis in _MARKS and len(text) > _LONGEST_BOX:
            pieces.append(f"\\good{{[\\![}} {_math(text)} \\good{{]\\!]}}")  # A box would not break at the margin.
        elif macro := _MARKS.get(emphasis) or _COLOURS.get(emphasis):
            pieces.append(f"{macro}{{{_math(text)}}}")
        else:
            pieces.append(_math(text))
    return _joined(pieces)


def _math(text: str) -> str:
    text = printable(text)
    pieces: list[str] = []
    for found in _MATH_TOKEN.finditer(text):
        token, before, after = found[0], text[: found.start()][-1:], text[found.end() :][:1]
        if token == " " and before.isalnum() and after.isalnum():
            pieces.append(r"\ ")
        elif "₀" <= token[0] <= "₉":
            digits = token.translate(PLAIN_DIGITS)
            pieces.append(f"_{digits}" if len(digits) == 1 else f"_{{{digits}}}")
        else:
            pieces.append(_math_token(token))
    return _joined(pieces)


def _math_token(token: str) -> str:
    if token == ":":
        return "{:}"
    if token in _SYMBOLS:
        return _SYMBOLS[token]
    if token.isascii() and (token.isdigit() or (len(token) == 1 and token not in '#$%&_^"`')):
        return token
    if token.isascii() and token[0].isalpha():
        return "\\mathit{" + token.replace("_", r"\_") + "}"
    return f"\\textit{{{_words(token)}}}" if token[0].isalpha() else f"\\mbox{{{_words(token)}}}"


def _joined(pieces: Sequence[str]) -> str:
    """The pieces joined, with a space where a command's name would run into a letter."""
    result: list[str] = []
    for piece in filter(None, pieces):
        if result and piece[0].isalpha() and re.search(r"\\[A-Za-z]+$", result[-1][-20:]):
            result.append(" ")
        result.append(piece)
    return "".join(result)
