"""What a hypothesis graph is made of."""

from dataclasses import dataclass
from functools import cached_property

from fbcompile.exact.values import ONE, Value
from fbcompile.parametric.joint import Joint


@dataclass(frozen=True)
class Component:
    """One Bretz graph, and its weight in an entangled graph. Entries are Fractions or sympy."""

    weight: Value
    weights: tuple[Value, ...]
    transitions: tuple[tuple[Value, ...], ...]

    @cached_property
    def edges(self) -> tuple[dict[int, Value], ...]:
        """For each row, the entries that are not 0."""
        return tuple({j: value for j, value in enumerate(row) if value} for row in self.transitions)


@dataclass(frozen=True)
class Group:
    """Hypotheses that the closed test treats by "hochberg", "simes" or "parametric"."""

    test: str
    hypotheses: tuple[str, ...]
    gamma: Value = ONE
    joint: Joint | None = None  # Of their statistics, if the test is parametric.


@dataclass(frozen=True)
class Cluster:
    """The nodes that came from one family. It serves layout only."""

    name: str
    hypotheses: tuple[str, ...]
    layer: int
