"""`knows` and `sure` against a reading that sifts a list of worlds, and against published answers."""

import itertools
import os
import random

import pytest

import cluework

SEEDS = range(int(os.environ.get("CLUEWORK_SEEDS", "40")))
DECLARATIONS = ["var x, y: 0..3", "pred p(1..2)", "category Pet = {cat, dog} over 1..2"]
NAMES = ("x", "y", "p(1)", "p(2)", "cat", "dog")
EVERY = [
    dict(zip(NAMES, (*values, 3 - values[-1]), strict=True))
    for values in itertools.product(range(4), range(4), (False, True), (False, True), (1, 2))
]
TERMS = {
    "x": lambda w: w["x"],
    "y": lambda w: w["y"],
    "x + y": lambda w: w["x"] + w["y"],
    "x * y": lambda w: w["x"] * w["y"],
    "x // y": lambda w: w["x"] // w["y"] if w["y"] else None,
    "p(1)": lambda w: w["p(1)"],
    "p": lambda w: (w["p(1)"], w["p(2)"]),
    "cat": lambda w: w["cat"],
    "(x, y > 1)": lambda w: (w["x"], w["y"] > 1),
}
FACTS = {
    "x < y": lambda w: w["x"] < w["y"],
    "x + y != 3": lambda w: w["x"] + w["y"] != 3,
    "p(1) or y = 2": lambda w: w["p(1)"] or w["y"] == 2,
    "p(2) <-> x > 1": lambda w: w["p(2)"] == (w["x"] > 1),
    "p(1) -> p(2)": lambda w: w["p(2)"] or not w["p(1)"],
    "x != cat": lambda w: w["x"] != w["cat"],
    "y > 0": lambda w: w["y"] > 0,
}


def view(rng):
    """What is given: its text, and its value in a world."""
    if rng.random() < 0.15:
        return " given i for i in 0..3 where i < x", lambda w: w["x"]
    terms = rng.sample(list(TERMS), rng.randint(0, 2))
    return f" given {', '.join(terms)}" if terms else "", lambda w: [TERMS[term](w) for term in terms]


def formula(rng, depth):
    """Its text, and the worlds among some in which it holds."""
    kind = rng.choice(["fact", "knows", "knows", "sure", "not", "not", "or", "members"] if depth else ["fact", "knows"])
    given, seen = view(rng)

    def alike(world, worlds):
        return [other for other in worlds if seen(other) == seen(world)]

    def knowing(value, worlds):
        return [w for w in worlds if all(value(other) == value(w) for other in alike(w, worlds))]

    if kind == "fact":
        text = rng.choice(list(FACTS))
        return f"({text})", lambda worlds: [w for w in worlds if FACTS[text](w)]
    if kind == "knows":
        terms = rng.sample(list(TERMS), rng.randint(1, 2))
        return f"knows({', '.join(terms)}{given})", lambda worlds: knowing(
            lambda w: [TERMS[t](w) for t in terms], worlds
        )
    if kind == "members":

        def either(worlds):
            known = [w for pet in ("cat", "dog") for w in knowing(lambda w, pet=pet: w[pet] == w["y"], worlds)]
            return [w for w in worlds if w in known]

        return f"(exists a in Pet: knows(a = y{given}))", either
    text, inner = formula(rng, depth - 1)
    if kind == "sure":

        def sure(worlds):
            true = inner(worlds)
            return [w for w in worlds if all(other in true for other in alike(w, worlds))]

        return f"sure({text}{given})", sure
    if kind == "not":
        return f"(not {text})", lambda worlds: without(worlds, inner(worlds))
    second, other = formula(rng, depth - 1)
    return f"({text} or {second})", lambda worlds: without(worlds, without(worlds, inner(worlds) + other(worlds)))


def without(some, others):
    return [each for each in some if each not in others]


def solutions(clues):
    worlds = EVERY
    for _, sift in clues:
        worlds = sift(worlds)
    return worlds


