"""The error rate of a Simes test on two hypotheses with looks. No decision depends on it.

The two scores are Brownian motions in their information fractions, with one correlation. Their
joint density is carried from look to look on a periodic grid: a step is a product in Fourier space.
"""

from __future__ import annotations

import math
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from fbcompile.kernel.boundaries import boundary
from fbcompile.kernel.paths import Floats, first_crossings
from fbcompile.kernel.schedule import Schedule

CORRELATIONS = (0, 0.1, 0.3, 0.5, 0.7, 0.8, 0.9, 0.93, 0.95, 0.97, 0.99, 1)
_EDGE = 5.5  # The grid runs from minus this to this. A score goes beyond once in 10⁷ trials.
_POINTS = 96  # On each axis.
_FREQUENCIES = 2 * np.pi * np.fft.fftfreq(_POINTS, 2 * _EDGE / _POINTS)
_ACCURACY = 2e-4  # As a part of the level: a smaller excess is not told from none.
_TOO_COARSE = 0.01  # With a known error rate missed by this part of it, the grid will not do.
_DIGITS = 4  # Of a fraction, so that the looks of the two are either at once or apart.

Bounds = dict[float, float]  # By information fraction, the z that is crossed.


class PairTest(NamedTuple):
    schedules: tuple[Schedule, Schedule]
    alone: tuple[Fraction, Fraction]  # It rejects if either crosses the boundary of its level here,
    together: Fraction  # or if both cross that of this level.
    sides: int


class Largest(NamedTuple):
    error: float
    correlation: float
    exceeds: bool  # Whether it passes the level.


@lru_cache(maxsize=1000)
def largest_error(test: PairTest) -> Largest | None:
    """None if the looks are too close for the grid."""
    level, sides = float(sum(test.alone)), test.sides
    strict = [_bounds(*each, sides) for each in zip(test.schedules, test.alone, strict=True)]
    loose = [_bounds(schedule, test.together, sides) for schedule in test.schedules]
    # The test accepts if one stays under its loose boundary, and the other under its strict one.
    terms = ((1, strict[0], loose[1]), (1, loose[0], strict[1]), (-1, loose[0], loose[1]))
    on_grid, independent, identical = np.ones(len(CORRELATIONS) - 1), 1.0, 1.0
    for sign, one, other in terms:
        on_grid -= sign * _neither(one, other, sides)
        independent -= sign * _clear(one, sides) * _clear(other, sides)
        lower = {t: min(one.get(t, math.inf), other.get(t, math.inf)) for t in one | other}
        identical -= sign * _clear(lower, sides)
    # What the grid misses at a correlation of 0, where the answer is known, it misses at all.
    missed = independent - on_grid[0]
    if abs(missed) > _TOO_COARSE * level:
        return None
    errors = [*map(float, on_grid + missed), identical]
    error = max(errors)
    exceeds = error - level > max(_ACCURACY * level, abs(missed))
    return Largest(error, CORRELATIONS[errors.index(error)], exceeds)


def delay(schedule: Schedule, level: Fraction, sides: int | None) -> float:
    """How much later a whole level is spent than half of it: what makes the inequality fail."""

    def mean_time(level: Fraction) -> float:
        spent = boundary(schedule, level, sides).spent
        return float(np.diff((0, *spent)) @ np.array(schedule.fractions, float) / level)

    return mean_time(level) - mean_time(level / 2)


def _bounds(schedule: Schedule, level: Fraction, sides: int) -> Bounds:
    found: Bounds = {}
    for fraction, z in zip(schedule.fractions, boundary(schedule, level, sides).z, strict=True):
        time = max(round(float(fraction), _DIGITS), 10**-_DIGITS)
        found[time] = min(z, found.get(time, math.inf))
    return found


def _clear(bounds: Bounds, sides: int) -> float:
    """The chance that one score never crosses. That it crosses on both sides is negligible."""
    times = tuple(sorted(bounds))
    return 1 - sides * sum(first_crossings(times, tuple(bounds[time] for time in times)))


def _neither(one: Bounds, other: Bounds, sides: int) -> Floats:
    """The chance that neither crosses, at each correlation below 1."""
    rho = np.array(CORRELATIONS[:-1])[:, None, None]
    down, across = _FREQUENCIES[:, None], np.abs(_FREQUENCIES[: _POINTS // 2 + 1])
    decay = -(down**2 + 2 * rho * down * across + across**2) / 2
    spectrum, before = np.ones_like(decay, complex), 0.0
    for time in sorted(one | other):
        density = np.fft.irfft2(spectrum * np.exp(decay * (time - before)))
        density *= np.outer(_inside(one, time, sides), _inside(other, time, sides))
        spectrum, before = np.fft.rfft2(density), time
    chances: Floats = spectrum[:, 0, 0].real
    return chances


def _inside(bounds: Bounds, time: float, sides: int) -> Floats:
    """Weights that integrate a smooth function exactly over the scores that do not cross."""
    high = min(bounds.get(time, math.inf) * math.sqrt(time), _EDGE)
    low = -high if sides == 2 else -_EDGE
    width, middle = high - low, (high + low) / 2
    box = width * np.sinc(_FREQUENCIES * width / (2 * np.pi)) * np.exp(-1j * _FREQUENCIES * middle)
    return np.fft.ifft(box).real * _POINTS / (2 * _EDGE)
