"""gcc -fwrapv is the oracle for what a program computes."""

import itertools
import os
import shutil

import pytest
from conftest import gcc_output
from random_programs import KINDS, PRELUDE, RandomProgram

import cluework
from cluework.dsl.program.ctypes import predefined
from cluework.encoders.program.execution import memory

pytestmark = pytest.mark.skipif(not shutil.which("gcc"), reason="gcc is the oracle here, and it is not installed")

BATCHES = range(int(os.environ.get("CLUEWORK_SEEDS", "100")) // 25)
EDGES = {
    "int": ["INT_MIN", "-2147483647", "-1", "0", "1", "31", "46341", "INT_MAX"],
    "unsigned": ["0", "1", "31", "0x80000000", "UINT_MAX"],
    "long": ["LONG_MIN", "-4294967296", "-1", "0", "2", "63", "3037000500", "LONG_MAX"],
    "unsigned long": ["0", "1", "63", "0x8000000000000000", "ULONG_MAX"],
}
EVERY_TYPE = ["bool", "char", "unsigned char", "short", "unsigned short", *EDGES, "long long", "size_t"]


def run_c(source, folder):
    return gcc_output(PRELUDE + source, folder)


@pytest.mark.parametrize("batch", BATCHES)
def test_random_programs(batch, tmp_path, monkeypatch):
    if batch % 2:
        monkeypatch.setattr(memory, "_SHORT_ARRAY", 0)
    programs = [RandomProgram(seed) for seed in range(25 * batch, 25 * batch + 25)]
    main = f"int main(void) {{ {' '.join(program.call() for program in programs)} }}"
    rows = [line.split() for line in run_c("".join(program.twin() for program in programs) + main, tmp_path)]
    for program in programs:
        (_, survives), *reached = [row[1:] for row in rows if row[0] == str(program.seed)]
        expected = {
            (int(line), KINDS[int(kind)]): failed == "1" and (int(a), int(b)) for line, kind, failed, a, b in reached
        }
        result = cluework.check(program.text(), overflow=program.overflow)

        assert result.status == ("unsafe" if any(expected.values()) else "safe" if survives == "1" else "vacuous")
        smallest = {}
        for check in result.checks:
            place = check.line, check.kind
            if check.result == "fails":
                smallest.setdefault(place, []).append((check.inputs.get("a", 0), check.inputs.get("b", 0)))
            if check.kind == "assert" or check.result != "unreachable":
                assert (place in expected) == (check.result != "unreachable"), program.text()
        found = {place: min(each, key=lambda ab: [(abs(n), n < 0) for n in ab]) for place, each in smallest.items()}
        assert found == {place: inputs for place, inputs in expected.items() if inputs}, program.text()


def agree_on(cases, folder):
    """Each case is declarations and an expression. The circuits and the interpreter must both give gcc's value."""
    printed = "".join(f'{{ {given} printf("%lu %d\\n", (unsigned long)({e}), ({e}) < 0); }}\n' for given, e in cases)
    values = [line.split() for line in run_c(f"int main(void) {{ {printed} }}", folder)]
    lines = [
        f"{{ {given} assert((unsigned long)({e}) == {bits}u && (({e}) < 0) == {negative}); }}"
        for (given, e), (bits, negative) in zip(cases, values, strict=True)
    ]
    # The last assertion fails, so the interpreter replays all the others.
    *checks, last = cluework.check("\n".join([*lines, "assert(0);"])).checks
    assert [lines[check.line - 1] for check in checks if check.result != "holds"] == []
    assert last.result == "fails"


@pytest.mark.parametrize("sign", "+ - * / % << >> & | ^ == != < <= > >= && ||".split())  # noqa: SIM905
def test_operators_at_the_edges(sign, tmp_path):
    operands = [(ctype, value) for ctype, values in EDGES.items() for value in values]
    cases = []
    for (left, a), (right, b) in itertools.product(operands, repeat=2):
        if sign in "/%" and (b == "0" or (b == "-1" and a.endswith("MIN"))):
            continue
        if sign not in ("<<", ">>") or b in ("0", "1", "2", "31") or (b == "63" and "long" in left):
            cases.append((f"{left} a = {a}; {right} b = {b};", f"a {sign} b"))
    agree_on(cases[:: 1 if sign in "/%<<>>" else 3], tmp_path)


def test_conversions_at_the_edges(tmp_path):
    forms = ["-a", "~+a", "!a", "sizeof a", "a ? -1 : 1u", *(f"({ctype})a" for ctype in EVERY_TYPE)]
    values = ["-129", "128", "255", "256", "-32769", "65535", "INT_MIN", "UINT_MAX", "LONG_MIN", "LONG_MAX"]
    agree_on(
        [(f"{ctype} a = {v};", form) for ctype in EVERY_TYPE[:-2] for v in values for form in forms][::2], tmp_path
    )


def test_literals_and_limits(tmp_path):
    literals = (
        r"2147483647 2147483648 0x7fffffff 0x80000000 0x100000000 0xffffffffffffffff 037777777777 0b11 1U 1l 1uLL"
    )
    literals += r" 4294967296u '\n' '\0' '\377' '\x80' '\'' '\\' '{' ';'"
    names = [*literals.split(), *(name for name in predefined() if name.isupper())]
    agree_on([("int i;", form) for name in names for form in (name, f"sizeof({name})", f"{name} * 0 - 1")], tmp_path)


def test_sizeof_of_parameters(tmp_path):
    head = "short g[3] = {0}; void f(int a[4], char s[2], char c) { long own[5];"
    forms = ["sizeof(a)", "sizeof s", "sizeof((a)) / sizeof(a[0])", "sizeof c", "sizeof g", "sizeof own"]
    printed = "".join(f'printf("%zu\\n", {form});' for form in forms)
    sizes = run_c(f"{head} {printed} }} int main(void) {{ f(0, 0, 0); }}", tmp_path)
    claims = "".join(f"assert({form} == {size});" for form, size in zip(forms, sizes, strict=True))
    result = cluework.check(f"{head} {claims} }}")
    assert (sizes[0], result.status, len(result.warnings)) == ("8", "safe", 3)
