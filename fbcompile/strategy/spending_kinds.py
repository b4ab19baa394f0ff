"""How each kind of spending is written in a file, and told in a report."""

from __future__ import annotations

import re
from dataclasses import dataclass
from fractions import Fraction

from fbcompile.common.wording import listing
from fbcompile.exact.printing import exact_text
from fbcompile.kernel import spending as rules
from fbcompile.kernel.spending import Spending


@dataclass(frozen=True)
class Kind:
    rule: type[Spending]
    title: str
    spellings: str = ""
    formula: str = ""  # Of a spending function: the error spent by time s, at level a.
    statement: str = ""  # Of any other kind: its rule.
    symbol: str = ""  # Of its parameter, if that is one number,
    span: tuple[str, str] = ("", "")  # which lies from this to that.
    shares: str = ""  # An example, if its parameter is a share for each look.
    follows_nominal: bool = True  # Whether it can take over from fixed nominal p-values.
    same_as: Spending | None = None  # If it is a special case of another kind.
    citation: str = ""


_LAN_DEMETS = (
    "Lan KKG, DeMets DL (1983). Discrete sequential boundaries for clinical trials. Biometrika "
    "70, 659–663."
)
_OFF_PLAN = (
    "The constant c makes the looks spend the level. If the information departs from the plan, "
    "each look spends the error that it would have spent under the plan."
)
_KINDS = (
    Kind(
        rules.OBrienFleming,
        "Lan–DeMets O'Brien–Fleming spending",
        "OBF LDOF sfLDOF asOF LD-OBF Lan-DeMets-OBF Lan-DeMets-OBrien-Fleming",
        formula="2 − 2Φ(Φ⁻¹(1 − a/2)/√s)",
        citation=_LAN_DEMETS,
    ),
    Kind(
        rules.Pocock,
        "Lan–DeMets Pocock spending",
        "LDPocock sfLDPocock asP Lan-DeMets-Pocock",
        formula="a·ln(1 + (e − 1)·s)",
        citation=_LAN_DEMETS,
    ),
    Kind(
        rules.HwangShihDeCani,
        "Hwang–Shih–DeCani spending",
        "HSD sfHSD asHSD gamma",
        formula="a·(1 − exp(−γs))/(1 − exp(−γ)), or a·s if γ = 0",
        symbol="γ",
        span=("-40", "40"),
        citation="Hwang IK, Shih WJ, De Cani JS (1990). Group sequential designs using a family "
        "of type I error probability spending functions. Statistics in Medicine 9, 1439–1445.",
    ),
    Kind(
        rules.Power,
        "power spending",
        "sfPower Kim-DeMets KD asKD rho",
        formula="a·s^ρ",
        symbol="ρ",
        span=("0.01", "50"),
        citation="Kim K, DeMets DL (1987). Design and analysis of group sequential tests based on "
        "the type I error spending rate function. Biometrika 74, 149–154.",
    ),
    Kind(
        rules.Exponential,
        "exponential spending",
        "sfExponential",
        formula="a^(s^−ν)",
        symbol="ν",
        span=("0.01", "10"),
        citation="Anderson KM, Clark JB (2010). Fitting spending functions. Statistics in "
        "Medicine 29, 321–327.",
    ),
    Kind(
        rules.Cumulative,
        "spending by cumulative shares",
        "sfPoints asUser",
        statement="With cumulative shares, the error spent by each look is that share of the "
        "level, whatever the information is.",
        shares="[0.2, 1]",
    ),
    Kind(
        rules.HaybittlePeto,
        "a Haybittle–Peto boundary",
        "HP Haybittle Peto",
        statement="A Haybittle–Peto boundary has the stated z at each interim look, and the last "
        "look spends what is left. If the interim looks alone would spend more than the level, "
        "their z is raised until they spend just that.",
        symbol="z",
        span=("2", "10"),
        follows_nominal=False,
        citation="Haybittle JL (1971). Repeated assessment of results in clinical trials of "
        "cancer treatment. British Journal of Radiology 44, 793–797.",
    ),
    Kind(
        rules.Split,
        "a Bonferroni split of the level",
        "Bonferroni",
        statement="With a Bonferroni split, the nominal p-value at each look is that share of the "
        "level; the correlation between looks is not used.",
        shares="[0.2, 0.8]",
        follows_nominal=False,
    ),
    Kind(
        rules.WangTsiatis,
        "a Wang–Tsiatis boundary",
        "WT",
        statement="A Wang–Tsiatis boundary is z = c·t^(Δ − 1/2) at the planned information "
        f"fraction t. {_OFF_PLAN}",
        symbol="Δ",
        span=("-0.5", "1"),
        follows_nominal=False,
        citation="Wang SK, Tsiatis AA (1987). Approximately optimal one-parameter boundaries for "
        "group sequential trials. Biometrics 43, 193–199.",
    ),
    Kind(
        rules.ClassicalOBrienFleming,
        "the classical O'Brien–Fleming boundary",
        "classical-OBF classical-OF",
        statement="The classical O'Brien–Fleming boundary is z = c/√t at the planned information "
        f"fraction t. {_OFF_PLAN}",
        follows_nominal=False,
        same_as=rules.WangTsiatis(Fraction(0)),
        citation="O'Brien PC, Fleming TR (1979). A multiple testing procedure for clinical "
        "trials. Biometrics 35, 549–556.",
    ),
    Kind(
        rules.ClassicalPocock,
        "the classical Pocock boundary",
        statement=f"The classical Pocock boundary is z = c at every planned look. {_OFF_PLAN}",
        follows_nominal=False,
        same_as=rules.WangTsiatis(Fraction(1, 2)),
        citation="Pocock SJ (1977). Group sequential methods in the design and analysis of "
        "clinical trials. Biometrika 64, 191–199.",
    ),
)
KINDS = {kind.rule.kind: kind for kind in _KINDS}  # Those that `spending` can name.
_REMAINDER = Kind(rules.Remainder, "what is left of the level")

# gsDesign and rpact mean the classical boundary by these; many protocols mean the other.
_AMBIGUOUS = {
    "of": (rules.ClassicalOBrienFleming.kind, rules.OBrienFleming.kind),
    "p": (rules.ClassicalPocock.kind, rules.Pocock.kind),
}


def kind_of(spending: Spending) -> Kind:
    return KINDS.get(spending.kind, _REMAINDER)


def kinds_named(text: str) -> tuple[str, ...]:
    """Those that it can mean: none, one, or the classical boundary and its spending function."""
    for name, kind in KINDS.items():
        if _letters(text) in map(_letters, [name, *kind.spellings.split()]):
            return (name,)
    return _AMBIGUOUS.get(_letters(text), ())


def _letters(spelling: str) -> str:
    return re.sub("[^a-z0-9]", "", spelling.casefold())


def title(spending: Spending) -> str:
    """With its parameter, as in 'power spending (ρ = 3)'."""
    kind = kind_of(spending)
    if isinstance(spending.parameter, Fraction):
        return f"{kind.title} ({kind.symbol} = {exact_text(spending.parameter)})"
    shares = listing(map(exact_text, spending.shares), most=None)
    return f"{kind.title} ({shares})" if spending.shares else kind.title
