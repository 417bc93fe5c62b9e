"""The rules for a slide, on every step of every method."""

from pathlib import Path

import pytest
from playwright.sync_api import expect

from cluework.cli.commands import run
from cluework.solver.methods.catalogue import MENU

PUZZLES = Path(__file__).parent.parent / "puzzles"
FAULTS = Path(__file__).with_name("slide_faults.js").read_text(encoding="utf-8")
GIRLS = PUZZLES / "three_girls.puz"
FIVE = "{L, K}; {¬L, ¬K}; {¬L, M}; {¬M, K}; {M, R}"


def open_slides(page, folder, *arguments):
    assert run([*map(str, arguments), "-o", str(folder / "slides.html")]) == 0
    page.goto((folder / "slides.html").as_uri())


def faults_of_each_slide(page, stride=1):
    return page.evaluate(
        f"""stride => {{
            const faults = {FAULTS};
            const slider = document.querySelector("nav input");
            const found = [];
            for (let step = 0; step <= slider.max; step += stride) {{
                slider.value = step;
                slider.dispatchEvent(new Event("input"));
                found.push(...faults().map((fault) => `step ${{step + 1}}: ${{fault}}`));
            }}
            return found;
        }}""",
        stride,
    )


@pytest.mark.parametrize("method", MENU)
def test_every_method_at_720p(page, tmp_path, method):
    for source in ([GIRLS], ["-e", FIVE + "; {L, ¬K}"]):
        open_slides(page, tmp_path, "trace", *source, "--method", method)
        assert faults_of_each_slide(page) == []


@pytest.mark.parametrize(
    "arguments",
    [
        ["encode", GIRLS, "--to", "cnf", "--steps"],
        ["trace", PUZZLES / "pigeons.puz", "-D", "n=3", "--method", "cdcl"],
        ["trace", PUZZLES / "queens.puz", "-D", "n=4"],
    ],
    ids=["a normal form", "a long table", "too many clauses"],
)
def test_more_than_fits(page, tmp_path, arguments):
    open_slides(page, tmp_path, *arguments)
    assert faults_of_each_slide(page, stride=9) == []


@pytest.mark.parametrize("method", ["dp", "tree", "table", "bdd"])
def test_a_phone(page, tmp_path, method):
    page.set_viewport_size({"width": 375, "height": 667})
    open_slides(page, tmp_path, "trace", GIRLS, "--method", method)
    assert faults_of_each_slide(page, stride=3) == []


def test_the_rules_can_be_broken(page, tmp_path):
    open_slides(page, tmp_path, "trace", "-e", FIVE)
    page.keyboard.press("ArrowRight")
    page.add_style_tag(content=".item { font-size: 12px; position: relative; top: 900px }")
    faults = " ".join(page.evaluate(FAULTS))
    assert all(words in faults for words in ("overflows", "12 px", "out of view"))


def test_stepping(page, tmp_path):
    open_slides(page, tmp_path, "trace", "-e", FIVE, "--split", "L")
    slide, failure = page.locator("li:visible"), page.locator(".screen svg text", has_text="fails")
    expect(slide).to_contain_text("The input is 5 clauses")
    page.keyboard.press("ArrowRight")
    expect(slide).to_contain_text("R is pure")
    expect(slide.locator(".clause.struck.now")).to_have_text("{M, R}")
    expect(failure).to_be_hidden()
    page.keyboard.press("ArrowRight")
    expect(slide.locator("del.now")).to_have_text(["¬L", "¬L"])
    page.keyboard.press("End")
    expect(failure).to_be_visible()
    expect(slide).to_contain_text("with M free")
    page.keyboard.press("ArrowLeft")
    page.keyboard.press("ArrowLeft")
    page.get_by_role("button", name="Back").click()
    expect(slide).to_contain_text("is subsumed by")


def test_a_clause_keeps_its_place_and_its_line(page, tmp_path):
    open_slides(page, tmp_path, "trace", GIRLS)
    places = set()
    for _ in range(15):
        box = page.locator(".screen .item", has_text="14.").bounding_box()
        places.add((box["x"], box["y"], box["height"] < 60))
        page.keyboard.press("ArrowRight")
    assert [is_one_line for _, _, is_one_line in places] == [True]


def test_a_big_tree_has_an_overview(page, tmp_path):
    open_slides(page, tmp_path, "trace", GIRLS, "--method", "tree")
    expect(page.locator(".screen svg[aria-hidden=true]")).to_be_visible()


def test_printing_gives_a_handout(page, tmp_path):
    open_slides(page, tmp_path, "trace", "-e", FIVE, "--split", "L")
    page.emulate_media(media="print")
    expect(page.locator("li:visible")).to_have_count(10)
    expect(page.locator("svg text:visible", has_text="✓ model")).to_have_count(1)
    expect(page.locator("nav")).to_be_hidden()


def test_labels_stay_inside_their_nodes(page, tmp_path):
    open_slides(page, tmp_path, "trace", "-e", "prove (WWW₁ ↔ q) ↔ (q ↔ WWW₁)", "--method", "tree")
    page.keyboard.press("End")
    overhangs = page.eval_on_selector_all(
        ".screen .label > text",
        """texts => texts.map(text =>
            text.getBoundingClientRect().right - text.previousElementSibling.getBoundingClientRect().right)""",
    )
    assert max(overhangs) < 0


@pytest.mark.parametrize(("width", "height"), [(1280, 720), (680, 560), (375, 700)])
def test_a_board_is_shown_whole(page, tmp_path, width, height):
    page.set_viewport_size({"width": width, "height": height})
    open_slides(page, tmp_path, "explain", PUZZLES / "grids/slitherlink.puz")
    page.keyboard.press("ArrowRight")
    board, pane = (page.locator(part).bounding_box() for part in (".screen .board svg", ".screen .pane:has(.board)"))
    assert board["x"] + board["width"] <= pane["x"] + pane["width"]
    assert board["y"] + board["height"] <= pane["y"] + pane["height"]
    assert board["width"] > 150
