"""All that is inferred or rewritten about a program's arithmetic, against every value at small widths."""

import ast
import itertools
import os
import random
from math import prod

import pytest
from random_terms import ARITHMETIC, COMPARISONS, S3, S6, S12, U3, U6, World, result, values_of, wrap

from cluework.answers.job import Job
from cluework.answers.programs.term_solver import TermSolver
from cluework.base.budget import Budget
from cluework.base.errors import Span
from cluework.dsl.program.checking import whole_numbers
from cluework.dsl.program.ctypes import BOOL, CType
from cluework.encoders.program.terms import algebra, blasting, smtlib
from cluework.encoders.program.terms.algebra import Algebra
from cluework.encoders.program.terms.bounds import interval
from cluework.encoders.program.terms.folding import folded, wrapped
from cluework.encoders.program.terms.orderings import order_only_inputs
from cluework.encoders.program.terms.polynomials import combined
from cluework.encoders.program.terms.terms import Terms, needed_for
from cluework.logic.clauses import TRUE
from cluework.solver.engine import Verdict

SEEDS = range(int(os.environ.get("CLUEWORK_SEEDS", "100")) // 10)
BINARY = [(sign, None) for sign in ARITHMETIC | COMPARISONS] + [
    ("fits", sign) for sign in ["+", "-", "*", "/", "%", "<<"]
]
every_operator = pytest.mark.parametrize(("sign", "detail"), BINARY)


def intervals(ctype):
    return list(itertools.combinations_with_replacement(values_of(ctype), 2))


def span(ends):
    return range(ends[0], ends[1] + 1)


def cases(sign, detail):
    """For each type, the type of the result, and the value of each pair of operands that has one."""
    for first in [S3] if detail else [S3, U3]:
        ctype = first if sign in ARITHMETIC else BOOL
        pairs = itertools.product(values_of(first), range(3) if {sign, detail} & {"<<", ">>"} else values_of(first))
        yield first, ctype, {pair: result(sign, detail, pair, first, ctype) for pair in pairs}


@every_operator
def test_folding(sign, detail):
    for first, ctype, table in cases(sign, detail):
        for pair in itertools.product(values_of(first), repeat=2):
            assert folded(sign, detail, pair, first, ctype) == table.get(pair), pair


def test_folding_with_one_operand():
    for ctype in (S3, U3):
        for sign, value in itertools.product("-~", values_of(ctype)):
            assert folded(sign, None, [value], ctype, ctype) == result(sign, None, [value], ctype, ctype)
    for ctype, value in itertools.product([S3, U3, BOOL], range(-20, 20)):
        assert wrapped(value, ctype) == wrap(value, ctype)


@every_operator
def test_bounds(sign, detail):
    """In a wider type too, since a bound that does not fit is thrown away."""
    for first, narrow, table in cases(sign, detail):
        wide = {pair: ARITHMETIC[sign](*pair) for pair in table} if sign in ARITHMETIC else table
        for left, right in itertools.product(intervals(first), repeat=2):
            pairs = [pair for pair in itertools.product(span(left), span(right)) if pair in table]
            for ctype, values in ((narrow, table), (S12, wide)):
                low, high = interval(sign, detail, [left, right], first, ctype)
                assert all(low <= values[pair] <= high for pair in pairs), (left, right, ctype)
                assert type(low) is type(high) is int


@every_operator
def test_an_operation_with_a_constant(sign, detail):
    for (first, ctype, table), terms in itertools.product(
        cases(sign, detail), [Terms(Budget(), True), Algebra(Budget())]
    ):
        world = World(terms, None, [first, BOOL])
        x = world.inputs[0]
        for value in values_of(first):
            constant = terms.constant(value, first)
            pairs = [(x, constant)] if (0, value) in table else []
            for pair in pairs if {sign, detail} & {"<<", ">>"} else [*pairs, (constant, x), (x, x)]:
                assert world.column(world.ask(sign, *pair, ctype=ctype, detail=detail)) == world.made[-1][1], pair


@pytest.mark.parametrize("sign", ["+", "-", "*", "<<", ">>", *COMPARISONS])
def test_bounds_that_are_exact(sign):
    """A looser bound is never wrong, but a loop that it fails to end stays `bounded`."""
    for left, right in itertools.product(intervals(U3 if sign == "<<" else S3), intervals(U3)):
        values = [(ARITHMETIC | COMPARISONS)[sign](a, b) for a in span(left) for b in span(right)]
        is_one_value = sign in ("==", "!=") and left == right and left[0] == left[1]  # That is for folding.
        ctype = S12 if sign in ARITHMETIC else BOOL
        assert is_one_value or interval(sign, None, [left, right], S12, ctype) == (min(values), max(values))


@pytest.mark.parametrize(
    ("sign", "left", "right", "bounds"),
    [
        ("/", (0, 9), (2, 3), (0, 4)),
        ("/", (-9, -2), (1, 3), (-9, 0)),
        ("%", (0, 9), (1, 3), (0, 2)),
        ("%", (-9, 0), (2, 3), (-2, 0)),
        *((sign, (0, 9), (0, 3), (0, 9)) for sign in "/%"),
        ("&", (0, 5), (-9, 9), (0, 5)),
        ("&", (-9, 9), (0, 5), (0, 5)),
        *((sign, (0, 5), (0, 2), (0, 7)) for sign in "|^"),
    ],
)
def test_bounds_that_are_close(sign, left, right, bounds):
    assert interval(sign, None, [left, right], S12, S12) == bounds


def test_bounds_of_the_other_operators():
    for first in (S3, U3):
        for ends, (sign, ctype) in itertools.product(
            intervals(first), [("-", first), ("~", first), *(("convert", each) for each in (S3, U3, S6, U6, BOOL))]
        ):
            low, high = interval(sign, None, [ends], first, ctype)
            assert all(low <= result(sign, None, [value], first, ctype) <= high for value in span(ends))
    for left, right in itertools.product(intervals(S3), repeat=2):
        hull = min(left + right), max(left + right)
        assert interval("?:", None, [(0, 1), left, right], BOOL, S3) == hull
        assert interval("element", None, [(0, 1), left, right], U3, S3) == hull


@pytest.mark.parametrize("sign", ARITHMETIC | COMPARISONS)
def test_the_ranges_of_whole_numbers(sign):
    shifts = sign in ("<<", ">>")
    for left, right in itertools.product(intervals(S3) + intervals(U3)[-12:], intervals(U3 if shifts else S3)):
        low, high = whole_numbers.of_binary(sign, left, right)
        pairs = [(a, b) for a in span(left) for b in span(right) if b or sign not in "/%"]
        assert all(low <= (ARITHMETIC | COMPARISONS)[sign](*pair) <= high for pair in pairs), (left, right)


def test_the_types_of_whole_numbers():
    assert [whole_numbers.of_unary(sign, (-1, 5)) for sign in "+-~"] == [(-1, 5), (-5, 1), (-6, 0)]
    ends = [sign * 2**bits + step for bits in (0, 31, 32, 63, 64, 95, 96) for sign in (1, -1) for step in (-1, 0)]
    for pair, at_least in itertools.product(itertools.product(ends, repeat=2), [1, 64, 100]):
        ctype = whole_numbers.holding([(end, end) for end in pair], at_least, Span(0, 0))
        assert ctype.low <= min(pair) and max(pair) <= ctype.high and ctype.bits >= at_least


def world_of(seed, terms, count=25):
    rng = random.Random(seed)
    world = World(terms, rng, [S3, U3 if seed % 3 == 0 else S3])
    for _ in range(count):
        terms.suppose(world.truth(rng.choice([1, 2, 2, 3])))
    return world


@pytest.mark.parametrize("seed", SEEDS)
def test_rewriting_keeps_values_and_bounds_hold(seed):
    for terms in (Algebra(Budget()), Terms(Budget(), folds=seed % 2 == 0)):
        world = world_of(seed, terms)
        for term, expected in world.made:
            assert world.column(term) == expected, term
            assert term.bounds[0] <= min(expected) and max(expected) <= term.bounds[1], term


@pytest.mark.parametrize("seed", SEEDS)
def test_a_polynomial_has_the_value_of_its_term(seed):
    terms = Algebra(Budget())
    world = world_of(seed, terms)
    for term, bits in itertools.product(dict(world.made), [3, 6, 12]):
        parts = [(c, [*map(world.column, monomial)]) for monomial, c in terms.polynomial(term, bits).items()]
        for at in range(seed % 7, len(world.rows), 7):
            value = sum(c * prod(column[at] for column in columns) for c, columns in parts)
            assert (value - world.column(term)[at]) % 2**bits == 0, term


@pytest.mark.parametrize("seed", SEEDS)
def test_every_lemma_is_true(seed, monkeypatch):
    monkeypatch.setattr(algebra, "_EASY_WEIGHT", 0)
    terms = Algebra(Budget())
    world = world_of(seed, terms)
    x, y = (world.ask("convert", each, ctype=S3) for each in world.inputs[:2])
    for sign, (a, b), ctype in itertools.product("*/", [(x, y), (y, x)], [S6, CType("t4", 4, True)]):
        world.ask(sign, a, b), world.ask("fits", a, b, ctype=BOOL, detail=sign)
        wide = world.ask(sign, *(world.ask("convert", each, ctype=ctype) for each in (a, b)))
        world.ask("==", wide, world.number(ctype, 1), ctype=BOOL)
    lemmas = [lemma for term in list(terms.made.values()) for lemma in terms.lemmas_for(term)]
    assert len(lemmas) > 5 and all(all(world.column(lemma)) for lemma in lemmas)


class Algebraic:
    """Builds terms from Python's syntax, in which `s6(x)` is a cast. Its constants take the type beside them."""

    def __init__(self, first=S3):
        self.terms = Algebra(Budget())
        self.world = World(self.terms, None, [first, first])
        self.names = dict(zip("xyp", self.world.inputs, strict=True))

    def __call__(self, text):
        return self.built(ast.parse(text, mode="eval").body, None)

    def built(self, node, ctype):
        ask = self.world.ask
        match node:
            case ast.Name(name):
                return self.names[name]
            case ast.Constant(value):
                return self.terms.constant(wrap(value, ctype), ctype)
            case ast.Call(ast.Name(name), [operand]):
                ctype = CType(f"t{name[1:]}", int(name[1:]), name[0] == "s")
                return ask("convert", self.built(operand, ctype), ctype=ctype)
            case ast.IfExp(test, then, otherwise):
                first = self.built(then, ctype)
                return ask("?:", self.built(test, BOOL), first, self.built(otherwise, first.type))
            case ast.UnaryOp(sign, operand):
                return ask({ast.USub: "-", ast.Invert: "~", ast.Not: "!"}[type(sign)], self.built(operand, ctype))
            case ast.BinOp(left, sign, right) | ast.Compare(left, [sign], [right]):
                first, sign = self.built(left, ctype), SIGNS[type(sign)]
                return ask(sign, first, self.built(right, first.type), ctype=BOOL if sign in COMPARISONS else None)

    def is_right(self):
        return all(self.world.column(term) == expected for term, expected in self.world.made)


SIGNS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Mod: "%", ast.LShift: "<<"}
SIGNS |= {ast.Eq: "==", ast.NotEq: "!=", ast.Lt: "<"}


