"""Put two strategies on the same footing before they are compared."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any

from fbcompile.common.names import Names
from fbcompile.common.wording import listing
from fbcompile.exact.printing import exact_text, pretty_name
from fbcompile.graph.model import HypothesisGraph
from fbcompile.proof import explain
from fbcompile.strategy.base import Strategy
from fbcompile.strategy.endpoint import endpoint_differences
from fbcompile.strategy.layout import Layout
from fbcompile.strategy.plan import plan_differences

_SIDED = {1: "one-sided", 2: "two-sided"}


def aligned(first: Strategy, second: Strategy) -> tuple[Strategy, Strategy, list[str]]:
    """Fill in what only one side states."""
    sides, names, notes = [first, second], explain.names_of(first, second), []
    if first.alpha is None and second.alpha is None:
        notes.append(
            "Neither states an alpha, so both are taken at 0.025; any common alpha would do."
        )
        sides = [side.with_alpha("0.025") for side in sides]
    for own, other in ((0, 1), (1, 0)):
        donor = sides[other]
        if sides[own].alpha is None and donor.alpha:
            sides[own] = sides[own].with_alpha(donor.alpha)
            notes.append(
                f"With no alpha of its own, {names[own]} is taken at {exact_text(donor.alpha)}."
            )
        shared = {
            k: v
            for k, v in donor.parameters.items()
            if v is not None and k in sides[own].free_parameters
        }
        if shared:
            sides[own] = sides[own].with_parameters(shared)
            notes.append(f"In {names[own]}, {assigned(shared)} is taken from {names[other]}.")
    for own, other in ((1, 0), (0, 1)):
        side = sides[own]
        spellings = Names(sides[other].tested).respellings(side.tested)
        if spellings and isinstance(side, HypothesisGraph):
            sides[own] = _respelled(side, spellings)
            read = listing(f"{old} as {new}" for old, new in spellings.items())
            notes.append(f"Letter case and spacing were ignored in {names[own]}, to read {read}.")
    return sides[0], sides[1], notes


def different_settings(
    first: Strategy, second: Strategy, names: explain.Names
) -> tuple[str, list[str]] | None:
    """A summary and details, if the two do not take the same p-values in the same way."""
    causes, details = [], []
    if differences := plan_differences(first, second):
        causes.append("plans of interim looks")
        details += differences
    if differences := endpoint_differences(first.endpoints, second.endpoints):
        causes.append("null hypotheses")
        details += differences
    # Boundaries are one-sided unless a strategy says otherwise. Two plans include their sides.
    one, other = (each.sides or (1 if each.plan else None) for each in (first, second))
    if one and other and one != other and not (first.plan and second.plan):
        causes.append("sides")
        details.append(
            f"The p-values are {_SIDED[one]} in {names[0]} and {_SIDED[other]} in {names[1]}. "
            "Even at twice the alpha, a two-sided test also rejects in the other direction."
        )
    return (f"Not equivalent: their {listing(causes)} differ.", details) if causes else None


def assumptions(first: Strategy, second: Strategy) -> list[str]:
    """What a proof took for granted of either side, beyond what `aligned` says."""
    names, notes = explain.names_of(first, second), []
    if not first.sides and not second.sides:
        taken = "one-sided" if first.plan else "the same"
        notes.append(f"Neither states its sides, so both are taken to test {taken} p-values.")
    for side, name, other in ((first, names[0], second), (second, names[1], first)):
        if other.sides and not side.sides:
            notes.append(f"With no sides of its own, {name} is taken as {_SIDED[other.sides]}.")
        if not side.names_its_tests and not _names_test(side.assumed):
            notes.append(f"With no test of its own, {name} is taken to use Bonferroni tests.")
        if alone := [each for each in side.endpoints if each not in other.endpoints]:
            notes.append(
                f"The endpoint of {listing(alone)} is only in {name}, so was not compared."
            )
        notes += [f"Assumed of {name}: {sentence}" for sentence in side.assumed]
    return notes


def _names_test(assumed: Iterable[str]) -> bool:
    return any("Bonferroni" in sentence for sentence in assumed)


def assigned(values: dict[str, Fraction]) -> str:
    return listing(f"{pretty_name(name)} = {exact_text(value)}" for name, value in values.items())


def _respelled(graph: HypothesisGraph, spellings: dict[str, str]) -> HypothesisGraph:
    def new(names: Iterable[str]) -> tuple[str, ...]:
        return tuple(spellings.get(name, name) for name in names)

    def keyed(entries: Mapping[str, Any]) -> dict[str, Any]:
        return dict(zip(new(entries), entries.values(), strict=True))

    tests = (
        replace(g, hypotheses=new(g.hypotheses), joint=g.joint and g.joint.renamed(spellings))
        for g in graph.tests
    )
    return replace(
        graph,
        hypotheses=new(graph.hypotheses),
        tests=tuple(tests),
        merged=keyed({node: new(members) for node, members in graph.merged.items()}),
        labels=keyed(graph.labels),
        families=tuple(replace(each, hypotheses=new(each.hypotheses)) for each in graph.families),
        plan=graph.plan and replace(graph.plan, schedules=keyed(graph.plan.schedules)),
        endpoints=keyed({k: each.renamed(spellings) for k, each in graph.endpoints.items()}),
        layout=Layout(new(graph.layout.order), keyed(graph.layout.positions)),
    )
