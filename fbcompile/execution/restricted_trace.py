"""The closed test of a design with restrictions, in words."""

from __future__ import annotations

from collections.abc import Mapping, Sequence, Set
from fractions import Fraction

from fbcompile.common.wording import listing
from fbcompile.design.family import Family
from fbcompile.design.model import Design
from fbcompile.exact.printing import told_apart
from fbcompile.execution.trace import Trace, decision_line
from fbcompile.kernel import mixture
from fbcompile.kernel.loop import PValues, Round, rejected_in
from fbcompile.strategy.result import Step


def restricted_trace(design: Design, p: PValues, rounds: Sequence[Round]) -> Trace:
    test, alpha = rounds[0].allocations[0].procedure, design.alpha
    assert isinstance(test, mixture.MixtureTest)
    steps, rejected = test.step_pvalues(p), rejected_in(rounds)
    largest = test.largest_pvalues(steps)
    adjusted = test.within_restrictions(largest)
    method = (
        f"All {2 ** len(largest) - 1:,} intersections are tested. A hypothesis is rejected if "
        "every intersection that holds it falls, and its restrictions are met."
    )
    title = f"Closed test by the {design.mixture} mixture method"
    trace = Trace([Step(title + ", exhausting alpha" * design.exhaust, (method,))])
    for family in design.families:
        lines = []
        for name in family.hypotheses:
            members = _smallest_intersection(steps, family, name, largest[name])
            which = " ∩ ".join(members) if members[1:] else f"{name} alone"
            own, bound = told_apart(largest[name], alpha)
            sign = "≤" if largest[name] <= alpha else ">"
            reason = f"its hardest intersection is {which}, with p = {own} {sign} {bound}"
            if unmet := _unmet(family, name, rejected):
                reason = f"{unmet}; {reason}"
            elif adjusted[name] > largest[name]:
                reason += "; its adjusted p-value is raised to that of what it requires"
            trace.told[name] = None, reason
            lines.append(decision_line(name, name in rejected, reason))
        trace.steps.append(Step(f"{family.title}: {family.procedure.title}", tuple(lines)))
    return trace


def _smallest_intersection(
    steps: Mapping[mixture.Step, Fraction], family: Family, name: str, p: Fraction
) -> tuple[str, ...]:
    """Of those that hold the name and have this p-value, since it is the easiest to read."""
    onward: dict[int, tuple[str, ...]] = {mixture.END: ()}
    for step, own in steps.items():
        present = step.test.present
        holds_it = name in present or step.test.family is not family
        if holds_it and step.after in onward and own >= p:
            members = present + onward[step.after]
            onward[step.before] = min(onward.get(step.before, members), members, key=len)
    return onward[step.before]


def _unmet(family: Family, name: str, rejected: Set[str]) -> str:
    if failed := [other for other in family.requires.get(name, ()) if other not in rejected]:
        return f"it requires {listing(failed)}, which {'are' if failed[1:] else 'is'} not rejected"
    if (any_of := family.requires_any.get(name)) and rejected.isdisjoint(any_of):
        return f"it requires {listing(any_of, 'or')}, and none is rejected"
    return ""
