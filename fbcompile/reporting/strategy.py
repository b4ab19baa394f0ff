"""The sections that describe the design: hypotheses, order, rules and error control.

A protocol must not cut a list short.
"""

from __future__ import annotations

from itertools import groupby

from fbcompile.common.wording import counted, listing
from fbcompile.design.family import Family
from fbcompile.design.model import Design
from fbcompile.exact.printing import decimal_text, exact_text, of_alpha, pretty, pretty_name
from fbcompile.exact.values import Value, is_symbolic, tidy, total
from fbcompile.reporting.document import Bullets, Document, Heading, Paragraph
from fbcompile.strategy.checked import CheckResult


def describe(document: Document, design: Design, checked: CheckResult) -> None:
    _hypotheses(document, design, checked)
    _order(document, design)
    document.add(Heading("Testing within each family"))
    highest = _highest_shares(design)
    for family in design.families:
        _family(document, design, family, highest[family.name])
    if design.retest and len(design.families) > 1:
        _retesting(document, design)
    _control(document, design, checked)


def _named(family: Family) -> str:
    return f"{family.name} ({family.label})" if family.label else family.name


def _level(design: Design, share: Value) -> str:
    """Such as 0.04 (4α/5)."""
    if is_symbolic(share) or share == 0:
        return of_alpha(share)
    return f"{_number(design, share)} ({of_alpha(share)})"


def _number(design: Design, share: Value) -> str:
    if is_symbolic(share):
        return of_alpha(share)
    level = design.alpha * share
    return (
        decimal_text(level)
        if decimal_text(level) == exact_text(level)
        else f"≈ {decimal_text(level)}"
    )


def _hypotheses(document: Document, design: Design, checked: CheckResult) -> None:
    sided = {None: "", 1: "one-sided ", 2: "two-sided "}[design.sides]
    count = counted(len(design.hypotheses), "null hypothesis", "null hypotheses")
    families = counted(len(design.families), "family", "families")
    document.add(
        Heading("Hypotheses and overall significance level"),
        f"The testing strategy covers {count} in {families} (Table {document.next_table}). The "
        "familywise error rate, which is the probability of rejecting any true null hypothesis, is "
        f"controlled at the overall {sided}significance level α = {exact_text(design.alpha)}."
        + (f" All p-values are {sided.strip()}." if sided else ""),
    )
    width = 3 if design.labels else 2
    document.table(
        "Null hypotheses by family.",
        ("Family", "Hypothesis", "Description")[:width],
        [
            (_named(family), name, design.labels.get(name, ""))[:width]
            for family in design.families
            for name in family.hypotheses
        ],
    )
    if free := design.free_parameters:
        ranges = f" They must satisfy {listing(checked.requirements, most=None)}."
        document.add(
            Paragraph(
                f"Values for the parameters ({listing(map(pretty_name, free))}) are to be fixed "
                f"before the data are unblinded.{ranges * bool(checked.requirements)}",
                strong=True,
            )
        )


def _order(document: Document, design: Design) -> None:
    layers = [list(group) for _, group in groupby(design.families, lambda family: family.layer)]
    if len(design.families) == 1:
        order = f"There is one family, {design.families[0].name}."
    else:
        steps = (listing((family.name for family in layer), most=None) for layer in layers)
        order = f"The families are tested in this order: {', then '.join(steps)}."
        if len(layers) < len(design.families):
            order += " Families in the same layer do not affect each other."
        order += (
            " A family's level is its initial level plus whatever earlier families pass to it. A "
            "family whose level is 0 is not tested."
        )
    document.add(
        Heading("Order of testing"),
        f"{order} A p-value equal to its critical value counts as meeting it. Table "
        f"{document.next_table} gives the procedures and initial levels.",
    )
    document.table(
        "Families, local procedures and initial significance levels.",
        ("Layer", "Family", "Procedure", "Initial level"),
        [
            (str(f.layer), _named(f), _capital(f.procedure.title), _level(design, f.share))
            for f in design.families
        ],
    )


