"""What is to be simulated: each file's strategy, at each value of a swept parameter."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from fractions import Fraction
from pathlib import Path

from fbcompile.errors import InputError, Origin, UnknownParameterError
from fbcompile.exact.printing import exact_text
from fbcompile.graph.model import HypothesisGraph
from fbcompile.graph.numeric_epsilon import read_as_epsilon
from fbcompile.readers.graph_matrix import MissingWeightsError
from fbcompile.readers.strategy import read_strategy
from fbcompile.ready import Strategy
from fbcompile.simulation.runs import Variant
from fbcompile.simulation.sweep import Sweep
from fbcompile.wording import listing


class VariantReader:
    """Each option goes to the files that can take it, and is refused if none can."""

    def __init__(
        self,
        settings: Mapping[str, str],
        sweep: Sweep | None,
        alpha: str | None,
        weights: Path | None,
        epsilon: str | None,
    ) -> None:
        if sweep and sweep.parameter in settings:
            raise InputError(f"{sweep.parameter} is both set and swept.", "Keep one of the two.")
        self.settings, self.sweep = settings, sweep
        self.alpha, self.weights, self.epsilon = alpha, weights, epsilon
        self.remarks: dict[str, None] = {}
        self._lacking: dict[str, dict[Path, UnknownParameterError]] = {}
        self._weights_used = False

    def read(self, files: Sequence[Path]) -> list[Variant]:
        """Later files are paired with the first, value by value; a lone one with its first."""
        names = _short_names(files)
        parameter = self.sweep.parameter if self.sweep else ""
        variants: list[Variant] = []
        for file in files:
            for index, value in enumerate(self.sweep.values if self.sweep else [None]):
                partner = index if len(files) > 1 else 0
                baseline = variants[partner] if partner < len(variants) else None
                strategy = self._at(file, parameter, value)
                variants.append(Variant(names[file], strategy, parameter, value, baseline))
        self._check_parameters(names, parameter)
        if self.weights and not self._weights_used:
            message = "There is no matrix without weights for this file to go with."
            raise InputError(message, "Leave out --weights.", Origin(str(self.weights)))
        if self.epsilon and not any(isinstance(v.strategy, HypothesisGraph) for v in variants):
            raise InputError("--epsilon is for a graph, and there is none here.", "Leave it out.")
        return variants

    def _at(self, file: Path, parameter: str, value: Fraction | None) -> Strategy:
        if value is None:
            return self._load(file, self.settings)
        try:
            return self._load(file, {**self.settings, parameter: value})
        except InputError as error:
            if not os.path.isfile(file):  # noqa: PTH113 (it never raises)
                raise
            raise error.at(None, f"At {parameter} = {exact_text(value)}") from None

    def _load(self, file: Path, values: Mapping[str, object]) -> Strategy:
        own, weights = dict(values), None
        while True:
            try:
                strategy = read_strategy(file, parameters=own, weights=weights)
                break
            except MissingWeightsError:
                if weights or not self.weights:
                    raise
                weights, self._weights_used = self.weights, True
            except UnknownParameterError as error:
                del own[error.name]
                self._lacking.setdefault(error.name, {})[file] = error
        if self.epsilon is not None and isinstance(strategy, HypothesisGraph):
            strategy, remark = read_as_epsilon(strategy, self.epsilon)
            self.remarks[remark] = None
        return strategy if self.alpha is None else strategy.with_alpha(self.alpha)

    def _check_parameters(self, names: Mapping[Path, str], swept: str) -> None:
        for parameter, errors in self._lacking.items():
            if len(errors) < len(names):
                lacking = listing((names[file] for file in errors), "or")
                self.remarks[f"There is no parameter {parameter} in {lacking}."] = None
                continue
            problem = next(iter(errors.values())).problems[0]
            how = " Only a name under 'parameters', used in place of a number, can be swept."
            fix = problem.fix + how * (parameter == swept)
            raise InputError(problem.message, fix, problem.origin)


def _short_names(files: Sequence[Path]) -> dict[Path, str]:
    for names in ([f.stem for f in files], [f.name for f in files], [str(f) for f in files]):
        if len(set(names)) == len(files):
            return dict(zip(files, names, strict=True))
    fix = "Give each once. To compare values of a parameter, use --sweep."
    raise InputError("The same file is given twice.", fix)
