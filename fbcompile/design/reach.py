"""Where alpha can go in a design."""

from fbcompile.common.reach import reached
from fbcompile.design.model import Design


def testable_families(design: Design) -> set[str]:
    """The families that some outcome gives a level above 0."""
    onward = {family.name: family.exits if family.can_pass else {} for family in design.families}
    funded = [family.name for family in design.families if family.share != 0]
    return set(reached(funded, onward.__getitem__))
