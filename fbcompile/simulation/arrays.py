"""The arrays that pass between the steps. The last axis always runs over trials."""

from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.floating[Any]]
Flags: TypeAlias = NDArray[np.bool_]
Integers: TypeAlias = NDArray[np.integer[Any]]


class Decider(Protocol):
    """A design or graph, set up to test many trials at once."""

    batch: int  # The most trials to give it at a time.

    def __call__(self, p: Floats) -> Flags:
        """Which hypotheses are rejected. No p-value is 0, so a level of 0 rejects nothing."""


def count_rows(flags: Flags) -> Integers:
    """How many rows are set in each trial."""
    narrowest = np.uint8 if len(flags) < 256 else np.uint16
    counts: Integers = flags.view(np.uint8).sum(axis=0, dtype=narrowest)
    return counts


def weigh_rows(weights: Floats, flags: Flags) -> Floats:
    """The total weight of the rows that are set in each trial."""
    # Not a matrix product, whose own threads would compete with ours.
    totals: Floats = np.einsum("i,it->t", weights, flags)
    return totals


def picker(rows: list[int]) -> slice | list[int]:
    """An index for these rows, which copies nothing if they lie together."""
    return slice(rows[0], rows[-1] + 1) if rows == list(range(rows[0], rows[-1] + 1)) else rows
