"""The formats by name."""

from cluework.reports.document import Document

FORMATS = ("text", "json", "html", "svg", "dot", "latex")
_EXTENSIONS = {"json": "json", "html": "html", "htm": "html", "svg": "svg", "dot": "dot", "gv": "dot", "tex": "latex"}


def format_of(path: str | None) -> str:
    return _EXTENSIONS.get((path or "").rpartition(".")[2].lower(), "text") if "." in (path or "") else "text"


def render(document: Document, format: str, title: str) -> str:
    """For any format but text and JSON, which need more than the document."""
    from cluework.reports import dot, html, latex, svg

    if format == "html":
        return html.render_page(document, title)
    return {"svg": svg.render_svg, "dot": dot.render_dot, "latex": latex.render_latex}[format](document)
