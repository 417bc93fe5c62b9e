"""The built site, served from a sub-path by Python's own file server."""

import json
import subprocess
import sys
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
from playwright.sync_api import expect
from test_slides import faults_of_each_slide

from cluework.dsl.puzzle.vocabulary import spellings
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


def pick_example(page, name):
    press(page, "Examples")
    page.locator(f"#examples a[href$='{name.replace(' ', '_')}']").click()


def trace(page, method):
    press(page, "Trace")
    page.get_by_label("Method to trace").select_option(method)


def test_commands(shared_page, site):
    page = shared_page
    page.goto(site + "#example=zebra")
    result, marked = page.locator("#result"), page.locator(".cm-line:has(.cm-lintRange-error)")
    expect(result).to_contain_text("zebra: House 5, with japanese")
    expect(page.locator(".token-keyword").first).to_have_text("domain")
    expect(page.locator("#glance")).to_have_text("unique, no spare clue")
    expect(page.locator("[data-action]:visible")).to_have_text(["Solve", "Explain", "Next move", "Review", "Sheet"])
    press(page, "Review")
    expect(result).to_contain_text("No clue is redundant")
    press(page, "Explain")
    expect(page.get_by_label("Step", exact=True)).to_be_visible()
    press(page, "Next →")
    expect(result.locator(".screen")).to_contain_text("say outright")
    press(page, "Present")
    expect(page.locator("#editor")).to_be_hidden()
    page.keyboard.press("Escape")

    pick_example(page, "binary search faulty")
    expect(result).to_contain_text("Unsafe")
    expect(marked.first).to_be_visible()
    pick_example(page, "clash")
    expect(result).to_contain_text("These 3 clues clash")
    expect(marked).to_have_count(3)
    pick_example(page, "masyu")
    expect(result.locator("svg")).to_have_count(2)
    press(page, "Next move")
    expect(result.locator(".screen svg").first).to_be_visible()
    pick_example(page, "street")
    expect(result).to_contain_text("Five neighbours")
    expect(page.locator("#glance")).to_contain_text("unique")

    write(page, "var x: 1..6")
    expect(page.locator("#glance")).to_have_text("6 solutions")
    write(page, "var x: 1..6\nx > 4\nx != 1\nx < 3")
    expect(page.locator("#glance")).to_have_text("clues 1 and 3 clash")
    expect(marked).to_have_count(2)
    write(page, '"--all": not (p & q)')
    press(page, "Encode")
    expect(result).to_contain_text("De Morgan")
    expect(result).to_contain_text("--all")
    press(page, "Evaluate")
    page.get_by_label("Values").fill("p=T, q=T")
    page.get_by_label("Values").blur()
    expect(result).to_contain_text("false")

    write(page, 'p ∧ q\n"😀": p ^ q')
    expect(page.locator(".cm-lintRange-error")).to_have_text("^")
    page.keyboard.press("ControlOrMeta+Enter")
    expect(result).to_contain_text("2:8: error")

    write(page, "prove " + "(" * 200 + "p " + ")" * 200)
    press(page, "or")
    press(page, "not")
    page.keyboard.insert_text("p")
    options = page.locator("[name=method] option").evaluate_all("options => options.map(option => option.value)")
    assert options == [*METHODS, "compare"]
    trace(page, "resolution")
    expect(result).to_contain_text("the conclusion follows")
    expect(result.locator(".screen svg")).to_be_visible()


def test_slides_fit_the_pane(shared_page, site):
    page = shared_page
    page.goto(site + "#example=three_girls")
    for method, title in [("dp", "Davis-Putnam"), ("tree", "Truth tree"), ("table", "Truth table")]:
        trace(page, method)
        expect(page.locator("nav b")).to_have_text(title)
        assert faults_of_each_slide(page, stride=9) == []
        assert page.locator("#result").evaluate("pane => pane.scrollHeight - pane.clientHeight") == 0


def test_every_spelling_is_coloured(shared_page, site):
    page = shared_page
    page.goto(site + "#example=knights")
    expect(page.locator("#result")).to_contain_text("ben is a knight")
    signs = [*spellings.symbols(), *(f"\\{command}" for command in spellings.latex_commands()), "v", "therefore"]
    write(page, " ".join(f"p {sign}" for sign in signs) + " p")
    expect(page.locator(".cm-line .token-operator, .cm-line .token-keyword")).to_have_text(signs)


def test_nesting_up_to_the_limit_fits_the_stack_of_a_browser(shared_page, site):
    page = shared_page
    page.goto(site + "#example=five_clauses&run=trace&method=tree")
    expect(page.locator("nav b")).to_have_text("Truth tree")
    for text, ending in [("not " * 250 + "p", "A model: {p}"), ("(q -> " * 250 + "r" + ")" * 250, "A model: {¬q}")]:
        write(page, text)
        press(page, "Trace")
        expect(page.locator("#result")).to_contain_text(ending)


