"""Puzzle texts from the grammar, with no thought for their meaning.

Most parts are of the sort that their place needs, so that a text gets past the checker. A few are of any sort.
"""

import random
import re

from cluework.dsl.puzzle.built_ins import BUILT_INS
from cluework.dsl.puzzle.marks import MARKS

DECLARATIONS = {
    "grid": "grid 2, 2",
    "n": "const n = 2",
    "D": "domain D = {a, b, c}",
    "W": "domain W = cycle {mon, tue}",
    "x": "var x, y: 0..2",
    "d": "var d: D",
    "day": "var day: W",
    "f": "var f(D): 1..2",
    "spot": "var spot: cells",
    "p": "pred p, q(D), on(cells), link(edges(cells))",
    "Pet": "category Pet = {cat, dog} over 1..2",
    "Age": "category Age = {7, 8} over 1..2",
    "t": "const t = [1 .; a 2]",
    "w": "const w(D) = {a: 1, b: 3}",
    "lists": "const lists = [[1] []]",
    "rel": "const rel(D, D) = {(a, b), (b, c)}",
    "wall": "const wall(edges(cells)) = {(1, 1, 1, 2)}",
}
# In a form, N is a number, F a formula, A a name, C a cell, S a set and X anything. L is a loop, and Z a set of cells.
# Before the "||" stand the forms with no parts.
FORMS = {
    "N": "0|1|2|-1|7|n|x|y|cat|height || N + N|N - N|N * N|N // N|N % N|-N|N ** N|abs(N)|f(A)|w(A)|t(C)|Age(N)"
    "|size(S)|count(F for L)|sum(N for L)|min(N for L)|max(N, N)|product(N for L)|gcd(N, N)|number(N, N)|digit(N, N)"
    "|lcm(N, N)|lcm(N for L)|index(A)|sum(S)|max(f)|count(q)|A - A|if F then N else N|size(region(C, Z))",
    "F": "p|true|false || not F|F and F|F or F|F -> F|F <-> F|F xor F|N = N|N < N|N != N|A = A|A < A|C = C|X = X|q(A)"
    "|on(C)|link(C, C)|wall(C, C)|rel(A, A)|X in S|C not in Z|N in N..N|forall L: F|exists L: F|distinct(N, N)"
    "|distinct(X for L)|defined(X)|prime(N)|square(N)|runs(F for L) = N|knows(X given X)|sure(F given X for L)"
    "|if F then F|C in region(C, Z)|Pet(N) = cat|day = day + N|N in {N, N}|C < C|(N, A) <= (N, A)"
    "|circuit(f)|circuit(N for L)|circuit(X for L)|reaches(A, A, rel)|reaches(C, C, link)|reaches(X, X, S)",
    "A": "a|b|c|d || A + N|if F then A else A",
    "C": "(1, 1)|(2, 1)|(0, 3)|east|spot || (N, N)|C + C|-C|if F then C else C",
    "Z": "cells|corners|directions|on|t || neighbours(C)|around(C)|ray(C, C)|{C, C}|{C for L}|region(C, Z)"
    "|{c for c in Z where F}",
    "S": "D|W|rows|link|rel|wall|Pet|1..2 || Z|N..N|A..A|{X, X}|{X for L}|{S for L}|sides(C)|edges(Z)|blocks(N, N)"
    "|rooms(t)|rectangles(C, N)|lists(N)|{}",
}
# What a loop may run over, by the sort of its variable.
RANGES = {
    "N": "1..2|N..N|{N, N}|{N for L}|lists(N)|Pet",
    "A": "D|A..A|{A, A}|q",
    "C": "Z",
    "Z": "rows|blocks(N, N)|rooms(t)|rectangles(C, N)|{Z for L}",
    "X": "S",
}
UNKNOWNS = r"\b(?:x|y|d|day|f|spot|p|q|on|link|cat|Pet|Age|knows|sure|runs|region|circuit)\b"
TAKES_KNOWN = r"(?:neighbours|around|ray|sides|edges|blocks|rectangles|lists|t|region)\(|const|domain|var|pred|needs"
STATEMENTS = ["F"] * 8 + ['"a label": F', "ask X", "ask X, X where F", "prove F", "minimize N", "maximize N", "{F, F}"]
STATEMENTS += ["minimize (N, N)", "maximize C", "needs domain D"]
STATEMENTS += ["connected(Z)", "connected(F for L)", "loop(S)", "paths(link)", "connected(q, rel)", "forall L: F"]
STATEMENTS += ["const k = N", "domain E = S", "var z(S): S", "pred r(S)", "category G = S over S", "show x, on"]
STATEMENTS += ['needs "something": F', "needs t(S): S or S", "given f = [1 . 2]", "given on = {(1, 2)}"]
STATEMENTS += ['say d "{value} did it" else "{value} did not"', 'say Pet "has {value}"', 'say Age "is {value:clock}"']
DRAWN = {"a cell": "C|C, C", "a cell and its text": "C, X|C, C, X", "a set of cells": "Z", "nothing": ""}


