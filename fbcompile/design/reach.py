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
    return nx.from_dict_of_lists(
        {family.name: list(family.to) for family in design.families}, create_using=nx.DiGraph
    )