@pytest.mark.parametrize(
    "identity",
    [
        "(x + y) * (x - y) == x * x - y * y",
        "(x << 1) + (y << 0) + (x << 2) == x * 6 + y",
        "~x == -x - 1",
        "x * 4 + x * 4 + y == y",
        "x / y * y + x % y == x",
        "x / 3 * 3 + x % 3 == x",
        "not x + 1 == x",
        "not x * y != y * x",
        "s3(s6(x) * s6(y) + 9) == x * y + 1",
        "s3(s6(x + 1) * s6(y)) == x * y + y",
        "s12(s6(x) + s6(y)) == s12(x) + s12(y)",
        "(x + 1 if p else x) == x + s3(p)",
        "(x + y if p else x) == x + y * s3(p)",
        "(s3(2) if p else 1) + x == x + 1 + s3(p)",
        "s3(not p) + s3(p) == 1",
    ],
)
def test_an_identity_takes_no_search(identity):
    term_of = Algebraic()
    assert term_of(identity) is term_of.terms.true and term_of.is_right()


def test_a_cast_of_many_sums_keeps_its_value():
    term_of = Algebraic()
    (
        term_of("s3(s6(x + 1) * s6(y + 1) * s6(x + y)) + x == y"),
        term_of("(s3(2) if p else 3) * x + y * (s3(1) if p else 0)"),
    )
    assert term_of.is_right()


