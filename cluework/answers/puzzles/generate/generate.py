"""Makes a puzzle from rules: a random solution, and then as few of its entries as keep it the only one."""

import re
from collections.abc import Mapping, Sequence
from random import Random

from cluework.answers.job import Job
from cluework.answers.notices import describe_clue
from cluework.answers.puzzles.generate.generate_result import GenerateResult
from cluework.answers.puzzles.searching.optimising.optimum import optimum
from cluework.answers.puzzles.searching.possible import pinning, value_in
from cluework.answers.puzzles.searching.preparing import prepare
from cluework.answers.puzzles.searching.search import Search, Solution, flatten
from cluework.answers.puzzles.solve.solve import solve
from cluework.answers.puzzles.solve.solve_result import SolveResult
from cluework.answers.puzzles.solve.wanted import Wanted
from cluework.base.errors import InternalError, Mistake
from cluework.base.text import did_you_mean, listing, plural
from cluework.dsl.puzzle.checking.checker import read_puzzle
from cluework.dsl.puzzle.domains import Value, show_value
from cluework.dsl.puzzle.reading.cleaning import plain_name
from cluework.dsl.puzzle.rewriting import given_table, rules_only, without_tables
from cluework.dsl.puzzle.tree import Family, Puzzle
from cluework.encoders.grounding import nodes
from cluework.encoders.grounding.nodes import Unknown
from cluework.logic.clauses import Literal

NO_SOLUTION = "The rules have no solution, so no puzzle can be made from them."
_MAX_TRIES = 100
_SHUFFLED_VALUES = 128


def generate(job: Job, names: Sequence[str], seed: int) -> GenerateResult:
    """The puzzle with a `given` table for each unknown of these names, or else why there is none."""
    names = [*map(plain_name, names)]
    with job.source.reporting():
        # This shows an error where the user wrote it, which the rewritten text would not.
        checked = read_puzzle(without_tables(job.source, names, job.budget), job.overrides, job.budget)
        job.source.warnings += checked.source.warnings
        rules = rules_only(job.source, names, job.only_numbers("generate"), job.budget)
        search = Search(prepare(job.with_text(rules)._replace(overrides={})), job)
        return _generate(search, rules, [family_named(search.puzzle, name) for name in dict.fromkeys(names)], seed)


def stamp(seed: int) -> str:
    """The comment line that says how a text was made."""
    return f"# Generated with --seed {seed}.\n"


def unstamped(text: str) -> str:
    """The text without the stamp that it may open with."""
    return re.sub(r"\A# Generated with --seed -?\d+\.\n", "", text)


def family_named(puzzle: Puzzle, name: str) -> Family:
    """The unknown that `--given` names. Raises a mistake if there is none."""
    names = {family.name: family for family in puzzle.families}
    if name not in names:
        hint = did_you_mean(name, names) or f"The unknowns are {listing(list(names), most=12) or 'none'}."
        raise Mistake(None, f"--given {name}: the file has no unknown of that name", hint)
    return names[name]


def _generate(search: Search, rules: str, families: Sequence[Family], seed: int) -> GenerateResult:
    job, grounded = search.job, search.grounded
    if optimum(search)[0] is None:
        clash = listing([describe_clue(c) for c in solved(job, rules).conflict], most=8)
        message = f"{NO_SOLUTION} To blame: {clash}" if clash else NO_SOLUTION
        return GenerateResult(status="none", seed=seed, message=message)
    # A seed of its own for each sign, since Random drops it.
    random = Random(f"{seed}")
    entries = [unknown for family in families for unknown in grounded.unknowns[family].values()]
    untried, tries, loose = search.circuit.fresh(), 0, ""
    while tries < _MAX_TRIES and (start := search.find([untried])):
        tries += 1
        random.shuffle(entries)
        chosen, solution = random_solution(search, start, entries, untried, random)
        if (pinned := pinning(search, solution, entries)) is not None:
            return _puzzle(search, rules, families, {u: value_in(solution, u) for u in pinned}, solution, seed)
        loose = loose or _what_stays_open(search, solution, chosen)
        search.require((-untried, *[-literal for literal in chosen]))
    which = f"each of the {tries} ways that were tried" if tries == _MAX_TRIES else "every way"
    message = (
        f"{listing([family.name for family in families])} cannot pin the solution down: "
        f"{which} to fill in all of it leaves more than one. "
        f"For example, {loose}. Give another unknown, add a rule, or leave what does not matter out of 'show'."
    )
    return GenerateResult(status="multiple", seed=seed, message=message)


def random_solution(
    search: Search, solution: Solution, entries: Sequence[Unknown], untried: Literal, random: Random
) -> tuple[list[Literal], Solution]:
    """A literal for a random value of each entry, and a solution in which those and `untried` hold.

    Each entry in turn gets the first value, in a random order, that leaves a solution. Only whether there is one
    matters, so the engine has no say in the values.
    """
    chosen: list[Literal] = []
    model = solution.model

    def holds(literal: Literal, is_old: bool) -> bool:
        nonlocal model
        if is_old and model.holds(literal):
            return True
        if found := search.solver.satisfiable([untried, *chosen, literal]):
            model = search.solver.engine.model()
        return found

    for done, unknown in enumerate(entries):
        search.budget.detail = f"{done:,} of {plural(len(entries), 'entry', 'entries')} chosen"
        values = unknown.family.domain.values
        is_narrow = not isinstance(values, range) or unknown.family.domain.size <= _SHUFFLED_VALUES
        while isinstance(values, range) and values.stop - values.start > _SHUFFLED_VALUES:
            middle = (values.start + values.stop) // 2
            half, other = random.sample([range(values.start, middle), range(middle, values.stop)], 2)
            values = half if holds(search.literal(nodes.within(unknown, half)), False) else other
        options = (search.encoding.has_value(unknown, value) for value in random.sample(values, len(values)))
        chosen.append(next(literal for literal in options if holds(literal, is_narrow)))
    if not (final := search.find(chosen)):
        raise InternalError("values that were chosen one by one do not make a solution")
    return chosen, final


def _what_stays_open(search: Search, solution: Solution, chosen: Sequence[Literal]) -> str:
    other = search.find_any(search.projection.blocking_clause(solution.model), chosen)
    assert other is not None
    one, two = (flatten(search.puzzle, each.valuation) for each in (solution, other))
    key = next(key for key in one if one[key] != two[key])
    return f"{key} can be {show_value(one[key])} or {show_value(two[key])}"


def solved(job: Job, text: str) -> SolveResult:
    """The result of `solve` for a text. Unlike `solve`, it raises `Stopped` if time runs out."""
    result = solve(job.with_text(text)._replace(overrides={}), Wanted())
    job.budget.check()
    return result


def _puzzle(
    search: Search,
    rules: str,
    families: Sequence[Family],
    given: Mapping[Unknown, Value],
    solution: Solution,
    seed: int,
) -> GenerateResult:
    """Writes the puzzle out, and solves that text afresh to check it."""
    if not given:
        search.job.source.warn(None, "the rules have just one solution as they are, so the table is blank")
    table = "\n".join(given_table(f, {u.arguments: v for u, v in given.items() if u.family is f}) for f in families)
    text = f"{rules.rstrip()}\n\n{stamp(seed)}{table}\n"
    flat = flatten(search.puzzle, solution.valuation)
    if solved(search.job, text).solutions != (flat,):
        raise InternalError("the generated puzzle does not have exactly the intended solution")
    entries = {u.key: given[u] for family in families for u in search.grounded.unknowns[family].values() if u in given}
    return GenerateResult(status="unique", seed=seed, puzzle=text, given=entries, solution=flat)
