"""The figure under Edit: an unseen handle over each node and edge, and where a moved node goes."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from html import escape

from fbcompile.common.wording import one_line
from fbcompile.figures.api import written
from fbcompile.figures.drawing import Arrow, Box, Drawing, Panel, Point, Shape
from fbcompile.figures.style import LINE_HEIGHT
from fbcompile.strategy.base import Strategy

_UNIT = 100  # Points of the figure to a unit of `positions`.
_IN_LINE = 25  # Points within which a dropped node lines up with another.


@dataclass(frozen=True)
class Picture:
    svg: str = ""
    places: Sequence[Mapping[str, Point]] = ()  # For each panel, the nodes that can be pinned.


def picture(strategy: Strategy, drawing: Drawing) -> Picture:
    panels = [_Handles(strategy, panel, number) for number, panel in enumerate(drawing.panels)]
    handles = "".join(handle for panel in panels for handle in panel.handles())
    svg = written(drawing, "svg").decode().removesuffix("</svg>\n")
    svg = svg.replace('role="img"', 'role="group"', 1)  # An image would hide its controls.
    return Picture(f"{svg}{handles}</svg>", [panel.places for panel in panels])


def dropped(places: Mapping[str, Point], name: str, point: Point) -> dict[str, Point]:
    """The positions of all the panel's nodes, since those with none would go below the rest."""
    others = [place for other, place in places.items() if other != name]

    def lined_up(axis: int) -> float:
        near = (place[axis] for place in others if abs(place[axis] - point[axis]) < _IN_LINE)
        return min(near, key=lambda line: abs(line - point[axis]), default=point[axis])

    return _in_units({**places, name: (lined_up(0), lined_up(1))})


def stepped(places: Mapping[str, Point], name: str, step: Point) -> dict[str, Point]:
    """To the next column or row, changing places with any node that is there."""
    axis, here = int(step[0] == 0), places[name]
    ahead = [p[axis] for p in places.values() if (p[axis] - here[axis]) * step[axis] > _IN_LINE]
    line = min(ahead, key=lambda x: abs(x - here[axis]), default=here[axis] + _UNIT * step[axis])
    there = (here[0], line) if axis else (line, here[1])
    return _in_units({k: here if p == there else p for k, p in places.items()} | {name: there})


def _in_units(places: Mapping[str, Point]) -> dict[str, Point]:
    left, top = (min(place[axis] for place in places.values()) for axis in (0, 1))
    return {
        name: (round((x - left) / _UNIT, 1), round((y - top) / _UNIT, 1))
        for name, (x, y) in places.items()
    }


class _Handles:
    """`data-form` is the address of a handle's form. With `data-edge` from one and `data-end`
    from another, static/picture.js makes that of the edge between them.
    """

    def __init__(self, strategy: Strategy, panel: Panel, number: int) -> None:
        self.panel, self.number = panel, number
        self.is_design = strategy.kind == "design"
        self.families = strategy.members_by_family if self.is_design else {}
        self.home = {name: family for family, own in self.families.items() for name in own}
        alone = (
            strategy.tested if self.is_design else (h for h, *more in strategy.nodes if not more)
        )
        self.with_forms = {(name,) for name in alone}  # A graph's merged ones have none.
        self.nodes = {node.name: node for node in panel.nodes if self.is_design or node.hypotheses}
        self.places = {
            name: (round(node.box.x), round(node.box.y))
            for name, node in self.nodes.items()
            if not self.is_design or name in self.home or name in self.families
        }

    def handles(self) -> Iterator[str]:
        for frame in self.panel.frames:
            if (family := frame.name.rpartition("/")[0]) in self.families:
                yield _handle(["family", family], "", _rect(frame.box), end=family)
        for node in self.panel.nodes:  # The families of a graph are not in its text.
            yield from [self.node(node)] if node.name in self.nodes else self.members(node)
        for arrow in self.panel.arrows:  # Last, so that Tab need not pass them to reach a node.
            if arrow.link.source[1] in self.nodes:
                yield self.arrow(arrow)

    def end(self, name: str) -> str:
        """What an edge to this node leads to in the text."""
        members = self.nodes[name].hypotheses
        return self.home.get(members[0], name) if members else name

    def node(self, node: Shape) -> str:
        end, form = self.end(node.name), ["node", node.name]
        if self.is_design and len(node.hypotheses) == 1:
            form = ["hypothesis", *node.hypotheses]
        elif self.is_design:
            form = ["family", end]
        return _handle(
            form,
            f"{'Family' if form[0] == 'family' else 'Hypothesis'} {form[1]}",
            _rect(node.box),
            *self.members(node),
            edge=json.dumps(["edge" if self.is_design else "transition", end]),
            end=end,
            pin=json.dumps([self.number, node.name]) if node.name in self.places else "",
        )

    def members(self, family: Shape) -> Iterator[str]:
        for line, (x, y) in family.baselines():
            if line.hypotheses in self.with_forms and not family.hypotheses:
                box = Box(x + line.width / 2, y - LINE_HEIGHT / 4, line.width, LINE_HEIGHT)
                kind = "hypothesis" if self.is_design else "node"
                yield _handle([kind, *line.hypotheses], "", _rect(box))

    def arrow(self, arrow: Arrow) -> str:
        link, (_, source), (_, target) = arrow.link, arrow.link.source, arrow.link.target
        points = " ".join(f"{x:.1f},{y:.1f}" for x, y in (*arrow.points, arrow.head[0]))
        parts = f'<polyline points="{points}"/>', _rect(arrow.label.box) if arrow.label else ""
        if link.is_bundle:
            target = target.rpartition("/")[0]
        if link.condition:
            form = ["hypothesis", target]
        elif not self.is_design:
            form = ["row", source] if link.is_bundle else ["transition", source, target]
        elif link.lines and link.lines[0].text == "retest":
            form = ["settings"]
        else:
            start, end = self.end(source), target if link.is_bundle else self.end(target)
            # Between a design's hypotheses, an edge follows from the procedure or a family's edge.
            form = ["exit", start, end]
        return _handle(form, f"Edge from {source} to {target}", *parts)


def _handle(form: Sequence[str], title: str, *parts: str, **data: str) -> str:
    """One with no title is for the mouse alone: the keyboard has another way to its form."""
    attributes = {f"data-{name}": value for name, value in data.items() if value}
    if title:
        attributes |= {"role": "button", "tabindex": "0", "aria-label": one_line(title)}
    # Plain text, since objects for tags would add half to the time of a redraw.
    opening = "".join(f' {name}="{escape(value)}"' for name, value in attributes.items())
    return f'<g class="handle" data-form="{escape(json.dumps(form))}"{opening}>{"".join(parts)}</g>'


def _rect(box: Box) -> str:
    size = f'width="{box.width:.1f}" height="{box.height:.1f}" rx="{box.radius:.1f}"'
    return f'<rect x="{box.left:.1f}" y="{box.top:.1f}" {size}/>'
