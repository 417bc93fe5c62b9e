"""The answer to an `ask`, in words."""

from collections.abc import Mapping, Sequence

from cluework.answers.puzzles.showing.layout import can_be
from cluework.answers.puzzles.showing.wording import (
    category_of,
    filled,
    formatted,
    has_phrases,
    member_as_subject,
    phrase_of,
    place_as_subject,
    ranges,
    row_sentence,
    statement,
)
from cluework.answers.puzzles.solve.questions import MAX_VALUES, Findings
from cluework.answers.puzzles.solve.rows import Row, asks_for_a_row, describe_item
from cluework.answers.puzzles.solve.solve_result import Ask
from cluework.answers.puzzles.solve.tally_report import of_entries, of_values
from cluework.base.text import listing, plural, shorten
from cluework.dsl.puzzle import tree
from cluework.dsl.puzzle.domains import Kind, Value, show_value
from cluework.dsl.puzzle.tree import Claim, Puzzle
from cluework.encoders.grounding.nodes import Unknown
from cluework.reports.document import Block, Lines, Section, Table, Text

_VALUES_IN_A_SENTENCE = 9


def answer(question: Ask, findings: Findings | None, claim: Claim, puzzle: Puzzle, has_no_solution: bool) -> Block:
    """The values that were found, or why there is none. `findings` is None if the question was never put."""
    assert claim.question is not None
    condition = shorten(claim.question.condition_text, 80)
    blocks: list[Block]
    if findings is None or not (question.values or findings.entries):
        why = _why_none(question, has_no_solution)
        if findings and not findings.is_ever_asked:
            why = f"there is no {'optimal ' if puzzle.objective else ''}solution in which {condition}"
        blocks = [Lines([f"{shorten(', '.join(claim.question.subjects))} has no answer: {why}."])]
    else:
        told = _Answer(question, findings, claim, puzzle)
        blocks = told.tallies(question) if question.counts and not told.is_settled else [told.block()]
        if condition:
            blocks = [Section(f"Where {condition}:", blocks)]
    if question.label or len(blocks) > 1:
        return Section(Text(question.label or shorten(question.text), "strong"), blocks)
    return blocks[0]


def _why_none(question: Ask, has_no_solution: bool) -> str:
    if not question.complete:
        return "the work was stopped"
    return "there is no solution" if has_no_solution else "it has no value in any solution"


def _set_in(lines: Sequence[str]) -> list[str]:
    return [f"  {line}" for line in lines]


