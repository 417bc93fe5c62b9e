"""Checks `grid` and `needs`. What is wrong with the data is reported where the data stands."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from cluework.base.errors import Mistake, Span
from cluework.base.text import closest, listing, plural, shorten
from cluework.dsl.puzzle import syntax, tree
from cluework.dsl.puzzle.checking.data.allowed import Allowed
from cluework.dsl.puzzle.checking.data.attempts import Attempt
from cluework.dsl.puzzle.checking.data.shapeless import up_to
from cluework.dsl.puzzle.checking.declared_domains import DomainReader
from cluework.dsl.puzzle.checking.scope import Meaning, describe
from cluework.dsl.puzzle.domains import Domain, Kind, Value, as_number, kind_of, show_key, show_value
from cluework.dsl.puzzle.geometry import Grid
from cluework.dsl.puzzle.meaning.evaluate import Evaluator, Referee


def missing_data(rules: str, needs: Sequence[syntax.Needs], use: Span, declared: Collection[str] = ()) -> Mistake:
    """The mistake for data that the `rules` need and do not get. One of the `declared` names may be a misspelling."""
    names = [f"'{each.signature.name.text}'" for each in needs]
    lines = [*map(_declaration, needs)]
    hint = f"Put {'these' if len(lines) > 1 else 'it'} above this line, as in: {'; '.join(lines)}"
    if near := closest(needs[0].signature.name.text, declared):
        hint += f" Perhaps '{near}' is meant to be {names[0]}."
    return Mistake(use, f"{rules} needs {listing(names)}, which {'are' if len(names) > 1 else 'is'} not given", hint)


def _declaration(needs: syntax.Needs) -> str:
    if needs.is_domain:
        return f"domain {needs.signature.name.text} = {{a, b}}"
    return f"const {needs.signature.name.text} = {'[...]' if needs.signature.domains else '1'}"


def _not_supplied(needs: syntax.Needs) -> Mistake:
    """The mistake for what the user's own file needs and does not get."""
    name = needs.signature.name
    value = f"{name.text}.csv" if needs.signature.domains or needs.is_domain else "1"
    hint = (
        f"Give it with -D {name.text}={value} or in the JSON of --data. Or put above this line: {_declaration(needs)}"
    )
    return Mistake(name.span, f"this puzzle needs '{name.text}', which is not given", hint)


