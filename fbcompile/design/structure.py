"""The rules that tie families together: names, edges, layers, the budget and retesting."""

from __future__ import annotations

from fractions import Fraction
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from fbcompile.common import limits
from fbcompile.common.errors import LimitError, origin_of
from fbcompile.common.wording import did_you_mean, listing, natural_order
from fbcompile.design.parse_family import Draft, rounding_hint
from fbcompile.exact.printing import exact_text
from fbcompile.exact.values import ONE, ZERO, total
from fbcompile.procedures import PROCEDURES
from fbcompile.strategy.fields import ALLOCATION, TRANSITIONS, Fields

# For each family, those with an edge to it, and its name as each of them wrote it. This is no
# NetworkX graph because importing that would take a third of the time of a `test`.
Sources = dict[str, dict[str, str]]


def check_hypotheses(drafts: dict[str, Draft], fields: Fields) -> None:
    home: dict[str, str] = {}
    for draft in drafts.values():
        for member in draft.members:
            if member in home:
                same = home[member] == draft.name
                places = f"twice in {draft.name}" if same else f"in {home[member]} and {draft.name}"
                fix = "List each hypothesis once, in one family."
                fields.problem(f"Hypothesis {member} is repeated: it is {places}.", fix, member)
            home[member] = draft.name
    if len(home) > limits.HYPOTHESES:
        message = f"The design has {len(home)} hypotheses; the limit is {limits.HYPOTHESES}."
        raise LimitError(message, "Split the design.", origin_of(next(reversed(home))))


def connect(drafts: dict[str, Draft], fields: Fields) -> Sources:
    sources: Sources = {name: {} for name in sorted(drafts, key=natural_order)}
    for name, draft in drafts.items():
        for target in (*draft.to, *draft.recycle):
            if target not in drafts:
                others = [other for other in drafts if other != name]
                fix = did_you_mean(target, others) if others else "Add that family."
                fields.problem(f"{name} passes to the unknown family '{target}'.", fix, target)
            elif target == name and target in draft.recycle:
                fix = "Remove that edge. Holm's procedure reuses alpha within a family."
                fields.problem(f"{name} recycles to itself.", fix, target, condition=TRANSITIONS)
        for target in draft.to:
            if target in drafts and target not in draft.written_zeros:
                sources[target][name] = target
    return sources


def assign_layers(
    drafts: dict[str, Draft], sources: Sources, fields: Fields
) -> dict[str, int] | None:
    """Each family's layer, or None if there is a cycle."""
    layers = {name: draft.layer for name, draft in drafts.items() if draft.layer}
    acyclic = True
    try:
        for name in TopologicalSorter(sources).static_order():
            layers.setdefault(name, 1 + max((layers[up] for up in sources[name]), default=0))
    except CycleError:
        acyclic = False
        _report_cycles(drafts, sources, fields)
    for source, target in ((up, name) for name in sources for up in sources[name]):
        if source in layers and target in layers and layers[target] <= layers[source]:
            fields.problem(
                f"The edge from {source} (layer {layers[source]}) to {target} "
                f"(layer {layers[target]}) does not go to a later layer.",
                f"Put {target} in a later layer, leave 'layer' out to follow the edges, or move "
                "the edge to 'recycle'.",
                sources[target][source],
                condition=TRANSITIONS,
            )
    return layers if acyclic else None


def _report_cycles(drafts: dict[str, Draft], sources: Sources, fields: Fields) -> None:
    import networkx as nx

    dag: nx.DiGraph[str] = nx.DiGraph((up, name) for name in sources for up in sources[name])
    for tangle in nx.strongly_connected_components(dag):
        # Alpha enters the cycle at its start, so the edge back to there is the one to recycle.
        entered = [
            name
            for name in drafts
            if name in tangle and (drafts[name].share or sources[name].keys() - tangle)
        ]
        start = entered[0] if entered else min(tangle, key=natural_order)
        if len(tangle) == 1 and not dag.has_edge(start, start):
            continue
        edges = nx.find_cycle(dag.subgraph(tangle), start)
        path = " → ".join([edges[0][0], *(edge[1] for edge in edges)])
        source, target = edges[-1][:2]
        fields.problem(
            f"The families form a cycle: {path}.",
            f"Move the edge {source} → {target} from 'to' to 'recycle', which may lead back."
            if source != target
            else f"Remove the edge {source} → {target}.",
            sources[target][source],
            condition=TRANSITIONS,
        )


