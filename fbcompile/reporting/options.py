"""What a user chooses about a report: its reader, the data cut-off and the Word template."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import date

from fbcompile.common.arguments import FilePath
from fbcompile.common.errors import InputError
from fbcompile.common.wording import did_you_mean, listing
from fbcompile.readers.files.text import InMemory, read_bytes
from fbcompile.reporting.document import now
from fbcompile.strategy.base import Strategy
from fbcompile.strategy.result import Result

KINDS = ("plan", "interim", "results")


def kinds_for(result: Result | None) -> tuple[str, ...]:
    """The documents that can be made with this result."""
    if result is None:
        return ("plan",)
    return KINDS if result.looks else ("plan", "results")


@dataclass(frozen=True)
class ReportOptions:
    kind: str | None = None  # None for the section that has the plan and any results.
    cutoff: date | None = None
    template: InMemory | None = None

    @classmethod
    def of(
        cls,
        kind: str | None = None,
        cutoff: date | str | None = None,
        word_template: FilePath | None = None,
    ) -> ReportOptions:
        if kind is not None and kind not in KINDS:
            message = f"There is no kind of report '{str(kind)[:60]}'."
            raise InputError(message, did_you_mean(str(kind), KINDS))
        template = None
        if word_template is not None:
            template = InMemory(str(word_template), read_bytes(word_template))
        return cls(kind, None if cutoff is None else _day(cutoff), template)

    def check(self, result: Result | None) -> None:
        give = "Add --pvalues FILE, or in Python `result`."
        if result is None and self.kind in ("interim", "results"):
            raise InputError(f"The {self.kind} report needs the trial's results.", give)
        if result is None and self.cutoff:
            raise InputError("A data cut-off is given, but no data.", f"Leave it out. Or: {give}")
        if result and self.kind and self.kind not in kinds_for(result):
            message = f"The {result.strategy.kind} has no interim looks to report on."
            raise InputError(message, "Use --kind results.", result.strategy.origin)

    def notes(self, strategy: Strategy, result: Result | None) -> tuple[str, ...]:
        """What the document lacks, and how to add it."""
        notes = []
        if self.kind == "results" and result and any(e.pending for e in result.hypotheses.values()):
            notes.append(
                "Some hypotheses are pending, and this document is not marked as confidential. "
                "If the trial goes on, use --kind interim."
            )
        if self.kind in ("interim", "results") and not self.cutoff:
            notes.append("The data cut-off is not stated. Give it with --cutoff.")
        if self.cutoff and self.cutoff > now().date():
            notes.append(f"The data cut-off, {self.cutoff}, is after the date of this document.")
        if self.kind != "plan":
            return tuple(notes)
        if result:
            notes.append("A plan holds no results, so they are left out of it.")
        if unstated := [name for name in strategy.tested if name not in strategy.endpoints]:
            notes.append(
                f"The plan cannot state the null hypothesis or the power of {listing(unstated)}. "
                "Add `endpoints` for that."
            )
        return tuple(notes)


def _day(given: date | str) -> date:
    if isinstance(given, date):
        return date(given.year, given.month, given.day)
    try:
        return date.fromisoformat(str(given).strip())
    except ValueError:
        message = f"The data cut-off '{str(given)[:60]}' cannot be read as a date."
        raise InputError(message, "Write the year, month and day, as in 2025-03-31.") from None
