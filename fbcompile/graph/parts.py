"""What a hypothesis graph is made of."""

from dataclasses import dataclass

from fbcompile.kernel.bretz import Component as Component
from fbcompile.kernel.graphs import Group as Group


@dataclass(frozen=True)
class Cluster:
    """The nodes that came from one family. It serves layout only."""

    name: str
    hypotheses: tuple[str, ...]
    layer: int
