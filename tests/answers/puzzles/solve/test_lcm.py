"""`lcm` has the values of `math.lcm`, in each of its encodings."""

import itertools
import math
import random

import pytest

import cluework

SEEDS = range(8)


def values(text):
    return list(cluework.solve(text).questions[0].values)


def listed(items):
    return ", ".join(map(str, items))


def solutions(text, names, engine="auto"):
    result = cluework.solve(text, all=True, engine=engine)
    return sorted(tuple(solution[name] for name in names) for solution in result.solutions)


@pytest.mark.parametrize("seed", SEEDS)
def test_constants(seed):
    rng = random.Random(seed)
    for size in range(1, 6):
        items = [rng.choice([rng.randint(-3, 3), rng.randint(-60, 60), rng.randint(1, 10**20)]) for _ in range(size)]
        call = f"lcm({listed(items)})"
        assert values(f"const n = {call}; ask n, {call}") == [(math.lcm(*items),) * 2]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("ask lcm(k for k in 1..0)", [1]),
        ("var x(1..0): 1..9; ask lcm(x)", [1]),
        ("var x: -3..1; ask lcm(x)", [0, 1, 2, 3]),
        ("var x: -200..200; lcm(x) = 150; ask x", [-150, 150]),
        ("var x: -200..200; lcm(x, x) = 150; ask x", [-150, 150]),
        ("var x, y: -200..200; x = y; lcm(x, y) = 0; ask x", [0]),
        ("var x: -200..200; ask lcm(x, 0)", [0]),
        ("var x: 0..1; ask lcm(4, 6 // x)", [12]),
        ("domain S = {4, -6, 10}; ask lcm(S)", [60]),
        ("const t(1..3) = [4 6 10]; ask lcm(t)", [60]),
        ("var x: 1..lcm(2, 3); ask x", [1, 2, 3, 4, 5, 6]),
        ("var x: {3, 10 ** 30}; ask lcm(x, 4, 6)", [12, 3 * 10**30]),
        ("ask lcm(2 ** 9000, 3 ** 6000, 0)", [0]),
        ("var x: 1..3; ask lcm(2 ** 9000, 3 ** 6000, x, 0)", [0]),
        ("ask lcm(10 ** 2999, 10 ** 2999, 2)", [10**2999]),
    ],
)
def test_values(text, expected):
    assert values(text) == expected


@pytest.mark.parametrize("size", [1, 2, 3, 4])
@pytest.mark.parametrize("seed", SEEDS)
def test_unknowns_with_few_values(seed, size, engine):
    rng = random.Random(seed)
    reach, names = rng.choice([4, 12, 100]), "abcd"[:size]
    domains = [rng.sample(range(-reach, reach + 1), 3) for _ in names]
    declarations = "; ".join(f"var {name}: {{{listed(domain)}}}" for name, domain in zip(names, domains, strict=True))
    result = cluework.solve(f"{declarations}; ask {listed(names)}, lcm({listed(names)})", engine=engine)
    assert sorted(result.questions[0].values) == sorted((*way, math.lcm(*way)) for way in itertools.product(*domains))


@pytest.mark.parametrize("seed", SEEDS)
def test_wide_unknowns(seed):
    rng = random.Random(seed)
    low, total = rng.choice([-140, -70, 0, 200]), rng.randint(-5, 5)
    total += 2 * low + 130
    more = rng.choice([[], [-12]])
    text = f"var x, y: {low}..{low + 130}; x + y = {total}; var m: 0..2000000; m = lcm({listed(['x', 'y', *more])})"
    pairs = [(x, total - x) for x in range(low, low + 131) if low <= total - x <= low + 130]
    assert solutions(text, "xym") == [(x, y, math.lcm(x, y, *more)) for x, y in pairs]


def test_a_wide_unknown_in_each_engine(engine):
    expected = [(x,) for x in range(-70, 71) if math.lcm(x, 12) == 60]
    assert solutions("var x: -70..70; lcm(x, 12) = 60", "x", engine) == expected


