"""DOT with every position pinned, for `neato -n2`."""

from __future__ import annotations

from html import escape
from itertools import pairwise

import graphviz

from fbcompile.figures.drawing import Arrow, Drawing, Point, Shape
from fbcompile.figures.style import DOTTED, FONT_SIZE, INK
from fbcompile.figures.text import Line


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
            if panel is not drawing.legend:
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
        "label": _label(shape),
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
        attributes["style"] = "dotted" if shaft.dash == DOTTED else "dashed"
    if arrow.link.is_bundle or arrow.link.condition:
        attributes["arrowhead"] = "empty" if arrow.link.is_bundle else "diamond"
    if arrow.bar:
        attributes |= {"dir": "both", "arrowtail": "tee"}
    return attributes


def _label(shape: Shape) -> str:
    if any(drop for line in shape.lines for *_, drop in line.runs()):
        ending = "<BR/>" if shape.padding is None else '<BR ALIGN="LEFT"/>'
        return f"<{''.join(_marked_up(line) + ending for line in shape.lines)}>"
    # Graphviz reads backslashes and HTML entities in a plain label.
    ending = "\\n" if shape.padding is None else "\\l"
    escaped = (line.text.replace("\\", "\\\\").replace("&", "&amp;") for line in shape.lines)
    return graphviz.nohtml("".join(text + ending for text in escaped))  # type: ignore[no-any-return]


def _marked_up(line: Line) -> str:
    whole = ""
    for text, _, drop in line.runs():
        plain, tag = escape(text).replace("\\", "\\\\"), "SUB" if drop > 0 else "SUP"
        whole += f"<{tag}>{plain}</{tag}>" if drop else plain
    return f"<B>{whole}</B>" if line.bold else whole


def _on_ground(label: Shape) -> str:
    """A table is the one kind of edge label that can have a background."""
    table = f'<TABLE BORDER="0" CELLPADDING="0" CELLSPACING="0" BGCOLOR="{label.fill}">'
    return f"<{table}<TR><TD>{'<BR/>'.join(map(_marked_up, label.lines))}</TD></TR></TABLE>>"
