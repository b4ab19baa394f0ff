"""The opening section: the hypotheses, alpha, and what is still to be fixed."""

from fbcompile.common.wording import counted, listing
from fbcompile.exact.printing import pretty_name
from fbcompile.reporting.compiled import Compiled
from fbcompile.reporting.document import Document, Heading, Paragraph
from fbcompile.reporting.numbers import capital, overall_level
from fbcompile.strategy.base import Strategy

_SIDES = {None: "", 1: " All p-values are one-sided.", 2: " All p-values are two-sided."}


def describe_hypotheses(document: Document, compiled: Compiled) -> None:
    strategy, checked = compiled.strategy, compiled.checked
    families = compiled.design.families if compiled.design else ()
    names = strategy.tested
    titles = {name: family.title for family in families for name in family.hypotheses}
    records = [
        {
            "Family": titles.get(name, ""),
            "Hypothesis": name,
            "Description": strategy.labels.get(name, ""),
            "Null hypothesis": _null_hypothesis(strategy, name),
        }
        for name in names
    ]
    count = counted(len(names), "null hypothesis", "null hypotheses")
    if families:
        count += f" in {counted(len(families), 'family', 'families')}"
    tabled = bool(families or strategy.labels or strategy.endpoints)
    where = f" (Table {document.next_table})" if tabled else f": {listing(names, most=None)}"
    claim = "is meant to be held" if compiled.doubts else "is controlled"
    document.add(
        Heading("Hypotheses and overall significance level"),
        f"The testing strategy covers {count}{where}. The familywise error rate, which is the "
        f"probability of rejecting any true null hypothesis, {claim} at {overall_level(strategy)}."
        f"{_SIDES[strategy.sides]}",
    )
    if tabled:
        document.tabulate("The hypotheses.", records)
    if strategy.endpoints:
        note = "Each effect compares the experimental arm with its control."
        if unstated := [name for name in names if name not in strategy.endpoints]:
            note += f" The measure and margin of {listing(unstated, most=None)} are not given here."
        document.add(Paragraph(note, small=True))
    if strategy.endpoints and strategy.sides == 2:
        document.add(
            "A result on the wrong side of its margin, which is the side of the null hypothesis "
            "stated here, is no claim and passes no alpha: it is tested as p = 1."
        )
    if strategy.plan:
        warning = (
            "The trial has interim looks. Every level and critical value below is therefore spread "
            "over the looks: a nominal p-value is compared with the boundary for that level and "
            "look, as given under Interim looks, and not with the level itself."
        )
        document.add(Paragraph(warning, strong=True))
    free = list(strategy.free_parameters)
    if strategy.alpha is None:
        free.insert(0, "alpha")
    if free:
        parameters = listing(map(pretty_name, free), most=None)
        text = (
            f"Values for the parameters ({parameters}) are to be fixed before the data are "
            "unblinded."
        )
        if checked.requirements:
            text += f" They must satisfy {listing(checked.requirements, most=None)}."
        document.add(Paragraph(text, strong=True))


def _null_hypothesis(strategy: Strategy, name: str) -> str:
    endpoint = strategy.endpoints.get(name)
    return f"{capital(endpoint.null_hypothesis)}." if endpoint else ""
