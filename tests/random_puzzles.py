"""Random puzzles, each with its meaning as Python functions. Nothing here uses cluework.

An expression is a pair: its text, and a function from an environment to its value, or to None if it has none.
"""

import itertools
import math
import operator
import random
from typing import NamedTuple

DAYS = ("wed", "mon", "tue")
RELATIONS = {
    "=": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
SPELLINGS = {
    "and": ["and", "&", "&&", "∧", "/\\", "AND"],
    "or": ["or", "|", "||", "∨", "\\/", "Or"],
    "xor": ["xor", "⊕"],
    "->": ["->", "=>", "→", "⇒", "implies", "⊃", "\\to"],
    "<-": ["<-", "←", "⇐", "\\gets"],
    "<->": ["<->", "<=>", "↔", "⇔", "iff", "≡", "\\iff"],
    "not": ["not ", "~", "!", "¬", "∼", "\\neg "],
    "=": ["=", "=="],
    "!=": ["!=", "≠"],
    "<=": ["<=", "≤"],
    ">=": [">=", "≥"],
    "*": ["*", "×"],
    "//": ["//", "div"],
    "%": ["%", "mod"],
    "-": ["-", "−"],
    "in": ["in", "∈"],
    "not in": ["not in", "∉"],
    "forall": ["forall", "∀", "\\forall"],
    "exists": ["exists", "∃", "\\exists"],
}
ARITHMETIC = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "//": lambda a, b: a // b if b else None,
    "%": lambda a, b: a % b if b else None,
}
CONNECTIVES = {
    "and": all,
    "or": any,
    "xor": lambda truths: sum(truths) % 2 == 1,
    "->": lambda truths: truths[-1] or not all(truths[:-1]),
    "<-": lambda truths: truths[0] or not all(truths[1:]),
    "<->": lambda truths: truths[0] == truths[1],
}
AGGREGATES = {
    "sum": sum,
    "product": math.prod,
    "min": lambda values: min(values, default=None),
    "max": lambda values: max(values, default=None),
    "gcd": lambda values: math.gcd(*values),
    "lcm": lambda values: math.lcm(*values),
}
PROPERTIES = {
    "prime": lambda n: n > 1 and not any(n % k == 0 for k in range(2, math.isqrt(n) + 1)),
    "square": lambda n: n >= 0 and round(n**0.5) ** 2 == n,
}


def power(base, exponent):
    return base**exponent if exponent >= 0 else None


def digit(number, place):
    return int(str(abs(number)).zfill(place + 1)[-1 - place]) if place >= 0 else None


def joined_digits(*digits):
    is_proper = digits[0] >= 0 and all(0 <= each <= 9 for each in digits[1:])
    return int("".join(map(str, digits))) if is_proper else None


class Expression(NamedTuple):
    text: str
    value: object


def strict(function, *parts, missing=None):
    def value(env):
        values = [part.value(env) for part in parts]
        return missing if None in values else function(*values)

    return value


