"""Put two strategies on the same footing before they are compared."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction

from fbcompile.common.names import Names
from fbcompile.common.wording import listing
from fbcompile.design.model import Design
from fbcompile.exact.printing import exact_text, pretty_name
from fbcompile.graph.model import HypothesisGraph
from fbcompile.proof import explain
from fbcompile.strategy.base import Strategy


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
        known = donor.parameters if isinstance(donor, Design) else {}
        shared = {
            k: v for k, v in known.items() if v is not None and k in sides[own].free_parameters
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


def assigned(values: dict[str, Fraction]) -> str:
    return listing(f"{pretty_name(name)} = {exact_text(value)}" for name, value in values.items())


def _respelled(graph: HypothesisGraph, spellings: dict[str, str]) -> HypothesisGraph:
    def new(names: Iterable[str]) -> tuple[str, ...]:
        return tuple(spellings.get(name, name) for name in names)

    return replace(
        graph,
        hypotheses=new(graph.hypotheses),
        tests=tuple(replace(group, hypotheses=new(group.hypotheses)) for group in graph.tests),
        merged=dict(zip(new(graph.merged), map(new, graph.merged.values()), strict=True)),
        labels={},
        families=(),
    )
