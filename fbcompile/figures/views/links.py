"""The arrows that leave one node of a graph: an edge each, or a bundle to a whole family."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence

from fbcompile.exact.printing import weight_text
from fbcompile.exact.values import ZERO, Value, leading_term
from fbcompile.figures.diagram import Key, Link
from fbcompile.figures.style import DASHED
from fbcompile.figures.text import Line, Lines, width_of, wrapped
from fbcompile.figures.views.arrangement import Piece


def links_from(
    source: str,
    weights: Mapping[str, Value],
    taken: Collection[str] | None,
    bundle_into: Sequence[Piece],
) -> list[Link]:
    """`taken` holds the targets that alpha went to, if an outcome is shown."""

    def look(target: str) -> tuple[tuple[float, ...], bool | None]:
        dash = DASHED if leading_term(weights[target])[0] > 0 else ()
        return dash, None if taken is None else target in taken

    def link(end: Key, lines: Lines, target: str) -> Link:
        dash, carried = look(target)
        return Link(("node", source), end, lines, dash, carried=carried)

    links, single = [], dict(weights)
    for piece in bundle_into:
        others = [name for name in piece.hypotheses if name != source]
        reached = [name for name in others if name in weights]
        inner = source in piece.hypotheses
        if len(reached) < max(2, len(others) / 2) or len(set(map(look, reached))) > 1:
            continue
        label = _bundle_label([single.pop(name, ZERO) for name in others], narrow=inner)
        links.append(link(("frame", piece.name), label, reached[0]))
    return links + [
        link(("node", name), (Line(weight_text(w)),), name) for name, w in single.items()
    ]


def _bundle_label(weights: Sequence[Value], narrow: bool) -> Lines:
    texts = [weight_text(weight) for weight in weights]
    if len(set(texts)) == 1:
        stacked = narrow or width_of(texts[0]) > 36
        return (Line(texts[0]), Line("each")) if stacked else (Line(f"{texts[0]} each"),)
    longest = max(width_of(f"{text},") for text in texts)
    return wrapped(", ".join(texts), max(longest + 1, 56 if narrow or len(texts) <= 3 else 96))
