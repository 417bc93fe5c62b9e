"""Style sheets and scripts that are written into HTML reports."""

from pathlib import Path


def asset(name: str) -> str:
    """The text of a file in this folder."""
    return Path(__file__).with_name(name).read_text(encoding="utf-8")


def slide_script() -> str:
    """The script for slides. It defines `clueworkSteps`, and nothing else that a page could see."""
    parts = "\n".join(map(asset, ["texts.js", "pictures.js", "stage.js", "steps.js"]))
    return f"var clueworkSteps = (() => {{\n{parts}\nreturn showSteps;\n}})();\n"
