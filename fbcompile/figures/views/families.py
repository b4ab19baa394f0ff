"""The family view: a box for each family, and an arrow for each coefficient."""

from __future__ import annotations

from itertools import pairwise

from fbcompile.design.family import Family
from fbcompile.design.model import Design
from fbcompile.exact.printing import decimal_text, of_alpha, pretty
from fbcompile.exact.values import is_symbolic
from fbcompile.figures.diagram import Cluster, Diagram, Link, Node, Sheet
from fbcompile.figures.style import DOTTED, tones
from fbcompile.figures.text import TIE, Line, Lines, shown_name, size_of, wrapped
from fbcompile.result import Result

REJECTED, NOT_REJECTED = "✓", "✗"

_TEXT_WIDTH = 146.0
_MOST_LABELLED = 12  # Hypotheses of one family that get a line each.


def family_diagram(design: Design, result: Result | None) -> Diagram:
    texts = [_text(family, design, result) for family in design.families]
    width = max(size_of(lines)[0] for lines in texts) + 14
    clusters = []
    for index, (family, lines) in enumerate(zip(design.families, texts, strict=True)):
        colours = tones(index)
        fill = colours.shaded if family.share != 0 else colours.pale
        node = Node(family.name, lines, width, size_of(lines)[1] + 10, 7, fill, colours.dark)
        clusters.append(Cluster(family.name, family.layer, (node,)))
    links = [_edge(family, target, result) for family in design.families for target in family.to]
    if design.retest:
        links += [_retest(*pair, result) for pair in pairwise(design.families)]
    return Diagram(tuple(clusters), (Sheet("Family level", tuple(links)),))


def _text(family: Family, design: Design, result: Result | None) -> Lines:
    name = shown_name(family.name)
    heading = f"{name}: {family.label}" if family.label else name
    paragraphs = _members(family, design, result)
    if len(family.hypotheses) > 1:
        title = family.procedure.title
        paragraphs.append(title[0].upper() + title[1:])
        if family.procedure.weighted:
            paragraphs.append("Weights " + ", ".join(map(pretty, family.procedure.weights)))
    if family.serial and family.to:
        paragraphs.append("Serial gate")
    level = f"Initial level {of_alpha(family.share)}"
    if family.share != 0 and not is_symbolic(family.share):
        shown = decimal_text(family.share * design.alpha)
        level += f" ({shown})"
    paragraphs.append(level)
    lines = [*wrapped(heading, _TEXT_WIDTH, bold=True)]
    lines += [line for text in paragraphs for line in wrapped(text, _TEXT_WIDTH)]
    if result:
        outcome = result.families[family.name]
        verb = "Retested" if outcome.retested else "Tested"
        reached = f"{verb} at {decimal_text(outcome.level)}" if outcome.level else "Not tested"
        lines += wrapped(reached, _TEXT_WIDTH, bold=True)
    return tuple(lines)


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
    lines = [Line(pretty(family.to[target]))]
    carried = None
    if result:
        amount = result.families[family.name].passed[target]
        if carried := amount > 0:
            lines.append(Line(decimal_text(amount), bold=True))
    ends = ("node", family.name), ("node", target)
    return Link(*ends, tuple(lines), gated=family.serial, carried=carried)


def _retest(earlier: Family, later: Family, result: Result | None) -> Link:
    carried = None
    if result:
        # A retest goes back through families that are wholly rejected already.
        names = list(result.families)
        before = names[: names.index(earlier.name) + 1]
        carried = any(result.families[name].retested for name in before)
    ends = ("node", later.name), ("node", earlier.name)
    return Link(*ends, (Line("retest"),), DOTTED, carried=carried)
