"""Checks `say`."""

import re
import unicodedata

from cluework.base.errors import Mistake
from cluework.base.text import did_you_mean, listing, plural
from cluework.dsl.puzzle import syntax, tree
from cluework.dsl.puzzle.domains import Domain, Kind
from cluework.dsl.puzzle.vocabulary import words
from cluework.dsl.tokens import Token

FORMATS = ("money", "clock", "ordinal")

Worded = tree.Family | tree.Category | Domain


def wording_of(statement: syntax.Say, subject: Worded) -> tree.Wording:
    """Checks a `say`. A category, a domain, or an unknown whose one argument is not named, gets a verb phrase."""
    parameters = [parameter.text for parameter in statement.parameters]
    takes = subject.parameters if isinstance(subject, tree.Family) else ()
    is_phrase = not isinstance(subject, tree.Family) or (len(takes) == 1 and not parameters)
    _check_parameters(statement.name, parameters, None if is_phrase else len(takes))
    kinds = {"value": _kind_of_value(subject)}
    kinds |= {each: domain.kind for each, domain in zip(parameters, takes, strict=False)}
    strings = [string for string in (statement.wording, statement.otherwise) if string]
    templates = [_template(string, parameters, kinds) for string in strings]
    for string, template in zip(strings, templates, strict=True):
        needs_the_value = is_phrase or string is statement.otherwise
        if needs_the_value and kinds["value"] is not Kind.TRUTH and not names_the_value(template):
            raise Mistake(string.span, "this wording does not say which value it speaks of", "Put {value} in it.")
    return tree.Wording(templates[0], templates[1] if statement.otherwise else None, is_phrase)


def _check_parameters(name: Token, parameters: list[str], wanted: int | None) -> None:
    """Refuses any but so many different names. None is wanted for a verb phrase."""
    if wanted is None and parameters:
        hint = f'For example: say {name.text} "keeps the {{value}}".'
        raise Mistake(name.span, f"'{name.text}' is worded by a verb phrase, with no arguments", hint)
    if wanted is not None and (len(parameters) != wanted or len(set(parameters)) < len(parameters)):
        message = f"'{name.text}' takes {plural(wanted, 'argument')}, and 'say' needs a different name for each"
        raise Mistake(name.span, message)


def names_the_value(template: str) -> bool:
    """Whether a wording has a field for the value."""
    return "{value" in template.replace("{{", "")


def _kind_of_value(subject: Worded) -> Kind:
    if isinstance(subject, tree.Category):
        return Kind.NAME
    return subject.kind if isinstance(subject, Domain) else subject.domain.kind


def _template(string: Token, parameters: list[str], kinds: dict[str, Kind]) -> str:
    """A format string whose only fields are ours, whatever braces the user wrote."""

    def field(match: re.Match[str]) -> str:
        if match[1] is None:
            return match[0][0] * 2
        name, colon, style = (part.strip() for part in match[1].partition(":"))
        if name not in kinds:
            name = unicodedata.normalize("NFKC", name)  # In quotes, 𝑥 and ﬁ were left as they are.
        if name not in kinds:
            choices = [*parameters, "value"]
            hint = did_you_mean(name, choices) or f"Use {listing([f'{{{choice}}}' for choice in choices], 'or')}."
            if not parameters and name.isidentifier():
                hint += f" If {name} is an argument, name it before the wording, in brackets: ({name})."
            raise Mistake(string.span, f"this wording has nothing to put in place of {match[0]}", hint)
        if colon and style not in FORMATS:
            hint = did_you_mean(style, FORMATS) or f"The formats are {listing(FORMATS)}."
            raise Mistake(string.span, f"there is no format '{style}'", hint)
        if colon and kinds[name] is not Kind.NUMBER:
            raise Mistake(string.span, f"'{style}' is a format for numbers, but {{{name}}} is {kinds[name].value}")
        return f"{{{parameters.index(name) if name in parameters else name}{colon}{style}}}"

    return re.sub(r"\{\{|\}\}|\{([^{}]*)\}|[{}]", field, words.unquote(string.text))
