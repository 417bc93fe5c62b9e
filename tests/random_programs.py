"""Random programs, each with a twin in real C that reports its checks. Nothing here uses cluework.

The twin leaves every type and value to gcc. It only fixes the order of evaluation, and tests each operation first.
"""

import random
from typing import NamedTuple

TYPES = [
    "bool",
    "char",
    "unsigned char",
    "short",
    "uint16_t",
    "int",
    "unsigned",
    "long",
    "unsigned long long",
    "int8_t",
]
LITERALS = "0 1 2 3 7 8 31 100 255 0x80 017 0b101 'a' '\\xff' 1u 5L 3ul 0x80000000 2147483648 INT_MAX INT_MIN UINT8_MAX"
PLAIN_OPERATORS = ["&", "|", "^", "==", "!=", "<", "<=", ">", ">=", "&&", "||"]
KINDS = ["assert", "division", "shift", "index", "overflow"]

PRELUDE = r"""
#include <limits.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
enum { ASSERT, DIVISION, SHIFT, INDEX, OVERFLOW, KINDS };
static bool reached[99][KINDS], failed[99][KINDS];
static int smallest[99][KINDS][2], now[2];
#define CHECK(kind, ok) { reached[line][kind] = 1; if (!(ok)) { \
    if (!failed[line][kind]) memcpy(smallest[line][kind], now, sizeof now); \
    failed[line][kind] = 1; return 1; } }
#define SIGNED(x) ((typeof(x))-1 < 0)
#define FITS(exact, result) if (overflow && SIGNED(result)) CHECK(OVERFLOW, (exact) == (typeof(result))(exact))
#define BOTH(a, b, rest) ({ __auto_type l = (a); __auto_type r = (b); rest; })
#define PLAIN(a, op, b) BOTH(a, b, l op r)
#define ARITH(a, op, b) BOTH(a, b, FITS((__int128)l op r, l op r); l op r)
#define DIVIDE(a, op, b) BOTH(a, b, CHECK(DIVISION, r != 0); FITS((__int128)l / r, l / r); \
    SIGNED(l / r) && r == -1 ? (typeof(l / r))((__int128)l op r) : l op r)
#define SHIFTED(a, op, b) BOTH(a, b, CHECK(SHIFT, r >= 0 && r < 8 * sizeof(+l)); FITS((__int128)l op r, +l); l op r)
#define NEGATE(a) ({ __auto_type n = (a); FITS(-(__int128)n, -n); -n; })
#define AT(i) ({ __auto_type k = (i); CHECK(INDEX, k >= 0 && k < 3); k; })

/* Runs every input, smallest first: 0, 1, -1, 2, -2, ... */
static int nth(int n, bool is_signed) { return !is_signed ? n : n == 255 ? -128 : n % 2 ? n / 2 + 1 : -n / 2; }
static void explore(int number, int (*run)(int, int), bool a_signed, bool b_signed) {
    bool survives = 0;
    memset(reached, 0, sizeof reached), memset(failed, 0, sizeof failed);
    for (int i = 0; i < 65536; i++)
        now[0] = nth(i / 256, a_signed), now[1] = nth(i % 256, b_signed), survives |= run(now[0], now[1]);
    printf("%d survives %d\n", number, survives);
    for (int line = 0; line < 99; line++)
        for (int k = 0; k < KINDS; k++)
            if (reached[line][k])
                printf("%d %d %d %d %d %d\n", number, line, k,
                       failed[line][k], smallest[line][k][0], smallest[line][k][1]);
}
"""


class Code(NamedTuple):
    ours: str
    c: str


def binary(a, sign, b):
    macro = {"+": "ARITH", "-": "ARITH", "*": "ARITH", "/": "DIVIDE", "%": "DIVIDE", "<<": "SHIFTED", ">>": "SHIFTED"}
    c = f"({a.c} {sign} {b.c})" if sign in ("&&", "||") else f"{macro.get(sign, 'PLAIN')}({a.c}, {sign}, {b.c})"
    return Code(f"({a.ours} {sign} {b.ours})", c)


