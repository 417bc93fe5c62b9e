"""In a file that declares nothing, `C(d)` is a proposition like any other, whose name has brackets in it."""

import re
from collections.abc import Container

from cluework.base.errors import Mistake, Span
from cluework.base.text import closest
from cluework.dsl.puzzle import built_ins, syntax, tree
from cluework.dsl.puzzle.checking.scope import Scope
from cluework.dsl.puzzle.domains import show_key, show_value
from cluework.dsl.puzzle.hints.other_notations import FOREIGN_CONNECTIVES, JUSTIFICATIONS, leading_or
from cluework.dsl.puzzle.vocabulary import words
from cluework.dsl.puzzle.vocabulary.overbars import has_bars, letters_of, without_bars
from cluework.dsl.tokens import Token

_REMARK = rf"(?im)[ \t]+(\((?:\d+|{'|'.join(JUSTIFICATIONS)})\))\s*(?:#|$)"
_NOT_PREDICATES = ("assert", "assume", "alldifferent", "alldiff", "all_different", "neg", *FOREIGN_CONNECTIVES)


def could_be_a_proposition(call: syntax.Call, local: Container[str]) -> bool:
    """Whether a call that looks like a built-in could be one, as `prime(a)` can and `prime(7)` cannot."""
    if call.given or call.loop:
        return False
    if call.name.text in (*built_ins.FOR_GRIDS, *built_ins.FOR_GRAPHS):
        return True
    return all(isinstance(each, syntax.Name | syntax.Call) and not _is_local(each, local) for each in call.arguments)


def _is_local(node: syntax.Expression, local: Container[str]) -> bool:
    if isinstance(node, syntax.Call):
        return node.name.text in built_ins.BUILT_INS and not could_be_a_proposition(node, local)
    return isinstance(node, syntax.Name) and node.text in local


