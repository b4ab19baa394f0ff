"""DOT with every position pinned, for `neato -n2`."""

from __future__ import annotations

from html import escape
from itertools import pairwise

import graphviz

from fbcompile.figures.drawing import Arrow, Drawing, Point, Shape
from fbcompile.figures.style import DASHED, FONT_SIZE, INK
from fbcompile.figures.text import Lines


def dot(drawing: Drawing) -> bytes:
    font = {"fontname": "DejaVu Sans", "fontsize": f"{FONT_SIZE:g}"}
    graph = graphviz.Digraph(
        "figure",
        comment="Positions are pinned. Draw with: neato -n2 -Tsvg",
        graph_attr={"layout": "nop2", "splines": "true", "pad": "0.1"},
        node_attr=font | {"fixedsize": "shape", "penwidth": "0.8"},
        edge_attr=font | {"arrowsize": "0.7"},
    )

    def place(point: Point) -> str:
        return f"{point[0]:.2f},{drawing.height - point[1]:.2f}"

    def add_shape(name: str, shape: Shape) -> None:
        graph.node(name, pos=place((shape.box.x, shape.box.y)), **_shape_attributes(shape))

    for number, panel in enumerate((*drawing.panels, drawing.legend), 1):
        # Ids are ours, so nothing that a user names can be read as DOT.
        ids: dict[tuple[str, str], str] = {}
        for kind, shapes in (("frame", panel.frames), ("node", panel.nodes)):
            for index, shape in enumerate(shapes, 1):
                ids[kind, shape.name] = f"panel{number}_{kind}{index}"
                add_shape(ids[kind, shape.name], shape)
        for index, arrow in enumerate(panel.arrows, 1):
            if arrow.label:
                tail, head = ids[arrow.link.source], ids[arrow.link.target]
            else:
                tail = head = f"sample{index}"
                graph.node(tail, "", pos=place(arrow.points[0]), shape="point", style="invis")
            # A line is a cubic curve whose control points are its ends.
            controls = [point for a, b in pairwise(arrow.points) for point in (a, b, b)]
            spline = " ".join(map(place, [arrow.points[0], *controls]))
            attributes = _arrow_attributes(arrow) | {"pos": f"e,{place(arrow.head[0])} {spline}"}
            if arrow.bar:
                attributes["pos"] = f"s,{place(arrow.points[0])} {attributes['pos']}"
            if label := arrow.label:
                attributes |= {"label": _on_ground(label), "lp": place((label.box.x, label.box.y))}
            graph.edge(tail, head, **attributes)
        for index, shape in enumerate(panel.texts, 1):
            add_shape(f"panel{number}_text{index}", shape)
    return str(graph.source).encode()


def _shape_attributes(shape: Shape) -> dict[str, str]:
    box = shape.box
    is_circle = box.width == box.height == 2 * box.radius
    styles = ["filled"] * bool(shape.fill) + ["rounded"] * bool(box.radius and not is_circle)
    attributes = {
        "label": _plain(shape.lines, "\\n" if shape.padding is None else "\\l"),
        "shape": "circle" if is_circle else "box",
        "width": f"{box.width / 72:.3f}",
        "height": f"{box.height / 72:.3f}",
        "margin": f"{(shape.padding or 0) / 72:.3f},0",
        "peripheries": str(bool(shape.outline) + shape.double),
        "style": ",".join(styles),
        "fillcolor": shape.fill,
        "color": shape.outline,
        "fontcolor": shape.lines[0].colour if shape.lines else INK,
        "fontname": "DejaVu Sans Bold" if {line.bold for line in shape.lines} == {True} else "",
    }
    return {name: value for name, value in attributes.items() if value or name == "label"}


def _arrow_attributes(arrow: Arrow) -> dict[str, str]:
    shaft = arrow.strokes()[0]
    attributes = {"color": shaft.colour, "penwidth": f"{shaft.width:g}"}
    if shaft.dash:
        attributes["style"] = "dashed" if shaft.dash == DASHED else "dotted"
    if arrow.link.is_bundle:
        attributes["arrowhead"] = "empty"
    if arrow.bar:
        attributes |= {"dir": "both", "arrowtail": "tee"}
    return attributes


def _plain(lines: Lines, ending: str) -> str:
    """Graphviz reads backslashes and HTML entities in a plain label."""
    escaped = (line.text.replace("\\", "\\\\").replace("&", "&amp;") for line in lines)
    return graphviz.nohtml("".join(text + ending for text in escaped))  # type: ignore[no-any-return]


def _on_ground(label: Shape) -> str:
    """A table is the one kind of edge label that can have a background."""
    escaped = ((escape(line.text).replace("\\", "\\\\"), line.bold) for line in label.lines)
    text = "<BR/>".join(f"<B>{text}</B>" if bold else text for text, bold in escaped)
    table = f'<TABLE BORDER="0" CELLPADDING="0" CELLSPACING="0" BGCOLOR="{label.fill}">'
    return f"<{table}<TR><TD>{text}</TD></TR></TABLE>>"
