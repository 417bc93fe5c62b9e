"""Each move follows from its clues, the categories' rules and the moves before, and the story is short."""

import itertools
import json
import os
import random
import re

import pytest
from conftest import ROOT, example
from random_grids import RandomGrid
from random_puzzles import RandomPuzzle

import cluework
from cluework.answers.explaining import explain
from cluework.answers.explaining.explain_result import Telling
from cluework.api import _job

SEEDS = range(int(os.environ.get("CLUEWORK_SEEDS", "70")))


def story_of(source):
    """Without the steps."""
    return explain.explain(_job(source, {}), Telling(is_data=False))


def holds(fact, world):
    return (world[fact.unknown] == (world[fact.other] if hasattr(fact, "other") else fact.value)) == fact.holds


def check_by_brute_force(result, worlds, meanings):
    """`meanings` has a test for the clue on each line."""
    solutions = [world for world in worlds if all(test(world) for test in meanings.values())]
    for move in result.story:
        fitting = [world for world in worlds if all(meanings[clue.line](world) for clue in move.clues)]
        assert all(holds(fact, world) for fact in move.conclusions for world in fitting), move.text
        assert not (move.contradiction and fitting), move.text
        worlds = [world for world in worlds if all(holds(fact, world) for fact in move.conclusions)]
    assert any(move.contradiction for move in result.story) == (not solutions)
    told = {fact[:2] for move in result.story for fact in move.conclusions if fact.holds}
    for name in solutions[0] if solutions else ():
        if len({world[name] for world in solutions}) == 1:
            assert (name, solutions[0][name]) in told
    assert str(result) and result._repr_html_()


@pytest.mark.parametrize("seed", SEEDS)
def test_random_puzzles(seed):
    puzzle = RandomPuzzle(seed)
    puzzle.clues += [puzzle.formula(1) for _ in range(seed % 4)]
    meanings = {line: clue.value for line, clue in enumerate(puzzle.clues, len(puzzle.declarations) + 1)}
    check_by_brute_force(story_of(puzzle.text()), puzzle.solutions([]), meanings)


@pytest.mark.parametrize("seed", SEEDS)
def test_random_loops_and_regions(seed):
    grid = RandomGrid(seed)
    grid.clues += [grid.clue() for _ in range(seed % 3)]
    places = [a + b for a, b in grid.edges] if grid.kind == "edges" else grid.cells
    keys = [f"on({','.join(map(str, place))})" for place in places]
    worlds = [dict(zip(keys, values, strict=True)) for values in grid.solutions([])]
    models = [grid.solutions([clue]) for clue in grid.clues]
    meanings = {line: lambda world, own=own: tuple(world.values()) in own for line, own in enumerate(models, 3)}
    check_by_brute_force(story_of(grid.text()), worlds, meanings)


@pytest.mark.parametrize("seed", SEEDS[:60])
def test_random_logic_grids_with_prices(seed):
    rng, size = random.Random(seed), 2 + seed % 2
    places, prices = range(1, size + 1), [2, 4, 6, 8][: size + (seed % 5 == 0)]
    groups = [[f"{letter}{n}" for n in range(size - (seed % 7 == 0))] for letter in "ab"]
    names, worlds = [*groups[0], *groups[1]], []
    orders = [itertools.permutations(places, len(group)) for group in groups]
    for one, other, paid in itertools.product(*orders, itertools.permutations(prices, size)):
        world = dict(zip(names, one + other, strict=True))
        worlds.append(
            world | {f"P({key})": paid[at - 1] for key, at in (*world.items(), *zip(places, places, strict=True))}
        )
    forms = ["{} == {}", "{} != {}", "{} < {}", "abs({} - {}) == 1", "{0} == {1} or {0} == 1", "P({}) != 4"]
    forms += ["P({}) < P({})", "P({}) == P({}) + 2", "P({}) + P({}) + P(1) > 11", "P({}) * P({}) != 8"]

    def meaning(clue):
        return lambda world: eval(clue, {"P": lambda at: world[f"P({at})"]}, world)

    hidden, clues = rng.choice(worlds), [rng.choice(forms).format(*rng.sample(names, 2)) for _ in range(12)]
    clues = [clue for clue in clues if meaning(clue)(hidden) or rng.random() < 0.07]
    lines = [f"category C{n} = {{{', '.join(group)}}} over 1..{size}" for n, group in enumerate(groups)]
    result = story_of("\n".join([*lines, f"category P = {set(prices)} over 1..{size}", *clues]))
    plain = worlds
    meanings = {line: meaning(clue) for line, clue in enumerate(clues, 4)}
    for move in result.story:
        fitting = [world for world in plain if all(meanings[clue.line](world) for clue in move.clues)]
        assert all(holds(fact, world) for fact in move.conclusions for world in fitting), move.text
        assert not (move.contradiction and fitting), move.text
        plain = [world for world in plain if all(holds(fact, world) for fact in move.conclusions)]
    assert result.status != "unique" or len(plain) == 1
    assert str(result) and result._repr_html_()


