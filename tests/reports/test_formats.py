"""Each format is well formed, and a user's text stays text in it."""

import html
import itertools
import random
import re
import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest
from conftest import ROOT, example

from cluework.reports.document import Edge, Graph, Node, NodeLine
from cluework.reports.formats import render
from cluework.reports.geometry import draw

AWKWARD = '<script>"\\%_[bold]&amp;$#{~^}\\n'
PUZZLE = '"' + AWKWARD.replace("\\", "\\\\").replace('"', '\\"') + '": Zoë_1 -> π & 名\nprove Zoë_1'
DOCUMENT = [Graph(AWKWARD, [Node([NodeLine(AWKWARD)]), Node([NodeLine("□")])], [Edge(0, 1, AWKWARD)], is_tree=True)]
COMMANDS = [("encode", "--to", "ground"), ("encode", "--to", "cnf", "--steps"), ("trace", "--method", "table")]
COMMANDS += [
    ("trace", "--method", name) for name in ("dpll", "cdcl", "resolution", "tree", "bdd", "formulas", "compare")
]
COMMANDS += [("evaluate",)]


def needs(program):
    return pytest.mark.skipif(not shutil.which(program), reason=f"{program} is not installed")


def outputs(cli, name, *more):
    for command, *flags in COMMANDS:
        # Beamer takes a while for each frame.
        second = ["-e", "{p, q}; {¬p, q}; {p, ¬q}; {¬p, ¬q}"] if "beamer" in more else [example("pigeons"), "-D", "n=2"]
        for source in (["-e", PUZZLE], second):
            assert cli(command, *source, *flags, *more, "-o", name).status == (command == "evaluate")
            yield Path(name).read_text(encoding="utf-8")


def svg_text(svg):
    return "\n".join(
        element.text or "" for element in ElementTree.fromstring(svg).iter() if element.tag.endswith("text")
    )


def test_text_and_html(cli):
    assert AWKWARD in cli("encode", "-e", PUZZLE, "--to", "ground").out
    pages = [*outputs(cli, "out.html"), render(DOCUMENT, "html", AWKWARD)]
    assert html.escape(AWKWARD) in pages[0]
    assert all(page.count("<script>") == 1 and "src=" not in page for page in pages)


def test_svg(cli):
    texts = [*map(svg_text, outputs(cli, "out.svg")), svg_text(render(DOCUMENT, "svg", ""))]
    assert AWKWARD in texts[0]
    assert texts[-1].count(AWKWARD) >= 3


@needs("dot")
def test_dot(cli):
    sources = [*outputs(cli, "out.dot"), render(DOCUMENT, "dot", "")]
    drawn = [
        subprocess.run(["dot", "-Tsvg"], input=s, capture_output=True, encoding="utf-8", check=True) for s in sources
    ]
    assert AWKWARD in svg_text(drawn[0].stdout)
    assert svg_text(drawn[-1].stdout).count(AWKWARD) >= 3


@needs("pdflatex")
@needs("pdftotext")
@pytest.mark.parametrize("format", ["latex", "beamer"])
def test_latex(cli, format):
    if not subprocess.run(["kpsewhich", "beamer.cls"], capture_output=True).stdout and format == "beamer":
        pytest.skip("Beamer is not installed")
    fragments = list(outputs(cli, "out.tex", "--format", format, "--fragment"))
    assert not any("\\begin{document}" in fragment for fragment in fragments)
    end = "\\end{document}"
    Path("all.tex").write_text(render(DOCUMENT, format, "").replace(end, "\n\n".join([*fragments, end])))
    subprocess.run(["pdflatex", "-halt-on-error", "all.tex"], capture_output=True, check=True, stdin=subprocess.DEVNULL)
    text = subprocess.run(["pdftotext", "all.pdf", "-"], capture_output=True, text=True, check=True).stdout
    # TeX draws its underscore as a rule, and the other symbols with spacing of their own.
    assert '<script>"\\%[bold]&amp;$#{' in "".join(text.replace("_", "").split())


def test_latex_is_as_a_person_would_write_it(cli):
    out = cli("trace", example("three_girls"), "--format", "latex").out
    assert r"$\{\neg C(d), H(d)\}$" in out
    assert "$$" not in out
    steps = cli("encode", "-e", "¬(rain ∧ p₁₂)", "--to", "nnf", "--format", "latex", "--fragment").out
    assert r"$\neg\mathit{rain} \lor \neg p_{12}$" in steps
    assert cli("trace", "-e", "p", "--fragment").status == 2


def test_beamer_has_a_frame_for_each_step_and_the_result(cli):
    out = cli("trace", example("five_clauses"), "--split", "L", "--format", "beamer").out
    assert out.count("\\begin{frame}") == 9 + 1
    assert r"\struck{\{M, \focus{R}\}}" in out


@pytest.mark.parametrize("is_tree", [True, False])
def test_nodes_do_not_overlap(is_tree):
    rng = random.Random(1)
    for _ in range(30):
        nodes = [Node([NodeLine("x" * rng.randint(1, 70))] * rng.randint(1, 4)) for _ in range(rng.randint(1, 25))]
        edges = {
            Edge(rng.randrange(n), n) for n in range(1, len(nodes)) for _ in range(1 if is_tree else rng.randint(0, 2))
        }
        drawing = draw(Graph("", nodes, sorted(edges, key=lambda edge: edge.target), is_tree))
        for box in drawing.boxes:
            assert 0 <= box.left <= drawing.width - box.width
            assert 0 <= box.top <= drawing.height - box.height
        for a, b in itertools.combinations(drawing.boxes, 2):
            assert (
                abs(a.middle - b.middle) > (a.width + b.width) / 2
                or a.top > b.top + b.height
                or b.top > a.top + a.height
            )


def test_the_picture_in_the_docs_is_what_we_draw(cli):
    page = (ROOT / "docs/teaching.md").read_text(encoding="utf-8")
    girls = page.partition("<!-- file: girls.puz -->\n```puz\n")[2].partition("```")[0]
    drawn = cli("trace", "-e", girls, "--method", "resolution", "--format", "svg").out
    assert re.findall(">([^<]*)</text>", drawn) == re.findall(
        ">([^<]*)</text>", (ROOT / "docs/three_girls.svg").read_text(encoding="utf-8")
    )
