"""Read the graph file: a mapping with hypotheses, and components or one matrix."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from fbcompile.common import limits
from fbcompile.common.errors import InputError, Origin, origin_of
from fbcompile.common.wording import did_you_mean, listing
from fbcompile.exact.alpha import read_alpha
from fbcompile.exact.expressions import check_summable, evaluate
from fbcompile.exact.values import (
    EPSILON,
    EPSILON_NAMES,
    NOT_NUMBERS,
    ONE,
    Value,
    is_reserved,
    is_symbolic,
    symbol,
)
from fbcompile.graph.model import HypothesisGraph
from fbcompile.graph.parts import Cluster, Component, Group
from fbcompile.graph.validate import check_size
from fbcompile.strategy.fields import Fields, is_blank
from fbcompile.strategy.shared_keys import (
    SHARED_KEYS,
    read_shared,
)

FORMAT_VERSION = 1
_FLOAT = re.compile(r"\.[0-9]{14}")
_FLOAT_NOISE = Fraction(1, 10**14)
_KEYS = (
    "format_version", "name", "alpha", "hypotheses", "components", "weights", "transitions",
    "tests", "merged", "labels", "families", "parameters", "exact", "inexact_because",
    "exact_if_positive", *SHARED_KEYS,
)  # fmt: skip


class Entries:
    """Reads the entries of one graph. A name is a parameter, unless it is epsilon."""

    def __init__(self, origin: Origin | None) -> None:
        self.origin = origin
        self.used: set[str] = set()
        self.known: dict[object, Value] = {}
        self.has_floats = False

    def lookup(self, name: str) -> Value:
        if name.casefold() in EPSILON_NAMES:
            return symbol(EPSILON)
        if name.casefold() in NOT_NUMBERS:
            raise _not_a_number(name)
        self.used.add(name)
        if len(self.used) > limits.PARAMETERS:
            raise InputError(f"There are more than {limits.PARAMETERS} parameters.", "Use fewer.")
        return symbol(name)

    def value(self, raw: object, place: str) -> Value:
        if isinstance(raw, str) and raw in self.known:
            return self.known[raw]
        try:
            if isinstance(raw, str) and raw.strip().casefold() == "n/a":  # Not n divided by a.
                raise _not_a_number(raw)
            # gMCP writes Greek letters as in LaTeX: \epsilon.
            plain = re.sub(r"\\+(?=[A-Za-z])", " ", raw) if isinstance(raw, str) else raw
            value = evaluate(plain, self.lookup)
        except InputError as error:
            raise error.at(origin_of(raw, self.origin), place) from None
        if isinstance(raw, str):
            self.known[raw] = value
        self.has_floats |= isinstance(raw, str | float) and bool(_FLOAT.search(str(raw)))
        return value

    def row(self, raw: Sequence[object], place: str) -> tuple[Value, ...]:
        row = [self.value(entry, place) for entry in raw]
        if any(map(is_symbolic, row)):
            try:
                check_summable(row)
            except InputError as error:
                raise error.at(origin_of(raw), place) from None
        elif self.has_floats:
            excess = sum(filter(None, row)) - 1
            if 0 < excess < _FLOAT_NOISE:  # Floats that add up to 1 only in floating point.
                row[row.index(max(row))] -= excess
        return tuple(row)


def _not_a_number(text: str) -> InputError:
    return InputError(f"'{text}' is not a number.", "Write 0 where there is no weight or edge.")


def graph_from_dict(
    spec: Mapping[str, object],
    origin: Origin | None = None,
    parameters: Mapping[str, object] | None = None,
) -> HypothesisGraph:
    """`parameters` gives or overrides values."""
    try:
        return _graph(spec, origin, parameters or {})
    except InputError as error:
        raise error.at(origin) from None


def _graph(raw: object, origin: Origin | None, given: Mapping[str, object]) -> HypothesisGraph:
    written = _mapping(raw, "The graph", _KEYS)
    spec = {key: value for key, value in written.items() if not is_blank(value)}
    if (version := _whole(spec.get("format_version", FORMAT_VERSION))) != str(FORMAT_VERSION):
        message = f"The graph is in format {version[:20]}, and this release reads {FORMAT_VERSION}."
        raise InputError(message, "Upgrade fbcompile.")
    declared = _mapping(spec.get("parameters", {}), "'parameters'")
    for name in filter(is_reserved, map(str, declared)):
        fix = "Epsilon is infinitely small. If a number is meant, give it another name."
        raise InputError(f"'{name}' cannot be the name of a parameter.", fix, origin_of(declared))
    reader = Entries(origin)
    values = {
        name: reader.value(value, f"Parameter {name}")
        for name, value in {**declared, **given}.items()
        if not is_blank(value)
    }
    nodes = _names(spec.get("hypotheses"), "'hypotheses'")
    reasons = _names(spec.get("inexact_because", []), "'inexact_because'")
    if str(spec.get("exact", True)).lower() != "true" and not reasons:
        reasons = ("Its file marks it as inexact.",)
    graph = HypothesisGraph(
        alpha=_alpha(spec.get("alpha")),
        hypotheses=nodes,
        components=_components(spec, nodes, reader),
        tests=_groups(spec.get("tests", []), reader),
        merged={
            str(node): _names(members, f"'{node}' in 'merged'")
            for node, members in _mapping(spec.get("merged", {}), "'merged'").items()
        },
        name=str(spec.get("name") or ""),
        labels={str(k): str(v) for k, v in _mapping(spec.get("labels", {}), "'labels'").items()},
        families=tuple(map(_cluster, _list(spec.get("families", []), "'families'"))),
        inexact_because=reasons,
        exact_if_positive=reader.row(_list(spec.get("exact_if_positive", []), "A list"), "A range"),
        origin=origin,
    )
    if spec.keys() & SHARED_KEYS:
        fields, groups = Fields(), {**graph.members_by_family, **graph.merged}
        shared = read_shared(spec, graph.tested, groups, fields, reader.lookup)
        for problem in fields.problems:
            raise InputError(problem.message, problem.fix, problem.origin)
        graph = replace(graph, **shared)
    wanted = {k: v for k, v in values.items() if k in graph.free_parameters or k not in declared}
    return graph.with_parameters(wanted) if wanted else graph


def _whole(raw: object) -> str:
    return str(raw).removesuffix(".0")


def _alpha(raw: object) -> Fraction | None:
    try:
        return None if raw is None else read_alpha(raw)
    except InputError as error:
        raise error.at(origin_of(raw)) from None


def _components(
    spec: Mapping[str, object], nodes: tuple[str, ...], reader: Entries
) -> tuple[Component, ...]:
    single = {key: spec[key] for key in ("weights", "transitions") if key in spec}
    if single and "components" in spec:
        raise InputError("The graph has both 'components' and a matrix.", "Keep one of them.")
    parts = _list(spec.get("components", [single]), "'components'")
    check_size(len(nodes), len(parts))
    components = []
    for raw in parts:
        part = _mapping(raw, "A component", ("weight", "weights", "transitions"))
        if len(parts) > 1 and "weight" not in part:
            raise InputError("A component has no 'weight'.", "Give each of them one.")
        rows = _list(part.get("transitions"), "'transitions'")
        places = [f"Row {nodes[i] if i < len(nodes) else i + 1}" for i in range(len(rows))]
        components.append(
            Component(
                reader.value(part.get("weight", ONE), "The weight of a component"),
                reader.row(_weights(part.get("weights"), nodes), "The weights"),
                tuple(reader.row(_list(row, at), at) for row, at in zip(rows, places, strict=True)),
            )
        )
    check_summable(component.weight for component in components)
    return tuple(components)


def _weights(raw: object, nodes: tuple[str, ...]) -> Sequence[object]:
    if not isinstance(raw, Mapping):
        return _list(raw, "'weights'")
    by_name = _mapping(raw, "'weights'", dict.fromkeys(nodes))
    if missing := [node for node in nodes if node not in by_name]:
        raise InputError(f"'weights' leaves out {listing(missing)}.", "Write 0.", origin_of(raw))
    return [by_name[node] for node in nodes]


def _groups(raw: object, reader: Entries) -> tuple[Group, ...]:
    groups = []
    for entry in _list(raw, "'tests'"):
        group = _mapping(entry, "A group in 'tests'", ("test", "hypotheses", "gamma"))
        test = str(group.get("test", "")).lower()
        members = _names(group.get("hypotheses"), "'hypotheses' in 'tests'")
        if test != "bonferroni":
            groups.append(Group(test, members, reader.value(group.get("gamma", ONE), "gamma")))
    return tuple(groups)


def _cluster(raw: object) -> Cluster:
    family = _mapping(raw, "An entry of 'families'", ("name", "hypotheses", "layer"))
    layer = _whole(family.get("layer", 1))
    if not re.fullmatch(r"[1-9][0-9]{0,4}", layer):
        raise InputError(
            f"'{layer[:20]}' cannot be a layer in 'families'.",
            "Use 1, 2 and so on.",
            origin_of(family.get("layer"), raw),
        )
    nodes = _names(family.get("hypotheses"), "'hypotheses' in 'families'")
    return Cluster(str(family.get("name", "")), nodes, int(layer))


def _mapping(raw: object, place: str, keys: Collection[str] = ()) -> Mapping[str, object]:
    if not isinstance(raw, Mapping):
        raise InputError(f"{place} must be a mapping.", "Put it in { }.", origin_of(raw))
    for key in getattr(raw, "repeats", ()):
        raise InputError(f"{place} has '{key}' twice.", "Remove one of them.", origin_of(key))
    for key in raw:
        if keys and key not in keys:
            message = f"{place} has the unknown key '{key}'."
            raise InputError(message, did_you_mean(str(key), keys), origin_of(key))
    return raw


def _list(raw: object, place: str) -> Sequence[object]:
    if isinstance(raw, str) or not isinstance(raw, Sequence):
        cause = "is missing" if raw is None else "must be a list"
        raise InputError(f"{place} {cause}.", "Give it as a list in [ ].", origin_of(raw))
    return raw


def _names(raw: object, place: str) -> tuple[str, ...]:
    names = _list(raw, place)
    if not all(isinstance(name, str) for name in names):
        raise InputError(f"{place} must hold plain names.", "Put each in quotes.", origin_of(raw))
    return tuple(map(str, names))
