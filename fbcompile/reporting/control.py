"""The section on why the familywise error rate holds, and on what is assumed."""

from fbcompile.common.wording import listing
from fbcompile.design.model import Design
from fbcompile.reporting.document import Document, Heading, Paragraph
from fbcompile.strategy.checked import CheckResult

STRONG_CONTROL = (
    "controls the familywise error rate at α in the strong sense, that is, whichever null "
    "hypotheses are true"
)
_LOCAL = (
    "Each local procedure controls the error rate of its family, has a bound that cannot fall as "
    "fewer hypotheses are rejected, and rejects no less at a higher level."
)


def design_argument(design: Design) -> str:
    if design.mixture:
        return (
            "In every intersection, a family's test errs with probability at most the part e of "
            "its level, and only the rest is passed on. These parts sum to at most α, so each "
            f"intersection is tested at level α, and the closed test {STRONG_CONTROL} (Dmitrienko "
            "and Tamhane, 2011). Holding a hypothesis back for its restrictions can only lower "
            "that rate."
        )
    if design.recycles:
        return (
            "The initial levels sum to at most α, and no family passes on more than its error-rate "
            f"bound leaves unused. {_LOCAL} Recycling goes beyond the conditions of Qiu, Yu and "
            "Guo, in which alpha moves only forwards, so it needs an argument of its own. First, "
            "every piece of alpha comes to rest in at most one family, so whichever hypotheses "
            "are left, the families together hold at most α. Second, a rejection never lowers "
            "the level of a family that has a hypothesis left. Until the first false rejection, "
            "therefore, no family is tested above the level that it would have if just the true "
            "null hypotheses were left, and at those levels the chances of an error sum to at "
            f"most α. So the strategy {STRONG_CONTROL}."
        )
    text = (
        "The initial levels sum to at most α. Alpha moves only to later layers, and no family "
        f"passes on more than its error-rate bound leaves unused. {_LOCAL} Under these five "
        f"conditions the strategy {STRONG_CONTROL} (Qiu, Yu and Guo; Dmitrienko, Tamhane and "
        "Wiens, 2008)."
    )
    if design.retest and len(design.families) > 1:
        text += (
            " Retesting keeps this control. Take the last family with a true null hypothesis: "
            "no earlier family is retested unless an error has already been made, and the family "
            "itself is retested only at a level that the families before it left unused."
        )
    return text


def describe_control(document: Document, argument: str, checked: CheckResult) -> None:
    document.add(Heading("Control of the familywise error rate"), argument)
    unproved = [condition.name for condition in checked.conditions if condition.status != "proved"]
    if unproved:
        warning = f"{listing(unproved)} could only be sampled, not proved."
        document.add(Paragraph(warning, strong=True))
    valid = "Each p-value is assumed to be valid for its null hypothesis."
    if checked.assumptions:
        document.add(
            f"{valid} Nothing is assumed about the dependence between hypotheses, beyond what "
            "follows.",
            *checked.assumptions,
        )
    elif unproved:
        document.add(valid)
    else:
        document.add(f"{valid} Nothing is assumed about the dependence between test statistics.")
