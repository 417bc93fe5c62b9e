"""Pointer parameters, arrays of an open length, strings and `scanf`."""

import pytest
from conftest import both_ways

import cluework

SWAP = "void swap(int *a, int *b) { int t = *a; *a = *b; *b = t; } "
XOR = "{ *a ^= *b; *b ^= *a; *a ^= *b; }"
SWAPPED = r"ensures *a == \old(*b) && *b == \old(*a);"

# With the first of each `«right¦wrong»` a program is safe, and with the second it is not.
PAIRS = [
    SWAP + "int x, y, was = x; swap(&x, &«y¦x»); assert(y == was);",
    SWAP + "int v[3] = {1, 2, 3}, i; assume(0 <= i && i < «3¦4»); swap(&v[i], v);",
    SWAP + "int v[3] = {1, 2, 3}; swap(v + 2, 1 + v - 1); assert(v[0] == «3¦1»);",
    SWAP + "int m[2][2] = {{1, 2}, {3, 4}}; swap(&m[0][1], m[1]); assert(m[1][0] == «2¦3»);",
    "int at(int *p, int i) { return p[i]; } int v[3] = {1, 2, 3}; assert(at(v + 2, «-2¦-3») == 1);",
    "int at(int *p, int i) { return *(p + i); } int m[2][2] = {{1, 2}, {3, 4}}; assert(at(&m[0][0], «3¦4») == 4);",
    "int at(int *p, unsigned long i) { return p[i]; } int v[3] = {0}; at(v + 1, «1¦-1»);",
    "void f(int *p) {} int v[3]; f(v + «3¦4»);",
    "int get(int *p) { return p[«0¦1»]; } int x; get(&x);",
    "int get(int *p) { return «p ? *p : 0¦*p»; } get(NULL);",
    "int g; void f(int *p) { *p = 1; g = 2; assert(*p == 1); } int x; f(&«x¦g»);",
    'void f(char *s) { «s[0];¦s[0] = 0;» } f("a");',
    "void f(int *p) { *p = 0; } «¦const» int c[1] = {1}; f(c);",
    "int len(int *a, int n) { return n ? 1 + len(a + 1, n - 1) : 0; } int v[4]; assert(len(v, «4¦5») >= 4);",
    "void fill(int *p); int x = 0, y = 0; fill(&«y¦x»); assert(x == 0);",
    "void fill(int *p); int v[2] = {0}, w[2] = {0}, i; assume(i == 1); fill(«w¦v» + i); assert(v[0] == 0);",
    rf"/*@ requires «\separated(a, b)¦\valid(a)»; {SWAPPED} */ void swap(int *a, int *b) {XOR}",
    rf"/*@ requires «a != b¦a != NULL && b != NULL»; {SWAPPED} */ void swap(int *a, int *b) {XOR}",
    rf"/*@ requires \separated(a, b); */ void swap(int *a, int *b) {XOR} int x, y; swap(&x, &«y¦x»);",
    "void f(int *a, «long¦int» *b) { *a = 1; *b = 2; assert(*a == 1); }",
    "void f(int *a, int *b, int *c) { requires(a != b «&& a != c¦»); *a = 1; *b = *c = 2; assert(*a == 1); }",
    "int f(int *p) { if (p == NULL) «return 0¦p[0] = 1»; return *p; }",
    r"/*@ requires \valid«¦_read»(p); */ void f(int *p) { *p = 1; }",
    r"/*@ requires \valid(a + (0 .. n - 1)); */ void f(int *a, int n) {} int v[3]; f(v + 1, «2¦3»);",
    r"/*@ requires \separated(a + (0 .. 1), b + (0 .. 1)); */ void f(int a[2], int b[2]) {} int v[4]; f(v, v + «2¦1»);",
    r"/*@ requires \valid(a + (0 .. 9)); */ int f(int *a) { return a[«9¦10»]; }",
    "int last(int a[], int n) { requires(«0 <¦0 <=» n && n < 20); return a[n - 1]; }",
    'int n, d; scanf("%d %d", &n, &d); if («d¦n») n /= d;',
    'int n = 1; if (scanf("%d", &n) «!=¦==» 1) assert(n == 1);',
    'int v[2], i; scanf("%d", &i); if (0 <= i && i < «2¦3») scanf("%d", v + i);',
    'char word[4]; scanf("%«3¦4»s", word); assert(strlen(word) >= 1 && !isspace(word[0]));',
    'char word[40]; scanf("%«39¦»s", word);',
    'int n; scanf("%2d", &n); assert(-9 <= n && n <= «99¦98»);',
    "int c = getchar(); assert(c «>=¦>» EOF && c < 256);",
    'char s[«3¦2»] = "hi"; strlen(s);',
    'char s[«3¦2»]; strcpy(s, "hi");',
    'char s[5] = "ab"; strcat(s, "«cd¦cde»");',
    "int v[4] = {0}; «memmove¦memcpy»(v + 1, v, 2 * sizeof(int));",
    "int v[4]; memset(v, 0, «sizeof v¦4»); assert(v[3] == 0);",
    "int v[2][2]; memset(v, 0, sizeof v «¦+ 1»); assert(v[1][1] == 0);",
    "int x; memset(&x, 255, sizeof x); assert(x == «-1¦255»);",
    r"/*@ requires flag ==> \valid(a + (0 .. 9)); */ int f(int *a, int flag) { return «flag¦1» ? a[5] : 0; }",
    r"/*@ behavior b: assumes k > 0; requires \valid(p); */ int f(int *p, int k) { return k «>¦>=» 0 ? *p : 0; }",
    r"/*@ requires \valid(a + (2 .. 3)); */ int f(int *a) { return a[«2¦1»]; }",
    r"/*@ requires \valid(p + (0 .. 1)); ensures *(\old(p) + 1) «!=¦==» \old(p[1]); */ void f(int *p) { p[1] ^= 1; }",
    r"/*@ requires \separated(«a, b¦{a, b}», c); */ void f(int *a, int *b, int *c) { *a = 1; *b = 2; "
    r"assert(*a == 1); }",
    r'/*@ requires valid_read_string(s); */ void f(char s[3]) {} char w[3] = "«ab¦abc»"; f(w);',
    "int f(int *a, int n) __CPROVER_requires(0 < n && n < 5 && __CPROVER_is_fresh(a, n * sizeof(int))) "
    "__CPROVER_assigns(__CPROVER_object_whole(a)) { return a[n «- 1¦»] = 0; }",
    'char b[8] = "ab"; scanf("%3s", b + 2); assert(b[1] == 98 && b[6] == 0 && b[«7¦4»] == 0);',
    'char c; int r = scanf("«%c¦x%c»", &c); assert(r == 1 || r == EOF);',
    "char s[10]; «fgets(s, sizeof s, stdin)¦gets(s)»;",
    'char s[4] = ""; if (fgets(s, 4, stdin) «!=¦==» NULL) assert(0 < strlen(s) && strlen(s) < 4);',
    "int a[4], b[4], i = 0; if (a + i++ == b) i = 1; assert(i == «1¦0»);",
    "int a[11], b[11], i; assume(i «>¦>=» 0); assert(a + 10 / i != b);",
    'char s[8]; if (fgets(s, 8, stdin)) s[strcspn(s, "\\n") «¦+ 1»] = 0;',
    'char s[8]; scanf("%«7¦8»[^\\n]", s);',
    'char w[«3¦2»] = "hi"; printf("%d%% %s", 1, w);',
    'char w[2]; sprintf(w, "%d", 1); puts(w); assert(«1¦0»);',
    "unsigned char u[3] = {200}; char s[3]; (void)strcpy(s, u); assert(strcmp(s, u) «==¦!=» 0);",
    "int a[3]; assert(sizeof(a) / sizeof(*a) == «3¦4»);",
    "int strlen(char s[]) { return 7; } char s[1]; assert(strlen(s) == «7¦0»);",
]


