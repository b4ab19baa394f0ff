"""The sections on interim looks: the plan with its boundaries, and the results by look."""

from __future__ import annotations

from fbcompile.common.errors import InputError
from fbcompile.common.wording import counted, listing
from fbcompile.exact.printing import decimal_text, exact_text, rounded_text
from fbcompile.exact.reported import p_text
from fbcompile.kernel.schedule import Schedule
from fbcompile.looks import explain
from fbcompile.reporting.document import Document, Heading, Paragraph
from fbcompile.reporting.numbers import capital
from fbcompile.strategy.base import Strategy
from fbcompile.strategy.by_look import BoundaryRow, LookTest, z_text
from fbcompile.strategy.endpoint import as_count
from fbcompile.strategy.result import Result

_SEVERAL_HYPOTHESES = (
    "Maurer W, Bretz F (2013). Multiple testing in group sequential trials using graphical "
    "approaches. Statistics in Biopharmaceutical Research 5, 311–320.",
    "Hung HMJ, Wang SJ, O'Neill R (2007). Statistical considerations for testing multiple "
    "endpoints in group sequential or adaptive clinical trials. Journal of Biopharmaceutical "
    "Statistics 17, 1201–1210.",
)
FUTILITY = "A futility bound is crossed by a result that is no better than it; benefit has z > 0."
SEQUENTIAL = (
    "A sequential p-value is the lowest level whose boundary the hypothesis has crossed at any "
    "look so far."
)


def citations(strategy: Strategy) -> set[str]:
    if strategy.plan is None:
        return set()
    return explain.citations(strategy.plan).union(
        _SEVERAL_HYPOTHESES if strategy.tested[1:] else ()
    )


def as_compared(strategy: Strategy, rule: str) -> str:
    """A rule in terms of the p-values that it is run on."""
    if strategy.plan is None:
        return rule
    kind = "sequential" if strategy.plan.look_back else "repeated"
    return rule.replace("p-value", f"{kind} p-value")


def how_to_compare(strategy: Strategy, in_order: bool) -> str:
    """What `as_compared` means. `in_order` is whether any rule sorts p-values."""
    if strategy.plan is None:
        return ""
    if strategy.plan.look_back:
        text = (
            f"At each look the rules are run on sequential p-values. {SEQUENTIAL} So it meets a "
            "critical value just when a nominal p-value so far has crossed that level's boundary."
        )
    else:
        text = (
            "At each look the rules are run on repeated p-values. A repeated p-value is the lowest "
            "level whose boundary the hypothesis crosses at that look. So it meets a critical "
            "value just when the nominal p-value is at most that level's boundary."
        )
    text += " A hypothesis with no such p-value counts as 1, and one rejected before as 0."
    if in_order:
        text += (
            " It is these p-values that are put in order, and not the nominal ones: the j-th "
            "smallest meets a critical value just when at least j of them do."
        )
    return text


def describe_looks(document: Document, strategy: Strategy) -> None:
    plan = strategy.plan
    if plan is None:
        return
    document.add(
        Heading("Interim looks"),
        f"The trial has {counted(len(plan.looks), 'look')}: {listing(plan.looks, most=None)}. "
        f"Table {document.next_table} says at which of them each hypothesis is tested, and how its "
        f"level is spread over them. {explain.sides_text(strategy)}",
    )
    records = [
        {
            "Hypothesis": name,
            "Looks (information)": _planned_looks(strategy, name, own),
            "Spending": capital(explain.spending_text(own)),
            "Futility bound": "; ".join(
                f"{bound} at {look}" for look, bound in futility_texts(strategy, name).items()
            ),
        }
        for name, own in plan.schedules.items()
    ]
    document.tabulate("The planned looks.", records)
    if any(record["Futility bound"] for record in records):
        document.add(Paragraph(FUTILITY, small=True))
    document.add(*explain.rules(plan), "A later look never changes an earlier boundary.")
    if len(strategy.tested) > 1:
        document.add(
            "When a rejection raises a level, the whole boundary is worked out again, as if the "
            "higher level had been held from the start, and testing goes on (Maurer and Bretz "
            "2013). What is rejected stays rejected, and the alpha that it passed on stays passed "
            "on at every later look.",
            explain.look_back_text(plan),
        )
    if plan.looks[1:] and _has_gates(strategy):
        document.add(
            "A later hypothesis has a boundary of its own. Testing it at its full level at "
            "whichever look an earlier one succeeds does not in general hold the error rate (Hung, "
            "Wang and O'Neill 2007), and is not done here.",
        )


