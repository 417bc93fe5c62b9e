"""What the names of a puzzle stand for, and what to say when one stands for nothing."""

import re
from collections.abc import Container, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import NamedTuple, assert_never

from cluework.base.errors import Mistake, Span
from cluework.base.source import Source
from cluework.base.text import closest, did_you_mean, shorten
from cluework.dsl.lookalikes import difference, twin_of
from cluework.dsl.puzzle import built_ins, syntax, tree
from cluework.dsl.puzzle.domains import BOOL, TRUTH, Domain, Kind, Value
from cluework.dsl.puzzle.geometry import Grid
from cluework.dsl.puzzle.hints.other_notations import FOREIGN_CONNECTIVES, POSSIBLE_HINT, function_hint
from cluework.dsl.puzzle.vocabulary import words
from cluework.dsl.tokens import Excused, Token

_GRID_WORDS = ("cells", "corners", "rows", "columns", "directions", "height", "width")
_GRID_HINT = "A statement such as 'grid 8, 8' or 'grid clue' gives the cells, with their rows and columns."


class Definition(NamedTuple):
    """A `def`, with a lower bound on the parts of its expansion as its `size`."""

    statement: syntax.Def
    size: int


Meaning = tree.Constant | Domain | tree.Family | tree.Table | tree.Category | Definition


def could_be_free(name: str) -> bool:
    """Whether a name has the form of a free variable: one letter, and perhaps digits."""
    return name[0].isalpha() and re.fullmatch(r"[\d₀-₉]*", name[1:]) is not None


def arity(meaning: Meaning | None) -> int:
    """How many arguments it takes, which is 0 for a name that is not declared."""
    if isinstance(meaning, Definition):
        return len(meaning.statement.parameters)
    return len(meaning.parameters) if isinstance(meaning, tree.Family | tree.Table) else 0


def describe(meaning: Meaning) -> str:
    """What an error calls it: `a predicate`."""
    match meaning:
        case tree.Constant(str()):
            return "a name in a domain"
        case tree.Constant() | tree.Table():
            return "a constant"
        case Domain():
            return "a domain"
        case tree.Category():
            return "a category"
        case tree.Family():
            return "a predicate" if meaning.domain.kind is Kind.TRUTH else "an unknown"
        case Definition():
            return "a definition"
        case _:
            assert_never(meaning)


class File:
    """The names of one file, each with the offset from which it can be seen."""

    def __init__(self, start: int, code: str, upcoming: dict[str, Span], use: Span | None = None) -> None:
        """`use` is the statement in the user's file that leads to this one."""
        self.start, self.code, self.upcoming, self.use = start, code, upcoming, use
        self.declared: dict[str, tuple[Meaning, int]] = {}
        self.imported: dict[str, tuple[Meaning, int]] = {}
        """The names of the rule files that it uses. Its own names hide these."""

    @cached_property
    def quoted_names(self) -> set[str]:
        """What stands in quotes outside its tables."""
        return set(re.findall(rf"=\s*\[[^]]*+|({words.STRING})", self.code))


