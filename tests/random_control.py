"""Random programs with loops, calls, jumps and polynomials, in C that gcc takes too. Nothing here uses cluework.

Each has two inputs of a few bits, and ends, so gcc can make every run. A claim that is picked blindly mostly fails at
once, which tests no proof. So each has several candidates, and a first pass over all runs mines one that is true, or
that fails rarely.
"""

import random
from typing import NamedTuple

KINDS = ["assert", "requires", "ensures", "invariant", "variant", "overflow", "index", "assigns", "behaviors"]
MODES = [{}, {"overflow": True}, {"no_wrap": True}]
CANDIDATES = 10

PRELUDE = r"""
#include <setjmp.h>
#include <stdio.h>
#include <string.h>
enum { ASSERT, REQUIRES, ENSURES, INVARIANT, VARIANT, OVERFLOW, INDEX, ASSIGNS, BEHAVIORS, KINDS };
enum { WRAPPING, FAILING, DROPPING, CANDIDATES = 10, LINES = 300 };
static jmp_buf stop;
static int now[2], mode, mining, in_contract, survives;
static struct place { int reached, failed, first[2], chosen, wants_a_fault, faults[CANDIDATES], last[CANDIDATES]; }
    places[LINES][KINDS];
static void claim(struct place *p, int holds) {
    p->reached = 1;
    if (holds) return;
    if (!p->failed) memcpy(p->first, now, sizeof now);
    p->failed = 1, longjmp(stop, 1);
}
static void tally(struct place *p, int k, int holds) {
    int run = 16 * now[0] + now[1] + 1;
    if (!holds && p->last[k] != run) p->last[k] = run, p->faults[k]++;
}
static void choose(struct place *p) {
    for (int k = CANDIDATES - 1, best = 999; k >= 0; k--) {
        int cost = p->faults[k] ? p->faults[k] + 20 * !p->wants_a_fault : 20 * p->wants_a_fault;
        if (cost <= best) best = cost, p->chosen = k;
    }
}
#define CLAIM(kind, e) claim(&places[__LINE__][kind], !!(e))
#define MINED(kind, fault, e) ({ struct place *p = &places[__LINE__][kind]; p->wants_a_fault = fault; \
    for (int k = 0; k < CANDIDATES; k++) if (mining) tally(p, k, e); else if (k == p->chosen) claim(p, e); })
#define CONTRACT(e) ({ in_contract++; int holds = !!(e); in_contract--; holds; })
static void fits(int line, int ok) {
    if (mode == DROPPING && !in_contract && !ok) longjmp(stop, 2);
    if (mode != WRAPPING && !mining) claim(&places[line][OVERFLOW], ok);
}
#define BOTH(a, b, rest) ({ __auto_type l = (a); __auto_type r = (b); rest; })
#define PLAIN(a, op, b) BOTH(a, b, l op r)
#define ARITH(a, op, b) BOTH(a, b, fits(__LINE__, (typeof(l op r))-1 > 0 || ((__int128)l op r) == (l op r)); l op r)
#define AFTER(y, op) ({ __auto_type was = y; y = ARITH(y, op, 1); was; })
#define assume(e) if (!(e)) longjmp(stop, 2)
#define halt(status) longjmp(stop, 1)
static void every_run(void (*run)(int, int)) {
    for (now[0] = 0; now[0] < 16; now[0]++)
        for (now[1] = 0; now[1] < 16; now[1]++)
            switch (in_contract = 0, setjmp(stop)) { case 0: run(now[0], now[1]); case 1: survives |= !mining; }
}
static void explore(int number, void (*run)(int, int), int overflows) {
    memset(places, 0, sizeof places), survives = 0, mode = overflows;
    mining = 1, every_run(run);
    for (int line = 1; line < LINES; line++)
        for (struct place *p = places[line]; p < places[line] + KINDS; p++) choose(p), p->reached = p->failed = 0;
    mining = 0, every_run(run);
    printf("%d 0 0 0 0 %d 0 0\n", number, survives);
    for (int line = 1; line < LINES; line++)
        for (struct place *p = places[line]; p < places[line] + KINDS; p++)
            if (p->reached || p->chosen)
                printf("%d %d %d %d %d %d %d %d\n", number, line, (int)(p - places[line]), p->chosen,
                       p->reached, p->failed, p->first[0], p->first[1]);
}
"""
COMPARISONS = ["==", "!=", "!=", "<", "<=", "<=", ">", ">=", ">="]


