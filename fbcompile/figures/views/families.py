"""The family view: a box for each family, and an arrow for each coefficient."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

from fbcompile.design.family import Family
from fbcompile.design.model import Design
from fbcompile.exact.printing import decimal_text
from fbcompile.exact.values import is_symbolic
from fbcompile.figures.diagram import Cluster, Diagram, Ends, Link, Node, Sheet
from fbcompile.figures.style import DOTTED, PAGE_WIDTH, tones
from fbcompile.figures.text import TIE, Line, Lines, shown_name, size_of, wrapped
from fbcompile.figures.views.flow import retest_reaches
from fbcompile.figures.views.numbers import level_text, weight_text
from fbcompile.strategy.result import Result

REJECTED, NOT_REJECTED = "✓", "✗"

_TEXT_WIDTH = 168.0
_PADDING = 6.0
_MOST_LABELLED = 12  # Hypotheses of one family that get a line each.


def family_diagram(design: Design, result: Result | None) -> Diagram:
    texts = {family.name: _text(family, design, result) for family in design.families}
    sizes = {
        name: [side + 2 * _PADDING for side in size_of(lines)] for name, lines in texts.items()
    }
    widest = max(width for width, _ in sizes.values())
    layers: dict[int, list[str]] = defaultdict(list)
    for family in design.families:
        layers[family.layer].append(family.name)
    # Boxes of one width look tidier, but not at the cost of a wider page.
    uniform = max(map(len, layers.values())) * widest <= PAGE_WIDTH
    clusters = []
    for index, family in enumerate(design.families):
        name, colours = family.name, tones(index)
        fill = colours.shaded if family.share != 0 else colours.pale
        height = max(sizes[other][1] for other in layers[family.layer])
        size = widest if uniform else sizes[name][0], height, 7
        node = Node(name, texts[name], *size, fill, colours.dark, padding=_PADDING)
        clusters.append(Cluster(name, family.layer, (node,)))
    links = [_edge(family, target, result) for family in design.families for target in family.to]
    if design.retest:
        links += [_retest(*pair, result) for pair in pairwise(design.families)]
    return Diagram(tuple(clusters), (Sheet("Family level", tuple(links)),))


def _text(family: Family, design: Design, result: Result | None) -> Lines:
    name = shown_name(family.name)
    heading = f"{name}: {family.label}" if family.label else name
    members = _members(family, design, result)
    lines = [*wrapped(heading, _TEXT_WIDTH, bold=True), *_hanging(members)]
    first, *others = _hanging(_rules(family, design))
    lines += [replace(first, space_above=4 if len(lines) > 2 else 0), *others]
    if result:
        outcome = result.families[family.name]
        verb = "Retested" if outcome.retested else "Tested"
        reached = f"{verb} at {decimal_text(outcome.level)}" if outcome.level else "Not tested"
        lines += wrapped(reached, _TEXT_WIDTH, bold=True)
    return tuple(lines)


def _hanging(paragraphs: list[str]) -> list[Line]:
    return [
        replace(line, indent=10 if index else 0)
        for text in paragraphs
        for index, line in enumerate(wrapped(text, _TEXT_WIDTH))
    ]


def _rules(family: Family, design: Design) -> list[str]:
    procedure, rules = family.procedure, []
    if len(family.hypotheses) > 1:
        rules.append(procedure.title[0].upper() + procedure.title[1:])
        if procedure.weighted:
            rules.append("Weights " + ", ".join(map(weight_text, procedure.weights)))
    if family.serial and family.to:
        rules.append("Serial gate")
    level = f"Initial level {level_text(family.share)}"
    if family.share != 0 and not is_symbolic(family.share):
        amount = family.share * design.alpha
        shown = decimal_text(amount)
        level += f" {'=' if Fraction(shown) == amount else '≈'} {shown}"
    return [*rules, level]


def _members(family: Family, design: Design, result: Result | None) -> list[str]:
    def marked(name: str) -> str:
        if result is None:
            return shown_name(name)
        mark = REJECTED if result.hypotheses[name].rejected else NOT_REJECTED
        return f"{mark}{TIE}{shown_name(name)}"

    names = family.hypotheses
    labelled = len(names) <= _MOST_LABELLED and any(name in design.labels for name in names)
    if labelled or any(" " in name or "," in name for name in names):
        return [
            f"{marked(name)}: {design.labels[name]}" if name in design.labels else marked(name)
            for name in names
        ]
    return [", ".join(map(marked, names))]


def _edge(family: Family, target: str, result: Result | None) -> Link:
    lines = [Line(weight_text(family.to[target]))]
    carried = None
    if result:
        amount = result.families[family.name].passed[target]
        if carried := amount > 0:
            lines.append(Line(decimal_text(amount), bold=True))
    ends: Ends = ("node", family.name), ("node", target)
    return Link(*ends, tuple(lines), gated=family.serial, carried=carried)


def _retest(earlier: Family, later: Family, result: Result | None) -> Link:
    carried = retest_reaches(earlier.name, result) if result else None
    ends: Ends = ("node", later.name), ("node", earlier.name)
    return Link(*ends, (Line("retest"),), DOTTED, carried=carried)