def allocate(
    drafts: dict[str, Draft], sources: Sources, alpha: Fraction | None, fields: Fields
) -> None:
    stating = [draft for draft in drafts.values() if draft.states_share]
    if not stating:
        roots = [name for name in sources if not sources[name]]
        if len(roots) == 1:
            drafts[roots[0]].share = ONE
        elif roots and not fields.problems:  # Another problem may be what hides the one root.
            fields.problem(
                f"No family has a share or a level, and {listing(roots)} could each start.",
                "Give each family that starts a share of alpha, as in share: 1/2",
                roots[0],
                condition=ALLOCATION,
            )
        return
    shares = [draft.share for draft in stating if draft.share is not None]
    if not fields.holds(total(shares), "≤", ONE):
        names = listing(draft.name for draft in stating)
        message = f"The shares of alpha of {names} sum to {exact_text(total(shares))}, more than 1."
        if alpha and any("level" in draft.entries for draft in stating):
            message = (
                f"The initial levels of {names} sum to {exact_text(total(shares) * alpha)}, "
                f"more than alpha = {exact_text(alpha)}."
            )
        fix = rounding_hint(shares) or "Lower a share or a level, so that together they fit alpha."
        fields.problem(message, fix, stating[-1].key("share", "level"), condition=ALLOCATION)


def check_retest(chain: list[Draft], fields: Fields, where: object) -> None:
    """`chain` is in layer order."""

    def refuse(cause: str, fix: str, at: object) -> None:
        fields.problem(f"With retest: true, {cause}.", f"{fix}, or remove retest.", at, where)

    if recycling := [draft for draft in chain if draft.recycle]:
        cause = "alpha cannot be recycled too: both would spend what the last family frees"
        refuse(cause, "Remove 'recycle'", recycling[0].key("recycle"))
        return
    if chain[0].share != 1:
        at = chain[0].key("share", "level")
        refuse(f"all of alpha must start on {chain[0].name}", "Give it share: 1", at)
    for draft, following in pairwise(chain):
        if {name: value for name, value in draft.to.items() if value != 0} != {following.name: 1}:
            cause = f"the families must form one chain, with {draft.name} passing all to the next"
            refuse(cause, f"Write to: {{{following.name}: 1}}", draft.key("to"))
    for draft in chain:
        procedure = draft.procedure
        if procedure is None:
            continue
        if not procedure.retestable:
            usable = listing([name for name, kind in PROCEDURES.items() if kind.retestable], "or")
            cause = f"{draft.name} cannot use {procedure.title}"
            refuse(cause, f"Use {usable}", draft.key("procedure"))
        elif not all(fields.holds(ZERO, "<", weight) for weight in procedure.weights):
            cause = f"the weights of {draft.name} must be above 0"
            refuse(cause, "Change the weight", draft.key("weights"))
        elif draft is chain[-1] and procedure.passes_early:
            cause = f"the last family, {draft.name}, cannot use {procedure.title}"
            fix = "Use holm, hochberg or hommel with no gamma"
            refuse(cause, fix, draft.key("gamma") if "gamma" in draft.entries else draft.name)


def check_looks(drafts: dict[str, Draft], fields: Fields) -> None:
    for draft in drafts.values():
        if draft.procedure and draft.procedure.joint:
            fields.problem(
                f"{draft.name} uses {draft.procedure.title}, which cannot be combined with looks: "
                "its correlations are those of single statistics, not of sequential p-values.",
                "Use holm, or remove the looks.",
                draft.key("procedure"),
            )
