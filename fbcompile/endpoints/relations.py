"""The correlations that follow from a shared statistic, a subgroup or a shared control.

Related hypotheses draw on the same subjects, so their information grows together. One whose last
look comes early gets only part of the way: that part is its reach.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from fractions import Fraction
from itertools import combinations

from fbcompile.common.errors import InputError
from fbcompile.exact.values import ONE
from fbcompile.strategy.endpoint import RELATIONS, Endpoint
from fbcompile.strategy.plan import Plan

Pair = tuple[str, str]


def _groups(endpoints: Mapping[str, Endpoint], relations: Iterable[str]) -> list[list[str]]:
    """The hypotheses that these relations join, directly or through others."""
    group_of = {name: {name} for name in endpoints}
    for key in relations:
        for name, endpoint in endpoints.items():
            if other := getattr(endpoint, key):
                joined = group_of[name] | group_of[other]
                group_of |= dict.fromkeys(joined, joined)
    distinct = dict.fromkeys(map(frozenset, group_of.values()))
    return [[name for name in endpoints if name in each] for each in distinct if len(each) > 1]


def statistic_of(name: str, endpoints: Mapping[str, Endpoint]) -> str:
    return endpoints[name].same_as or name


def reaches(endpoints: Mapping[str, Endpoint], plan: Plan) -> dict[str, Fraction]:
    """Each one's last look, as an information fraction of the related one that runs longest."""
    found = {}
    for group in _groups(endpoints, RELATIONS):
        looks = {name: plan.schedules[name].looks for name in group}
        longest = max(group, key=lambda k: (plan.looks.index(looks[k][-1]), len(looks[k])))
        fractions = dict(zip(looks[longest], plan.schedules[longest].fractions, strict=True))
        for name in group:
            own, whole = endpoints[name].size, endpoints[longest].size
            same = statistic_of(name, endpoints) == statistic_of(longest, endpoints)
            by_size = min(own / whole, ONE) if same and own and whole else ONE
            found[name] = fractions.get(looks[name][-1], by_size)
    return found


def correlations(
    endpoints: Mapping[str, Endpoint], reach: Mapping[str, Fraction]
) -> dict[Pair, float]:
    """Of the z statistics of related hypotheses, at the same time and with benefit positive."""
    direct = _direct(endpoints, reach)
    found = {}
    for group in _groups(endpoints, RELATIONS):
        best = {(a, b): direct.get(frozenset((a, b)), 0.0) for a in group for b in group}
        for through in group:  # The strongest chain of relations between each two.
            for a, b in best:
                best[a, b] = max(best[a, b], best[a, through] * best[through, b])
        for a, b in combinations(group, 2):
            found[a, b] = best[a, b] * endpoints[a].sign * endpoints[b].sign
    return found


def _direct(
    endpoints: Mapping[str, Endpoint], reach: Mapping[str, Fraction]
) -> dict[frozenset[str], float]:
    def nested(name: str, other: str) -> float:
        sizes = [(endpoints[each].size or 0) / reach.get(each, ONE) for each in (name, other)]
        return math.sqrt(min(sizes) / max(sizes)) if all(sizes) else 1.0

    direct = {}
    # Two arms that each share a control with a third share it with each other.
    for group in _groups(endpoints, ("same_as", "shares_control_with")):
        for a, b in combinations(group, 2):
            if statistic_of(a, endpoints) == statistic_of(b, endpoints):
                direct[frozenset((a, b))] = nested(a, b)
            else:
                r, s = endpoints[a].allocation, endpoints[b].allocation
                direct[frozenset((a, b))] = math.sqrt(r * s / ((1 + r) * (1 + s)))
    for name, endpoint in endpoints.items():
        if whole := endpoint.subgroup_of:
            if not (endpoint.size and endpoints[whole].size):
                message = f"{name} is a subgroup of {whole}, so its correlation needs both sizes."
                raise InputError(message, "Add 'size' to each endpoint.", endpoint.origin)
            direct[frozenset((name, whole))] = nested(name, whole)
    return direct
