"""The built site, served from a sub-path by Python's own file server."""

import subprocess
import sys
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
from playwright.sync_api import expect
from test_slides import faults_of_each_slide

from cluework.dsl.puzzle import spellings
from cluework.solver.methods.catalogue import METHODS

ROOT = Path(__file__).parent.parent
# A link in format 1, as people may have kept it. It must open for ever.
KEPT_LINK = "#v=1&language=puzzle&run=trace&method=table&source=U1ZwTkw7vJKroCi_LFWhQOFR2ySFAgA"

expect.set_options(timeout=90_000)


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("www")
    subprocess.run([sys.executable, ROOT / "playground/build.py", folder / "class/logic"], check=True)
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=folder)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/class/logic/"
        server.shutdown()


def write(page, text):
    page.get_by_role("textbox", name="Puzzle or program").click()
    page.keyboard.press("ControlOrMeta+a")
    page.keyboard.insert_text(text)


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def test_commands(page, site):
    page.goto(site + "#example=zebra")
    result, marked = page.locator("#result"), page.locator(".cm-line:has(.cm-lintRange-error)")
    expect(result).to_contain_text("zebra: House 5, with japanese")
    expect(page.locator(".token-keyword").first).to_have_text("domain")
    press(page, "Review")
    expect(result).to_contain_text("No clue is redundant")
    press(page, "Explain")
    expect(page.get_by_label("Step", exact=True)).to_be_visible()
    press(page, "Next →")
    expect(result.locator("li:visible")).to_contain_text("spanish is dog")

    page.get_by_label("Examples").select_option("midpoint")
    expect(result).to_contain_text("Unsafe")
    expect(marked).to_contain_text("assert(")
    page.get_by_label("Examples").select_option("clash")
    expect(result).to_contain_text("These 3 clues clash")
    expect(marked).to_have_count(3)

    write(page, 'p ∧ q\n"😀": p ^ q')
    expect(page.locator(".cm-lintRange-error")).to_have_text("^")
    page.keyboard.press("ControlOrMeta+Enter")
    expect(result).to_contain_text("2:8: error")

    write(page, "prove " + "(" * 200 + "p " + ")" * 200)
    press(page, "or")
    press(page, "not")
    page.keyboard.insert_text("p")
    options = page.locator("#method option").evaluate_all("options => options.map(option => option.value)")
    assert options == [*METHODS, "compare"]
    page.get_by_label("Method to trace").select_option("resolution")
    press(page, "Trace")
    expect(result).to_contain_text("the conclusion follows")
    expect(result.locator(".screen svg")).to_be_visible()


def test_slides_fit_the_pane(page, site):
    page.goto(site + "#example=three_girls")
    for method, title in [("dp", "Davis-Putnam"), ("tree", "Truth tree"), ("table", "Truth table")]:
        page.get_by_label("Method to trace").select_option(method)
        press(page, "Trace")
        expect(page.locator("nav b")).to_have_text(title)
        assert faults_of_each_slide(page, stride=5) == []
        assert page.locator("#result").evaluate("pane => pane.scrollHeight - pane.clientHeight") == 0


def test_every_spelling_is_coloured(page, site):
    page.goto(site)
    signs = [*spellings.symbols(), *(f"\\{command}" for command in spellings.latex_commands()), "v", "therefore"]
    write(page, " ".join(f"p {sign}" for sign in signs) + " p")
    expect(page.locator(".cm-line .token-operator, .cm-line .token-keyword")).to_have_text(signs)


def test_nesting_up_to_the_limit_fits_the_stack_of_a_browser(page, site):
    page.goto(site)
    page.get_by_label("Method to trace").select_option("tree")
    for text, ending in [("not " * 250 + "p", "A model: {p}"), ("(q -> " * 250 + "r" + ")" * 250, "A model: {¬q}")]:
        write(page, text)
        press(page, "Trace")
        expect(page.locator("#result")).to_contain_text(ending)


def test_stop(page, site):
    page.goto(site + "#example=knights")
    expect(page.locator("#result")).to_contain_text("ben is a knight")
    write(page, "pred p(1..14, 1..13)\nforall a in 1..14: exists h in 1..13: p(a, h)\np(a, h) & p(b, h) -> a = b")
    press(page, "Solve")
    expect(page.locator("#status")).to_contain_text("Solving")
    write(page, "alive")
    press(page, "Stop")
    expect(page.locator("#result")).to_have_text("Stopped.")
    press(page, "Solve")
    expect(page.locator("#result")).to_contain_text("true: alive")


def test_links_and_storage(page, site):
    page.goto(site)
    hostile = '"<img src=x onerror=alert(1)>": ¬p₁ & p₁'
    write(page, hostile)
    press(page, "Solve")
    press(page, "Share")
    expect(page.locator("#link")).to_be_visible()
    link = page.locator("#link").input_value()
    write(page, "my own work")

    page.goto("about:blank")
    page.goto(link)
    expect(page.locator("#result")).to_contain_text(hostile)
    assert page.locator("#result img").count() == 0
    page.goto(site + KEPT_LINK)
    expect(page.locator("#result")).to_contain_text("Truth table")
    expect(page.locator(".cm-line")).to_have_text(["# Café", "prove p → p"])
    page.goto(link[:-9])
    expect(page.locator("#result")).to_contain_text("cut short")
    other = page.context.new_page()
    other.goto(site)
    expect(other.locator(".cm-line")).to_have_text("my own work")
    write(other, "another tab")
    other.close()
    page.goto(site)
    expect(page.locator(".cm-line")).to_have_text("my own work")


def test_files(page, site, tmp_path):
    page.goto(site)
    (tmp_path / "café.prog").write_text("int é;\r\nassert(é != 3);", encoding="utf-16")
    page.locator("#file").set_input_files(tmp_path / "café.prog")
    expect(page.locator(".cm-line")).to_have_text(["int é;", "assert(é != 3);"])
    with page.expect_download() as download:
        press(page, "Save")
    assert download.value.suggested_filename == "café.prog"
    assert download.value.path().read_text(encoding="utf-8") == "int é;\nassert(é != 3);"


def test_a_practice_proof_on_a_phone(page, site):
    page.set_viewport_size({"width": 375, "height": 700})
    page.goto(site)
    write(page, "{L, K}; {¬L, ¬K}; {¬L, K}\nprove K & ¬L")
    press(page, "Practise")
    feedback = page.locator("#practice output")

    def move(rule, subject=None, *, says):
        page.get_by_label("Rule").select_option(rule)
        if subject:
            page.get_by_label("Literal or clause").select_option(label=subject)
        press(page, "Apply")
        expect(feedback).to_contain_text(says)

    move("pure", "K", says="K is not pure: ¬K occurs in clause 2.")
    move("split", "K", says="First try K true")
    press(page, "Undo")
    expect(feedback).to_contain_text("The input is 4 clauses")
    move("split", "L", says="Split on L")
    move("fail", says="Go back to the split on L")
    press(page, "Hint")
    expect(feedback).to_contain_text("Hint: {K} and {¬K} cannot both hold")
    press(page, "Apply")
    expect(page.locator("#result")).to_contain_text("Unsatisfiable, so the conclusion follows")
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
