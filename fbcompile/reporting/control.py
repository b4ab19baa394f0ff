"""The section on why the familywise error rate holds, and on what is assumed."""

from fbcompile.design.model import Design
from fbcompile.graph.model import HypothesisGraph
from fbcompile.reporting.compiled import Compiled
from fbcompile.reporting.document import Bullets, Document, Heading, Paragraph
from fbcompile.reporting.numbers import in_print

_STRONG_CONTROL = (
    "controls the familywise error rate at α in the strong sense, that is, whichever null "
    "hypotheses are true"
)
_LOCAL = (
    "Each local procedure controls the error rate of its family, has a bound that cannot fall as "
    "fewer hypotheses are rejected, and rejects no less at a higher level."
)


def _design_argument(design: Design) -> str:
    if design.mixture:
        whole = " A family that is not truncated uses only alpha that no later test could have."
        return (
            "In every intersection, a family's test errs with probability at most the part e of "
            "its level, and only the rest is passed on. These parts sum to at most α, so each "
            f"intersection is tested at level α, and the closed test {_STRONG_CONTROL} (Dmitrienko "
            "and Tamhane, 2011). Holding a hypothesis back for its restrictions can only lower "
            f"that rate.{whole if design.exhaust else ''}"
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
            f"most α. So the strategy {_STRONG_CONTROL}."
        )
    text = (
        "The initial levels sum to at most α. Alpha moves only to later layers, and no family "
        f"passes on more than its error-rate bound leaves unused. {_LOCAL} Under these "
        f"conditions the strategy {_STRONG_CONTROL} (Qiu, Yu and Guo; Dmitrienko, Tamhane and "
        "Wiens, 2008)."
    )
    if design.retest and len(design.families) > 1:
        text += (
            " Retesting keeps this control. Take the last family with a true null hypothesis: "
            "no earlier family is retested unless an error has already been made, and the family "
            "itself is retested only at a level that the families before it left unused."
        )
    return text


def _graph_argument(graph: HypothesisGraph) -> str:
    tests = "valid tests of its groups" if graph.tests else "a weighted Bonferroni test"
    return (
        "The initial weights sum to at most 1, and so do the transitions out of each hypothesis. "
        "The graph therefore gives every intersection of hypotheses weights that sum to at most 1, "
        f"and the algorithm is the closed test that uses {tests} for each. So it "
        f"{_STRONG_CONTROL} (Bretz et al., 2009)."
    )


def _argument(compiled: Compiled) -> str:
    strategy = compiled.strategy
    if len(strategy.tested) == 1:
        spent = ", which its boundaries spread over the looks" if strategy.plan else ""
        return f"There is one hypothesis, so the error rate is at most its level{spent}."
    if compiled.design:
        text = _design_argument(compiled.design)
    else:
        assert compiled.graph
        text = _graph_argument(compiled.graph)
    if strategy.plan:
        text += (
            " The looks keep this control, since a hypothesis's boundaries spend at most its level "
            "and are never stricter at a higher level (Maurer and Bretz, 2013)."
        )
    return text


def warn_if_not_controlled(document: Document, compiled: Compiled) -> None:
    if compiled.doubts:
        warning = "Control of the familywise error rate is not proved for this strategy."
        document.add(Paragraph(warning, strong=True), *compiled.doubts)


def describe_control(document: Document, compiled: Compiled) -> None:
    checked = compiled.checked
    document.add(Heading("Control of the familywise error rate"))
    valid = "Each p-value is assumed to be valid for its null hypothesis."
    if compiled.doubts:
        warn_if_not_controlled(document, compiled)
        document.add(valid)
    else:
        document.add(_argument(compiled))
        rest = "hypotheses, beyond what follows" if checked.assumptions else "test statistics"
        if len(compiled.strategy.tested) > 1:
            valid += f" Nothing is assumed about the dependence between {rest}."
        document.add(valid)
    document.add(*(each for each in checked.assumptions if each not in compiled.doubts))
    if warnings := [w.message for w in checked.warnings if w.message not in compiled.doubts]:
        document.add(
            Heading("Warnings from the check of the strategy", 3), Bullets(in_print(warnings))
        )
