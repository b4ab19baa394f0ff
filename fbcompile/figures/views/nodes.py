"""The node of each hypothesis: its text, its size and its fill."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from fbcompile.figures.diagram import Node
from fbcompile.figures.style import PAPER, Tones
from fbcompile.figures.text import Line, Lines, shown_name, size_of, width_of, wrapped
from fbcompile.figures.views.arrangement import Piece
from fbcompile.figures.views.marks import ANY_LEVEL, Marks

_NAME_WIDTH = 84.0
_LARGEST_CIRCLE = 48.0
_CORNER = 12.0
_NARROW_BOX = 80.0
_TALL, _NARROW = 6, 4  # Rows, and nodes in a row.


@dataclass(frozen=True)
class Facts:
    members: tuple[str, ...]
    levels: Sequence[str] = ()  # Initial; one, or one for each component.
    funded: bool = False


def nodes_of(
    pieces: Sequence[Piece],
    facts: Mapping[str, Facts],
    colours: Mapping[str, Tones],
    marks: Marks,
    outcomes: bool = True,
) -> dict[Piece, tuple[Node, ...]]:
    """`colours` is by cluster. Without `outcomes`, the p-values are left to the legend."""
    low = _is_tall(pieces)
    texts = {name: _text(own, marks, outcomes, low) for name, own in facts.items()}
    double = {name for name, own in facts.items() if own.members[1:]}
    sizes = _sizes(texts, double, low, circles=not marks.strategy.plan)

    def node(name: str, own: Tones) -> Node:
        members, lines = facts[name].members, texts[name]
        fill = own.shaded if facts[name].funded and not marks.result else PAPER
        if members[0] in marks.rejected:
            fill, lines = own.dark, tuple(replace(line, colour=PAPER) for line in lines)
        return Node(name, lines, *sizes[name], fill, double=len(members) > 1, hypotheses=members)

    return {
        piece: _of_one_height([node(n, colours[piece.cluster.name]) for n in piece.hypotheses])
        for piece in pieces
    }


def _is_tall(pieces: Sequence[Piece]) -> bool:
    """Whether the view is so tall and narrow that its nodes had better be low and wide."""
    rows: dict[float, int] = {}
    across = Counter[float]()
    for piece in pieces:
        count = len(piece.hypotheses)
        rows[piece.layer] = max(rows.get(piece.layer, 1), count * piece.upright)
        across[piece.layer] += 1 if piece.upright else count
    return sum(rows.values()) > _TALL and max(across.values()) <= _NARROW


def _text(facts: Facts, marks: Marks, outcomes: bool, low: bool) -> Lines:
    first, levels = facts.members[0], [Line(text) for text in facts.levels]
    if marks.state:
        levels = [Line(marks.level_now(first), room=width_of(ANY_LEVEL))]
    lines = [*wrapped(" & ".join(map(shown_name, facts.members)), _NAME_WIDTH * (1 + low))]
    if low and len(levels) == 1:
        name, (level,) = f"{lines.pop().text}: ", levels
        levels = [Line(name + level.text, room=level.room and width_of(name) + level.room)]
    looks = wrapped(marks.looks(first), _NAME_WIDTH * (1 + low))
    texts = marks.outcome(facts.members) if outcomes else []
    if low:
        texts = [" ".join(texts)]
    found = (line for text in texts for line in wrapped(text, 2 * _NAME_WIDTH))
    return (*lines, *levels, *looks, *found)


def _sizes(
    texts: Mapping[str, Lines], double: set[str], low: bool, circles: bool
) -> dict[str, tuple[float, float, float]]:
    """Width, height and radius: circles of one size, or rounded boxes for longer text."""
    boxes, diameters = {}, {}
    for name, lines in texts.items():
        (width, height), extra = size_of(lines), 4 * (name in double)
        boxes[name] = width + 10 + extra, height + 7 + extra
        diameters[name] = math.hypot(width, height - 4) + 4 + 1.25 * extra
    if low:
        width, height = (max(sides) for sides in zip(*boxes.values(), strict=True))
        return dict.fromkeys(texts, (max(width + 6, 44), height + 2, 7))
    common = max([36, *(size for size in diameters.values() if size <= _LARGEST_CIRCLE)])
    boxes = {name: box for name, box in boxes.items() if diameters[name] > common * circles}
    # Boxes that differ by a digit or two look better all alike.
    alike = max([common, *(width for width, _ in boxes.values() if width <= _NARROW_BOX)])
    return dict.fromkeys(texts, (common, common, common / 2)) | {
        name: (max(width, alike), max(height, common), _CORNER)
        for name, (width, height) in boxes.items()
    }


def _of_one_height(nodes: Sequence[Node]) -> tuple[Node, ...]:
    """Circles stay circles unless they are among boxes."""
    if not (boxes := [node for node in nodes if node.radius != node.width / 2]):
        return tuple(nodes)
    height, least = max(node.height for node in nodes), min(node.width for node in boxes)
    return tuple(
        replace(node, width=max(node.width, least), height=height, radius=boxes[0].radius)
        for node in nodes
    )
