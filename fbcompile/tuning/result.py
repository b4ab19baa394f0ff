"""What tuning gives. Every figure comes from trials that the search did not see."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from fbcompile.common.display import Tabular
from fbcompile.common.text_table import TextTable
from fbcompile.common.version import __version__
from fbcompile.common.wording import counted, listing
from fbcompile.endpoints.explain import size_text
from fbcompile.exact.printing import decimal_text, exact_text
from fbcompile.simulation.results.figures import (
    Estimate,
    Simulation,
    assumptions_text,
    shown,
    shown_figures,
)
from fbcompile.simulation.results.runs import result_dict
from fbcompile.strategy.base import Strategy
from fbcompile.strategy.endpoint import Endpoint
from fbcompile.tuning.flatness import FLAT, Curve
from fbcompile.tuning.goal import Goal
from fbcompile.tuning.size import LARGEST

_SHOWN = ("fwer", "average_power", "success", "power")


@dataclass(frozen=True, repr=False)
class Choice:
    """Some values of the parameters. With a target, figures are at the best values' size."""

    values: Mapping[str, Fraction]
    strategy: Strategy  # With these values.
    objective: Estimate
    gain: Estimate  # Over the starting values, on the same draws.
    size_factor: Estimate | None  # What these values need. None without a target, or out of reach.
    results: Mapping[str, Simulation]  # By scenario.
    sizes: Mapping[str, int]  # The size factor in events or subjects, where endpoints give a size.

    @property
    def parameters(self) -> dict[str, float]:
        return {name: float(value) for name, value in self.values.items()}

    def _entries(self, sized: bool, **more: Estimate) -> dict[str, Any]:
        figures: dict[str, Estimate | None] = {"objective": self.objective, "gain": self.gain}
        figures |= more | ({"size_factor": self.size_factor} if sized else {})
        return {
            "parameters": self.parameters,
            **figures,
            **({"sizes": dict(self.sizes)} if sized else {}),
            "standard_errors": {k: None if e is None else e.se for k, e in figures.items()},
            "results": [{"scenario": k} | result_dict(each) for k, each in self.results.items()],
        }


