"""The eight ways to spread a hypothesis's level over its looks."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

from fbcompile.common.wording import listing
from fbcompile.exact.printing import exact_text


def _obrien_fleming(level: float, time: float, _: float) -> float:
    from statistics import NormalDist

    return math.erfc(-NormalDist().inv_cdf(level / 2) / math.sqrt(2 * time))


def _pocock(level: float, time: float, _: float) -> float:
    return level * math.log1p((math.e - 1) * time)


def _hwang_shih_decani(level: float, time: float, gamma: float) -> float:
    return level * (math.expm1(-gamma * time) / math.expm1(-gamma) if gamma else time)


def _power(level: float, time: float, rho: float) -> float:
    return level * math.pow(time, rho)


def _exponential(level: float, time: float, nu: float) -> float:
    return math.pow(level, math.pow(time, -nu))


@dataclass(frozen=True)
class Kind:
    title: str
    spellings: str
    # The error spent by a spending time, at a one-sided level. None if it goes by look instead.
    function: Callable[[float, float, float], float] | None = None
    formula: str = ""
    symbol: str = ""  # Of its parameter, if that is one number,
    span: tuple[str, str] = ("", "")  # which lies from this to that.
    takes_shares: bool = False
    # Up to this one-sided level, no boundary is known to tighten as the level rises.
    highest_level: float = 1
    citation: str = ""


_LAN_DEMETS = (
    "Lan KKG, DeMets DL (1983). Discrete sequential boundaries for clinical trials. Biometrika "
    "70, 659–663."
)
KINDS = {
    "obrien-fleming": Kind(
        "Lan–DeMets O'Brien–Fleming spending",
        "OBF LDOF sfLDOF asOF LD-OBF Lan-DeMets-OBF Lan-DeMets-OBrien-Fleming",
        _obrien_fleming,
        "2 − 2Φ(Φ⁻¹(1 − a/2)/√s)",
        highest_level=0.317,
        citation=_LAN_DEMETS,
    ),
    "pocock": Kind(
        "Lan–DeMets Pocock spending",
        "LDPocock sfLDPocock asP Lan-DeMets-Pocock",
        _pocock,
        "a·ln(1 + (e − 1)·s)",
        citation=_LAN_DEMETS,
    ),
    "hwang-shih-decani": Kind(
        "Hwang–Shih–DeCani spending",
        "HSD sfHSD asHSD gamma",
        _hwang_shih_decani,
        "a·(1 − exp(−γs))/(1 − exp(−γ)), or a·s if γ = 0",
        "γ",
        ("-40", "40"),
        citation="Hwang IK, Shih WJ, De Cani JS (1990). Group sequential designs using a family "
        "of type I error probability spending functions. Statistics in Medicine 9, 1439–1445.",
    ),
    "power": Kind(
        "power spending",
        "sfPower Kim-DeMets KD asKD rho",
        _power,
        "a·s^ρ",
        "ρ",
        ("0.01", "50"),
        citation="Kim K, DeMets DL (1987). Design and analysis of group sequential tests based on "
        "the type I error spending rate function. Biometrika 74, 149–154.",
    ),
    "exponential": Kind(
        "exponential spending",
        "sfExponential",
        _exponential,
        "a^(s^−ν)",
        "ν",
        ("0.01", "10"),
        highest_level=0.367,
        citation="Anderson KM, Clark JB (2010). Fitting spending functions. Statistics in "
        "Medicine 29, 321–327.",
    ),
    "cumulative": Kind("spending by cumulative shares", "sfPoints asUser", takes_shares=True),
    "haybittle-peto": Kind(
        "a Haybittle–Peto boundary",
        "HP Haybittle Peto",
        symbol="z",
        span=("2", "10"),
        citation="Haybittle JL (1971). Repeated assessment of results in clinical trials of "
        "cancer treatment. British Journal of Radiology 44, 793–797.",
    ),
    "split": Kind("a Bonferroni split of the level", "Bonferroni", takes_shares=True),
}


def kind_named(text: str) -> str | None:
    def letters(spelling: str) -> str:
        return re.sub("[^a-z0-9]", "", spelling.casefold())

    for name, kind in KINDS.items():
        if letters(text) in map(letters, [name, *kind.spellings.split()]):
            return name
    return None


@dataclass(frozen=True)
class Spending:
    kind: str  # A key of KINDS.
    parameter: Fraction | tuple[Fraction, ...] | None = None

    @property
    def shares(self) -> tuple[Fraction, ...]:
        return self.parameter if isinstance(self.parameter, tuple) else ()

    @property
    def number(self) -> float:
        return float(self.parameter) if isinstance(self.parameter, Fraction) else 0.0

    @property
    def timed(self) -> bool:
        """Whether it goes by spending time."""
        return KINDS[self.kind].function is not None

    def __str__(self) -> str:
        kind = KINDS[self.kind]
        if isinstance(self.parameter, Fraction):
            return f"{kind.title} ({kind.symbol} = {exact_text(self.parameter)})"
        shares = listing(map(exact_text, self.shares), most=None)
        return f"{kind.title} ({shares})" if self.shares else kind.title
