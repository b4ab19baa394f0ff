"""The family view: a box for each family, and an arrow for each coefficient."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from fbcompile.common.wording import listing
from fbcompile.design.family import Family
from fbcompile.design.model import Design
from fbcompile.exact.printing import ROUNDED, level_text, rounded_text, weight_text
from fbcompile.figures.diagram import Cluster, Diagram, Ends, Link, Node, Sheet
from fbcompile.figures.style import DASH_DOT, DOTTED, tones
from fbcompile.figures.text import TIE, Line, Lines, shown_name, size_of, width_of, wrapped
from fbcompile.figures.views.arrangement import whole_pieces
from fbcompile.figures.views.flow import family_flow, retest_reaches
from fbcompile.figures.views.grouping import family_clusters
from fbcompile.figures.views.marks import ANY_LEVEL, REJECTED, Marks

RECYCLED = "↺"

_TEXT_WIDTH = 168.0
_PADDING = 6.0
_WIDEST_EVEN_ROW = 454.0
_MOST_LABELLED = 12  # Hypotheses of one family that get a line each.


def family_diagram(design: Design, marks: Marks) -> Diagram:
    families = {family.name: family for family in design.families}
    edges = [
        (family.hypotheses[0], families[target].hypotheses[0])
        for family in design.families
        for target in family.exits
    ]
    pieces = whole_pieces(family_clusters(design), edges, marks.strategy.layout)
    texts = {name: _text(family, design, marks) for name, family in families.items()}
    sizes = {
        name: [side + 2 * _PADDING for side in size_of(lines)] for name, lines in texts.items()
    }
    widest = max(width for width, _ in sizes.values())
    layers = defaultdict(list)
    for piece in pieces:
        layers[piece.layer].append(piece.cluster.name)
    # Boxes of one width look tidier, but not at the cost of a wider page.
    uniform = max(map(len, layers.values())) * widest <= _WIDEST_EVEN_ROW
    colours = {name: tones(index) for index, name in enumerate(families)}
    clusters = []
    for piece in pieces:
        name = piece.cluster.name
        fill = colours[name].shaded if families[name].share != 0 else colours[name].pale
        height = max(sizes[other][1] for other in layers[piece.layer])
        size = widest if uniform else sizes[name][0], height, 7
        node = Node(name, texts[name], *size, fill, colours[name].dark, padding=_PADDING)
        clusters.append(Cluster(name, piece.layer, (node,), column=piece.column))
    taken = family_flow(design, marks) if marks else None
    links = [_edge(f, target, marks, taken) for f in design.families for target in f.exits]
    if design.retest:
        links += [_retest(*pair, design, marks) for pair in pairwise(design.families)]
    return Diagram(tuple(clusters), (Sheet("Family level", tuple(links)),))


def _text(family: Family, design: Design, marks: Marks) -> Lines:
    name = shown_name(family.name)
    heading = f"{name}: {family.label}" if family.label else name
    lines = [*wrapped(heading, _TEXT_WIDTH, bold=True), *_members(family, marks)]
    first, *others = (line for rule in _rules(family, design, marks) for line in _hanging(rule))
    lines += [replace(first, space_above=4 if len(lines) > 2 else 0), *others]
    if outcome := marks.families.get(family.name):
        verb = "Retested at" if outcome.retested else "Tested at"
        if design.plan:  # Its nominal p-values were compared with boundaries.
            verb = "Level reached"
        reached = f"{verb} {rounded_text(outcome.level)}" if outcome.level else "Not tested"
        lines += wrapped(reached, _TEXT_WIDTH, bold=True)
    return tuple(lines)


def _hanging(text: str, *hypotheses: str) -> list[Line]:
    return [
        replace(line, indent=10 if index else 0, hypotheses=hypotheses)
        for index, line in enumerate(wrapped(text, _TEXT_WIDTH))
    ]


def _rules(family: Family, design: Design, marks: Marks) -> Iterator[str]:
    procedure = family.procedure
    if len(family.hypotheses) > 1:
        yield procedure.title[0].upper() + procedure.title[1:]
        if procedure.weighted:
            yield "Weights " + ", ".join(map(weight_text, procedure.weights))
    if family.serial and family.exits:
        yield "Serial gate"
    for name in family.hypotheses:
        every, some = family.requires.get(name, ()), family.requires_any.get(name, ())
        needed = [*map(shown_name, every)]
        if some:
            either = listing(map(shown_name, some), "or", most=None)
            needed.append(f"({either})" if every and some[1:] else either)
        if needed:
            yield f"{shown_name(name)} requires {listing(needed, most=None)}"
    by_looks = defaultdict(list)
    for name in family.hypotheses if marks.strategy.plan else ():
        by_looks[marks.looks(name)].append(shown_name(name))
    for looks, names in by_looks.items():
        yield (
            f"Looks: {looks}"
            if len(by_looks) == 1
            else f"Looks of {listing(names, most=None)}: {looks}"
        )
    level = level_text(family.share, marks.strategy.alpha)
    share = level_text(family.share, None)
    if level.startswith(ROUNDED) and not share.startswith(ROUNDED):
        level = f"{share} {ROUNDED} {level[1:]}"
    yield f"Initial level {level}"


def _members(family: Family, marks: Marks) -> list[Line]:
    names, labels = family.hypotheses, marks.strategy.labels
    labelled = len(names) <= _MOST_LABELLED and any(name in labels for name in names)
    apart = labelled or marks.state or any(" " in n or "," in n or marks.when(n) for n in names)
    lines: list[Line] = []
    for name in names:
        text = shown_name(name) + (f": {labels[name]}" if apart and name in labels else "")
        if marks.result:
            text = f"{marks.sign(name)}{TIE}{text}"
            text += f", rejected{TIE}at{TIE}{marks.when(name)}" if marks.when(name) else ""
        if marks.state:
            lines += _with_level_now(text, name, marks)
        elif apart:
            lines += _hanging(text, name)
        else:
            text += "," * (name != names[-1])
            longer = f"{lines[-1].text} {_hanging(text)[0].text}" if lines else ""
            if lines and width_of(f"{lines[-1].text} {text}") <= _TEXT_WIDTH:
                lines[-1] = replace(
                    lines[-1], text=longer, hypotheses=(*lines[-1].hypotheses, name)
                )
            else:
                lines += _hanging(text, name)
    return lines


def _with_level_now(text: str, name: str, marks: Marks) -> list[Line]:
    """Broken into lines in the same way, whatever the level is."""
    *lines, last = _hanging(f"{text} at{TIE}{ANY_LEVEL}", name)
    level = marks.level_now(name)
    now = last.text.removesuffix(f"at {ANY_LEVEL}") + (
        level if level == REJECTED else f"at {level}"
    )
    return [*lines, replace(last, text=now, room=last.width)]


def _edge(family: Family, target: str, marks: Marks, taken: set[tuple[str, str]] | None) -> Link:
    recycled = target in family.recycle
    lines = [Line(f"{RECYCLED} " * recycled + weight_text(family.exits[target]))]
    carried = None if taken is None else (family.name, target) in taken
    if carried and marks.families:
        lines.append(Line(rounded_text(marks.families[family.name].passed[target]), bold=True))
    ends: Ends = ("node", family.name), ("node", target)
    return Link(*ends, tuple(lines), DASH_DOT * recycled, gated=family.serial, carried=carried)


def _retest(earlier: Family, later: Family, design: Design, marks: Marks) -> Link:
    carried = retest_reaches(earlier.name, design, marks) if marks else None
    ends: Ends = ("node", later.name), ("node", earlier.name)
    return Link(*ends, (Line("retest"),), DOTTED, carried=carried)
