"""The macros of gcc 12 on 64-bit x86 Linux, and of the standard headers that are known without being read.

Each is given as the text after its `#define`. Of the reserved names, only the much-used ones are here.
"""

from functools import cache

from cluework.dsl.program import ctypes
from cluework.dsl.program.ctypes import INT, LONG, STDINT_WIDTHS, UINT, CType, literal

Constants = dict[str, tuple[int, CType]]

_TYPE_NAMES = {8: "char", 16: "short int", 32: "int", 64: "long int"}

FOR_CODE_ONLY = [f'__{name}__ "{ctypes.UNKNOWN_TEXT}"' for name in ("func", "FUNCTION", "PRETTY_FUNCTION")]
"""To gcc these are no macros."""
FOR_CONDITIONS_ONLY = ("linux 1", "unix 1")
"""A program may have a variable of such a name."""


def _ints(text: str) -> Constants:
    """The constants in a text such as `A=1 B=2`."""
    return {name: (int(value), INT) for name, value in (pair.split("=") for pair in text.split())}


@cache
def of_the_compiler() -> list[str]:
    """The macros that gcc defines before it reads a file."""
    on = "STDC STDC_HOSTED STDC_IEC_559 STDC_UTF_16 STDC_UTF_32 GNUC_STDC_INLINE"
    on += " ELF LP64 linux gnu_linux unix x86_64 amd64"
    lines = [f"__{name}__ 1" for name in on.split()]
    lines += [f"{name} 1" for name in ("__linux", "__unix", "__x86_64", "__amd64", "_LP64")]
    numbers = _ints(
        "GNUC=12 GNUC_MINOR=2 GNUC_PATCHLEVEL=0 CHAR_BIT=8 ORDER_LITTLE_ENDIAN=1234 ORDER_BIG_ENDIAN=4321 "
        "ORDER_PDP_ENDIAN=3412 BYTE_ORDER=1234 FLOAT_WORD_ORDER=1234 SIZEOF_SHORT=2 SIZEOF_INT=4 SIZEOF_LONG=8 "
        "SIZEOF_LONG_LONG=8 SIZEOF_INT128=16 SIZEOF_POINTER=8 SIZEOF_SIZE_T=8 SIZEOF_PTRDIFF_T=8 SIZEOF_WCHAR_T=4 "
        "SIZEOF_WINT_T=4 SIZEOF_FLOAT=4 SIZEOF_DOUBLE=8 SIZEOF_LONG_DOUBLE=16"
    )
    lines += [f"__{name}__ {value}" for name, (value, _) in numbers.items()]
    lines += ["__STDC_VERSION__ 201710L", '__VERSION__ "12.2.0"']
    lines += [f'__{name}__ "{ctypes.UNKNOWN_TEXT}"' for name in ("FILE", "DATE", "TIME")]

    basic = {"SCHAR": 8, "SHRT": 16, "INT": 32, "LONG": 64, "LONG_LONG": 64}
    signed = basic | STDINT_WIDTHS | {"PTRDIFF": 64, "WCHAR": 32, "SIG_ATOMIC": 32}
    unsigned = {f"U{name}": bits for name, bits in STDINT_WIDTHS.items()} | {"SIZE": 64, "WINT": 32}
    for name, bits in (signed | unsigned).items():
        ctype = CType("", bits, name in signed)
        lines.append(f"__{name}_MAX__ {literal(ctype.high, ctype)}")
        if name not in basic:
            lines.append(f"__{name}_TYPE__ {'signed' if ctype.signed else 'unsigned'} {_TYPE_NAMES[bits]}")
        if not name.startswith("U") and name != f"INT{bits}":
            lines.append(f"__{name}_WIDTH__ {bits}")
    return lines + [f"__{line}" for line in constant_makers()]


@cache
def constant_makers() -> list[str]:
    """The macro `UINT64_C(c)` and its kin."""
    lines = []
    for size, bits in {"8": 8, "16": 16, "32": 32, "64": 64, "MAX": 64}.items():
        for sign in ("", "U"):
            suffix = ctypes.suffix_of(CType("", bits, not sign))
            lines.append(f"{sign}INT{size}_C(c) " + (f"c ## {suffix}" if suffix else "c"))
    return lines


@cache
def formats() -> list[str]:
    """The macro `PRId64` and its kin."""
    lines = []
    for name, bits in STDINT_WIDTHS.items():
        size = name.removeprefix("INT").removeprefix("_")
        lines += [f'PRI{letter}{size} "{"l" if bits == 64 else ""}{letter}"' for letter in "diouxX"]
        length = {8: "hh", 16: "h", 32: "", 64: "l"}[bits]
        lines += [f'SCN{letter}{size} "{length}{letter}"' for letter in "dioux"]
    return lines


