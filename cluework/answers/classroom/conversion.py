"""A normal form, reached by the laws or read off the truth table."""

from collections.abc import Sequence
from itertools import pairwise

from cluework.answers.classroom.encode_request import EncodeRequest, Shown
from cluework.answers.classroom.truth_function import MAX_TABLE_ATOMS
from cluework.answers.classroom.views.truth_tables import truth_letter
from cluework.base.budget import Budget
from cluework.base.phrase import clipped, fill, math, phrase
from cluework.base.text import plural
from cluework.encoders.normal_forms import MAX_COUNT, OUTER, clauses_by_the_laws, from_table, laws_for, negated_part
from cluework.logic.formula import AND, OR, Atom, Compound, Formula, Not, bracketed, joined, parts_of, show, size
from cluework.logic.notation import marked_at, stated, written
from cluework.logic.problem import MAX_SYMBOLS, Problem, TooBigToShow
from cluework.logic.rewriting import Law, Rewrite, rewrites
from cluework.reports.document import Block, Content, Heading, Lines, Section, Slide, Slides, Table, Text, styled

MAX_REWRITES, MAX_SHOWN_REWRITES = 20_000, 2000
_TITLES = {"nnf": "Negation normal form", "cnf": "Conjunctive normal form", "dnf": "Disjunctive normal form"}
_MOST_DISJUNCTS = 32
"""With more than this, each contradictory disjunct is dropped as soon as it appears."""
_LONGEST_ON_A_SLIDE, _FULL_SLIDE = 600, 520


def raw_clauses(problem: Problem) -> int:
    """How many clauses distribution gives before clean-up, up to `MAX_COUNT`."""
    return min(MAX_COUNT, sum(map(clauses_by_the_laws, problem.formulas())))


def clause_count(count: int) -> str:
    """A count from `raw_clauses` in words."""
    return "more than 10^300 clauses" if count == MAX_COUNT else plural(count, "clause")


