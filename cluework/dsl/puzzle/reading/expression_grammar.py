"""The grammar of terms and formulas. Each rule stands beside the node that it builds."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

from cluework.base.errors import Mistake, Span
from cluework.base.limits import read_integer
from cluework.dsl.parsing import (
    Forward,
    Rule,
    Snippet,
    after,
    building,
    building_parts,
    choice,
    complaint,
    gathered,
    needed,
    optional,
    repeated,
    separated,
    skipped,
    terminal,
)
from cluework.dsl.puzzle import built_ins, syntax
from cluework.dsl.puzzle.hints import syntax_errors
from cluework.dsl.puzzle.reading.precedence import Head, fold, fold_plain_logic
from cluework.dsl.puzzle.syntax import Expression
from cluework.dsl.puzzle.vocabulary import words
from cluework.dsl.tokens import WORD, Token

_NAME = rf"(?!{words.any_of(words.RESERVED)}){WORD}"
_PREFIX = rf"{words.NEGATION}|-(?!-{{0,9}}>)"
_ELSE_IF = r"else\s+if\b"
_IN = r"(?:in\b|∈)"
_LETTER = r"[a-z][\d₀-₉]*"
_DOT = r":|\.(?![.\d])|(?<!\d)\.(?!\.)"
_PATTERN = rf"(?:{WORD}\b|\(\s*{WORD}(?:\s*,\s*{WORD})++\s*\))"
_BINDER = rf"{_PATTERN}(?:\s*,\s*{_PATTERN})*+\s*{_IN}"
_ARGUMENTS = r"\((?:[^()]|\((?:[^()]|\([^()]*+\))*+\))*+\)"


def need(rule: Rule, what: str, hint: str | None = None) -> Rule:
    """The rule, which must match here. If it does not, the mistake says that `what` is missing."""
    return needed(rule, partial(syntax_errors.missing, what, hint=hint))


def symbol(pattern: str, shown: str, hint: str | None = None) -> Rule:
    """A sign or a word that must stand here, and gives no token. A mistake calls it `shown`."""
    return need(skipped(pattern), f"'{shown}'", hint)


def closing(pattern: str) -> Rule:
    """A closing bracket that must stand here. If it does not, what stands there instead is blamed."""
    return needed(terminal(pattern), syntax_errors.leftover)


def name() -> Rule:
    """A word that must stand here, and is not reserved."""
    return need(terminal(_NAME), "a name")


def items(item: Rule) -> Rule:
    """Items up to a closing bracket, with an optional comma after the last."""
    listed = item + repeated(r",(?!\s*[)}])", skipped(",") + item) + skipped(",?")
    return gathered(optional("[^)}]", listed, absent=()))


@cache
def expression_rule(is_plain: bool) -> Rule:
    """The rule for a term or a formula. In a file that `is_plain` logic, `v`, `·` and `+` may be connectives."""
    expression, operand = Forward(), Forward()

    # reference = name ["(" expressions ["given" expressions] ["for" loop] ")"]
    generator = after(r"for\b", loop_rule(expression, expression))
    given = after(r"given\b", gathered(separated(expression)))
    arguments = skipped(r"\(") + items(expression) + given + generator + closing(r"\)")
    reference = building(terminal(_NAME) + optional(r"\(", arguments, absent=()), _reference)
    named = choice({rf"{WORD}\b(?!\s*\()": terminal(_NAME, _reference)}, reference)

    number = terminal(r"\d+", lambda t: syntax.Constant(t.span, read_integer(t.text, t.span)))
    truth = terminal(words.TRUTH, lambda t: syntax.Constant(t.span, words.TRUTHS[t.text.lower()] == "true"))
    bracketed = building(terminal(r"[(\[]") + expression + closing(r"[)\]]"), _enclosed(syntax.Bracketed))
    further = repeated(r",(?!\s*\))", skipped(",") + expression)
    in_a_tuple = building(terminal(r"\(") + gathered(expression + further) + closing(r"[)\]]"), _enclosed(_tuple))
    braced = building(terminal(r"\{") + items(expression) + generator + closing(r"\}"), _braced)

    # conditional = "if" branch ("else" "if" branch)* ["else" expression]
    branch = gathered(expression + symbol(r"then\b", "then", "Write if F then A else B.") + expression)
    branches = gathered(branch + repeated(_ELSE_IF, skipped(_ELSE_IF) + branch))
    conditional = building(terminal(r"if\b") + branches + after(r"else\b", expression), _conditional)

    # expression = operand (operator operand)*, where operand = prefix* primary
    primaries = {
        _NAME: named,
        r"\d": number,
        r"\{": braced,
        r"\[": bracketed,
        **_quantifiers(expression, operand, in_a_tuple),
        r"\(": in_a_tuple,
        words.TRUTH: truth,
        r"if\b": conditional,
        words.STRING: terminal(words.STRING, quoted_name),
    }
    primary = choice(primaries, complaint(syntax_errors.missing_operand))
    simple = choice(primaries, repeated(_PREFIX, terminal(_PREFIX, _prefix)) + primary)
    operand <<= simple
    sign = f"{words.OPERATOR}|{words.any_of(words.PLAIN_OPERATORS)}" if is_plain else words.OPERATOR
    operator = terminal(sign, lambda t: Token(words.operator_name(t.text), t.span))
    run = simple + repeated(sign, operator + simple)
    chain = building_parts(run, fold_plain_logic) if is_plain else building(run, fold)
    # Most arguments are one word, and need not go the long way round.
    expression <<= choice({r"\w+[,)]": simple}, chain)
    return expression


def loop_rule(expression: Rule, collection: Rule) -> Rule:
    """pattern ("," pattern)* "in" collection ("," ...)* ["until" expression] ["where" expression]"""
    keyword_in = symbol(_IN, "in", "Say what the variable runs over: x in Row, or x in 1..9.")
    in_brackets = skipped(r"\(") + separated(name()) + closing(r"\)").suppress()
    pattern = gathered(choice({r"\(": in_brackets}, name()))
    binder = building(gathered(separated(pattern)) + keyword_in + collection, syntax.Binder)
    further = repeated(rf",(?:(?=\s*{_BINDER})|(?!\s*(?:{WORD}\(|[^\w\s])))", skipped(",") + binder)
    binders = binder + optional(",", further, absent=())
    blocker = optional("until", after(rf"until\b(?=\s*{words.FORMULA_START})", expression))
    return building(gathered(binders) + blocker + after(r"where\b", expression), _make_loop)


def _quantifiers(expression: Rule, operand: Rule, in_brackets: Rule) -> dict[str, Rule]:
    """head (":" | ".") expression, or head operand. The head may stand in brackets: (∀x)"""
    # `∀xP(x)` is how a PDF has it. A comma before `P(x)` or `∃y` starts no further variable.
    glued = rf"{_LETTER}(?=[A-Z]\w*\(|[A-Z][a-z]{{0,2}}[u-z]\b(?!\s*[.:]))"
    variable = choice({glued: terminal(glued)}, name())
    further = rf",\s*(?:{glued}|[u-z][\d₀-₉]*\b|{_NAME}\b(?!\())|(?:{_LETTER}\b\s*)+(?:{_DOT})"
    variables = gathered(variable + repeated(further, skipped(",?") + variable))
    bare = building(variables + after(r"where\b", expression), _bare_loop)

    # In `∀x ∈ D (...)` the brackets are not arguments of D, as they are in `∀x ∈ low(1)..9` and `∀x ∈ near(c): ...`.
    is_a_call = rf"{_ARGUMENTS}\s*(?::|(?:where|until)\b|,\s*{_BINDER})|\([^:]*\.\."
    before_brackets = choice({rf"{_NAME}(?:\s+\(|(?!{is_a_call})\()": terminal(_NAME, _reference)}, expression)
    domain = choice({r"\w+\s*\(": before_brackets}, expression)
    loop = choice({_BINDER: loop_rule(expression, domain)}, bare)
    head = building(terminal(words.QUANTIFIER) + loop, _head)
    enclosed = building(terminal(r"\(") + head + closing(r"\)"), lambda opening, inner, _: inner.starting_at(opening))

    def with_body(start: Rule, before_tight_body: Rule) -> Rule:
        body = choice({_DOT: terminal(_DOT) + expression}, before_tight_body + operand)
        return building_parts(start + body, _quantified)

    # `forall x D: F` lacks its `in`.
    starts_a_body = rf"(?={words.FORMULA_START})(?!(?!{words.QUANTIFIER}|(?i:not)\b)[\w.{{}}, ]+:|\w+\s*\.\.)"
    tight = needed(terminal(starts_a_body), syntax_errors.unfinished_quantifier)
    colon = need(terminal("(?!)"), "':'", "Write forall x in D: F, or forall x in D where G: F.")
    just_variables = rf"{_BINDER}[^():∀∃]*|{_NAME}(?:\s*,\s*{_NAME})*\s*"
    opening = rf"\(\s*{words.QUANTIFIER}"
    return {
        opening: choice({rf"{opening}\s*(?:{just_variables})\)": with_body(enclosed, tight)}, in_brackets),
        rf"(?:forall|exists)(?:\s+|(?=\()){_BINDER}": with_body(head, colon),
        words.QUANTIFIER: with_body(head, tight),
    }


def _head(word: Token, loop: syntax.Loop) -> Head:
    return Head(word.span.to(loop.span), words.QUANTIFIERS[word.text] == "forall", loop)


def _quantified(_snippet: Snippet, head: Head, dot: Token, *body: Any) -> list[object]:
    """Without a dot, the head is left for `fold`, like any other prefix."""
    if not dot.text:
        return [head, *body]
    return [syntax.Quantifier(head.span.to(body[0].span), head.universal, head.loop, body[0])]


def _enclosed(node: Callable[[Span, Any], Expression]) -> Callable[[Token, Any, Token], Expression]:
    return lambda opening, inside, last: node(opening.span.to(last.span), inside)


def _prefix(token: Token) -> Token:
    return Token("-" if token.text == "-" else "not", token.span)


def _tuple(span: Span, items: tuple[Expression, ...]) -> Expression:
    return syntax.Tuple(span, items) if len(items) > 1 else syntax.Bracketed(span, items[0])


def _braced(opening: Token, items: tuple[Expression, ...], loop: syntax.Loop | None, last: Token) -> Expression:
    span = opening.span.to(last.span)
    if loop and len(items) != 1:
        raise _not_one_item(loop)
    return syntax.Comprehension(span, items[0], loop) if loop else syntax.Set(span, items)


def _not_one_item(loop: syntax.Loop) -> Mistake:
    return Mistake(loop.span, "'for' takes exactly one expression before it", "For example: sum(w(i) for i in Item).")


def quoted_name(string: Token) -> syntax.Name:
    """The name that a string stands for."""
    return syntax.Name(string.span, words.name_in(string), is_quoted=True)


def _bare_loop(names: tuple[Token, ...], guard: Expression | None) -> syntax.Loop:
    return _make_loop((syntax.Binder(tuple((name,) for name in names), None),), None, guard)


def _make_loop(binders: tuple[syntax.Binder, ...], blocker: Expression | None, guard: Expression | None) -> syntax.Loop:
    last = binders[-1].collection or binders[-1].names[-1]
    return syntax.Loop(binders[0].names[0].span.to(last.span), binders, guard, blocker)


def _reference(word: Token, *call: Any) -> Expression:
    if not call:
        return syntax.Name(word.span, word.text)
    arguments, given, loop, last = call
    if given and word.text not in built_ins.KNOWLEDGE:
        message = f"'{word.text}' cannot take 'given'"
        raise Mistake(given[0].span, message, "It only stands in knows(A given S) and sure(F given S).")
    if loop and not given and len(arguments) != 1:
        raise _not_one_item(loop)
    return syntax.Call(word.span.to(last.span), word, arguments, loop, given or ())


def _conditional(
    word: Token, branches: tuple[tuple[Expression, Expression], ...], otherwise: Expression | None
) -> Expression:
    return syntax.If(word.span.to((otherwise or branches[-1][1]).span), branches, otherwise)
