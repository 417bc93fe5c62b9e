"""Random functions with pointers and a contract, among the loops, jumps and calls of `random_control.py`.

The function is the entry, and its `requires` leaves 256 inputs: the length and the elements of an array, two pointers
that may be the same, and a global. The twin makes each of those with real pointers, and the real `memset` and
`memmove`.
"""

from random_control import COMPARISONS, Code, ControlProgram, binary, leaf, shaped

PRELUDE = r"""
#define AT(i, length) ({ long at = (i); CLAIM(INDEX, at >= 0 && at < (length)); at; })
#define FOR(q, low, high, wanted, e) ({ int found = 0; \
    for (long q = (low); q < (high) && !found; q++) found = !!(e) == wanted; found; })
#define ALL(q, low, high, e) (!FOR(q, low, high, 0, e))
#define SOME(q, low, high, e) FOR(q, low, high, 1, e)
static long total(int *a, long n) { return n <= 0 ? 0 : total(a, n - 1) + a[n - 1]; }
"""
DEFINITIONS = (
    r"/*@ predicate below(int *a, integer n, integer most) = \forall integer j; 0 <= j < n ==> a[j] <= most; "
    r"logic integer total(int *a, integer n) = n <= 0 ? 0 : total(a, n - 1) + a[n - 1]; */"
)


