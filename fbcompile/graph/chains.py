"""A graph's components in one form, so that equal ones are seen to be equal."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from fbcompile.common.reach import reached
from fbcompile.exact.values import Value, tidy
from fbcompile.kernel.bretz import LOST, START, Chain, Component, chain_of, scaled


def mixture_of(
    components: Iterable[Component], numbers: Sequence[int]
) -> list[tuple[Value, Chain]]:
    """The distinct chains and their weights, with the nodes renumbered.

    The row of a node that no weight can reach has no effect, and is emptied.
    """
    mixture: list[tuple[Value, Chain]] = []
    parts = [part for part in components if part.weight]
    funded = [node for part in parts for node, weight in enumerate(part.weights) if weight]
    live = set(reached(funded, lambda node: [k for part in parts for k in part.edges[node]]))
    new_key = dict(enumerate(numbers)) | {START: START, LOST: LOST}
    for part in parts:
        chain = {
            new_key[i]: {new_key[j]: term for j, term in row.items()}
            if i == START or i in live
            else scaled({})
            for i, row in chain_of(part).items()
        }
        for k, (weight, other) in enumerate(mixture):
            if other == chain:
                mixture[k] = tidy(weight + part.weight), chain
                break
        else:
            mixture.append((part.weight, chain))
    return mixture
