"""Read the graph file. The other readers of graphs put what they find into its keys."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from fractions import Fraction

from fbcompile.common.errors import InputError, Origin, Problem, origin_of
from fbcompile.common.wording import did_you_mean, listing
from fbcompile.exact.alpha import read_alpha
from fbcompile.exact.printing import exact_text
from fbcompile.exact.values import ONE, is_reserved
from fbcompile.graph.model import HypothesisGraph
from fbcompile.graph.parts import Cluster
from fbcompile.graph.validate import GROUP_TESTS
from fbcompile.kernel.graphs import Group
from fbcompile.parametric.keys import JOINT_KEYS, read_group_joint
from fbcompile.readers.graphs.components import COMPONENT_KEYS, Components
from fbcompile.readers.graphs.entries import Entries, as_list, as_mapping, as_names
from fbcompile.strategy.fields import Fields, is_blank
from fbcompile.strategy.shared_keys import SHARED_KEYS, read_shared, read_sides

FORMAT_VERSION = 1
_TESTS = ("bonferroni", *GROUP_TESTS)
GRAPH_KEYS = (
    "format_version", "name", "alpha", "hypotheses", "components", *COMPONENT_KEYS, "tests",
    "merged", "labels", "families", "parameters", "exact", "inexact_because", "exact_if_positive",
    *SHARED_KEYS,
)  # fmt: skip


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
    written = as_mapping(raw, "The graph", GRAPH_KEYS)
    spec = {key: value for key, value in written.items() if not is_blank(value)}
    if (version := _whole(spec.get("format_version", FORMAT_VERSION))) != str(FORMAT_VERSION):
        message = f"The graph is in format {version[:20]}, and this release reads {FORMAT_VERSION}."
        raise InputError(message, "Upgrade fbcompile.")
    declared = as_mapping(spec.get("parameters", {}), "'parameters'")
    for name in filter(is_reserved, map(str, declared)):
        fix = "Epsilon is infinitely small. If a number is meant, give it another name."
        raise InputError(f"'{name}' cannot be the name of a parameter.", fix, origin_of(declared))
    reader = Entries(origin)
    for name, value in {**declared, **given}.items():
        if not is_blank(value):
            reader.values[name] = reader.value(value, f"Parameter {name}")

    graph = _without_shared_keys(spec, reader)
    if spec.keys() & set(SHARED_KEYS) - {"sides"}:
        fields, groups = Fields(), {**graph.members_by_family, **graph.merged}
        shared = read_shared(spec, graph.tested, groups, fields, reader.number)
        _raise_any(fields, origin)
        graph = replace(graph, **shared)
    harmless = (declared.keys() | reader.spent) - set(graph.free_parameters)
    wanted = {name: value for name, value in reader.values.items() if name not in harmless}
    return graph.with_parameters(wanted) if wanted else graph


def _without_shared_keys(spec: Mapping[str, object], reader: Entries) -> HypothesisGraph:
    nodes, labels = _hypotheses(spec)
    alpha = _alpha(spec.get("alpha"), reader)
    parts = Components(nodes, alpha, reader)
    components = parts.read(spec)
    listed = as_list(spec.get("inexact_because", []), "'inexact_because'")
    reasons = tuple(map(str, listed))
    if str(spec.get("exact", True)).lower() != "true" and not reasons:
        reasons = ("Its file marks it as inexact.",)
    merged = as_mapping(spec.get("merged", {}), "'merged'", nodes)
    sides = read_sides(spec.get("sides"), fields := Fields())
    _raise_any(fields, reader.origin)
    tests = [_group(raw, nodes, sides, reader) for raw in as_list(spec.get("tests", []), "'tests'")]
    families = tuple(map(_cluster, as_list(spec.get("families", []), "'families'")))
    assumed = []
    if alpha is None and parts.alpha is not None:
        assumed.append(f"Alpha is taken to be {exact_text(parts.alpha)}, the sum of the levels.")
    try:
        return HypothesisGraph(
            alpha=parts.alpha,
            hypotheses=nodes,
            components=components,
            tests=tuple(group for group in tests if group.test != "bonferroni"),
            merged={str(k): as_names(v, f"'{k}' in 'merged'") for k, v in merged.items()},
            name=str(spec.get("name") or ""),
            labels=labels,
            families=families,
            inexact_because=reasons,
            exact_if_positive=reader.row(
                as_list(spec.get("exact_if_positive", []), "'exact_if_positive'"), "A range"
            ),
            origin=reader.origin,
            sides=sides,
            assumed=tuple(assumed),
        )
    except InputError as error:
        first = error.problems[0]
        origin = first.origin if first.line else parts.first_invalid() or first.origin
        raise InputError(first.message, first.fix, origin) from None


def _raise_any(fields: Fields, origin: Origin | None) -> None:
    if problems := dict.fromkeys(fields.problems):
        raise one_error(replace(each, origin=each.origin or origin) for each in problems)


def one_error(problems: Iterable[Problem]) -> InputError:
    error = InputError("")
    error.problems = tuple(problems)
    return error


def _hypotheses(spec: Mapping[str, object]) -> tuple[tuple[str, ...], dict[str, str]]:
    """Their names and labels."""
    raw, labels = spec.get("hypotheses"), dict(as_mapping(spec.get("labels", {}), "'labels'"))
    if isinstance(raw, Mapping):
        for name, label in as_mapping(raw, "'hypotheses'").items():
            # graphicalMCP calls the weights `hypotheses`, and a label must not swallow one.
            if isinstance(label, Mapping | list) or re.fullmatch(r"[0-9./% ]+", str(label)):
                fix = "Write a label such as Overall survival. Numbers go in 'weights' or 'levels'."
                raise InputError(f"The label of {name} is not text.", fix, origin_of(name))
        labels = {name: label for name, label in raw.items() if not is_blank(label)} | labels
        raw = list(raw)
    return as_names(raw, "'hypotheses'"), {str(name): str(text) for name, text in labels.items()}


def _whole(raw: object) -> str:
    return str(raw).removesuffix(".0")


def _alpha(raw: object, reader: Entries) -> Fraction | None:
    try:
        return None if raw is None else read_alpha(raw, reader.number)
    except InputError as error:
        raise error.at(origin_of(raw)) from None


def _group(raw: object, nodes: tuple[str, ...], sides: int | None, reader: Entries) -> Group:
    group = as_mapping(raw, "A group in 'tests'", ("test", "hypotheses", "gamma", *JOINT_KEYS))
    test, joint = str(group.get("test", "")).lower(), None
    if test not in _TESTS:
        message = f"'tests' has the unknown test '{test[:60]}'."
        raise InputError(message, did_you_mean(test, _TESTS), origin_of(group.get("test"), raw))
    members = as_names(group.get("hypotheses"), "A group in 'tests'", nodes)
    if test == "parametric":
        try:
            joint = read_group_joint(group, members, sides, reader.number)
        except InputError as error:
            raise error.at(origin_of(raw), f"The parametric group {listing(members)}") from None
    elif extra := [key for key in JOINT_KEYS if key in group]:
        message = f"The {test} group has '{extra[0]}', which only a parametric group takes."
        raise InputError(message, "Remove it, or use test: parametric.", origin_of(raw))
    return Group(test, members, reader.value(group.get("gamma", ONE), "gamma"), joint)


def _cluster(raw: object) -> Cluster:
    family = as_mapping(raw, "An entry of 'families'", ("name", "hypotheses", "layer"))
    layer = _whole(family.get("layer", 1))
    if not re.fullmatch(r"[1-9][0-9]{0,4}", layer):
        raise InputError(
            f"'{layer[:20]}' cannot be a layer in 'families'.",
            "Use 1, 2 and so on.",
            origin_of(family.get("layer"), raw),
        )
    nodes = as_names(family.get("hypotheses"), "'hypotheses' in 'families'")
    return Cluster(str(family.get("name", "")), nodes, int(layer))
