"""The encodings of common patterns allow just what brute force allows, also under `not` and in a clash."""

import itertools
import os
import random

import pytest

import cluework
from cluework.encoders.puzzle import differences, predecessors, steps

SEEDS = range(int(os.environ.get("CLUEWORK_SEEDS", "100")))


def differing(rng):
    pairs = rng.sample(list(itertools.permutations("abcd", 2)), rng.randint(2, 4))
    terms = ", ".join(rng.choice(["{} - {}", "abs({} - {})", "{} + 2 * {} - 1"]).format(*pair) for pair in pairs)
    return f"distinct({terms})"


def stepping(rng):
    forms = ["{} == a + 1", "{} == (a + 1) % 4", "{} - a == 2", "a == {}", "2 * {} == a + 3", "{} == b - 1", "a == 2"]
    return " or ".join(rng.choice(forms).format(rng.choice("abcd")) for _ in range(rng.randint(2, 4)))


def looking_up(rng):
    return f"row({', '.join(rng.choices('abcd', k=3))})"


def bounding(rng):
    terms = " + ".join(f"{rng.choice([-3, -1, 1, 1, 2])} * {name}" for name in rng.choices("abcd", k=rng.randint(2, 3)))
    return f"{terms} {rng.choice(['<', '<=', '==', '>=', '>'])} {rng.randint(-3, 9)}"


def ordering(rng):
    return rng.choice(
        ["a < b", "b + 2 <= c", "d > c", "b <= c", "distinct(a, b, c)", "distinct(a, b, c, d)", "a == b + 1"]
    )


@pytest.mark.parametrize("seed", SEEDS)
def test_against_brute_force(seed, engine, monkeypatch):
    rng = random.Random(seed)
    monkeypatch.setattr(steps, "_FEWEST_VALUES", 2)
    monkeypatch.setattr(differences, "EXACT_PAIRS", rng.choice([4, 1000]))
    domains = {name: rng.choice([range(5), range(-1, 4), (4, 0, 1, 3)]) for name in "abcd"}
    rows = set(rng.sample(list(itertools.product(range(4), repeat=3)), 30))
    clues = [rng.choice([differing, stepping, looking_up, bounding, ordering])(rng) for _ in range(rng.randint(1, 4))]
    clues = [
        rng.choice(["{}", "{}", "{}", "not ({})", "({}) == (d > 1)", "d == 0 or ({})"]).format(each) for each in clues
    ]
    meanings = {"distinct": lambda *terms: len(set(terms)) == len(terms), "row": lambda *key: key in rows}

    def solutions(some):
        every = (dict(zip("abcd", values, strict=True)) for values in itertools.product(*domains.values()))
        return [env for env in every if all(eval(clue, meanings, env) for clue in some)]

    lines = [f"var {name}: {{{', '.join(map(str, values))}}}" for name, values in domains.items()]
    lines.append(f"const row(0..3, 0..3, 0..3) = {{{str(sorted(rows))[1:-1]}}}")
    result = cluework.solve("\n".join(lines + clues), all=True, engine=engine)
    assert sorted(tuple(each.values()) for each in result.solutions) == sorted(
        tuple(each.values()) for each in solutions(clues)
    )
    if result.status == "none":
        assert not solutions([clues[clue.line - 6] for clue in result.conflict])


def test_all_interval_series():
    # OEIS A006967: graceful permutations.
    text = "const n = 8; var x(1..n): 1..n; distinct(x); distinct(abs(x(i + 1) - x(i)) for i in 1..n - 1)"
    assert [cluework.solve(text, define={"n": n}, count=True).count for n in (5, 6, 7, 8)] == [8, 24, 32, 40]


def test_the_shortest_ruler_with_seven_marks():
    # OEIS A003022. Five rulers have that length, and each can be turned round.
    text = """var m(1..7): 0..49; m(1) = 0; forall i in 2..7: m(i - 1) < m(i)
    distinct(m(j) - m(i) for i in 1..7, j in i + 1..7); minimize m(7)"""
    result = cluework.solve(text, count=True)
    assert (result.objective, result.count) == (25, 10)


def test_a_sum_cuts_the_ranges_of_its_unknowns():
    result = cluework.solve("var x, y: 1..100; x + 2 * y <= 5", all=True, stats=True)
    assert (result.count, result.stats["counts"]["variables"] < 10) == (4, True)


