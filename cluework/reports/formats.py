"""The formats by name."""

from pathlib import PurePath

from cluework.reports.document import Document

FORMATS = ("text", "json", "html", "svg", "dot", "latex", "beamer")
PROJECTED = ("html", "beamer")
"""These show a step at a time, and are worth a picture for each."""
_EXTENSIONS = {"json": "json", "html": "html", "htm": "html", "svg": "svg", "dot": "dot", "gv": "dot", "tex": "latex"}
# Plain text under one of these names would be a file that nothing opens.
_NOT_WRITTEN = {
    "pdf": "Write a .tex file and run pdflatex on it, or print an .html file.",
    **dict.fromkeys(("png", "jpg", "jpeg", "gif"), "For a picture, write an .svg file."),
    **dict.fromkeys(("docx", "odt", "pptx", "odp"), "Write an .html file, or an .svg picture to insert."),
}


def format_of(path: str | None) -> str:
    """The format that the extension asks for, or else text. Raises `ValueError` for one that has no writer."""
    extension = PurePath(path or "").suffix[1:].lower()
    if extension in _NOT_WRITTEN:
        raise ValueError(f"cluework does not write .{extension} files. {_NOT_WRITTEN[extension]}")
    return _EXTENSIONS.get(extension, "text")


def render(document: Document, format: str, title: str, fragment: bool = False) -> str:
    """The document in any format but text and JSON, which need more. A `fragment` of LaTeX has no preamble."""
    from cluework.reports import beamer, dot, html, latex, svg

    match format:
        case "html":
            return html.render_page(document, title)
        case "latex":
            return latex.render_latex(document, fragment)
        case "beamer":
            return beamer.render_beamer(document, fragment)
        case "svg":
            return svg.render_svg(document)
        case "dot":
            return dot.render_dot(document)
    raise ValueError(f"there is no renderer for {format!r}")
