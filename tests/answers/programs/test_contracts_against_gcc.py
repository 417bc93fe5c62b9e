"""gcc makes every run of functions with pointers and contracts, and is the oracle for the library."""

import os
import random
import shutil
from collections import Counter

import pytest
import random_contracts
from conftest import gcc_output, z3_answer
from random_contracts import ContractProgram
from random_control import KINDS, PRELUDE

import cluework
from cluework.answers.programs import check
from cluework.dsl.program.checking.library import sources

pytestmark = pytest.mark.skipif(not shutil.which("gcc"), reason="gcc is the oracle here, and it is not installed")

BATCH = 10
BATCHES = range(int(os.environ.get("CLUEWORK_SEEDS", "100")) // 50)


def explored(first, batch, folder):
    """Each program, with the lines and kinds of the checks that some run breaks."""
    programs = [ContractProgram(first + BATCH * batch + number) for number in range(BATCH)]
    main = f"int main(void) {{ {' '.join(program.call() for program in programs)} }}"
    source = PRELUDE + random_contracts.PRELUDE + "".join(program.twin() for program in programs) + main
    rows = [[*map(int, line.split())] for line in gcc_output(source, folder)]
    for program in programs:
        _, *places = [row[1:] for row in rows if row[0] == program.seed]
        program.chosen = {(line, KINDS[kind]): chosen for line, kind, chosen, *_ in places}
        yield program, {(line, KINDS[kind]) for line, kind, _, _, failed, _, _ in places if failed}


def checked(program, failing, **options):
    result = cluework.check(program.text(), **program.options, **options)
    about = f"{program.options}\n{program.text()}"
    assert not result.warnings, about
    assert {(each.line, each.kind) for each in result.checks if each.result == "fails"} <= failing, about
    assert not failing or result.status != "safe", about
    settled = Counter((each.line, each.kind) for each in result.checks if each.result in ("holds", "unreachable"))
    listed = Counter((each.line, each.kind) for each in result.checks)
    assert not [place for place in failing if listed[place] == settled[place] > 0], about
    return result


@pytest.mark.parametrize("batch", BATCHES)
def test_unrolling(batch, tmp_path, monkeypatch):
    monkeypatch.setattr(check.Verifier, "_prove", lambda *_: None)
    for program, failing in explored(0, batch, tmp_path):
        result = checked(program, failing, unwind=22)
        assert {(each.line, each.kind) for each in result.checks if each.result == "fails"} == failing, program.text()
        assert result.status != "bounded"


@pytest.mark.parametrize("batch", BATCHES)
def test_induction(batch, tmp_path, monkeypatch):
    """With a depth of 0, it is the invariants that prove a check."""
    if batch % 2:
        monkeypatch.setattr("cluework.encoders.program.execution.quantifiers._SHORT_RANGE", 0)
    results = [checked(program, failing, unwind=0) for program, failing in explored(10_000, batch, tmp_path)]
    assert any(each.result == "holds" for result in results for each in result.checks)


@pytest.mark.parametrize("batch", BATCHES)
def test_z3_agrees_with_the_conditions(batch, tmp_path, cli):
    answers = Counter()
    for program, failing in explored(20_000, batch, tmp_path):
        flags = [
            f"--{name.replace('_', '-')}" + ("" if on is True else f"={on}") for name, on in program.options.items()
        ]
        status, script, warnings = cli("encode", "-e", program.text(), "--to", "smtlib", *flags)
        answer = z3_answer(script)
        assert status == 0
        if answer != "unknown" and not warnings:
            assert answer == ("sat" if failing else "unsat"), program.text()
            answers[answer] += 1
    assert answers.total() > BATCH // 2


HEADERS = "#include <ctype.h>\n#include <stdio.h>\n#include <string.h>\n"


def test_each_character_in_each_class(tmp_path):
    names = list(sources.ON_CHARACTERS)
    printed = "".join(f'for (int c = -1; c < 256; c++) printf("%d,", {name}(c)); puts("");' for name in names)
    tables = gcc_output(f"{HEADERS} int main(void) {{ {printed} }}", tmp_path)
    lines = [
        f"{{ int glibc[] = {{{table}}}; assert({name}(c) == glibc[c + 1]); }}"
        for name, table in zip(names, tables, strict=True)
    ]
    assert cluework.check("int c; assume(c >= EOF && c < 256);\n" + "\n".join(lines)).status == "safe"


def library_case(rng):
    """Declarations and a call that stays within its arrays, which are `a` and `b`."""
    ctype = rng.choice(["char", "char", "unsigned char", "short", "int", "long"])
    size = {"short": 2, "int": 4, "long": 8}.get(ctype, 1)
    values = [", ".join(rng.choice(["97", "98", "200", "-3", "0"]) for _ in range(3)) for _ in "ab"]
    given = f"{ctype} a[9] = {{{values[0]}}}, b[5] = {{{values[1]}}};"
    n = rng.randint(0, 4 * size)
    calls = [f"r = memcmp(a, b, n + {n})", f"memset(a + 1, {rng.choice([0, 1, 171, -1])}, n + {n})"]
    calls += [f"memcpy(a, b + 1, n + {n})", f"memmove(a + 1, a, n + {n})", f"memmove(a, a + 2, n + {n})"]
    if ctype == "char":
        calls = ["r = strlen(a)", "r = strcmp(a, b)", f"r = strncmp(a, b, n + {n})", "strcpy(a + 2, b)", "strcat(a, b)"]
        calls += [f"strncpy(a, b, n + {n + 2})", 'r = strcmp(a, "ab")', "r = strspn(a, b)", "r = strcspn(a, b)"]
    return given, rng.choice(calls)


@pytest.mark.parametrize("batch", BATCHES)
def test_strings_and_memory(batch, tmp_path):
    """Each call is made by the interpreter, and again by the encoder, with an `n` that only a solver knows."""
    rng = random.Random(batch)
    cases = [library_case(rng) for _ in range(30)]
    shown = 'printf("%ld", r); for (int i = 0; i < 9; i++) printf(" %ld", (long)a[i]); puts("");'
    runs = "".join(f"{{ volatile long n = 0; long r = 0; {given} {call}; {shown} }}" for given, call in cases)
    rows = gcc_output(f"{HEADERS} int main(void) {{ {runs} }}", tmp_path)
    for (given, call), row in zip(cases, rows, strict=True):
        r, *after = row.split()
        same = " && ".join(f"a[{at}] == {value}L" for at, value in enumerate(after))
        # glibc's memcmp gives the difference on some processors, and only its sign on others.
        same += f" && (r > 0) - (r < 0) == {(int(r) > 0) - (int(r) < 0)}" if "cmp" in call else f" && r == {r}"
        for start in ("long n = 0;", "long n; assume(n * 3 == 0);"):
            text = f"{start} long r = 0; {given} a[0] += n; {call}; assert({same}); assert(0);"
            *others, last = cluework.check(text).checks
            assert {each.result for each in others} <= {"holds", "unreachable"} and last.result == "fails", text