def conversation(seed):
    rng = random.Random(seed)
    clues = [formula(rng, 0), *(formula(rng, 2) for _ in range(rng.randint(1, 3)))]
    return clues, "\n".join([*DECLARATIONS, *(text for text, _ in clues)])


def named(cited, clues):
    return [clues[clue.line - len(DECLARATIONS) - 1] for clue in cited]


def as_set(worlds):
    return {tuple(world[name] for name in NAMES) for world in worlds}


@pytest.mark.parametrize("seed", SEEDS)
def test_solutions_questions_and_clashes(seed, engine):
    clues, text = conversation(seed)
    expected, (asked, holding) = solutions(clues), formula(random.Random(-seed), 2)
    result = cluework.solve(f"{text}\nask x where {asked}", all=True, engine=engine)
    assert as_set(result.solutions) == as_set(expected)
    assert list(result.questions[0].values) == sorted({world["x"] for world in holding(expected)})
    if not expected:
        clash = named(result.conflict, clues)
        assert result.conflict_minimal and not solutions(clash)
        assert all(solutions(without(clash, [clue])) for clue in clash)


@pytest.mark.parametrize("seed", SEEDS[::2])
def test_review_rereads_the_puzzle_without_each_clue(seed):
    clues, text = conversation(seed)
    result, expected = cluework.review(text), solutions(clues)
    assert named(result.redundant, clues) == [clue for clue in clues if solutions(without(clues, [clue])) == expected]
    sufficient = named(result.sufficient, clues)
    assert solutions(sufficient) == expected
    assert all(solutions(without(sufficient, [clue])) != expected for clue in sufficient)


@pytest.mark.parametrize("seed", SEEDS[::2])
def test_explain_concludes_only_what_holds(seed):
    clues, text = conversation(seed)
    result, expected = cluework.explain(text), solutions(clues)
    assert str(result) and (result.status == "none") == (not expected) == any(s.contradiction for s in result.steps)
    for unknown, value, holds in (fact for step in result.steps for fact in step.conclusions):
        assert all((world[unknown] == value) == holds for world in expected)


def test_sum_and_product():
    """Freudenthal's puzzle of 1969."""
    text = """var x, y: 2..98; x < y and x + y <= 100
        sure(not knows(x, y given x * y) given x + y)
        knows(x, y given x * y)
        knows(x, y
              given x + y)"""
    assert cluework.solve(text).solutions == ({"x": 4, "y": 13},)


@pytest.mark.parametrize("silences", range(4))
def test_as_many_children_are_muddy_as_rounds_it_takes(silences):
    text = "pred muddy(1..4); def can_tell(i) := knows(muddy(i) given muddy(j) for j in 1..4 where j != i)\n"
    text += "count(muddy) > 0\n" + "forall i in 1..4: not can_tell(i)\n" * silences
    result = cluework.solve(text + "exists i in 1..4: can_tell(i)\nask count(muddy)")
    assert result.questions[0].values == (silences + 1,)


def test_explain_says_which_worlds_go_and_why():
    told = str(cluework.explain("var x, y: 1..3; x <= y\nnot knows(x given x + y)\nx > 1"))
    assert "4 of the 6 worlds go, which leaves (1, 3) and (2, 2)" in told
    assert "Not (1, 2): x + y = 3 leaves only x = 1." in told


@pytest.mark.parametrize("text", ["var x, y: 1..1000\nknows(x given y)", "var x, y: 1..9; x != y\nknows(x given y)"])
def test_the_limit_on_worlds(text):
    with pytest.raises(cluework.SourceError, match=r"(?s):2:1: .*worlds.*limit of 50\n.*--max-worlds"):
        cluework.solve(text, max_worlds=50)


def test_a_clash_that_cannot_be_narrowed_is_not_called_minimal():
    result = cluework.solve("var x, y: 1..30; x = y\nnot knows(x given y)", max_worlds=50)
    assert (result.status, result.conflict_minimal, len(result.conflict)) == ("none", False, 2)
    assert "some may play no part" in str(result)
