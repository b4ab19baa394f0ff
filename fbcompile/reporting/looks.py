"""The sections on interim looks: the plan with its boundaries, and the results by look."""

from __future__ import annotations

from fbcompile.common.errors import InputError
from fbcompile.common.wording import counted, listing
from fbcompile.exact.printing import decimal_text, exact_text, rounded_text
from fbcompile.kernel.spending import KINDS
from fbcompile.looks.explain import FULL_ALPHA, look_back_text, sides_text, spending_text
from fbcompile.reporting.document import Bullets, Document, Heading
from fbcompile.reporting.numbers import capital
from fbcompile.strategy.base import Strategy
from fbcompile.strategy.by_look import LookResult, LookTest, Observation, z_text
from fbcompile.strategy.plan import Plan
from fbcompile.strategy.result import Result

_METHOD = (
    "Maurer W, Bretz F (2013). Multiple testing in group sequential trials using graphical "
    "approaches. Statistics in Biopharmaceutical Research 5, 311–320.",
    "Hung HMJ, Wang SJ, O'Neill R (2007). Statistical considerations for testing multiple "
    "endpoints in group sequential or adaptive clinical trials. Journal of Biopharmaceutical "
    "Statistics 17, 1201–1210.",
)
_BY_LOOK = {
    "cumulative": "With cumulative shares, the error spent by each look is that share of the "
    "level, whatever the information is.",
    "haybittle-peto": "A Haybittle–Peto boundary has the stated z at each interim look, and the "
    "last look spends what is left. If the interim looks alone would spend more than the level, "
    "their z is raised until they spend just that.",
    "split": "With a Bonferroni split, the nominal p-value at each look is that share of the "
    "level; the correlation between looks is not used.",
}
_MOST_ROWS = 600  # Of boundaries; a longer table is for a spreadsheet.


def citations(strategy: Strategy) -> set[str]:
    if strategy.plan is None:
        return set()
    return {*_METHOD, *(KINDS[kind].citation for kind in _kinds(strategy.plan))} - {""}


def _kinds(plan: Plan) -> list[str]:
    return list({each.spending.kind: 0 for each in plan.schedules.values() if each.spending})


def describe_looks(document: Document, strategy: Strategy, result: Result | None) -> None:
    """With a result, the boundaries are those at the observed information."""
    plan = strategy.plan
    if plan is None:
        return
    document.add(
        Heading("Interim looks"),
        f"The trial has {counted(len(plan.looks), 'look')}: {listing(plan.looks, most=None)}. "
        f"Table {document.next_table} says at which of them each hypothesis is tested, and how its "
        f"level is spread over them. {sides_text(strategy)}",
    )
    rows = [
        (
            name,
            listing(
                (
                    f"{look} ({exact_text(amount)})" if own.spending else look
                    for look, amount in zip(own.looks, own.information, strict=True)
                ),
                most=None,
            ),
            capital(spending_text(own)),
        )
        for name, own in plan.schedules.items()
    ]
    document.table("The planned looks.", ("Hypothesis", "Looks (information)", "Spending"), rows)
    document.add(
        *_spending_rules(plan),
        "At each look, the strategy described above sets each hypothesis's level, and the "
        "hypothesis is rejected if its nominal p-value is at most the boundary for that level and "
        "look. When a rejection raises a level, the whole boundary is worked out again, as if the "
        "higher level had been held from the start, and testing goes on (Maurer and Bretz 2013). "
        "A later look never changes an earlier boundary or withdraws a rejection.",
        look_back_text(plan),
        FULL_ALPHA,
    )
    _describe_boundaries(document, strategy, result)


def _spending_rules(plan: Plan) -> list[str]:
    kinds = _kinds(plan)
    rules = [_BY_LOOK[kind] for kind in kinds if kind in _BY_LOOK]
    if timed := [KINDS[kind] for kind in kinds if KINDS[kind].formula]:
        formulas = "; ".join(f"{kind.formula} with {kind.title}" for kind in timed)
        rules.insert(
            0,
            f"At one-sided level a, the error spent by spending time s is {formulas}. Unless the "
            "table says otherwise, s is the observed information as a part of that planned for the "
            "hypothesis's last look, where s is 1 even if the information runs over or under. The "
            "observed information sets the correlation between looks.",
        )
    return rules


def _describe_boundaries(document: Document, strategy: Strategy, result: Result | None) -> None:
    from fbcompile.looks.table import boundary_table

    observed: dict[str, dict[str, Observation]] = {}
    for look in result.looks if result else ():
        for name, seen in look.seen.items():
            observed.setdefault(name, {})[look.name] = seen
    document.add(Heading("Boundaries", 3))
    try:
        found = boundary_table(strategy, observed)
    except InputError as error:
        problem = error.problems[0]
        document.add(f"The boundaries are not listed here. {problem.message} {problem.fix}")
        return
    if len(found.rows) > _MOST_ROWS:
        document.add(
            f"There are {len(found.rows):,} boundaries, too many to list here. "
            "`fbcompile boundaries` gives them all."
        )
        return
    document.add(
        f"From Table {document.next_table} on, a table for each hypothesis gives its boundary at "
        "every level that it can reach, with one way to reach that level. Cumulative alpha is "
        "the chance under the null hypothesis of crossing by that look. Information is as "
        "planned unless it is marked as observed; boundaries are worked out again from the "
        "information observed at each look."
    )
    for name, own in found.hypotheses.items():
        document.table(f"Boundaries for {name}. {' '.join(own.routes())}", *own.table())


def describe_results_by_look(document: Document, result: Result) -> None:
    """It follows the table of decisions, and takes the place of the trace."""
    plan = result.strategy.plan
    if plan is None:
        return
    steps = iter(result.trace)
    document.add(
        f"These are the results up to {result.looks[-1].name}, look {len(result.looks)} of "
        f"{len(plan.looks)}. A sequential p-value is the lowest level whose boundary the "
        "hypothesis has crossed at any look so far; it allows for the looks, but not for the other "
        "hypotheses. The adjusted p-value allows for both."
    )
    for look, step in zip(result.looks, steps, strict=False):
        document.add(Heading(step.title, 3))
        if look.tests:
            header = ("Hypothesis", "Information", "Nominal p", "Level", "Boundary", "Decision")
            rows = [_test_row(test, look, plan) for test in look.tests]
            document.table(f"The tests at {look.name}.", header, rows)
        document.add(Bullets(step.lines))
    for step in steps:
        document.add(Heading(step.title, 3), Bullets(step.lines))


def _test_row(test: LookTest, look: LookResult, plan: Plan) -> tuple[str, ...]:
    row, name = test.boundary, test.hypothesis
    p = exact_text(test.p) + f" (from {test.p_look})" * (test.p_look != look.name)
    decision = "rejected" if test.rejected else "not rejected"
    if row is None:
        return name, "–", p, "–", "–", decision
    information = decimal_text(row.information, 6)
    if not row.observed:
        information = f"{information} (planned)" if plan.schedules[name].spending else "–"
    boundary = f"{row.nominal_text(test.p)} (z = {z_text(row.z)})" if row.level else "–"
    return name, information, p, rounded_text(row.level), boundary, decision
