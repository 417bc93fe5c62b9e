"""Random programs with loops, calls, jumps and polynomials, in C that gcc takes too. Nothing here uses cluework.

Each has two inputs of a few bits, and ends, so gcc can make every run. No operation is undefined.
"""

import random

PRELUDE = r"""
#include <setjmp.h>
#include <stdio.h>
#include <string.h>
static jmp_buf stop;
static int reached[999], failed[999], first[999][2], now[2], survives;
static void claim(int line, int holds) {
    reached[line] = 1;
    if (holds) return;
    if (!failed[line]) memcpy(first[line], now, sizeof now);
    failed[line] = 1, longjmp(stop, 1);
}
#define CLAIM(line, e) claim(line, !!(e))
#define assume(e) if (!(e)) longjmp(stop, 2)
#define halt(status) longjmp(stop, 1)
static void explore(int number, void (*run)(int, int)) {
    memset(reached, 0, sizeof reached), memset(failed, 0, sizeof failed), survives = 0;
    for (now[0] = 0; now[0] < 16; now[0]++)
        for (now[1] = 0; now[1] < 16; now[1]++)
            switch (setjmp(stop)) { case 0: run(now[0], now[1]); case 1: survives = 1; }
    printf("%d 0 %d 0 0\n", number, survives);
    for (int line = 1; line < 999; line++)
        if (reached[line]) printf("%d %d %d %d %d\n", number, line, failed[line], first[line][0], first[line][1]);
}
"""
COMPARISONS = ["==", "!=", "!=", "<", "<=", "<=", ">", ">=", ">="]


