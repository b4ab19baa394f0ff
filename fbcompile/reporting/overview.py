"""The opening section: the hypotheses, alpha, and what is still to be fixed."""

from fbcompile.common.wording import counted, listing
from fbcompile.exact.printing import exact_text, pretty_name
from fbcompile.reporting.compiled import Compiled
from fbcompile.reporting.document import Document, Heading, Paragraph
from fbcompile.reporting.numbers import capital
from fbcompile.strategy.base import Strategy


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
    sided = {None: "", 1: "one-sided ", 2: "two-sided "}[strategy.sides]
    alpha = f" = {exact_text(strategy.alpha)}" if strategy.alpha else ""
    claim = "is meant to be held" if compiled.doubts else "is controlled"
    document.add(
        Heading("Hypotheses and overall significance level"),
        f"The testing strategy covers {count}{where}. The familywise error rate, which is the "
        f"probability of rejecting any true null hypothesis, {claim} at the overall "
        f"{sided}significance level α{alpha}."
        + (f" All p-values are {sided.strip()}." if sided else ""),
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
    if free := ["alpha"] * (strategy.alpha is None) + list(strategy.free_parameters):
        ranges = f" They must satisfy {listing(checked.requirements, most=None)}."
        document.add(
            Paragraph(
                f"Values for the parameters ({listing(map(pretty_name, free), most=None)}) are to "
                f"be fixed before the data are unblinded.{ranges * bool(checked.requirements)}",
                strong=True,
            )
        )


def _null_hypothesis(strategy: Strategy, name: str) -> str:
    endpoint = strategy.endpoints.get(name)
    return f"{capital(endpoint.null_hypothesis)}." if endpoint else ""