class RandomText:
    def __init__(self, seed):
        self.rng, self.variables, self.definitions = random.Random(seed), {}, {}
        self.slips, self.is_known = self.rng.choice([0, 0, 0.02, 0.1]), False

    def text(self):
        return "\n".join([*DECLARATIONS.values(), *(self.statement() for _ in range(self.rng.randint(1, 3)))])

    def statement(self):
        rng, self.variables = self.rng, {}
        if rng.random() < 0.2:
            name, takes, gives = f"g{len(self.definitions)}", rng.choice("NFACZ"), rng.choice("NFACZS")
            self.variables = {"u": takes}
            text = f"def {name}(u) := {self.part(gives, 3)}"
            self.definitions[f"{name}({takes})"] = gives
            return text
        if rng.random() < 0.15:
            mark = rng.choice(sorted(MARKS))
            arguments = rng.choice(DRAWN.get(MARKS[mark].form.in_words, "C, C|C, C, N").split("|"))
            return self.filled(f"draw {mark}({arguments})" + rng.choice(["", " for L"]), rng.randint(1, 2))
        return self.filled(rng.choice(STATEMENTS), rng.randint(1, 3))

    def part(self, sort, depth):
        rng = self.rng
        if sort == "X" or rng.random() < self.slips:
            sort = rng.choice("NNNFAC" if sort == "X" else "NFACZS")
        if rng.random() < self.slips / 3:
            return f"{rng.choice([*BUILT_INS])}({self.filled(rng.choice(['', 'X', 'X, S', 'X for L']), depth - 1)})"
        variables = [name for name, its in self.variables.items() if its in (sort, "X")]
        if variables and rng.random() < (0.7 if depth < 1 else 0.3):
            return rng.choice(variables)
        leaves, others = FORMS[sort].split(" || ")
        calls = [call for call, its in self.definitions.items() if its == sort]
        forms = [*others.split("|"), *calls * 10] if depth > 0 and rng.random() < 0.8 else leaves.split("|")
        if self.is_known and rng.random() >= self.slips:
            forms = [form for form in forms if not re.search(UNKNOWNS, form)]
        form = rng.choice(forms)
        text = self.filled(form, depth - 1)
        return f"({text})" if (" " in form and form[-1] not in ")}") or form[0] == "-" else text

    def loop(self, depth):
        rng, name, was_known = self.rng, f"v{len(self.variables)}", self.is_known
        sort, self.is_known = rng.choice("NNACCZX"), True
        among, self.is_known = self.filled(rng.choice(RANGES[sort].split("|")), depth), was_known
        is_a_pair = sort in "CX" and rng.random() < 0.3
        self.variables |= dict.fromkeys([name, f"{name}b"], "N" if sort == "C" else "X") if is_a_pair else {name: sort}
        tail = self.filled(rng.choice(["", "", "", " where F", " until F"]), depth)
        return f"{f'({name}, {name}b)' if is_a_pair else name} in {among}{tail}"

    def filled(self, form, depth):
        """The loop comes first, so that the other parts can use its variable."""
        outer, was_known = dict(self.variables), self.is_known
        self.is_known = was_known or re.match(TAKES_KNOWN, form) is not None
        loop = self.loop(depth - 1) if "L" in form else ""
        text = re.sub(r"\b[NFACZSXL]\b", lambda sort: loop if sort[0] == "L" else self.part(sort[0], depth), form)
        self.variables, self.is_known = outer, was_known
        return text


def without_unused(text):
    """With only the declarations that something speaks of, so that the text has few solutions."""
    lines = text.split("\n")
    head, body = lines[: len(DECLARATIONS)], lines[len(DECLARATIONS) :]
    for line in reversed(head[1:]):
        declared = re.findall(r"\w+", re.sub(r"\(.*?\)+|: .*| over .*|= \[.*", "", line))[1:]
        if any(re.search(rf"\b{name}\b", "\n".join(body)) for name in declared if not name.isdigit()):
            body.insert(0, line)
    return "\n".join([head[0], *body])
