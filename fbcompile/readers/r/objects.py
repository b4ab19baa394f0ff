"""An R object as a tree of plain values."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

Kind = Literal["null", "logical", "number", "text", "list", "other"]


@dataclass(frozen=True)
class RObject:
    """A workspace is a named list, and the slots of an S4 object are its attributes."""

    kind: Kind  # "other" has no values: a function, an environment, a raw vector, an S4 object.
    values: Sequence[Any] = ()  # None for NA. A matrix goes column by column.
    attributes: dict[str, RObject] = field(default_factory=dict)

    def attribute(self, name: str) -> RObject:
        return self.attributes.get(name, NULL)

    @property
    def classes(self) -> list[str]:
        return self.attribute("class").texts()

    @property
    def names(self) -> list[str]:
        return self.attribute("names").texts()

    @property
    def shape(self) -> tuple[int, ...]:
        """Of a matrix. A plain vector has none."""
        return tuple(map(int, self.attribute("dim").values))

    def children(self) -> list[tuple[str, RObject]]:
        """The members of a list, with their names if they have any."""
        if self.kind != "list":
            return []
        names = self.names
        return [(names[k] if k < len(names) else "", item) for k, item in enumerate(self.values)]

    def member(self, name: str) -> RObject:
        return dict(self.children()).get(name, NULL)

    def texts(self) -> list[str]:
        """The entries of a vector, matrix or factor. A float is its shortest decimal."""
        if self.kind == "list":
            return []
        if "levels" in self.attributes and self.kind == "number":
            levels = dict(enumerate(self.attributes["levels"].texts(), 1))
            return [levels.get(value, "NA") for value in self.values]
        return list(map(_text, self.values))

    def rows(self) -> list[list[str]]:
        """The entries of a matrix or a data frame, row by row. Anything else has none."""
        if "data.frame" in self.classes:
            columns = [column.texts() for _, column in self.children()]
            return list(map(list, zip(*columns, strict=True))) if _same_length(columns) else []
        if len(self.shape) != 2 or self.shape[0] * self.shape[1] != len(self.values):
            return []
        entries, height = self.texts(), self.shape[0]
        return [entries[row::height] for row in range(height)] if entries else []

    def margins(self) -> tuple[list[str], list[str]]:
        """The names of the rows and of the columns of a matrix or a data frame, if it has any."""
        if "data.frame" in self.classes:
            rows = self.attribute("row.names")
            return rows.texts() if rows.kind == "text" else [], self.names
        sides = [side.texts() for _, side in self.attribute("dimnames").children()]
        return (sides[0], sides[1]) if len(sides) == 2 else ([], [])


NULL = RObject("null")


def named_list(members: Sequence[tuple[str, RObject]]) -> RObject:
    names = RObject("text", [name for name, _ in members])
    return RObject("list", [item for _, item in members], {"names": names})


def _text(value: object) -> str:
    if value is None or value != value:
        return "NA"
    if isinstance(value, bool):
        return str(value).upper()
    return repr(value).removesuffix(".0") if isinstance(value, float) else str(value)


def _same_length(columns: list[list[str]]) -> bool:
    return len(set(map(len, columns))) == 1
