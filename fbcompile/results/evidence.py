"""From a row of results to the p-value that is tested. Harm is never a claim."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TYPE_CHECKING

from fbcompile.common.errors import InputError
from fbcompile.exact.printing import decimal_text, exact_text
from fbcompile.exact.reported import Reported, p_text
from fbcompile.exact.values import ONE, ZERO
from fbcompile.readers.pvalues.entries import Entry
from fbcompile.readers.pvalues.standard import Key, called
from fbcompile.readers.pvalues.values import PValue, places
from fbcompile.strategy.base import Strategy

if TYPE_CHECKING:
    from fbcompile.bounds.estimates import Estimate
    from fbcompile.strategy.endpoint import Endpoint

HAIR = Fraction(1, 10**60)
_SMALL = Fraction(1, 10)  # A one-sided p-value up to this contradicts an estimate of harm.
_USUAL_ALPHA = Fraction(1, 40)  # Above it, an alpha with no `sides` may well be two-sided.


@dataclass(frozen=True)
class Evidence:
    p: Fraction  # As it was given, or worked out.
    least: Fraction  # What it may stand for, being a bound or coming from rounded numbers.
    most: Fraction
    source: str = "p"  # Or "z", "se", "interval" or "missing".
    given: PValue | None = None
    estimate: Estimate | None = None
    benefit: bool | None = None  # Whether the effect is beyond its margin, if that is known.
    wrong_side: bool = False  # It is not, and the p-value alone would not show that.
    sign: int = 0  # Of a z whose direction of benefit is not known.
    misfit: bool = False  # The estimate implies quite another p-value.

    @property
    def tested(self) -> Fraction:
        if self.wrong_side:
            return Reported.of(ONE, f"1 (for {p_text(self.p)} in the wrong direction)")
        return self.p

    def at(self, p: Fraction) -> Evidence:
        """As it would be with another of the p-values that it may stand for."""
        return replace(self, p=p, wrong_side=False)

    def z(self, sides: int | None) -> float | None:
        """With benefit positive, if that is known. None with a two-sided p-value alone."""
        if self.benefit is None and not (self.sign and sides == 2):
            return None
        from fbcompile.common.numerics import upper_point

        z = upper_point(min(max(float(self.p) / (sides or 1), 1e-300), 1 - 1e-16))
        if self.benefit is None:
            return self.sign * z
        return -abs(z) if self.wrong_side else z


MISSING = Evidence(ONE, ONE, ONE, "missing")


def known_sides(strategy: Strategy) -> int | None:
    return strategy.sides or (1 if strategy.require_numbers() <= _USUAL_ALPHA else None)


def evidence_of(key: Key, entry: Entry, strategy: Strategy, positive_z: str | None) -> Evidence:
    try:
        return _evidence(called(key), entry, strategy, strategy.endpoints.get(key[0]), positive_z)
    except InputError as error:
        raise error.at(entry.origin) from None


def _evidence(
    name: str, entry: Entry, strategy: Strategy, endpoint: Endpoint | None, positive_z: str | None
) -> Evidence:
    estimate = _estimate(name, entry, endpoint)
    benefit = _benefit(name, entry, endpoint, positive_z) if endpoint else None
    z = entry.numbers.get("z", 0)
    needs_side = not entry.p or (strategy.sides == 2 and not estimate)
    if endpoint and z and benefit is None and needs_side:
        raise InputError(
            f"For {name} lower is better, so its z does not tell benefit from harm: gsDesign makes "
            "benefit positive, and a model's summary makes it negative.",
            "Give its estimate too, or add --positive-z benefit or --positive-z harm.",
        )
    if entry.p:
        sign = (z > 0) - (z < 0)
        found = replace(_as_given(entry.p), estimate=estimate, benefit=benefit, sign=sign)
        return _directed(name, found, strategy, endpoint) if endpoint else found
    sides = known_sides(strategy)
    if sides is None:
        raise InputError(
            f"{name} has no p-value, and the {strategy.kind} does not say whether its alpha is "
            "one-sided or two-sided.",
            "Give the p-value, or write the protocol's `sides` in the file.",
        )
    if "z" in entry.numbers:
        source, one_sided = "z", _from_z(entry, benefit)
    else:
        assert estimate
        if estimate.doubt:
            message = f"{name} cannot be decided from its estimate, {estimate}: {estimate.doubt}."
            raise InputError(message, "Give the p-value of its test.")
        side = estimate.side
        source = "se" if estimate.se else "interval"
        one_sided = estimate.p(side), *estimate.p_limits(side)
    p, least, most = (Fraction(f"{sides * each:.12g}") for each in one_sided)
    wrong_side = sides == 2 and p > 1
    p = 2 - p if wrong_side else p
    shown = Reported.of(p, f"≈{decimal_text(p, 4)}" if p > HAIR else "<1e-60")
    return Evidence(
        shown, min(least, ONE), min(most, ONE), source, None, estimate, bool(benefit), wrong_side
    )


def _as_given(given: PValue) -> Evidence:
    p, low = given.high, given.low
    if low != p:
        relation = "<" if not low and p < 1 else ">"
        sign = {"<": "≤", ">": "≥"}[relation] if given.inclusive else relation
        p = Reported.of(p, sign + exact_text(p if relation == "<" else low))
    least = low + low * HAIR if not given.inclusive and low != p else low
    return Evidence(p, least, given.rounded_away or given.high, given=given)


def _estimate(name: str, entry: Entry, endpoint: Endpoint | None) -> Estimate | None:
    numbers, p = entry.numbers, entry.p
    margin = numbers.get("margin", endpoint.margin if endpoint else ZERO)
    if endpoint and margin != endpoint.margin:
        raise InputError(
            f"The table gives {name} the margin {exact_text(margin)}, but its null hypothesis is "
            f"that {endpoint.null_hypothesis}.",
            "Give the results of the test that was planned.",
        )
    has_limits = "lower" in numbers and "upper" in numbers
    if "estimate" not in numbers:
        if "lower" in numbers or "upper" in numbers:
            raise InputError(f"{name} has an interval, but no estimate.", "Give that too.")
        return None
    from fbcompile.bounds.estimates import USUAL_CONFIDENCE, Estimate

    digits = {q: n for q, cell in entry.written.items() if (n := places(cell)) is not None}
    if has_limits:  # A spreadsheet drops the last zero of 0.80 (0.63, 1.01).
        fewest = min(digits.get("lower", 0), digits.get("upper", 0))
        digits["estimate"] = max(digits.get("estimate", 0), fewest)
    estimate = Estimate(
        numbers["estimate"],
        numbers.get("se"),
        numbers.get("df"),
        margin,
        digits,
        (p.low, p.high) if p and p.low != p.high else None,
        (numbers["lower"], numbers["upper"]) if has_limits else None,
        numbers.get("confidence", USUAL_CONFIDENCE),
        endpoint,
    )
    estimate.require_sound(name)
    return estimate


def _benefit(name: str, entry: Entry, endpoint: Endpoint, positive_z: str | None) -> bool | None:
    """Where lower is better, programs differ on the sign of z, so it alone does not tell."""
    estimate, z = entry.numbers.get("estimate"), entry.numbers.get("z")
    by_z = None
    if z and (endpoint.better == "higher" or positive_z):
        by_z = (z > 0) == (endpoint.better == "higher" or positive_z == "benefit")
    if estimate is None or estimate == endpoint.margin:
        return by_z
    by_estimate = endpoint.favours(estimate)
    # The z of a vaccine efficacy may be that of its hazard ratio.
    if by_z not in (None, by_estimate) and not endpoint.measure.is_efficacy:
        message = f"The estimate and the z of {name} point in opposite directions."
        raise InputError(message, "Check their signs, and that z is against its margin.")
    return by_estimate


def _from_z(entry: Entry, benefit: bool | None) -> tuple[float, float, float]:
    """The one-sided p-value, and the least and the most that rounding allows."""
    from fbcompile.common.numerics import upper_tail

    z = float(min(abs(entry.numbers["z"]), Fraction(1000)))
    z = z if benefit else -z
    half = 0.5 * 0.1 ** (places(entry.written["z"]) or 1)
    return upper_tail(z), upper_tail(z + half), upper_tail(z - half)


def _directed(name: str, found: Evidence, strategy: Strategy, endpoint: Endpoint) -> Evidence:
    """A p-value that was given decides, but only in the direction of benefit."""
    estimate = found.estimate
    if estimate and found.least == found.most:
        found = replace(found, misfit=_is_misfit(name, found, strategy, endpoint))
    if found.benefit is None:
        is_tied = estimate and strategy.sides != 1  # With its margin, so its side was rounded away.
        return replace(found, most=ONE) if is_tied else found
    if found.benefit:
        return found
    if strategy.sides != 1:
        return replace(found, least=ONE, most=ONE, wrong_side=True)
    if found.p <= max(_SMALL, strategy.require_numbers()):
        raise InputError(
            f"The one-sided p-value of {name} is {p_text(found.p)}, but its "
            f"{f'estimate, {estimate},' if estimate else 'z'} lies in the null hypothesis that "
            f"{endpoint.null_hypothesis}.",
            "Check that the p-value is one-sided and for benefit, and that the effect is of "
            "the experimental arm against control.",
        )
    return found


def _is_misfit(name: str, found: Evidence, strategy: Strategy, endpoint: Endpoint) -> bool:
    """A score test and Wald's differ a little. What fits another test exactly is refused."""
    from fbcompile.common.numerics import upper_point

    estimate, sides = found.estimate, known_sides(strategy)
    assert estimate
    if sides is None or not 1e-300 < found.p < 1:
        return False
    z = abs(upper_point(float(found.p) / sides))
    own = None if estimate.doubt else abs(estimate.statistic(estimate.side))
    if own is not None and abs(own - z) < 0.5 + 0.2 * z:
        return False
    is_ratio = endpoint.measure.logarithmic and not endpoint.measure.is_efficacy
    if is_ratio and abs((estimate.as_logarithm() or math.inf) - z) < 0.05 * (1 + z):
        raise InputError(
            f"The estimate of {name}, {estimate}, fits its p-value only as a logarithm.",
            f"Give the {endpoint.measure.title} itself (in broom, exponentiate = TRUE).",
        )
    if own is None:
        return False
    plain = abs(replace(estimate, margin=endpoint.measure.no_effect).statistic(estimate.side))
    fits_plain = any(abs(plain - upper_point(float(found.p) / n)) < 0.05 * (1 + z) for n in (1, 2))
    if fits_plain and endpoint.margin != endpoint.measure.no_effect:
        raise InputError(
            f"The p-value of {name} fits a test of no effect, but its null hypothesis is that "
            f"{endpoint.null_hypothesis}.",
            "Give the p-value against that margin, or leave it out to test the estimate.",
        )
    return True
