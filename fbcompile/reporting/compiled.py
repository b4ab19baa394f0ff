"""All that a report is made from."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

from fbcompile.common.errors import InputError
from fbcompile.design.model import Design
from fbcompile.figures.api import geometry, written
from fbcompile.figures.drawing import Drawing
from fbcompile.figures.style import SMALLEST_PRINT
from fbcompile.graph.model import HypothesisGraph
from fbcompile.proof.verdict import Verdict
from fbcompile.strategy.checked import CheckResult
from fbcompile.strategy.result import Result


@dataclass
class Compiled:
    """A checked, lowered and proved design, with each of its drawings and images made once."""

    design: Design
    result: Result | None
    checked: CheckResult
    graph: HypothesisGraph
    verdict: Verdict
    _images: dict[tuple[int, str], bytes] = field(default_factory=dict)

    @cached_property
    def whole(self) -> Drawing:
        return geometry(self.design, result=self.result)

    @cached_property
    def paged(self) -> tuple[Drawing, ...]:
        """A figure for each view, if that is what it takes to be legible on pages."""
        if self.whole.size_on_one_page >= SMALLEST_PRINT:
            return (self.whole,)
        views = ("families", "hypotheses")
        try:
            parts = tuple(geometry(self.design, view=view, result=self.result) for view in views)
        except InputError:  # Too large for a hypothesis view, so the whole has one view already.
            return (self.whole,)
        return parts if all(part.beats(self.whole) for part in parts) else (self.whole,)

    def image(self, drawing: Drawing, format: str) -> bytes:
        key = id(drawing), format
        if key not in self._images:
            self._images[key] = written(drawing, format, self.design.origin)
        return self._images[key]
