"""Writes the playground, a static site, to a folder. Needs pip, npm and the network; the site needs neither."""

import argparse
import json
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent

# All that cluework imports away from the command line.
LIBRARIES = ("pyparsing>=3.2,<4", "networkx>=3.2,<4")
GROUPS = ("Word puzzles", "Boards", "Pencil puzzles", "Make a puzzle", "Logic", "Programs")
# They need the compiled engine. They are left off the list, and a link to one still opens it.
TOO_SLOW = ("bit_count", "factorial", "gcd", "largest_answer", "largest_key", "linear_search", "multiply")
BLANK_GRIDS = {"sudoku": 6, "slitherlink": 5, "binairo": 6, "skyscrapers": 4}
RUNTIME = ("pyodide.mjs", "pyodide.asm.*js", "pyodide.asm.wasm", "python_stdlib.zip", "pyodide-lock.json")


def run(*command: str | Path, folder: Path) -> None:
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"{done.stdout}{done.stderr}\nThis failed: {' '.join(map(str, command))}")


def described(name: str, source: str, language: str) -> dict[str, object]:
    """An example, with its group, a line on it and the actions that suit it."""
    from cluework.answers.puzzles.glance import actions_for
    from cluework.base.budget import Budget
    from cluework.base.source import Source
    from cluework.dsl.puzzle.checking.checker import read_puzzle

    puzzle = read_puzzle(Source(source), {}, Budget()) if language == "puzzle" else None
    fits, comment = actions_for(puzzle), source.partition("\n")[0].lstrip("#/ ")
    group = "" if name in TOO_SLOW else "Programs"
    if puzzle:
        is_logic = puzzle.is_plain_logic or name == "three_girls"
        kinds = {"Make a puzzle": "generate" in fits, "Pencil puzzles": puzzle.genre, "Boards": puzzle.drawing}
        group = next((title for title, fits_it in (kinds | {"Logic": is_logic}).items() if fits_it), "Word puzzles")
    if puzzle and puzzle.genre:
        comment = puzzle.source.included[0][1].text.partition("\n")[0].partition(". ")[2]
    # A sentence about the command line is of no use here.
    sentences = [
        each for each in re.split(r"(?<=[.?]) (?=[A-Z])", comment) if not re.search(r"^Try|^Run| -\w| --", each)
    ]
    summary = "A blank grid to fill." if name.startswith("new/") else " ".join(sentences)
    return {"name": name, "language": language, "group": group, "summary": summary, "source": source, "fits": fits}


def all_examples() -> list[dict[str, object]]:
    from cluework.answers.composing.starters import starter, themes
    from cluework.answers.examples import example, examples
    from cluework.dsl.foreign import language_by_name

    found = [described(name, example(name), language_by_name(path.name) or "") for name, path in examples().items()]
    found += [described(f"themes/{name}", starter(name) or "", "puzzle") for name in themes()]
    found += [described(f"new/{name}", starter(name, size) or "", "puzzle") for name, size in BLANK_GRIDS.items()]
    return sorted(found, key=lambda each: (*GROUPS, "").index(str(each["group"])))


def catalogue(site: Path) -> dict[str, object]:
    """What the page needs to know before Python has loaded."""
    from cluework.dsl.program.ctypes import TYPE_WORDS
    from cluework.dsl.puzzle import built_ins
    from cluework.dsl.puzzle.vocabulary import spellings, words
    from cluework.solver.methods.catalogue import MENU, METHODS, PRACTISED

    downloads = [*sorted(site.glob("wheels/*")), site / "pyodide/pyodide.asm.wasm", site / "pyodide/python_stdlib.zip"]
    return {
        "examples": all_examples(),
        "methods": MENU,
        "practised": PRACTISED,
        "flags": {name: [*each.flags, *(f"without-{rule}" for rule in each.rules)] for name, each in METHODS.items()},
        "words": {
            "statements": words.STATEMENTS,
            "gridStatements": words.GRID_STATEMENTS,
            "expressions": words.EXPRESSION_WORDS,
            "anyCase": words.ANY_CASE_WORDS,
            "builtIns": list(built_ins.BUILT_INS),
            "types": list(TYPE_WORDS),
            "symbols": spellings.symbols(),
            "latex": list(spellings.latex_commands()),
            "conclusions": list(words.CONCLUSIONS),
            "plainLogic": list(words.PLAIN_OPERATORS),
        },
        "downloads": {path.relative_to(site).as_posix(): path.stat().st_size for path in downloads},
    }


def build(work: Path, npm: str) -> Path:
    sys.path.insert(0, str(ROOT))
    from cluework.reports.assets import slide_script

    site = Path(shutil.copytree(HERE / "static", work / "site"))
    shutil.copy(HERE / "bridge.py", site)
    (site / "steps.js").write_text(slide_script(), encoding="utf-8")

    pip = [sys.executable, "-m", "pip"]
    run(*pip, "wheel", "--no-deps", "--wheel-dir", site / "wheels", ROOT, folder=work)
    run(*pip, "download", "--no-deps", "--only-binary=:all:", "--dest", site / "wheels", *LIBRARIES, folder=work)

    shutil.copy(HERE / "package.json", work)
    run(npm, "install", "--no-audit", "--no-fund", "--no-package-lock", folder=work)
    (site / "pyodide").mkdir()
    for pattern in RUNTIME:
        for path in (work / "node_modules/pyodide").glob(pattern):
            shutil.copy(path, site / "pyodide")

    shutil.copytree(HERE / "src", work / "src")
    (work / "src/catalogue.json").write_text(json.dumps(catalogue(site)), encoding="utf-8")
    run(npm, "run", "bundle", folder=work)
    return site


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path, help="a new or empty folder, or one that holds an earlier build")
    out = parser.parse_args().out
    npm = shutil.which("npm") or sys.exit("The build needs npm, which comes with Node.js.")
    if out.exists() and not (out.is_dir() and (not any(out.iterdir()) or (out / "pyodide").is_dir())):
        sys.exit(f"{out} already holds something else. Choose a new or empty folder.")
    with tempfile.TemporaryDirectory() as work:
        shutil.copytree(build(Path(work), npm), out, dirs_exist_ok=True)
    print(f"Built. To try it, run: python -m http.server --directory {out}")


if __name__ == "__main__":
    main()
