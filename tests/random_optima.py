"""Random optimisation problems of the usual kinds, each with its meaning in Python. Nothing here uses cluework."""

import itertools
import random


def table(rows):
    return "[" + "; ".join(" ".join(map(str, row)) for row in rows) + "]"


class RandomProblem:
    """`x(1..n)` takes small numbers, `p(1..3)` truth values, and `w` is wide."""

    def __init__(self, seed):
        rng = self.rng = random.Random(seed)
        self.n = rng.randint(3, 4)
        self.values = rng.choice([range(1, self.n + 1), range(1, self.n + 1), range(2), (-2, 1, 5)])
        self.places = range(1, self.n + 1)
        self.wide = rng.sample(range(-300, 900), 2)
        self.lines = [
            f"var x(1..{self.n}): {{{', '.join(map(str, self.values))}}}",
            "pred p(1..3)",
            "var w: -300..900",
            f"w = {self.wide[0]} or w = {self.wide[1]}",
        ]
        self.clues = [rng.choice(self.CLUES)(self) for _ in range(rng.randint(0, 3))]
        self.parts = [self.total(rng.randint(1, 3)) for _ in range(rng.choice([1, 1, 2, 3]))]
        self.pick = rng.choice([min, max])

    def weights(self, rows, columns):
        """A new table's name, and its entries by place."""
        rng, name = self.rng, f"t{len(self.lines)}"
        low, high = rng.choice([(0, 2), (1, 9), (-20, 99), (1, 1)])
        entries = {(a, b): rng.randint(low, high) for a in rows for b in columns}
        domains = ", ".join("{" + ", ".join(map(str, each)) + "}" for each in (rows, columns))
        self.lines.append(f"const {name}({domains}) = {table([entries[a, b] for b in columns] for a in rows)}")
        return name, entries

    def lookups(self):
        name, t = self.weights(self.places, self.values)
        text = f"sum({name}(i, x(i)) for i in 1..{self.n})"
        if self.rng.random() < 0.4:
            values = "{" + ", ".join(map(str, self.values)) + "}"
            text = f"sum({name}(i, v) for i in 1..{self.n}, v in {values} where x(i) = v)"
        return text, lambda x, p, w: sum(t[i, x[i - 1]] for i in self.places)

    def legs(self):
        name, t = self.weights(self.values, self.values)
        text = f"sum({name}(x(i), x(i + 1)) for i in 1..{self.n - 1})"
        return text, lambda x, p, w: sum(t[pair] for pair in itertools.pairwise(x))

    def chosen(self):
        name, t = self.weights(range(1, 4), [0])
        return f"sum({name}(i, 0) for i in 1..3 where p(i))", lambda x, p, w: sum(t[i + 1, 0] for i in range(3) if p[i])

    def twins(self):
        """Equal terms that end at one unknown, which a set of states must not take for one."""
        return "count(p(1) and p(3), p(2) and p(3), x(1) = x(2))", lambda x, p, w: p[2] * (p[0] + p[1]) + (x[0] == x[1])

    def other(self):
        return self.rng.choice(
            [
                ("w", lambda x, p, w: w),
                ("max(x)", lambda x, p, w: max(x)),
                ("min(w, 50 * x(1), 9)", lambda x, p, w: min(w, 50 * x[0], 9)),
                ("abs(w - 100 * x(2))", lambda x, p, w: abs(w - 100 * x[1])),
                ("w * x(3)", lambda x, p, w: w * x[2]),
                ("w % 7", lambda x, p, w: w % 7),
                ("(if p(1) then w else x(1))", lambda x, p, w: w if p[0] else x[0]),
                ("10 ** 18 * x(1)", lambda x, p, w: 10**18 * x[0]),
                ("5", lambda x, p, w: 5),
            ]
        )

    def total(self, count):
        kinds = [self.lookups, self.legs, self.chosen, self.twins, self.other]
        terms = [(self.rng.choice([1, 1, -1, 3]), *self.rng.choice(kinds)()) for _ in range(count)]
        text = " + ".join(f"({factor}) * ({text})" for factor, text, _ in terms)
        return text, lambda *world: sum(factor * value(*world) for factor, _, value in terms)

    def capacity(self):
        text, value = self.total(self.rng.randint(1, 2))
        limit = value(*self.rng.choice(list(self.worlds())))
        sign, test = self.rng.choice([("<=", int.__le__), (">=", int.__ge__), ("!=", int.__ne__), ("=", int.__eq__)])
        return f"{text} {sign} {limit}", lambda *world: test(value(*world), limit)

    def structure(self):
        def is_a_circuit(x, *_):
            return (
                set(x) == set(self.places)
                and len(set(itertools.accumulate(x, lambda at, _: x[at - 1], initial=1))) == self.n
            )

        return self.rng.choice(
            [
                ("distinct(x)", lambda x, p, w: len(set(x)) == len(x)),
                ("circuit(x)", is_a_circuit),
                ("p(2) -> circuit(x)", lambda x, p, w: not p[1] or is_a_circuit(x)),
                ("count(p) = 1", lambda x, p, w: sum(p) == 1),
                ("count(p) <= 1", lambda x, p, w: sum(p) <= 1),
                ("p(1) or p(2) or x(1) < x(2)", lambda x, p, w: p[0] or p[1] or x[0] < x[1]),
                ("x(2) = x(1) + 1", lambda x, p, w: x[1] == x[0] + 1),
            ]
        )

    CLUES = (capacity, structure, structure)

    def worlds(self):
        return itertools.product(
            itertools.product(self.values, repeat=self.n), itertools.product((False, True), repeat=3), self.wide
        )

    def text(self, *more):
        objective = ", ".join(text for text, _ in self.parts)
        return "\n".join(
            [*self.lines, *(text for text, _ in self.clues), f"{self.pick.__name__}imize ({objective})", *more]
        )

    def optima(self):
        """The best value, and the solutions that have it, as results give them."""
        solutions = [world for world in self.worlds() if all(holds(*world) for _, holds in self.clues)]
        scores = [tuple(value(*world) for _, value in self.parts) for world in solutions]
        best = self.pick(scores, default=None)
        optimal = [
            {f"x({i})": v for i, v in enumerate(x, 1)} | {f"p({i})": v for i, v in enumerate(p, 1)} | {"w": w}
            for (x, p, w), score in zip(solutions, scores, strict=True)
            if score == best
        ]
        return best[0] if best and len(best) == 1 else best, optimal