@pytest.mark.parametrize(
    ("first", "supposed", "claim"),
    [
        (S3, ["x == y"], "x * x == y * y"),
        (S3, ["x == y + 1"], "x * x == y * y + y + x"),
        (S3, ["x == y"], "s12(x) * s12(x) == s12(y) * s12(y)"),
        (S3, ["x == y + 1"], "s12(x) * s12(x) == s12(x) * s12(y) + s12(x)"),
        (S3, [], "s12(x * y) == s12(x) * s12(y)"),
        (S3, [], "s12(x - y) * s12(x + y) == s12(x) * s12(x) - s12(y) * s12(y)"),
        (U3, [], "s12(x - y) * s12(x + y) == s12(x) * s12(x) - s12(y) * s12(y)"),
        (S3, [], "s12(u3(x)) * s12(y) == s12(x) * s12(y)"),
        (S3, [], "s12(x * y if p else y) == s12(y) + s12(p) * s12(y) * (s12(x) - 1)"),
        *(
            (first, [], f"s12(x % y) + {q} * s12(y) == s12(x)")
            for first in (S3, U3)
            for q in ("s12(x / y)", "s12(x) / s12(y)")
        ),
    ],
)
def test_a_lemma_settles_what_circuits_would_not(first, supposed, claim):
    """It says that the claim is true if some premises are, which they can be."""
    term_of = Algebraic(first)
    terms, column = term_of.terms, term_of.world.column
    terms.suppose(terms.all_of([term_of("p"), *map(term_of, supposed)]))
    term = term_of(claim)
    lemmas = terms.lemmas_for(term)
    assert all(all(column(lemma)) for lemma in lemmas)
    settled = terms.make("==", (term, terms.true), BOOL)
    assert any(
        settled is lemma or (settled in lemma.operands and not all(column(lemma.operands[0]))) for lemma in lemmas
    )


