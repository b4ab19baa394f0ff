"""The levels that would follow if some hypotheses were rejected."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from fractions import Fraction

from fbcompile.design.levels import family_shares
from fbcompile.design.mixture import local_tests
from fbcompile.design.model import Design
from fbcompile.exact.values import ZERO, tidy
from fbcompile.graph.model import HypothesisGraph
from fbcompile.graph.states import GraphState
from fbcompile.strategy.base import Strategy


@dataclass(frozen=True)
class State:
    rejected: frozenset[str]
    # For each hypothesis that is left, the share of alpha that rejects it whatever the other
    # p-values are. Step-up tests and a graph's groups can reject at more.
    levels: Mapping[str, Fraction]


def state_after(strategy: Strategy, rejected: Collection[str]) -> State:
    """Co-primary hypotheses fall together, if any of them is named."""
    strategy.require_numbers()
    fallen = frozenset(
        name for node in strategy.nodes if set(node) & set(rejected) for name in node
    )
    left = [name for name in strategy.tested if name not in fallen]
    if isinstance(strategy, HypothesisGraph):
        levels = _in_graph(strategy, fallen)
    else:
        assert isinstance(strategy, Design)
        levels = levels_in_design(strategy, set(left))
    return State(fallen, {name: levels.get(name, ZERO) for name in left})


def _in_graph(graph: HypothesisGraph, fallen: frozenset[str]) -> dict[str, Fraction]:
    state = GraphState.initial(graph)
    for index, node in enumerate(graph.nodes):
        if node[0] in fallen:
            state = state.without(index)
    return {name: weight for index, weight in state.weights.items() for name in graph.nodes[index]}


def levels_in_design(design: Design, left: set[str]) -> dict[str, Fraction]:
    if design.mixture:
        return {
            name: test.share * weight
            for test in local_tests(design, left)
            for name, weight in zip(test.members, test.weights, strict=True)
        }
    own = {f.name: [name for name in f.hypotheses if name in left] for f in design.families}
    shares = family_shares(design.families, {f.name: f.freed(own[f.name]) for f in design.families})
    unfinished = [family for family in design.families if own[family.name]]
    levels: dict[str, Fraction] = {}
    for family in unfinished:
        procedure = family.procedure
        if design.retest and family is unfinished[-1]:
            procedure = procedure.retested()
        share, names = shares[family.name], own[family.name]
        if not procedure.joint:
            levels |= {name: tidy(share * part) for name, part in procedure.shares(names).items()}
        elif share:
            nominal = procedure.nominal_level(names, share * design.alpha)
            levels |= dict.fromkeys(names, nominal / design.alpha)
    return levels
