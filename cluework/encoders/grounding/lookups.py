"""Grounds an unknown or a table at its arguments."""

import re
from collections.abc import Callable, Container, Mapping, Sequence
from math import prod
from typing import Any

from cluework.base.errors import Span
from cluework.dsl.puzzle import tree
from cluework.dsl.puzzle.domains import Domain, Kind, Type, Value, show_key, show_value
from cluework.encoders.grounding import nodes
from cluework.encoders.grounding.expander import GUARD_HINT, Expander
from cluework.encoders.grounding.loops import Compiled
from cluework.encoders.grounding.nodes import KNOWN

Target = tree.Family | tree.Table


def entries_of(expander: Expander, target: Target) -> Mapping[tree.Arguments, Any]:
    """A table's values or a family's unknowns, by their arguments. An unknown on edges is there both ways round."""
    if isinstance(target, tree.Table):
        return target.entries
    unknowns = expander.unknowns[target]
    if not target.is_on_edges:
        return unknowns
    if target not in expander.made:
        expander.made[target] = {key[2:] + key[:2]: unknown for key, unknown in unknowns.items()} | dict(unknowns)
    both_ways: Mapping[tree.Arguments, Any] = expander.made[target]
    return both_ways


def any_value(of: Type) -> Value:
    """Some value of this type, to stand in for a missing one beside a need that is false."""
    if of.kind is Kind.TUPLE:
        return tuple([any_value(leaf) for leaf in of.leaves])
    return min(of.names, default="") if of.kind is Kind.NAME else 0


def apply(expander: Expander, node: tree.Apply) -> Compiled:
    """Compiles an unknown or a table at its arguments. With no entry, a predicate is false and a term has no value."""
    partial_before = expander.partial_parts
    entries, arguments = entries_of(expander, node.target), _arguments(expander, node)
    is_predicate, is_strict = node.target.type.kind is Kind.TRUTH, node.known and not expander.is_lenient
    may_lack_a_value, is_one_way = expander.partial_parts > partial_before, _has_one_way_edges(node.target)

    def at_known() -> Any:
        key = arguments()
        entry = entries.get(key)
        if entry is None and not is_predicate:
            raise expander.mistake(node.span, _why_missing(node.target, key), GUARD_HINT)
        if entry is None and is_one_way:
            warn_if_turned(expander, key, entries, node.span)
        return False if entry is None else entry

    if is_strict and not may_lack_a_value:
        return at_known
    if is_predicate:
        return expander.false_without_value(lambda: _element(expander, node, arguments()))
    if is_strict:
        arguments = expander.with_a_value(arguments, node.span, f"an argument of {node.target.name}")
        return at_known
    return lambda: _element(expander, node, arguments())


def _has_one_way_edges(target: Target) -> bool:
    if isinstance(target, tree.Table):
        return target.is_on_edges
    return not target.is_on_edges and target.keys is not None and Type.of(target.keys).is_a_pair_of_cells


def warn_if_turned(expander: Expander, key: Any, edges: Container[Any], span: Span | None) -> None:
    """Warns if a missing edge is there the other way round. Only an unknown on the grid's edges takes both."""
    if span is None or ("turned", span) in expander.made or key[2:] + key[:2] not in edges:
        return
    expander.made["turned", span] = True
    start, file = expander.source.file_at(span.start)
    line = file.line_text(file.line_of(span.start - start))
    pairs = set(re.findall(r"\(([^(),]+),([^(),]+)\)", line.replace(" ", "")))
    if any(one != other and (other, one) in pairs for one, other in pairs):
        return  # Its writer has thought of both ways.
    one, other = show_value(key[:2]), show_value(key[2:])
    message = f"{expander.context()}there is an edge from {other} to {one} but not the other way, so this is false"
    hint = "If the way does not matter, ask for both, as in: link(a, b) or link(b, a)"
    expander.source.warn(span, message, hint)


def _warn_if_any_turned(expander: Expander, node: tree.Apply, arguments: tuple[Any, ...]) -> None:
    """Warns if the arguments, some of them unknown, could name an edge the wrong way round."""
    edges = entries_of(expander, node.target)
    for turned in (key[2:] + key[:2] for key in edges if ("turned", node.span) not in expander.made):
        could_be_meant = all(a == b for a, b in zip(arguments, turned, strict=True) if isinstance(a, KNOWN))
        if could_be_meant and turned not in edges:
            warn_if_turned(expander, turned, edges, node.span)


def _arguments(expander: Expander, node: tree.Apply) -> Callable[[], tuple[Any, ...]]:
    """Compiles the arguments to a key. In `cell(c)` the pair is the key as it stands, and is not taken apart."""
    parts = [part for part in node.arguments if isinstance(part, tree.Part)]
    if node.known and parts and [part.index for part in parts] == [*range(len(node.arguments))]:
        whole, width = parts[0].operand, len(parts)
        if isinstance(whole, tree.Variable) and all(part.operand is whole for part in parts):
            bound = expander.bound
            return lambda: bound[whole][:width]
    return expander.compile_all(node.arguments)


