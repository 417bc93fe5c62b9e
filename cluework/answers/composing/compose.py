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
    """Each puzzle of a booklet has the next seed."""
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
    tables = [name for name, table in checked.data.items() if table.choices and not table.entries]
    if order.given and set(order.given) <= checked.data.keys():
        tables = list(dict.fromkeys(order.given))
    elif order.given and not (order.difficulty or order.symmetric):
        return generate.generate(job, order.given, order.seed)
    elif order.given or order.clues:
        tables = []
    elif not tables:
        _refuse_blank_tables(checked)
        hint = "--clues writes clues for a theme, and --given NAME a table. To print a puzzle as it is, use 'sheet'."
        raise Mistake(None, "there is no blank table here for generate to fill", hint)
    _refuse_blank_tables(checked, tables)
    if checked.objective or checked.uses_worlds:
        raise Mistake(None, "with an objective, 'knows' or 'sure', generate only takes --given and no other choice")
    rules = rules_only(job.source, order.given, job.overrides, job.budget)
    job = job._replace(source=job.source.rewritten(rules), overrides={})
    if tables:
        blank = with_entries(read_puzzle(job.source, {}, job.budget), tables, {})
        job = job._replace(
            source=job.source.rewritten(f"# Generated with --seed {order.seed}.\n" + generate.unstamped(blank))
        )
    search = Search(prepare(job), job)
    if not tables:
        return _best(search, _drafting(search, order), order)
    filler = TableFiller(search.grounded, tables, job)
    result = _best(search, lambda solution, _: filler.draft(solution, order.symmetric), order)
    if not result.given:
        filler.refuse_shaping_entries()
    if result.puzzle and not result.given:
        raise Mistake(
            None, "with blank tables the rules already have just one solution, so there is nothing to fill in"
        )
    if result.status == "none":
        return replace(
            result, message="With blank tables the rules have no solution, and generate must start from one."
        )
    return result


def _refuse_blank_tables(puzzle: Puzzle, names: Sequence[str] | None = None) -> None:
    """Of those that are named, or else of the blank ones, any whose entries cannot be tried one by one."""
    for name, table in puzzle.data.items():
        if not table.choices and (not table.entries if names is None else name in names):
            message = f"generate cannot fill '{name}': it tries each entry that 'needs' allows, up to {MOST_CHOICES:,}"
            raise Mistake(table.span, message, "Here there are more than that.")


def _drafting(search: Search, order: Order) -> Drafting:
    job, puzzle = search.job, search.puzzle
    rules = f"{job.source.text.rstrip()}\n\n# Generated with --seed {order.seed}.\n"
    if order.clues:
        theme_of(puzzle)
        return lambda solution, random: clue_draft(rules, puzzle, solution, order.difficulty, random, job)
    families = [generate.family_named(puzzle, name) for name in dict.fromkeys(order.given)]
    return lambda solution, _: given_draft(rules, families, solution, order.symmetric, job)


def _best(search: Search, drafting: Drafting, order: Order) -> GenerateResult:
    random, start = Random(f"{order.seed}"), search.find()
    if start is None:
        message = "The rules have no solution, so no puzzle can be made from them."
        return GenerateResult(status="none", seed=order.seed, message=message)
    unknowns, anything = (
        [u for family in search.grounded.unknowns.values() for u in family.values()],
        search.circuit.fresh(),
    )
    ratings: set[str] = set()
    for _ in range(_MOST_DRAFTS):
        random.shuffle(unknowns)
        _, solution = generate.random_solution(search, start, unknowns, anything, random)
        draft = drafting(solution.valuation, random)
        ratings.update([] if draft else [_NOT_FACTS])
        if draft and (result := _from_draft(Thinner(draft, search.job), order, random, ratings)):
            return result
    if ratings == {_NOT_FACTS}:
        message = "No puzzle was found: generate cannot tell from these rules which entries are true of a solution."
    elif ratings := ratings - {_NOT_FACTS}:
        message = (
            f"No {order.difficulty} puzzle was found: those that were tried were {listing(sorted(ratings), 'or')}."
        )
        message += " Try another size, seed or difficulty."
    else:
        message = (
            "No puzzle was found: each solution that was tried had rivals, even with every clue that is true of it."
        )
        message += " Try without --symmetric." if order.symmetric else ""
    return GenerateResult(status="multiple", seed=order.seed, message=message)


def _from_draft(thinner: Thinner, order: Order, random: Random, ratings: set[str]) -> GenerateResult | None:
    """Notes in `ratings` what the puzzles were that it could not use."""
    groups, job = list(range(len(thinner.draft.groups))), thinner.job
    level = Level(LEVELS.index(order.difficulty)) if order.difficulty else None
    if thinner.solution is None:
        ratings.add(_NOT_FACTS)
    if not thinner.is_unique(groups) or thinner.solution is None:
        return None
    if level is not None and not thinner.is_within(level, groups):
        ratings.add("harder")
        return None
    for _ in range(_THINNINGS_OF_A_DRAFT):
        random.shuffle(groups)
        # If no clue can go at all, none can go at that level, and this is far quicker.
        kept = thinner.thinned(groups, None if level is Level.HARD else level)
        if level and thinner.is_within(Level(level - 1), kept):
            ratings.add("easier")
            continue
        if level is Level.HARD and not thinner.is_within(level, kept):
            kept = thinner.thinned(groups, level)
        text, given = thinner.draft.write(kept)
        solution = flatten(thinner.search.puzzle, thinner.solution.valuation)
        if generate.solved(job, text).solutions != (solution,):
            ratings.add(_NOT_FACTS)
            return None
        rating = (
            explain(job._replace(source=job.source.rewritten(text)), Telling(is_data=False)).difficulty
            if level is not None
            else None
        )
        job.budget.check()
        if rating == order.difficulty:
            return GenerateResult(status="unique", seed=order.seed, puzzle=text, given=given, solution=solution)
        ratings.add(str(rating))
    return None