class Conversion:
    """A problem rewritten to a normal form: each statement by itself, and then their conjunction."""

    def __init__(self, problem: Problem, request: EncodeRequest, budget: Budget) -> None:
        self.problem, self.request, self.budget = problem, request, budget
        self.done = 0
        self.history: list[tuple[Formula, Rewrite | str]] = []
        """With `--steps`: each formula, with the rewrite of it or else with where it comes from."""
        self.contradictory: list[Formula] = []
        disjuncts = clauses_by_the_laws(Not(joined(AND, problem.formulas())))
        self.drops_last = request.form == "dnf" and disjuncts <= _MOST_DISJUNCTS
        laws = laws_for(request.form, keeps_contradictions=self.drops_last)
        parts = [self._convert(formula, laws, origin) for origin, formula in problem.statements()]
        self.untidy = parts[0] if len(parts) == 1 else self._convert(joined(AND, parts), laws, "their conjunction")
        self.result = self._convert(self.untidy, laws_for(request.form)) if self.drops_last else self.untidy

    def _convert(self, formula: Formula, laws: Sequence[Law], origin: str | None = None) -> Formula:
        limit = MAX_SHOWN_REWRITES if self.request.steps else MAX_REWRITES
        if origin and self.request.steps:
            self.history.append((formula, origin))
        for step in rewrites(formula, laws):
            self.budget.check()
            self.done += 1
            if self.done > limit or size(step.result) > MAX_SYMBOLS:
                raise TooBigToShow(f"--to {self.request.form}", f"{limit:,} rewrites and {MAX_SYMBOLS:,} symbols")
            if self.request.steps:
                self.history.append((formula, step))
            if self.request.form == "dnf" and step.change.schema == "φ ∧ ¬φ ≡ ⊥":
                self.contradictory.append(step.before)
            formula = step.result
        return formula

    def data(self) -> dict[str, object]:
        """The result for JSON, with each rewrite if `--steps` was given."""
        steps = []
        for _, step in self.history:
            if isinstance(step, Rewrite):
                law, schema, after, _ = step.change
                forms = {"before": show(step.before), "after": show(after), "formula": show(step.result)}
                steps.append({"law": law, **forms, "schema": str(stated(schema, self.problem.atoms))})
        data: dict[str, object] = {"formula": show(self.result), "steps": steps}
        if self.request.form == "dnf":
            data["contradictory"] = [*map(show, self.contradictory)]
        return data

    def blocks(self, is_projected: bool) -> list[Block]:
        """The result for people, on paper or as slides, with each rewrite if `--steps` was given."""
        title = _TITLES[self.request.form]
        blocks: list[Block] = [Heading(title if self.problem.goal is None else f"{title}, with the negated goal")]
        if self.request.steps:
            if is_projected:
                blocks.append(Slides([*map(self._slide, range(len(self.history)))], digest=[self._chain()]))
            else:
                blocks.append(Slides([self._on_paper(*each) for each in self.history]))
        if self.request.form == "cnf":
            raw, left = clause_count(raw_clauses(self.problem)), len(parts_of(AND, self.result))
            blocks.append(Text(f"Distribution gives {raw} before clean-up, and {left:,} after.", "muted"))
        if self.contradictory:
            blocks.append(self._disjuncts())
        if is_projected and self.request.steps:
            given = [clipped(written(formula), _LONGEST_ON_A_SLIDE) for formula in self.problem.formulas()]
            result = [math(styled(line).text, "new") for line in _laid_out(self.result).lines]
            blocks.append(Section(Text("From", "muted"), [Lines(given)]))
            return [*blocks, Section(Text("to", "muted"), [Lines(result)])]
        return [*blocks, _laid_out(self.result)]

    def _on_paper(self, formula: Formula, step: Rewrite | str) -> Slide:
        if isinstance(step, str):
            return Slide("start", f"Take {step}.", [Lines([written(formula)])])
        text = fill("{} becomes {}", written(step.before), written(step.change.after))
        whole = [Lines([written(step.result)])] if step.path else []
        return Slide(step.change.name, text, whole, law=stated(step.change.schema, self.problem.atoms))

    def _slide(self, at: int) -> Slide:
        """The old and the new formula, under the last few that led to them."""
        formula, step = self.history[at]
        if isinstance(step, str):
            shortened = clipped(written(formula), _LONGEST_ON_A_SLIDE)
            return Slide("start", f"Take {step}.", [Table(None, [["", shortened, ""]])])
        # Each line is a formula, with the place in the history of what made it.
        lines = [(marked_at(formula, step.path, "focus"), at - 1), (marked_at(step.result, step.path, "new"), at)]
        first = at - 1
        while isinstance(self.history[first][1], Rewrite) and sum(len(text) + 60 for text, _ in lines) < _FULL_SLIDE:
            lines.insert(0, (written(self.history[first][0]), first - 1))
            first -= 1
        rows: list[list[Content]] = []
        for text, made_at in lines:
            made_by = self.history[made_at][1]
            law = made_by.change.name if isinstance(made_by, Rewrite) else ""
            shown = Text(clipped(text, _LONGEST_ON_A_SLIDE), "muted" if made_at < at - 1 else "plain")
            rows.append([math("≡") if law else "", shown, Text(law, "muted")])
        return Slide(step.change.name, stated(step.change.schema, self.problem.atoms), [Table(None, rows)])

    def _chain(self) -> Table:
        """For the handout: each formula once, with the part that the next line rewrites."""
        rows: list[list[Content]] = []
        for (formula, step), (_, following) in pairwise([*self.history, (True, "")]):
            result = step.result if isinstance(step, Rewrite) else formula
            text = marked_at(result, following.path, "focus") if isinstance(following, Rewrite) else written(result)
            if isinstance(step, Rewrite):
                law = phrase(step.change.name, ": ", stated(step.change.schema, self.problem.atoms))
                rows.append([math("≡"), text, law])
            else:
                rows.append(["", text, Text(step, "strong")])
        return Table(None, rows)

    def _disjuncts(self) -> Section:
        title = "Contradictory conjunctions were dropped on the way:"
        listed = self.contradictory
        if self.drops_last:
            listed = list(parts_of(OR, self.untidy))
            title = f"Distribution gives {plural(len(listed), 'disjunct')}. Drop those that are contradictory:"
        rows: list[list[Content]] = []
        for disjunct in listed[:_MOST_DISJUNCTS]:
            clash = negated_part(disjunct)
            note = fill("contradictory: {} and {}", written(clash.operand), written(clash)) if clash else ""
            rows.append([Text(written(disjunct), "struck" if clash else "plain"), Text(note, "muted")])
        if len(listed) > _MOST_DISJUNCTS:
            rows.append([f"and {len(listed) - _MOST_DISJUNCTS:,} more", ""])
        return Section(title, [Table(None, rows)])


def _laid_out(formula: Formula) -> Lines:
    """The formula on one line, or if it is long, with a line for each operand."""
    if isinstance(formula, bool):
        return Lines([phrase(written(formula), " (true)" if formula else " (false)")])
    if len(show(formula)) <= 100 or not isinstance(formula, Compound):
        return Lines([written(formula)])
    parts = [bracketed(part) for part in formula.operands]
    return Lines([*(math(f"{part} {formula.connective}") for part in parts[:-1]), math(parts[-1])])


def read_off(formula: Formula, atoms: Sequence[Atom], form: str, budget: Budget, first: bool = True) -> Shown:
    """The truth table, and the `cnf` or `dnf` that its rows give. In the first row every atom is `first`."""
    if len(atoms) > MAX_TABLE_ATOMS:
        raise TooBigToShow("a truth table", f"{MAX_TABLE_ATOMS} atoms, and it has {len(atoms)}")
    rows, parts = [], []
    for row, value, part in from_table(formula, atoms, form, first):
        budget.check()
        letters = [truth_letter(each) if first else str(int(each)) for each in (*row, value)]
        rows.append([*letters, "" if part is None else written(part)])
        if part is not None:
            parts.append(part)
    result = joined(OUTER[form], parts)
    table = Table([*map(written, atoms), "value", "clause" if form == "cnf" else "conjunction"], rows)
    heading = Heading(f"{_TITLES[form]}, from the truth table")
    return {"formula": show(result), "steps": []}, [heading, table, _laid_out(result)]
