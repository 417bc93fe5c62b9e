"""The functions that verification tools and the C library give a program."""

import re

from cluework.dsl.program import ctypes, syntax
from cluework.dsl.program.ctypes import BOOL, INT, LONG, UINT, ULONG, CType

ASSERTS = ("assert", "__VERIFIER_assert", "__CPROVER_assert", "static_assert", "_Static_assert")
ASSUMES = ("assume", "__VERIFIER_assume", "__CPROVER_assume", "__builtin_assume")
TRAPS = ("reach_error", "__VERIFIER_error", "__assert_fail")
"""A run that calls one of these has failed."""
HALTS = ("abort", "exit", "_Exit")
PRINTS = ("printf", "fprintf", "puts", "putchar", "fputs", "fflush", "perror")
STREAMS = ("stdout", "stderr", "stdin")
READ_A_LINE = ("gets", "fgets")
"""They give a pointer, of which only whether it is NULL can be used."""
ABSOLUTES = {"abs": INT, "labs": LONG, "llabs": LONG}
CONTRACTS = ("requires", "ensures", "invariant")
KNOWN: tuple[str, ...] = (
    *ASSERTS,
    *ASSUMES,
    *TRAPS,
    *HALTS,
    *PRINTS,
    *READ_A_LINE,
    *ABSOLUTES,
    *CONTRACTS,
    "scanf",
    "getchar",
    "rand",
)
KNOWN += ("variant", "forall", "exists", "old")
"""What may be called without a body, and has a meaning here."""
STDLIB_MACROS = {"EXIT_SUCCESS": 0, "EXIT_FAILURE": 1, "RAND_MAX": INT.high, "EOF": -1}

_SHORT_NAMES = {"uint": UINT, "ulong": ULONG, "longlong": LONG, "ulonglong": ULONG, "bool": BOOL, "_Bool": BOOL}
_SHORT_NAMES |= {"uchar": CType("unsigned char", 8, False), "ushort": CType("unsigned short", 16, False)}
_SHORT_NAMES |= {f"u{bits}": ctypes.NAMED[f"uint{bits}_t"] for bits in (8, 16, 32, 64)}
_SHORT_NAMES |= ctypes.NAMED | {name.removesuffix("_t"): ctype for name, ctype in ctypes.NAMED.items()}
_USUAL_ASSERT = r"if ! (\w+) (?:ERROR : )?(?:reach_error|__VERIFIER_error|assert 0)(?: abort)?(?: return)?"


def is_nondet(name: str) -> bool:
    """Whether the name is one by which verifiers ask for any value, as `nondet_int` is."""
    return name.startswith(("nondet_", "__VERIFIER_nondet_")) or name == "nondet"


def nondet_words(name: str) -> list[str] | CType:
    """The type that the name spells, or its words, for one that is called without a prototype."""
    suffix = name.partition("nondet")[2].removeprefix("_")
    return _SHORT_NAMES.get(suffix) or [word for word in suffix.split("_") if word]


def is_ours(function: syntax.Function) -> bool:
    """Whether a call means what the name says, so that this definition is only there for a compiler."""
    name = function.head.name.text
    if name == "__VERIFIER_assert":
        # A failure is then reported where it is asserted, and not inside this function.
        words = " ".join(word for word in function.words if word not in "(){};")
        usual = re.fullmatch(_USUAL_ASSERT, words)
        return usual is not None and function.head.parameter_names == [usual[1]]
    return name in ("assert", "assume", *TRAPS)
