"""All that a report is made from."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property, partial

from fbcompile.common.errors import InputError
from fbcompile.figures.api import geometry, written
from fbcompile.figures.drawing import Drawing
from fbcompile.figures.style import SMALLEST_PRINT
from fbcompile.graph.model import HypothesisGraph
from fbcompile.proof.verdict import Verdict
from fbcompile.strategy.base import Strategy
from fbcompile.strategy.checked import CheckResult
from fbcompile.strategy.result import Result


@dataclass
class Compiled:
    """A checked, lowered and proved strategy, with each of its drawings and images made once."""

    strategy: Strategy
    result: Result | None
    checked: CheckResult
    graph: HypothesisGraph
    verdict: Verdict | None  # On the lowering, so None for a graph.
    _images: dict[tuple[int, str], bytes] = field(default_factory=dict)

    @cached_property
    def whole(self) -> Drawing:
        return geometry(self.strategy, result=self.result)

    @cached_property
    def paged(self) -> tuple[Drawing, ...]:
        """For upright pages: a figure for each view, if that is what it takes to be legible."""
        drawn = partial(geometry, self.strategy, result=self.result, page="portrait")
        whole = drawn()
        if whole.size_on_one_page >= SMALLEST_PRINT:
            return (whole,)
        try:
            parts = drawn(view="families"), drawn(view="hypotheses")
        except InputError:  # The whole has one view already.
            return (whole,)
        return parts if all(part.beats(whole) for part in parts) else (whole,)

    def image(self, drawing: Drawing, format: str) -> bytes:
        key = id(drawing), format
        if key not in self._images:
            self._images[key] = written(drawing, format, self.strategy.origin)
        return self._images[key]