class Propositions:
    """Makes the propositions of plain logic, and notes what a reader of a textbook may have meant otherwise."""

    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self.arguments: dict[str, Token] = {}
        self.summands: list[syntax.Name] = []
        """The names that stand beside a `+` that means `or`."""
        self.in_clauses: list[syntax.Name] = []

    def applied(self, call: syntax.Call, local: Container[str]) -> tree.Family:
        """The proposition for a call such as `C(d)`, which its first use declares."""
        name, text = call.name, self.scope.source.whole_text
        if name.text.lower() in _NOT_PREDICATES or call.loop:
            raise self.scope.undeclared_call(call)
        if name.text in words.PLAIN_OPERATORS and text[name.span.end].isspace():
            raise leading_or(name)
        if remark := re.compile(_REMARK).match(text, name.span.end):
            hint = f"If it is a note, put '#' before it. If it is an argument of '{name.text}', close the gap."
            raise Mistake(Span(*remark.span(1)), f"'{remark[1]}' looks like a note after the formula", hint)
        meaning = self.scope.resolve(Token(self._key(call, local), name.span))
        assert isinstance(meaning, tree.Family)
        return meaning

    def _key(self, call: syntax.Call, local: Container[str]) -> str:
        arguments = []
        for argument in call.arguments:
            match argument:
                case syntax.Name(text=text) if text not in local:
                    self._note(Token(text, argument.span))
                    arguments.append(text)
                case syntax.Constant(value=value) if not isinstance(value, bool):
                    arguments.append(show_value(value))
                case syntax.Call(loop=None) if argument.name.text not in built_ins.FIRST_BUILT_INS:
                    arguments.append(self._key(argument, local))
                case _:
                    raise self._not_a_name(call, argument, local)
        if not arguments:
            built_in = built_ins.BUILT_INS.get(call.name.text)
            hint = f"Write {built_in.signature if built_in else call.name.text}."
            raise Mistake(call.span, "there is nothing in these brackets", hint)
        return show_key(call.name.text, arguments)

    def _note(self, argument: Token) -> None:
        if argument.text not in self.arguments and words.is_like_a_variable(argument.text):
            message = f"'{argument.text}' is not a variable here: with no domain it is one more name, like any other"
            hint = f"For every {argument.text}, write ∀{argument.text} (...) around the formula, and declare a domain."
            self.scope.source.warn(argument.span, message, hint)
        self.arguments.setdefault(argument.text, argument)

    def _not_a_name(self, call: syntax.Call, argument: syntax.Expression, local: Container[str]) -> Exception:
        name = call.name.text
        is_a_term = any(isinstance(node, syntax.Constant) for node, _ in syntax.walk(argument))
        is_a_term |= any(isinstance(node, syntax.Name) and node.text in local for node, _ in syntax.walk(argument))
        if is_a_term or len(call.arguments) > 1 or closest(name, (*built_ins.FIRST_BUILT_INS, "not")):
            return self.scope.undeclared_call(call)
        formula = self.scope.source.written(argument.span)
        hint = f"For 'and', write {name} ∧ ({formula})."
        if re.fullmatch(r"\w[\d₀-₉]*[vV]", name):
            hint = f"For 'or', write {name[:-1]} v ({formula})."
        return Mistake(call.span, "two formulas stand side by side, with no connective between them", hint)

    def note_disjunction(self, chain: syntax.Chain) -> None:
        """Notes the names in a sum or a clause, where books leave out a `·` or a comma."""
        text = self.scope.source.whole_text
        if any(text[operator.span.start] == "+" for operator in chain.operators):
            self.summands += [node for node, _ in syntax.walk(chain) if isinstance(node, syntax.Name)]
        elif chain.operators[0].span == chain.span:
            self.in_clauses += [node for node, _ in syntax.walk(chain) if isinstance(node, syntax.Name)]

    def mistakes(self) -> list[Mistake]:
        """The mistakes that only show once the whole file is read. It gives such warnings too."""
        atoms = {family.name for family in self.scope.families}
        found = [self._in_two_roles(token) for name, token in self.arguments.items() if name in atoms]
        predicates = {name.partition("(")[0] for name in atoms if "(" in name}
        for family in self.scope.families:
            if family.name in predicates:
                message = f"'{family.name}' and {family.name}(...) are separate propositions"
                self.scope.source.warn(family.span, message, "For 'and', put '∧' before the bracket.")
        for name in self.in_clauses:
            letters = letters_of(name.text)
            if len(letters) > 1 and atoms.issuperset(letters):
                hint = "Each clause has braces of its own, and commas between its literals: {{p, q}, {¬p}}"
                self.scope.source.warn(name.span, f"'{name.text}' is read as one name, not as a clause", hint)
        return found + self._products_in_sums(atoms)

    def _products_in_sums(self, atoms: set[str]) -> list[Mistake]:
        """Finds each `AB` beside a `+` whose letters are propositions too, and warns of one that only looks so."""
        found = []
        for name in {each.text: each for each in self.summands if each.text in atoms}.values():
            letters = letters_of(name.text)
            product = " · ".join(_with_bars_as_signs(name.text))
            hint = f"For 'and', write {product}. If it is one name, write '∨' for '+'."
            if len(letters) > 1 and atoms.issuperset(letters) and len(set(letters)) == len(letters):
                message = "these letters stand side by side, with no connective between them"
                found.append(Mistake(name.span, message, hint))
            elif _is_like_a_product(letters, atoms):
                self.scope.source.warn(name.span, f"'{name.text}' is read as one name, not as a product", hint)
        return found

    def _in_two_roles(self, name: Token) -> Mistake:
        message = f"'{name.text}' is an argument here, but elsewhere it is a proposition"
        hint = "For 'and', put '∧' before the bracket. To compare individuals, declare a domain and predicates."
        return Mistake(name.span, message, hint)


def _with_bars_as_signs(name: str) -> list[str]:
    letters = re.findall(r"\w[\d_₀-₉]*", name)
    return [f"¬{without_bars(letter)}" if has_bars(letter) else letter for letter in letters]


def _is_like_a_product(letters: list[str], atoms: Container[str]) -> bool:
    """Whether the letters read like a product, as `AB` and `xy` do, and `hot` does not."""
    if not 1 < len(letters) <= 5:
        return False
    word = "".join(letters)
    is_in_order = letters == sorted(set(letters)) and ord(letters[-1][0]) - ord(letters[0][0]) <= 5
    return word.isupper() or is_in_order or (len(letters) == 2 and any(letter in atoms for letter in letters))
