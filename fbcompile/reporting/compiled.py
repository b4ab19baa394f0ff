"""All that a report is made from."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

from fbcompile.common.errors import InputError
from fbcompile.common.wording import listing
from fbcompile.design.model import Design
from fbcompile.endpoints.table import Boundaries, boundary_table
from fbcompile.figures.api import geometry, written
from fbcompile.figures.drawing import Drawing
from fbcompile.figures.plots.forest import forest, has_forest
from fbcompile.figures.style import SMALLEST_PRINT
from fbcompile.graph.model import HypothesisGraph
from fbcompile.looks.observed import Observations, skipping
from fbcompile.looks.simes import simes_check
from fbcompile.proof.verdict import Verdict
from fbcompile.strategy.base import Strategy
from fbcompile.strategy.by_look import Observation
from fbcompile.strategy.checked import CheckResult
from fbcompile.strategy.result import Result

if TYPE_CHECKING:
    from fbcompile.simulation.results.figures import Simulation


@dataclass
class Compiled:
    """A checked, lowered and proved strategy, with each of its drawings and images made once."""

    strategy: Strategy
    result: Result | None
    checked: CheckResult
    graph: HypothesisGraph | None
    verdict: Verdict | None  # On the lowering, so None for a graph.
    no_graph: str = ""  # Why there is none: it would be too large.
    simulation: Simulation | InputError | None = None  # For a plan, or why there can be none.
    _forests: dict[str, bytes] = field(default_factory=dict)
    _images: dict[tuple[int, str], tuple[Drawing, bytes]] = field(default_factory=dict)

    @property
    def design(self) -> Design | None:
        return self.strategy if isinstance(self.strategy, Design) else None

    @property
    def has_second_form(self) -> bool:
        """Whether it has a graph to speak of. One that ignores restrictions would only mislead."""
        if self.design and self.design.mixture:
            return bool(self.graph and self.graph.exact)
        return self.design is not None

    @property
    def described_graph(self) -> HypothesisGraph | None:
        return self.graph if self.has_second_form or not self.design else None

    @cached_property
    def doubts(self) -> list[str]:
        """Why control of the error rate is not proved, if it is not."""
        found = []
        if sampled := [each.name for each in self.checked.conditions if each.status != "proved"]:
            found.append(f"{listing(sampled)} could only be sampled, not proved.")
        if simes := simes_check(self.strategy):
            found.append(simes.text)
        return found

    @cached_property
    def boundaries(self) -> Boundaries | InputError:
        """At the information observed so far, or else why they cannot be listed."""
        try:
            return boundary_table(self.strategy, self._observed())
        except InputError as error:
            return error

    def _observed(self) -> Observations:
        plan, result = self.strategy.plan, self.result
        if plan is None or result is None:
            return {}
        seen: dict[str, dict[str, Observation]] = {name: {} for name in self.strategy.tested}
        for look in result.looks:
            for name, observation in look.seen.items():
                seen[name][look.name] = observation
        return skipping(plan, seen, result.skipped)

    @cached_property
    def whole(self) -> Drawing:
        return geometry(self.strategy, result=self.result)

    @cached_property
    def paged(self) -> tuple[Drawing, ...]:
        """For upright pages: a figure for each view, if that is what it takes to be legible."""
        whole = self.view("both")
        if whole.size_on_one_page >= SMALLEST_PRINT:
            return (whole,)
        try:
            parts = self.view("families"), self.view("hypotheses")
        except InputError:  # The whole has one view already.
            return (whole,)
        return parts if all(part.beats(whole) for part in parts) else (whole,)

    def view(self, view: str) -> Drawing:
        return geometry(self.strategy, result=self.result, view=view, page="portrait")

    def image(self, drawing: Drawing, format: str) -> bytes:
        key = id(drawing), format
        if key not in self._images:  # The drawing is kept, so that no other can have its id.
            self._images[key] = drawing, written(drawing, format, self.strategy.origin)
        return self._images[key][1]

    def forest(self, format: str) -> bytes | None:
        if not (self.result and has_forest(self.result)):
            return None
        if format not in self._forests:
            self._forests[format] = forest(self.result, format)
        return self._forests[format]
