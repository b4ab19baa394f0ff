"""The joint null distribution of some test statistics, held exactly."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import combinations
from typing import Any

from fbcompile.common.wording import listing
from fbcompile.exact.printing import exact_text

_NOISE = 4e-15  # What rounding to floats leaves.


@dataclass(frozen=True, eq=False)
class Joint:
    """Equal to another exactly when they say the same of the same names, in whatever order."""

    names: tuple[str, ...]
    # Each correlation r as r·|r|, which is rational even where unequal arms make r irrational.
    squares: tuple[tuple[Fraction, ...], ...]
    df: Fraction | None  # None for normal statistics.
    sides: int

    @classmethod
    def equal(
        cls, names: Iterable[str], correlation: Fraction, df: Fraction | None, sides: int
    ) -> Joint:
        names, square = tuple(names), correlation * abs(correlation)
        rows = tuple(tuple(Fraction(1) if a == b else square for b in names) for a in names)
        return cls(names, rows, df, sides)

    def among(self, names: Iterable[str]) -> Joint:
        """The distribution of these alone, in this order."""
        names = tuple(names)
        kept = [self.names.index(name) for name in names]
        rows = tuple(tuple(self.squares[i][j] for j in kept) for i in kept)
        return replace(self, names=names, squares=rows)

    def renamed(self, new: Mapping[str, str]) -> Joint:
        return replace(self, names=tuple(new.get(name, name) for name in self.names))

    @cached_property
    def matrix(self) -> tuple[tuple[float, ...], ...]:
        return tuple(tuple(map(_root, row)) for row in self.squares)

    @cached_property
    def pairs(self) -> dict[tuple[str, str], Fraction]:
        """The entries of `squares` above the diagonal."""
        places = combinations(enumerate(self.names), 2)
        return {(a, b): self.squares[i][j] for (i, a), (j, b) in places}

    @property
    def exchangeable(self) -> bool:
        """Whether all the correlations are the same."""
        return len(set(self.pairs.values())) <= 1

    @cached_property
    def loadings(self) -> tuple[float, ...] | None:
        """The l with correlations l_i·l_j, as a shared control gives, if there are such."""
        r, places = self.matrix, range(len(self.names))
        pairs = list(combinations(places, 2))
        a, b = max(pairs, key=lambda pair: abs(r[pair[0]][pair[1]]), default=(0, 0))
        if not r[a][b]:
            return (0.0,) * len(places)
        thirds = (r[a][b] * r[a][c] / r[b][c] for c in places if c not in (a, b) and r[b][c])
        first = min(1.0, math.sqrt(abs(next(thirds, r[a][b]))))
        if not first:
            return None
        found = [first if i == a else max(-1.0, min(1.0, r[a][i] / first)) for i in places]
        fits = all(abs(found[i] * found[j] - r[i][j]) < _NOISE for i, j in pairs)
        return tuple(found) if fits else None

    def to_dict(self) -> dict[str, Any]:
        """The keys of a parametric group in a graph file, for the order of `names`."""
        rows = [[correlation_text(square) for square in row] for row in self.squares]
        return {"correlation": rows} | ({"df": exact_text(self.df)} if self.df else {})

    @property
    def statistics(self) -> str:
        law = f"t statistics with {exact_text(self.df)} degrees of freedom" if self.df else ""
        return f"{'one' if self.sides == 1 else 'two'}-sided {law or 'normal statistics'}"

    def __str__(self) -> str:
        shown = {pair: _rounded_text(square) for pair, square in self.pairs.items()}
        if self.exchangeable:
            return self.statistics + "".join({f", correlation {r}" for r in shown.values()})
        each = listing((f"{r} ({a}, {b})" for (a, b), r in shown.items()), most=None)
        return f"{self.statistics}, correlations {each}"

    @cached_property
    def _meaning(self) -> tuple[object, ...]:
        pairs = frozenset((frozenset(pair), square) for pair, square in self.pairs.items())
        return frozenset(self.names), pairs, self.df, self.sides

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Joint) and self._meaning == other._meaning

    def __hash__(self) -> int:
        return hash(self._meaning)


def _root(square: Fraction) -> float:
    return math.copysign(math.sqrt(abs(square)), square)


def correlation_text(square: Fraction) -> str:
    """A correlation with no rounding, such as 0.5 or sqrt(3/46). It is valid R too."""
    size = abs(square)
    root = Fraction(math.isqrt(size.numerator), math.isqrt(size.denominator))
    return "-" * (square < 0) + (exact_text(root) if root**2 == size else f"sqrt({size})")


def _rounded_text(square: Fraction) -> str:
    text = correlation_text(square)
    return text if len(text) <= 8 and "sqrt" not in text else f"≈ {_root(square):.6g}"