@pytest.mark.parametrize("text", PAIRS, ids=range(len(PAIRS)))
def test_verdicts(text):
    results = [cluework.check(each) for each in both_ways(text)]
    assert [(each.status, each.warnings) for each in results] == [("safe", ()), ("unsafe", ())]


@pytest.mark.parametrize(
    ("head", "length"),
    [
        ("int f(int a[], int n)", "n"),
        ("int f(int *a, int many)", "many"),
        ("int f(int a[], int key, int n)", "n"),
        ("int f(int size, int a[])", "size"),
        ("int f(int k, int a[k], int n)", "k"),
        ("int f(int b[], int a[], unsigned long len)", "len"),
        ("int f(int[] a, int n)", "n"),
    ],
)
def test_a_length_comes_from_a_parameter(head, length):
    right, wrong = both_ways(f"{head} {{ int s = 0; for (int i = 0; i «<¦<=» {length}; i++) s += a[i]; return s; }}")
    result = cluework.check(right, unwind=3)
    assert (result.status, result.lengths[-1].rows, result.terminates) == ("bounded", 3, False)
    assert f"the length {length}" in result.notes[0] and "up to length 3" in str(result)
    assert cluework.check(wrong).checks[0].inputs[length] == 0


@pytest.mark.parametrize(
    "text",
    [
        "int f(int a[], int n) { return n > 5000 ? a[n] : 0; }",
        "void f(int a[], int n) { for (int i = 0; i < n; i++) { invariant(0 <= i && i < 9); a[i] = 0; } }",
        "int g(int x) { assert(x < 9); return 0; } int f(int a[], int n) { return n ? a[0] + g(n) : 0; }",
        r"/*@ requires \valid(a + (-1 .. n)) && n < 3; */ int f(int *a, int n) { assert(n < 0); return 0; }",
        r"/*@ requires \valid(a + (k .. 1)) && k < 0; */ int f(int *a, int k) { assert(0); return 0; }",
        "int f(const char *s) { assert(strlen(s) < 9); return 0; }",
    ],
)
def test_short_arrays_never_give_safe(text):
    assert cluework.check(text, unwind=4).status in ("bounded", "unsafe")


