"""Open a command's files with its options."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from fbcompile.common.errors import InputError, Origin, UnknownParameterError
from fbcompile.graph.model import HypothesisGraph
from fbcompile.graph.numeric_epsilon import read_as_epsilon
from fbcompile.readers.graphs.draft import Answers, MissingWeightsError
from fbcompile.readers.strategy import read_strategy
from fbcompile.strategy.base import Strategy


@dataclass
class Opener:
    """Each option goes to the files that can take it, and `finish` refuses it if none can."""

    settings: Mapping[str, object] = field(default_factory=dict)
    alpha: str | None = None
    weights: Sequence[Path] = ()  # One for each matrix that has none, in turn.
    epsilon: str | None = None
    share_weights: bool = False  # Whether one file of weights serves every matrix.
    answers: Answers = field(default_factory=Answers)
    notes: dict[str, None] = field(default_factory=dict)
    lacking: dict[str, dict[Path, UnknownParameterError]] = field(default_factory=dict)
    _opened: dict[Path, Strategy] = field(default_factory=dict)
    _weights_taken: int = 0

    def open_all(self, files: Sequence[Path]) -> list[Strategy]:
        strategies = [self.open(file) for file in files]
        self.finish()
        return strategies

    def open(self, file: Path, more_settings: Mapping[str, object] | None = None) -> Strategy:
        own, weights = {**self.settings, **(more_settings or {})}, None
        answers = replace(self.answers, alpha=self.alpha)
        while True:
            try:
                strategy: Strategy = read_strategy(
                    file, parameters=own, weights=weights, answers=answers
                )
                break
            except MissingWeightsError:
                left = self.weights if self.share_weights else self.weights[self._weights_taken :]
                if weights or not left:
                    raise
                weights = left[0]
                self._weights_taken += 1
            except UnknownParameterError as error:
                del own[error.name]
                self.lacking.setdefault(error.name, {})[file] = error
        if self.epsilon is not None and isinstance(strategy, HypothesisGraph):
            strategy, note = read_as_epsilon(strategy, self.epsilon)
            strategy = replace(strategy, assumed=(*strategy.assumed, note))
        self.notes |= dict.fromkeys(strategy.assumed)
        self._opened[file] = strategy
        return strategy if self.alpha is None else strategy.with_alpha(self.alpha)

    def finish(self) -> None:
        for errors in self.lacking.values():
            if len(errors) == len(self._opened):
                raise next(iter(errors.values()))
        for file in self.weights[self._weights_taken :]:
            message = "There is no matrix without weights for this file to go with."
            raise InputError(message, "Leave out its --weights.", Origin(str(file)))
        origin = next((strategy.origin for strategy in self._opened.values()), None)
        self.answers.refuse_unused(origin)
        if self.epsilon is not None and all(s.kind != "graph" for s in self._opened.values()):
            message = "--epsilon is for a graph, and there is none here."
            raise InputError(message, "Leave it out.", origin)