@pytest.mark.parametrize("seed", SEEDS)
def test_pieces_on_a_board(seed, engine):
    """The pieces may be too few, too many or just enough, may share a value, and may lack a rule."""
    rng = random.Random(seed)
    cells, lengths = rng.randint(3, 4), [rng.randint(1, 2) for _ in range(rng.randint(2, 3))]
    marks = [piece if rng.random() < 0.9 else 0 for piece in range(len(lengths))]
    rules = {}
    for piece, place in itertools.product(range(len(lengths)), range(3)):
        if rng.random() < 0.95:
            rules[piece, place] = (
                rng.sample(range(cells), lengths[piece] + (rng.random() < 0.1)) if rng.random() < 0.9 else None
            )
    lines = [f"var at(0..{cells - 1}): 0..2; var place(0..{len(lengths) - 1}): 0..2"]
    for (piece, place), covered in rules.items():
        sets = " and ".join(f"at({cell}) = {marks[piece]}" for cell in covered) if covered else "false"
        lines.append(f"place({piece}) = {place} -> {sets}")

    def count(some):
        return sum(
            all(
                places[p] != place or (covered and all(at[c] == marks[p] for c in covered))
                for (p, place), covered in some
            )
            for at in itertools.product(range(3), repeat=cells)
            for places in itertools.product(range(3), repeat=len(lengths))
        )

    result = cluework.solve("\n".join(lines), all=True, engine=engine)
    assert result.count == count(rules.items())
    assert result.count or not count([list(rules.items())[clue.line - 2] for clue in result.conflict])


@pytest.mark.parametrize("seed", SEEDS)
def test_tours_by_step_numbers(seed, monkeypatch):
    """A place may have no rule, an open end or a fixed number, and the numbers may be too many for a permutation."""
    rng = random.Random(seed)
    monkeypatch.setattr(steps, "_FEWEST_VALUES", 2)
    size, values = 5, rng.choice([5, 5, 5, 6])
    form = rng.choice(["x{b} == (x{a} + 1) % 5", "x{b} == x{a} + 1", "x{b} - x{a} == 1"])
    clues = rng.sample(["x0 == 0", "x1 != 2", "x2 == x3 + 1", "x4 < 2"], rng.randint(0, 1))
    for a in (a for a in range(size) if rng.random() < 0.95):
        ways = [form.format(a=a, b=b) for b in rng.sample(range(size), rng.randint(2, 4))]
        clues.append(
            " or ".join(ways + ([] if "%" in form else [f"x{a} == 4"]) + (["x0 == 3"] if rng.random() < 0.05 else []))
        )
    names = [f"x{at}" for at in range(size)]
    orders = itertools.permutations(range(values), size)
    wanted = [row for row in orders if all(eval(clue, {}, dict(zip(names, row, strict=True))) for clue in clues)]
    text = "\n".join([f"var {', '.join(names)}: 0..{values - 1}", f"distinct({', '.join(names)})", *clues])
    assert sorted(tuple(each.values()) for each in cluework.solve(text, all=True).solutions) == wanted


def test_a_tour_with_a_fixed_start_knows_its_predecessors(monkeypatch):
    sizes, backwards = [], predecessors._backwards
    monkeypatch.setattr(predecessors, "_backwards", lambda *both: sizes.append(len(found := backwards(*both))) or found)
    for move in ("(step(i) + 1) % 8", "step(i) + 1 or step(i) = 7"):
        text = "var step(0..7): 0..7; distinct(step); step(0) = 0\n"
        cluework.solve(text + f"forall i in 0..7: exists k in {{1, 3, 7}}: step((i + k) % 8) = {move}")
    assert min(sizes) >= 6 * 7


@pytest.mark.parametrize("difference", ["b - a", "-a + b"])
def test_a_table_of_differences_keeps_the_least_gap(difference):
    assert len(cluework.solve(f"var a, b: 1..3; a < b; distinct({difference}, 2)", all=True).solutions) == 2


def test_a_clash_names_the_clue_that_would_cut_a_table():
    assert len(cluework.solve("var a, b: 1..2\na < b\ndistinct(b - a, 1)").conflict) == 2


def test_a_piece_with_a_free_placement_need_cover_nothing():
    rules = "a = 1 -> at(1) = x; a = 2 -> at(2) = x; a = 9 -> at(1) = x; b = 1 -> at(1) = y; b = 2 -> at(2) = y"
    text = f"var at(1..2): {{x, y}}; var a: 1..3; var b: 1..2; {rules}"
    assert len(cluework.solve(text, all=True).solutions) == 2 + 2 * 2
