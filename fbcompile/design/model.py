"""The design: immutable, and valid once it exists."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

from fbcompile.common.arguments import Number
from fbcompile.common.errors import InputError, Origin, origin_of
from fbcompile.common.reach import reached
from fbcompile.common.wording import counted, listing
from fbcompile.design.family import Family
from fbcompile.design.parse import DESIGN_KEYS, Parts, parse
from fbcompile.design.parse_family import FAMILY_KEYS
from fbcompile.exact.alpha import read_alpha
from fbcompile.exact.printing import python_text
from fbcompile.exact.values import ONE, Value
from fbcompile.kernel.families import DesignState
from fbcompile.kernel.loop import ClosedState, State
from fbcompile.kernel.mixture import Mixture, MixtureTest
from fbcompile.parametric.joint import Joint
from fbcompile.parametric.keys import family_keys
from fbcompile.procedures.custom import BoundCustom
from fbcompile.strategy.base import ABOVE_ITS_LEVEL, Node, Strategy
from fbcompile.strategy.shared_keys import shared_dict

if TYPE_CHECKING:
    import networkx as nx


class Design(Strategy):
    """A testing strategy: a DAG of hypothesis families.

    The arguments are the keys of a design file. An invalid design raises DesignError.
    """

    kind = "design"
    alpha: Fraction
    families: tuple[Family, ...]  # In the order of testing: by layer, then by name.
    retest: bool
    exhaust: bool
    _spec: object
    _given: Mapping[str, object]
    _parts: Parts
    _alpha_given: Fraction | None = None  # By with_alpha; otherwise parameters may change alpha.

    def __init__(
        self,
        families: Mapping[str, Mapping[str, Any]],
        alpha: Number,
        *,
        name: str = "",
        parameters: Mapping[str, Number | None] | None = None,
        retest: bool = False,
        sides: int | None = None,
        mixture: str | None = None,
        looks: Iterable[str] | None = None,
        look_back: bool | None = None,
        interim: Mapping[str, Any] | None = None,
        layout: Mapping[str, Any] | None = None,
        allocation: Number | None = None,
        enrolment: Iterable[Mapping[str, Number]] | None = None,
        endpoints: Mapping[str, Mapping[str, Any]] | None = None,
        exhaust: bool | None = None,
    ) -> None:
        values = (
            name,
            alpha,
            parameters,
            families,
            retest,
            mixture,
            exhaust,
            sides,
            looks,
            look_back,
            interim,
            layout,
            allocation,
            enrolment,
            endpoints,
        )
        spec = _snapshot(dict(zip(DESIGN_KEYS, values, strict=True)))
        self._hold(spec, {}, parse(spec, {}))

    def _hold(self, spec: object, given: Mapping[str, object], parts: Parts) -> None:
        place = origin_of(spec)
        origin = Origin(place.file) if place else None
        self.__dict__.update(vars(parts), origin=origin, _spec=spec, _given=given, _parts=parts)

    @classmethod
    def from_dict(cls, spec: object, parameters: Mapping[str, object] | None = None) -> Design:
        """From the contents of a design file. `parameters` gives or overrides values."""
        design, given = cls.__new__(cls), dict(parameters or {})
        spec = spec if origin_of(spec) else _snapshot(spec)
        design._hold(spec, given, parse(spec, given))
        return design

    @classmethod
    def from_networkx(cls, graph: nx.DiGraph[Any], **settings: object) -> Design:
        """From a DiGraph: a family's keys on each node, and a `weight` on each edge.

        `alpha` and the other top-level keys come from `settings` or the graph's attributes.
        """
        if not graph.is_directed() or graph.is_multigraph():
            raise InputError("A design needs one directed edge for each pair.", "Use nx.DiGraph.")
        families = {}
        for node, attributes in graph.nodes(data=True):
            edges = {target: edge.get("weight") for target, edge in graph.succ[node].items()}
            if "to" in attributes:
                raise InputError(f"Node {node} has a 'to' attribute.", "Add edges in its place.")
            families[node] = _meant_for_us(attributes, FAMILY_KEYS) | {"to": edges}
        top = _meant_for_us(graph.graph, DESIGN_KEYS)
        return cls.from_dict(top | settings | {"families": families})

    def to_networkx(self) -> nx.DiGraph[str]:
        """A new DiGraph that `from_networkx` reads back."""
        import networkx as nx

        spec = self.to_dict()
        graph: nx.DiGraph[str] = nx.DiGraph()
        for name, entries in spec.pop("families").items():
            graph.add_node(name, **{key: value for key, value in entries.items() if key != "to"})
        graph.graph.update(spec)
        for family in self.families:
            for target, coefficient in family.to.items():
                graph.add_edge(family.name, target, weight=coefficient)
        return graph

    def to_dict(self) -> dict[str, Any]:
        """The design in one canonical form, with every known parameter value filled in."""
        spec: dict[str, Any] = {"name": self.name, "alpha": str(self.alpha), "retest": self.retest}
        spec |= shared_dict(self) | ({"mixture": self.mixture} if self.mixture else {})
        if self.exhaust:
            spec["exhaust"] = True
        if self.free_parameters:
            spec["parameters"] = dict.fromkeys(self.free_parameters)
        return spec | {"families": {family.name: self._entries(family) for family in self.families}}

    def _entries(self, family: Family) -> dict[str, Any]:
        procedure = family.procedure
        entries: dict[str, Any] = {"label": family.label} if family.label else {}
        entries["hypotheses"] = list(family.hypotheses)
        if any(name in self.labels for name in family.hypotheses):
            entries["hypotheses"] = {name: self.labels.get(name) for name in family.hypotheses}
        if isinstance(procedure, BoundCustom):
            entries["procedure"] = procedure.custom
        elif len(family.hypotheses) > 1:
            entries["procedure"] = procedure.name
        if procedure.truncated:
            entries["gamma"] = python_text(procedure.gamma)
        if procedure.weighted:
            entries["weights"] = [python_text(weight) for weight in procedure.weights]
        if procedure.joint:
            entries |= family_keys(procedure.joint)
        if family.serial:
            entries["gate"] = "serial"
        if family.recycle:
            entries["recycle"] = {name: python_text(g) for name, g in family.recycle.items()}
        for key, rules in (("requires", family.requires), ("requires_any", family.requires_any)):
            if rules:
                entries[key] = {name: list(others) for name, others in rules.items()}
        edges = {target: python_text(value) for target, value in family.to.items()}
        return entries | {"share": python_text(family.share), "to": edges, "layer": family.layer}

    def with_parameters(self, values: Mapping[str, Number | None]) -> Design:
        """A copy with these parameter values. None makes a parameter symbolic."""
        return _restore(self._spec, {**self._given, **values}, self._alpha_given)

    def with_alpha(self, alpha: Number) -> Design:
        """A copy at another alpha, in which every family keeps its share."""
        design = Design.__new__(Design)
        design._hold(self._spec, self._given, replace(self._parts, alpha=read_alpha(alpha)))
        design.__dict__["_alpha_given"] = design.alpha
        return design

    def state(self, rejected: Collection[str] = ()) -> State:
        if self.restrictions is None:
            return self.start.after(rejected)
        left = tuple(name for name in self.tested if name not in rejected)
        return ClosedState(MixtureTest(self.restrictions, set(left)), left)

    @cached_property
    def start(self) -> DesignState:
        """Its first state, leaving any restrictions aside."""
        return DesignState(self.families, self.retest)

    @cached_property
    def restrictions(self) -> Mixture | None:
        return Mixture(self.families, self.mixture, self.exhaust) if self.mixture else None

    @cached_property
    def hypotheses(self) -> tuple[str, ...]:
        return self.tested

    @property
    def free_parameters(self) -> tuple[str, ...]:
        unused = self._parts.unused_parameters
        return tuple(k for k, value in self.parameters.items() if value is None and k not in unused)

    @property
    def recycles(self) -> bool:
        return any(family.recycle for family in self.families)

    @property
    def calls_user_code(self) -> bool:
        return any(family.procedure.opaque for family in self.families)

    @property
    def never_adjusted(self) -> set[str]:
        exits = {family.name: family.exits for family in self.families}
        unknown = [family.name for family in self.families if not family.procedure.adjusts]
        after = reached(unknown, exits.__getitem__)
        return {name for family in after for name in self.members_by_family[family]}

    @property
    def joints(self) -> list[Joint]:
        return [joint for family in self.families if (joint := family.procedure.joint)]

    def beyond_levels(self) -> Iterator[str]:
        if self.mixture:
            yield "it has restrictions, and their closed test is not sequentially rejective"
        for family in self.families:
            procedure = family.procedure
            uses = f"{family.name} uses {procedure.title}"
            if procedure.opaque:
                yield f"{uses}, whose levels are not known"
            if procedure.joint or (procedure.group_test and (procedure.gamma or self.retest)):
                yield f"{uses}, which {ABOVE_ITS_LEVEL}"

    def funded_after(self, rejected: Collection[str]) -> set[str]:
        left = set(self.tested).difference(rejected)
        tests = self.restrictions.funded_tests(left) if self.restrictions else []
        pairs = (pair for test in tests for pair in zip(test.members, test.weights, strict=True))
        return {name for name, weight in pairs if weight}

    @property
    def simes_groups(self) -> list[tuple[list[str], Value]]:
        procedures = (family.procedure for family in self.families)
        return [
            (list(each.members), ONE if self.retest or self.exhaust else each.gamma)
            for each in procedures
            if each.group_test and not each.joint
        ]

    @cached_property
    def nodes(self) -> tuple[Node, ...]:
        return tuple(node for family in self.families for node in family.nodes)

    @property
    def members_by_family(self) -> dict[str, tuple[str, ...]]:
        return {family.name: family.hypotheses for family in self.families}

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("A Design cannot be changed; use with_parameters or with_alpha.")

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (self._spec, self._given, self._alpha_given)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Design) and self._parts == other._parts

    def __hash__(self) -> int:
        return hash((self.alpha, self.hypotheses))

    def __repr__(self) -> str:
        names = listing(family.name for family in self.families)
        size = counted(len(self.hypotheses), "hypothesis", "hypotheses")
        return f"<Design {self.name!r}: {size} in {names}>"


def _restore(spec: object, given: Mapping[str, object], alpha: Fraction | None) -> Design:
    design = Design.from_dict(spec, given)
    return design if alpha is None else design.with_alpha(alpha)


def _snapshot(raw: object) -> object:
    """A copy that later changes to the user's own dicts and lists cannot reach."""
    if isinstance(raw, Mapping):
        return {key: _snapshot(value) for key, value in raw.items()}
    if isinstance(raw, Iterable) and not isinstance(raw, str | set | frozenset):
        return [_snapshot(item) for item in raw]
    return raw


def _meant_for_us(attributes: Mapping[str, Any], keys: tuple[str, ...]) -> dict[str, Any]:
    """Drop attributes such as `pos`, but keep near misses such as `gama`, so they are reported."""
    from difflib import get_close_matches

    return {
        key: value
        for key, value in attributes.items()
        if get_close_matches(str(key).casefold(), keys, n=1, cutoff=0.7)
    }
