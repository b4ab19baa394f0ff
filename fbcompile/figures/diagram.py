"""What the views hand to the layout: nodes in clusters, and links among them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from fbcompile.figures.style import INK, PAPER
from fbcompile.figures.text import Lines

# Names are the user's, so a family and a hypothesis may share one.
Key = tuple[Literal["node", "frame"], str]
Ends = tuple[Key, Key]


@dataclass(frozen=True)
class Node:
    name: str
    lines: Lines
    width: float
    height: float
    radius: float
    fill: str = PAPER
    outline: str = INK
    double: bool = False
    padding: float | None = None  # From the top left corner to the text; None centres it.
    hypotheses: tuple[str, ...] = ()  # Those that the whole node stands for.

    @property
    def key(self) -> Key:
        return "node", self.name


@dataclass(frozen=True)
class Frame:
    fill: str
    outline: str
    tags: tuple[Lines, ...] = ()
    double: bool = False


@dataclass(frozen=True)
class Cluster:
    """Nodes that stay together."""

    name: str
    layer: float
    nodes: tuple[Node, ...]
    frame: Frame | None = None
    continued: bool = False  # It goes on from the cluster before it, on a new row.
    upright: bool = False  # A chain from top to bottom, entered at the top and left at the bottom.
    column: float | None = None  # The x that the user pinned, in units of about one node.

    @property
    def key(self) -> Key:
        return "frame", self.name


@dataclass(frozen=True)
class Link:
    """An arrow to a node, or as a bundle to a frame."""

    source: Key
    target: Key
    lines: Lines
    dash: tuple[float, ...] = ()
    gated: bool = False
    condition: bool = False  # It is a restriction, and passes nothing on.
    carried: bool | None = None  # Whether alpha went this way, if an outcome is shown.

    @property
    def ends(self) -> Ends:
        return self.source, self.target

    @property
    def is_bundle(self) -> bool:
        return self.target[0] == "frame"


@dataclass(frozen=True)
class Sheet:
    """The links of one panel."""

    title: str
    links: tuple[Link, ...]


@dataclass(frozen=True)
class Diagram:
    """Each sheet becomes a panel, with the nodes in the same places on all of them."""

    clusters: tuple[Cluster, ...]
    sheets: tuple[Sheet, ...]

    @property
    def links(self) -> list[Link]:
        return [link for sheet in self.sheets for link in sheet.links]
