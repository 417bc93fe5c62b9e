"""The grammar of a puzzle's statements. Each rule stands beside the node that it builds."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from itertools import tee
from typing import NamedTuple

from cluework.base.budget import Budget
from cluework.base.errors import Mistake, Span
from cluework.base.limits import MAX_ERRORS, OverLimit
from cluework.dsl.parsing import (
    Rule,
    Snippet,
    after,
    building,
    check_length,
    choice,
    finished,
    gathered,
    needed,
    optional,
    parse,
    repeated,
    separated,
    skipped,
    terminal,
)
from cluework.dsl.puzzle import syntax
from cluework.dsl.puzzle.hints import syntax_errors
from cluework.dsl.puzzle.reading import sequents, statements
from cluework.dsl.puzzle.reading.expression_grammar import (
    closing,
    expression_rule,
    items,
    loop_rule,
    name,
    need,
    symbol,
)
from cluework.dsl.puzzle.syntax import Expression
from cluework.dsl.puzzle.vocabulary import overbars, words
from cluework.dsl.puzzle.vocabulary.dialect import Dialect
from cluework.dsl.tokens import WORD, Token

_QUESTION = r"(?:ask|prove|minimize|maximize)\b"
# `1.5`, `1..9` and `(1) - x` are arithmetic.
_NUMBERING = rf"\d+(?:\.(?![\d.])|\))|\(\d+\)(?=\s*(?:{words.FORMULA_START}|{words.CONCLUSION}|[\"“„]))"
# Some books write `/ ∴` after the last premise.
_AFTER_A_NAME = rf"(?!-(?!>)\S){words.OPERATOR}"
_CONCLUSION = rf"(?:[,/]\s*)?{words.CONCLUSION}"


class Parsed(NamedTuple):
    """A parsed file. `spans` are those of the statements as written, where one may have given several."""

    statements: list[syntax.Statement]
    spans: list[Span]
    mistakes: list[Mistake]
    warnings: list[Mistake]


def parse_puzzle(code: str, budget: Budget) -> Parsed:
    """Parses clean code. A statement with a mistake becomes `Broken`, so that the others are still read."""
    # The length is checked as the file is split, so that a file far past the limit is not split to its end.
    to_parse, to_measure = tee(statements.split(code, budget))
    check_length(code, (_without_table(code, span) for span, _ in to_measure), budget)
    stretches = list(to_parse)
    spans = [stretch.span for stretch in stretches]
    dialect = Dialect(code, spans, budget)
    written: list[sequents.Written] = []
    faults: list[Mistake] = []
    for span, fault in stretches:
        try:
            if fault:
                raise fault
            written.append(_parse_statement(code[span.start : span.end], span, dialect, budget))
        except OverLimit:
            raise
        except Mistake as mistake:
            faults.append(mistake)
            written.append(syntax.Broken(tuple(re.findall(WORD, code[span.start : span.end]))))
            if len(faults) == MAX_ERRORS:
                break
    reader = sequents.ArgumentReader(code, written)
    for (letter, span), _ in dialect.macron_letters:
        if letter not in dialect.own_names:
            message = f"'{letter}' is read as ¬{overbars.without_bars(letter)}"
            reader.warnings.append(Mistake(span, message, "If it is a name of its own, spell it differently."))
    return Parsed(reader.statements, spans, faults + reader.mistakes, reader.warnings)


def _parse_statement(text: str, span: Span, dialect: Dialect, budget: Budget) -> sequents.Written:
    if statements.RULED_LINE.fullmatch(text):
        return syntax.RuledLine(span)
    first_word = re.match(r"\w*", text)
    keyword = first_word[0] if first_word and first_word[0] in (*_STATEMENTS, "def") else ""
    if keyword in words.GRID_STATEMENTS and not re.match(words.GRID_STATEMENT, text):
        keyword = ""
    snippet = Snippet(text if keyword else sequents.with_therefore_sign(text, dialect), span.start, budget)
    snippet.context = dialect
    has_bars = keyword in ("", "def") and overbars.has_bars(text)
    if has_bars:
        overbars.refuse_long_bar(snippet)
    statement: sequents.Written = parse(_statement(keyword, dialect.is_plain), snippet)
    return overbars.with_negations(statement, dialect.own_names) if has_bars else statement


def _without_table(code: str, statement: Span) -> Span:
    head = re.compile(r"(?:const|given)\b[^=]*=\s*(?=[\[{])").match(code, *statement)
    return Span(*head.span()) if head else statement


def _bracketed_list(item: Rule) -> Rule:
    return optional(r"\(", skipped(r"\(") + items(item) + closing(r"\)").suppress(), absent=((),))


def _values() -> Rule:
    """["cycle"] expression"""
    cycle = building(terminal("cycle") + expression_rule(False), _cycle)
    return choice({r"cycle\s*\{|cycle[ \t]+\d+\.\.": cycle}, expression_rule(False))


def _cycle(word: Token, values: Expression) -> Expression:
    if not isinstance(values, syntax.Set) or any(isinstance(item, syntax.Chain) for item in values.items):
        hint = "For example: cycle {s1, s2, s3}. Numbers wrap round with '%'."
        raise Mistake(values.span, "a cycle holds names, which it lists one by one", hint)
    return replace(values, span=word.span.to(values.span), is_cycle=True)


def _name_in_use() -> Rule:
    """A name, perhaps in quotes, as a member of a category may have been declared."""
    return choice(
        {words.STRING: terminal(words.STRING, lambda string: Token(words.name_in(string), string.span))}, name()
    )


def _signature() -> Rule:
    """name ["(" domain ("," domain)* ")"]"""
    return building(name() + _bracketed_list(_values()), syntax.Signature)


def _table() -> Rule:
    """The rest of the statement as one token, because a table may have a hundred thousand entries."""
    return terminal(r"(?s:[\[{].*)")


def _const() -> Rule:
    equals = symbol("=", "=", "For example: const n = 8. Data that comes from outside is declared with needs.")
    return building(_signature() + equals + (_table() | expression_rule(False)), syntax.Const)


def _domain() -> Rule:
    equals = symbol("=", "=", "For example: domain Row = 1..9. One that comes from outside is: needs domain Row")
    return building(name() + equals + _values(), syntax.Domain)


def _var() -> Rule:
    colon = symbol(":", ":", "Give the possible values after a colon: var x, y: 1..9.")
    return building(gathered(separated(_signature())) + colon + _values(), syntax.Var)


def _pred() -> Rule:
    return building(gathered(separated(_signature())), lambda signatures: syntax.Var(signatures, None))


def _category() -> Rule:
    hint = "For example: category Colour = {red, green, blue} over House."
    parts = name() + symbol("=", "=", hint) + _values() + symbol(r"over\b", "over", hint) + _values()
    return building(parts, syntax.Category)


def _def(is_plain: bool) -> Rule:
    means = symbol(":=|≔", ":=", "For example: def beside(a, b) := abs(a - b) = 1.")
    return building(name() + _bracketed_list(name()) + means + expression_rule(is_plain), syntax.Def)


def _given() -> Rule:
    hint = "Write given cell = [ ... ]. A single value is a clue as it stands: cell(1, 2) = 5."
    return building(name() + symbol("=", "=", hint) + need(terminal(r"(?s:.+)"), "a table", hint), syntax.Given)


def _show() -> Rule:
    return building(gathered(separated(_name_in_use())), syntax.Show)


def _say() -> Rule:
    wording = need(terminal(words.STRING), "the wording", 'For example: say C(x) "{x} is the culprit".')
    subject = choice({rf"{words.STRING}\s*{words.STRING}": _name_in_use()}, name())
    parts = subject + _bracketed_list(name()) + wording + after(r"else\b", wording)
    return building(parts, syntax.Say)


def _use() -> Rule:
    def build(name: Token) -> syntax.Use:
        if not re.fullmatch(rf"{WORD}(?: {WORD})?|{words.STRING}", name.text):
            hint = "The name of a file stands in double quotes." if name.text.endswith(".puz") else None
            raise Mistake(name.span, "'use' takes the name of one genre", hint)
        return syntax.Use(name.span, name)

    return building(terminal(r".+"), build)


def _grid() -> Rule:
    sizes = gathered(separated(expression_rule(False)))
    return building(sizes, lambda sizes: syntax.Grid(sizes[0].span.to(sizes[-1].span), sizes))


def _needs() -> Rule:
    """label ":" formula, or "domain" name, or ["all"] signature [":" values ["where" spellings ("," spellings)*]]"""
    expression = expression_rule(False)
    condition = terminal(words.STRING) + symbol(":", ":", 'For example: needs "a square grid": height = width.')
    requirement = building(
        condition + expression, lambda what, body: syntax.Requirement(words.unquote(what.text), body)
    )
    hint = 'For example: needs clue(cells): {w, b} where w = "○", b = "●".'
    other = symbol("=", "=", hint) + need(terminal(words.STRING), "a spelling in quotes", hint)
    spellings = gathered(need(terminal(rf"\w+|{words.STRING}"), "an entry", hint) + other + repeated("=", other))
    spelled = optional(r"where\b", skipped("where") + gathered(separated(spellings)), absent=((),))
    data = optional(r"all\s+\w", terminal("all")) + _signature() + after(":", expression) + spelled
    domain = building(
        skipped("domain") + name(), lambda name: syntax.Needs(False, syntax.Signature(name, ()), None, (), True)
    )
    return choice(
        {words.STRING: requirement, r"domain\b": domain},
        building(data, lambda full, *rest: syntax.Needs(bool(full), *rest)),
    )


def _draw() -> Rule:
    def build(mark: Token, arguments: tuple[Expression, ...], loop: syntax.Loop | None) -> syntax.Draw:
        return syntax.Draw(mark.span.to(arguments[-1].span) if arguments else mark.span, mark, arguments, loop)

    expression = expression_rule(False)
    return building(name() + _bracketed_list(expression) + after(r"for\b", loop_rule(expression, expression)), build)


def _claim(is_plain: bool) -> Rule:
    """[number] [label ":"] ["ask" | "prove" | "minimize" | "maximize"] [formulas] [sign formula]"""
    expression = expression_rule(is_plain)
    number = optional(r"\(?\d+[.)]", optional(_NUMBERING, terminal(_NUMBERING)))
    hint = "A label is followed by a colon and its clue. For a title or a note, start the line with '#'."
    # Before an operator, a string is a name.
    labelled = terminal(words.STRING) + symbol(":", ":", hint)
    in_doubt = optional(rf"(?>{words.STRING})(?!\s*{_AFTER_A_NAME})", labelled)
    label = optional(r'["“„”]', choice({r'"[^"\\\n]*":': labelled}, in_doubt))
    kind = optional(_QUESTION, terminal(_QUESTION))
    listed = expression + repeated(rf"(?!{_CONCLUSION}),(?=\s*\S)", skipped(",") + expression) + skipped(r"(?:,\Z)?")
    formulas = gathered(choice({r"\w": listed, words.CONCLUSION: skipped("")}, listed))
    sign = terminal(words.CONCLUSION)
    conclusion = optional(
        _CONCLUSION, skipped("[,/]?") + sign + skipped(r"(?:\d+\.\s)?") + expression, absent=(None, None)
    )
    nothing = optional("(?!)", expression)
    question = terminal("ask") + formulas + after(r"where\b", expression)
    rest = choice({r"ask\b": question}, kind + formulas + nothing)
    return building(number + label + rest + conclusion, _claim_or_argument)


def _claim_or_argument(
    number: Token | None,
    quoted: Token | None,
    word: Token | None,
    formulas: tuple[Expression, ...],
    condition: Expression | None,
    sign: Token | None,
    conclusion: Expression | None,
) -> syntax.Claim | syntax.Argument:
    label = number.text.strip("().") if number else None
    if quoted:
        label = words.unquote(quoted.text)
    parts = [part for part in (number, quoted, word, *formulas, condition, sign, conclusion) if part]
    span = parts[0].span.to(parts[-1].span)
    if word and word.text != "prove" and not sign:
        asked = formulas[0] if len(formulas) == 1 else syntax.Tuple(formulas[0].span.to(formulas[-1].span), formulas)
        return syntax.Claim(span, word.text, label, asked, condition=condition)
    if len(formulas) == 1 and not sign:
        return syntax.Claim(span, word.text if word else "clue", label, formulas[0])
    if word and word.text != "prove" and sign:
        raise Mistake(sign.span, f"'{word.text}' cannot take an argument", f"Leave out '{word.text}'.")
    if word and not sign:
        comma = Span(formulas[0].span.end, formulas[1].span.start)
        raise Mistake(comma, "a comma cannot stand here", f"Write '{word.text}' before each, on a line of its own.")
    return syntax.Argument(span, label, formulas, sign, conclusion)


_STATEMENTS: dict[str, Callable[[], Rule]] = {
    "const": _const,
    "domain": _domain,
    "var": _var,
    "pred": _pred,
    "category": _category,
    "given": _given,
    "show": _show,
    "say": _say,
    "use": _use,
    "grid": _grid,
    "needs": _needs,
    "draw": _draw,
}


@cache
def _statement(keyword: str, is_plain: bool) -> Rule:
    """The rule for a statement with this keyword, or with none. Most files need few, so each is built on first use."""
    if keyword in _STATEMENTS:
        rule = skipped(keyword) + _STATEMENTS[keyword]()
    else:
        rule = skipped(keyword) + _def(is_plain) if keyword else _claim(is_plain)
    return finished(rule + needed(skipped(r"\Z"), syntax_errors.leftover))
