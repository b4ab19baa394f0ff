"""The sections that describe a design: its order and each family's rule.

A protocol must not cut a list short.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby

from fbcompile.common.wording import counted, listing
from fbcompile.design.family import Family
from fbcompile.design.model import Design
from fbcompile.exact.printing import level_text, rounded_text
from fbcompile.exact.values import Value, is_symbolic, tidy, total
from fbcompile.reporting.document import Bullets, Document, Heading
from fbcompile.reporting.looks import as_compared, how_to_compare
from fbcompile.reporting.numbers import capital, level, weight


def describe_families(document: Document, design: Design) -> None:
    if len(design.hypotheses) == 1:
        (family,) = design.families
        limit = "α" if family.share == 1 else level(design, family.share)
        if design.plan:
            limit = f"that look's boundary for the level {limit}"
        document.add(
            Heading(f"Family {family.title}"),
            f"{design.hypotheses[0]} is rejected if its p-value is at most {limit}.",
        )
        return
    _order(document, design)
    document.add(Heading("Testing within each family"))
    if rules := [family.procedure.rule for family in design.families if family.hypotheses[1:]]:
        in_order = bool(design.mixture) or any("smallest" in rule for rule in rules)
        document.add(how_to_compare(design, in_order))
    highest = _highest_shares(design)
    for family in design.families:
        _family(document, design, family, highest[family.name])
    if design.retest and len(design.families) > 1:
        _retesting(document, design)


def _order(document: Document, design: Design) -> None:
    layers = [
        listing((family.name for family in layer), most=None)
        for _, layer in groupby(design.families, lambda family: family.layer)
    ]
    steps = ", then ".join(layers)
    if len(design.families) == 1:
        order = f"There is one family, {design.families[0].name}."
    elif design.recycles:
        order = (
            "The families are tested in rounds, as described under Recycling. A family whose level "
            "is 0 is not tested."
        )
    elif design.mixture:
        order = (
            f"The families rank in this order: {steps}. They are tested together "
            "by the closed test described under Restrictions."
        )
    else:
        order = f"The families are tested in this order: {steps}."
        if len(layers) < len(design.families):
            order += " Families in the same layer do not affect each other."
        if any(family.exits for family in design.families):
            order += " A family's level is its initial level plus whatever earlier ones pass to it."
        if any(family.share == 0 for family in design.families):
            order += " A family whose level is 0 is not tested."
    document.add(
        Heading("Order of testing"),
        f"{order} A p-value equal to its critical value counts as meeting it. Table "
        f"{document.next_table} gives the procedures and initial levels.",
    )
    document.table(
        "Families, local procedures and initial significance levels.",
        ("Layer", "Family", "Procedure", "Initial level"),
        [
            (str(f.layer), f.title, capital(f.procedure.title), level(design, f.share))
            for f in design.families
        ],
    )


def _highest_shares(design: Design) -> dict[str, Value]:
    """Each family's share of alpha when all that can be rejected before it is."""
    shares = {family.name: family.share for family in design.families}
    for family in () if design.recycles else design.families:  # Recycling has its own table.
        freed = shares[family.name] * family.freed(family.procedure.untestable)
        for target, coefficient in family.to.items():
            shares[target] = tidy(shares[target] + freed * coefficient)
    return shares


