"""Puzzle texts from the grammar, with no thought for their meaning.

Most parts are of the sort that their place needs, so that a text gets past the checker. A few are of any sort.
"""

import random
import re

from cluework.dsl.puzzle import marks, words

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
# In a form, N is a number, F a formula, A a name, C a cell, S a set, X anything, L a loop and V a variable in scope.
FORMS = {
    "N": "0|1|2|-1|7|n|x|y|cat|height|V || N + N|N - N|N * N|N // N|N % N|-N|N ** N|abs(N)|f(A)|w(A)|t(C)|Age(N)|size(S)"
    "|count(F for L)|sum(N for L)|min(N for L)|max(N, N)|product(N for L)|gcd(N, N)|number(N, N)|digit(N, N)|index(A)"
    "|sum(S)|max(f)|count(q)|A - A|if F then N else N|size(region(C, S))",
    "F": "p|true|false|V || not F|F and F|F or F|F -> F|F <-> F|F xor F|N = N|N < N|N != N|A = A|A < A|C = C|X = X|q(A)"
    "|on(C)|link(C, C)|link(X)|wall(C, C)|rel(A, A)|X in S|C not in S|N in N..N|forall L: F|exists L: F|distinct(X, X)"
    "|distinct(X for L)|defined(X)|prime(N)|square(N)|connected(S)|connected(F for L)|loop(S)|paths(link)"
    "|connected(q, rel)|runs(F for L) = X|knows(X given X)|sure(F given X for L)|if F then F|{F, F}|C in region(C, S)",
    "A": "a|b|d|mon|day|V || A + N|Pet(N)|if F then A else A|t(C)",
    "C": "(1, 1)|(2, 1)|(0, 3)|east|spot|V || (N, N)|C + C|-C|if F then C else C|(X, X)",
    "S": "D|W|cells|rows|corners|directions|on|link|t|rel|wall|Pet|1..2|V || N..N|A..A|{X, X}|{X for L}|{S for L}"
    "|{V for L}|neighbours(C)|around(C)|ray(C, C)|sides(C)|edges(S)|blocks(N, N)|rooms(t)|rectangles(C, N)|lists(N)"
    "|region(C, S)|{}",
}
STATEMENTS = ["F", "F", "F", '"a label": F', "ask X", "ask X, X where F", "prove F", "minimize N", "maximize N"]
STATEMENTS += ["const k = N", "domain E = S", "var z(S): S", "pred r(S)", "category G = S over S", "show x, on"]
STATEMENTS += ['needs "something": F', "needs t(S): S or S", "given f = [N . N]", "given on = {C}", "grid N, N"]
STATEMENTS += [
    'say d "{value} did it" else "{value} did not"',
    'say Pet "keeps the {value}"',
    'say Age "is {value:clock}"',
]


class RandomText:
    def __init__(self, seed):
        self.rng, self.variables, self.definitions = random.Random(seed), [], {}
        self.slips = self.rng.choice([0, 0.03, 0.15])

    def text(self):
        return "\n".join([*DECLARATIONS.values(), *(self.statement() for _ in range(self.rng.randint(1, 3)))])

    def statement(self):
        rng, self.variables = self.rng, []
        if rng.random() < 0.2:
            name, sort = f"g{len(self.definitions)}", rng.choice("NFACS")
            self.variables = ["u"]
            text = f"def {name}(u) := {self.part(sort, 3)}"
            self.definitions[name] = sort
            return text
        if rng.random() < 0.15:
            arguments = rng.choice(["C", "C", "C, X", "C, C", "C, C, X", "S", "V", "V, X"])
            return self.filled(f"draw {rng.choice(sorted(marks.FORMS))}({arguments})" + rng.choice(["", " for L"]), 2)
        return self.filled(rng.choice(STATEMENTS), rng.randint(1, 3))

    def part(self, sort, depth):
        rng = self.rng
        if sort == "V":
            return rng.choice(self.variables or ["n"])
        if sort == "X" or rng.random() < self.slips:
            sort = rng.choice("NNFACS")
        if rng.random() < self.slips / 3:
            return f"{rng.choice(words.BUILT_INS)}({self.filled(rng.choice(['', 'X', 'X, X', 'X for L']), depth - 1)})"
        if depth > 0 and sort in self.definitions.values() and rng.random() < 0.4:
            name = rng.choice([name for name, its in self.definitions.items() if its == sort])
            return f"{name}({self.part('X', depth - 1)})"
        leaves, others = FORMS[sort].split(" || ")
        form = rng.choice((others if depth > 0 and rng.random() < 0.8 else leaves).split("|"))
        text = self.filled(form, depth - 1)
        return f"({text})" if (" " in form and form[-1] not in ")}") or form[0] == "-" else text

    def filled(self, form, depth):
        """The loop comes first, so that the other parts can use its variable."""
        outer, loop = list(self.variables), ""
        if "L" in form:
            among, name = self.part("S", depth - 1), f"v{len(outer)}"
            is_a_pair = self.rng.random() < 0.1
            self.variables += [name, f"{name}b"] if is_a_pair else [name] * 2
            tail = self.rng.choice(["", "", "", " where F", " until F"])
            loop = f"{f'({name}, {name}b)' if is_a_pair else name} in {among}{self.filled(tail, depth - 1)}"
        pieces = []
        for before, letter, after in zip(f" {form}", form, f"{form[1:]} ", strict=False):
            is_a_place = letter in "NFACSXLV" and not before.isalpha() and not after.isalpha()
            if is_a_place:
                letter = loop if letter == "L" else self.part(letter, depth)
            pieces.append(letter)
        self.variables = outer
        return "".join(pieces)


def without_unused(text):
    """With only the declarations that something speaks of, so that the text has few solutions."""
    lines = text.split("\n")
    head, body = lines[: len(DECLARATIONS)], lines[len(DECLARATIONS) :]
    for line in reversed(head[1:]):
        declared = re.findall(r"\w+", re.sub(r"\(.*?\)+|: .*| over .*|= \[.*", "", line))[1:]
        if any(re.search(rf"\b{name}\b", "\n".join(body)) for name in declared if not name.isdigit()):
            body.insert(0, line)
    return "\n".join([head[0], *body])
