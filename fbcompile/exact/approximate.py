"""Numbers that came from an integral. Decisions treat them as fractions; people must not."""

from dataclasses import replace
from fractions import Fraction
from typing import Any, TypeVar

from fbcompile.exact.printing import decimal_text

Record = TypeVar("Record", bound=Any)


class Approximate(Fraction):
    """A Fraction that is shown as a decimal. Arithmetic on it gives plain fractions."""

    __slots__ = ()

    def __str__(self) -> str:
        return decimal_text(self, 15)

    def __repr__(self) -> str:
        return f"~{decimal_text(self, 6)}"  # Not ≈, which `print` cannot write in every code page.


def marked(record: Record, *fields: str) -> Record:
    """A copy of a dataclass with these fields approximate, where they are between 0 and 1."""
    values = {name: getattr(record, name) for name in fields}
    rough = {name: Approximate(value) for name, value in values.items() if value and value < 1}
    copy: Record = replace(record, **rough)
    return copy
