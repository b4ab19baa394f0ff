"""What makes a hypothesis graph valid. ε counts as smaller than any number above 0."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

from fbcompile.common import limits
from fbcompile.common.errors import GraphError, InputError, LimitError, Problem
from fbcompile.common.wording import did_you_mean, listing
from fbcompile.exact.printing import shown
from fbcompile.exact.values import (
    EPSILON,
    Value,
    is_negative,
    leading_term,
    symbols_in,
    tidy,
    total,
)
from fbcompile.graph.parts import Cluster
from fbcompile.kernel.bretz import Component
from fbcompile.kernel.graphs import Group
from fbcompile.strategy.fields import ALLOCATION, LOCAL_CONTROL, TRANSITIONS

GROUP_TESTS = ("hochberg", "simes", "parametric")


def validate(
    nodes: Sequence[str],
    components: Sequence[Component],
    tests: Sequence[Group],
    merged: Mapping[str, Sequence[str]],
    families: Sequence[Cluster],
) -> None:
    check_size(len(nodes), len(components))
    _no_repeats(nodes, "the hypotheses")
    if not all(node.strip() for node in nodes):
        raise InputError("A hypothesis has no name.", "Name every hypothesis.")
    _all_known(merged, nodes, "'merged'")
    if not all(merged.values()):
        raise InputError("A node in 'merged' has no hypotheses.", "List them, or remove it.")
    _no_repeats(
        (name for node in nodes for name in merged.get(node, [node])),
        "the hypotheses and merged nodes",
    )
    grouped = [name for group in tests for name in group.hypotheses]
    _all_known(grouped, nodes, "'tests'")
    _no_repeats(grouped, "'tests'")
    for group in tests:
        if group.test not in GROUP_TESTS:
            fix = did_you_mean(group.test, GROUP_TESTS)
            raise InputError(f"'tests' has the unknown test '{group.test}'.", fix)
        _within_budget(
            {"the group": group.gamma}, "The gamma of a group", LOCAL_CONTROL, epsilon=False
        )
    clustered = [name for family in families for name in family.hypotheses]
    _all_known(clustered, nodes, "'families'")
    if clustered and sorted(clustered) != sorted(nodes):
        raise InputError("'families' must hold each node once.", "Correct it, or remove it.")
    mixture = {f"component {k}": part.weight for k, part in enumerate(components, 1)}
    _within_budget(mixture, "The list of component weights", ALLOCATION, epsilon=False)
    for number, component in enumerate(components, 1):
        _component(component, nodes, f" of component {number}" if len(mixture) > 1 else "")


def check_parametric(
    tests: Sequence[Group], merged: Mapping[str, Sequence[str]], sides: int | None, looks: bool
) -> None:
    for group in tests:
        place = f"The {group.test} group {listing(group.hypotheses)}"
        if group.test != "parametric":
            if group.joint:
                raise InputError(f"{place} has a correlation, which it cannot use.", "Remove it.")
            continue
        if not group.joint or group.joint.names != group.hypotheses:
            raise InputError(f"{place} has no correlation matrix of its own.", "Give it one.")
        if group.gamma != 1:
            raise InputError(f"{place} has a gamma, but cannot be truncated.", "Remove it.")
        if group.joint.sides != sides:
            message = f"{place} has {group.joint.statistics}, but the graph does not say so."
            raise InputError(message, f"Give the graph sides: {group.joint.sides}")
        if looks:
            raise InputError(
                f"{place} cannot be combined with looks: its correlations are those of single "
                "statistics, and do not hold for sequential p-values.",
                "Remove the group, which leaves Bonferroni tests, or remove the looks.",
            )
        if several := [node for node in group.hypotheses if len(merged.get(node, ())) > 1]:
            raise InputError(
                f"{place} holds the merged node {several[0]}, whose p-value is the largest of "
                "several and so is not that of a normal or t statistic.",
                "Take it out of the group.",
            )


def check_size(nodes: int, components: int) -> None:
    if not nodes or not components:
        raise InputError("The graph is empty.", "Give it hypotheses, weights and transitions.")
    for count, most, what in (
        (nodes, limits.HYPOTHESES, "hypotheses"),
        (components, limits.COMPONENTS, "entangled components"),
        (components * nodes * nodes, limits.GRAPH_ENTRIES, "matrix entries"),
    ):
        if count > most:
            fix = "Use fewer hypotheses, or fewer truncated families in a row."
            raise LimitError(f"The graph would have {count:,} {what}; the limit is {most:,}.", fix)


def _no_repeats(names: Iterable[str], place: str) -> None:
    for name, count in Counter(names).items():
        if count > 1:
            raise InputError(f"'{name}' is repeated in {place}.", "List each name once.")


def _all_known(names: Iterable[str], nodes: Sequence[str], place: str) -> None:
    known = set(nodes)
    for name in names:
        if name not in known:
            raise InputError(
                f"{place} names '{name}', which is no node.", did_you_mean(name, nodes)
            )


def _component(component: Component, nodes: Sequence[str], suffix: str) -> None:
    size, fix = len(nodes), "Give one for each hypothesis."
    for what, count in (("weights", len(component.weights)), ("rows", len(component.transitions))):
        if count != size:
            raise InputError(f"There are {count} {what}{suffix} for {size} hypotheses.", fix)
    weights = dict(zip(nodes, component.weights, strict=True))
    _within_budget(weights, f"The list of weights{suffix}", ALLOCATION)
    for i, (node, row) in enumerate(zip(nodes, component.edges, strict=True)):
        place = f"Row {node}{suffix}"
        if len(component.transitions[i]) != size:
            raise InputError(
                f"{place} has {len(component.transitions[i])} entries, not {size}.", fix
            )
        if i in row:
            fix = "Make it 0: a hypothesis cannot pass alpha to itself."
            raise _broken(TRANSITIONS, f"{place} has {shown(row[i])} on the diagonal.", fix)
        _within_budget({nodes[j]: value for j, value in row.items()}, place, TRANSITIONS)


def _broken(condition: str, message: str, fix: str = "Use a value from 0 to 1.") -> GraphError:
    return GraphError([Problem(message, fix, condition=condition)])


def _within_budget(
    entries: Mapping[str, Value], place: str, condition: str, epsilon: bool = True
) -> None:
    checked = set()  # A row of a large graph often repeats one object.
    for name, value in entries.items():
        if id(value) in checked:
            continue
        checked.add(id(value))
        if is_negative(value) or leading_term(value)[0] < 0:
            raise _broken(condition, f"{place} has {shown(value)} for {name}.")
        if not epsilon and EPSILON in symbols_in(value):
            raise InputError(f"{place} uses epsilon.", "Use it in weights and transitions only.")
        if not epsilon and len(entries) == 1 and is_negative(tidy(1 - value)):
            raise _broken(condition, f"{place} has {shown(value)}.")
    added = total(entries.values())
    if is_negative(tidy(1 - added)):
        raise _broken(
            condition,
            f"{place} sums to {shown(added)}, which is above 1.",
            "Lower an entry. If they are rounded, write them as fractions, such as 2/3.",
        )
