"""Say why a valid design meets the five conditions, and what in it looks unintended."""

from __future__ import annotations

from dataclasses import replace

from fbcompile.common.errors import Origin, Problem, origin_of
from fbcompile.common.wording import listing
from fbcompile.design.family import Family
from fbcompile.design.model import Design
from fbcompile.design.parse_family import rounding_hint
from fbcompile.design.reach import testable_families
from fbcompile.exact.printing import level_text, of_alpha, pretty, weight_text
from fbcompile.exact.values import is_symbolic, total
from fbcompile.procedures.custom import BoundCustom
from fbcompile.strategy import fields
from fbcompile.strategy.checked import CheckResult, Condition, checked_requirements


def check_design(design: Design) -> CheckResult:
    requirements, problems = checked_requirements(design.requirements, _place(design, "parameters"))
    local = _local_conditions(design)
    for condition in local:
        if condition.status == "broken":
            fix = "Correct the procedure or its error-rate bound."
            problems.append(Problem(" ".join(condition.reasons), fix, condition=condition.name))
    conditions = [_allocation(design), _transitions(design), *local]
    conditions += [_recycling(design)] if design.recycles else []
    conditions += [_restrictions(design)] if design.mixture else []
    if requirements:
        proviso = "This holds for parameter values that satisfy the requirements."
        conditions[:3] = [
            replace(each, reasons=(*each.reasons, proviso)) for each in conditions[:3]
        ]
    return CheckResult(
        problems=tuple(problems),
        warnings=tuple(_warnings(design)),
        conditions=tuple(conditions),
        assumptions=_assumptions(design),
        requirements=requirements,
    )


def _assumptions(design: Design) -> tuple[str, ...]:
    users: dict[tuple[str, str], list[str]] = {}
    for family in design.families:
        procedure = family.procedure
        if procedure.assumption and (procedure.gamma != 0 or design.retest or design.exhaust):
            users.setdefault((procedure.display_name, procedure.assumption), []).append(family.name)
    return tuple(
        f"The {title} procedure in {listing(names, most=None)} assumes that {assumption}."
        for (title, assumption), names in users.items()
    )


def _allocation(design: Design) -> Condition:
    funded = [family for family in design.families if family.share != 0]
    parts = listing(f"{family.name} {level_text(family.share, design.alpha)}" for family in funded)
    spent = of_alpha(total(family.share for family in funded))
    reason = f"The initial levels ({parts}) sum to {spent}, which is at most α."
    return Condition(fields.ALLOCATION, "proved", (reason,))


def _transitions(design: Design) -> Condition:
    reasons = [
        f"The coefficients out of {family.name} sum to {weight_text(total(family.exits.values()))}."
        for family in design.families
        if family.exits
    ]
    first = "Every edge goes to a later layer, so there is no cycle, and no sum is above 1."
    if design.recycles:
        first = "Every edge in 'to' goes to a later layer, and no sum with 'recycle' is above 1."
    return Condition(fields.TRANSITIONS, "proved", (first, *reasons))


def _recycling(design: Design) -> Condition:
    edges = listing(f"{f.name} → {to}" for f in design.families for to in f.recycle)
    reasons = (
        f"Alpha is recycled along {edges}, which the five conditions do not cover.",
        "In every state the families together hold at most α, and no rejection lowers a level. "
        "So the error rate still holds.",
    )
    return Condition("Recycling", "proved", reasons)


def _restrictions(design: Design) -> Condition:
    rules = [
        f"{name} is tested only if {rule}."
        for f in design.families
        for name, rule in f.rules.items()
    ]
    reason = (
        f"It is a closed test by the {design.mixture} mixture method, in which the bounds of the "
        "families sum to at most α in every intersection."
    )
    if design.exhaust:
        reason += " A family that can pass alpha to no other test there is not truncated."
    return Condition("Restrictions", "proved", (*rules, reason))


