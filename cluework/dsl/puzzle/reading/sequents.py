"""Turns arguments and sets of clauses, as textbooks write them, into clues and goals.

p → q, p ⊨ q          1. p → q          p → q
                      2. p              p
{{¬p, q}, {p}}        therefore q       -----
∴ q                                     q
"""

import re
from collections.abc import Sequence
from dataclasses import replace

from cluework.base.errors import Mistake, Span
from cluework.dsl.puzzle import syntax
from cluework.dsl.puzzle.syntax import Argument, Claim, Expression
from cluework.dsl.puzzle.vocabulary import words
from cluework.dsl.puzzle.vocabulary.dialect import Dialect
from cluework.dsl.tokens import Token

Written = syntax.Statement | Argument | syntax.RuledLine

_NUMBERED = re.compile(r"\(?\d+[.)]")


def with_therefore_sign(statement: str, dialect: Dialect) -> str:
    """The statement with `∴` for `therefore`, where a formula follows it. In `therefore -> p` it is a name."""
    if "therefore" not in statement.lower():
        return statement

    def sign(match: re.Match[str]) -> str:
        is_in_a_list = match["mark"] and not re.fullmatch(r"[\d().\s]*", statement[: match.start()])
        if match["word"] is None or is_in_a_list or match["word"] in dialect.own_names:
            return match[0]
        return "∴".ljust(len(match[0]))

    word = rf"(?<!\w)(?P<word>(?i:therefore))\b(?P<mark>[,:])?(?=\s*{words.FORMULA_START})"
    return re.sub(f"{words.STRING}|{word}", sign, statement)


class ArgumentReader:
    """Rewrites statements. Afterwards `statements` has no argument, ruled line or set that stands for a formula."""

    def __init__(self, code: str, written: Sequence[Written]) -> None:
        self.code = code
        self.statements: list[syntax.Statement] = []
        self.mistakes: list[Mistake] = []
        self.warnings: list[Mistake] = []
        self._numbers: set[str | None] = set()
        self._last_conclusion: Span | None = None
        self._has_premise_since = False
        self._has_several = sum(map(_is_a_sequent, written)) > 1
        written = self._with_rules_read(written)
        for statement, following in zip(written, [*written[1:], None], strict=False):
            try:
                self._add(statement, following)
            except Mistake as mistake:
                self.mistakes.append(mistake)
                self.statements.append(syntax.Broken(()))

    def _with_rules_read(self, written: Sequence[Written]) -> list[Written]:
        """The statements, with the last clue as a conclusion if a ruled line or a lone `therefore` is above it."""
        written = list(written)
        clues = [at for at, statement in enumerate(written) if _is_a_clue(statement)]
        if len(clues) > 2 and clues[-2] == clues[-1] - 1:
            word = written[clues[-2]]
            if isinstance(word, Claim) and self._is_just_therefore(word):
                written[clues[-2]] = syntax.RuledLine(word.span)
        for at, rule in enumerate(written):
            if not isinstance(rule, syntax.RuledLine):
                continue
            below = written[at + 1] if at + 1 < len(written) else None
            is_last = not clues or clues[-1] <= at + 1
            if isinstance(below, Claim) and below.kind in ("clue", "prove") and is_last:
                written[at + 1] = Argument(below.span, below.label, (), Token("∴", rule.span), below.body)
            elif not isinstance(below, syntax.Broken) and not (_is_a_conclusion(below) and is_last):
                message = "a ruled line stands above the conclusion, which is one formula after all the premises"
                hint = "If it only divides the file, start it with '#'. A second argument needs a file of its own."
                self.mistakes.append(Mistake(rule.span, message, hint))
        return written

    def _is_just_therefore(self, claim: Claim) -> bool:
        is_the_word = self.code[slice(*claim.span)].lower() == "therefore"
        return is_the_word and len(re.findall(r"(?i)\btherefore\b", self.code)) == 1

    def _add(self, statement: Written, following: Written | None) -> None:
        if isinstance(statement, Argument):
            self._argument(statement, following)
        elif isinstance(statement, Claim) and statement.kind == "clue":
            self._premise(statement)
        elif isinstance(statement, Claim) and statement.kind == "prove":
            self.statements.append(replace(statement, body=self._as_formula(statement.body)))
        elif not isinstance(statement, syntax.RuledLine):
            self.statements.append(statement)

    def _premise(self, claim: Claim) -> None:
        if claim.label and _NUMBERED.match(self.code, claim.span.start):
            if claim.label in self._numbers and self._last_conclusion:
                message = f"this is a second premise {claim.label}, and all the premises of a file hold together"
                raise Mistake(claim.span, message, "Put the second argument in a file of its own.")
            self._numbers.add(claim.label)
        self._has_premise_since = True
        clauses = _clauses_in(claim.body)
        if clauses is None:
            self.statements.append(replace(claim, body=self._as_formula(claim.body)))
        else:
            self.statements += [Claim(each.span, "clue", claim.label, self._as_formula(each)) for each in clauses]

    def _argument(self, argument: Argument, following: Written | None) -> None:
        span, label, premises = argument.span, argument.label, self._premises(argument)
        if argument.conclusion is None and not (isinstance(following, syntax.RuledLine) or _is_a_conclusion(following)):
            raise self._stray_comma(argument)
        if argument.conclusion and premises and self._has_several:
            # As clues, the premises of one argument would help to prove the others.
            own = tuple(map(self._as_formula, premises))
            self.statements.append(Claim(span, "prove", label, self._as_formula(argument.conclusion), own))
            return
        # In `2. ¬q ∴ ¬p`, the number is the premise's.
        is_numbered = len(premises) == 1 and not _has_turnstile(argument) and _NUMBERED.match(self.code, span.start)
        if is_numbered or argument.conclusion is None:
            self._premise(Claim(span.to(premises[0].span), "clue", label, premises[0]))
            premises, label = premises[1:], None
        for premise in premises:
            self._premise(Claim(premise.span, "clue", None, premise))
        if argument.conclusion:
            self._conclusion(Claim(span, "prove", label, self._as_formula(argument.conclusion)))

    def _conclusion(self, claim: Claim) -> None:
        if self._last_conclusion and self._has_premise_since:
            message = "all the premises of a file hold together, so those below this conclusion count for it too"
            hint = "If they belong to a second argument, put that in a file of its own."
            self.warnings.append(Mistake(self._last_conclusion, message, hint))
        self._last_conclusion, self._has_premise_since = claim.span, False
        self.statements.append(claim)

    def _premises(self, argument: Argument) -> Sequence[Expression]:
        """The premises. In `{p, p → q} ⊨ q` the braces hold them, and in `{p, q}, {¬p} ⊢ {q}` they make clauses."""
        only = argument.premises[0] if len(argument.premises) == 1 else None
        if not isinstance(only, syntax.Set) or isinstance(argument.conclusion, syntax.Set) or _clauses_in(only):
            return argument.premises
        if len(only.items) > 1 and all(map(_is_a_literal, only.items)):
            message = "before a conclusion, this is a set of premises that all hold, and not a clause"
            clause = " ∨ ".join(self.code[slice(*item.span)] for item in only.items)
            self.warnings.append(Mistake(only.span, message, f"For the clause, write {clause}."))
        return only.items

    def _as_formula(self, node: Expression) -> Expression:
        if clauses := _clauses_in(node):
            return syntax.joined("and", [*map(self._as_formula, clauses)], node.span)
        if not isinstance(node, syntax.Set):
            return node
        if len(node.items) > 1 and not all(map(_is_a_literal, node.items)):
            message = "braces make a clause, so this only says that at least one of these formulas holds"
            hint = "If they all hold, put each on a line of its own, without the braces."
            self.warnings.append(Mistake(node.span, message, hint))
        return syntax.joined("or", node.items, node.span)

    def _stray_comma(self, argument: Argument) -> Mistake:
        first, second, *_ = argument.premises
        at = self.code.index(",", first.span.end)
        hint = "Put each clue on a line of its own. Inside one formula, write 'and'."
        if all(isinstance(premise, syntax.Set) for premise in argument.premises):
            hint = f"For a set of clauses, write {{{self.code[first.span.start : argument.span.end]}}}."
        elif isinstance(first, syntax.Chain) and first.operators[0].text == "=" and _is_a_value(second):
            term, value = first.operands[0], first.operands[-1]
            values = self.code[value.span.start : argument.span.end]
            hint = f"For one of these values, write {self.code[slice(*term.span)]} in {{{values}}}."
        return Mistake(Span(at, at + 1), "a comma cannot stand here", hint)


