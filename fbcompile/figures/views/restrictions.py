"""What stands in for the hypothesis view of a design with restrictions, which has no graph."""

from __future__ import annotations

from fbcompile.design.model import Design
from fbcompile.figures.diagram import Diagram, Frame, Link, Sheet
from fbcompile.figures.style import DOTTED, tones
from fbcompile.figures.text import Line
from fbcompile.figures.views.grouping import family_clusters
from fbcompile.figures.views.hypotheses import arranged, as_clusters, name_tag
from fbcompile.figures.views.marks import Marks
from fbcompile.figures.views.nodes import Facts, nodes_of

EITHER = "or"


def restriction_diagram(design: Design, marks: Marks) -> Diagram:
    """A line from each hypothesis to those that require it, but for those that others imply."""
    links: dict[tuple[str, str], str] = {}
    needs: dict[str, set[str]] = {}
    for family in design.families:
        for name in family.hypotheses:
            every, some = family.requires.get(name, ()), family.requires_any.get(name, ())
            implied = {earlier for other in every for earlier in needs[other]}
            needs[name] = implied.union(every)
            links |= {(other, name): "" for other in every if other not in implied}
            if needs[name].isdisjoint(some):
                links |= {(other, name): EITHER if some[1:] else "" for other in some}
    clusters = family_clusters(design)
    pieces, framed = arranged(clusters, links, design.layout)
    colours = {cluster.name: tones(index) for index, cluster in enumerate(clusters)}
    facts = {name: Facts((name,)) for name in design.hypotheses}
    drawn = []
    for piece, nodes in nodes_of(pieces, facts, colours, marks).items():
        own = colours[piece.cluster.name]
        frame = Frame(own.pale, own.dark, (name_tag(piece),))
        drawn += as_clusters(piece, nodes, frame if framed else None, own)
    lines = tuple(
        Link(("node", a), ("node", b), (Line(text),) if text else (), DOTTED, condition=True)
        for (a, b), text in links.items()
    )
    return Diagram(tuple(drawn), (Sheet("Restrictions", lines),))