class Scope:
    """The declarations. A use sees only those that stand before it, even from inside a definition.

    A rule file sees its own names and the data that it needs, so no other name of the user's can change its meaning.
    """

    def __init__(self, source: Source, plain_logic: bool, file: File) -> None:
        self.source = source
        self.plain_logic = plain_logic
        self.families: list[tree.Family] = []
        self.categories: list[tree.Category] = []
        self.category_of: dict[tree.Family, tree.Category] = {}
        self.excused: set[str] = set()
        self.defining: str | None = None
        self.replaced: dict[Domain, Sequence[Value]] = {}
        """Each domain to which data has given other members, or another order, with those that the file has for it."""
        self.grid: Grid | None = None
        self.file = file
        """The one that is being checked."""
        self._files = {0: self.file}
        self._listing: dict[Value, list[Domain]] = {}

    @property
    def _declared(self) -> dict[str, tuple[Meaning, int]]:
        return self.file.imported | self.file.declared

    def has_file(self, start: int) -> bool:
        """Whether the file that starts at this offset is in use already."""
        return start in self._files

    def file_at(self, span: Span) -> File:
        """The file that a span lies in. One in a data file counts as the user's own."""
        if len(self._files) == 1:
            return self.file
        return self._files.get(self.source.file_at(span.start)[0], self._files[0])

    @contextmanager
    def using(self, rules: File, at: Span) -> Iterator[None]:
        """Makes a rule file the present one for a while. Its user then sees its names from `at` on."""
        user, self.file = self.file, rules
        self._files[rules.start] = rules
        try:
            yield
        finally:
            self.file = user
            for name, (meaning, _) in (rules.imported | rules.declared).items():
                user.imported[name] = meaning, at.start

    def declare(self, name: Token, meaning: Meaning, visible_from: int | None = None) -> None:
        """Gives a name its meaning in the present file, from where it stands unless told. Raises if it has one."""
        if name.text in self.file.declared:
            earlier, at = self.file.declared[name.text]
            message = f"'{name.text}' is already {describe(earlier)}, from line {self.source.line_of(at)}"
            raise Mistake(name.span, message, "Choose another name for one of them.")
        if isinstance(meaning, tree.Family):
            self._refuse_twin(meaning)
            self.families.append(meaning)
        self.file.declared[name.text] = meaning, name.span.start if visible_from is None else visible_from

    def _refuse_twin(self, family: tree.Family) -> None:
        """Raises if another file has an unknown of this name, since a solution names those of all the files."""
        for other in self.families if len(self._files) > 1 else ():
            if other.name == family.name:
                mine, theirs = sorted([other.span, family.span])
                rules = self.source.file_at(theirs.start)[1].name
                raise Mistake(mine, f"'{family.name}' is also an unknown of {rules}", "Choose another name.")

    def is_free_for_a_name(self, name: Token) -> bool:
        """Whether a word can be a domain's value, since the file gives it no other meaning."""
        meaning, _ = self.file.declared.get(name.text, (None, 0))
        is_the_name = isinstance(meaning, tree.Constant) and meaning.value == name.text
        return is_the_name or (meaning is None and name.text not in self.file.upcoming)

    def introduce(self, names: Iterable[Token], domain: Domain) -> None:
        """Declares names as values of a domain. A name may be in several."""
        for name in names:
            meaning, _ = self.file.declared.get(name.text, (None, 0))
            if not isinstance(meaning, tree.Constant) or meaning.value != name.text:
                self.declare(name, tree.Constant(name.text))
            self._listing.setdefault(name.text, []).append(domain)

    def introduce_from_data(self, domain: Domain, at: Token, written: Container[Value] = ()) -> None:
        """Declares the names of a domain that data has, in place of those that are `written` for it.

        One that the file uses for something else is only a value.
        """
        names = [Token(name, at.span) for name in domain.values if isinstance(name, str)]
        for name in names:
            if name.text in written or self.is_free_for_a_name(name):
                self.introduce([name], domain)
            else:
                self._listing.setdefault(name.text, []).append(domain)

    def names(self) -> list[str]:
        """The names that the domains so far list."""
        return [name for name in self._listing if isinstance(name, str)]

    def grid_for(self, word: Token) -> Grid:
        """The grid that this word needs. Raises if there is none."""
        if self.grid is None:
            raise Mistake(word.span, f"'{word.text}' needs a grid, and none is declared above", _GRID_HINT)
        return self.grid

    def domains_listing(self, names: frozenset[Value]) -> list[Domain]:
        """The domains that hold all these names."""
        candidates = self._listing.get(min(names), []) if names else []
        return [domain for domain in candidates if all(name in domain.members for name in names)]

    def in_order(self, names: frozenset[Value]) -> Domain:
        """A domain that lists all these names, or else one that has them as they were declared."""
        listing = self.domains_listing(names)
        return listing[0] if listing else Domain(tuple(name for name in self._listing if name in names), Kind.NAME)

    def named_domains(self) -> list[str]:
        """The names of the domains that the present file has so far."""
        return [name for name, (meaning, _) in self._declared.items() if isinstance(meaning, Domain)]

    def is_declared_anywhere(self, name: str) -> bool:
        """Whether the present file declares the name, above or below."""
        return name in self.file.upcoming

    def quote(self, span: Span) -> str:
        """The text of a span for a message, shortened and in quotes."""
        return f"'{shorten(self.source.written(span), 40)}'"

    def find(self, name: Token) -> Meaning | None:
        """What a name means at the place where it stands, or None."""
        file = self.file_at(name.span)
        for names in (file.declared, file.imported):
            meaning, at = names.get(name.text, (None, 0))
            if meaning and at <= name.span.start:
                return meaning
        return self._of_the_grid(name.text) if self.grid and name.text not in file.upcoming else None

    def _of_the_grid(self, name: str) -> Meaning | None:
        if name in words.DIRECTIONS:
            return tree.Constant(words.DIRECTIONS[name])
        meaning = getattr(self.grid, name) if name in _GRID_WORDS else None
        return tree.Constant(meaning) if isinstance(meaning, int) else meaning

    def find_name(self, node: syntax.Expression, local: Container[str] = ()) -> Meaning | None:
        """What an expression means if it is a bare name that no `local` one hides, or else None."""
        return self.find(node.token) if isinstance(node, syntax.Name) and node.text not in local else None

    def resolve(self, name: Token, nearby: Iterable[str] = ()) -> Meaning:
        """Like `find`, but raises with `nearby` among its suggestions. In plain logic it declares a proposition."""
        if meaning := self.find(name):
            return meaning
        if self.plain_logic and name.text not in self.file.upcoming:
            proposition = tree.Family(name.text, name.span, (), BOOL, TRUTH)
            self.declare(name, proposition)
            return proposition
        raise self.undeclared(name, nearby)

    def undeclared_call(self, call: syntax.Call) -> Exception:
        """The error for an undeclared `F(a)` or `f(x)`. It only suggests what takes arguments."""
        name = call.name
        places = ", ".join(self._likely_domain(argument) for argument in call.arguments)
        advice = f"Declare it, as in: pred {name.text}({places})"
        if self._is_used_as_a_term(call.span):
            advice = f"Declare it with its possible values, as in: var {name.text}({places}): 1..9"
        if self._takes_a_number(call):
            advice = f"It is not built in. Define it, as in: def {name.text}(n) := ..."
        if form := FOREIGN_CONNECTIVES.get(name.text.lower()):
            sides = [f"({self.source.written(argument.span)})" for argument in call.arguments]
            hint = f"Write {form.format(*sides) if len(sides) == 2 else form.format('A', 'B')}."
            return Mistake(name.span, f"'{name.text}' is not a connective of the language", hint)
        if name.text.lower() in ("possible", "possibly", "could"):
            return Mistake(name.span, f"'{name.text}' is not a word of the language", POSSIBLE_HINT)
        takes_names = any(isinstance(each, syntax.Name) and each.text in self._listing for each in call.arguments)
        is_known_later = name.text in self.excused or name.text in self.file.upcoming
        if (instead := function_hint(name.text)) and not takes_names and not is_known_later:
            return Mistake(name.span, f"'{name.text}' is not declared", instead)
        callable_names = [each for each, (meaning, _) in self._declared.items() if arity(meaning)]
        return self._unknown(name, [*callable_names, *built_ins.BUILT_INS, "not"], advice)

    def _takes_a_number(self, call: syntax.Call) -> bool:
        """Whether an argument holds an unknown number that is no place, as only a function of arithmetic would."""
        meanings = [self.find_name(part) for each in call.arguments for part, _ in syntax.walk(each)]
        unknowns = [meaning for meaning in meanings if isinstance(meaning, tree.Family)]
        return any(each.domain.kind is Kind.NUMBER and each not in self.category_of for each in unknowns)

    def _is_used_as_a_term(self, span: Span) -> bool:
        """Whether it stands beside arithmetic or a comparison, like a function, and unlike a predicate."""
        text = self.source.whole_text
        before, after = text[max(0, span.start - 9) : span.start], text[span.end : span.end + 9]
        if re.search(r"(?:[=≠≤≥+*]|(?<![-=])[<>]|(?<!<)-) *$", before):
            return True
        return re.match(r" *(?:=(?!>)|!=|[≠≤≥+*>∈]|<(?![-=]>|- )|-(?!>)|in\b)", after) is not None

    def _likely_domain(self, argument: syntax.Expression) -> str:
        candidates = self.named_domains()
        if isinstance(argument, syntax.Name) and argument.text in self._listing:
            candidates = [str(self._listing[argument.text][0])]
        return candidates[0] if len(candidates) == 1 else "DOMAIN"

    def undeclared(self, name: Token, nearby: Iterable[str] = (), advice: str | None = None) -> Exception:
        """The error for an undeclared name. It suggests a close one, `nearby` if it can, or gives `advice`."""
        candidates = list(nearby)
        if not closest(name.text, candidates):
            candidates = [*self._declared, "true", "false", *(_GRID_WORDS if self.grid else ())]
        return self._unknown(name, candidates, advice or "Declare it with var, pred, const or domain.")

    def _unknown(self, name: Token, candidates: Iterable[str], advice: str) -> Exception:
        if name.text in self.excused:
            return Excused()
        if (span := self.file.upcoming.get(name.text)) and span.start > name.span.start:
            message = f"'{name.text}' is used before its declaration on line {self.source.line_of(span.start)}"
            return Mistake(name.span, message, "Move the declaration up.")
        for domain in (domain for domain, written in self.replaced.items() if name.text in written):
            return Mistake(name.span, f"'{name.text}' is not among the members that the data gives {domain}")
        if span and name.text == self.defining:
            hint = "For a chain of steps of any length, as from a parent to an ancestor, use reaches(a, b, arc)."
            return Mistake(name.span, f"'{name.text}' uses itself, but a definition cannot be recursive", hint)
        if name.text in (*_GRID_WORDS[:4], *words.DIRECTIONS) and not self.grid and not closest(name.text, candidates):
            return Mistake(name.span, f"'{name.text}' is not declared", _GRID_HINT)
        if name.text in ("int", "integer", "nat"):
            return Mistake(name.span, f"'{name.text}' is not declared", "Every domain is finite. Write a range: 0..99.")
        if twin := twin_of(name.text, self._declared):
            message = f"'{name.text}' is not declared. It looks like '{twin}', but {difference(name.text, twin)}"
            return Mistake(name.span, message, f"Did you mean '{twin}'?")
        guess = closest(name.text, candidates)
        if guess and guess in self._declared and words.as_written(guess) != guess:
            return Mistake(name.span, f"'{name.text}' is not declared", f"Did you mean {words.as_written(guess)}?")
        hint = self._slip(name) or self._run_together(name) or did_you_mean(name.text, candidates) or advice
        return Mistake(name.span, f"'{name.text}' is not declared", hint)

    def _slip(self, name: Token) -> str | None:
        """A hint for a name that is really another notation, such as `x²`, `T` or `Ann-Marie`."""
        text, (start, end) = self.source.whole_text, name.span
        if power := re.fullmatch(r"(\w+?)([²³])", name.text):
            return f"For a power, write {power[1]} ** {'2' if power[2] == '²' else '3'}."
        if name.text.lower().replace("_", "") in ("alldifferent", "alldiff"):
            return "Write distinct(...)."
        if re.search(r"(?:%|//) +$", text[max(0, start - 4) : start]) and len(name.text) > 1:
            return "If this is a note, start it with '#'."
        if name.text in ("T", "F") and text[end : end + 1] != "(":
            return f"For the constant, write {'true' if name.text == 'T' else 'false'}."
        if re.match(r"-[^\W\d]", text[end : end + 2]) and text[:start].rstrip()[-1:] in "{,":
            if len(name.text) == 1 and not re.match(r"-\w\w", text[end : end + 3]):
                return "A set of names lists them one by one."
            whole = re.compile(r"[\w-]+").match(text, start)
            return f'A name with a hyphen stands in quotes: write "{whole[0] if whole else name.text}".'
        return None

    def _run_together(self, name: Token) -> str | None:
        """A hint for declared letters that are written as one word: `AB`, `SEND` or `Fx`."""
        if 1 < len(name.text) < 20 and name.text.isupper() and all(letter in self._declared for letter in name.text):
            meanings = [self._declared[letter][0] for letter in name.text]
            if all(isinstance(each, tree.Family) and each.domain.kind is Kind.TRUTH for each in meanings):
                return f"For 'and', write {' ∧ '.join(name.text)}."
            return f"For the number with these digits, write number({', '.join(name.text)})."
        if re.fullmatch(r"[A-Z][a-z]{1,3}", name.text) and arity(self.find(Token(name.text[0], name.span))):
            return f"Arguments stand in brackets: write {name.text[0]}({', '.join(name.text[1:])})."
        return None
