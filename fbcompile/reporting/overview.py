"""The opening section: the hypotheses, alpha, and what is still to be fixed."""

from fbcompile.common.wording import counted, listing
from fbcompile.exact.printing import exact_text, pretty_name
from fbcompile.reporting.document import Document, Heading, Paragraph
from fbcompile.strategy.base import Strategy
from fbcompile.strategy.checked import CheckResult


def describe_hypotheses(
    document: Document,
    strategy: Strategy,
    checked: CheckResult,
    families: dict[str, tuple[str, ...]],
) -> None:
    """`families` gives the members under each title; it is empty for a graph."""
    sided = {None: "", 1: "one-sided ", 2: "two-sided "}[strategy.sides]
    count = counted(len(strategy.tested), "null hypothesis", "null hypotheses")
    count += f" in {counted(len(families), 'family', 'families')}" * bool(families)
    tabled = bool(families or strategy.labels)
    where = (
        f" (Table {document.next_table})" if tabled else f": {listing(strategy.tested, most=None)}"
    )
    alpha = f" = {exact_text(strategy.alpha)}" if strategy.alpha else ""
    document.add(
        Heading("Hypotheses and overall significance level"),
        f"The testing strategy covers {count}{where}. The familywise error rate, which is the "
        "probability of rejecting any true null hypothesis, is controlled at the overall "
        f"{sided}significance level α{alpha}."
        + (f" All p-values are {sided.strip()}." if sided else ""),
    )
    if tabled:
        columns = slice(0 if families else 1, 3 if strategy.labels else 2)
        document.table(
            "Null hypotheses by family." if families else "Null hypotheses.",
            ("Family", "Hypothesis", "Description")[columns],
            [
                (title, name, strategy.labels.get(name, ""))[columns]
                for title, members in (families or {"": strategy.tested}).items()
                for name in members
            ],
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