@pytest.mark.parametrize("seed", SEEDS)
def test_conditions_on_unknowns_and_counts(seed, engine):
    rng = random.Random(seed)
    ways = list(itertools.product(range(-2, 4), repeat=3))
    least = rng.randint(-2, 3)
    multiples = [math.lcm(*(i * x for i, x in enumerate(way, 1) if x >= least)) for way in ways]
    target = rng.choice(multiples)
    declaration, call = "var x(1..3): -2..3", f"lcm(i * x(i) for i in 1..3 where x(i) >= {least})"
    assert values(f"{declaration}; ask {call}") == sorted(set(multiples))
    result = cluework.solve(f"{declaration}; {call} = {target}", count=True, engine=engine)
    assert result.count == multiples.count(target)


def test_a_count_too_big_to_list():
    # Each of the eight is 1, 2, 3 or 6. Some one is even, and some one is a multiple of 3.
    assert cluework.solve("var x(1..8): 1..6; lcm(x) = 6", count=True).count == (2**8 - 1) ** 2


def test_many_small_unknowns_make_no_wide_number():
    result = cluework.solve("var x(1..300): 1..10; lcm(x) = 360", max_clauses=100_000)
    assert math.lcm(*result.solutions[0].values()) == 360


@pytest.mark.parametrize("command", [["solve"], ["solve", "--count"], ["explain"]], ids=" ".join)
@pytest.mark.parametrize(
    "text",
    [
        "const n = lcm(k for k in 1..8000)",
        "var x: 1..3; x < lcm(2 ** 3000, 5 ** 3000)",
        "var x: 1..3; lcm(2 ** 9000, x, 3 ** 6000) > 1",
        "var x: {3, 2 ** 9000}; var y: {2, 3 ** 6000}; lcm(x, y) > 1",
    ],
)
def test_too_large(text, command, cli):
    assert "a number here is too large" in cli(*command, "-e", text).err


def test_too_large_constants_are_pointed_at(cli):
    assert "<text>:1:14:" in cli("solve", "-e", "var x: 1..3; lcm(2 ** 9000, x, 3 ** 6000) > 1").err


@pytest.mark.parametrize(
    ("text", "answer"),
    [
        ("var x, y: 1..9; lcm(x, y) = 12; x < y; x + y = 7", "x = 3\ny = 4"),
        ("var x, y, z: 1..6; lcm(x, y, z) = 15; x < y < z", "x = 1\ny = 3\nz = 5"),
        ("var x: 1..150; var y: 1..9; lcm(x, y) = 143; x > 100", "x = 143\ny = 1"),
    ],
)
def test_explain(text, answer, cli):
    outcome = cli("explain", "-e", text)
    assert outcome.status == 0
    assert answer in outcome.out


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("const n = 6; def lcm(a, b) := a * b // gcd(a, b); ask lcm(-4, n)", [-12]),
        ("var lcm: 1..20; lcm % 4 = 0; lcm % 6 = 0; ask lcm", [12]),
        ("const lcm = 5; ask lcm + 1", [6]),
        ("const lcm(1..2) = [7 8]; ask lcm(2)", [8]),
        ("var f: {gcd, lcm}; f != gcd; ask f", ["lcm"]),
        ("ask sum(lcm for lcm in 1..3)", [6]),
    ],
)
def test_a_name_of_the_file_hides_it(text, expected):
    assert values(text) == expected


def test_a_file_that_declares_nothing_may_divide_by_a_built_in():
    assert list(cluework.solve("def f(a, b) := a * b // gcd(a, b); ask f(4, 6)").questions[0].values) == [12]


def test_the_hint_for_empty_brackets_keeps_the_built_in(cli):
    assert "Write lcm(n, ...)." in cli("solve", "-e", "ask lcm()").err


def test_a_number_that_grows_too_large_in_a_table_has_its_line(cli):
    assert ":2:1: error: a number here is too large" in cli("solve", "-e", "var x: 1..3\n(2**9000) ** x > 1").err
