"""What every local procedure provides."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import ClassVar, TypeAlias

from fbcompile.exact.printing import gamma_text
from fbcompile.exact.values import ONE, ZERO, Value, tidy, total
from fbcompile.parametric.joint import Joint

PValues: TypeAlias = Mapping[str, Fraction]
Weights: TypeAlias = tuple[Value, ...]
Matrix: TypeAlias = tuple[Weights, ...]


@dataclass(frozen=True)
class Comparison:
    """One p-value against its critical value, which is None if the test never got to it."""

    hypothesis: str
    critical: Fraction | None
    rejected: bool
    reason: str = ""
    close: bool = False  # Whether the error of an integral could change the decision.


def compare(name: str, p: PValues, critical: Fraction) -> Comparison:
    return Comparison(name, critical, critical > 0 and p[name] <= critical)


@dataclass(frozen=True)
class Procedure(ABC):
    """A procedure set up for one family. Shares and bounds are parts of the family's level."""

    members: tuple[str, ...]
    weights: tuple[Value, ...]
    gamma: Value = ONE
    joint: Joint | None = None  # Of the members' statistics, if the test is parametric.

    name: ClassVar[str]
    spellings: ClassVar[tuple[str, ...]] = ()
    display_name: ClassVar[str]
    reference: ClassVar[str] = ""  # As it is cited in text,
    citation: ClassVar[str] = ""  # and in full.
    usual_gamma: ClassVar[Fraction] = ONE
    takes_gamma: ClassVar[bool] = False
    takes_weights: ClassVar[bool] = False
    takes_joint: ClassVar[bool] = False
    steps_up: ClassVar[bool] = False  # For `nominal_level`.
    needs_positive_weights: ClassVar[bool] = False
    ordered: ClassVar[bool] = False  # Whether the order of the members matters.
    merges: ClassVar[bool] = False  # Whether the members are one node of a graph.
    opaque: ClassVar[bool] = False  # Whether it can only be run, not reasoned about.
    retestable: ClassVar[bool] = False
    mixes: ClassVar[bool] = False  # Whether it can be part of a design with restrictions.
    group_test: ClassVar[str] = ""  # Its test of an intersection, if that is not Bonferroni's.

    @classmethod
    def of(
        cls, members: tuple[str, ...], weights: Weights | None = None, gamma: Value | None = None
    ) -> Procedure:
        usual = cls.usual_weights(len(members))
        return cls(members, weights or usual, cls.usual_gamma if gamma is None else gamma)

    def with_joint(self, joint: Joint) -> Procedure:
        """For one that `takes_joint`. Raises InputError if the method does not cover it."""
        return replace(self, joint=joint)

    @staticmethod
    def usual_weights(size: int) -> Weights:
        return (Fraction(1, size),) * size

    # Testing

    @abstractmethod
    def run(self, p: PValues, level: Fraction) -> list[Comparison]:
        """One comparison for each member, in the order they are made. The level is above 0."""

    @abstractmethod
    def needed_levels(self, p: PValues) -> dict[str, Fraction] | None:
        """The least level that rejects each member that can be; None if that is not known."""

    @abstractmethod
    def shares(self, remaining: Collection[str]) -> dict[str, Value]:
        """What each remaining member is tested at, once the others are rejected."""

    def critical_values(self, count: int) -> tuple[Value, ...] | None:
        """For a `group_test`: the bounds on the ordered p-values of `count` members."""
        return None

    def nominal_level(self, remaining: Collection[str], level: Fraction) -> Fraction:
        """With a `joint`: what the smallest p-value of `remaining` is compared with.

        Meeting it rejects that hypothesis. If the procedure `steps_up`, `remaining` are those with
        the largest p-values, and meeting it rejects all with smaller ones too.
        """
        raise NotImplementedError

    def error_bound(self, remaining: Collection[str]) -> Value:
        """The part of the level that is spent when `remaining` are not rejected."""
        return total(self.shares(remaining).values()) if remaining else ZERO

    def retested(self) -> Procedure:
        return replace(self, gamma=ONE)

    # Lowering

    @abstractmethod
    def block(self, leaks: bool) -> Matrix:
        """The edges inside the family at γ = 1. With `leaks`, the level can leave at the end."""

    def gated_block(self) -> tuple[Matrix, str]:
        """A block that rejects no less and passes nothing on early, and what to call it."""
        return self.block(leaks=True), self.retested().title

    # Facts

    @cached_property
    def weight_of(self) -> dict[str, Value]:
        return dict(zip(self.members, self.weights, strict=True))

    @property
    def truncated(self) -> bool:
        return self.takes_gamma and self.gamma != 1

    @property
    def weighted(self) -> bool:
        return self.takes_weights and len(set(self.weights)) > 1

    @property
    def passes_early(self) -> bool:
        """Whether some of the level is freed before every member is rejected."""
        return bool(self.gamma != 1)

    @property
    def consonant(self) -> bool:
        """Whether rejecting an intersection of members always rejects one of them."""
        return True

    @property
    def untestable(self) -> tuple[str, ...]:
        """Members whose share stays 0 whatever is rejected."""
        return ()

    # Words

    @property
    def title(self) -> str:
        words = ["truncated"] * self.truncated + ["weighted"] * self.weighted + [self.display_name]
        return " ".join(words) + (f" ({gamma_text(self.gamma)})" if self.truncated else "")

    @property
    @abstractmethod
    def rule(self) -> str:
        """How the procedure works, in a sentence or two."""

    @property
    def assumption(self) -> str:
        """The dependence it needs; empty if any will do."""
        return ""

    @property
    def consistency(self) -> str:
        """Why it rejects no less at a higher level."""
        return "each critical value is a fixed part of the level, so more alpha rejects more."

    @property
    def bound_formula(self) -> str:
        """The error-rate bound e(A) for a set A that is not empty."""
        return "1"

    @abstractmethod
    def schedule(self) -> list[tuple[str, Value]]:
        """What is compared with which share of the level, for a table."""

    def nominal_schedule(self, level: Fraction) -> list[tuple[str, Fraction]]:
        """In place of `schedule` if there is a `joint`: the critical values at one level."""
        return []

    def truncate(self, plain: Value, floor: Value) -> Value:
        return tidy(self.gamma * plain + (1 - self.gamma) * floor)