class RandomPuzzle:
    def __init__(self, seed):
        rng = self.rng = random.Random(seed)
        low = rng.randint(-4, 2)
        self.domains = {"x": range(low, low + rng.randint(1, 6)), "y": rng.choice([range(-1, 2), (7, -3, 0), (2, 5)])}
        self.is_cycle = rng.random() < 0.4
        self.declarations = [f"domain Day = {'cycle ' * self.is_cycle}{{{', '.join(DAYS)}}}", "domain I = 1..2"]
        self.declarations += [f"var {name}: {self.written(values)}" for name, values in self.domains.items()]
        self.features = rng.sample(["cell", "day", "pred", "category", "age", "spot"], 2)
        for feature, declaration, unknowns in [
            ("cell", "var cell(I): 0..2", {"cell(1)": range(3), "cell(2)": range(3)}),
            ("day", "var day: Day", {"day": DAYS}),
            ("pred", "pred p(I), q", dict.fromkeys(["p(1)", "p(2)", "q"], (False, True))),
            ("category", "category Pet = {cat, dog} over 1..3", dict.fromkeys(["cat", "dog"], range(1, 4))),
            ("age", "category Age = {0, 4, 9} over I", dict.fromkeys(["Age(1)", "Age(2)"], (0, 4, 9))),
            ("spot", "var spot: {(k, 3 - k * k) for k in 0..2}", {"spot": ((0, 3), (1, 2), (2, -1))}),
        ]:
            if feature in self.features:
                self.declarations.append(declaration)
                self.domains.update(unknowns)
        self.weights = {k: rng.randint(-30, 30) for k in rng.sample(range(-2, 4), 4)}
        self.costs = {day: rng.randint(0, 9) for day in DAYS}
        self.edges = set(rng.sample(list(itertools.product(range(4), repeat=2)), 6))
        self.declarations += [
            f"const w(-2..3) = {{{', '.join(f'{k}: {v}' for k, v in self.weights.items())}}}",
            f"const cost(Day) = [{' '.join(map(str, self.costs.values()))}]",
            f"const edge(0..3, 0..3) = {{{', '.join(map(str, sorted(self.edges)))}}}",
            "def near(a, b) := abs(a - b) <= 1",
            "def unless(a, b) := not b -> a",
        ]
        self.bound = []
        self.clues = [self.formula(rng.randint(1, 3)) for _ in range(rng.randint(1, 3))]

    @staticmethod
    def written(values):
        if isinstance(values, range):
            return f"{values.start}..{values.stop - 1}"
        return f"{{{', '.join(map(str, values))}}}"

    def text(self, *more):
        return "\n".join([*self.declarations, *(clue.text for clue in self.clues), *more]) + "\n"

    def solutions(self, clues=None):
        every = (dict(zip(self.domains, values, strict=True)) for values in itertools.product(*self.domains.values()))
        legal = (env for env in every if "cat" not in env or env["cat"] != env["dog"])
        legal = (env for env in legal if "Age(1)" not in env or env["Age(1)"] != env["Age(2)"])
        return [env for env in legal if all(clue.value(env) for clue in (self.clues if clues is None else clues))]

    def spell(self, word):
        return self.rng.choice(SPELLINGS.get(word, [word]))

    def unknown(self):
        name = self.rng.choice([name for name, values in self.domains.items() if type(values[0]) is int])
        return Expression(name, lambda env: env[name])

    def unsure(self, depth):
        """A term that holds an unknown, so that it may lack a value or be zero without an error."""
        if depth <= 0 or self.rng.random() < 0.6:
            return self.unknown()
        return self.binary(self.rng.choice("+-*"), self.unknown(), self.term(depth - 1))

    def binary(self, sign, a, b):
        return Expression(f"({a.text} {self.spell(sign)} {b.text})", strict(ARITHMETIC[sign], a, b))

    def known(self):
        if self.bound and self.rng.random() < 0.7:
            name = self.rng.choice(self.bound)
            return Expression(name, lambda env: env[name])
        number = self.rng.choice([*range(-3, 6), 17, 100])
        return Expression(f"({number})" if number < 0 else str(number), lambda env: number)

    def term(self, depth):
        rng = self.rng
        if depth <= 0:
            return self.unknown() if rng.random() < 0.6 else self.known()
        kind = rng.choice(["+", "-", "*", "//", "%", "abs", "neg", "if", "w", "cell", "day", "count", *AGGREGATES])
        if rng.random() < 0.2:
            return self.teaser(depth)
        a = self.term(depth - 1)
        if kind in ("//", "%"):
            number = rng.choice([-3, -1, 2, 4, 10])
            return self.binary(
                kind, a, rng.choice([self.unsure(depth - 1), Expression(f"({number})", lambda _: number)])
            )
        if kind in ARITHMETIC:
            return self.binary(kind, a, self.term(depth - 1))
        if kind == "abs":
            return Expression(f"abs({a.text})", strict(abs, a))
        if kind == "if":
            return self.conditional(depth, self.term)
        if kind == "w":
            index = self.unsure(depth - 1)
            return Expression(f"w({index.text})", strict(self.weights.get, index))
        if kind == "cell" and "cell" in self.features:
            index = self.unsure(depth - 1)
            return Expression(f"cell({index.text})", lambda env: env.get(f"cell({index.value(env)})"))
        if kind == "day":
            day = self.name(depth - 1)
            function, meaning = rng.choice([("cost", self.costs.get), ("index", lambda d: DAYS.index(d) + 1)])
            return Expression(f"{function}({day.text})", strict(meaning, day))
        if kind == "count":
            return self.aggregate("count", sum, lambda: self.formula(depth - 1), depth)
        if kind in AGGREGATES:
            return self.aggregate(kind, AGGREGATES[kind], lambda: self.term(depth - 1), depth)
        return Expression(f"(-{a.text})", strict(operator.neg, a))

    def teaser(self, depth):
        """Powers, digits, wholes, and the distance between names."""
        rng, a = self.rng, self.term(depth - 1)
        kind, small = rng.choice(["**", "digit", "number", "whole", "days"]), rng.randint(0, 3)
        second = rng.choice([self.unknown(), Expression(str(small), lambda _: small)])
        if kind == "**":
            a = self.term(0) if second.text != str(small) else a
            return Expression(f"({a.text} ** {second.text})", strict(power, a, second))
        if kind == "digit":
            a = self.binary("*", a, Expression("137", lambda _: 137))
            return Expression(f"digit({a.text}, {second.text})", strict(digit, a, second))
        if kind == "whole" and "cell" in self.features:
            function = rng.choice([*AGGREGATES])
            return Expression(f"{function}(cell)", lambda env: AGGREGATES[function]([env["cell(1)"], env["cell(2)"]]))
        if kind == "whole" and "pred" in self.features:
            return Expression("count(p, q)", lambda env: env["p(1)"] + env["p(2)"] + env["q"])
        if kind == "days" and not self.is_cycle:
            one, other = self.name(depth - 1), self.name(depth - 1)
            return Expression(
                f"({one.text} - {other.text})", strict(lambda u, v: DAYS.index(u) - DAYS.index(v), one, other)
            )
        digits = [self.unsure(depth - 1), second, self.unknown()][: rng.randint(1, 3)]
        return Expression(f"number({', '.join(each.text for each in digits)})", strict(joined_digits, *digits))

    def stepped(self, day, amount):
        place = DAYS.index(day) + amount
        return DAYS[place % 3] if self.is_cycle or 0 <= place < 3 else None

    def days_between(self, first, last):
        if self.is_cycle:
            return [self.stepped(first, k) for k in range((DAYS.index(last) - DAYS.index(first)) % 3 + 1)]
        return DAYS[DAYS.index(first) : DAYS.index(last) + 1]

    def pair(self, depth):
        rng = self.rng
        if "spot" in self.features and rng.random() < 0.4:
            return Expression("spot", lambda env: env["spot"])
        if depth > 0 and rng.random() < 0.15:
            return self.conditional(depth, self.total_pair)
        if depth > 0 and rng.random() < 0.15:
            a, b = self.pair(depth - 1), self.pair(depth - 1)
            return Expression(f"({a.text} - {b.text})", strict(lambda u, v: (u[0] - v[0], u[1] - v[1]), a, b))
        a, b = self.term(depth), self.term(depth)
        return Expression(f"({a.text}, {b.text})", strict(lambda *both: both, a, b))

    def total_pair(self, _depth):
        return self.pair(0)

    def in_words(self, depth):
        """Tuples, ranges of names, sets by comprehension, the owner of a member, primes and squares."""
        rng = self.rng
        kind, word = rng.choice(["pairs", "in edge", "days", "set", "owner", *PROPERTIES]), rng.choice(["in", "not in"])

        def membership(term, text, collection):
            def holds(env):
                value, values = term.value(env), collection(env)
                return value is not None and values is not None and (value in values) == (word == "in")

            return Expression(f"({term.text} {word} {text})", holds)

        if kind == "pairs":
            sign, a, b = rng.choice([*RELATIONS]), self.pair(depth), self.pair(depth)
            return Expression(f"({a.text} {sign} {b.text})", strict(RELATIONS[sign], a, b, missing=False))
        if kind == "in edge":
            text, values = rng.choice([("edge", self.edges), ("{(1, 2), (0, 0)}", {(1, 2), (0, 0)})])
            return membership(self.pair(depth), text, lambda env: values)
        if kind == "days":
            first, last = self.name(0), self.name(0)
            if "day" not in (first.text, last.text) and not self.is_cycle:
                first, last = sorted([first, last], key=lambda day: DAYS.index(day.text))
            return membership(self.name(depth), f"{first.text}..{last.text}", strict(self.days_between, first, last))
        if kind == "set":
            loop, item, values = self.loop(lambda: self.binary("*", self.known(), self.term(0)), depth)
            return membership(self.term(depth), f"{{{item.text} for {loop}}}", values)
        if kind == "owner" and "category" in self.features:
            one, other = self.term(depth), self.unsure(depth)
            one = self.binary("+", one, Expression("0", lambda _: 0))

            def pet(place, env):
                return next((pet for pet in ("cat", "dog") if env[pet] == place.value(env)), None)

            if rng.random() < 0.5:
                return Expression(f"(Pet({one.text}) != dog)", lambda env: one.value(env) not in (None, env["dog"]))
            return Expression(
                f"(Pet({one.text}) = Pet({other.text}))", lambda env: pet(one, env) == pet(other, env) is not None
            )
        function = rng.choice([*PROPERTIES])
        term = self.binary("+", self.binary("*", self.term(0), self.known()), self.term(0))
        return Expression(f"{function}({term.text})", strict(PROPERTIES[function], term, missing=False))

    def circuit(self, depth):
        rng, name = self.rng, f"i{len(self.bound)}"
        if "cell" in self.features and rng.random() < 0.3:
            return Expression("circuit(cell)", lambda env: (env["cell(1)"], env["cell(2)"]) == (2, 1))
        self.bound.append(name)
        size, member = rng.randint(1, 4), Expression(name, lambda env: env[name])
        step = self.binary("+", member, self.unsure(depth))
        if rng.random() < 0.8:
            step = self.binary("%", step, Expression(str(size), lambda _: size))
        guard = self.comparison([member, self.unknown()]) if rng.random() < 0.5 else None
        self.bound.pop()

        def holds(env):
            inner = [env | {name: value} for value in range(size)]
            steps = {each[name]: step.value(each) for each in inner if guard is None or guard.value(each)}
            tours = itertools.permutations(steps)
            return any(all(steps[a] == b for a, b in zip(tour, tour[1:] + tour[:1], strict=True)) for tour in tours)

        return Expression(
            f"circuit({step.text} for {name} in 0..{size - 1}{f' where {guard.text}' if guard else ''})", holds
        )

    def reaches(self, depth):
        ends = [self.rng.choice([self.unsure(depth), self.binary("+", self.known(), self.known())]) for _ in range(2)]
        text, arcs = "edge", lambda env: self.edges
        if self.rng.random() < 0.6:
            u, v = names = [f"i{len(self.bound) + at}" for at in range(2)]
            self.bound += names
            step = self.binary("+", Expression(u, lambda env: env[u]), self.unknown())
            guard = self.joined("or", [self.comparison([step, Expression(v, lambda env: env[v])]), self.edge()])
            del self.bound[-2:]
            text = f"{{({u}, {v}) for {u}, {v} in 0..3 where {guard.text}}}"

            def arcs(env):
                return {
                    pair
                    for pair in itertools.product(range(4), repeat=2)
                    if guard.value(env | dict(zip(names, pair, strict=True)))
                }

        def holds(env):
            closure = set(arcs(env))
            for _ in range(2):
                closure |= {(a, d) for a, b in closure for c, d in closure if b == c}
            return tuple(end.value(env) for end in ends) in closure

        return Expression(f"reaches({ends[0].text}, {ends[1].text}, {text})", holds)

    def name(self, depth):
        if depth > 0 and "day" in self.features and self.rng.random() < 0.4:
            day, amount = Expression("day", lambda env: env["day"]), self.term(0)
            return Expression(f"(day + {amount.text})", strict(self.stepped, day, amount))
        if depth > 0 and self.rng.random() < 0.4:
            return self.conditional(depth, self.name)
        name = self.rng.choice([*DAYS, *["day"] * 6 * ("day" in self.features)])
        return Expression(name, lambda env: env.get(name, name))

    def quoted_name(self, depth):
        name = self.name(depth)
        return name._replace(text=f'"{name.text}"') if name.text in DAYS else name

    def conditional(self, depth, make):
        branches = [(self.formula(depth - 1), make(depth - 1)) for _ in range(self.rng.randint(1, 2))]
        otherwise = make(depth - 1)
        text = "".join(f"if {condition.text} then {result.text} else " for condition, result in branches)
        return Expression(
            f"({text}{otherwise.text})",
            lambda env: next((result for condition, result in branches if condition.value(env)), otherwise).value(env),
        )

    def loop(self, make, depth, may_be_empty=True):
        """The text of a loop, its body, and a function that lists the body's values."""
        rng, outer = self.rng, list(self.bound)
        texts, ranges = [], []
        for _ in range(rng.randint(1, 2)):
            name = f"i{len(self.bound)}"
            options = [("I", lambda env: (1, 2)), ("{3, 0}", lambda env: (3, 0)), ("0..2", lambda env: range(3))]
            if self.bound and may_be_empty:
                last = self.bound[-1]
                options.append((f"{last} + 1..3", lambda env, last=last: range(env[last] + 1, 4)))
            options.append(("{k * k % 3 for k in 1..4}", lambda env: (1, 0)))
            text, values = rng.choice(options)
            if rng.random() < 0.15:
                texts.append(f"({name}, {name}b) in edge")
                ranges.append(((name, f"{name}b"), lambda env: sorted(self.edges)))
                self.bound += [name, f"{name}b"]
                continue
            texts.append(f"{name} {self.spell('in')} {text}")
            ranges.append(((name,), lambda env, values=values: [(value,) for value in values(env)]))
            self.bound.append(name)
        guard = None
        if may_be_empty and rng.random() < 0.6:
            guard = rng.choice([self.formula(depth - 1), self.edge(), self.joined("or", [self.edge(), self.edge()])])
        elif rng.random() < 0.6:
            # Over nothing there is no value, which is only not an error where an unknown decides it.
            guard = self.comparison([self.unknown(), self.known()])
        body = make()
        self.bound = outer

        def values(env):
            envs = [env]
            for names, domain in ranges:
                envs = [inner | dict(zip(names, value, strict=True)) for inner in envs for value in domain(inner)]
            return [body.value(inner) for inner in envs if guard is None or guard.value(inner)]

        return ", ".join(texts) + (f" where {guard.text}" if guard else ""), body, values

    def edge(self):
        a, b = (self.rng.choice([*self.bound, *self.bound, "1", "x"]) for _ in range(2))
        return Expression(f"edge({a}, {b})", lambda env: (env.get(a, 1), env.get(b, 1)) in self.edges)

    def aggregate(self, function, meaning, make, depth, missing=None):
        if self.rng.random() < 0.5:
            items = [make() for _ in range(self.rng.randint(1, 5))]
            text = ", ".join(item.text for item in items)
            return Expression(f"{function}({text})", strict(lambda *values: meaning(values), *items, missing=missing))
        loop, body, values = self.loop(make, depth, may_be_empty=function not in ("min", "max"))
        return Expression(
            f"{function}({body.text} for {loop})", lambda env: missing if None in (v := values(env)) else meaning(v)
        )

    def joined(self, word, parts):
        text = f" {self.spell(word)} ".join(part.text for part in parts)
        opening, closing = self.rng.choice(["()", "()", "[]"])
        return Expression(opening + text + closing, strict(lambda *truths: CONNECTIVES[word](truths), *parts))

    def comparison(self, parts):
        signs = [self.rng.choice([s for s in RELATIONS if len(parts) == 2 or s != "!="]) for _ in parts[1:]]
        text = parts[0].text + "".join(f" {self.spell(s)} {p.text}" for s, p in zip(signs, parts[1:], strict=True))

        def holds(*values):
            ranks = [DAYS.index(value) if value in DAYS else value for value in values]
            return all(RELATIONS[s](a, b) for s, (a, b) in zip(signs, itertools.pairwise(ranks), strict=True))

        return Expression(f"({text})", strict(holds, *parts, missing=False))

    def membership(self, depth):
        term, word = self.term(depth), self.rng.choice(["in", "not in"])
        items = [self.term(depth - 1) for _ in range(2)]
        text, test = self.rng.choice(
            [
                (f"{{{items[0].text}, {items[1].text}}}", lambda t, a, b: t in (a, b)),
                (f"{items[0].text}..{items[1].text}", lambda t, a, b: a <= t <= b),
            ]
        )
        meaning = strict(lambda *values: test(*values) == (word == "in"), term, *items, missing=False)
        return Expression(f"({term.text} {self.spell(word)} {text})", meaning)

    def atom(self, depth):
        rng = self.rng
        kind = rng.choice(["compare"] * 5 + ["chain", "names", "in", "pred", "pred", "edge", "defined", "near", "pets"])
        if rng.random() < 0.25:
            return self.in_words(depth)
        if rng.random() < 0.12:
            return rng.choice([self.circuit, self.reaches])(depth)
        if kind == "pred" and "pred" in self.features:
            index = rng.choice([self.unsure(depth), self.binary("+", self.known(), self.known())])
            applied = Expression(f"p({index.text})", lambda env: env.get(f"p({index.value(env)})", False))
            key = rng.choice(["q", "p(1)", "p(2)"])
            return rng.choice([applied, Expression(key, lambda env: env[key])])
        if kind == "pets" and "category" in self.features:
            limit = self.term(depth)
            below = lambda env, pet: limit.value(env) is not None and env[pet] < limit.value(env)  # noqa: E731
            return Expression(
                f"(exists a in Pet: a < {limit.text})", lambda env: below(env, "cat") or below(env, "dog")
            )
        if kind == "edge":
            a, b = self.unsure(depth), self.unsure(depth)
            return Expression(f"edge({a.text}, {b.text})", lambda env: (a.value(env), b.value(env)) in self.edges)
        if kind == "defined":
            index = self.binary("+", self.known(), self.known())
            term = rng.choice([self.term(depth + 1), Expression(f"w({index.text})", strict(self.weights.get, index))])
            return Expression(f"defined({term.text})", lambda env: term.value(env) is not None)
        if kind == "near":
            a, b = self.term(depth), self.term(depth)
            return Expression(f"near({a.text}, {b.text})", strict(lambda u, v: abs(u - v) <= 1, a, b, missing=False))
        if kind == "in":
            return self.membership(depth)
        make = self.quoted_name if kind == "names" else self.term
        return self.comparison([make(depth) for _ in range(3 if kind == "chain" else 2)])

    def bare_quantifier(self, depth):
        """Its variable runs over 0..3, because it is an argument of `edge`."""
        name, word = f"i{len(self.bound)}", self.rng.choice(["forall", "exists"])
        self.bound.append(name)
        place = Expression(f"edge({name}, x)", lambda env: (env[name], env["x"]) in self.edges)
        body = self.joined(self.rng.choice(["->", "and", "xor"]), [place, self.formula(depth - 1)])
        self.bound.pop()
        form = self.rng.choice(["{} {} {}", "({} {}){}", "({} {}. {})", "({} {}: {})"])
        meaning = all if word == "forall" else any
        return Expression(
            form.format(self.spell(word), name, body.text).join("()"),
            lambda env: meaning(body.value({**env, name: value}) for value in range(4)),
        )

    def formula(self, depth):
        rng = self.rng
        kind = rng.choice([*CONNECTIVES, "not", "if", "forall", "exists", "distinct", "unless", "same", *["atom"] * 7])
        if depth <= 0 or kind == "atom":
            if rng.random() < 0.03:
                word = rng.choice(["true", "False", "⊤", "⊥"])
                return Expression(word, lambda env: word in ("true", "⊤"))
            return self.atom(depth)
        if kind in CONNECTIVES:
            return self.joined(
                kind, [self.formula(depth - 1) for _ in range(2 if kind == "<->" else rng.randint(2, 3))]
            )
        if kind == "if":
            return self.conditional(depth, self.formula)
        if kind in ("forall", "exists") and rng.random() < 0.3:
            return self.bare_quantifier(depth)
        if kind in ("forall", "exists"):
            loop, body, values = self.loop(lambda: self.formula(depth - 1), depth)
            meaning = all if kind == "forall" else any
            return Expression(f"({self.spell(kind)} {loop}: {body.text})", lambda env: meaning(values(env)))
        if kind == "distinct":
            make = rng.choice([self.term, self.term, self.pair, self.name, self.formula])
            return self.aggregate(kind, lambda v: len(set(v)) == len(v), lambda: make(depth - 1), depth, missing=False)
        a, b = self.formula(depth - 1), self.formula(depth - 1)
        if kind == "unless":
            return Expression(f"unless({a.text}, {b.text})", strict(operator.or_, a, b))
        if kind == "same":
            sign = rng.choice(["=", "!="])
            return Expression(f"({a.text} {sign} {b.text})", strict(RELATIONS[sign], a, b))
        return Expression(f"({self.spell('not')}{a.text})", strict(operator.not_, a))
