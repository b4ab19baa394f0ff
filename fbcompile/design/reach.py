"""Where alpha can go in a design."""

from fbcompile.design.model import Design


def testable_families(design: Design) -> set[str]:
    """The families that some outcome gives a level above 0."""
    by_name = {family.name: family for family in design.families}
    reached = [family.name for family in design.families if family.share != 0]
    for name in reached:  # It grows as we go.
        if by_name[name].can_pass:
            reached += by_name[name].exits.keys() - reached
    return set(reached)
