"""cluework is a good guest in another program."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

from conftest import example

import cluework

HOST = """
import gc, random, signal, sys
import pyparsing as pp

pp.ParserElement.set_default_whitespace_chars(" ")
if "packrat" in sys.argv:
    pp.ParserElement.enable_packrat()

def settings():
    element = pp.ParserElement
    return (
        sys.getrecursionlimit(), sys.get_int_max_str_digits(), gc.get_threshold(), random.getstate(),
        signal.getsignal(signal.SIGINT), signal.pthread_sigmask(signal.SIG_BLOCK, []),
        element.DEFAULT_WHITE_CHARS, element._packratEnabled, element._literalStringClass,
    )

before = settings()
import cluework

assert cluework.solve("(" * 200 + "p\\t&\\n q" + ")" * 200, engine="cadical").count == 1
assert cluework.check("int x;\\n\\tassert(x != 7);").checks[0].inputs == {"x": 7}
unfinished = cluework.solutions("pred p(1..9)")
next(unfinished)
try:
    cluework.explain("p &")
except cluework.SourceError:
    print(settings() == before)
"""


def test_no_setting_is_changed_or_depended_on():
    for flags in ([], ["packrat"]):
        assert subprocess.run([sys.executable, "-c", HOST, *flags], capture_output=True, text=True).stdout == "True\n"


def test_threads_get_the_answers_that_one_thread_gets():
    deep = "".join(f"(p{n} & " for n in range(200)) + "q" + ")" * 200
    jobs = [
        *(lambda n=n: cluework.solve(example("queens"), define={"n": n}, count=True).count for n in (5, 6, 7, 8)),
        lambda: cluework.solve(deep).count,
        lambda: str(cluework.check(example("midpoint"))),
        lambda: str(cluework.explain(example("fair"))),
        lambda: str(cluework.solve(example("sudoku"), engine="cadical")),
        lambda: str(cluework.trace(example("three_girls"), method="cdcl")),
    ] * 3
    limit, interval = sys.getrecursionlimit(), sys.getswitchinterval()
    sys.setswitchinterval(1e-4)
    try:
        with ThreadPoolExecutor(8) as pool:
            together = list(pool.map(lambda job: job(), jobs))
    finally:
        sys.setswitchinterval(interval)
    assert together[:5] == [10, 4, 40, 92, 1]
    assert together == [job() for job in jobs[:9]] * 3
    assert sys.getrecursionlimit() == limit
