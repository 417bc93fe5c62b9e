"""Functions of `<string.h>` and `<ctype.h>`, as C text. Where the standard leaves a value open, it is that of glibc.

`T` is the type of the elements of the first array, `S` that of the second, which is as wide, and `U` their unsigned
twin. Each loop reads or writes an array from its start, so an index check ends it. A function that returns its first
argument is `void` here.
"""

_BYTES = "size_t size = sizeof(T), count = n / size;"
_REST = """
    if (n % size) {
        U mask = ((U)1 << 8 * (n % size)) - 1;
        to[count] = (to[count] & ~mask) | (SOURCE & mask);
    }"""
_COPY = "for (size_t i = 0; i < count; i++) to[i] = old(from)[i];" + _REST.replace("SOURCE", "old(from)[count]")
_DIFFERENCE = "(unsigned char)a[i] - (unsigned char)b[i]"
_SPAN = """size_t {name}(const T *s, const S *set) {{
    for (size_t i = 0; ; i++) {{
        _Bool is_in = 0;
        for (size_t j = 0; set[j]; j++) is_in |= (U)set[j] == (U)s[i];
        if ({stops}) return i;
    }}
}}"""
PRINTED = "void string(const T *s) { for (size_t i = 0; s[i]; i++); }"
"""What printing a string reads."""

ON_MEMORY = {
    "memset": f"""void memset(T *to, int c, size_t n) {{
        {_BYTES}
        U pattern = 0x0101010101010101 * (unsigned long)(unsigned char)c;
        for (size_t i = 0; i < count; i++) to[i] = pattern;
        {_REST.replace("SOURCE", "pattern")}
    }}""",
    "memmove": f"void memmove(T *to, const S *from, size_t n) {{ {_BYTES} {_COPY} }}",
    "memcpy": f"""void memcpy(T *to, const S *from, size_t n) {{
        {_BYTES} {_COPY}
        size_t touched = count + (n % size != 0);
        //@ assert \\separated(to + (0 .. touched - 1), from + (0 .. touched - 1));
    }}""",
    "memcmp": """int memcmp(const T *a, const S *b, size_t n) {
        for (size_t i = 0; i < n; i++) {
            unsigned char x = a[i / sizeof(T)] >> 8 * (i % sizeof(T)), y = b[i / sizeof(T)] >> 8 * (i % sizeof(T));
            if (x != y) return x - y;
        }
        return 0;
    }""",
}

ON_STRINGS = {
    "strlen": "size_t strlen(const T *s) { for (size_t i = 0; ; i++) if (!s[i]) return i; }",
    "strspn": _SPAN.format(name="strspn", stops="!is_in"),
    "strcspn": _SPAN.format(name="strcspn", stops="is_in || !s[i]"),
    "strcmp": f"""int strcmp(const T *a, const S *b) {{
        for (size_t i = 0; ; i++) if ((U)a[i] != (U)b[i] || !a[i]) return {_DIFFERENCE};
    }}""",
    "strncmp": f"""int strncmp(const T *a, const S *b, size_t n) {{
        for (size_t i = 0; i < n; i++) if ((U)a[i] != (U)b[i] || !a[i]) return {_DIFFERENCE};
        return 0;
    }}""",
    "strcpy": """void strcpy(T *to, const S *from) {
        size_t i = 0;
        while ((to[i] = old(from)[i])) i++;
        //@ assert \\separated(to + (0 .. i), from + (0 .. i));
    }""",
    "strncpy": """void strncpy(T *to, const S *from, size_t n) {
        size_t read = 0;
        _Bool is_over = 0;
        for (size_t i = 0; i < n; i++) {
            to[i] = is_over ? 0 : old(from)[i];
            if (!is_over) read = i + 1, is_over = !to[i];
        }
        //@ assert \\separated(to + (0 .. n - 1), from + (0 .. read - 1));
    }""",
    "strcat": """void strcat(T *to, const S *from) {
        size_t end = 0, i = 0;
        while (to[end]) end++;
        while ((to[end + i] = old(from)[i])) i++;
        //@ assert \\separated(to + (0 .. end + i), from + (0 .. i));
    }""",
}

_UPPER, _LOWER, _DIGIT = "(c >= 'A' && c <= 'Z')", "(c >= 'a' && c <= 'z')", "(c >= '0' && c <= '9')"
_ALNUM, _GRAPH = f"({_UPPER} || {_LOWER} || {_DIGIT})", "(c > 32 && c < 127)"
_CLASSES = {
    "isblank": (1, "c == 32 || c == 9"),
    "iscntrl": (2, "(c >= 0 && c < 32) || c == 127"),
    "ispunct": (4, f"{_GRAPH} && !{_ALNUM}"),
    "isalnum": (8, _ALNUM),
    "isupper": (256, _UPPER),
    "islower": (512, _LOWER),
    "isalpha": (1024, f"{_UPPER} || {_LOWER}"),
    "isdigit": (2048, _DIGIT),
    "isxdigit": (4096, f"{_DIGIT} || (c >= 'A' && c <= 'F') || (c >= 'a' && c <= 'f')"),
    "isspace": (8192, "c == 32 || (c >= 9 && c <= 13)"),
    "isprint": (16384, "c >= 32 && c < 127"),
    "isgraph": (32768, _GRAPH),
}
"""What each gives for a character of its class, and which those are."""

ON_CHARACTERS = {name: f"int {name}(int c) {{ return {test} ? {bit} : 0; }}" for name, (bit, test) in _CLASSES.items()}
ON_CHARACTERS["toupper"] = f"int toupper(int c) {{ return {_LOWER} ? c - 32 : c; }}"
ON_CHARACTERS["tolower"] = f"int tolower(int c) {{ return {_UPPER} ? c + 32 : c; }}"

SOURCES = ON_MEMORY | ON_STRINGS | ON_CHARACTERS
