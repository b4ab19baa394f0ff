"""Choose the block that each family becomes, and say where none is exact."""

from __future__ import annotations

from dataclasses import dataclass

from fbcompile.design.family import Family
from fbcompile.exact.values import ONE, ZERO, Value, is_symbolic, tidy, total
from fbcompile.kernel.graphs import Group
from fbcompile.procedures.base import Matrix
from fbcompile.procedures.dunnett import Dunnett


@dataclass(frozen=True)
class Block:
    """A family's nodes, the weights by which alpha enters them, and the edges among them.

    If `gamma` is not 1, the block is entangled: `inner` with weight γ, no edges with weight 1 - γ.
    """

    nodes: tuple[str, ...]
    entry: tuple[Value, ...]
    inner: Matrix
    gamma: Value = ONE
    group: Group | None = None
    exact_if_positive: Value | None = None
    obstacle: str = ""  # Why this is not the family's procedure, and what it is instead.
    witness: str = ""  # P-values that show it, if the proof has found some.


def block_for(
    family: Family, merged_name: str, *, leaks: bool, retest: bool, testable: bool
) -> Block:
    """`leaks` is whether the family has anywhere to pass its level."""
    procedure = family.procedure
    nodes, entry, gamma = family.hypotheses, procedure.weights, procedure.gamma
    if procedure.merges:
        return Block((merged_name,), (ONE,), procedure.block(leaks))
    if procedure.opaque:
        obstacle = (
            f"{family.name} uses {procedure.title}, a Python function whose critical values are "
            "not known. A built-in procedure would lower. The nearest graph uses Holm for it."
        )
        return Block(nodes, entry, procedure.block(leaks), obstacle=obstacle if testable else "")
    if procedure.joint and not procedure.group_test:
        obstacle = (
            f"{family.name} uses {procedure.title}, whose critical values are not those of a "
            "closed test on a graph. Step-down Dunnett would lower. The nearest graph uses it."
        )
        step_down = Group(Dunnett.group_test, nodes, joint=procedure.joint)
        inner = procedure.block(leaks)
        return Block(nodes, entry, inner, group=step_down, obstacle=obstacle if testable else "")

    is_gate = leaks and testable
    if is_gate and family.serial and procedure.passes_early:
        inner, stand_in = procedure.gated_block()
        obstacle = (
            f"{family.name} has a serial gate, but {procedure.title} frees alpha before the whole "
            "family is rejected, and a graph cannot hold alpha back to release it later. With "
            f"{stand_in} the gate is the same, at least as much is rejected, and there is an exact "
            "graph. That is the nearest graph."
        )
        if total(family.exits.values()) != 1:
            obstacle += (
                f" As {family.name} does not pass all its alpha on, an exact graph may exist that "
                "fbcompile does not build."
            )
        return Block(nodes, entry, inner, group=group_of(family, ONE), obstacle=obstacle)

    obstacle = _group_obstacle(family, retest) if is_gate else ""
    group = None if obstacle else group_of(family, gamma)
    if gamma == 0:
        return Block(nodes, entry, ((ZERO,) * len(nodes),) * len(nodes), obstacle=obstacle)
    if gamma == 1 or len(nodes) > 2:
        return Block(nodes, entry, procedure.block(leaks), gamma, group, obstacle=obstacle)
    # A pair needs no ε and no second component, as 1 - γ of each level leaks at once.
    plain = procedure.block(leaks=False)
    traps_at_one = leaks and is_symbolic(gamma) and all(total(row) == 1 for row in plain)
    condition = tidy(1 - gamma) if traps_at_one else None
    return Block(nodes, entry, damped(plain, gamma), ONE, group, condition, obstacle)


def damped(inner: Matrix, factor: Value) -> Matrix:
    return tuple(tuple(tidy(factor * edge) if edge else ZERO for edge in row) for row in inner)


def group_of(family: Family, gamma: Value) -> Group | None:
    test, joint = family.procedure.group_test, family.procedure.joint
    return Group(test, family.hypotheses, gamma, joint) if test and gamma != 0 else None


def _group_obstacle(family: Family, retest: bool) -> str:
    procedure = family.procedure
    # A pair is consonant, and is retested only when one member is left, which needs no group.
    if not (procedure.group_test and procedure.truncated) or len(family.hypotheses) < 3:
        return ""
    if retest:
        cause = "is retested with γ = 1, but a group of a closed test has only one γ"
        options = "Truncated Holm, or no retesting," if procedure.consonant else "Truncated Holm"
    elif not procedure.consonant:
        cause = (
            "can reject an intersection of its hypotheses and none of them singly. A closed test "
            "on a graph then passes on more alpha than the design does"
        )
        options = "Truncated Hochberg, truncated Holm or γ = 1"
    else:
        return ""
    return (
        f"{family.name} uses {procedure.title}, which {cause}. {options} would lower. The nearest "
        "graph uses truncated Holm for it, which never rejects more."
    )
