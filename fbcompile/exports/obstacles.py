"""Why a target cannot run a strategy, and what the nearest procedure does instead."""

from __future__ import annotations

from dataclasses import dataclass

from fbcompile.exports.targets import Target
from fbcompile.kernel.graphs import Group

_GROUPS_HELD = {
    "untruncated": "has such tests only untruncated, and parametric ones only for one-sided "
    "normal statistics with no negative correlation",
    "one for all": "can replace Bonferroni's test only for all the hypotheses at once: by an "
    "untruncated Simes test, or a parametric test of one-sided normal statistics",
    "none": "cannot record such a test",
}


@dataclass(frozen=True)
class Obstacle:
    cause: str  # It names no target, so that `build` can say it once for all of them.
    lack: str = ""
    stand_in: str = ""

    def __str__(self) -> str:
        return " ".join(filter(None, (self.cause, self.lack, self.stand_in)))


def _about(target: Target, text: str) -> str:
    return f"{target.title.replace('a ', 'A ', target.title.startswith('a '))} {text}."


def group_test(group: Group) -> str:
    if group.joint:
        return f"a parametric test of {group.joint.statistics}"
    return f"a {'truncated ' * (group.gamma != 1)}{group.test.title()} test"


def no_group(cause: str, target: Target) -> Obstacle:
    stand_in = "The nearest procedure has Bonferroni tests there, as Holm's does."
    return Obstacle(cause, _about(target, _GROUPS_HELD[target.groups]), stand_in)


def no_mixture(cause: str, target: Target, stand_in: str) -> Obstacle:
    return Obstacle(cause, _about(target, "holds only a single graph"), stand_in)


def no_merging(cause: str, target: Target) -> Obstacle:
    return Obstacle(
        cause,
        _about(target, "cannot record such a node"),
        "The nearest procedure tests its hypotheses in a fixed sequence. That is the same gate, "
        "but it can reject the first without the others.",
    )