def test_a_failure_is_shown_on_the_shortest_array():
    text = "void f(int x, int a[], int n) { for (int i = 0; i < n; i++) assert(a[i] != 7 || (n < 3 && x != 900)); }"
    result = cluework.check(text)
    assert result.checks[-1].inputs == {"x": 900, "n": 1, "a[0]": 7} and "x = 900, n = 1, a = {7}:" in str(result)


def test_a_long_array_is_found_where_that_is_cheap():
    result = cluework.check("void f(int a[], int n) { int b[40]; for (int i = 0; i < n; i++) b[i] = a[i]; }")
    assert result.checks[0].inputs["n"] == 41


def test_one_entry_with_an_open_array_leaves_the_others_settled():
    text = "int f(int a[], int n) { return n ? a[0] : 0; }\nvoid g(int x) { while (x & 3) x++; assert(x % 4 == 0); }"
    assert [each.result for each in cluework.check(text, unwind=4).checks] == ["bounded", "holds"]


def test_pointers_that_coincide_are_told():
    result = cluework.check(rf"/*@ {SWAPPED} */ void swap(int *a, int *b) {XOR}")
    assert (result.checks[0].inputs, result.pointers) == ({"*a": 1}, ({"b": "a"},))
    assert "b the same as a" in str(result)
    result = cluework.check("int f(int *p) { int n = p == NULL; return *p; }")
    assert "for p = NULL" in str(result) and "the pointer is NULL" in str(result)