class DataChecker:
    """Checks one file's demands. `rules` is what to call the file, and `use` the place to blame if data has none."""

    def __init__(self, domains: DomainReader, attempt: Attempt, rules: str, use: Span | None) -> None:
        self.domains, self.scope, self.rules, self.use = domains, domains.scope, rules, use
        self.attempt = attempt
        self.tables: dict[str, tree.Table] = {}

    def grid(self, statement: syntax.Grid) -> None:
        """Checks `grid`, and gives the puzzle its grid: from two numbers, or the shape of a table or an unknown."""
        first, *rest = statement.sizes
        names = [node for size in statement.sizes for node, _ in syntax.walk(size) if isinstance(node, syntax.Name)]
        self.attempt.sizes_the_grid([each for each in map(self.scope.find_name, names) if isinstance(each, tree.Table)])
        if rest:
            sizes = [as_number(self.domains.value_of(self.domains.known_number(size))) for size in statement.sizes]
        else:
            sizes = self._shape_of(first)
        if len(sizes) != 2 or min(sizes) < 1:
            message = "a grid has a height and a width, of at least 1"
            raise Mistake(self.use or statement.span, message, "For example: grid 8, 8")
        self.domains.checker.budget.limits.check("unknowns", sizes[0] * sizes[1], self.use or statement.span)
        earlier = self.scope.grid
        if earlier and [earlier.height, earlier.width] != sizes:
            message = f"a puzzle has one grid, and there is already one of {earlier.height} by {earlier.width}"
            raise Mistake(self.use or statement.span, message)
        self.scope.grid, self.attempt.grid = earlier or Grid(*sizes), tuple(sizes)

    def _shape_of(self, name: syntax.Expression) -> list[int]:
        """The height and the width of the table or the unknown that `grid` names."""
        meaning, span = self.scope.resolve(name.token) if isinstance(name, syntax.Name) else None, name.span
        domains = meaning.parameters if isinstance(meaning, tree.Table | tree.Family) else ()
        if len(domains) == 2 and all(domain.same_values(up_to(domain.size)) for domain in domains):
            return [domain.size for domain in domains]
        if isinstance(meaning, tree.Table):
            message = f"{self.rules} needs '{meaning.name}' to be a grid, with its rows and columns counted from 1"
            hint = f"It has {_shape(domains)}. Put each row on a line of its own."
            if meaning.type.kind is Kind.SET:
                hint = "Leave out the brackets around each row, and put each on a line of its own."
            raise Mistake(meaning.span or self.use or span, message, hint)
        message = "'grid' takes a height and a width, or the name of a table or an unknown with two arguments"
        raise Mistake(self.use or span, message)

    def needs(self, statement: syntax.Needs) -> None:
        """Checks that a number or a table is given as `needs` describes it. A table then takes that type."""
        name = statement.signature.name
        meaning, at = self.scope.file.declared.get(name.text, (None, 0))
        if meaning is None:
            raise missing_data(self.rules, [statement], self.use) if self.use else _not_supplied(statement)
        if statement.is_domain:
            if not isinstance(meaning, Domain):
                message = f"{self.rules} needs '{name.text}' to be a domain, but it is {_what(meaning)}"
                raise Mistake(self.use or name.span, message)
            return
        parameters, keys = self.domains.parameters(statement.signature)
        allowed = Allowed(self.domains, statement)
        if not parameters and isinstance(meaning, tree.Constant) and isinstance(meaning.value, int):
            if not allowed.has(meaning.value):
                message = f"'{name.text}' is {meaning.value}, but {self.rules} needs {allowed}"
                raise Mistake(self.use or name.span, message)
        elif parameters and isinstance(meaning, tree.Table):
            self.attempt.fit(meaning, parameters, allowed)
            self._check_shape(meaning, parameters)
            self.attempt.progress += 1
            self._check_entries(meaning, allowed, keys, statement.is_full)
            self.tables[name.text] = replace(meaning, type=allowed.type or meaning.type, choices=allowed.choices)
            self.scope.file.declared[name.text] = self.tables[name.text], at
        else:
            wanted = "a table" if parameters else "a number"
            message = f"{self.rules} needs '{name.text}' to be {wanted}, but it is {_what(meaning)}"
            raise Mistake(getattr(meaning, "span", None) or self.use or name.span, message)

    def _check_shape(self, table: tree.Table, parameters: tuple[Domain, ...]) -> None:
        given = table.parameters
        if len(parameters) != len(given) or not all(map(Domain.same_values, parameters, given)):
            message = f"'{table.name}' has {_shape(given)}, but here {self.rules} needs {_shape(parameters)}"
            raise Mistake(table.span or self.use, message)

    def _check_entries(self, table: tree.Table, allowed: Allowed, keys: Domain | None, is_full: bool) -> None:
        for key, value in table.entries.items():
            span = table.spans.get(key, self.use)
            if keys and key not in keys.members:
                raise Mistake(span, f"{self.rules} has no use for an entry at {show_key(table.name, key)}")
            if not allowed.has(value):
                shown = shorten(show_value(value), 30)
                message = f"'{shown}' cannot stand in {table.name}: {self.rules} takes {allowed}"
                raise Mistake(span, message, "An empty cell is '.'." if value == 0 and not is_full else None)
        if not is_full or table.type.kind is Kind.TRUTH:
            return
        size = tree.size_of(table.parameters, keys)
        self.domains.checker.budget.limits.check("steps", size, table.span or self.use)
        for each in keys.values if keys else tree.combinations(table.parameters):
            if each not in table.entries:
                span = table.spans.get(each, table.span or self.use)  # type: ignore[arg-type]
                raise Mistake(span, f"{self.rules} needs an entry at every place of {table.name}, and here is none")

    def requirement(self, statement: syntax.Requirement) -> None:
        """Checks `needs "what": formula`. Where a `forall` fails, the entry at fault is blamed."""
        checker = self.domains.checker
        typed = checker.formula(statement.body, {})
        if not typed.known:
            raise Mistake(typed.span, "what a rule file needs must be known without solving")
        evaluator, node = Evaluator(None, Referee(checker.budget)), typed.node
        message = f"{self.rules} needs {statement.what}"
        if isinstance(node, tree.Aggregate) and node.function == "forall" and node.loop:
            for _ in evaluator.bindings(node, node.loop):
                if not evaluator.value(node.items[0]):
                    failing = evaluator.bound[node.loop.binders[0].variable]
                    raise Mistake(self._place_of(failing, node) or typed.span, message)
        elif not evaluator.value(node):
            grid = self.scope.grid
            hint = f"The grid has {plural(grid.height, 'row')} of {grid.width:,}." if grid else None
            raise Mistake(self.use or typed.span, message, hint)
        self.attempt.progress += 1

    def _place_of(self, value: Value, node: tree.Aggregate) -> Span | None:
        """The entry for a failing value: in the table that the loop runs over, or else in one that it reads."""
        assert node.loop is not None
        if kind_of(value) is Kind.SET and isinstance(value, tuple) and value:
            value = value[0]
        key = value if isinstance(value, tuple) else (value,)
        names = [getattr(node.loop.binders[0].collection, "name", None)]
        names += [part.name for part in tree.parts_of(node) if isinstance(part, tree.Table)]
        tables = [*(self.tables[name] for name in names if name in self.tables), *self.tables.values()]
        return next((table.spans[key] for table in tables if key in table.spans), self.use)


def _what(meaning: Meaning) -> str:
    if isinstance(meaning, tree.Table):
        return "a table"
    return "a number" if isinstance(meaning, tree.Constant) and isinstance(meaning.value, int) else describe(meaning)


def _shape(domains: Sequence[Domain]) -> str:
    if not all(domain.same_values(up_to(domain.size)) for domain in domains) or len(domains) > 2:
        return f"the arguments {listing([domain.spelled_out() for domain in domains])}"
    if len(domains) == 1:
        return f"{plural(domains[0].size, 'entry', 'entries')} on one line"
    return f"{plural(domains[0].size, 'row')} of {domains[1].size:,}"