class ControlProgram:
    """`ours` and `c` have a line each for the same statement."""

    def __init__(self, seed):
        self.rng, self.seed = random.Random(seed), seed
        self.ours, self.c, self.functions = [], [], []
        self.serial = 0
        self.g, self.v = f"g{seed}", f"v{seed}"
        self.emit(f"int {self.g}; int {self.v}[2][2];")
        for _ in range(self.rng.choice([0, 1, 1, 2])):
            self.function()
        self.emit(
            "int main(void) { unsigned char a, b; assume(a < 16 && b < 16);",
            f"static void run{seed}(int a0, int b0) {{ unsigned char a = a0, b = b0;"
            f"{self.g} = 0; memset({self.v}, 0, sizeof {self.v});",
        )
        self.start(["a", "b"], "halt(0);", recursion=None)
        self.block(self.rng.randint(2, 4), 2)
        self.claim()
        self.finish("}")

    def text(self):
        return "\n".join(self.ours)

    def twin(self):
        return "\n".join(self.c) + "\n"

    def call(self):
        return f"explore({self.seed}, run{self.seed});"

    def emit(self, ours, c=None):
        self.ours.append(ours.replace("halt(", "exit("))
        self.c.append(ours if c is None else c)

    def fresh(self, stem):
        self.serial += 1
        return f"{stem}{self.seed}_{self.serial}"

    def start(self, given, leaving, recursion):
        rng = self.rng
        self.readable, self.writable = [*given, "x", "y", self.g], ["x", "y", "x", "y", self.g]
        self.leaving, self.recursion, self.jumps, self.label = leaving, recursion, [], self.fresh("out")
        self.has_landed = False
        ctype = rng.choice(["int", "int", "unsigned", "unsigned char", "long"])
        self.emit(f"int x = {rng.choice([0, 0, 1, *given])}; {ctype} y = {rng.choice([0, 0, 5, *given])};")

    def finish(self, ending):
        self.emit(ending if self.has_landed else f"{self.label}: ; {ending}")

    def function(self):
        rng, name = self.rng, self.fresh("f")
        is_recursive, line = rng.random() < 0.5, len(self.ours) + 2
        self.emit(f"static int {name}(int n, int m, int w[]) {{", f"static int {name}_(int n, int m, int w[]) {{")
        promise = rng.choice(["1", "1", "result >= 0", "result != 77", "result >= m", f"{self.g} >= old({self.g})"])
        self.emit("" if promise == "1" else f"ensures({promise});", "")
        self.c[-2] = f"static int {name}(int n, int m, int w[]); " + self.c[-2]
        self.start(["n", "m", "w[0]"], "return x;", None)
        self.writable.append("w[1]")
        if is_recursive:
            self.emit(f"if (n <= 0) return {self.number(1)};")
            self.emit(f"x = {name}(n - {rng.choice([1, 2, 3])}, {self.number(1)}, w);")
        self.block(rng.randint(1, 2), 0 if is_recursive else 1)
        promise = promise.replace(f"old({self.g})", "before")
        self.finish(f"return {self.number(1)}; }}")
        check = "" if promise == "1" else f"CLAIM({line}, {promise});"
        self.c[-1] += f" static int {name}(int n, int m, int w[]) {{ int before = {self.g};"
        self.c[-1] += f" int result = {name}_(n, m, w); {check} return result; }}"
        self.functions.append(name)

    def number(self, depth):
        rng = self.rng
        if not depth or rng.random() < 0.3:
            return rng.choice([*self.readable, *self.readable, "0", "1", "2", "3", "7", "100"])
        a, b = self.number(depth - 1), self.number(depth - 1)
        plain = [f"({a} + {b})", f"({a} - {b})", f"({a} + 1)", f"(2 * {a})"]
        rare = [f"({a} % 3)", f"({a} & {b})", f"({a} < {b} ? {a} : {b})", f"{self.v}[{a} & 1][{b} & 1]"]
        return rng.choice([*plain, *plain, *rare, f"({rng.choice(self.readable[:2])} * {a})", f"(char){a}"])

    def condition(self):
        rng = self.rng
        simple = f"{rng.choice(self.writable)} {rng.choice(COMPARISONS)} {self.number(rng.choice([0, 0, 1]))}"
        return simple if rng.random() < 0.8 else f"({simple} {rng.choice(['&&', '||'])} {self.condition()})"

    def claim(self):
        condition = self.condition()
        self.emit(f"assert({condition});", f"CLAIM({len(self.ours) + 1}, {condition});")

    def block(self, length, depth):
        rng = self.rng
        kinds = [self.step] * 5 + [self.assignment, self.assignment, self.claim, self.claim, self.calling, self.jump]
        nested = [self.loop] * 5 + [self.branch, self.branch, self.switch]
        for _ in range(length):
            kind = rng.choice(kinds + nested if depth else kinds)
            kind(depth - 1) if kind in nested else kind()

    def step(self):
        rng = self.rng
        name = rng.choice(self.writable)
        self.emit(
            rng.choice([f"{name}++;", f"--{name};", f"{name} += 2;", f"{name} += {rng.choice(self.readable[:2])};"])
        )

    def assignment(self):
        rng, value = self.rng, self.number(2)
        forms = [f"{rng.choice(self.writable)} = {value};", f"{self.v}[x & 1][y & 1] = {value};", "x = y++ + 1;"]
        forms += [f"x = y = {self.number(0)};", f"({self.condition()}) && (y += 3);", "x = x > 3 ? y-- : (y = 1, x);"]
        self.emit(rng.choice(forms))

    def calling(self):
        if self.functions:
            arguments = f"{self.number(0)} & 7, {self.number(1)}, {self.v}[{self.number(0)} & 1]"
            call = f"{self.rng.choice(self.functions)}({arguments})"
            self.emit(self.rng.choice([f"{call};", f"x = {call};", f"if (x > 2 && {call} > 1) y++;"]))

    def jump(self):
        ways = [*self.jumps, *self.jumps, self.leaving, "halt(0);", "assume(0);"]
        if not self.has_landed:
            ways.append(f"goto {self.label};")
        self.emit(f"if ({self.condition()}) {{ {self.rng.choice(ways)} }}")

    def branch(self, depth):
        self.emit(f"if ({self.condition()}) {{")
        self.block(self.rng.randint(1, 2), depth)
        self.emit(self.rng.choice(["} else {", f"}} else if ({self.condition()}) {{"]))
        if not self.has_landed and "continue;" not in self.jumps and self.rng.random() < 0.3:
            self.has_landed = True
            self.emit(f"{self.label}: ;")
        self.block(1, depth)
        self.emit("}")

    def switch(self, depth):
        rng, outer = self.rng, self.jumps
        self.jumps = [*outer, "break;"]
        self.emit(f"switch ({self.number(1)} & 3) {{")
        for label in rng.sample(["case 0:", "case 1:", "case 1 + 1:", "default:"], 3):
            self.emit(f"{label} ;")
            self.block(rng.randint(0, 2), 0)
            self.emit(rng.choice(["", "break;", "break;"]))
        self.emit("}")
        self.jumps = outer

    def loop(self, depth):
        rng, counter, outer = self.rng, self.fresh("i"), (self.jumps, self.readable)
        limit = rng.choice([*self.readable[:2], *self.readable[:2], "3", "20"])
        test = f"{counter} {rng.choice(['<', '<='])} {limit if limit.isdigit() or limit in 'ab' else f'({limit} & 7)'}"
        self.jumps, self.readable = ["break;", "continue;"], [*self.readable, counter, counter]
        invariant = self.condition() if rng.random() < 0.2 else None
        checked = f"CLAIM({len(self.ours) + 2}, {invariant}), {test}" if invariant else test
        heads = {
            "for": (f"{{ for (int {counter} = 0; TEST; {counter}++) {{", "", "} }"),
            "while": (f"{{ int {counter} = 0; while (TEST) {{", f"{counter}++;", "} }"),
            "do": (f"{{ int {counter} = 0; do {{", f"{counter}++;", "} while (TEST); }"),
        }
        head, first, tail = heads[rng.choice(["for", "for", "while", "do"])]
        self.emit(head.replace("TEST", test), head.replace("TEST", checked))
        self.emit(f"invariant({invariant}); {first}" if invariant else first, first)
        self.block(rng.randint(1, 3), depth if rng.random() < 0.4 else 0)
        self.emit(tail.replace("TEST", test), tail.replace("TEST", checked))
        self.jumps, self.readable = outer


def polynomial(rng, depth):
    """An expression over a, b and c, and another that is equal as whole numbers, though perhaps not in C."""
    if not depth or rng.random() < 0.15:
        leaf = rng.choice(["a", "b", "c", "a", "b", "c", "1", "3", "-1", "255", "65537u", "7L"])
        return leaf, leaf
    (p, p2), (q, q2), (r, r2) = (polynomial(rng, depth - 1) for _ in range(3))
    cast = rng.choice(["char", "unsigned char", "short", "unsigned", "long"])
    return rng.choice(
        [
            (f"({p} + {q})", f"({q2} + {p2})"),
            (f"({p} * {q})", f"({q2} * {p2})"),
            (f"({p} - {q})", f"(-({q2} - {p2}))"),
            (f"({p} * ({q} + {r}))", f"({p2} * {q2} + {r2} * {p2})"),
            (f"(~{p})", f"(-({p2}) - 1)"),
            (f"({p} << 3)", f"({p2} * 8)"),
            (f"(({cast})({p} + {q}))", f"(({cast}){p2} + ({cast}){q2})"),
            (f"(({cast})({p} * {q}))", f"(({cast})(({cast}){p2} * {q2}))"),
            (f"({p} % 7)", f"({p2} - {p2} / 7 * 7)"),
            (f"(a < b ? {p} + 1 : {p})", f"({p2} + (a < b))"),
        ]
    )