class Code(NamedTuple):
    """As we are given it, as gcc computes it with each overflow told, and as gcc computes it in whole numbers."""

    ours: str
    c: str
    whole: str


def leaf(text):
    return Code(text, text, f"(__int128){text}")


def shaped(form, *parts):
    return Code(*(form.format(*texts) for texts in zip(*parts, strict=True)))


def binary(a, sign, b):
    macro = "ARITH" if sign in "+-*" else "PLAIN"
    whole = f"(__int128)PLAIN({a.whole}, {sign}, {b.whole})"
    return Code(f"({a.ours} {sign} {b.ours})", f"{macro}({a.c}, {sign}, {b.c})", whole)


class ControlProgram:
    """`ours` and `c` have a line each for the same statement. An unmined claim is a gap such as `<ensures>`."""

    def __init__(self, seed):
        self.rng, self.seed = random.Random(seed), seed
        self.mode = self.rng.choice([0, 0, 1, 2])
        self.options = MODES[self.mode]
        self.ours, self.c, self.functions, self.helpers = [], [], [], []
        self.candidates, self.chosen = {}, {}
        self.serial = 0
        self.g, self.v = f"g{seed}", f"v{seed}"
        self.emit(f"int {self.g}; int {self.v}[2][2];")
        self.write()

    def write(self):
        seed = self.seed
        for _ in range(self.rng.choice([0, 1, 1, 2])):
            self.helper()
        for _ in range(self.rng.choice([0, 0, 1, 1, 2])):
            self.function()
        self.emit(
            "int main(void) { unsigned char a, b; assume(a < 16 && b < 16);",
            f"static void run{seed}(int a0, int b0) {{ unsigned char a = a0, b = b0;"
            f"{self.g} = 0; memset({self.v}, 0, sizeof {self.v});",
        )
        self.start(["a", "b"], "halt(0);")
        self.block(self.rng.randint(0, 2), 1)
        self.loop(1)
        self.block(self.rng.randint(0, 2), 1)
        self.claim()
        self.finish("}")

    def text(self):
        lines = list(self.ours)
        for (line, kind), candidates in self.candidates.items():
            lines[line - 1] = lines[line - 1].replace(f"<{kind}>", candidates[self.chosen.get((line, kind), 0)])
        return "\n".join(lines)

    def twin(self):
        return "#line 1\n" + "\n".join(self.c) + "\n"

    def call(self):
        return f"explore({self.seed}, run{self.seed}, {self.mode});"

    def emit(self, ours, c=None):
        self.ours.append(ours.replace("halt(", "exit("))
        self.c.append(ours if c is None else c)

    def emit_code(self, form, *parts):
        self.emit(*shaped(form, *parts)[:2])

    def fresh(self, stem):
        self.serial += 1
        return f"{stem}{self.seed}_{self.serial}"

    # Expressions

    def number(self, depth):
        rng = self.rng
        if not depth or rng.random() < 0.3:
            large = ["2147483640", "500000000"] if rng.random() < 0.3 else []
            return leaf(rng.choice([*self.readable, *self.readable, "0", "1", "2", "3", "7", "100", *large]))
        a, b = self.number(depth - 1), self.number(depth - 1)
        plain = [binary(a, "+", b), binary(a, "-", b), binary(a, "+", leaf("1")), binary(leaf("2"), "*", a)]
        rare = [binary(a, rng.choice("%/"), leaf("3")), binary(a, "&", b), self.helped(a)]
        rare += [shaped("({} ? {} : {})", binary(a, "<", b), a, b), binary(leaf(rng.choice(self.readable[:2])), "*", a)]
        rare += [self.narrowed(shaped("(char){}", a))]
        if self.g in self.readable:
            first, second = leaf(rng.choice(self.readable)), leaf(rng.choice(self.readable))
            rare.append(self.narrowed(shaped(f"{self.v}[{{}} & 1][{{}} & 1]", first, second)))
        return rng.choice([*plain, *plain, *rare])

    def narrowed(self, code):
        return code._replace(whole=f"(__int128){code.whole}")

    def helped(self, argument):
        if not self.helpers:
            return argument
        return self.narrowed(shaped(f"{self.rng.choice(self.helpers)}({{}} & 7)", argument))

    def condition(self, subjects=None, helps=0.0):
        rng = self.rng
        left, right = leaf(rng.choice(subjects or self.writable)), self.number(rng.choice([0, 0, 1]))
        if rng.random() < helps:
            left, right = rng.choice(
                [(self.helped(left), right), (right, self.helped(left)), (self.helped(left), left)]
            )
        simple = binary(left, rng.choice(COMPARISONS), right)
        if rng.random() < 0.8:
            return simple
        return shaped(f"({{}} {rng.choice(['&&', '||'])} {{}})", simple, self.condition(subjects))

    # Claims

    def mined(self, kind, in_acsl, subjects=None):
        """Gives the C that checks it, for the next line."""
        rng, helps = self.rng, self.rng.choice([0, 0.9])
        candidates = [self.condition(subjects, helps) for _ in range(CANDIDATES - 1)]
        candidates.append(binary(leaf(self.readable[0]), "!=", leaf("99")))
        texts = [each.ours for each in candidates]
        if in_acsl:
            if rng.random() < 0.3:
                p, q, r = candidates[:3]
                texts[0], candidates[0] = (
                    shaped("{} ==> {} ? {} : 1", p, q, r).ours,
                    shaped("(!{} || {} ? {} : 1)", p, q, r),
                )
            texts = [text.replace("result", "\\result") for text in texts]
        self.candidates[len(self.ours) + 1, kind] = [text.replace("before", self.old(in_acsl)) for text in texts]
        is_whole = in_acsl or (kind != "assert" and "no_wrap" in self.options)
        tests = [f"CONTRACT({each.whole})" if is_whole else f"!!{each.c}" for each in candidates]
        chain = " ".join(f"k == {k} ? {test} :" for k, test in enumerate(tests))
        return f"MINED({kind.upper()}, {int(rng.random() < 0.25)}, ({chain} 1))"

    def old(self, in_acsl):
        return f"\\old({self.g})" if in_acsl else f"old({self.g})"

    def claim(self):
        in_acsl = self.rng.random() < 0.2
        self.emit("//@ assert <assert>;" if in_acsl else "assert(<assert>);", self.mined("assert", in_acsl) + ";")

    # Functions

    def helper(self):
        """It changes nothing, so a claim may call it."""
        rng, name = self.rng, self.fresh("h")
        self.readable, self.writable = ["m", "m", "c", "j"], ["c", "j"]
        self.emit(f"static int {name}(int m) {{ int c = {rng.choice([0, 0, 1])}, j = 0;")
        growth = rng.choice([leaf("1"), leaf("1"), leaf("2"), leaf("j"), leaf("m"), leaf("c"), leaf("400000000")])
        if rng.random() < 0.5:
            self.emit_code("if (m <= 0) return {};", leaf("c"))
            self.emit_code("return {};", binary(leaf(f"{name}(m - 1)"), rng.choice("++*"), growth))
        else:
            if rng.random() < 0.2:
                self.emit(
                    "for (; j < m; j++) { invariant(<invariant>);",
                    f"for (; {self.mined('invariant', False)}, j < m; j++) {{",
                )
            else:
                self.emit("for (; j < m; j++) {")
            self.emit_code("c = {}; }} return c;", binary(leaf("c"), "+", growth))
        self.emit("}")
        self.helpers.append(name)

    def start(self, given, leaving):
        rng = self.rng
        self.readable, self.writable = [*given, "x", "y", self.g], ["x", "y", "x", "y", self.g]
        self.leaving, self.jumps, self.label = leaving, [], self.fresh("out")
        self.has_landed = False
        ctype = rng.choice(["int", "int", "unsigned", "unsigned char", "long"])
        self.emit(f"int x = {rng.choice([0, 0, 1, *given])}; {ctype} y = {rng.choice([0, 0, 5, *given])};")

    def finish(self, ending, *parts):
        landing = "" if self.has_landed else f"{self.label}: ; "
        self.emit_code(landing + ending.replace("}", "}}").replace("{}}", "{}"), *parts or [leaf("")])

    def function(self):
        rng, name, in_acsl = self.rng, self.fresh("f"), self.rng.random() < 0.3
        head, clauses, c = f"static int {name}(int n, int m, int w[]) {{", [], {"requires": "", "ensures": ""}
        for kind, readable in (("requires", ["n", "m", self.g]), ("ensures", ["n", "m", self.g, "before", "result"])):
            if rng.random() < {"requires": 0.2, "ensures": 0.5}[kind]:
                self.readable = readable
                c[kind] = self.mined(kind, in_acsl, readable[-1:] * 2 + readable[:3])
                clauses.append(f"{kind} <{kind}>;" if in_acsl else f"{kind}(<{kind}>);")
        inner = head.replace(name, f"{name}_")
        self.emit(
            f"/*@ {' '.join(clauses)} */ {head}" if in_acsl else f"{head} {' '.join(clauses)}",
            f"{inner[:-2]}; {head} int before = {self.g}; {c['requires']}; int result = {name}_(n, m, w); "
            f"{c['ensures']}; return result; }} {inner}",
        )
        self.start(["n", "m", "w[0]"], "return x;")
        self.writable.append("w[1]")
        is_recursive = rng.random() < 0.5
        if is_recursive:
            self.emit_code("if (n <= 0) return {};", self.number(1))
            row = rng.choice(["w", "w", "w", f"{self.v}[1]"])
            self.emit_code(f"x = {name}(n - {rng.choice([1, 2, 3])}, {{}}, {row});", self.number(1))
        self.block(rng.randint(1, 2), 0 if is_recursive else 1)
        self.finish("return {}; }", self.number(1))
        self.functions.append(name)

    # Statements

    def block(self, length, depth):
        rng = self.rng
        kinds = [self.step] * 5 + [self.assignment, self.assignment, self.claim, self.claim, self.calling, self.jump]
        nested = [self.loop] * 5 + [self.branch, self.branch, self.switch]
        for _ in range(length):
            kind = rng.choice(kinds + nested if depth else kinds)
            kind(depth - 1) if kind in nested else kind()

    def step(self):
        rng = self.rng
        name, amount = rng.choice(self.writable), rng.choice(["1", "1", "2", *self.readable[:2]])
        sign = rng.choice("+++-")
        forms = [f"{name}{sign}{sign};", f"{sign}{sign}{name};"] if amount == "1" else [f"{name} {sign}= {amount};"]
        self.emit(rng.choice(forms), f"{name} = ARITH({name}, {sign}, {amount});")

    def assignment(self):
        rng, value = self.rng, self.number(2)
        plain = [f"{rng.choice(self.writable)} = {{}};"] * 2 + [f"{self.v}[x & 1][y & 1] = {{}};"]
        forms = [shaped(form, value)[:2] for form in plain] + [shaped("x = y = {};", self.number(0))[:2]]
        forms.append(("x = y++ + 1;", "x = ARITH(AFTER(y, +), +, 1);"))
        forms.append(("x = x > 3 ? y-- : (y = 1, x);", "x = x > 3 ? AFTER(y, -) : (y = 1, x);"))
        test = self.condition()
        forms.append((f"{test.ours} && (y += 3);", f"{test.c} && (y = ARITH(y, +, 3));"))
        self.emit(*rng.choice(forms))

    def calling(self):
        if self.functions:
            call = f"{self.rng.choice(self.functions)}({{}} & 7, {{}}, {self.v}[{{}} & 1])"
            form = self.rng.choice([f"{call};", f"x = {call};", f"if (x > 2 && {call} > 1) y = 1;"])
            self.emit_code(form, self.number(0), self.number(1), self.number(0))

    def jump(self):
        ways = [*self.jumps, *self.jumps, self.leaving, "halt(0);", "assume(0);"]
        if not self.has_landed:
            ways.append(f"goto {self.label};")
        self.emit_code(f"if ({{}}) {{{{ {self.rng.choice(ways)} }}}}", self.condition())

    def branch(self, depth):
        self.emit_code("if ({}) {{", self.condition())
        self.block(self.rng.randint(1, 2), depth)
        self.emit_code(self.rng.choice(["}} else {{", "}} else if ({}) {{"]), self.condition())
        if not self.has_landed and "continue;" not in self.jumps and self.rng.random() < 0.3:
            self.has_landed = True
            self.emit(f"{self.label}: ;")
        self.block(1, depth)
        self.emit("}")

    def switch(self, depth):
        rng, outer = self.rng, self.jumps
        self.jumps = [*outer, "break;"]
        self.emit_code("switch ({} & 3) {{", self.number(1))
        for label in rng.sample(["case 0:", "case 1:", "case 1 + 1:", "default:"], 3):
            self.emit(f"{label} ;")
            self.block(rng.randint(0, 2), 0)
            self.emit(rng.choice(["", "break;", "break;"]))
        self.emit("}")
        self.jumps = outer

    def loop(self, depth):
        """An inner loop that counts to a variable often has a first visit at which that is known."""
        rng, counter, outer = self.rng, self.fresh("i"), (self.jumps, self.readable)
        limits = (
            self.readable[-3:] if "continue;" in self.jumps else [*self.readable[:2], *self.readable[:2], "3", "20"]
        )
        limit = rng.choice(limits)
        limit = limit if limit.isdigit() or limit in "ab" else f"({limit} & 7)"
        test = f"{counter} {rng.choice(['<', '<', '<='])} {limit}"
        self.jumps, self.readable = ["break;", "continue;"], [*self.readable, counter]
        style = rng.choice([None, None, None, "own", "own", "acsl"])
        check = self.mined("invariant", style == "acsl", [counter, counter, "x", "y"]) if style else "0"
        note = "/*@ loop invariant <invariant>; */" if style == "acsl" else ""
        top = "invariant(<invariant>);" if style == "own" else ""
        kind = rng.choice(["for", "for", "while", "do"])
        if kind == "for":
            measure = rng.choice([f"30 - {counter}", f"12 - {counter}"]) if style == "acsl" else "0"
            falls = f", CLAIM(VARIANT, was >= 0 && {measure} < was)" if note else ""
            note = note.replace("*/", f"loop variant {measure}; */")
            self.emit(
                f"{{ {note} for (int {counter} = 0; {test}; {counter}++) {{ {top}",
                f"{{ for (int {counter} = 0, was; {check}, {test}; {counter}++{falls}) {{ was = {measure};",
            )
        elif kind == "while":
            form = f"{{ int {counter} = 0; NOTE while (CHECK {test}) {{ TOP {counter}++;"
            ours = form.replace("NOTE", note).replace("CHECK", "").replace("TOP", top)
            self.emit(ours, form.replace("NOTE", "").replace("TOP", "").replace("CHECK", f"{check},"))
        else:
            # ACSL speaks of the top of the body, and our own invariant of the test.
            self.emit(
                f"{{ int {counter} = 0; {note} do {{ {top} {counter}++;",
                f"{{ int {counter} = 0; for (int again = 0; !again++ || ({0 if note else check}, {test});) {{"
                f"{check if note else 0}; {counter}++;",
            )
        self.block(rng.randint(1, 3), depth if rng.random() < 0.5 else 0)
        self.emit(f"}} while ({test}); }}" if kind == "do" else "} }", "} }")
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
