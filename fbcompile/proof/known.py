"""Recognise a block by its form, where it has too many states to visit.

docs/methods/lowering.md shows that each procedure's block gives its tests at any size.
"""

from __future__ import annotations

from collections.abc import Mapping

from fbcompile.exact.values import ONE, Value, substitute, tidy, total
from fbcompile.kernel import bretz
from fbcompile.kernel.bretz import LOST, START, Chain, Row
from fbcompile.lowering.blocks import group_of
from fbcompile.proof.families import FamilyMachine
from fbcompile.proof.machines import GraphMachine, Machine


def known_alike(first: Machine, second: Machine, size: int) -> bool:
    """Nodes from `size` on are sinks."""
    if isinstance(first, GraphMachine) and isinstance(second, GraphMachine):
        return first.state.mixture == second.state.mixture and first.groups == second.groups
    if isinstance(first, FamilyMachine) and isinstance(second, FamilyMachine):
        one, other = first.table.family, second.table.family
        same = (one.procedure, one.serial) == (other.procedure, other.serial)
        return same and first.exits == second.exits
    family, graph = (first, second) if isinstance(first, FamilyMachine) else (second, first)
    assert isinstance(family, FamilyMachine) and isinstance(graph, GraphMachine)
    return _is_block_of(family, graph, size)


def _is_block_of(machine: FamilyMachine, graph: GraphMachine, size: int) -> bool:
    table, family, procedure = machine.table, machine.table.family, machine.table.family.procedure
    if (family.serial and procedure.passes_early) or (procedure.joint and not procedure.group_test):
        return False
    gamma = substitute(procedure.gamma, table.values)
    group = group_of(family, gamma)
    tests = [(g.test, g.gamma, g.joint, set(names.values())) for g, names in graph.groups]
    if tests != ([(group.test, gamma, group.joint, set(group.hypotheses))] if group else []):
        return False

    def by_node(values: tuple[Value, ...]) -> dict[int, Value]:
        placed = zip(table.node_of.values(), values, strict=True)
        return {node: w for node, value in placed if (w := substitute(value, table.values))}

    tested = {k: node for k, node in table.node_of.items() if k not in procedure.untestable}
    forms: list[tuple[Value, dict[int, dict[int, Value]]]] = []
    if gamma != 0:
        rows = zip(procedure.members, procedure.block(leaks=False), strict=True)
        forms.append((gamma, {tested[name]: by_node(row) for name, row in rows if name in tested}))
    if gamma != 1:
        forms.append((tidy(ONE - gamma), {node: {} for node in tested.values()}))
    mixture, entry = graph.state.mixture, by_node(procedure.weights)
    return len(mixture) == len(forms) and all(
        any(
            chance == weight
            and _is_exactly(chain[START], entry)
            and _has_edges(chain, inner, machine.exits, size)
            for weight, chain in mixture
        )
        for chance, inner in forms
    )


def _has_edges(
    chain: Chain, inner: Mapping[int, Mapping[int, Value]], exits: Mapping[int, Value], size: int
) -> bool:
    leaks = {node: tidy(1 - total(row.values())) for node, row in inner.items()}
    if any(leaks.values()):
        return all(
            _is_exactly(
                chain[node],
                {
                    **row,
                    **{sink: tidy(leaks[node] * g) for sink, g in exits.items() if leaks[node]},
                },
            )
            for node, row in inner.items()
        )
    # Weight stays until all are rejected, and then leaves by edges of order ε.
    ways_out = []
    for node, row in inner.items():
        if bretz.limits_of(chain[node]) != row:
            return False
        if way := {key: term for key, term in chain[node].items() if key == LOST or key >= size}:
            ways_out.append(bretz.scaled(way))
    return all(_is_exactly(way, exits) for way in ways_out or [bretz.scaled({})])


def _is_exactly(row: Row, values: Mapping[int, Value]) -> bool:
    """Whether the row has these limits, and no other edge, even of order ε."""
    return row.keys() - {LOST} == values.keys() and bretz.limits_of(row) == values