@pytest.mark.parametrize(("narrow", "wide"), [("y * x", "s6(x) * s6(y)"), ("x / y", "s6(x) / s6(y)")])
def test_a_wide_operation_is_tied_to_its_narrow_twin(narrow, wide):
    term_of = Algebraic()
    twin = term_of(narrow)
    fits = term_of.terms.operate("fits", twin.operands, BOOL, twin.operator)
    tied = [each for lemma in term_of.terms.lemmas_for(term_of(wide)) for each in lemma.operands]
    assert twin in tied and fits in tied


def test_a_coefficient_is_the_one_nearest_to_zero():
    assert [combined([(value, {(): 1})], 3).get(()) for value in range(-5, 9)] == [
        3,
        -4,
        -3,
        -2,
        -1,
        None,
        1,
        2,
        3,
        -4,
        -3,
        -2,
        -1,
        None,
    ]


def test_empty_connectives():
    terms = Terms(Budget(), folds=True)
    assert [terms.any_of([]), terms.all_of([])] == [terms.truth(False), terms.truth(True)] == [terms.false, terms.true]


def test_what_is_ruled_out_by_an_assumption_is_not_remembered():
    term_of = Algebraic()
    solver = TermSolver(term_of.terms, Job(None, term_of.terms.budget, "cadical", {}), {})
    assert solver.ask(term_of("x < y"), None, [solver.blaster.literal(term_of("y < x"))]) is Verdict.UNSATISFIABLE
    assert solver.ask(term_of("x < y"), None) is Verdict.SATISFIABLE


