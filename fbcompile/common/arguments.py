"""The types that the public verbs take."""

from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from os import PathLike
from typing import Any, Protocol, TypeAlias


class Array(Protocol):
    """A NumPy array, or a pandas Series or DataFrame. Neither library is loaded to say so."""

    def __array__(self) -> Any: ...


FilePath: TypeAlias = str | PathLike[str]
Number: TypeAlias = float | Fraction | Decimal | str  # Text may be arithmetic, such as "1/3".
Numbers: TypeAlias = Mapping[str, Number]  # By name.
TableSource: TypeAlias = FilePath | Mapping[str, Any] | Array
Correlation: TypeAlias = Number | FilePath | Mapping[str, Numbers] | Array
