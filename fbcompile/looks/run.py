"""Test a strategy with interim looks on the nominal p-values so far."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction

from fbcompile.common.errors import InputError
from fbcompile.common.wording import listing
from fbcompile.exact.values import ONE
from fbcompile.execution.execute import standing_notes
from fbcompile.looks.decide import History
from fbcompile.looks.notes import looks_notes, planned_information_notes
from fbcompile.looks.observed import Observations, plan_of, skipped_looks
from fbcompile.looks.sequential import SequentialTest, sequential_tests
from fbcompile.looks.simes import simes_check
from fbcompile.looks.trace import LooksTrace
from fbcompile.strategy.base import Strategy
from fbcompile.strategy.by_look import LookTest
from fbcompile.strategy.by_look import Observation as Observation
from fbcompile.strategy.result import HypothesisResult, Result

CLOSE = Fraction(1, 10**8)  # Relative. Boundaries are good to about 1e-11.
_HAIR = Fraction(1, 10**60)


def run_looks(strategy: Strategy, observed: Observations) -> Result:
    plan = plan_of(strategy)
    sequential = sequential_tests(strategy, observed)
    held = [plan.looks.index(look) for own in sequential.values() for look in own.p]
    if not held:
        raise InputError("There is no p-value at any look.", "Give those of the looks so far.")
    repeated = {name: own.repeated for name, own in sequential.items()}
    skipped = skipped_looks(plan, observed)
    looks = [look for look in plan.looks[: max(held) + 1] if look not in skipped]
    history = History(strategy, looks, plan.look_back, repeated)
    rejected_at = history.rejected_at()
    _require_pvalues(sequential, history.looks, rejected_at)
    trace = LooksTrace(history, plan, sequential, skipped)
    latest = {test.hypothesis: test for look in trace.looks for test in look.tests}
    adjusted = history.adjusted()
    outcomes = {
        name: _outcome(own, latest.get(name), adjusted[name], rejected_at.get(name))
        for name, own in sequential.items()
    }
    notes = [
        *standing_notes(strategy),
        *looks_notes(strategy, observed),
        *planned_information_notes(sequential),
        *_close_calls(history, sequential, trace),
    ]
    if simes := simes_check(strategy):
        notes.append(simes.text)
    return Result(
        strategy,
        history.alpha,
        outcomes,
        history.families(),
        tuple(trace.steps),
        tuple(notes),
        looks=tuple(trace.looks),
        upcoming=tuple(trace.upcoming),
        events=history.rounds,
        skipped=skipped,
    )


def _require_pvalues(
    sequential: Mapping[str, SequentialTest], held: tuple[str, ...], rejected_at: Mapping[str, str]
) -> None:
    """A hypothesis needs a p-value at each of its looks until it is rejected."""
    for index, look in enumerate(held):
        missing = [
            name
            for name, own in sequential.items()
            if look in own.schedule.looks and look not in own.p
            if rejected_at.get(name) not in held[:index]
        ]
        if missing:
            raise InputError(
                f"There is no p-value for {listing(missing)} at {look}, where the plan has a test.",
                "Give it, or add --missing-not-rejected.",
            )


def _outcome(
    own: SequentialTest, test: LookTest | None, adjusted: Fraction | None, look: str | None
) -> HypothesisResult:
    if test is None:
        to_come = [look for look in own.schedule.looks if look not in own.skipped]
        reason = f"its first look is {to_come[0]}" if to_come else "none of its looks was held"
        return HypothesisResult(own.name, ONE, adjusted, False, None, reason, None, ONE)
    row = test.boundary
    critical = row.critical_value if row and row.level else None
    sequential = min(own.repeated.values())
    return HypothesisResult(
        own.name,
        test.p,
        adjusted,
        test.rejected,
        critical,
        test.reason,
        look,
        sequential,
        test.p_look,
    )


def _close_calls(
    history: History, sequential: Mapping[str, SequentialTest], trace: LooksTrace
) -> Iterator[str]:
    def computed(name: str, look: str) -> bool:
        schedule = sequential[name].schedule
        return schedule.exact_shares[schedule.looks.index(look)] is None

    def changed_by(step: Fraction, chosen: Callable[[str, str], bool]) -> set[str]:
        moved = {
            name: {
                look: min(ONE, p * (1 + step)) if p < 1 and chosen(name, look) else p
                for look, p in own.repeated.items()
            }
            for name, own in sequential.items()
        }
        other = History(history.strategy, history.looks, history.look_back, moved).rejected_at()
        return {name for name, _ in other.items() ^ history.rejected_at().items()}

    close, tied = set(), set()
    for test in (test for look in trace.looks for test in look.tests):
        if test.boundary is None or not test.p:
            continue
        stated = sequential[test.hypothesis].schedule.nominal.get(test.p_look)
        gap = abs(Fraction(test.boundary.nominal_p) - test.p)
        if test.boundary.critical_value == stated:  # That is compared exactly.
            if test.rejected and test.p == stated:
                tied.add(test.hypothesis)
        elif gap < CLOSE * test.p and computed(test.hypothesis, test.p_look):
            close.add(test.hypothesis)
    # Moving alpha is as good as moving every p-value, and far quicker. It spares most runs these.
    lower, higher = (history.rejected_at(history.alpha * (1 + 2 * k * CLOSE)) for k in (-1, 1))
    if lower != higher or history.strategy.calls_user_code:
        close |= changed_by(CLOSE, computed) | changed_by(-CLOSE, computed)
        tied |= changed_by(_HAIR, lambda name, look: True) - close

    def in_order(names: set[str]) -> str:
        return listing([name for name in sequential if name in names], most=None)

    if close:
        yield (
            f"The decision on {in_order(close)} is too "
            "close to call: a p-value agrees to eight digits with a boundary that is found "
            "numerically."
        )
    if tied:
        yield (
            f"Rejecting {in_order(tied)} rests on an exact "
            "tie between a p-value and its boundary. If p-values were rounded, give more digits."
        )