def test_an_index_or_a_cast_is_more_than_an_order():
    term_of = Algebraic(S6)
    terms, x = term_of.terms, term_of("x")
    assert x in order_only_inputs(needed_for([term_of("s12(x) < s12(y)")]))
    element = terms.make("element", [x, *(terms.constant(at // 20, S6) for at in range(21))], S6)
    for term in (terms.operate("<", [element, term_of("y")], BOOL), term_of("u6(x) < 3"), term_of("u12(x) < 3")):
        assert x not in order_only_inputs(needed_for([term]))
    assert order_only_inputs(needed_for([Algebraic(U6)("s6(x) < 0")])) == {}


@pytest.mark.parametrize(("wanted", "fits"), [((-4, 3), True), ((-5, 3), False), ((-4, 4), False), (None, False)])
def test_an_encoded_input_cannot_be_widened(wanted, fits):
    term_of = Algebraic(S6)
    x, y = term_of("x"), term_of("y")
    blaster = blasting.BitBlaster(term_of.terms, {x: (-4, 3), y: (-4, 3)}, defers=True)
    blaster.add([x])
    assert blaster.can_narrow({x: wanted} if wanted else {}) == fits
    assert not fits or blaster.narrowed == {x: (-4, 3)}


def check_circuit(world, terms, narrowed, rows):
    solver = TermSolver(world.terms, Job(None, world.terms.budget, "cadical", {}), narrowed)
    solver.blaster.add([*world.inputs, *terms])
    for at in rows:
        given = [
            bit if value >> place & 1 else -bit
            for term, value in zip(world.inputs, world.rows[at], strict=True)
            for place, bit in enumerate(solver.blaster.bits[term])
        ]
        assert solver.solve([bit for bit in given if bit != TRUE]) is Verdict.SATISFIABLE
        assert [solver.value(term, solver.model) for term in terms] == [world.column(term)[at] for term in terms]


@pytest.mark.parametrize("seed", SEEDS)
def test_circuits(seed, monkeypatch):
    """Products and quotients are deferred, as they are at full width."""
    monkeypatch.setattr(blasting, "_FEW_BITS", 1)
    world = world_of(seed, Algebra(Budget()) if seed % 2 else Terms(Budget(), folds=False), 8)
    check_circuit(world, list(dict(world.made)), {}, random.Random(seed).sample(range(len(world.rows)), 16))


@pytest.mark.parametrize("defers", [False, True])
@pytest.mark.parametrize("signed", [False, True])
def test_the_circuit_of_each_operator(signed, defers, monkeypatch):
    monkeypatch.setattr(blasting, "_FEW_BITS", 1 if defers else 9)
    ctype, other = CType("t4", 4, signed), CType("t4", 4, not signed)
    world = World(Terms(Budget(), folds=False), None, [ctype, ctype])
    x, y, p = world.inputs
    count = world.ask("&", y, world.terms.constant(3, ctype))
    for (sign, detail), (a, b) in itertools.product(BINARY, [(x, y), (y, x)]):
        if signed or not detail:
            b = count if {sign, detail} & {"<<", ">>"} else b
            world.ask(sign, a, b, ctype=ctype if sign in ARITHMETIC else BOOL, detail=detail)
    for sign in "*/%":
        world.ask(sign, *(world.ask("convert", each, ctype=other) for each in (x, y)))
    for sign in "-~":
        world.ask(sign, x)
    options = [x, y, *(world.terms.constant(value, ctype) for value in (3, 5, 6, 7))]
    for length in (2, 3, 5, 6):
        index = world.ask("%", world.ask("&", y, options[-1]), world.terms.constant(length, ctype))
        world.ask("element", index, *options[:length])
    truths = [world.ask("convert", each, ctype=BOOL) for each in (x, y)]
    logic = [world.terms.make(sign, [*truths, p], BOOL) for sign in ("&&", "||", "==>")]
    check_circuit(world, [*dict(world.made), *logic], {}, [at for at in range(512) if at % 2 == at // 6 % 2])


@pytest.mark.parametrize("seed", SEEDS)
def test_narrowing_inputs_loses_no_outcome(seed):
    """Whatever truth values the questions can have together, they can have within the narrowed bounds."""
    rng = random.Random(seed)
    world = World(Terms(Budget(), folds=True), rng, [S6, CType("t4", 4, seed % 2 == 0)])
    x, y = (world.ask("convert", each, ctype=S12) for each in world.inputs[:2])
    narrowings = 0
    for _ in range(6):
        small = [world.terms.constant(rng.choice([0, 1, 2, 3, 6, 7, -3, -7]), S12) for _ in range(2)]
        picked = world.ask("?:", world.inputs[2], x, rng.choice([y, *small]))
        computed = rng.choice([("+", y, y), ("convert", world.ask("convert", x, ctype=U3)), ("-", x, y)])
        pool = [x, y, picked, *small] + [world.ask(*computed, ctype=S12)] * rng.choice([0, 0, 3])
        questions = [world.ask(rng.choice([*COMPARISONS]), *rng.sample(pool, 2), ctype=BOOL) for _ in range(4)]
        narrowed = order_only_inputs(needed_for(questions))
        bounds = [span(narrowed.get(each, each.bounds)) for each in world.inputs]
        outcomes = list(zip(*map(world.column, questions), strict=True))
        kept = [at for at, row in enumerate(world.rows) if all(map(range.__contains__, bounds, row))]
        assert {outcomes[at] for at in kept} == set(outcomes)
        check_circuit(world, questions, narrowed, rng.sample(kept, 4))
        narrowings += len(kept) < len(outcomes)
    assert narrowings or seed > 2


@pytest.mark.parametrize("seed", SEEDS[:3])
def test_smtlib_means_the_same(seed):
    z3 = pytest.importorskip("z3")
    terms = smtlib.Verbatim(Budget(), folds=False)
    world = World(terms, random.Random(seed), [S3, U3])
    plainly = world.ask

    def ask(sign, *operands, **named):
        """Such terms have no `within`, and a division by zero has ended the run."""
        if {sign, named.get("detail")} & {"/", "%"}:
            operands = operands[0], plainly("|", operands[1], terms.constant(1, operands[1].type))
        return operands[0] if sign == "within" else plainly(sign, *operands, **named)

    world.ask = ask
    for _ in range(12):
        world.truth(2)
    failures = []
    for at in random.Random(seed).sample(range(len(world.rows)), 6):
        equal = [terms.make("==", [t, terms.constant(world.column(t)[at], t.type)], BOOL) for t in dict(world.made)]
        row = [terms.make("==", [t, terms.constant(world.column(t)[at], t.type)], BOOL) for t in world.inputs]
        failures.append(("a wrong value", terms.both(terms.all_of(row), terms.negation(terms.all_of(equal)))))
    solver = z3.Solver()
    solver.from_string("\n".join(smtlib.script(terms, failures)))
    assert solver.check() == z3.unsat
