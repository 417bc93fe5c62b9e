"""Past a limit comes a refusal that names it. Below one, size alone is no trouble."""

import pytest

import cluework

DOUBLING = "pred p\ndef d0 := p\n" + "".join(f"def d{n + 1} := d{n} & d{n}\n" for n in range(60)) + "d60"
SQUARING = "const c0 = 10\n" + "".join(f"const c{n + 1} = c{n} * c{n}\n" for n in range(60))


@pytest.mark.parametrize(
    ("command", "text", "flags", "line", "words"),
    [
        ("solve", "#" * 1_000_001, ["--max-size", 1], None, "--max-size"),
        ("solve", "p | q\n" * 14_000, ["--max-size", 1], 13_334, "--max-size"),
        ("check", "int x;\n" + "x = 1;\n" * 11_000, ["--max-size", 1], 10_001, "--max-size"),
        ("solve", "p\n" + "(" * 300 + "p" + ")" * 300, [], 2, "256 levels"),
        ("solve", "p\n" + "if p then " * 3000 + "q", [], 2, "256 levels"),
        ("check", "int x;\nassert" + "(" * 300 + "x" + ")" * 300 + ";", [], 2, "256 levels"),
        ("solve", "var x: 1.." + "9" * 4000, [], 1, "3,000 digits"),
        ("solve", SQUARING, [], 13, "3,000 digits"),
        ("solve", "pred p\nvar x(1..100000, 1..100000): 1..9", [], 2, "--max-unknowns"),
        ("check", "int x;\nint a[1000000000];", [], 2, "--max-unknowns"),
        ("sat", "c\np cnf 2000000000 1\n1 0", [], 2, "--max-unknowns"),
        ("sat", "p cnf 1 1\n" + "9" * 1_000_000 + " 0", [], 2, "out of range"),
        ("solve", "pred p\nforall a, b, c in 1..10000: p", [], 2, "--max-steps"),
        ("solve", "pred p(1..1000, 1..1000)\ngiven p = {(1, 2)}", [], 2, "--max-steps"),
        ("solve", DOUBLING, [], 20, "--max-steps"),
        ("check", "int a[500]; int i;\na[i] = 1;\nassert(a[0]);", ["--max-steps", 8000], 2, "--max-steps"),
        ("solve", "var x(1..3000): 1..3000\ndistinct(x(i) for i in 1..3000)", [], 1, "--max-clauses"),
        ("check", "long x, y;\nx = x * y;\nassert(x);", ["--max-clauses", 2000], 3, "--max-clauses"),
        ("check", "int a[900000], i; assume(0 <= i && i < 900000);\nassert(a[i] == 0);", [], 2, "172,799,808 clauses"),
        ("check", "int a[20000], i, j;\nassert(a[i] == a[j]);", [], 2, "7,679,616 clauses"),
        ("explain", "var x, y: 1..999\nx * y = 5000", ["--max-clauses", 300], 2, "--max-clauses"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_refusal(command, text, flags, line, words, cli):
    status, out, err = cli(command, "-", *flags, stdin=text)
    assert (status, out) == (2, "")
    assert err.startswith(f"<stdin>:{line}:" if line else "<stdin>: ")
    assert words in err


def test_the_flag_raises_the_limit(cli):
    assert [cli("solve", "-e", "pred p(1..50)", "--max-unknowns", n).status for n in (49, 50)] == [2, 0]


def test_a_table_does_not_count_as_words():
    edges = ", ".join(f"({n}, {n + 1})" for n in range(1, 9000))
    assert cluework.solve(f"const e(1..9000, 1..9000) = {{{edges}}}\npred p\np <-> e(5, 6)", max_size=1).count == 1


def test_long_flat_input_is_not_nesting():
    assert cluework.solve(" & ".join(f"p{n}" for n in range(5000))).count == 1
    assert cluework.solve("var x: 0..3\n" + " + ".join(["x"] * 5000) + " = 10000").solutions == ({"x": 2},)
    assert cluework.check("bool p;\nassert(" + " || ".join(["p"] * 5000) + " || !p);").status == "safe"


def test_deep_nesting_below_the_limit():
    formula = "".join(f"(p{n} {'&|'[n % 2]} " for n in range(250)) + "q" + ")" * 250
    assert cluework.solve(formula).solutions[0]["p0"]
    assert cluework.check("int x;\n" + "if (x) {" * 220 + "assert(x);" + "}" * 220).status == "safe"


def test_a_true_disjunct_spares_the_distribution_of_the_others():
    wide = " | ".join(f"a{n} & b{n}" for n in range(28))
    with pytest.raises(cluework.SourceError, match="too big for the dp method"):
        cluework.trace(f"var x: 1..1\npred {', '.join(f'a{n}, b{n}' for n in range(28))}\nx < 2 | {wide}")


def test_polarities_under_a_long_xor():
    assert cluework.trace("p xor " * 100 + "q", method="formulas").result == "satisfiable"


@pytest.mark.parametrize(
    ("command", "text"),
    [
        ("solve", "„a " * 50_000),
        ("solve", '"' + '\\"' * 50_000),
        ("check", "int x; " + '"\\' * 50_000),
        ("solve", "grid 300, 300; pred p; forall box in rectangles((150, 150), 5040): p"),
        ("check", "#define C(a) a##a\n#define D(a) C(a)\nint " + "D(" * 40 + "x" + ")" * 40 + ";"),
        ("check", "#define C(a) #a\n#define D(a) C(a)\nint x = " + "D(" * 40 + '"x"' + ")" * 40 + ";"),
    ],
    ids=["open quotes", "escaped quotes", "escaped quotes in C", "rectangles", "pasting", "quoting"],
)
def test_a_small_text_that_would_take_long_meets_a_limit(command, text, cli):
    status, _, err = cli(command, "-", stdin=text)
    assert status == 2 and "limit" in err