@dataclass(frozen=True, repr=False)
class Tuning(Choice, Tabular):
    """The best values found, and beside them the starting values and round ones."""

    start: Choice
    rounded: Choice
    rounding_cost: Estimate
    curves: Mapping[str, Curve]
    goal: Goal
    weights: Mapping[str, float]  # Of the scenarios that count. They sum to 1.
    reached: bool  # Whether the target and every least power can be met.
    notes: tuple[str, ...]

    @property
    def seed(self) -> int:
        return self._first.seed

    @property
    def replicates(self) -> int:
        return self._first.replicates

    @property
    def _first(self) -> Simulation:
        return next(iter(self.results.values()))

    def _endpoint(self, name: str) -> Endpoint:
        """At the size in the file, with the effect of the first scenario that has one."""
        results = (self.results[scenario].assumed for scenario in self.weights)
        assumed = next(each[name].assumed for each in results if name in each)
        return replace(self.strategy.endpoints[name], assumed=assumed)

    def to_dict(self) -> dict[str, Any]:
        sized = self.goal.target is not None
        return self._entries(sized) | {
            "reached": self.reached,
            "start": self.start._entries(sized),
            "rounded": self.rounded._entries(sized, cost=self.rounding_cost),
            "curves": {
                name: vars(curve) | {"standard_errors": [each.se for each in curve.objective]}
                for name, curve in self.curves.items()
            },
            "maximised": self.goal.terms,
            "scenario_weights": self.weights,
            "least_power": self.goal.least_power,
            "target": self.goal.target,
            "notes": [*self._misses(), *self.notes],
            "replicates": self.replicates,
            "seed": self.seed,
            "version": __version__,
        }

    def to_csv(self) -> str:
        """A row for each of the starting, best and round values."""
        text = io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        figures = ("objective", "gain", "size_factor")
        headings = (heading for name in figures for heading in (name, f"{name}_standard_error"))
        sizes = (f"size_of_{name}" for name in self.sizes)
        methods = {f"method_of_{name}": self._endpoint(name).method for name in self.sizes}
        writer.writerow(["choice", *self.values, *headings, "replicates", "seed", *sizes, *methods])
        for name, choice in (("start", self.start), ("best", self), ("rounded", self.rounded)):
            found = (getattr(choice, figure) for figure in figures)
            cells = (c for e in found for c in (("", "") if e is None else (float(e), e.se)))
            row = [name, *choice.parameters.values(), *cells, self.replicates, self.seed]
            writer.writerow([*row, *map(choice.sizes.get, self.sizes), *methods.values()])
        return text.getvalue()

    def parts(self) -> Iterator[str | TextTable]:
        """Paragraphs and tables, with the answer last so that it stays on the screen."""
        first, goal = self._first, self.goal
        choices = {"Start": self.start, "Best": self, "Rounded": self.rounded}
        choices = choices if self.curves else {"Estimate": self}
        trials = counted(first.replicates, "trial")
        trials = f"Searched on {trials}, and judged on as many others" if self.curves else trials
        yield (
            f"{trials}, seed {first.seed}, "
            f"{'one' if first.sides == 1 else 'two'}-sided tests at alpha = "
            f"{exact_text(first.alpha)}.\nMonte Carlo standard errors are in brackets."
        )
        for name, result in self.results.items():
            heading = f"{name} (weight {self.weights.get(name, 0):.3g})\n" if name else ""
            grown = "At the sample size below.\n" * (goal.target is not None)
            yield heading + grown + assumptions_text(result)
            results = [choice.results[name] for choice in choices.values()]
            cells = [shown_figures(each, each, _SHOWN) for each in results]
            yield TextTable(["Figure", *choices], [[k, *(c[k] for c in cells)] for k in cells[0]])
        demands = [f"{name} {least:g}" for name, least in goal.least_power.items()]
        yield f"Objective: {goal.text}." + f"\nLeast power: {listing(demands)}." * bool(demands)
        columns = [self._column(choice) for choice in choices.values()]
        yield TextTable(["", *choices], [[k, *(each[k] for each in columns)] for k in columns[0]])
        yield "\n".join([*self._conclusions(), *self.verdict])

    def _column(self, choice: Choice) -> dict[str, str]:
        cells = {name: decimal_text(value) for name, value in choice.values.items()}
        cells["Objective"] = shown(choice.objective, self.replicates)
        if self.curves:
            cells["Gain over the start"] = shown(choice.gain, self.replicates, signed=True)
        if self.goal.target is not None:
            size = choice.size_factor
            cells["Size factor"] = "none" if size is None else f"{size:g} ({size.se:.2g})"
            for name in self.sizes:
                unit = self.strategy.endpoints[name].measure.unit
                found = (
                    f"{choice.sizes[name]} ({self._size_error(choice, name)})"
                    if choice.sizes
                    else "none"
                )
                cells[f"{unit.title()} for {name}"] = found
        return cells

    def _size_error(self, choice: Choice, name: str) -> str:
        """The Monte Carlo standard error, in events or subjects."""
        planned = self.strategy.endpoints[name].size
        assert planned and choice.size_factor is not None
        return f"{choice.size_factor.se * planned:.1f}"

    def _conclusions(self) -> Iterator[str]:
        goal = self.goal
        if self.curves:
            if self.gain <= 2 * self.gain.se and not goal.least_power:
                yield "The best values are not clearly better than the starting values."
            cost = self.rounding_cost
            size = shown(cost, self.replicates, signed=True).removeprefix("+")
            yield f"Rounding costs {size if cost > 0 else 'nothing'}."
            loss = f"The objective is within {FLAT * goal.scale:g} of its best"
            others = ", one parameter at a time," * (len(self.curves) > 1)
            flat = (f"{k} from {c.flat[0]:g} to {c.flat[1]:g}" for k, c in self.curves.items())
            aside = " The least powers may not hold all through." * bool(goal.least_power)
            yield f"{loss}{others} for {listing(flat, most=None)}.{aside}"

    @property
    def verdict(self) -> list[str]:
        """Whether what was asked for is reached, and the notes."""
        return [*self._reach(), *(f"Note: {note}" for note in (*self._misses(), *self.notes))]

    def _misses(self) -> Iterator[str]:
        """The search meets a least power with nothing to spare, so fresh trials may not."""
        for name, least in self.goal.least_power.items() if self.reached else ():
            found = min(
                choice.results[scenario].power[name]
                for choice in (self, self.rounded)
                for scenario in self.weights
                if name not in self.results[scenario].true_nulls
            )
            if found < least:
                yield (
                    f"On the fresh trials the power of {name} is as low as {found:.4f}, short of "
                    f"{least:g}. Demand a little more, or use more trials."
                )

    def _reach(self) -> Iterator[str]:
        goal = self.goal
        wanted = [f"the target of {goal.target:g}"] if goal.target is not None else []
        aim = listing(wanted + ["every least power"] * bool(goal.least_power))
        if goal.target is None:
            if not self.reached:
                yield f"No values were found that give {aim}. Those shown come closest."
        elif self.size_factor is None:
            yield (
                f"The target cannot be reached: no sample size up to {LARGEST:g} times the one "
                f"assumed gives {aim}. At that size the objective is {self.objective:.4f}."
            )
        else:
            yield f"To reach {aim} takes {self.size_factor:g} times the sample size assumed."
            for name, size in self.sizes.items():
                text = size_text(self._endpoint(name), self.strategy.enrolment, size)
                error = f"{self._size_error(self, name)} {self._endpoint(name).measure.unit}"
                yield f"{name}: {text}. Its Monte Carlo standard error is {error}."
            if self.sizes:
                yield "For one hypothesis alone, `boundaries --target` has no Monte Carlo error."
            if (other := self.rounded.size_factor) != self.size_factor:
                said = "no size is enough" if other is None else f"it takes {other:g} times"
                yield f"With the round values {said}."

    def __str__(self) -> str:
        return "\n\n".join(map(str, self.parts()))

    def __repr__(self) -> str:
        said = [f"{name} = {value:g}" for name, value in self.parameters.items()]
        said += [] if self.size_factor is None else [f"size factor {self.size_factor:g}"]
        said += [f"objective {self.objective:.4f}"] + ["not reached"] * (not self.reached)
        return f"<Tuning with seed {self.seed}: {', '.join(said)}>"