def _local_conditions(design: Design) -> tuple[Condition, ...]:
    findings = [_findings(family) for family in design.families]
    names = (fields.LOCAL_CONTROL, fields.MONOTONICITY, fields.CONSISTENCY)
    conditions = []
    for name, column in zip(names, zip(*findings, strict=True), strict=True):
        worst = min((status for status, _ in column), key=("broken", "sampled", "proved").index)
        families_by_reason: dict[str, list[str]] = {}
        for family, (status, reason) in zip(design.families, column, strict=True):
            if worst != "broken" or status == "broken":
                families_by_reason.setdefault(reason, []).append(family.name)
        reasons = (f"{listing(names)}: {reason}" for reason, names in families_by_reason.items())
        conditions.append(Condition(name, worst, tuple(reasons)))
    return tuple(conditions)


def _findings(family: Family) -> tuple[tuple[str, str], ...]:
    """The status and reason for each of conditions 3 to 5."""
    procedure = family.procedure
    if isinstance(procedure, BoundCustom):
        from fbcompile.design.custom_checks import examine

        return examine(procedure)
    dependence = "the assumption below" if procedure.assumption else "any dependence"
    if procedure.gamma == 0:
        dependence = "any dependence"
    bound = "1" if family.serial else procedure.bound_formula
    return (
        ("proved", f"{procedure.title} controls the family's error rate under {dependence}."),
        ("proved", f"e(A) = {bound} (0 if A is empty), which cannot fall as the set A grows."),
        ("proved", procedure.consistency),
    )


def _place(design: Design, *keys: str) -> Origin | None:
    """Where the innermost of these nested keys stands in the design's file."""
    origin, entries = design.origin, design._spec
    for wanted in keys:
        if not isinstance(entries, dict) or wanted not in entries:
            break
        origin = origin_of(next(key for key in entries if key == wanted)) or origin
        entries = entries[wanted]
    return origin


def _warnings(design: Design) -> list[Problem]:
    warnings = []
    spent = total(family.share for family in design.families)
    if not is_symbolic(spent) and spent < 1:
        message = f"Alpha is thrown away: {of_alpha(1 - spent)} is given to no family."
        fix = rounding_hint(f.share for f in design.families) or "Make the shares sum to 1."
        warnings.append(Problem(message, fix, _place(design, "alpha")))
    testable = testable_families(design)
    for family in design.families:
        if family.name in testable:
            found = _family_warnings(family, last_layer=design.families[-1].layer)
        else:
            message = f"{family.name} can never be tested: no alpha can reach it."
            found = [(message, "Give it a share, or an edge from a family that has alpha.", "")]
        warnings += [
            Problem(message, fix, _place(design, "families", family.name, key))
            for message, fix, key in found
        ]
    warnings += [
        Problem(f"Parameter {name} is not used.", "Remove it.", _place(design, "parameters", name))
        for name in design._parts.unused_parameters
    ]
    return warnings


def _family_warnings(family: Family, last_layer: int) -> list[tuple[str, str, str]]:
    """The message, the fix and the key at fault."""
    name, procedure, found = family.name, family.procedure, []
    if procedure.untestable:
        message = f"{listing(procedure.untestable)} in {name} can never be tested, with weight 0."
        found.append((message, "Give each hypothesis some weight.", "weights"))
    kept = total(family.exits.values())
    if family.exits and not is_symbolic(kept) and kept < 1:
        message = f"Alpha is thrown away: {pretty(1 - kept)} of what {name} frees goes nowhere."
        fix = rounding_hint(family.exits.values()) or "Make them sum to 1."
        found.append((message, fix, "to" if family.to else "recycle"))
    if not family.exits and family.layer < last_layer:
        message = f"Alpha is thrown away: what {name} frees goes to no later family."
        found.append((message, "Add an edge with 'to', unless this is meant.", ""))
    if procedure.truncated and (family.serial or not family.exits):
        message = f"Alpha is thrown away: {name} is truncated, but can pass nothing on early."
        found.append((message, "Leave gamma out; the plain procedure rejects no less.", "gamma"))
    return found
