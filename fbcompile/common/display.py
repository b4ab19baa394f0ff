"""Let designs, graphs and results display themselves in Jupyter."""

from collections.abc import Callable
from typing import ClassVar


class DisplaysItself:
    # The package sets this, so that the mathematics need not know of the drawing code.
    _render: ClassVar[Callable[[object], dict[str, str]]]

    def _repr_mimebundle_(self, include: object = None, exclude: object = None) -> dict[str, str]:
        return DisplaysItself._render(self)
