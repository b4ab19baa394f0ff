"""Where alpha can go in a design."""

import networkx as nx

from fbcompile.design.model import Design


def testable_families(design: Design) -> set[str]:
    """The families that some outcome gives a level above 0."""
    reached = {family.name for family in design.families if family.share != 0}
    for family in design.families:
        if family.name in reached and family.can_pass:
            reached.update(family.to)
    return reached


def dag_of(design: Design) -> "nx.DiGraph[str]":
    dag: nx.DiGraph[str] = nx.DiGraph()
    dag.add_nodes_from(family.name for family in design.families)
    dag.add_edges_from((family.name, to) for family in design.families for to in family.to)
    return dag
