"""What the user has said about a table of results."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from fbcompile.common.errors import InputError
from fbcompile.common.names import Names
from fbcompile.common.wording import did_you_mean
from fbcompile.readers.pvalues.standard import BY_LOOK, EFFECT
from fbcompile.readers.tables.cells import cell_text
from fbcompile.strategy.base import Strategy

UNUSED = "unused"
_USES = (*BY_LOOK, *EFFECT, UNUSED)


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
        columns: Mapping[str, str] | None = None,
        positive_z: str | None = None,
        skip: str | Iterable[str] | None = None,
    ) -> None:
        if not isinstance(where, Mapping | None):
            raise InputError("`where` is not a mapping.", 'Write where={"AVISIT": "Week 24"}.')
        if not isinstance(columns, Mapping | None):
            raise InputError("`columns` is not a mapping.", 'Write columns={"d": "information"}.')
        if p_sides not in (None, 1, 2):
            raise InputError(f"P-values cannot have {str(p_sides)[:20]} sides.", "Give 1 or 2.")
        if positive_z not in (None, "benefit", "harm"):
            message = f"A positive z cannot mean '{str(positive_z)[:20]}'."
            raise InputError(message, "Give benefit or harm.")
        self.p_column = None if p_column is None else str(p_column)
        self.name_column = None if name_column is None else str(name_column)
        self.where = {str(column): cell_text(value) for column, value in (where or {}).items()}
        self.sheet, self.missing_not_rejected = sheet, missing_not_rejected
        self.raw, self.p_sides, self.positive_z = raw, p_sides, positive_z
        self.columns = {str(heading): str(use) for heading, use in (columns or {}).items()}
        for heading, use in self.columns.items():
            if use not in _USES:
                fix = "Choose it with --p-column." if use == "p" else did_you_mean(use, _USES)
                raise InputError(f"--column cannot read '{heading}' as '{use[:60]}'.", fix)
        is_one = isinstance(skip, str) or not isinstance(skip, Iterable | None)
        self.skip = [str(skip)] if is_one else list(map(str, skip or ()))

    @property
    def overrules(self) -> bool:
        """Whether anything is said that a standard table does not need."""
        return any((self.p_column, self.name_column, self.where, self.p_sides, self.columns))

    def skipped(self, strategy: Strategy) -> tuple[str, ...]:
        """The looks that were not held, as the plan names and orders them."""
        looks = Names(strategy.plan.looks if strategy.plan else ())
        for look in self.skip:
            if not looks.find(look):
                fix = did_you_mean(look, looks.all) if looks.all else "Leave out --skip."
                raise InputError(f"The {strategy.kind} has no look '{look[:60]}' to skip.", fix)
        return tuple(look for look in looks.all if look in map(looks.find, self.skip))
