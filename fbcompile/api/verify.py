"""Compare two strategies, and with interim looks show the difference in nominal p-values."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction

from fbcompile.common.arguments import Number
from fbcompile.exact.printing import decimal_text
from fbcompile.proof import compare
from fbcompile.proof.align import aligned
from fbcompile.proof.budget import DEFAULT_SECONDS, Budget
from fbcompile.proof.lowered import lower
from fbcompile.proof.verdict import Verdict, Witness
from fbcompile.strategy.base import Strategy, require_strategy

_LARGE = Fraction(9, 10)


def verify(
    first: Strategy,
    second: Strategy | None = None,
    *,
    tolerance: Number = 0,
    budget: float = DEFAULT_SECONDS,
    progress: Callable[[int], None] | None = None,
) -> Verdict:
    """A proof that the two always decide alike, or p-values on which they do not.

    With one design, it is compared with its own lowering. Levels that differ by at most
    `tolerance` times alpha count as equal. After about `budget` seconds the answer is left open.
    """
    for each in (first, second or first):
        require_strategy(each)
    limit = Budget(budget)
    verdict = compare.verify(first, second, tolerance=tolerance, budget=budget, progress=progress)
    if not (found := verdict.witness) or not first.plan:
        return verdict
    sides = aligned(first, second or lower(first, nearest=True))[:2]
    one, other = (
        side.with_parameters({name: found.parameters[name] for name in side.free_parameters})
        for side in sides
    )
    if witness := limit.run(lambda: _at_looks(found, one, other)):
        return replace(verdict, witness=witness)
    summary = (
        "Undecided: their levels differ, but no p-values were found on which that changes a "
        "decision at these looks. A hypothesis may have had its last look by then."
    )
    return Verdict(None, summary, tuple(filter(None, [found.explanation])), names=verdict.names)


def _at_looks(found: Witness, first: Strategy, second: Strategy) -> Witness | None:
    from fbcompile.looks.run import Observation, run_looks

    for by_look in _nominal(found, first):
        observed = {
            h: {look: Observation(p) for look, p in ps.items()} for h, ps in by_look.items()
        }
        results = [run_looks(side, observed) for side in (first, second)]
        ours, theirs = (tuple(h for h in found.p if h in each.rejected) for each in results)
        if ours != theirs and not any("too close" in n for each in results for n in each.notes):
            return replace(found, first=ours, second=theirs, by_look=by_look)
    return None


def _nominal(found: Witness, strategy: Strategy) -> Iterator[dict[str, dict[str, Fraction]]]:
    """P-values on the boundaries of the witness's levels: at the last looks, or else at all."""
    from fbcompile.kernel.boundaries import boundary

    assert strategy.plan
    for early in (False, True):
        for digits in (2, 3, 5, 7):
            by_look: dict[str, dict[str, Fraction]] = {}
            for name, level in found.p.items():
                schedule = strategy.plan.schedules[name]
                by_look[name] = dict.fromkeys(schedule.looks, _LARGE)
                if level < Fraction(1, 2):
                    nominal = boundary(schedule, level, strategy.sides).nominal_p
                    crossed = [
                        pair for pair in zip(schedule.looks, nominal, strict=True) if pair[1]
                    ]
                    for look, p in crossed if early else crossed[-1:]:
                        by_look[name][look] = Fraction(decimal_text(Fraction(p), digits))
            yield by_look
