import subprocess
import sys

from playwright.sync_api import expect


def open_slides(page, folder, *arguments):
    subprocess.run([sys.executable, "-m", "cluework", *arguments, "-o", folder / "slides.html"], check=True)
    page.goto((folder / "slides.html").as_uri())


def test_stepping(page, tmp_path):
    open_slides(page, tmp_path, "trace", "-e", "{L, K}; {¬L, ¬K}; {¬L, M}; {¬M, K}; {M, R}", "--split", "L")
    slide, failure = page.locator("li:visible"), page.locator("svg text", has_text="fails")
    expect(slide).to_contain_text("The input is 5 clauses")
    page.keyboard.press("ArrowRight")
    expect(slide).to_contain_text("R is pure")
    expect(failure).to_be_hidden()
    expect(page.get_by_text("with M free")).to_be_hidden()
    page.keyboard.press("End")
    expect(failure).to_be_visible()
    expect(page.get_by_text("with M free")).to_be_visible()
    page.keyboard.press("ArrowLeft")
    page.get_by_role("button", name="Back").click()
    expect(slide).to_contain_text("is subsumed by")


def test_labels_stay_inside_their_nodes(page, tmp_path):
    open_slides(page, tmp_path, "trace", "-e", "prove (WWW₁ ↔ q) ↔ (q ↔ WWW₁)", "--method", "tree")
    overhangs = page.eval_on_selector_all(
        "svg rect.node + text",
        """texts => texts.map(text =>
            text.getBoundingClientRect().right - text.previousElementSibling.getBoundingClientRect().right)""",
    )
    assert max(overhangs) < 0
