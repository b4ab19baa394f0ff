"""The section on restrictions, with the decision table of the closed test."""

from collections.abc import Iterator
from itertools import compress, product

from fbcompile.common.wording import listing
from fbcompile.design.model import Design
from fbcompile.exact.printing import level_text
from fbcompile.exact.values import tidy
from fbcompile.kernel.mixture import LocalTest
from fbcompile.reporting.document import Bullets, Document, Heading
from fbcompile.reporting.looks import as_compared

CITATIONS = {
    "standard": "Dmitrienko A, Tamhane AC (2011). Mixtures of multiple testing procedures for "
    "gatekeeping applications in clinical trials. Statistics in Medicine 30, 1473–1488.",
    "modified": "Kordzakhia G, Brechenmacher T, Ishida E, Dmitrienko A, Zheng WW, Li DF (2018). An "
    "enhanced mixture method for constructing gatekeeping procedures in clinical trials. Journal "
    "of Biopharmaceutical Statistics 28, 113–128.",
}
_MOST_TABLED = 9
_STEP = {"hochberg": "1/(k − j + 1) for Hochberg", "hommel": "j/k for Hommel"}
_COUNTED = {
    "standard": "n is the size of the family and m the number of its members in the intersection",
    "modified": "n is the number of the family's hypotheses that are not shut and m = k",
}


def describe_restrictions(document: Document, design: Design) -> None:
    assert design.mixture
    rules = [
        f"{name} is tested only if {rule}."
        for f in design.families
        for name, rule in f.rules.items()
    ]
    method = (
        f"The strategy is a closed test by the {design.mixture} mixture method. Within an "
        "intersection, a hypothesis is shut if its restriction cannot be met while the hypotheses "
        "in that intersection stand. Each family tests the k of its hypotheses that are in the "
        "intersection and not shut, comparing the j-th smallest p-value with the part "
        f"γ·s + (1 − γ)/n of its level. Here {_symbols(design)}. The family passes on the part "
        "1 − e of its level, with e = γ + (1 − γ)·m/n, or e = 0 if m = 0, where "
        f"{_COUNTED[design.mixture]}."
    )
    if design.exhaust:
        method += (
            " The test is alpha-exhaustive: in an intersection, a family is tested with γ = 1 if "
            "no alpha can pass from it, directly or through other families, to a hypothesis that "
            "is in the intersection and not shut. That does not change its e."
        )
    if any(family.procedure.weighted for family in design.families):
        method += " In a weighted family, sums of weights take the place of these counts."
    for family in design.families:
        if family.serial:
            method += f" {family.name} passes nothing on from an intersection that has any of it."
    document.add(
        Heading("Restrictions"),
        Bullets(rules),
        as_compared(design, method),
        "A hypothesis is rejected if every intersection that contains it is rejected, and its "
        "restriction is met.",
    )
    if design.plan and not design.plan.look_back:
        document.add(
            "An intersection counts as rejected if it holds one rejected at an earlier look."
        )
    count = 2 ** len(design.hypotheses) - 1
    if len(design.hypotheses) > _MOST_TABLED:
        document.add(
            f"The {count:,} intersections are too many to tabulate; the R script tests them all."
        )
        return
    document.add(
        f"Table {document.next_table} gives the test of each of the {count} intersections. The "
        "p-values in a list are taken from the smallest to the largest, and each is compared with "
        "the critical value in the same place."
    )
    document.table(
        "Decision table.", ("Intersection", "Rejected if any of these holds"), list(_rows(design))
    )


def _symbols(design: Design) -> str:
    """What s and γ are, for the procedures that this design uses."""
    names = [family.procedure.name for family in design.families]
    steps = [text for name, text in _STEP.items() if name in names]
    if not set(names) <= set(_STEP):
        steps.append("1/k otherwise" if steps else "1/k")
    gamma = "0 for Bonferroni and " if "bonferroni" in names else ""
    return f"s is {listing(steps)}; γ is {gamma}1 without truncation"


def _rows(design: Design) -> Iterator[tuple[str, str]]:
    assert design.restrictions
    for chosen in product((True, False), repeat=len(design.hypotheses)):
        members = list(compress(design.hypotheses, chosen))
        if members:
            tests = design.restrictions.funded_tests(members)
            conditions = [text for test in tests for text in _conditions(design, test)]
            yield " ∩ ".join(members), "; ".join(conditions) or "never"


def _conditions(design: Design, test: LocalTest) -> list[str]:
    levels = [
        level_text(tidy(test.share * part), design.alpha) for part in test.critical or test.weights
    ]
    if test.critical and test.members[1:]:
        return [f"ordered p({', '.join(test.members)}) ≤ ({', '.join(levels)})"]
    return [f"p({name}) ≤ {level}" for name, level in zip(test.members, levels, strict=True)]
