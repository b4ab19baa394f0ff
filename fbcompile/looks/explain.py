"""A plan in words."""

from __future__ import annotations

from fbcompile.common.wording import counted, listing
from fbcompile.exact.printing import decimal_text, exact_text
from fbcompile.kernel.schedule import Schedule
from fbcompile.looks.simes import simes_check
from fbcompile.strategy.base import Strategy
from fbcompile.strategy.plan import Plan, at_looks
from fbcompile.strategy.spending_kinds import Kind, kind_of, title

_COMBINATION_SOURCES = (
    "Lehmacher W, Wassmer G (1999). Adaptive sample size calculations in group sequential trials. "
    "Biometrics 55, 1286–1290.",
    "Cui L, Hung HMJ, Wang SJ (1999). Modification of sample size in group sequential clinical "
    "trials. Biometrics 55, 853–857.",
)


def spending_text(schedule: Schedule) -> str:
    """As a phrase, such as 'power spending (ρ = 3)'."""
    if schedule.spending is None:
        return "one test at its whole level"
    text, time = title(schedule.spending), schedule.spending_time
    if time == "minimum":
        text += ", by the lesser of the planned and the observed information"
    elif time:
        text += f", at spending times {listing(map(decimal_text, time), most=None)}"
    if schedule.nominal:
        later = f", then {text}" if schedule.looks[-1] not in schedule.nominal else ""
        text = f"a nominal p-value of {at_looks(schedule.nominal)}{later}"
    if schedule.combination:
        text += ", on the inverse normal combination of its stages"
    return text


def sides_text(strategy: Strategy) -> str:
    if strategy.sides == 2:
        return (
            "Levels and p-values are two-sided: each boundary is the one-sided one of half the "
            "level, with its nominal p-value doubled."
        )
    return f"Levels and p-values are {'' if strategy.sides else 'taken to be '}one-sided."


def look_back_text(plan: Plan) -> str:
    if plan.look_back:
        return (
            "With look-back: once its level has risen, a hypothesis is rejected if its p-value at "
            "this or any earlier look crosses the new boundary for that look."
        )
    return (
        "Without look-back: a hypothesis is rejected only by its p-value at the current look, even "
        "if an earlier one would cross the boundary of a level that it has since gained."
    )


def rules(plan: Plan) -> list[str]:
    """The rule of each kind of boundary, and of each other key, that the plan uses."""
    schedules, kinds = plan.schedules.values(), _kinds(plan)
    found = []
    if formulas := [f"{kind.formula} with {kind.title}" for kind in kinds if kind.formula]:
        found.append(
            f"At one-sided level a, the error spent by spending time s is {'; '.join(formulas)}. "
            "Unless the table says otherwise, s is the observed information as a part of that "
            "planned for the hypothesis's last look, where s is 1 even if the information runs "
            "over or under. The observed information sets the correlation between looks."
        )
    found += [kind.statement for kind in kinds if kind.statement]
    if any(each.nominal for each in schedules):
        found.append(
            "A stated nominal p-value is the boundary at its look whatever the level is, unless "
            "that would spend more than the level: then the look spends what is left. Later looks "
            "bring the error spent up to that of the spending, or the last takes the rest."
        )
    if any(each.combination for each in schedules):
        found.append(
            "With the inverse normal combination, the z of stage j is (zⱼ√Iⱼ − zⱼ₋₁√Iⱼ₋₁)/"
            "√(Iⱼ − Iⱼ₋₁), from the cumulative z and the observed information I. The stages so far "
            "are summed, each weighted by the root of its part of the information planned so far. "
            "That sum meets the planned boundaries, whatever information is observed, so the size "
            "may be changed on unblinded data."
        )
    if any(each.has_futility for each in schedules):
        found.append(
            "Futility bounds are non-binding: they move no efficacy boundary, and the error rate "
            "holds whether or not testing stops at one."
        )
    return found


def citations(plan: Plan) -> set[str]:
    found = {kind.citation for kind in _kinds(plan) if kind.citation}
    if any(each.combination for each in plan.schedules.values()):
        found.update(_COMBINATION_SOURCES)
    return found


def _kinds(plan: Plan) -> list[Kind]:
    spendings = (each.spending for each in plan.schedules.values())
    return list(dict.fromkeys(kind_of(spending) for spending in spendings if spending))


def by_schedule(plan: Plan) -> dict[Schedule, list[str]]:
    groups: dict[Schedule, list[str]] = {}
    for name, schedule in plan.schedules.items():
        groups.setdefault(schedule, []).append(name)
    return groups


def explain(strategy: Strategy) -> list[str]:
    plan = strategy.plan
    if plan is None:
        return []
    lines = [f"{counted(len(plan.looks), 'look')}: {listing(plan.looks, most=None)}."]
    for schedule, names in by_schedule(plan).items():
        if schedule.spending is None:
            lines.append(f"{listing(names)}: tested once, at {schedule.looks[0]}.")
            continue
        stops = zip(schedule.looks, schedule.information, schedule.fractions, strict=True)
        looks = [f"{look} ({exact_text(n)}; {float(part):.0%})" for look, n, part in stops]
        where = listing(looks, most=None)
        lines.append(f"{listing(names)}: tested at {where}, with {spending_text(schedule)}.")
        for scale, bounds in (("an effect", schedule.futility), ("a z", schedule.futility_z)):
            if bounds:
                lines[-1] += f" Futility (non-binding) is at {scale} of {at_looks(bounds)}."
    return [*lines, sides_text(strategy), look_back_text(plan)]


def assumptions(strategy: Strategy) -> list[str]:
    plan = strategy.plan
    if plan is None or not any(each.spending for each in plan.schedules.values()):
        return []
    found = [
        "Over its looks, each test statistic is normal with independent increments in its "
        "information, and the timing of a look does not depend on the treatment effects seen.",
    ]
    if any(each.combination for each in plan.schedules.values()):
        found.append(
            "Under a combination test, the z of each stage is standard normal under the null "
            "hypothesis, whatever was seen before. With times to event, a change of size must then "
            "rest on the test statistic alone, not on other data from subjects still at risk."
        )
    if (simes := simes_check(strategy)) and not simes.exceeds:
        found.append(simes.text)
    return found