class RandomProgram:
    def __init__(self, seed):
        rng = self.rng = random.Random(seed)
        self.seed, self.overflow = seed, seed % 3 == 0
        self.input_types = [rng.choice(["int8_t", "uint8_t"]) for _ in "ab"]
        self.ours, self.c, self.names = [], [], ["a", "b"]
        self.ours.append(f"{self.input_types[0]} a; {self.input_types[1]} b;")
        # A program that only copies and compares has its inputs narrowed, which needs a test of its own.
        self.only_compares = seed % 4 == 1
        self.same(f"{rng.choice(TYPES)} v[3] = {{a, 200}};")
        for _ in range(rng.choice([0, 0, 1, 2])):
            left, right = rng.sample(["a", "b", str(rng.randint(-9, 20))], 2)
            fact = f"{left} {rng.choice(['<', '<=', '>', '>=', '=='])} {right}"
            self.emit(f"assume({fact});", f"if (!({fact})) return 0;")
        self.block(rng.randint(2, 5), 2)
        self.claim("assert")

    def text(self):
        return "\n".join(self.ours)

    def twin(self):
        head = f"{self.input_types[0]} a = a0; {self.input_types[1]} b = b0; int line, overflow = {int(self.overflow)};"
        return f"static int run{self.seed}(int a0, int b0) {{ {head}\n" + "\n".join(self.c) + "\nreturn 1; }\n"

    def call(self):
        signs = ", ".join(str(int(name == "int8_t")) for name in self.input_types)
        return f"explore({self.seed}, run{self.seed}, {signs});"

    def same(self, line):
        self.ours.append(line)
        self.c.append(line)

    def emit(self, ours, c):
        self.ours.append(ours)
        self.c.append(f"line = {len(self.ours)}; {c}")

    def expression(self, depth):
        rng = self.rng
        kind = rng.choice(["leaf", "flat", "unary", "cast", "ternary", "element", *["binary"] * 6]) if depth else "leaf"
        if self.only_compares:
            a, b, c = (rng.choice([*self.names, *self.names, "0", "2"]) for _ in range(3))
            text = rng.choice([a, a, f"({a} {rng.choice(PLAIN_OPERATORS[3:])} {b})", f"({a} < {b} ? {c} : {b})"])
            return Code(text, text)
        if kind == "leaf":
            leaf = rng.choice(self.names if rng.random() < 0.65 else LITERALS.split())
            return Code(leaf, leaf)
        if kind == "flat":  # No brackets, so that gcc judges the precedence.
            signs = PLAIN_OPERATORS + ([] if self.overflow else ["+", "-", "*", "? b :"])
            text = "".join(f"{self.expression(0).ours} {rng.choice(signs)} " for _ in range(3)) + "a"
            return Code(f"({text})", f"({text})")
        a = self.expression(depth - 1)
        if kind in ("unary", "cast"):
            prefix = rng.choice(["-", "!", "~+", "+"]) if kind == "unary" else f"({rng.choice(TYPES)})"
            return Code(f"({prefix}{a.ours})", f"NEGATE({a.c})" if prefix == "-" else f"({prefix}{a.c})")
        if kind == "element":
            index = self.small(a, "3")
            return Code(f"v[{index.ours}]", f"v[AT({index.c})]")
        b = self.expression(depth - 1)
        if kind == "ternary":
            c = self.expression(depth - 1)
            return Code(f"({a.ours} ? {b.ours} : {c.ours})", f"({a.c} ? {b.c} : {c.c})")
        sign = rng.choice([*PLAIN_OPERATORS, *["+", "-", "*", "/", "%", "<<", ">>"] * 2])
        return binary(a, sign, self.small(b, "35") if sign in ("<<", ">>") else b)

    def small(self, code, mask):
        return binary(code, "&", Code(mask, mask)) if self.rng.random() < 0.7 else code

    def claim(self, word):
        rng = self.rng
        condition = binary(self.expression(2), rng.choice(["!=", "!=", "<", ">="]), self.expression(1))
        if rng.random() < 0.3:
            premise = self.expression(1)
            condition = Code(f"{premise.ours} ==> {condition.ours}", f"!{premise.c} || {condition.c}")
        c = f"{{ bool ok = {condition.c}; " + ("CHECK(ASSERT, ok) }" if word == "assert" else "if (!ok) return 0; }")
        self.emit(f"{word}({condition.ours});", c)

    def block(self, length, depth):
        rng, outer = self.rng, list(self.names)
        for _ in range(length):
            kind = rng.choice(["declare", "assign", "assign", "assert", "assume", *["if"] * depth, "return"])
            if kind == "declare":
                ctype, name, value = rng.choice(TYPES), f"x{len(self.ours)}", self.expression(2)
                self.emit(f"{ctype} {name} = {value.ours};", f"{ctype} {name} = {value.c};")
                self.names.append(name)
            elif kind == "assign":
                self.assignment()
            elif kind == "if":
                self.conditional(depth)
            elif kind != "return":
                self.claim(kind)
            elif depth < 2:
                self.emit("return;", "return 1;")
        if depth < 2:
            self.names = outer

    def assignment(self):
        rng, value = self.rng, self.expression(2)
        name, index = rng.choice(self.names), self.small(self.expression(1), "3")
        target = rng.choice([Code(name, name), Code(name, name), Code(f"v[{index.ours}]", f"v[AT({index.c})]")])
        sign = rng.choice(["", "", "+", "-", "*", "/", "%", "&", "|", "^", "<<", ">>", "++", "--"])
        ours = f"{target.ours} {sign}= {value.ours};"
        if self.only_compares:
            target, sign, ours = Code(name, name), "", f"{name} = {value.ours};"
        if sign in ("++", "--"):
            ours, sign, value = f"{target.ours}{sign};", sign[0], Code("1", "1")
        result = binary(Code("", "*place"), sign, value).c if sign else value.c
        self.emit(ours, f"{{ __auto_type place = &{target.c}; *place = {result}; }}")

    def conditional(self, depth):
        for branch in range(self.rng.randint(1, 3)):
            condition, word = self.expression(1), "} else if" if branch else "if"
            self.ours.append(f"{word} ({condition.ours}) {{")
            self.c.append(f"{word} (line = {len(self.ours)}, {condition.c}) {{")
            self.block(self.rng.randint(1, 2), depth - 1)
        if self.rng.random() < 0.5:
            self.same("} else {")
            self.block(1, depth - 1)
        self.same("}")
