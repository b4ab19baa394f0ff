"""The correlation of the test statistics: checked, and applied to independent draws."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TypeAlias

import numpy as np

from fbcompile.common.errors import InputError, Origin, origin_of
from fbcompile.common.names import Names
from fbcompile.common.wording import listing, nearest_name
from fbcompile.exact.expressions import evaluate
from fbcompile.exact.printing import decimal_text
from fbcompile.simulation.arrays import Floats

Mixer: TypeAlias = Callable[[Floats], Floats]

_ROUNDING = 1e-9  # What a computer's rounding may have done to a true correlation matrix.
_SMALL_PRODUCT = 2**18  # Up to so many multiplications, BLAS starts no threads of its own.


@dataclass(frozen=True)
class CorrelationMatrix:
    """Valid once it exists."""

    names: tuple[str, ...]
    rows: tuple[tuple[float, ...], ...]
    origin: Origin | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        try:
            _check_entries(self.names, self.rows)
            _check_possible(self.names, np.array(self.rows))
        except InputError as error:
            raise error.at(self.origin, "This is not a correlation matrix") from None

    @classmethod
    def from_mapping(cls, given: Mapping[object, object]) -> CorrelationMatrix:
        """From a mapping of each name to its row, which is a mapping by name too."""
        rows = []
        for name, row in given.items():
            if not isinstance(row, Mapping) or set(row) != set(given):
                raise InputError(
                    f"Row {name} of the correlation matrix does not name every hypothesis once.",
                    "Write it as in {H1: {H1: 1, H2: 0.5}, H2: {H1: 0.5, H2: 1}}.",
                    origin_of(row, given),
                )
            rows.append(tuple(correlation_entry(row[other], name, other) for other in given))
        return cls(tuple(map(str, given)), tuple(rows), origin_of(given))

    def among(self, names: Sequence[str]) -> Floats:
        row_of = {name: row for row, name in enumerate(self.names)}
        for old, new in Names(names).respellings(self.names).items():
            row_of[new] = row_of[old]
        if missing := [name for name in names if name not in row_of]:
            near = nearest_name(missing[0], [name for name in self.names if name not in names])
            raise InputError(
                f"The correlation matrix has no row for {listing(missing)}.",
                f"Is '{near}' meant to be '{missing[0]}'?" if near else "Add a row and a column.",
                self.origin,
            )
        index = [row_of[name] for name in names]
        return np.array(self.rows)[np.ix_(index, index)]


def correlation_entry(raw: object, row: object, column: object) -> float:
    try:
        return float(_read(raw))
    except InputError as error:
        raise error.at(origin_of(raw), f"The correlation of {row} with {column}") from None


def common_correlation(raw: object, size: int) -> Fraction:
    """One correlation for every pair among `size` hypotheses."""
    try:
        value = _read(raw)
    except InputError as error:
        raise error.at(origin_of(raw), "The correlation") from None
    if value * (size - 1) < -1:
        raise InputError(
            f"{size} statistics cannot all have the correlation {decimal_text(value)}.",
            f"Use at least -1/{size - 1}, or give a matrix.",
            origin_of(raw),
        )
    return value


def _read(raw: object) -> Fraction:
    value: Fraction = evaluate(raw)
    if abs(value) > 1 + _ROUNDING:
        fix = "Use a value from -1 to 1: a correlation, not a covariance or a percentage."
        raise InputError(f"{decimal_text(value)} is out of range.", fix)
    return max(Fraction(-1), min(value, Fraction(1)))


def _check_entries(names: Sequence[str], rows: Sequence[Sequence[float]]) -> None:
    if not names:
        raise InputError("it is empty.", "Give a row and a column for each hypothesis.")
    for i, name in enumerate(names):
        if abs(rows[i][i] - 1) > _ROUNDING:
            raise InputError(f"{name} has {rows[i][i]:.10g} on the diagonal.", "Make it 1.")
        for j, other in enumerate(names[:i]):
            if abs(rows[i][j] - rows[j][i]) > _ROUNDING:
                raise InputError(
                    f"it is not symmetric. Row {name} has {rows[i][j]:.10g} for {other}, and row "
                    f"{other} has {rows[j][i]:.10g} for {name}.",
                    "Make the two equal.",
                )


def _check_possible(names: Sequence[str], matrix: Floats) -> None:
    def lowest(index: Sequence[int]) -> float:
        return float(np.linalg.eigvalsh(matrix[np.ix_(index, index)])[0])

    smallest = lowest(range(len(names)))
    if smallest >= -_ROUNDING:
        return
    # Name few hypotheses that clash: the ones that count most in the direction that is at fault.
    suspects = np.argsort(-abs(np.linalg.eigh(matrix)[1][:, 0]), kind="stable").tolist()
    few = (suspects[:count] for count in range(3, 13))
    clash = next((index for index in few if lowest(index) < -_ROUNDING), suspects)
    raise InputError(
        f"it is not positive semidefinite (its smallest eigenvalue is {smallest:.3g}). No "
        f"statistics can have the correlations given among "
        f"{listing(names[i] for i in sorted(clash))}.",
        "Check those entries. If they are rounded, give more digits.",
    )


def matrix_of(correlation: Fraction | CorrelationMatrix, names: Sequence[str]) -> Floats:
    if isinstance(correlation, CorrelationMatrix):
        return correlation.among(names)
    return np.where(np.eye(len(names)), 1, float(correlation))


def mixer(correlation: Fraction | CorrelationMatrix, names: Sequence[str]) -> Mixer:
    """Multiplies draws in place by the symmetric square root, which singular matrices have too."""
    if isinstance(correlation, CorrelationMatrix):
        return root_mixer(correlation.among(names))
    if correlation == 0:
        return lambda z: z
    own = math.sqrt(1 - correlation)
    shared = (math.sqrt(1 + (len(names) - 1) * correlation) - own) / len(names)

    def mix(z: Floats) -> Floats:
        common = shared * z.sum(axis=0)
        for row in z:  # One at a time, a row stays in the processor's cache.
            row *= own
            row += common
        return z

    return mix


def root_mixer(matrix: Floats) -> Mixer:
    """Gives independent draws this covariance, in place."""
    values, vectors = np.linalg.eigh(matrix)
    root = (vectors * np.sqrt(np.where(values > _ROUNDING, values, 0))) @ vectors.T
    step = max(16, _SMALL_PRODUCT // root.size)

    def mix(z: Floats) -> Floats:
        for start in range(0, z.shape[1], step):
            z[:, start : start + step] = root @ z[:, start : start + step]
        return z

    return mix