def _is_a_clue(statement: Written) -> bool:
    if isinstance(statement, Argument):
        return bool(statement.premises)
    return isinstance(statement, Claim) and statement.kind == "clue"


def _is_a_conclusion(statement: Written | None) -> bool:
    return isinstance(statement, Argument) and not statement.premises


def _has_turnstile(argument: Argument) -> bool:
    return argument.sign is not None and words.CONCLUSIONS[argument.sign.text] == "⊨"


def _is_a_sequent(statement: Written) -> bool:
    """Whether it is an argument that is whole in one statement."""
    if not isinstance(statement, Argument) or statement.sign is None:
        return False
    return bool(statement.premises) or _has_turnstile(statement)


def _is_a_value(node: Expression) -> bool:
    return isinstance(node, syntax.Constant | syntax.Name)


def _is_a_literal(node: Expression) -> bool:
    while isinstance(node, syntax.Prefix | syntax.Bracketed):
        node = node.operand if isinstance(node, syntax.Prefix) else node.inner
    return not isinstance(node, syntax.Chain) or node.operators[0].text in words.COMPARISONS


def _clauses_in(node: Expression) -> Sequence[Expression] | None:
    """The members of `{{p, q}, {¬p}, □}`. None if this is no set of clauses."""
    if not isinstance(node, syntax.Set) or not any(isinstance(item, syntax.Set) for item in node.items):
        return None
    for item in node.items:
        if not isinstance(item, syntax.Set) and not (isinstance(item, syntax.Constant) and item.value is False):
            message = "this stands in a set of clauses, but is not one"
            raise Mistake(item.span, message, "Put braces around it. A clause with one literal is written {p}.")
    return node.items
