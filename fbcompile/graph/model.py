"""The hypothesis graph: immutable, and valid once it exists."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field, fields, replace
from fractions import Fraction
from functools import cached_property
from types import MappingProxyType
from typing import TYPE_CHECKING

from fbcompile.common.arguments import Number
from fbcompile.common.errors import InputError, Origin, UnknownParameterError
from fbcompile.common.wording import counted, listing
from fbcompile.exact.alpha import read_alpha
from fbcompile.exact.expressions import evaluate
from fbcompile.exact.printing import pretty
from fbcompile.exact.values import (
    EPSILON,
    ONE,
    Value,
    is_negative,
    is_symbolic,
    substitute,
    symbols_in,
    total,
)
from fbcompile.graph.parts import Cluster
from fbcompile.graph.validate import check_parametric, validate
from fbcompile.kernel.bretz import Component
from fbcompile.kernel.graphs import (
    ClosedTest,
    GraphState,
    Group,
    Intersection,
    Shortcut,
    intersections,
)
from fbcompile.kernel.local_tests import AllOrNone
from fbcompile.kernel.loop import ClosedState, State
from fbcompile.parametric.joint import Joint
from fbcompile.strategy.base import ABOVE_ITS_LEVEL, Node, Strategy
from fbcompile.strategy.layout import Layout

if TYPE_CHECKING:
    from fbcompile.strategy.endpoint import Endpoint, Period
    from fbcompile.strategy.plan import Plan

_TINY_EDGE = Fraction(1, 1000)


@dataclass(frozen=True, repr=False)
class HypothesisGraph(Strategy):
    kind = "graph"
    alpha: Fraction | None  # R's graph objects and plain matrices have none.
    hypotheses: tuple[str, ...]  # The nodes; see `merged`.
    components: tuple[Component, ...]
    tests: tuple[Group, ...] = ()
    merged: Mapping[str, tuple[str, ...]] = field(default_factory=dict, hash=False)
    name: str = ""
    labels: Mapping[str, str] = field(default_factory=dict, hash=False)
    families: tuple[Cluster, ...] = ()
    inexact_because: tuple[str, ...] = ()
    exact_if_positive: tuple[Value, ...] = ()  # It is that design only while these are above 0.
    origin: Origin | None = field(default=None, compare=False)
    sides: int | None = None
    plan: Plan | None = None
    layout: Layout = field(default_factory=Layout)
    assumed: tuple[str, ...] = field(default=(), compare=False)
    allocation: Fraction | None = None
    enrolment: tuple[Period, ...] = ()
    endpoints: Mapping[str, Endpoint] = field(default_factory=dict, hash=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "merged", MappingProxyType(dict(self.merged)))
        object.__setattr__(self, "labels", MappingProxyType(dict(self.labels)))
        object.__setattr__(self, "endpoints", MappingProxyType(dict(self.endpoints)))
        try:
            validate(self.hypotheses, self.components, self.tests, self.merged, self.families)
            check_parametric(self.tests, self.merged, self.sides, self.plan is not None)
        except InputError as error:
            raise error.at(self.origin) from None

    def members(self, node: str) -> tuple[str, ...]:
        """The hypotheses that a node stands for."""
        return self.merged.get(node, (node,))

    @cached_property
    def nodes(self) -> tuple[Node, ...]:
        return tuple(map(self.members, self.hypotheses))

    def state(self, rejected: Collection[str] = ()) -> State:
        shortcut = self.start.after(rejected)
        if not self.tests:
            return shortcut
        left = tuple(name for name in self.tested if name not in rejected)
        return ClosedState(ClosedTest(shortcut, self.tests, left), left)

    @cached_property
    def start(self) -> Shortcut:
        """Its first state, leaving any groups aside."""
        named = zip(self.hypotheses, self.nodes, strict=True)
        nodes = {name: AllOrNone(members, (ONE,) * len(members)) for name, members in named}
        return Shortcut(nodes, GraphState.initial(self.components))

    def intersections(self) -> Iterator[Intersection]:
        """Those that its closed test must look at."""
        try:
            yield from intersections(
                Intersection(self.start.state, frozenset(range(len(self.nodes))))
            )
        except InputError as error:
            raise error.at(self.origin) from None

    @property
    def joints(self) -> list[Joint]:
        return [group.joint for group in self.tests if group.joint]

    def beyond_levels(self) -> Iterator[str]:
        for group in self.tests:
            if len(group.hypotheses) > 1:
                yield f"the {group.test} group {listing(group.hypotheses)} {ABOVE_ITS_LEVEL}"

    @property
    def simes_groups(self) -> list[tuple[list[str], Value]]:
        return [
            ([name for node in group.hypotheses for name in self.members(node)], group.gamma)
            for group in self.tests
            if not group.joint
        ]

    @property
    def members_by_family(self) -> dict[str, tuple[str, ...]]:
        return {
            cluster.name: tuple(name for node in cluster.hypotheses for name in self.members(node))
            for cluster in self.families
            if cluster.hypotheses
        }

    @cached_property
    def entries(self) -> frozenset[Value]:
        """The distinct numbers and expressions in it."""
        found = {group.gamma for group in self.tests} | set(self.exact_if_positive)
        for component in self.components:
            found.update([component.weight, *component.weights])
            for row in component.edges:
                # A row often repeats one object, and hashing a Fraction is slow.
                found.update({id(value): value for value in row.values()}.values())
        return frozenset(found)

    @cached_property
    def _symbols(self) -> set[str]:
        return {name for value in self.entries for name in symbols_in(value)}

    @property
    def uses_epsilon(self) -> bool:
        return EPSILON in self._symbols

    @property
    def free_parameters(self) -> tuple[str, ...]:
        return tuple(sorted(self._symbols - {EPSILON}))

    @property
    def names_its_tests(self) -> bool:
        return bool(self.tests)

    @property
    def likely_epsilon(self) -> Fraction | None:
        """The most that any row puts on very small edges, with what it loses if that is small."""
        sums = []
        for row in (list(row.values()) for part in self.components for row in part.edges):
            if not any(map(is_symbolic, row)) and any(value <= _TINY_EDGE for value in row):
                sums.append(total(value for value in (*row, 1 - sum(row)) if value <= _TINY_EDGE))
        return max(sums, default=None)

    def is_valid_at(self, values: Mapping[str, Value]) -> bool:
        try:
            self.substituted(values)
        except InputError:
            return False
        return True

    def with_alpha(self, alpha: Number) -> HypothesisGraph:
        return replace(self, alpha=read_alpha(alpha))

    def with_parameters(self, values: Mapping[str, Number | None]) -> HypothesisGraph:
        """A copy with these parameter values."""
        known = self.free_parameters
        for name in values:
            if name not in known:
                raise UnknownParameterError.of(name, known, "The graph", self.origin)
        return self.substituted({k: evaluate(raw) for k, raw in values.items() if raw is not None})

    def substituted(self, values: Mapping[str, Value]) -> HypothesisGraph:
        """A copy with values in place of symbols, which may include epsilon."""
        new = {value: substitute(value, values) for value in self.entries}
        broken = [old for old in self.exact_if_positive if not new[old] or is_negative(new[old])]
        reasons = (f"It matches its design only while {pretty(old)} > 0." for old in broken)
        return replace(
            self,
            components=tuple(_mapped(component, new.__getitem__) for component in self.components),
            tests=tuple(replace(group, gamma=new[group.gamma]) for group in self.tests),
            inexact_because=(*self.inexact_because, *reasons),
            exact_if_positive=tuple(new[v] for v in self.exact_if_positive if symbols_in(new[v])),
        )

    def __reduce__(self) -> tuple[type[HypothesisGraph], tuple[object, ...]]:
        values = (getattr(self, each.name) for each in fields(self))
        return HypothesisGraph, tuple(dict(v) if isinstance(v, Mapping) else v for v in values)

    def __repr__(self) -> str:
        mark = "" if self.exact else ", inexact"
        nodes = counted(len(self.hypotheses), "node")
        return f"<HypothesisGraph: {nodes}, {counted(len(self.components), 'component')}{mark}>"


def _mapped(component: Component, change: Callable[[Value], Value]) -> Component:
    def row(values: tuple[Value, ...]) -> tuple[Value, ...]:
        return tuple(change(value) if value else value for value in values)

    rows = tuple(map(row, component.transitions))
    return Component(change(component.weight), row(component.weights), rows)