@cache
def constants() -> dict[str, Constants]:
    """For each header that is known, its macros that are numbers."""
    limits = {name: each for name, each in ctypes.predefined().items() if name.isupper()}
    basic = ("CHAR", "SCHAR", "UCHAR", "SHRT", "USHRT", "INT", "UINT", "LONG", "ULONG", "LLONG", "ULLONG")
    of_limits = {name: each for name, each in limits.items() if name.rpartition("_")[0] in basic}
    of_stdint = {name: each for name, each in limits.items() if name not in of_limits}
    of_stdint |= {f"{name}_MIN": (INT.low, INT) for name in ("WCHAR", "SIG_ATOMIC")}
    of_stdint |= {f"{name}_MAX": (INT.high, INT) for name in ("WCHAR", "SIG_ATOMIC")}
    of_stdint |= {"WINT_MIN": (0, UINT), "WINT_MAX": (UINT.high, UINT)}
    of_limits |= {"SSIZE_MAX": (LONG.high, LONG)} | _ints(
        "MB_LEN_MAX=16 PATH_MAX=4096 NAME_MAX=255 LINE_MAX=2048 PIPE_BUF=4096 HOST_NAME_MAX=64 LOGIN_NAME_MAX=256 "
        "TTY_NAME_MAX=32 MAX_CANON=255 MAX_INPUT=255 NGROUPS_MAX=65536 RE_DUP_MAX=32767 RTSIG_MAX=32 "
        "BC_BASE_MAX=99 BC_DIM_MAX=2048 BC_SCALE_MAX=99 BC_STRING_MAX=1000 CHARCLASS_NAME_MAX=2048 "
        "COLL_WEIGHTS_MAX=255 EXPR_NEST_MAX=32 AIO_PRIO_DELTA_MAX=20 DELAYTIMER_MAX=2147483647 MQ_PRIO_MAX=32768 "
        "SEM_VALUE_MAX=2147483647 PTHREAD_KEYS_MAX=1024 PTHREAD_STACK_MIN=16384 PTHREAD_DESTRUCTOR_ITERATIONS=4 "
        "XATTR_NAME_MAX=255 XATTR_SIZE_MAX=65536 XATTR_LIST_MAX=65536"
    )
    of_stdio = _ints(
        "EOF=-1 BUFSIZ=8192 SEEK_SET=0 SEEK_CUR=1 SEEK_END=2 FILENAME_MAX=4096 FOPEN_MAX=16 TMP_MAX=238328 "
        "L_tmpnam=20 L_ctermid=9 _IOFBF=0 _IOLBF=1 _IONBF=2"
    )
    of_stdlib = _ints(
        "EXIT_SUCCESS=0 EXIT_FAILURE=1 RAND_MAX=2147483647 FD_SETSIZE=1024 WNOHANG=1 WUNTRACED=2 WSTOPPED=2 "
        "WEXITED=4 WCONTINUED=8 WNOWAIT=16777216 LITTLE_ENDIAN=1234 BIG_ENDIAN=4321 PDP_ENDIAN=3412 BYTE_ORDER=1234 "
        "__LITTLE_ENDIAN=1234 __BIG_ENDIAN=4321 __PDP_ENDIAN=3412 __BYTE_ORDER=1234"
    )
    of_glibc = _ints("__GLIBC__=2 __WORDSIZE=64")
    return {
        "assert.h": of_glibc,
        "inttypes.h": of_glibc | of_stdint,
        "limits.h": of_glibc | of_limits,
        "stdbool.h": _ints("true=1 false=0 __bool_true_false_are_defined=1"),
        "stddef.h": {},
        "stdint.h": of_glibc | of_stdint,
        "stdio.h": of_glibc | of_stdio,
        "stdlib.h": of_glibc | of_stdlib,
    }


def of_a_header(header: str) -> list[str]:
    """A header's macros, for conditions. Most that are no number stand for nothing, and only serve `defined`."""
    swaps = [name for end in ("be", "le") for n in (16, 32, 64) for name in (f"hto{end}{n}", f"{end}{n}toh")]
    waits = "WEXITSTATUS WIFCONTINUED WIFEXITED WIFSIGNALED WIFSTOPPED WSTOPSIG WTERMSIG"
    others = {
        "assert.h": ["assert", "static_assert"],
        "inttypes.h": constant_makers() + formats(),
        "stdbool.h": ["bool _Bool"],
        "stddef.h": ["NULL", "offsetof"],
        "stdint.h": constant_makers(),
        "stdio.h": ["NULL", "P_tmpdir", "stdin stdin", "stdout stdout", "stderr stderr"],
        "stdlib.h": [*f"NULL MB_CUR_MAX alloca NFDBITS FD_CLR FD_ISSET FD_SET FD_ZERO {waits}".split(), *swaps],
    }
    return [f"{name} {literal(*each)}" for name, each in constants()[header].items()] + others.get(header, [])
