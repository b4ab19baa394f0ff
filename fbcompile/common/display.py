"""Let what the verbs return display itself in Jupyter, and become a data frame."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, ClassVar

if TYPE_CHECKING:
    from pandas import DataFrame


class DisplaysItself:
    # The package sets this, so that the mathematics need not know of the drawing code.
    _render: ClassVar[Callable[[object], dict[str, str]]]

    def _repr_mimebundle_(self, include: object = None, exclude: object = None) -> dict[str, str]:
        return DisplaysItself._render(self)


class Tabular(DisplaysItself):
    _frame: ClassVar[Callable[[object], DataFrame]]  # Set likewise.

    def to_frame(self) -> DataFrame:
        """Its numbers as floats, in a pandas DataFrame. What is not known is NaN."""
        return Tabular._frame(self)
