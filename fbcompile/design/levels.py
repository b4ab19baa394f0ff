"""Each family's level in one state of a design, recycling included.

The levels are the least solution of  a_F = share_F + Σ_K a_K·freed_K·g_KF.  Families are taken out
one by one, as states of a Markov chain are, and their levels then found in reverse.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from fbcompile.design.family import Family
from fbcompile.exact.values import ZERO, Value, tidy, total


def family_shares(families: Sequence[Family], freed: Mapping[str, Value]) -> dict[str, Value]:
    """Levels as shares of alpha, when each family frees this part of its own.

    Alpha that can only circle among families that hold none of it is lost: they get 0.
    """
    start = {family.name: family.share for family in families}
    rows = {
        family.name: {to: tidy(part * g) for to, g in family.exits.items()}
        if (part := freed[family.name])
        else {}
        for family in families
    }
    sources: dict[str, set[str]] = {name: set() for name in rows}
    for name, row in rows.items():
        for target in row:
            sources[target].add(name)
    taken: list[tuple[str, Value, dict[str, Value]]] = []
    trapped = set()
    for name in list(rows):
        row = rows.pop(name)
        leaves = tidy(1 - row.pop(name, ZERO))
        into = {source: rows[source].pop(name) for source in sources[name] if source in rows}
        if not leaves:
            trapped.add(name)
            continue
        arrives = tidy(start[name] / leaves)
        into = {source: tidy(part / leaves) for source, part in into.items()}
        taken.append((name, arrives, into))
        for target, part in row.items():
            start[target] = tidy(start[target] + arrives * part)
            for source, back in into.items():
                rows[source][target] = tidy(rows[source].get(target, ZERO) + back * part)
                sources[target].add(source)
    shares: dict[str, Value] = dict.fromkeys(trapped, ZERO)
    for name, arrives, into in reversed(taken):
        shares[name] = total([arrives, *(shares[source] * part for source, part in into.items())])
    exits = {family.name: family.exits for family in families}
    lost = list(trapped)
    for name in lost:  # It grows as we go.
        lost += exits[name].keys() - lost
    return {name: ZERO if name in lost else shares[name] for name in start}
