"""The options for opening a design or a graph."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from fbcompile.cli.options import Alpha, Settings, assignments, option
from fbcompile.cli.terminal import warn

if TYPE_CHECKING:
    from fbcompile.readers.opener import Opener
    from fbcompile.strategy.base import Strategy


WeightsFile = Annotated[
    Path | None, option("--weights", "FILE", "The weights, for a matrix that has none.")
]
EpsilonNumber = Annotated[
    str | None, option("--epsilon", "X", "Read this number in a graph as an infinitesimal.")
]
WeightsAre = Annotated[
    str | None,
    option("--weights-are", "shares|levels", "What small initial weights are, if that is asked."),
]
GraphObject = Annotated[
    str | None, option("--graph-object", "NAME", "Which graph, of several in an R file.")
]
Ignored = Annotated[
    list[str] | None,
    option("--ignore", "NAME", "Read a graph without this part of its file. Repeatable."),
]


@dataclass
class Opening:
    """How to open a design or a graph."""

    settings: Settings = None
    alpha: Alpha = None
    weights: WeightsFile = None
    epsilon: EpsilonNumber = None
    weights_are: WeightsAre = None
    graph_object: GraphObject = None
    ignore: Ignored = None

    def opener(self) -> Opener:
        from fbcompile.readers.graphs.draft import Answers
        from fbcompile.readers.opener import Opener

        answers = Answers(self.weights_are, self.graph_object, self.ignore or ())
        weights = [self.weights] if self.weights else []
        return Opener(assignments(self.settings), self.alpha, weights, self.epsilon, True, answers)

    def open(self, path: Path) -> Strategy:
        opener = self.opener()
        (strategy,) = opener.open_all([path])
        for note in opener.notes:
            warn(f"Note: {note}")
        return strategy
