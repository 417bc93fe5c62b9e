"""Word puzzles in their own words: questions, numbers, names, tuples and shortest plans."""

import json
import math

import pytest
from conftest import example

import cluework

WEEK = "domain Day = {mon, tue, wed, thu}\n"
CYCLE = "domain Day = cycle {mon, tue, wed, thu}\n"
KIDS = "domain Kid = {ann, bob}\ncategory Pet = {dog, owl} over Kid\ncategory Price = {450, 550} over Kid\n"


def values(text):
    return list(cluework.solve(text).questions[0].values)


def last_block(text):
    return str(cluework.solve(text)).split("\n\n")[-1].split("\n")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("ask -2 ** 2, (-2) ** 3, 2 * 3 ** 2, 0 ** 0", [(-4, -8, 18, 1)]),
        ("var a, b, c, d: 1..9; a ** b * c ** d = number(a, b, c, d); ask a, b, c, d", [(2, 5, 9, 2)]),
        ("var n: 0..600; 2 ** n = 4 ** 250; ask n", [500]),
        ("var n: 1000..9999; n = sum(digit(n, i) ** 4 for i in 0..3); ask n", [1634, 8208, 9474]),
        ("ask digit(-472, 1), digit(472, 9), number(12, 3), gcd(-12, 18, 0)", [(7, 0, 123, 6)]),
        ("var n: 1..100000; prime(n) and n % 10000 = 9999; ask n", [49999, 59999, 79999]),
        ("var n: 10 ** 7..10 ** 7 + 20000; square(n); ask n", [3163**2, 3164**2, 3165**2]),
        ("var x, y: 1..400; x = 387; y < 387; gcd(x, y) = 129; ask y", [129, 258]),
        ("var x, y: 1..999; x + y = 987 + 610; x - y = 377; ask gcd(y, x)", [1]),
        ("ask prime(91), prime(97), square(49)", [(False, True, True)]),
        ("domain S = {k * k % 5 for k in 1..9}; ask size(S), sum(S), max(S)", [(3, 5, 4)]),
        ("def below(n) := {k for k in 1..n where n % k = 0}; ask sum(below(6)), 4 in below(6)", [(12, False)]),
        (WEEK + "var d: tue..wed; ask d + 1, index(d)", [("wed", 2), ("thu", 3)]),
        (WEEK + "var d: Day; ask d + 2", ["wed", "thu"]),
        (CYCLE + "var d: thu..tue; ask d - 1", ["mon", "wed", "thu"]),
        (WEEK + "ask count(true for d in Day, e in d + 1..thu)", [6]),
        (CYCLE + "ask sum(index(e) for d in {wed}, e in d..d + 2)", [8]),
        (WEEK + "def next(d) := d + 1; var a, b: Day; next(a) = b; b = tue; ask a", ["mon"]),
        (WEEK + "pred busy(Day); ask count(busy(d + 1) for d in Day where busy(d))", [0, 1, 2, 3]),
        (KIDS + "Pet(bob) = owl; ask Pet(ann), Price(dog) + Price(owl)", [("dog", 1000)]),
        (KIDS + "forall p in Pet: Pet(ann) = p -> p != owl; ask Pet(ann) in {dog}", [True]),
        ("category Pet = {dog} over 1..2; Pet(2) != dog; ask dog, defined(Pet(2))", [(1, False)]),
        ('var s: {"a, b", "in", "#1", plain}; s not in {"plain", "in"}; ask s', ["a, b", "#1"]),
        ('domain N = {"A b", "c: d"}; const w(N) = {"c: d": 2, "A b": 1}; var n: N; w(n) = 2; ask n', ["c: d"]),
        ('var s(1..2): {"x]", "y; z"}; given s = ["y; z" "x]"]; ask s(1)', ["y; z"]),
        ('category C = {"Miss Teal", b} over 1..2\n"Miss Teal" = 2\nask b', [1]),
        ("domain P = {(1, 2), (3, 1)}; var f(P): 1..2; forall (a, b) in P: f(a, b) = b; ask sum(f)", [3]),
        ("pred r(1..2, 1..2); r(1, 2); count(r) = 1; ask sum(10 * a + b for (a, b) in r)", [12]),
        ("def row(r, c) := r; ask sum(row(p) for p in {(1, 5), (2, 6)})", [3]),
        ("var x(1..3): 1..3; distinct(x); x(1) < x(2) < x(3); ask number(x)", [123]),
        ("pred go(1..3); ask min(i for i in 1..3 where go(i))", [1, 2, 3]),
        ("ask defined(max(i for i in 1..0))", [False]),
    ],
)
def test_values(text, expected):
    assert values(text) == expected


