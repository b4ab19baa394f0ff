"""What a hypothesis is about, and what is assumed of it. No decision rule depends on it."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

from fbcompile.common.errors import Origin
from fbcompile.exact.printing import exact_text
from fbcompile.exact.values import ONE, ZERO
from fbcompile.kernel.schedule import Schedule

LEAST_COUNT = 10  # Information below this is in parts of the whole, or numbers the looks.
RELATIONS = ("same_as", "subgroup_of", "shares_control_with")


@dataclass(frozen=True)
class Measure:
    name: str
    title: str
    logarithmic: bool  # Whether it is analysed on a log scale.
    no_effect: Fraction
    unit: str  # What its size counts.
    methods: tuple[str, ...]  # The first is the default.
    keys: tuple[str, ...]  # Those that only some measures take.
    better: str | None = None  # By default.

    @property
    def is_efficacy(self) -> bool:
        """Whether it is 1 less a ratio, so that it falls as its analysis scale rises."""
        return self.logarithmic and self.no_effect == 0


_MEANS = ("subjects", ("normal", "t"), ("sd",))
_RATES = ("subjects", ("score",), ("control",))
_HAZARDS = ("control_median", "control_incidence", "dropout")
_SURVIVAL = ("events", ("schoenfeld", "lachin-foulkes"), _HAZARDS)
MEASURES = {
    measure.name: measure
    for measure in (
        Measure("hazard-ratio", "hazard ratio", True, ONE, *_SURVIVAL, "lower"),
        Measure("vaccine-efficacy", "vaccine efficacy", True, ZERO, *_SURVIVAL, "higher"),
        Measure("mean-difference", "mean difference", False, ZERO, *_MEANS),
        Measure("risk-difference", "risk difference", False, ZERO, *_RATES),
        Measure("difference", "difference", False, ZERO, "subjects", ("normal",), ("se",)),
        Measure("ratio", "ratio", True, ONE, "subjects", ("normal",), ("se",)),
    )
}


@dataclass(frozen=True)
class Period:
    """Of enrolment, at an even rate."""

    months: Fraction
    subjects: Fraction


@dataclass(frozen=True)
class Endpoint:
    """One hypothesis's keys, with those of its family, its `same_as` and the defaults filled in."""

    measure: Measure
    better: str
    margin: Fraction
    method: str
    allocation: Fraction = ONE
    assumed: Fraction | None = None
    size: Fraction | None = None  # At its last look.
    sd: Fraction | None = None
    control: Fraction | None = None
    se: Fraction | None = None
    control_median: Fraction | None = None  # In months.
    control_incidence: Fraction | None = None  # The part with an event in a year.
    dropout: Fraction = ZERO  # The part lost in a year.
    prevalence: Fraction = ONE
    same_as: str | None = None  # The end of the chain, which has no `same_as` itself.
    subgroup_of: str | None = None
    shares_control_with: str | None = None
    # Its own keys and its family's, as they are written back.
    written: Mapping[str, str] = field(default_factory=dict, compare=False, repr=False)
    origin: Origin | None = field(default=None, compare=False, repr=False)

    def renamed(self, names: Mapping[str, str]) -> Endpoint:
        old = {key: getattr(self, key) for key in RELATIONS}
        new: dict[str, Any] = {key: names.get(other, other) for key, other in old.items()}
        return replace(self, **new)

    def scaled(self, effect: Fraction | float) -> float:
        """On the analysis scale: the logarithm of a ratio, or of 1 less a vaccine efficacy."""
        if not self.measure.logarithmic:
            return float(effect)
        return math.log(1 - effect if self.measure.is_efficacy else effect)

    def unscaled(self, value: float) -> float:
        if not self.measure.logarithmic:
            return value
        ratio = math.exp(value) if value < 700 else math.inf
        return 1 - ratio if self.measure.is_efficacy else ratio

    @property
    def sign(self) -> int:
        """1 if benefit lies upward on the analysis scale, and otherwise -1."""
        return 1 if (self.better == "higher") != self.measure.is_efficacy else -1

    def benefit(self, effect: Fraction | float) -> float:
        """How far an effect lies beyond the margin, on the analysis scale."""
        return self.sign * (self.scaled(effect) - self.scaled(self.margin))

    def with_benefit(self, benefit: float) -> float:
        """The effect that lies so far beyond the margin."""
        return self.unscaled(self.scaled(self.margin) + self.sign * benefit)

    def favours(self, effect: Fraction | float) -> bool:
        """Whether an effect lies outside the null hypothesis. The comparison is exact."""
        return effect > self.margin if self.better == "higher" else effect < self.margin

    def impossible(self, effect: Fraction | float) -> str | None:
        """The rule that an effect breaks, if the measure cannot take that value."""
        if self.measure.is_efficacy:
            return "A vaccine efficacy is below 1." if effect >= 1 else None
        if self.measure.logarithmic:
            return f"A {self.measure.title} is above 0." if effect <= 0 else None
        if self.measure.name == "risk-difference" and not -1 < effect < 1:
            return "A risk difference is between -1 and 1."
        return None

    @property
    def null_hypothesis(self) -> str:
        """Such as 'the hazard ratio is 1.3 or more'."""
        side = "less" if self.better == "higher" else "more"
        return f"the {self.measure.title} is {self.shown(self.margin)} or {side}"

    def shown(self, effect: Fraction | float) -> str:
        """A Fraction as it was written, and a float rounded. Vaccine efficacy is in percent."""
        if self.measure.is_efficacy:
            exact = isinstance(effect, Fraction)
            return f"{exact_text(Fraction(effect) * 100)}%" if exact else f"{effect:.1%}"
        if isinstance(effect, Fraction):
            return exact_text(effect)
        return f"{effect:.0f}" if abs(effect) >= 1000 else f"{effect:#.4g}"


def as_count(information: Fraction, schedule: Schedule, endpoint: Endpoint | None) -> Fraction:
    """In events or subjects, where the plan is in fractions and the endpoint has a size."""
    whole = schedule.as_planned.information[-1]
    if endpoint and endpoint.size and whole < LEAST_COUNT:
        return endpoint.size * information / whole
    return information


def endpoint_differences(
    first: Mapping[str, Endpoint], second: Mapping[str, Endpoint]
) -> list[str]:
    """Where both say what a hypothesis means and they disagree, as sentences."""
    return [
        f"The null hypothesis of {name}: {one.null_hypothesis} in the first, but "
        f"{other.null_hypothesis} in the second."
        for name, one in first.items()
        if (other := second.get(name))
        and (one.measure, one.better, one.margin) != (other.measure, other.better, other.margin)
    ]