@pytest.mark.parametrize("name", ["sudoku", "killer", "kakuro", "akari", "nurikabe", "masyu", "hitori", "skyscrapers"])
def test_moves_of_a_genre_with_a_fresh_solver(name):
    """Every seventh is checked, against the rule file less the rules that it does not cite."""
    data = (ROOT / f"puzzles/grids/{name}.puz").read_text(encoding="utf-8").replace(f"use {name}", "")
    rules = (ROOT / f"puzzles/genres/{name}.puz").read_text(encoding="utf-8").replace("\n    ", " ").splitlines()
    result, known = story_of(ROOT / f"puzzles/grids/{name}.puz"), []
    for at, move in enumerate(result.story):
        said = [f"{fact.unknown} {'=' if fact.holds else '!='} {fact.value}" for fact in move.conclusions]
        if at % 7 == 1:
            labels = tuple(f'"{clue.label}"' for clue in move.clues)
            kept = [line for line in rules if not line.startswith(('"', "given")) or line.startswith(labels)]
            denial = f"not ({' and '.join(said)})"
            assert cluework.solve("\n".join([data, *kept, *known, denial]), quick=True).status == "none", move.text
        known += said
    assert set(known) >= {f"{key} = {value}" for key, value in result.solution.items()}
    assert "A search" not in str(result)


def test_the_zebra_is_short():
    result = story_of(example("zebra"))
    assert len(result.story) <= 20 and len(str(result).split()) <= 600
    assert result.story[1].text == "Since norwegian is in House 1, clue 14 means that blue is in House 2."


def test_a_newspaper_sudoku_takes_a_move_for_each_empty_cell():
    texts = [move.text for move in story_of(example("newspaper")).story]
    assert len(texts) == 1 + 55 and "The only place left for 4 in row 1 is R1C4." in texts
    assert any(text.endswith("in this box.") for text in texts)


def test_sums_go_by_bounds_and_cases():
    assert "If M is 2 or more, the left side of clue 3 is at most 9918" in str(story_of(example("send_more")))
    assert "are 1, 2 and 4 in some order" in str(story_of(ROOT / "puzzles/grids/kakuro.puz"))


def test_a_loop_is_not_closed_early():
    drawn = "line(1, 1, 1, 2) and line(1, 1, 2, 1) and line(2, 1, 2, 2) and line(1, 4, 2, 4)"
    told = str(story_of(f"grid 2, 4\npred line(edges(cells))\nloop(line)\n{drawn}"))
    assert "R1C2–R2C2 has no line, or the loop would close early" in told


@pytest.mark.parametrize(
    "text",
    [
        "pred p(1..3), q; q; forall at in 1..3: q -> p(at)",
        "pred p(1..3); forall at in 1..3: p(at) or p(1); forall at in 1..3: not p(1) or not p(at)",
    ],
)
def test_a_variable_called_at_is_no_vertex_of_a_loop(text):
    assert str(story_of(text)) == re.sub(r"\bxy\b", "at", str(story_of(re.sub(r"\bat\b", "xy", text))))


def test_a_goal_is_explained_from_the_clues_that_it_needs():
    result = cluework.explain('"A1": a -> b\n"A2": b -> c\n"A3": d\nprove a -> c')
    assert {clue.label for move in result.story for clue in move.clues} == {"A1", "A2"}
    assert "So a -> c follows." in str(result)
    assert "does not follow" in str(cluework.explain("a -> b\nprove b -> a"))


def test_a_hint_goes_on_from_what_the_user_has_added(cli):
    text = example("newspaper").read_text(encoding="utf-8")
    (first,) = cluework.explain(text, next=True).story
    assert first.conclusions == (("cell(1,4)", 4, True),)
    (second,) = json.loads(cli("explain", "-", "--next", "--json", stdin=text + "cell(1, 4) = 4").out)["story"]
    ((key, value, _),) = map(dict.values, second["conclusions"])
    assert key != "cell(1,4)" and cluework.solve(text).solutions[0][key] == value
    assert cli("explain", "-", "--next", stdin=text + "cell(1, 4) = 3").status == 1
    assert "Nothing is left to find" in cli("explain", "-e", "var x: 1..9; x = 3", "--next").out


def test_the_steps_of_a_genre_reach_its_solution():
    result = cluework.explain(ROOT / "puzzles/grids/akari.puz", detail=True)
    assert {fact[:2] for step in result.steps for fact in step.conclusions} == set(result.solution.items())
    assert "<svg" in result._repr_html_()
