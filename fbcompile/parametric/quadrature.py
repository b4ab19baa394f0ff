"""Fixed rules of integration, and the statistics that p-values stand for."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri, stdtrit

from fbcompile.parametric.joint import Joint

Floats: TypeAlias = NDArray[np.floating[Any]]

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(10)


def cutoffs(joint: Joint, levels: Sequence[float]) -> Floats:
    """The statistics whose p-values are `levels`."""
    tails = np.clip(np.array(levels) / joint.sides, 1e-80, 1 - 1e-16)
    found: Floats = -(stdtrit(float(joint.df), tails) if joint.df else ndtri(tails))
    return found


def panels(edges: Floats) -> tuple[Floats, Floats]:
    """Gauss–Legendre nodes and weights between the edges along the last axis."""
    half = np.diff(edges)[..., None] / 2
    shape = (*edges.shape[:-1], -1)
    nodes = edges[..., :-1, None] + half * (1 + _NODES)
    return nodes.reshape(shape), (half * _WEIGHTS).reshape(shape)


def scales(joint: Joint, cutoff: float) -> tuple[Floats, Floats]:
    """Nodes and weights for the estimated standard deviation S, by which T = Z/S.

    It is the trapezoidal rule in log S, centred on the S that most often puts T past `cutoff`.
    """
    if not joint.df:
        return np.ones(1), np.ones(1)
    df = float(joint.df)

    def density(log_scale: Floats) -> Floats:
        return np.exp(df * (log_scale - np.expm1(2 * log_scale) / 2))

    grid = np.arange(-150, 20) / np.sqrt(25 + 2.5 * df)
    grid = grid[density(grid) > 1e-12]
    centred = grid - np.log1p(max(cutoff, 0) ** 2 / df) / 2
    return np.exp(centred), density(centred) / density(grid).sum()
