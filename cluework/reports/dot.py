"""Documents as Graphviz DOT: their graphs, or else their text in one box."""

from collections.abc import Iterable

from cluework.base.text import printable
from cluework.reports.document import Document
from cluework.reports.text import picture_text

_SHAPES = {"box": "", "round": ", shape=ellipse", "none": ", shape=plaintext"}


def _quoted(lines: Iterable[str], ending: str = "") -> str:
    # Graphviz reads HTML entities even in a plain label. It also limits the length of one string, so they are joined.
    escaped = [printable(line).replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") for line in lines]
    return " + ".join(f'"{line}{ending}"' for line in escaped) or '""'


def render_dot(document: Document) -> str:
    """One digraph, with a cluster for each graph of the document."""
    graphs, caption = picture_text(document)
    lines = ['node [shape=box, style=rounded, fontname="monospace"];', 'edge [fontname="monospace"];']
    for number, graph in enumerate(graphs):
        lines += [f"subgraph cluster_{number} {{", f"  label={_quoted([graph.title])};"]
        for at, node in enumerate(graph.nodes):
            label = _quoted((each.final_text for each in node.labels), "\\l")
            lines.append(f"  n{number}_{at} [label={label}{_SHAPES[node.shape]}];")
        for edge in graph.edges:
            looks = "" if graph.has_arrows else ", arrowhead=none"
            if edge.is_dashed:
                looks += ", style=dashed"
            label = _quoted([edge.label])
            lines.append(f"  n{number}_{edge.source} -> n{number}_{edge.target} [label={label}{looks}];")
        lines.append("}")
    text = _quoted(caption, "\\l")
    lines.append(f"label={text};" if graphs else f"text [label={text}];")
    return "digraph cluework {\n" + "".join(f"  {line}\n" for line in lines) + "}\n"
