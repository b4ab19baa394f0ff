"""A strategy: what later stages may ask of a design or a graph alike."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator, Mapping
from fractions import Fraction
from types import MappingProxyType
from typing import TYPE_CHECKING, ClassVar, Self

from fbcompile.common.arguments import Number
from fbcompile.common.display import DisplaysItself
from fbcompile.common.errors import InputError, Origin
from fbcompile.common.wording import listing
from fbcompile.exact.values import ONE, ZERO, Value, is_symbolic, substitute
from fbcompile.kernel.loop import State
from fbcompile.parametric.joint import Joint
from fbcompile.strategy.fields import RELATIONS, Requirement
from fbcompile.strategy.layout import Layout

if TYPE_CHECKING:
    from fbcompile.strategy.endpoint import Endpoint, Period
    from fbcompile.strategy.plan import Plan

Node = tuple[str, ...]  # The hypotheses that are rejected as one.
ABOVE_ITS_LEVEL = "can reject a hypothesis above its Bonferroni level, which the rule rests on"


class Strategy(DisplaysItself, ABC):
    kind: ClassVar[str]  # What messages call it.
    name: str
    alpha: Fraction | None
    labels: Mapping[str, str]
    origin: Origin | None
    sides: int | None
    plan: Plan | None  # Of interim looks.
    layout: Layout
    allocation: Fraction | None  # As stated. Each endpoint has the one that holds for it.
    enrolment: tuple[Period, ...]
    endpoints: Mapping[str, Endpoint]  # For the hypotheses that have one.
    requirements: tuple[Requirement, ...] = ()  # What its symbolic parameters must satisfy.
    parameters: Mapping[str, Fraction | None] = MappingProxyType({})  # Those that it remembers.
    mixture: str | None = None  # The method for its restrictions, if it has any.
    assumed: tuple[str, ...] = ()  # What reading its file took for granted, as sentences.
    inexact_because: tuple[str, ...] = ()  # How it differs from the design it was made from.

    @property
    @abstractmethod
    def nodes(self) -> tuple[Node, ...]: ...

    @property
    @abstractmethod
    def members_by_family(self) -> dict[str, tuple[str, ...]]: ...

    @property
    @abstractmethod
    def free_parameters(self) -> tuple[str, ...]:
        """The parameters that are in use and have no value."""

    @property
    @abstractmethod
    def joints(self) -> list[Joint]:
        """The distributions that its parametric tests assume."""

    @property
    @abstractmethod
    def simes_groups(self) -> list[tuple[list[str], Value]]:
        """The hypotheses of each test that rests on Simes' inequality, and its highest γ."""

    @abstractmethod
    def beyond_levels(self) -> Iterator[str]:
        """Each way in which its decisions do not follow from Bonferroni levels alone, in words."""

    @abstractmethod
    def state(self, rejected: Collection[str] = ()) -> State:
        """How it allocates alpha once these are rejected."""

    @abstractmethod
    def with_alpha(self, alpha: Number) -> Self: ...

    @abstractmethod
    def with_parameters(self, values: Mapping[str, Number | None]) -> Self: ...

    @property
    def tested(self) -> tuple[str, ...]:
        """Every hypothesis that needs a p-value."""
        return tuple(name for node in self.nodes for name in node)

    @property
    def simes_tested(self) -> list[str]:
        return [name for names, _ in self.simes_groups for name in names]

    @property
    def recycles(self) -> bool:
        """Whether it has families that recycle alpha."""
        return False

    @property
    def calls_user_code(self) -> bool:
        return False

    @property
    def never_adjusted(self) -> set[str]:
        """The hypotheses whose adjusted p-values a user's procedure leaves unknown."""
        return set()

    @property
    def exact(self) -> bool:
        return not self.inexact_because

    @property
    def names_its_tests(self) -> bool:
        """Or else it is taken to use Bonferroni's."""
        return True

    @property
    def likely_epsilon(self) -> Fraction | None:
        """A small number in it that may stand for ε. It is only ever offered as a hint."""
        return None

    def intersections(self) -> Iterator[object]:
        """Those that a closed test of it must go through one by one."""
        return iter(())

    def is_valid_at(self, values: Mapping[str, Value]) -> bool:
        """False if these values of some parameters break a requirement."""
        gaps = ((each.relation, substitute(each.value, values)) for each in self.requirements)
        return all(is_symbolic(gap) or RELATIONS[relation](gap, 0) for relation, gap in gaps)

    def levels_after(self, rejected: Collection[str]) -> dict[str, Value]:
        """For each hypothesis that is left, the share of alpha that rejects it in any case.

        Step-up tests and a graph's groups can reject at more.
        """
        levels: dict[str, Value] = {name: ZERO for name in self.tested if name not in rejected}
        for each in self.state(rejected).allocations:
            levels |= each.procedure.sure_shares(each.left, each.share, self.alpha or ONE)
        return levels

    def funded_after(self, rejected: Collection[str]) -> set[str]:
        """The hypotheses that alpha reaches in a closed test, though no level may be sure."""
        return set()

    def require_numbers(self) -> Fraction:
        """Refuse symbolic parameters or a missing alpha. Returns alpha."""
        if names := self.free_parameters:
            raise InputError(
                f"A value is needed for {listing(names)}.",
                f"Give it with --set {names[0]}=0.5, or in Python with .with_parameters(...).",
                self.origin,
            )
        if self.alpha is None:
            fix = "Give it with --alpha 0.025, or in Python with .with_alpha(...)."
            raise InputError("The graph does not state an alpha.", fix, self.origin)
        return self.alpha


def require_strategy(given: object) -> None:
    if not isinstance(given, Strategy):
        fix = "Open a file with read_design or read_graph first."
        raise InputError(f"A {type(given).__name__} is not a design or a graph.", fix)
