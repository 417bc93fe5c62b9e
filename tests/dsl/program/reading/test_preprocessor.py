"""The preprocessor against `gcc -E`."""

import os
import random
import re
import shutil
import subprocess

import pytest

import cluework
from cluework.base.budget import Budget
from cluework.base.source import Source
from cluework.dsl.program.reading import headers
from cluework.dsl.program.reading.lexer import relexed
from cluework.dsl.program.reading.preprocessor import Preprocessor


def gcc(text, *flags):
    run = subprocess.run(["gcc", "-E", "-P", "-w", *flags, "-"], input=text, capture_output=True, text=True, check=True)
    return run.stdout


needs_gcc = pytest.mark.skipif(not shutil.which("gcc"), reason="gcc is the oracle here, and it is not installed")
needs_our_gcc = pytest.mark.skipif(
    not shutil.which("gcc") or gcc("__GNUC__ __x86_64__ __linux__").split() != ["12", "1", "1"],
    reason="the macros are those of gcc 12 on 64-bit x86 Linux",
)


def ours(text):
    """Its tokens, and its warnings."""
    source = Source(text)
    return [token.text for token in Preprocessor(source, {}, False, Budget()).tokens], source.warnings


def theirs(text):
    """Without what the headers declare."""
    return [token.text for token in relexed(gcc(text).rpartition("START")[2])]


def arms(conditions):
    return "".join(f"#if {each}\nyes{number}\n#else\nno{number}\n#endif\n" for number, each in enumerate(conditions))


def same(text, before=""):
    tokens, warnings = ours(before + text)
    assert tokens == theirs(f"{before}START\n{text}"), text
    return warnings


@needs_gcc
@pytest.mark.parametrize(
    "text",
    [
        "#define A\n#define HAS_A defined(A)\n#define HAS_B defined B\n" + arms(["HAS_A", "HAS_B", "!HAS_A"]),
        "#define A B\n#define ID(x) x\n#define HAS(x) defined(x)\n" + arms(["ID(defined(A))", "HAS(A)", "defined A"]),
        "/* one */ #define A 1\n/* two\n lines */ /**/ # /**/ if A\nyes\n\f#else\nno\n#endif",
        "x /* \n */ #define A 1\nA \\\n #define B 2\nB",
        "#define F(a, b) a + b\nF(1,\n#ifdef F\n2\n#else\n3\n#endif\n) F(\n#define N 4\nN, 5)",
        "#define F(a) a\nF(\n#undef F\n#define F 2\nF) F",
        "#define F(a) [a]\nF\n#define A\n(1)",
        "#if '\"' == 34 /* \" \n */\nyes\n#endif",
        '#define A 1\n#pragma push_macro("A")\n#undef A\nA\n#pragma pop_macro("A")\nA',
        "#line 100\n\n__LINE__\n" + arms(["__LINE__ > 50"]),
        "#define A 1 \\ \n + 2\nA // \\ \nhidden\nshown",
        "#define S(x) #x\nS(a+b) S( a  + b )",
        arms(["(1 ? -1 : 0u) > 0", "(0 ? 1u / 0 : -1) > 0", "(1 ? -1 : (0u < 1)) > 0", "0 && 1 / 0", "(1u, -1) < 0"]),
        arms(["defined __LINE__", "defined __FILE__", "defined bool", "defined INT_MAX", "defined UINT64_C"]),
    ],
)
def test_directives(text):
    assert not same(text)


@needs_gcc
def test_a_header_replaces_an_earlier_macro():
    assert not same(arms(["BUFSIZ > 100"]), "#define BUFSIZ 16\n#include <stdio.h>\n")
    assert cluework.check("#define assert(e) ((void)0)\n#include <assert.h>\nassert(0);").status == "unsafe"


def expression(rng, depth):
    if not depth:
        return rng.choice(["0", "1", "2", "-1", "0u", "3u", "0x80000000", "'\\377'", "0xffffffffffffffff", "nobody"])
    a, b, c = (expression(rng, rng.randrange(depth)) for _ in range(3))
    sign = rng.choice("+ - * & | ^ < <= > >= == != && ||".split())  # noqa: SIM905
    forms = [f"{a} {sign} {b}", f"({a} {sign} {b})", f"({a} ? {b} : {c})", f"{rng.choice('-~!+')} {a}"]
    return rng.choice(
        [*forms, f"({a} {rng.choice('/%')} (({b}) | 1))", f"({a} {rng.choice(['<<', '>>'])} (({b}) & 63))"]
    )