def test_what_is_taken_to_be_apart_is_said():
    assert "not to point into g" in str(cluework.check("int g; void f(int *p) { g = 1; *p = 2; assert(g == 1); }"))
    assert not cluework.check(SWAP).notes


def test_an_array_of_char_is_shown_as_text():
    text = str(cluework.check("char a[4] = \"hi\", b[3]; strcpy(b, a); a[0] = '\"'; assert(b[1] != 'i');"))
    assert 'a = "hi"' in text and 'b = "hi"' in text and "a[0] = '\"'" in text and "b[1] = 'i'" in text
    assert 's = "aa"' in str(cluework.check("void f(char *s) { assert(strlen(s) < 2); }"))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("int x; int *p = &x;", "stored, returned or moved"),
        ("int *f(int *p) { return p; }", "stored, returned or moved"),
        ("void f(int *p) { p++; }", "keep an index"),
        ("void f(int *p) { *p++; }", r"\(\*p\)"),
        ("void f(int *p, int *q) { p = q; }", "moved"),
        ("long f(int *p) { return p; }", "is a pointer"),
        ("int f(int *p, int *q) { return p < q; }", "is a pointer"),
        ("void f(int *p); void g(int *p) { f(&p); }", "pointers to pointers"),
        ("void f(void *p) {}", "to void"),
        ("void f(int *p) {} int x; f(x);", "&x"),
        ("void f(int *p) {} long x; f(&x);", r"int \*"),
        ("void f(const int *p) { *p = 1; }", "const"),
        ('char *s = "hi";', r"char s\[\]"),
        ('char s[3]; assert(s == "hi");', "strcmp"),
        ("int f(int *a) { return a[1]; }", "needs a length"),
        ("int f(int *a, int i) { return a[i]; }", "needs a length"),
        ('int x; scanf("%d", x);', "&x"),
        ('long x; scanf("%d", &x);', "32 bits"),
        ('int x; scanf("%d %d", &x);', "2 values"),
        ('int x; scanf("%f", &x);', "%f"),
        ('int a[4], i = 0; scanf("%d %d", &i, &a[i]);', "with the old 'i'"),
        ('unsigned u; scanf("%2d", &u);', "signed number"),
        ("int f(int n) { variant(f(n)); return f(n); }", "cannot call on"),
        ("int f(int n) { variant(old(n)); return n > 0 ? f(n - 1) : 0; }", "no old values"),
        ("int f(int x) { ensures(\\result == x); return x; }", "Write result"),
        ("void f(int a[2], int b[2]) { requires(a == b); }", "to overlap"),
        ('char w[2][4]; int i = 0; scanf("%3s", w[i++]);', "an assignment or a call"),
        ("int i = 2; assert(forall(k, 0, i--, k >= 0));", "cannot change"),
        ("int set(int *p) { return *p = 1; } int x, y = x + set(&x);", "which comes first"),
        (f"void f({', '.join(f'int *p{n}' for n in range(8))}) {{ *p0 = 1; }}", "coincide"),
        ("int x; x := x + 1;", "':=' is how"),
        ("{x > 0} y := x + 1 {y > 1}", "Hoare triple"),
        ("{ n >= 0 }\ni = 0;\nwhile (i < n) { i = i + 1; }\n{ i == n }", r"invariant\(I\)"),
    ],
)
def test_mistakes(text, words):
    with pytest.raises(cluework.SourceError, match=words):
        cluework.check(text)


@pytest.mark.parametrize(
    "call",
    [
        "strlen(v)",
        "memcpy(s, v, 4)",
        "puts(strcpy(s, s))",
        "toupper(1, 2)",
        'scanf("%[a-z]", s)',
        "variant(1)",
        "assume(exists(v[0]))",
    ],
)
def test_a_known_name_that_is_used_otherwise_has_no_body(call):
    result = cluework.check(f"int v[2]; char s[4]; {call};")
    assert "as a function with no body" in result.warnings[0].message and "has no body" in result.notes[0]