class _Answer:
    """Words an `ask` that has at least one value."""

    def __init__(self, question: Ask, findings: Findings, claim: Claim, puzzle: Puzzle) -> None:
        assert claim.question is not None
        self.findings, self.claim, self.puzzle, self.subjects = findings, claim, puzzle, claim.question.subjects
        self.subject = shorten(", ".join(self.subjects))
        self.values, self.is_complete = question.values, question.complete
        self.unknown = findings.unknowns[0] if len(findings.unknowns) == 1 else None
        self.is_a_member = bool(self.unknown and category_of(puzzle, self.unknown.family))
        self.is_settled = question.complete and len(self.values) == 1

    def block(self) -> Block:
        if self.findings.entries:
            return Lines([line for unknown in self.findings.entries for line in self._entry(unknown)])
        more = []
        if len(self.values) == MAX_VALUES and not self.is_complete:
            more.append(f"It takes more values: the limit is {MAX_VALUES:,}.")
        elif not self.is_complete:
            more.append("There may be more values: the work was stopped.")
        if len(self.subjects) > 1:
            return self._combinations(more)
        return Lines([*self.lines(), *more])

    def tallies(self, question: Ask) -> list[Block]:
        assert self.claim.question is not None and question.counts is not None
        if isinstance(question.counts, Mapping):
            blocks: list[Block] = []
            for family in self.claim.question.families:
                blocks += of_entries(self.puzzle, family, question.entries or {}, question.counts, self.findings.total)
            return blocks
        is_a_list = len(self.subjects) > 1
        rows = [
            self._combination(v) if is_a_list and isinstance(v, tuple) else self._shown(self.unknown, [v])
            for v in self.values
        ]
        return [of_values([*map(shorten, self.subjects)], rows, question.counts, self.findings.total)]

    def _entry(self, unknown: Unknown) -> list[str]:
        values, is_complete = self.findings.entries[unknown]
        if not is_complete:
            return [f"{unknown.key} can take more than {len(values):,} values"]
        if unknown.family.domain.kind is Kind.TRUTH:
            return [self._verdict(unknown.key, unknown, values)]
        shown = self._shown(unknown, values)
        said = statement(self.puzzle, unknown.family, unknown.arguments, values)
        if said and len(shown) <= _VALUES_IN_A_SENTENCE:
            return [said]
        return can_be(unknown.key, shown) if len(values) > 1 else [f"{unknown.key} must be {shown[0]}"]

    def _combinations(self, more: list[str]) -> Block:
        rows = [self._combination(value) for value in self.values if isinstance(value, tuple)]
        if self.is_settled:
            said = [f"{subject} is {value}" for subject, value in zip(self.subjects, rows[0], strict=True)]
            values = self.values[0]
            if isinstance(values, tuple) and len(self.findings.unknowns) == len(values) == len(said):
                triples = zip(self.findings.unknowns, values, said, strict=True)
                said = [self._said(unknown, value) or plain for unknown, value, plain in triples]
            return Lines([listing(said)])
        title = "These combinations can be:" if more else f"There are {plural(len(rows), 'combination')}:"
        return Section(title, [Table([*map(shorten, self.subjects)], rows), *([Lines(more)] if more else [])])

    def _combination(self, values: tuple[Value, ...]) -> list[str]:
        cells, start = [], 0
        terms = getattr(self.claim.body, "items", None) or [None] * len(self.subjects)
        for part, term in zip(self.claim.type.parts, terms, strict=False):
            width = len(part.leaves)
            unknown = self.findings.unknowns[start] if len(self.findings.unknowns) == len(values) else None
            if width == 1:
                cells += self._shown(unknown, [values[start]], term)
            else:
                cells.append(show_value(values[start : start + width]))
            start += width
        return cells

    def lines(self) -> list[str]:
        rows, body = self.findings.rows, self.claim.body
        if self.claim.type.kind is Kind.TRUTH and self.is_complete:
            return [self._verdict(self.subject, self.unknown, self.values)]
        if asks_for_a_row(self.claim) and rows:
            return self._named_row(rows[self.values[0]])
        if any(any(self._told(row)) for row in rows.values()):
            return self._rows()
        if isinstance(body, tree.Owner) and self.is_complete and (said := self._owned(body)):
            return [said if self.is_settled else f"{self.subject} is open: {said}"]
        if self.is_settled:
            shown = self._shown(self.unknown, self.values)[0]
            return [self._said(self.unknown, self.values[0]) or f"{self.subject} is {shown}"]
        return self._open(self.subject, self.unknown, self.values)

    def _verdict(self, subject: str, unknown: Unknown | None, values: Sequence[Value]) -> str:
        if len(values) > 1:
            verdict = f"{subject} could be true, and could be false"
        else:
            verdict = f"{subject} must be true" if values[0] else f"{subject} cannot be true"
        said = self._said(unknown, values[0]) if len(values) == 1 else None
        return f"{verdict}: {said}" if said and not said.startswith("it is false") else verdict

    def _owned(self, body: tree.Owner) -> str | None:
        """Who has the member, as in `bob keeps the owl`, if the category has a verb phrase."""
        phrase, place = phrase_of(self.puzzle, body.category), body.place
        if phrase is None:
            return None
        if isinstance(place, tree.Constant):
            subject = place_as_subject(self.puzzle, body.category.domain, [place.value])
        elif isinstance(place, tree.Apply) and isinstance(place.target, tree.Family) and not place.arguments:
            subject = member_as_subject(self.puzzle, place.target)
        else:
            return None
        return f"{subject} {filled(phrase.holds, (), self.values)}"

    def _said(self, unknown: Unknown | None, value: Value) -> str | None:
        return statement(self.puzzle, unknown.family, unknown.arguments, [value]) if unknown else None

    def _shown(self, unknown: Unknown | None, values: Sequence[Value], term: object = None) -> list[str]:
        """The values as text, in the format of the unknown, which `Price(kite)` has too."""
        body = term or self.claim.body
        family = body.target if isinstance(body, tree.Apply) and isinstance(body.target, tree.Family) else None
        family = unknown.family if unknown else family
        shown = [formatted(self.puzzle, family, value) for value in values] if family else []
        return shown if shown and shown != [*map(show_value, values)] else ranges(values)

    def _open(self, subject: str, unknown: Unknown | None, values: Sequence[Value]) -> list[str]:
        shown = self._shown(unknown, values)
        if unknown and len(values) > 1 and len(shown) <= _VALUES_IN_A_SENTENCE:
            said = statement(self.puzzle, unknown.family, unknown.arguments, values)
            if said:
                return [f"{subject} is open: {said}"]
        return can_be(subject, shown)

    def _told(self, row: Row) -> tuple[list[str], list[str]]:
        """What is sure of a row: the items that have no wording, and a sentence for each that has."""
        items, sentences = [], []
        for unknown, value in row.sure.items():
            if said := self._said(unknown, value):
                sentences.append(said)
            elif value is not False:
                items.append(describe_item(unknown, value))
            elif asks_for_a_row(self.claim):
                sentences.append(f"{unknown.key} is false")
        return items, sentences

    def _in_phrases(self, place: Value, row: Row | None) -> str | None:
        """The row as one sentence, if its logic grid has verb phrases."""
        sure = [(unknown.family, value) for unknown, value in row.sure.items()] if row else []
        if self.unknown and self.is_a_member:
            sure.append((self.unknown.family, place))
        sure.sort(key=lambda each: self.puzzle.families.index(each[0]))
        domains = [f.parameters[0] if f.parameters else f.domain for f, _ in sure]
        if domains and has_phrases(self.puzzle, domains[0]):
            return row_sentence(self.puzzle, domains[0], place, sure)
        return None

    def _named_row(self, row: Row) -> list[str]:
        said = self._in_phrases(self.values[0], row)
        items, more = ([], []) if said else self._told(row)
        for category, members in row.open_categories.items():
            # With fewer members than rows, a row may have none.
            names = [member.key for member in members]
            if len(category.members) < category.domain.size:
                more.append(f"{category.name} is open, and can only be {listing(names, 'or')}, if any")
            else:
                more += can_be(category.name, names)
        for unknown, (values, is_complete) in row.open_unknowns.items():
            if is_complete:
                more += self._open(unknown.key, unknown, values)
            else:
                more.append(f"{unknown.key} can take more than {len(values):,} values")
        if said or items:
            return [said or f"{self.subject} goes with {listing(items)}", *_set_in(more)]
        if more:
            return [f"{self.subject}:", *_set_in(more)]
        if self.claim.type.kind is Kind.NAME:
            return [f"{self.subject} is a name, not an unknown, and nothing that is shown stands in its row"]
        return [f"{self.subject} is a known value, and nothing that is shown stands in its row"]

    def _rows(self) -> list[str]:
        if self.is_settled:
            first, *rest = self._row(self.values[0])
            return [f"{self.subject}: {first}", *rest]
        title = f"{self.subject} can be {'in ' if self.is_a_member else ''}any of these:"
        return [title, *_set_in([line for value in self.values for line in self._row(value)])]

    def _row(self, value: Value) -> list[str]:
        domain, row = self.claim.type.domain, self.findings.rows.get(value)
        if said := self._in_phrases(value, row):
            return [said] if self.is_a_member else [self._said(self.unknown, value) or show_value(value), f"  {said}"]
        is_numbered = domain and domain.name and domain.kind is Kind.NUMBER
        place = f"{domain} {show_value(value)}" if is_numbered else show_value(value)
        first = self._said(self.unknown, value) or place
        items, sentences = self._told(row) if row else ([], [])
        if items:
            first += f", with {listing(items)}"
        return [first, *_set_in(sentences)]