def _family(document: Document, design: Design, family: Family, highest: Value) -> None:
    procedure, members = family.procedure, listing(family.hypotheses, most=None)
    opening = f"{family.name} holds only {members}."
    if len(family.hypotheses) > 1:
        name, bracket, gamma = procedure.title.partition(" (")
        source = f", after {procedure.reference}" if procedure.reference else ""
        opening = f"{members} are tested by the {name} procedure{bracket}{gamma}{source}."
    levels = {}
    if family.share != 0:
        rises = design.recycles or highest != family.share
        levels["At the initial level" if rises else "At the level"] = family.share
    if highest != family.share:
        levels["At the highest level"] = highest
    reach = f"The family's level is {level(design, highest)}."
    if design.recycles:
        reach = f"The family's level is {level(design, family.share)} at first."
    elif highest != family.share:
        reach = (
            f"The family's level is {level(design, family.share)} at first, and can rise to "
            f"{level(design, highest)} through earlier rejections."
        )
    if design.mixture:
        document.add(Heading(f"Family {family.title}", 3), f"{opening} {reach}")
        return
    header, rows = _critical_values(design, family, levels)
    rule = as_compared(design, procedure.rule)
    if design.plan and len(family.hypotheses) == 1:
        rule = "It is rejected if its nominal p-value is at most the boundary for its level."
    pointer = f" Table {document.next_table} gives the critical values." if rows else ""
    document.add(Heading(f"Family {family.title}", 3), f"{opening} {rule} {reach}{pointer}")
    if rows:
        spread = " Each is a level to be spread over the looks." if design.plan else ""
        document.table(
            f"Critical values in family {family.name}.{spread}", ("Applies to", *header), rows
        )
    document.add(_passing(family) if len(design.families) > 1 else "")


def _critical_values(
    design: Design, family: Family, shares: dict[str, Value]
) -> tuple[list[str], list[Sequence[str]]]:
    """The headings and rows of a table with a column for each of these shares of alpha."""
    procedure = family.procedure
    if procedure.joint:  # They are no fixed parts of the level, so they need a number.
        shares = {title: share for title, share in shares.items() if not is_symbolic(share)}
    header = [f"{title} {level_text(share, design.alpha)}" for title, share in shares.items()]
    if procedure.joint:
        columns = [procedure.nominal_schedule(design.alpha * share) for share in shares.values()]
        return header, [
            (row[0][0], *(rounded_text(value, 5) for _, value in row))
            for row in zip(*columns, strict=True)
        ]
    return ["Part of the family's level", *header], [
        (
            what if procedure.weighted or procedure.ordered else as_compared(design, what),
            weight(part),
            *(level_text(tidy(part * share), design.alpha) for share in shares.values()),
        )
        for what, part in (procedure.schedule() if len(family.hypotheses) > 1 else [])
    ]


def _passing(family: Family) -> str:
    if not family.exits:
        return f"{family.name} passes nothing on to other families."
    procedure, single = family.procedure, len(family.hypotheses) == 1
    everything = f"{family.hypotheses[0]} is" if single else "all of its hypotheses are"
    split = listing((f"{weight(part)} to {name}" for name, part in family.exits.items()), most=None)
    where = f"is shared out as follows: {split}"
    if list(family.exits.values()) == [1]:
        where = f"passes to {next(iter(family.exits))}"
    elif total(family.exits.values()) != 1:
        where += ", and any remainder is not used"
    text = f"If {everything} rejected, the whole level of {family.name} {where}."
    if family.serial or not (procedure.passes_early or procedure.opaque):
        return f"{text} Otherwise nothing is passed on."
    size = len(family.hypotheses)
    if procedure.ordered or procedure.weighted or size > 8:
        return (
            f"{text} Otherwise the part 1 − e(A) of its level is passed on in the same way, where "
            "A is the set of its hypotheses that are not rejected, and e(A) is "
            f"{procedure.bound_formula}."
        )
    parts = (
        f"{weight(family.freed(family.hypotheses[count:]))} after {counted(count, 'rejection')}"
        for count in range(1, size)
    )
    return (
        f"{text} If only some are rejected, a part of the level is passed on in the same way: "
        f"{listing(parts)}. If none is rejected, nothing is passed on."
    )


def _retesting(document: Document, design: Design) -> None:
    *earlier, last = design.families
    text = (
        f"If every hypothesis in {last.name} is rejected, {earlier[-1].name} is tested again, at "
        "the level that it had and without truncation."
    )
    if len(earlier) > 1:
        text += (
            " If it is then wholly rejected, the family before it is retested in the same way, and "
            "so on backwards; retesting stops at the first family that is not wholly rejected."
        )
    retests = [f"{f.name} is retested by: {f.procedure.untruncated().title}." for f in earlier]
    document.add(
        Heading("Retesting"), f"{text} A rejection is never withdrawn.", Bullets(retests[::-1])
    )
