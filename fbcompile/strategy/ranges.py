"""What symbolic parameters must satisfy, solved where that is simple."""

from collections.abc import Sequence
from typing import Any

import sympy
from sympy.solvers.simplex import InfeasibleLPError, lpmax

from fbcompile.common.wording import listing
from fbcompile.exact.printing import pretty_name
from fbcompile.exact.values import symbols_in
from fbcompile.strategy.fields import Requirement

_RELATIONS = {">=": sympy.Ge, ">": sympy.Gt, "=": sympy.Eq}


def describe_requirements(requirements: Sequence[Requirement]) -> tuple[tuple[str, ...], list[str]]:
    """The requirements in words, and any that no values can meet."""
    alone: dict[str, list[Requirement]] = {}
    joint = []
    for requirement in requirements:
        names = symbols_in(requirement.value)
        if len(names) == 1 and _is_linear(requirement.value):
            alone.setdefault(names.pop(), []).append(requirement)
        else:
            joint.append(requirement.text)
    texts, impossible = [], []
    for name, own in sorted(alone.items()):
        allowed = sympy.Intersection(*(_relation(requirement).as_set() for requirement in own))
        if allowed.is_empty:
            impossible.append(f"No value of {name} satisfies {listing(r.text for r in own)}.")
        else:
            texts.append(_range_text(pretty_name(name), allowed))
    linear = [requirement for requirement in requirements if _is_linear(requirement.value)]
    if joint and not impossible and not _feasible(linear):
        impossible.append(f"No values satisfy all of {listing([*texts, *joint])}.")
    return (*texts, *joint), impossible


def _relation(requirement: Requirement) -> Any:
    return _RELATIONS[requirement.relation](requirement.value, 0)


def _is_linear(value: Any) -> bool:
    return bool(value.is_polynomial() and sympy.total_degree(value) == 1)


def _feasible(requirements: Sequence[Requirement]) -> bool:
    margin = sympy.Dummy()  # By how much every strict inequality holds.
    constraints = [r.value >= margin if r.relation == ">" else _relation(r) for r in requirements]
    try:
        return bool(lpmax(margin, [*constraints, margin <= 1])[0] > 0)
    except InfeasibleLPError:
        return False


def _range_text(name: str, allowed: Any) -> str:
    if allowed.inf == allowed.sup:
        return f"{name} = {allowed.inf}"
    low = f"{allowed.inf} {'<' if allowed.left_open else '≤'} " if allowed.inf.is_finite else ""
    high = f" {'<' if allowed.right_open else '≤'} {allowed.sup}" if allowed.sup.is_finite else ""
    return low + name + high
