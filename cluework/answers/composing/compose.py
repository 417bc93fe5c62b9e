"""Makes a puzzle to order: a random solution, all the clues that it could have, and then as few as will do."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from random import Random

from cluework.answers.composing.clues import clue_draft, theme_of
from cluework.answers.composing.order import LEVELS, Order
from cluework.answers.composing.sheet import booklet
from cluework.answers.composing.tables import TableFiller, given_draft, with_entries
from cluework.answers.composing.thinning import Draft, Thinner
from cluework.answers.explaining.explain import explain
from cluework.answers.explaining.explain_result import Telling
from cluework.answers.explaining.finding.inferences import Level
from cluework.answers.job import Job
from cluework.answers.puzzles.generate import generate
from cluework.answers.puzzles.generate.generate_result import GenerateResult
from cluework.answers.puzzles.searching.preparing import prepare
from cluework.answers.puzzles.searching.search import Search, flatten
from cluework.base.errors import Mistake
from cluework.base.text import listing
from cluework.dsl.puzzle.checking.checker import read_puzzle
from cluework.dsl.puzzle.checking.data.allowed import MOST_CHOICES
from cluework.dsl.puzzle.rewriting import rules_only, without_tables
from cluework.dsl.puzzle.tree import Puzzle, Valuation

_MOST_DRAFTS, _THINNINGS_OF_A_DRAFT = 25, 6
_NOT_FACTS = "not facts"

Drafting = Callable[[Valuation, Random], Draft | None]


def compose(job: Job, order: Order) -> GenerateResult:
    """Makes the puzzles of the order, each with the next seed. If one cannot be made, the result says why."""
    results = []
    with job.source.reporting():
        for seed in range(order.seed, order.seed + order.n):
            results.append(_one(job, order._replace(seed=seed)))
            if results[-1].puzzle is None:
                return results[-1]
    texts = tuple(result.puzzle or "" for result in results)
    return replace(results[0], puzzles=texts, _slides=lambda _: booklet(job._replace(overrides={}), texts))


def _one(job: Job, order: Order) -> GenerateResult:
    checked = read_puzzle(without_tables(job.source, order.given, job.budget), job.overrides, job.budget)
    tables = _tables_to_fill(checked, order)
    if order.given and not (tables or order.difficulty or order.symmetric):
        return generate.generate(job, order.given, order.seed)
    if checked.objective or checked.uses_worlds:
        raise Mistake(None, "with an objective, 'knows' or 'sure', generate only takes --given and no other choice")
    job = job.with_text(rules_only(job.source, order.given, job.only_numbers("generate"), job.budget))._replace(
        overrides={}
    )
    if tables:
        return _with_tables_filled(job, tables, order)
    search = Search(prepare(job), job)
    return _best(search, _drafting(search, order), order)


def _tables_to_fill(puzzle: Puzzle, order: Order) -> list[str]:
    """The tables that `--given` names, or else the blank ones. There is none if the order is for unknowns or clues."""
    if order.given and set(order.given) <= puzzle.data.keys():
        _refuse_too_many_choices(puzzle, order.given)
        return list(dict.fromkeys(order.given))
    if order.given or order.clues:
        return []
    blank = [name for name, table in puzzle.data.items() if not table.entries]
    if fillable := [name for name in blank if puzzle.data[name].choices]:
        return fillable
    _refuse_too_many_choices(puzzle, blank)
    hint = "--clues writes clues for a theme, and --given NAME a table. To print a puzzle as it is, use 'sheet'."
    raise Mistake(None, "there is no blank table here for generate to fill", hint)


def _refuse_too_many_choices(puzzle: Puzzle, names: Sequence[str]) -> None:
    """Raises a mistake if the entries of one of these tables cannot be tried one by one."""
    for name, table in puzzle.data.items():
        if name in names and not table.choices:
            message = f"generate cannot fill '{name}': it tries each entry that 'needs' allows, up to {MOST_CHOICES:,}"
            raise Mistake(table.span, message, "Here there are more than that.")


def _with_tables_filled(job: Job, tables: Sequence[str], order: Order) -> GenerateResult:
    blank = with_entries(read_puzzle(job.source, {}, job.budget), tables, {})
    job = job.with_text(generate.stamp(order.seed) + generate.unstamped(blank))
    search = Search(prepare(job), job)
    filler = TableFiller(search.grounded, tables, job)
    result = _best(search, lambda solution, _: filler.draft(solution, order.symmetric), order)
    if not result.given:
        filler.refuse_shaping_entries()
    if result.puzzle and not result.given:
        message = "with blank tables the rules already have just one solution, so there is nothing to fill in"
        raise Mistake(None, message)
    if result.status == "none":
        message = "With blank tables the rules have no solution, and generate must start from one."
        return replace(result, message=message)
    return result


def _drafting(search: Search, order: Order) -> Drafting:
    job, puzzle = search.job, search.puzzle
    rules = f"{job.source.text.rstrip()}\n\n{generate.stamp(order.seed)}"
    if order.clues:
        theme_of(puzzle)
        return lambda solution, random: clue_draft(rules, puzzle, solution, order.difficulty, random, job)
    families = [generate.family_named(puzzle, name) for name in dict.fromkeys(order.given)]
    return lambda solution, _: given_draft(rules, families, solution, order.symmetric, job)


def _best(search: Search, drafting: Drafting, order: Order) -> GenerateResult:
    """The first puzzle that meets the order, from drafts of one random solution after another."""
    random, start = Random(f"{order.seed}"), search.find()
    if start is None:
        return GenerateResult(status="none", seed=order.seed, message=generate.NO_SOLUTION)
    unknowns = [unknown for family in search.grounded.unknowns.values() for unknown in family.values()]
    anything = search.circuit.fresh()
    ratings: set[str] = set()
    for _ in range(_MOST_DRAFTS):
        random.shuffle(unknowns)
        _, solution = generate.random_solution(search, start, unknowns, anything, random)
        draft = drafting(solution.valuation, random)
        if draft is None:
            ratings.add(_NOT_FACTS)
        elif result := _from_draft(Thinner(draft, search.job), order, random, ratings):
            return result
    return GenerateResult(status="multiple", seed=order.seed, message=_why_none(ratings, order))


def _why_none(ratings: set[str], order: Order) -> str:
    if levels := sorted(ratings - {_NOT_FACTS}):
        tried = f"those that were tried were {listing(levels, 'or')}"
        return f"No {order.difficulty} puzzle was found: {tried}. Try another size, seed or difficulty."
    if ratings:
        return "No puzzle was found: generate cannot tell from these rules which entries are true of a solution."
    message = "No puzzle was found: each solution that was tried had rivals, even with every clue that is true of it."
    return f"{message} Try without --symmetric." if order.symmetric else message


def _from_draft(thinner: Thinner, order: Order, random: Random, ratings: set[str]) -> GenerateResult | None:
    """The draft thinned to a puzzle that meets the order, or None. It notes in `ratings` why others did not."""
    groups, job = list(range(len(thinner.draft.groups))), thinner.job
    level = Level(LEVELS.index(order.difficulty)) if order.difficulty else None
    if thinner.solution is None:
        ratings.add(_NOT_FACTS)
        return None
    if not thinner.is_unique(groups):
        return None
    if level is not None and not thinner.is_within(level, groups):
        ratings.add("harder")
        return None
    for _ in range(_THINNINGS_OF_A_DRAFT):
        random.shuffle(groups)
        # If no clue can go at all, none can go at that level, and this is far quicker.
        kept = thinner.thinned(groups, None if level is Level.HARD else level)
        if level is not None and level > Level.EASY and thinner.is_within(Level(level - 1), kept):
            ratings.add("easier")
            continue
        if level is Level.HARD and not thinner.is_within(level, kept):
            kept = thinner.thinned(groups, level)
        text, given = thinner.draft.write(kept)
        solution = flatten(thinner.search.puzzle, thinner.solution.valuation)
        if generate.solved(job, text).solutions != (solution,):
            ratings.add(_NOT_FACTS)
            return None
        rating = explain(job.with_text(text), Telling(is_data=False)).difficulty if order.difficulty else None
        job.budget.check()
        if rating == order.difficulty:
            return GenerateResult(status="unique", seed=order.seed, puzzle=text, given=given, solution=solution)
        ratings.add(str(rating))
    return None
