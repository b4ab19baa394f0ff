"""Describe a graph in plain text."""

from __future__ import annotations

from fbcompile.common.wording import counted, listing, one_line
from fbcompile.exact.printing import exact_text, pretty
from fbcompile.graph.model import HypothesisGraph
from fbcompile.kernel.bretz import Component


def outline(graph: HypothesisGraph) -> str:
    count = len(graph.components)
    facts = [counted(len(graph.hypotheses), "node")]
    facts += [f"{count} entangled components"] * (count > 1)
    facts += [f"alpha {exact_text(graph.alpha)}"] if graph.alpha else []
    facts += [f"{'one' if graph.sides == 1 else 'two'}-sided"] * bool(graph.sides)
    title = f"{graph.name or 'Hypothesis graph'}{'' if graph.exact else ' (INEXACT)'}"
    sections = [[f"{title}: {', '.join(facts)}"]]
    for number, component in enumerate(graph.components, 1):
        heading = [f"Component {number}, with weight {pretty(component.weight)}"] * (count > 1)
        sections.append(heading + _table(graph, component))
    sections.append(_remarks(graph))
    return "\n\n".join("\n".join(section) for section in sections if section)


def _table(graph: HypothesisGraph, component: Component) -> list[str]:
    names = list(map(one_line, graph.hypotheses))
    rows = [("node", "weight", "edges")]
    for name, weight, row in zip(names, component.weights, component.edges, strict=True):
        edges = ", ".join(f"{pretty(value)} → {names[to]}" for to, value in row.items())
        rows.append((name, pretty(weight), edges or "none"))
    first, second = (max(len(row[column]) for row in rows) for column in (0, 1))
    return [f"  {name:{first}}  {weight:{second}}  {edges}" for name, weight, edges in rows]


def _remarks(graph: HypothesisGraph) -> list[str]:
    lines = [
        f"{node} stands for {listing(members, most=None)}, and takes their largest p-value."
        for node, members in graph.merged.items()
    ]
    for group in graph.tests:
        test = f"the {group.test.title()} test"
        if group.joint:
            test = f"the parametric test, for {group.joint}"
        if group.gamma != 1:
            test += f", truncated at γ = {pretty(group.gamma)}"
        lines.append(f"The closed test treats {listing(group.hypotheses, most=None)} by {test}.")
    if len(graph.components) > 1:
        lines.append("A hypothesis is tested at the weighted sum of its weights in the components.")
    if graph.plan:
        looks = listing(graph.plan.looks, most=None)
        lines.append(f"Each level is spent over the looks {looks}: see `fbcompile boundaries`.")
    if graph.uses_epsilon:
        lines.append("ε is an infinitesimal: an ε edge passes alpha only when no other edge can.")
    return lines + [f"It holds only while {pretty(v)} > 0." for v in graph.exact_if_positive]