def test_gcd_of_wide_numbers():
    solutions = cluework.solve("var x, y: 130..400; x + y = 520; var g: 1..400; g = gcd(x, y)", all=True).solutions
    assert len(solutions) == 261 and all(each["g"] == math.gcd(each["x"], each["y"]) for each in solutions)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("ask 2 ** -1", "exponent is negative"),
        ("ask 2 ** 100000", "too large"),
        ("var n: 1..5000; 2 ** n > 5", "limit is 1,024"),
        ("var n: 1..10 ** 7; prime(n)", "limit is 1,000,000"),
        ("ask prime(10 ** 13 + 1)", "limit for 'prime'"),
        ("ask number(1, 23)", "joins digits"),
        (WEEK + "var d: wed..mon", "wed comes after mon"),
        (WEEK + "var x(Day): 1..4; forall d in Day: x(d) < x(d + 1)", "with d = thu, an argument of x has no value"),
        (WEEK + "domain Odd = {mon, wed}; ask mon + 1", "different ways"),
        (CYCLE + "var a, b: Day; abs(a - b) = 1", "two ways round"),
        ("domain Seat = cycle {1, 2}", "a cycle holds names"),
        (KIDS + "category Toy = {kite, top} over Kid; Pet(ann) = top", "'top' is from Toy, not Pet"),
        (KIDS + "Pet(ann) < owl", "no order"),
        ("var x, y: 1..2; (x, y) = (1, 2, 3)", "is a pair, but"),
        ("var x, y: 1..2; (x, y) < (1, 2, 3)", "is a pair, but"),
        ("forall (a, b, c) in {(1, 2)}: a < b", "3 names here"),
        ("pred r({(1, 2), (2, 1)}); r(1, 1)", "there is no r(1,1)"),
        ("var x: 1..2; domain D = {k for k in 1..2 where k > x}", "must be known without solving"),
        (KIDS + 'say Pet "keeps a pet"', "which value"),
        (KIDS + 'say Pet "keeps {value:money}"', "format for numbers"),
        (KIDS + 'say Price "paid {value:mony}"', "Did you mean 'money'"),
        ('pred f(1..2); category C = {"f(1)"} over 1..2', "reads like an entry"),
    ],
)
def test_mistakes(text, message):
    with pytest.raises(cluework.SourceError) as caught:
        cluework.solve(text)
    assert message in str(caught.value) and caught.value.errors[0].line


def test_names_with_commas_keep_their_keys_apart():
    assert len(cluework.solve('pred p({"a,b", a}, {c, "b,c"})').solutions[0]) == 4


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        ("p or q; ask p or q", ["p or q must be true"]),
        ("p or q; ask p", ["p could be true, and could be false"]),
        ("p or q; ask p where not q", ["Where not q:", "  p must be true"]),
        ("p; ask q where not p", ["q has no answer: there is no solution in which not p."]),
        ("var x(1..2): 1..3; x(1) = 3; x(2) < 3; ask x", ["x(1) must be 3", "x(2) can be 1 or 2"]),
        ("var x, y: 1..2; x < y; ask x, y", ["x is 1 and y is 2"]),
        (KIDS + 'say Pet "keeps the {value}"; ann = dog; ask Pet(bob)', ["bob keeps the owl"]),
        (KIDS + 'say Price "paid ${value:money}"; ask Price(ann)', ["Price(ann) is open: ann paid $4.50 or $5.50"]),
        (
            KIDS + 'say Pet "keeps the {value}"; ann = dog; Price(ann) = 450; ask owl',
            ["owl: bob keeps the owl and has Price 550"],
        ),
        ('var t: {570}; say t "at {value:clock}"; ask t', ["at 9:30"]),
        (
            'var n(1..3): 3..112; say n(i) "{i:ordinal}: {value:ordinal}"; given n = [3 22 112]; ask n',
            ["first: third", "second: 22nd", "third: 112th"],
        ),
    ],
)
def test_answers(text, lines):
    assert last_block(text) == lines


