"""What each target of an export can hold."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from fbcompile.common.errors import InputError
from fbcompile.common.wording import did_you_mean
from fbcompile.kernel.graphs import Group


@dataclass(frozen=True)
class Target:
    name: str
    title: str
    file: str
    entangled: bool = True
    merged: bool = True
    groups: Literal["any", "untruncated", "one for all", "none"] = "none"
    numeric_epsilon: bool = True

    @property
    def is_script(self) -> bool:
        return self.file.endswith(".R")

    @property
    def needs_values(self) -> bool:
        """Whether every parameter must have one."""
        return self.file.endswith(".csv")

    def runs(self, group: Group, nodes: int) -> bool:
        if self.groups == "any":
            return True
        joint = group.joint
        if group.gamma != 1 or (joint and (joint.df or joint.sides == 2)):
            return False
        if self.groups == "one for all":
            return group.test != "hochberg" and len(group.hypotheses) == nodes
        negative = joint and any(square < 0 for square in joint.pairs.values())
        return self.groups == "untruncated" and not negative


JSON = Target("json", "the graph file", "graph.json", groups="any", numeric_epsilon=False)
CSV = Target("csv", "a CSV matrix", "graph.csv", entangled=False, merged=False)
WEIGHTS = Target("weights", "a table of weights", "weights.csv", numeric_epsilon=False)
BASE_R = Target("r", "base R", "base.R", groups="any", numeric_epsilon=False)
GRAPHICALMCP = Target(
    "graphicalmcp", "graphicalMCP", "graphicalmcp.R", entangled=False, groups="untruncated"
)
GMCP = Target("gmcp", "gMCP", "gmcp.R", groups="one for all")
GMCPLITE = Target("gmcplite", "gMCPLite", "gmcplite.R", groups="one for all")

ALL = (JSON, CSV, WEIGHTS, BASE_R, GRAPHICALMCP, GMCP, GMCPLITE)


def target_named(name: str) -> Target:
    for target in ALL:
        if target.name == str(name).casefold():
            return target
    fix = did_you_mean(str(name), (target.name for target in ALL))
    raise InputError(f"'{name}' is not a format to export to.", fix)
