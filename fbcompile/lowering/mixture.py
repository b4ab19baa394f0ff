"""Share out the entangled blocks' choices among as few components as we can.

A component picks, for each entangled block, its edges or none. Blocks on one path must pick
independently. Others may pick together.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from itertools import pairwise, product
from typing import TypeAlias

import networkx as nx

from fbcompile.exact.values import ONE, ZERO, Value, is_symbolic, tidy
from fbcompile.graph.validate import check_size

Choice: TypeAlias = tuple[Value, frozenset[str]]  # A weight, and the blocks that keep their edges.


def choices(gammas: Mapping[str, Value], dag: nx.DiGraph[str], nodes: int) -> list[Choice]:
    related = {name: nx.ancestors(dag, name) | nx.descendants(dag, name) for name in gammas}
    pools = [[name] for name in gammas]
    pools = _joined(pools, related, lambda a, b: bool(gammas[a] == gammas[b]))
    pools = _joined(pools, related, lambda *pair: not any(is_symbolic(gammas[f]) for f in pair))
    options = [_options({name: gammas[name] for name in pool}) for pool in pools]
    check_size(nodes, math.prod(map(len, options)))
    return [
        (
            tidy(math.prod((weight for weight, _ in picked), start=ONE)),
            frozenset(name for _, names in picked for name in names),
        )
        for picked in product(*options)
    ]


def _joined(
    pools: list[list[str]], related: Mapping[str, set[str]], fit: Callable[[str, str], bool]
) -> list[list[str]]:
    joined: list[list[str]] = []
    for pool in pools:
        for other in joined:
            if all(a not in related[b] and fit(a, b) for a in pool for b in other):
                other += pool
                break
        else:
            joined.append(list(pool))
    return joined


def _options(gammas: Mapping[str, Value]) -> list[Choice]:
    """As if one uniform draw decided for all: a block keeps its edges if the draw is below γ."""
    cuts = sorted(set(gammas.values()))
    return [
        (tidy(high - low), frozenset(name for name, gamma in gammas.items() if gamma in cuts[k:]))
        for k, (low, high) in enumerate(pairwise([ZERO, *cuts, ONE]))
    ]
