"""What a graph has beyond the components and groups that the kernel runs."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Cluster:
    """The nodes that came from one family. It serves layout only."""

    name: str
    hypotheses: tuple[str, ...]
    layer: int
