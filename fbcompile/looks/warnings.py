"""What is doubtful about a plan of looks."""

from __future__ import annotations

from collections.abc import Iterator

from fbcompile.common.errors import InputError, Problem
from fbcompile.common.wording import listing
from fbcompile.exact.printing import decimal_text, exact_text
from fbcompile.exact.values import ONE, ZERO
from fbcompile.execution.execute import execute
from fbcompile.looks.decide import History
from fbcompile.looks.explain import by_schedule
from fbcompile.looks.levels import reachable_levels
from fbcompile.looks.notes import part_split, sides_notes
from fbcompile.looks.simes import simes_check
from fbcompile.strategy.base import Strategy
from fbcompile.strategy.plan import Plan

_NEARLY_ALL = 0.99  # Of a level. Printed p-values are rounded, so they may leave a little.


def plan_warnings(strategy: Strategy) -> list[Problem]:
    found = [Problem(note, "", strategy.origin) for note in sides_notes(strategy)]
    plan = strategy.plan
    if plan is None:
        return found
    used = {look for schedule in plan.schedules.values() for look in schedule.looks}
    if idle := [look for look in plan.looks if look not in used]:
        fix = "A hypothesis with no entry in 'interim' is tested at the last look alone."
        found.append(Problem(f"No hypothesis is tested at {listing(idle)}.", fix, strategy.origin))
    for schedule, names in by_schedule(plan).items():
        if schedule.exact_shares[-1] == 0:
            message = f"The last look of {listing(names)}, {schedule.looks[-1]}, spends nothing, "
            fix = "Keep some of the level for it, unless it is meant."
            found.append(Problem(f"{message}so it can reject nothing.", fix, schedule.origin))
        if (part := min(part_split(schedule), schedule.times[-1])) < 1:
            what = "spending time ends at" if schedule.spending_time else "shares come to"
            message = f"For {listing(names)} the {what} {decimal_text(part)}: some alpha is unused."
            found.append(Problem(message, "Make that 1, unless it is meant.", schedule.origin))
    if (simes := simes_check(strategy)) and simes.exceeds:
        fix = "Use Holm's test there, or spend less at the interim looks."
        found.append(Problem(simes.text, fix, strategy.origin))
    return [*found, *_at_its_levels(strategy, plan), *_too_early(strategy, plan)]


def _at_its_levels(strategy: Strategy, plan: Plan) -> Iterator[Problem]:
    """Fixed boundaries take no account of the level, so a level may not suit them."""
    fixed = [name for name, own in plan.schedules.items() if own.has_fixed_boundaries]
    if not fixed or not strategy.alpha or strategy.free_parameters:
        return
    from fbcompile.kernel.boundaries import boundary

    try:
        levels = reachable_levels(strategy)
    except InputError as error:
        yield Problem(f"Whether fixed boundaries fit is not checked. {error.problems[0].message}")
        return
    for name in filter(levels.__getitem__, fixed):
        own = plan.schedules[name]
        lowest, highest, last = levels[name][0], levels[name][-1], own.looks[-1]
        if own.exact_shares[-1] != 0 and not boundary(own, lowest, strategy.sides).nominal_p[-1]:
            yield Problem(
                f"At the level {decimal_text(lowest)}, the interim looks of {name} spend "
                f"everything, so its last look, {last}, can reject nothing.",
                "Make its interim boundaries stricter, or use a spending function.",
                own.origin,
            )
        found = boundary(own, highest, strategy.sides)
        at_most = f"Even at the level {decimal_text(highest)}, the nominal p-value"
        for (look, stated), p in zip(own.nominal.items(), found.nominal_p, strict=False):
            if p < float(stated):
                message = f"{at_most} of {name} at {look} would overspend. It is cut from "
                yield Problem(f"{message}{exact_text(stated)} to {p:.4g}.", "", own.origin)
        if last in own.nominal and found.spent[-1] < _NEARLY_ALL * highest:
            message = f"The nominal p-values of {name} spend only {found.spent[-1]:.4g} of the "
            fix = f"Leave out the one at {last}, which then takes the rest."
            yield Problem(f"{message}level {decimal_text(highest)}.", fix, own.origin)


def _too_early(strategy: Strategy, plan: Plan) -> Iterator[Problem]:
    """Run the best case, in which every p-value is 0."""
    numeric = _with_numbers(strategy)
    if numeric is None:
        return
    best = {
        name: {
            look: ZERO
            for look, share in zip(own.looks, own.exact_shares, strict=True)
            if share != 0
        }
        for name, own in plan.schedules.items()
    }
    try:
        earliest = History(numeric, plan.looks, plan.look_back, best).rejected_at()
        testable = execute(numeric, dict.fromkeys(best, ZERO)).rejected
    except InputError as error:
        yield Problem(f"Whether alpha arrives in time is not checked. {error.problems[0].message}")
        return
    for name in testable:
        last, origin = [*best[name]][-1], plan.schedules[name].origin or strategy.origin
        if name not in earliest:
            yield Problem(
                f"{name} can never be rejected: its last look, {last}, comes before any alpha can "
                "reach it, or it waits for a hypothesis that cannot fall at any of its looks.",
                "Test it at a later look, or set look_back: true.",
                origin,
            )
        elif plan.looks.index(earliest[name]) > plan.looks.index(last):
            yield Problem(
                f"The last look of {name}, {last}, comes before any alpha can reach it. It can be "
                f"rejected only by look-back, at {earliest[name]} or later.",
                "",
                origin,
            )


def _with_numbers(strategy: Strategy) -> Strategy | None:
    """Where alpha can go is the same for all values of the parameters inside their ranges."""
    strategy = strategy if strategy.alpha else strategy.with_alpha(ONE / 40)
    for value in ("0.47", "0.09", "0.001", "0.93"):
        try:
            free = dict.fromkeys(strategy.free_parameters, value)
            return strategy.with_parameters(free) if free else strategy
        except InputError:
            continue
    return None
