"""The former home of names that are now in the kernel."""

from collections.abc import Set

from fbcompile.design.model import Design
from fbcompile.kernel.mixture import LocalTest as LocalTest


def local_tests(design: Design, members: Set[str]) -> list[LocalTest]:
    assert design.restrictions
    return design.restrictions.funded_tests(members)