def test_stop(shared_page, site):
    page = shared_page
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


def test_files(shared_page, site, tmp_path):
    page = shared_page
    page.goto(site + "#example=knights")
    expect(page.locator("#result")).to_contain_text("ben is a knight")
    (tmp_path / "café.prog").write_text("int é;\r\nassert(é != 3);", encoding="utf-16")
    page.locator("#file").set_input_files(tmp_path / "café.prog")
    expect(page.locator(".cm-line")).to_have_text(["int é;", "assert(é != 3);"])
    with page.expect_download() as download:
        press(page, "Save")
    assert download.value.suggested_filename == "café.prog"
    assert download.value.path().read_text(encoding="utf-8") == "int é;\nassert(é != 3);"


def move(page, *picks, rule=None):
    """Clicks what a legal move takes, and waits until it is made."""
    practice = page.locator("#practice")
    played = int(practice.get_attribute("data-played"))
    for pick in picks:
        page.locator(f"[data-pick='{pick}']").first.click()
    if rule:
        press(page, rule)
    expect(practice).not_to_have_attribute("data-played", str(played))


def begin(page, method, text):
    write(page, text)
    press(page, "Practise")
    page.get_by_label("Method to practise").select_option(method)
    expect(page.locator("#instructions")).to_contain_text(
        {"resolution": "two clauses", "tree": "a line"}.get(method, "cell")
    )
    expect(page.locator("#practice")).to_have_attribute("data-played", "0")


def hand_in(page, path):
    expect(page.locator("#feedback")).to_contain_text("the conclusion follows")
    page.get_by_label("Your name").fill("Ada")
    with page.expect_download() as download:
        press(page, "Hand in")
    download.value.save_as(path)


def test_homework_on_a_phone(page, site, tmp_path):
    page.set_viewport_size({"width": 375, "height": 700})
    page.goto(site)
    feedback = page.locator("#feedback")
    write(page, "{L, K}; {¬L, ¬K}; {¬L, K}\nprove K & ¬L")
    press(page, "Practise")
    press(page, "Share as an exercise")
    expect(page.locator("#link")).to_be_visible()
    page.goto(page.locator("#link").input_value())
    expect(page.locator("[data-action]:visible, #editor:visible")).to_have_count(0)
    page.locator("[data-pick='literal 2']").first.click()
    press(page, "Pure")
    expect(feedback).to_contain_text("K is not pure: ¬K occurs in clause 2.")
    move(page, "literal 2", rule="Split")
    move(page, rule="Undo")
    move(page, "literal 1", rule="Split")
    page.reload()
    expect(feedback).to_contain_text("Split on L")
    move(page, rule="Branch fails")
    press(page, "Hint")
    expect(feedback).to_contain_text("Hint: {K} and {¬K} cannot both hold")
    move(page, rule="Branch fails")
    hand_in(page, tmp_path / "dp.json")
    assert page.evaluate("document.documentElement.scrollWidth") <= 375

    page.evaluate("location.hash = '#example=five_clauses'")
    expect(page.locator("#result")).to_be_visible()
    begin(page, "resolution", "P → Q; P\nprove Q")
    move(page, "clause 1", "clause 2")
    move(page, "clause 3", "clause 4")
    hand_in(page, tmp_path / "resolution.json")

    begin(page, "tree", "P → Q; P\nprove Q")
    move(page, "line 1", rule="Branch")
    move(page, "line 2", "line 4", rule="Close")
    move(page, "line 3", "line 5", rule="Close")
    hand_in(page, tmp_path / "tree.json")

    begin(page, "table", "prove P → P")
    move(page, "cell 1 2", rule="True")
    page.keyboard.press("t")
    press(page, "No row is a countermodel")
    hand_in(page, tmp_path / "table.json")

    doctored = json.loads((tmp_path / "resolution.json").read_text(encoding="utf-8"))
    doctored["moves"][0] = ["resolve", 2, 3]
    (tmp_path / "doctored.json").write_text(json.dumps(doctored), encoding="utf-8")
    files = [f"{name}.json" for name in ("dp", "resolution", "tree", "table", "doctored")]
    marking = subprocess.run(
        [sys.executable, "-m", "cluework", "mark", "--json", *files], cwd=tmp_path, capture_output=True
    )
    rows = [(row["status"], row["hints"], row["illegal_move"]) for row in json.loads(marking.stdout)["rows"]]
    assert rows == [("finished", 1, None), *[("finished", 0, None)] * 3, ("illegal", 0, 1)]