def test_verb_phrases_word_the_table_and_the_explanation():
    text = """domain House = 1..2; category Pet = {dog, owl} over House; category Who = {ann, bob} over House
        category Rent = {450, 550} over House
        say House "lives in house {value}"; say Pet "keeps the {value}" else "does not keep the {value}"
        say Rent "pays £{value:money}"
        dog > owl; ann = dog; Rent(bob) < Rent(ann)"""
    solved = str(cluework.solve(text))
    assert "    1  owl  bob  £4.50" in solved and "bob lives in house 1, keeps the owl and pays £4.50" in solved
    assert "whoever keeps the dog lives in house 2" in str(cluework.explain(text, detail=True))
    assert "By clue 2, ann keeps the dog." in str(cluework.explain(text))


def test_an_answer_still_unpacks_into_seven():
    *fields, _ = question = cluework.solve("pred p(1..2); p(1); ask p").questions[0]
    assert (len(fields), question.entries) == (6, {"p(1)": (True,), "p(2)": (False, True)})


def test_suggestions_and_generated_tables_quote_their_names():
    text = 'domain N = {"A b", "in"}; var x(N): N; distinct(x)\n'
    suggestion = str(cluework.review(text)).split("unique:\n")[1].split("\n")[0]
    assert cluework.solve(text + suggestion).status == "unique"


def test_a_category_of_numbers_is_a_rule_and_no_clue():
    result = cluework.solve(KIDS + "Price(ann) = Price(bob)")
    assert len(result.conflict) == 1 and "members of a category all differ" in str(result)
    assert "only 1 value" in str(cluework.solve("category Age = {7} over 1..2"))


@pytest.mark.parametrize("command", ["solve", "explain", "review"])
def test_the_first_value_with_a_solution(cli, command):
    status, out, _ = cli(command, "-e", "const n = 1; const k = 0; var x: 1..n; x > k", "-Dn=1..9", "-Dk=3", "--json")
    assert (status, json.loads(out)["defined"]) == (0, {"k": 3, "n": 4})


def test_the_shortest_plan(cli):
    out = cli("solve", example("jugs"), "-D", "moves=1..12").out
    assert out.startswith("1. fill the big jug\n2. pour") and "moves = 6 is the first value from 1 to 12" in out
    assert cluework.solve(example("river"), define={"trips": range(1, 20)}).defined == {"trips": 7}


def test_a_range_without_a_solution_or_with_a_fault(cli):
    text = "const n = 1; var x(1..n): 1..2; distinct(x); x(1) > 0"
    assert cluework.solve(text, define={"n": range(5, 0, -1)}).defined == {"n": 2}
    status, out, _ = cli("solve", "-e", text, "-D", "n=3..5")
    assert status == 1 and out.startswith("No value of n from 3 to 5 has a solution. With n = 5:")
    assert "(with n = 0)" in cli("solve", "-e", text, "-D", "n=0..5").err
    assert (
        cli("trace", "-e", text, "-D", "n=1..5").status == cli("solve", "-e", text, "-Dn=1..2", "-Dm=1..2").status == 2
    )


@pytest.mark.parametrize("clue", ["Pet(ann) < Pet(bob)", "Pet(ann) + 1 = owl", "Pet(ann) in dog..owl"])
def test_members_have_no_order_of_their_own(clue):
    with pytest.raises(cluework.SourceError, match="category Pet = Pets over Kid"):
        cluework.solve(KIDS + clue)


def test_the_max_of_one_term_is_doubted():
    assert "maximize" in str(cluework.solve("var x: 1..9; max(x) = 3").warnings[0])


def test_a_condition_that_no_optimum_meets():
    assert "no optimal solution in which x < 3" in str(cluework.solve("var x: 1..9; maximize x; ask x where x < 3"))