class ContractProgram(ControlProgram):
    claiming = None
    """While a claim is made, whether it is in ACSL."""

    def write(self):
        rng, g, v = self.rng, self.g, self.v
        self.options = self.options | {"function": f"entry{self.seed}"}
        self.emit(f"{DEFINITIONS} void set(void) {{ {g} = 1; }}", "")  # Or else it would keep its first value.
        self.ends = ["n", "n", "n - 1"]
        for _ in range(rng.choice([0, 1, 1])):
            self.ends, ends = [], self.ends
            self.helper()
            self.ends = ends
        self.bump, self.down = self.fresh("bump"), self.fresh("down")
        self.emit_code(
            f"static void {self.bump}(int *to, int *by) {{{{ *to = {{}}; }}}}", binary(leaf("*to"), "+", leaf("*by"))
        )
        self.flip, self.put = self.fresh("flip"), self.fresh("put")
        self.emit(
            rf"/*@ assigns *to; ensures *to == (\old(*to) ^ \old(*by)); */ void {self.flip}(int *to, int *by);",
            f"static void {self.flip}(int *to, int *by) {{ *to ^= *by; }}",
        )
        self.emit(f"static void {self.put}(int *to, int *from) {{ if (to != NULL) *to = from ? *from : 2; }}")
        self.recursion()
        self.head()
        self.start(["n", "(*u)", "(*t)"], "return x;")
        self.writable += ["(*u)", "(*t)"]
        self.block(rng.randint(0, 2), 1)
        self.along_the_array()
        self.block(rng.randint(0, 1), 1)
        self.finish("return {}; }", self.number(1))
        self.emit(
            "",
            f"static void run{self.seed}(int a, int b) {{"
            "int one = a >> 2 & 1, two = 1, w[] = {b & 1, b >> 1 & 1, b >> 2 & 1};"
            f"{g} = a >> 3; memset({v}, 0, sizeof {v}); int *t = b >> 3 ? &one : &two;"
            f"assume(*t == 1 && (t != &one || !{self.is_separated:d})); entry{self.seed}(&one, t, w, a & 3); }}",
        )

    def recursion(self):
        """Its variant may be negative, or fail to fall."""
        name, form = self.down, self.rng.choice(["{}", "{}", "{} - 2", "{} / 2"])
        claimed = f"{form.format('m')} >= 0 && {form.format('(m - 1)')} < {form.format('m')}"
        head = f"static int {name}(int m) {{"
        stated = self.rng.choice(
            [f"/*@ decreases {form.format('m')}; */ {head}", f"{head} variant({form.format('m')});"]
        )
        body = f"if (m <= 0) return 0; CHECK return {name}(m - 1) ^ m; }}"
        self.emit(
            f"{stated} {body.replace('CHECK', '')}", f"{head} {body.replace('CHECK', f'CLAIM(VARIANT, {claimed});')}"
        )

    def head(self):
        rng, g, v, name = self.rng, self.g, self.v, f"entry{self.seed}"
        self.is_separated = rng.random() < 0.3
        clauses = [
            rf"requires 0 <= n <= 3 && *u \in {{0, 1}} && *t == 1 && {g} \in (0 .. 1);",
            rf"requires \forall integer i, j; 0 <= i < 2 && 0 <= j < 2 ==> {v}[i][j] == 0;",
            r"requires \forall integer j; 0 <= j < n ==> 0 <= w[j] <= 1;",
            rng.choice([r"requires \valid(w + (0 .. n - 1));", r"requires \valid(&w[0 .. n - 1]) && \valid(u);", ""]),
            rng.choice([r"requires \separated(u, t);", "requires u != t;"]) if self.is_separated else "",
        ]
        self.readable, self.writable = ["n", "(*u)", "(*t)", g], ["n", "(*u)", g]
        first, second = self.condition(), self.condition()
        second = rng.choice([second, shaped("!{}", first), shaped("!{}", first)])
        self.readable = [*self.readable, "before", "result"]
        self.has_olds = True
        promised, self.has_olds = self.mined("ensures", True, ["result", "(*u)", "(*t)", g]), False
        frame, kept = self.frame(["*u", "*t", g], "n")
        clauses += [f"assigns {frame};"] if frame else []
        before, has_behaviors = "", rng.random() < 0.4
        if has_behaviors:
            clauses += [f"behavior one: assumes {first.ours}; ensures <ensures>; behavior two: assumes {second.ours};"]
            word, sign = rng.choice([("complete", ">="), ("disjoint", "<=")])
            clauses.append(f"{word} behaviors;")
            before = (
                f"int is_one = CONTRACT({first.whole}); CLAIM(BEHAVIORS, is_one + CONTRACT({second.whole}) {sign} 1);"
            )
            promised = f"CLAIM(ENSURES, 1); if (is_one) {promised}"
        else:
            clauses.append("ensures <ensures>;")
        head = f"static int {name}(int *u, int *t, int w[], int n) {{"
        inner = head.replace(name, f"{name}_").replace("int n)", "int n, int *w0)")
        self.emit(
            f"/*@ {' '.join(clauses)} */ {head}",
            f"{inner[:-2]}; {head} int before = {g}, w0[3]; memcpy(w0, w, sizeof w0); {before} {kept[0]}"
            f"int result = {name}_(u, t, w, n, w0); {promised}; {kept[1]}; return result; }} {inner}",
        )

    def frame(self, scalars, end):
        """What an `assigns` names, with C that notes the values and C that checks it. Mostly little is left out."""
        rng, v = self.rng, self.v
        if rng.random() < 0.4:
            return None, ("", "0")
        named = [each for each in scalars if rng.random() < 0.85]
        first, last = rng.choice([("0", f"{end} - 1")] * 3 + [("1", "n - 1"), ("0", "n - 2")])
        rows = rng.choice([1, 1, 0])
        text = ", ".join([*named, f"w[{first} .. {last}]", f"{v}[0 .. {rows}][0 .. 1]"])
        notes = "".join(f"long was{at} = {each};" for at, each in enumerate(scalars))
        notes += f"int w_then[3], v_then[4]; memcpy(w_then, w, sizeof w_then); memcpy(v_then, {v}, sizeof v_then);"
        kept = [
            " || ".join([f"was{at} == {each}", *(f"(void *)&{each} == (void *)&{other}" for other in named)])
            for at, each in enumerate(scalars)
        ]
        kept.append(f"ALL(q, 0, n, w[q] == w_then[q] || (q >= {first} && q <= {last}))")
        kept.append(f"ALL(q, {2 * rows + 2}, 4, {v}[q / 2][q % 2] == v_then[q])")
        return text, (notes, f"CLAIM(ASSIGNS, ({') && ('.join(kept)}))")

    # Claims

    has_olds = False

    def mined(self, kind, in_acsl, subjects=None):
        self.claiming = in_acsl if self.ends else None
        check, self.claiming = super().mined(kind, in_acsl, subjects), None
        return check

    def condition(self, subjects=None, helps=0.0):
        rng, in_acsl = self.rng, self.claiming
        if in_acsl is None or rng.random() < 0.5:
            return super().condition(subjects, helps)
        end, other = rng.choice(self.ends), self.number(0)
        forms = [self.quantified(end, rng.randint(1, 2)) for _ in range(3)]
        if in_acsl:
            forms.append(Code(f"below(w, {end}, {other.ours})", "", f"ALL(q, 0, {end}, w[q] <= {other.whole})"))
            sums = Code(f"total(w, {end})", "", f"(__int128)total(w, {end})")
            forms.append(binary(sums, rng.choice(COMPARISONS), other))
            forms.append(Code(rf"({other.ours} \in {{0, n}})", "", f"({other.whole} == 0 || {other.whole} == n)"))
        if self.helpers and self.options.keys() == {"function"}:
            limit, name = f"({rng.choice(self.helpers)}(n) & 3)", self.fresh("q")
            below = [f"ALL({name}, 0, {limit}, {name} != {text})" for text in other[1:]]
            forms += [Code(f"forall({name}, 0, {limit}, {name} != {other.ours})", *below)] * 2
        name, word = self.fresh("q"), rng.choice(["forall", "exists"])
        body, macro = binary(leaf(name), rng.choice(COMPARISONS), other), "ALL" if word == "forall" else "SOME"
        forms += [
            Code(f"{word}({name}, 0, {end}, {body.ours})", *(f"{macro}({name}, 0, {end}, {e})" for e in body[1:]))
        ] * 3
        forms.append(Code("(u != t)", "(u != t)", "(u != t)"))
        return rng.choice(forms)

    def quantified(self, end, depth, outer=None):
        rng, name = self.rng, self.fresh("q")
        start = rng.choice(["0", "0", "1", *([outer, f"{outer} + 1"] if outer else ["(n & 1)"])])
        old = "\\at(w[{}], Pre)" if self.claiming else "old(w[{}])"
        others = [self.number(0), leaf(f"w[{outer or name}]"), Code(old.format(name), *[f"w0[{name}]"] * 2)]
        body = binary(leaf(f"w[{name}]"), rng.choice(COMPARISONS), rng.choice(others))
        if depth > 1:
            body = shaped("({} || {})", body, self.quantified(end, depth - 1, name))
        is_all = rng.random() < 0.6
        ours = f"{'forall' if is_all else 'exists'}({name}, {start}, {end}, {body.ours})"
        if self.claiming:
            guard = rng.choice([f"{start} <= {name} < {end}", f"{name} + 1 <= {end} && {name} >= {start}"])
            word, sign = ("forall", "==>") if is_all else ("exists", "&&")
            ours = f"(\\{word} {rng.choice(['integer', 'int'])} {name}; {guard} {sign} {body.ours})"
        macro = "ALL" if is_all else "SOME"
        return Code(ours, *(f"{macro}({name}, {start}, {end}, {text})" for text in body[1:]))

    # Statements

    def calling(self):
        rng = self.rng
        bump = rng.choice([self.bump, self.flip, self.put])
        index = rng.choice(["0", "n - 1", "1"])
        pointers = [("u", "u"), ("t", "t"), ("&x", "&x"), (f"&{self.g}",) * 2, (f"&{self.v}[1][0]",) * 2]
        pointers += [("NULL", "NULL")] * 2 if bump is self.put else []
        (a, a_in_c), (b, b_in_c) = rng.choice(pointers), rng.choice(pointers)
        guard, count = f"if (n > {1 if index == '1' else 0}) ", rng.choice(["n", "n", "n - 1"])
        forms = [
            (f"{bump}({a}, {b});", f"{bump}({a_in_c}, {b_in_c});"),
            (f"{guard}{bump}(w + ({index}), {b});",) * 2,
            (f"{guard}{bump}({a}, &w[{index}]);",) * 2,
            (f"x = {self.down}(x & 3);",) * 2,
            (f"if (n) memset(w, {rng.choice([0, 1, 255])}, {count} * sizeof(int));".replace("n - 1 *", "(n - 1) *"),)
            * 2,
            ("if (n) memmove(w + 1, w, (n - 1) * sizeof *w);",) * 2,
            (f"x = w[{index}];", f"x = w[AT({index}, n)];"),
        ]
        self.emit(*rng.choice(forms))

    def along_the_array(self):
        rng, counter, outer = self.rng, self.fresh("i"), (self.jumps, self.readable, self.ends)
        self.jumps, self.readable, self.ends = (
            ["break;", "continue;"],
            [*self.readable, counter],
            [counter, counter, "n"],
        )
        in_acsl, measure = rng.random() < 0.6, rng.choice([f"n - {counter}"] * 3 + [f"1 - {counter}"])
        check = self.mined("invariant", in_acsl, [counter, "x", "y"])
        frame, kept = self.frame(["x", "y", "*u", "*t", self.g], counter + " + 1") if in_acsl else (None, ("", "0"))
        clauses = f"loop invariant <invariant>; loop variant {measure};" + (
            f" loop assigns {counter}, {frame};" if frame else ""
        )
        head = f"for (int {counter} = 0; {counter} < n; {counter}++) {{"
        self.emit(
            f"{{ /*@ {clauses} */ {head}" if in_acsl else f"{{ {head} invariant(<invariant>); variant({measure});",
            f"{{ {kept[0]} for (int {counter} = 0, was; {check}, {kept[1]}, {counter} < n; "
            f"{counter}++, CLAIM(VARIANT, was >= 0 && {measure} < was)) {{ was = {measure};",
        )
        index = rng.choice([counter] * 8 + [f"{counter} + 1", f"n - 1 - {counter}"])
        element, value = rng.choice([f"w[{index}]", f"*(w + ({index}))"]), self.number(1)
        if rng.random() < 0.6:
            self.emit(f"{element} = {value.ours};", f"{{ int *place = w + AT({index}, n); *place = {value.c}; }}")
        else:
            self.emit(f"x += {element};", f"{{ int element = w[AT({index}, n)]; x = ARITH(x, +, element); }}")
        self.block(rng.randint(0, 2), 0)
        self.emit("} }")
        self.jumps, self.readable, self.ends = outer
