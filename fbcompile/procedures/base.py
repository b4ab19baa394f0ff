"""What a local procedure has beyond its mathematics: its words, and its block of a graph."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Collection, Iterable, Set
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import ClassVar, TypeAlias

from fbcompile.exact.printing import gamma_text
from fbcompile.exact.values import ONE, Value
from fbcompile.kernel.local_tests import FamilyProcedure
from fbcompile.kernel.loop import PValues
from fbcompile.parametric.joint import Joint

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


def until_one_stands(
    made: Iterable[Comparison], members: Iterable[str], what: str
) -> list[Comparison]:
    """For a step-down test or a sequence. `members` are in the order of testing."""
    told = []
    for comparison in made:
        told.append(comparison)
        if not comparison.rejected:
            break
    reason = f"{what} stopped at {told[-1].hypothesis}"
    return told + [Comparison(name, None, False, reason) for name in list(members)[len(told) :]]


def until_one_falls(made: Iterable[Comparison], members: Iterable[str]) -> list[Comparison]:
    """For a step-up test. `members` are from the largest p-value down."""
    told = []
    for comparison in made:
        told.append(comparison)
        if comparison.rejected:
            break
    critical = told[-1].critical
    reason = f"its p-value is no larger than that of {told[-1].hypothesis}"
    return told + [Comparison(name, critical, True, reason) for name in list(members)[len(told) :]]


@dataclass(frozen=True)
class Procedure(FamilyProcedure):
    """A procedure set up for one family."""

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

    # Telling

    @abstractmethod
    def comparisons(self, p: PValues, level: Fraction, rejected: Set[str]) -> list[Comparison]:
        """How the kernel came to `rejected` at this level: one for each member, in their order."""

    def nominal_level(self, remaining: Collection[str], level: Fraction) -> Fraction:
        """With a `joint`: what the smallest p-value of `remaining` is compared with.

        Meeting it rejects that hypothesis. If the procedure `steps_up`, `remaining` are those with
        the largest p-values, and meeting it rejects all with smaller ones too.
        """
        raise NotImplementedError

    # Lowering

    @abstractmethod
    def block(self, leaks: bool) -> Matrix:
        """The edges inside the family at γ = 1. With `leaks`, the level can leave at the end."""

    def gated_block(self) -> tuple[Matrix, str]:
        """A block that rejects no less and passes nothing on early, and what to call it."""
        return self.block(leaks=True), self.untruncated().title

    # Facts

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
    def adjusts(self) -> bool:
        """Whether it can give the level that each member needs."""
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
