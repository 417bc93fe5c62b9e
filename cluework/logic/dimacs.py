"""The DIMACS CNF format, read as the public collections really write it."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from cluework.base.budget import Budget
from cluework.base.errors import Mistake, Span
from cluework.base.source import DASHES, Source
from cluework.base.text import plural, printable, shorten
from cluework.logic.clauses import TRUE, Clause

_HEADER_HINT = "The clauses follow a line such as: p cnf 3 2"
_SPAN_OF_TEXT = 1 << 16
_MAXSAT = "a weighted MaxSAT problem, which asks for the least weight of false clauses"
_OTHER_FORMATS = {
    "wcnf": _MAXSAT,
    "dnf": "a formula in disjunctive normal form",
    **dict.fromkeys(["edge", "col"], "a graph"),
    **dict.fromkeys(["sat", "satx", "sate", "satex"], "a formula that is not in clauses"),
    **dict.fromkeys(["cnf+", "knf"], "a formula with cardinality constraints"),
    "inccnf": "an incremental problem",
}
# Such a line is part of the problem, so it must not be turned into a comment.
_LINE_MARKS = {
    "p": "A file has one header.",
    **dict.fromkeys("ae", "This line is a quantifier of QDIMACS, which is not read."),
    "x": "This line is an XOR constraint, which is not read. A puzzle can say it with 'xor'.",
    **dict.fromkeys("hw", "This line belongs to a weighted problem, which is not read."),
}


class Cnf(NamedTuple):
    variables: int
    clauses: list[Clause]


def read_dimacs(source: Source, budget: Budget) -> Cnf:
    """The formula in the source. Raises `SourceError` if it is malformed, or disagrees with its header."""
    with source.reporting(), budget.stage("reading"):
        return _Reader(source.text, budget).read()


class _Reader:
    def __init__(self, text: str, budget: Budget) -> None:
        # Comments become blanks, so that offsets stay true. SATLIB ends its random instances with '%' and '0'.
        text = re.sub(r"(?m)^[ \t]*c.*|^[ \t]*%[\s0]*\Z", lambda match: " " * len(match[0]), text)
        self.text = text if text.isascii() else re.sub(f"[{DASHES}]", "-", text)
        self.budget = budget
        self.variables = 0

    def read(self) -> Cnf:
        declared, header = self.header()
        clauses: list[Clause] = []
        pending: list[int] = []
        for numbers in self.numbers(header.end):
            start = 0
            for _ in range(numbers.count(0)):
                end = numbers.index(0, start)
                clauses.append(pending + numbers[start:end])
                pending, start = [], end + 1
            pending += numbers[start:]
            self.budget.limits.check("clauses", len(clauses), header)
        terminated = len(clauses)
        if pending:
            clauses.append(pending)
        elif terminated == declared + 1 and not clauses[-1]:
            clauses.pop()  # Some generators end the file with a spare 0.
        if len(clauses) != declared:
            found = f"{terminated} ended by 0" + (", and one more that is not" if pending else "")
            noun = "clause" if declared == 1 else "clauses"
            message = f"the header declares {declared} {noun}, but the file has {found}"
            raise Mistake(header, message, "Is the file cut short, or is a closing 0 missing?")
        return Cnf(self.variables, clauses)

    def header(self) -> tuple[int, Span]:
        """The declared number of clauses, and where the header stands. It also sets `variables`."""
        first = re.search(r"\S.*", self.text)
        if first is None:
            raise Mistake(None, "there is no formula here: it is empty, or holds only comments", _HEADER_HINT)
        span = Span(first.start(), first.start() + len(first[0].rstrip()))
        match = re.match(r"(?i)p[ \t]+cnf[ \t]+([0-9]{1,18})[ \t]+([0-9]{1,18})\s*$", first[0])
        if match is None:
            _refuse_other_format(self.text, first[0], span)
            is_header = first[0].split()[0] in "pP"
            cause = "this header is not 'p cnf VARIABLES CLAUSES'" if is_header else "the 'p cnf' header is missing"
            raise Mistake(span, cause, _HEADER_HINT)
        self.variables = int(match[1])
        self.budget.limits.check("unknowns", self.variables, span)
        self.budget.limits.check("clauses", int(match[2]), span)
        if self.variables >= TRUE:
            raise Mistake(span, f"the engines have a limit of {TRUE - 1:,} variables")
        return int(match[2]), span

    def numbers(self, start: int) -> Iterator[list[int]]:
        """The integers from that offset on, a batch at a time."""
        while start < len(self.text):
            self.budget.check()
            gap = re.compile(r"\s|\Z").search(self.text, start + _SPAN_OF_TEXT)
            end = gap.end() if gap else len(self.text)
            piece = self.text[start:end]
            if end - start > _SPAN_OF_TEXT + 100:
                raise self.fault(start)  # One very long word, on which int() would spend seconds.
            try:
                numbers = list(map(int, piece.split()))
            except ValueError:
                raise self.fault(start) from None
            if "_" in piece or max(map(abs, numbers), default=0) > self.variables:
                raise self.fault(start)
            yield numbers
            start = end

    def fault(self, start: int) -> Mistake:
        """The mistake for the first word from that offset on that is no literal of this formula."""
        for word in re.compile(r"\S+").finditer(self.text, start):
            span, shown = Span(*word.span()), shorten(word[0], 30)
            if not re.fullmatch(r"[-+]?\d+", word[0]):
                hint = _LINE_MARKS.get(word[0].rstrip("-0123456789"), "A comment line starts with 'c'.")
                return Mistake(span, f"'{shown}' is not a literal: a clause is integers, ended by 0", hint)
            if len(word[0]) > 20 or abs(int(word[0])) > self.variables:
                declared = plural(self.variables, "variable")
                return Mistake(span, f"the literal {shown} is out of range: the header declares {declared}")
        raise AssertionError("numbers() saw a fault here")


def _refuse_other_format(text: str, first_line: str, span: Span) -> None:
    """Raises a mistake for a format that looks like CNF, and with another header would be misread as it."""
    header = re.match(r"p\s+(\S+)", first_line)
    what = _OTHER_FORMATS.get(header[1].lower()) if header else None
    if not header and re.search(r"(?m)^h\s+-?\d", text):
        what = _MAXSAT
    if what:
        hint = "A puzzle can state it, with 'minimize'." if what == _MAXSAT else None
        raise Mistake(span, f"this is {what}, and only plain CNF is read", hint)


def clause_line(clause: Clause) -> str:
    """The literals, a closing 0 and a newline."""
    return " ".join([*map(str, clause), "0\n"])


def comment_line(text: str) -> str:
    """The text as one line of comment, with control characters escaped."""
    return f"c {printable(text)}\n"


def dimacs_lines(cnf: Cnf, comments: Iterable[str] = ()) -> Iterator[str]:
    """A whole file: the comments, the header and the clauses. Each line has its newline."""
    yield from map(comment_line, comments)
    yield f"p cnf {cnf.variables} {len(cnf.clauses)}\n"
    yield from map(clause_line, cnf.clauses)