def _element(expander: Expander, node: tree.Apply, arguments: tuple[Any, ...]) -> Any:
    """The entry at arguments that may be unknown, or may have no entry."""
    target = node.target
    if _has_one_way_edges(target):
        _warn_if_any_turned(expander, node, arguments)
    open_places = tuple([at for at, argument in enumerate(arguments) if not isinstance(argument, KNOWN)])
    known = tuple([argument for argument in arguments if isinstance(argument, KNOWN)])
    entries = (_slices(expander, target, open_places) if open_places else entries_of(expander, target)).get(known)
    if entries is None and target.type.kind is Kind.TRUTH:
        return False
    if entries is None:
        expander.needs.append(False)
        return any_value(target.type)
    return _at_unknowns(expander, node, arguments, entries) if open_places else entries


def _at_unknowns(
    expander: Expander, node: tree.Apply, arguments: tuple[Any, ...], entries: Mapping[tree.Arguments, Any]
) -> nodes.Element:
    """A choice among the entries, which are keyed by the values of the arguments that are not known."""
    target = node.target
    expander.meter.charge(len(entries), node.span)
    places = [place for place in zip(arguments, target.parameters, strict=True) if not isinstance(place[0], KNOWN)]
    indices = [nodes.count([index]) if domain.kind is Kind.TRUTH else index for index, domain in places]
    if target.type.kind is Kind.TRUTH:
        return nodes.Holds(target.name, arguments, indices, entries)
    if len(entries) == prod(domain.size for _, domain in places):
        expander.needs += [nodes.within(i, domain.members) for i, (_, domain) in zip(indices, places, strict=True)]
    else:
        expander.needs.append(nodes.Holds(f"defined {target.name}", arguments, indices, dict.fromkeys(entries, True)))
    return nodes.Element(target.name, arguments, indices, entries)


def _slices(expander: Expander, target: Target, open_places: tuple[int, ...]) -> Mapping[tree.Arguments, Any]:
    """The entries, by their known arguments and then by the others."""
    if (target, open_places) not in expander.made:
        groups: dict[tree.Arguments, dict[tree.Arguments, Any]] = {}
        for key, entry in entries_of(expander, target).items():
            known = tuple([value for at, value in enumerate(key) if at not in open_places])
            groups.setdefault(known, {})[tuple([key[at] for at in open_places])] = entry
        expander.made[target, open_places] = groups
    slices: Mapping[tree.Arguments, Any] = expander.made[target, open_places]
    return slices


def owner(expander: Expander, node: tree.Owner) -> Compiled:
    """Compiles `Pet(bob)`, as a choice among the names of the members."""
    place, category = expander.compile(node.place), node.category
    members = [expander.unknowns[member][()] for member in category.members]

    def owner() -> nodes.Term:
        at = place()
        branches = [(nodes.comparison("=", member, at), member.key) for member in members]
        if len(members) == category.domain.size:
            expander.needs.append(nodes.within(at, category.domain.members))
        else:
            expander.needs.append(nodes.disjunction([is_there for is_there, _ in branches]))
        return nodes.choice(branches[:-1], branches[-1][1] if branches else "")

    return owner


def edge_check(expander: Expander, node: tree.Apply) -> Callable[[], None]:
    """A function that warns if a conclusion is outside its domain: `p(i) -> p(i + 1)` forbids the last `p`."""
    arguments = expander.compile_all(node.arguments)

    def check() -> None:
        key, has_a_value = expander.taking_needs(arguments)
        if ("warned", node.span) in expander.made or (has_a_value and not _outside(node.target, key)):
            return
        expander.made["warned", node.span] = True
        why = _why_missing(node.target, key) if has_a_value else f"an argument of {node.target.name} has no value"
        message = f"{expander.context()}{why}, so it is false and the premise must be too"
        expander.source.warn(node.span, message, "If the rule should stop at the edge, guard it with 'where'.")

    return check


def _outside(target: Target, key: Sequence[Value]) -> Domain | None:
    return next((d for value, d in zip(key, target.parameters, strict=True) if value not in d.members), None)


def _why_missing(target: Target, key: Sequence[Value]) -> str:
    if isinstance(target, tree.Table) and target.mixed and (entry := target.mixed.entries.get(tuple(key))) is not None:
        return f"{show_key(target.name, key)} is {show_value(entry)}, and not {target.type.kind.value}"
    domain = _outside(target, key) or (target.keys if isinstance(target, tree.Family) else None)
    return f"{show_key(target.name, key)} " + (f"is outside {domain}" if domain else "has no entry")
