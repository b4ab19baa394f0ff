"""Where alpha can go in a design."""

import networkx as nx

from fbcompile.design.model import Design


def testable_families(design: Design) -> set[str]:
    """The families that some outcome gives a level above 0."""
    by_name = {family.name: family for family in design.families}
    reached = [family.name for family in design.families if family.share != 0]
    for name in reached:  # It grows as we go.
        if by_name[name].can_pass:
            reached += by_name[name].exits.keys() - reached
    return set(reached)


def dag_of(design: Design) -> "nx.DiGraph[str]":
    """By `to` alone."""
    dag: nx.DiGraph[str] = nx.DiGraph()
    dag.add_nodes_from(family.name for family in design.families)
    dag.add_edges_from((family.name, to) for family in design.families for to in family.to)
    return dag
