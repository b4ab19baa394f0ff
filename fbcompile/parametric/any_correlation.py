"""Probabilities under any correlation matrix, singular ones included."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations, product

import numpy as np
from scipy.special import gammaincinv, ndtr, ndtri

from fbcompile.parametric.joint import Joint
from fbcompile.parametric.quadrature import Floats, cutoffs, panels, scales

_LATTICE_POINTS = 2**15


def by_quadrature(joint: Joint, levels: Sequence[float]) -> float:
    """The chance that some p-value is at or below its level, for up to five of them."""
    limits, matrix = cutoffs(joint, levels), np.array(joint.matrix)
    least = max(np.linalg.eigvalsh(matrix)[0], 1e-12)
    # The path from independence needs ever shorter steps as it nears a singular matrix.
    ends = np.geomspace(1, np.sqrt(least) / 2, 2 + int(-np.log10(least) / 1.5))
    left, weights = panels(np.append(ends, 0)[::-1])
    path = (1 - left**2 * (1 - 1e-13) - 1e-13, 2 * left * weights)
    scale, scale_weights = scales(joint, limits.min())
    chances = [
        _outside(-upper if joint.sides == 2 else None, upper, matrix, path)
        for upper in np.outer(scale, limits)
    ]
    return float(np.dot(chances, scale_weights))


def _outside(
    lower: Floats | None, upper: Floats, matrix: Floats, path: tuple[Floats, Floats]
) -> Floats:
    """The chance that a normal vector leaves a box. Its variables run along the first axes.

    Plackett (1954): the derivative of a box's chance by one correlation is that pair's density at
    the corners, times the chance that the other variables are inside, given the pair. So start at
    independence, and integrate that as the correlations grow to their values.
    """
    size = len(upper)
    outside: Floats = np.zeros(upper.shape[1:])
    for tail in ndtr(-upper) + (0 if lower is None else ndtr(lower)):
        outside = outside + (1 - outside) * tail
    if size < 2:
        return outside
    grown, weights = path
    on_path = matrix[..., None] * grown
    on_path[range(size), range(size)] = 1
    faces = [(1, upper[..., None])] + ([] if lower is None else [(-1, lower[..., None])])
    for i, j in combinations(range(size), 2):
        rest = [k for k in range(size) if k not in (i, j)]
        r = on_path[i, j]
        free = (1 - r) * (1 + r)
        # Regress the others on variable i, and on the part of j that is independent of i.
        on_i = on_path[rest, i]
        on_j = (on_path[rest, j] - r * on_i) / np.sqrt(free)
        covariance = on_path[np.ix_(rest, rest)] - on_i * on_i[:, None] - on_j * on_j[:, None]
        spread = np.sqrt(np.maximum(1 - on_i**2 - on_j**2, 1e-30))
        given = np.clip(covariance / (spread * spread[:, None]), -1, 1)
        for (sign_i, face_i), (sign_j, face_j) in product(faces, repeat=2):
            a, b = face_i[i], (face_j[j] - r * face_i[i]) / np.sqrt(free)
            density = np.exp(-(a**2 + b**2) / 2) / (2 * np.pi * np.sqrt(free))
            box = [(face[rest] - on_i * a - on_j * b) / spread for _, face in faces]
            inside = 1 - _outside(None if lower is None else box[1], box[0], given, path)
            outside = outside - sign_i * sign_j * matrix[i, j] * ((density * inside) @ weights)
    return outside


def by_lattice(joint: Joint, levels: Sequence[float]) -> float:
    """The same for more p-values, less precisely, on a fixed Sobol' sequence.

    The chance is Σ level_i·E(1/N | p_i is below its level), where N of them are below theirs.
    """
    from scipy.stats import qmc

    limits, matrix = cutoffs(joint, levels), np.array(joint.matrix)
    points = qmc.Sobol(len(levels) + 1, scramble=False).random(_LATTICE_POINTS)
    points += 0.5 / _LATTICE_POINTS
    noise = ndtri(points[:, 2:])
    df = float(joint.df or 0)
    chi_squared = 2 * gammaincinv((df + 1) / 2, points[:, 1]) if df else None
    chance = 0.0
    for i, level in enumerate(levels):
        own = cutoffs(joint, list(level * points[:, 0]))
        slope = np.delete(matrix[i], i)
        covariance = np.delete(np.delete(matrix, i, 0), i, 1) - np.outer(slope, slope)
        variances, axes = np.linalg.eigh(covariance)
        others = noise @ ((axes * np.sqrt(np.maximum(variances, 0))) @ axes.T)
        if chi_squared is not None:
            others *= np.sqrt((df + own**2) / chi_squared)[:, None]
        others += np.outer(own, slope)
        below = (abs(others) if joint.sides == 2 else others) >= np.delete(limits, i)
        chance += level * np.mean(1 / (1 + below.sum(axis=1)))
    return float(chance)
