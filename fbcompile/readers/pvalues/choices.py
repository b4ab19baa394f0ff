"""What the user has said about a table of p-values."""

from __future__ import annotations

from collections.abc import Mapping

from fbcompile.common.errors import InputError
from fbcompile.readers.tables.cells import cell_text


class Choices:
    """The keywords of `run` that say how to read."""

    def __init__(
        self,
        p_column: str | int | None = None,
        name_column: str | int | None = None,
        sheet: str | None = None,
        missing_not_rejected: bool = False,
        where: Mapping[str, object] | None = None,
        raw: bool = False,
        p_sides: int | None = None,
    ) -> None:
        if not isinstance(where, Mapping | None):
            raise InputError("`where` is not a mapping.", 'Write where={"AVISIT": "Week 24"}.')
        if p_sides not in (None, 1, 2):
            raise InputError(f"P-values cannot have {str(p_sides)[:20]} sides.", "Give 1 or 2.")
        self.p_column = None if p_column is None else str(p_column)
        self.name_column = None if name_column is None else str(name_column)
        self.where = {str(column): cell_text(value) for column, value in (where or {}).items()}
        self.sheet, self.missing_not_rejected = sheet, missing_not_rejected
        self.raw, self.p_sides = raw, p_sides