def _capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def _highest_shares(design: Design) -> dict[str, Value]:
    """Each family's share of alpha when all that can be rejected before it is."""
    shares = {family.name: family.share for family in design.families}
    for family in design.families:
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
    if family.share != 0 or highest == 0:
        levels["At the initial level" if highest != family.share else "At the level"] = family.share
    if highest != family.share:
        levels["At the highest level"] = highest
    reach = f"The family's level is {_level(design, highest)}."
    if highest != family.share:
        reach = (
            f"The family's level is {_level(design, family.share)} at first, and can rise to "
            f"{_level(design, highest)} through earlier rejections."
        )
    schedule = procedure.schedule() if len(family.hypotheses) > 1 else []
    pointer = f" Table {document.next_table} gives the critical values." * bool(schedule)
    document.add(
        Heading(f"Family {_named(family)}", 3), f"{opening} {procedure.rule} {reach}{pointer}"
    )
    if schedule:
        document.table(
            f"Critical values in family {family.name}.",
            (
                "Applies to",
                "Part of the family's level",
                *(f"{title} {_number(design, share)}" for title, share in levels.items()),
            ),
            [
                (what, pretty(part), *(_number(design, tidy(part * s)) for s in levels.values()))
                for what, part in schedule
            ],
        )
    document.add(_passing(family) if len(design.families) > 1 else "")


def _passing(family: Family) -> str:
    if not family.to:
        return f"{family.name} passes nothing on to later families."
    procedure, single = family.procedure, len(family.hypotheses) == 1
    everything = f"{family.hypotheses[0]} is" if single else "all of its hypotheses are"
    split = listing((f"{pretty(part)} to {name}" for name, part in family.to.items()), most=None)
    where = f"is shared out as follows: {split}"
    if list(family.to.values()) == [1]:
        where = f"passes to {next(iter(family.to))}"
    elif total(family.to.values()) != 1:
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
        f"{pretty(family.freed(family.hypotheses[count:]))} after {counted(count, 'rejection')}"
        for count in range(1, size)
    )
    return (
        f"{text} If only some are rejected, a part of the level is passed on in the same way: "
        f"{listing(parts)}. If none is rejected, nothing is passed on."
    )


def _retesting(document: Document, design: Design) -> None:
    *earlier, last = design.families
    document.add(
        Heading("Retesting"),
        f"If every hypothesis in {last.name} is rejected, {earlier[-1].name} is tested again, at "
        "the level that it had and without truncation."
        + (
            " If it is then wholly rejected, the family before it is retested in the same way, and "
            "so on backwards; retesting stops at the first family that is not wholly rejected."
        )
        * (len(earlier) > 1)
        + " A rejection is never withdrawn.",
        Bullets(
            [f"{f.name} is retested by: {f.procedure.retested().title}." for f in earlier[::-1]]
        ),
    )


def _control(document: Document, design: Design, checked: CheckResult) -> None:
    unproved = [condition.name for condition in checked.conditions if condition.status != "proved"]
    text = (
        "The initial levels sum to at most α. Alpha moves only to later layers, and no family "
        "passes on more than its error-rate bound leaves unused. Each local procedure controls the "
        "error rate of its family, has a bound that cannot fall as fewer hypotheses are rejected, "
        "and rejects no less at a higher level. Under these five conditions the strategy controls "
        "the familywise error rate at α in the strong sense, that is, whichever null hypotheses "
        "are true (Qiu, Yu and Guo; Dmitrienko, Tamhane and Wiens, 2008)."
    )
    if design.retest and len(design.families) > 1:
        text += (
            " Retesting keeps this control. Take the last family with a true null hypothesis: "
            "no earlier family is retested unless an error has already been made, and the family "
            "itself is retested only at a level that the families before it left unused."
        )
    document.add(Heading("Control of the familywise error rate"), text)
    if unproved:
        warning = f"For the user-defined procedures, {listing(unproved)} were sampled, not proved."
        document.add(Paragraph(warning, strong=True))
    valid = "Each p-value is assumed to be valid for its null hypothesis"
    if checked.assumptions:
        document.add(
            f"{valid}. Nothing is assumed about the dependence between families.",
            *checked.assumptions,
        )
    elif unproved:
        document.add(f"{valid}.")
    else:
        document.add(f"{valid}. Nothing is assumed about the dependence between test statistics.")