def _has_gates(strategy: Strategy) -> bool:
    """Whether some hypothesis waits for the rejection of another."""
    try:
        return 0 in strategy.levels_after(()).values()
    except InputError:  # A custom procedure does not say.
        return True


def futility_texts(strategy: Strategy, name: str) -> dict[str, str]:
    """By look, each on the scale on which the plan states it."""
    assert strategy.plan
    schedule, texts = strategy.plan.schedules[name], {}
    for look in schedule.looks:
        if look in schedule.futility:
            endpoint = strategy.endpoints[name]
            texts[look] = f"{endpoint.measure.title} {endpoint.shown(schedule.futility[look])}"
        elif look in schedule.futility_z:
            texts[look] = f"z = {exact_text(schedule.futility_z[look])}"
    return texts


def _planned_looks(strategy: Strategy, name: str, schedule: Schedule) -> str:
    if not schedule.spending:
        return schedule.looks[0]
    endpoint = strategy.endpoints.get(name)
    amounts = [as_count(amount, schedule, endpoint) for amount in schedule.information]
    unit = f" {endpoint.measure.unit}" if endpoint and endpoint.size == amounts[-1] else ""
    texts = []
    for look, stated, amount in zip(schedule.looks, schedule.information, amounts, strict=True):
        if amount == stated:
            texts.append(f"{look} ({exact_text(stated)}{unit})")
        else:  # The fraction defines the plan, and the count may be rounded.
            texts.append(f"{look} ({exact_text(stated)}: {decimal_text(amount, 6)}{unit})")
    return listing(texts, most=None)


def latest_look(result: Result) -> str:
    """Such as 'IA2, look 2 of 3'."""
    assert result.strategy.plan
    planned, name = result.strategy.plan.looks, result.looks[-1].name
    skipped = f" ({listing(result.skipped, most=None)} not held)" if result.skipped else ""
    return f"{name}, look {planned.index(name) + 1} of {len(planned)}{skipped}"


def tabulate_tests(document: Document, result: Result) -> None:
    records = [
        {"Look": look.name} | _test_cells(result, look.name, test)
        for look in result.looks
        for test in look.tests
    ]
    if records:
        caption = (
            "The tests at each look. A repeated p-value is the lowest level whose boundary the "
            "nominal one crosses."
        )
        document.tabulate(caption, records)


def _test_cells(result: Result, look: str, test: LookTest) -> dict[str, str]:
    row = test.boundary
    earlier = "" if test.p_look == look else f" (from {test.p_look})"
    decision = "not tested" if row and not row.level else "not rejected"
    return {
        "Hypothesis": test.hypothesis,
        "Information": information_text(result, row),
        "Nominal p": p_text(test.p) + combined_text(result, test) + earlier,
        "Repeated p": decimal_text(test.repeated_p, 4),
        "Level": rounded_text(row.level) if row else "",
        "Boundary p": row.nominal_text(test.p) if row and row.level else "",
        "Boundary z": z_text(row.z) if row and row.level else "",
        "Decision": "rejected" if test.rejected else decision,
    }


def combined_text(result: Result, test: LookTest) -> str:
    """What follows a p-value that joins stages; otherwise nothing."""
    assert result.strategy.plan
    if not result.strategy.plan.schedules[test.hypothesis].combination:
        return ""
    seen = next(look.seen for look in result.looks if look.name == test.p_look)
    own = seen[test.hypothesis].p
    return "" if own is None or own == test.p else f" (combined; alone {p_text(own)})"


def information_text(result: Result, row: BoundaryRow | None) -> str:
    """Empty where it has no bearing on the boundary."""
    plan = result.strategy.plan
    if plan is None or row is None:
        return ""
    schedule = plan.schedules[row.hypothesis]
    endpoint = result.strategy.endpoints.get(row.hypothesis)
    amount = decimal_text(as_count(row.information, schedule, endpoint), 6)
    if row.observed:
        return amount
    return f"{amount} planned" if schedule.spending else ""