@needs_gcc
def test_random_conditions():
    rng = random.Random(0)
    count = 4 * int(os.environ.get("CLUEWORK_SEEDS", "100"))
    assert not same(arms([f"({expression(rng, 3)}){rng.choice(['', ' < 0', ' > 1'])}" for _ in range(count)]))


def macros_of(text):
    return dict(re.findall(r"#define (\w+)(.*)", gcc(text, "-dM")))


@needs_our_gcc
@pytest.mark.parametrize("header", [None, *headers.constants()])
def test_each_macro_is_defined_as_in_gcc_or_draws_a_warning(header):
    include = f"#include <{header}>\n" if header else ""
    macros = Preprocessor(Source(include), {}, False, Budget()).macros
    known = macros.defined | macros.for_conditions
    assert [name for name in macros_of(include) if name not in known and not re.match("_[_A-Z]", name)] == []
    assert "no" not in " ".join(theirs(f"{include}START\n" + arms(f"defined({name})" for name in known)))

    bodies = {name: "".join(token.text for token in macro.body) for name, macro in known.items()}
    numbers = [name for name, body in bodies.items() if re.match(r"[(\d]", body)]
    numbers += [f"{name}(1)" for name in known if name.endswith("_C")]
    tests = [f"{name} == {bodies.get(name, 1)}" for name in numbers] + [f"{name} * 0 - 1 < 0" for name in numbers]
    assert numbers and not same(arms(tests), include)


@needs_our_gcc
def test_types_and_formats():
    names = [
        name for name in macros_of("") if name.endswith("_TYPE__") and "CHAR16" not in name and "CHAR32" not in name
    ]
    for name in names:
        words = set(ours(name)[0]) ^ set(theirs(name))
        assert words <= {"signed"}, name
    text = " ".join(line.split()[0] for line in headers.formats())
    spelt = [
        "".join(tokens).replace('"', "")
        for tokens in (ours(f"#include <inttypes.h>\n{text}")[0], theirs(f"#include <inttypes.h>\nSTART {text}"))
    ]
    assert spelt[0] == spelt[1]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("#ifdef __AVX2__\n#endif", "a compiler or its headers"),
        ("#if _WIN32 > 1\n#endif", "a compiler or its headers"),
        ("#include <stdio.h>\n#ifndef _STDIO_H\n#endif", "a compiler or its headers"),
        ("#include <math.h>\n#ifdef M_PI\n#endif", "<math.h> was not read"),
        ("#define _GNU_SOURCE\n#include <limits.h>\n#ifdef INT_WIDTH\n#endif", "<limits.h> was not read"),
        ("#define CHECK(x) /*@ assert x; */", "plays no part"),
        ("#if INT_MAX > 32767\n#endif", "<limits.h> is not included"),
    ],
)
def test_a_name_that_gcc_might_define_draws_a_warning(text, words):
    (warning,) = ours(text)[1]
    assert words in warning.message


def test_a_guard_draws_none():
    assert not ours("#include <math.h>\n#ifndef _MINE_H_\n#define _MINE_H_\n#ifdef __cplusplus\n#endif\n#endif")[1]


@pytest.mark.parametrize(
    "text",
    [
        "assert(UINT64_C(1) << 40 == 1099511627776 && sizeof(INT8_C(1)) == 4 && UINT32_C(0) - 1 > 0);",
        "assert(__SIZEOF_LONG__ == sizeof(long) && __INT_MAX__ == INT_MAX && (__SIZE_TYPE__)-1 == SIZE_MAX);",
        "#include <stdio.h>\nassert(EOF == -1);",
        "#include <stdio.h>\nint unix = 1, linux = 2, EOF = 3; assert(unix + linux == EOF);",
        '#include <inttypes.h>\nprintf("%" PRId64, x); assert(x == x);',
    ],
)
def test_macros_in_code(text):
    assert cluework.check(f"int x;\n{text}").status == "safe"


@pytest.mark.parametrize("text", ["#define f(...) , ## __VA_ARGS__ ## x\nf()", "#define f(a) a ## / ## x\nf(/)"])
def test_a_paste_that_leaves_nothing_to_join(text):
    with pytest.raises(cluework.SourceError, match="no token for the next to join"):
        cluework.check(text)
