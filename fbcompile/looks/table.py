"""The boundary table that a protocol prints."""

from __future__ import annotations

import csv
import io
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from fbcompile.common.errors import LimitError
from fbcompile.common.spreadsheet import marked_as_utf8, shielded
from fbcompile.common.wording import listing
from fbcompile.exact.printing import decimal_text, exact_text, rounded_text
from fbcompile.looks.course import Course
from fbcompile.looks.explain import sides_text, spending_text
from fbcompile.looks.levels import Route, routes
from fbcompile.looks.observed import Observations, as_observed, plan_of, sides_notes
from fbcompile.strategy.base import Strategy
from fbcompile.strategy.by_look import BoundaryRow, chance_text, z_text

MOST_ROWS = 20_000


@dataclass(frozen=True)
class HypothesisBoundaries:
    course: Course
    spending: str  # As planned, in words.
    by_level: Mapping[Fraction, tuple[BoundaryRow, ...]]  # From the lowest level up.
    when: Mapping[Fraction, str]  # One way to reach each; empty if the levels were asked for.

    def table(self) -> tuple[list[str], list[list[str]]]:
        """A header, and rows of text."""
        schedule = self.course.schedule
        timed = (
            schedule.spending and schedule.spending.timed and schedule.times != schedule.fractions
        )
        header = ["Level", "Look", "Information", *["Spending time"] * bool(timed)]
        header += ["z", "Nominal p", "Cumulative alpha"]
        lines = []
        for level, rows in self.by_level.items():
            for row in rows:
                line = [rounded_text(level) if row is rows[0] else "", row.look, self._amount(row)]
                line += [decimal_text(row.spending_time or Fraction(0), 4)] * bool(timed)
                lines.append(
                    [*line, z_text(row.z), chance_text(row.nominal_p), chance_text(row.spent)]
                )
        return header, lines

    def _amount(self, row: BoundaryRow) -> str:
        part = [f"{float(row.fraction):.1%}"] * bool(self.course.schedule.spending)
        remarks = ", ".join(part + ["observed"] * row.observed)
        if not remarks and row.information == 1:  # That says only when it is tested.
            return "–"
        return exact_text(row.information) + f" ({remarks})" * bool(remarks)

    def routes(self) -> list[str]:
        return [f"Level {rounded_text(level)}: {text}." for level, text in self.when.items()]


@dataclass(frozen=True, repr=False)
class Boundaries:
    strategy: Strategy = field(compare=False)
    hypotheses: Mapping[str, HypothesisBoundaries]
    notes: tuple[str, ...]

    @property
    def rows(self) -> list[BoundaryRow]:
        """By hypothesis, then by level, then by look."""
        groups = (rows for own in self.hypotheses.values() for rows in own.by_level.values())
        return [row for rows in groups for row in rows]

    def to_dict(self) -> dict[str, Any]:
        return {
            "alpha": float(self.strategy.require_numbers()),
            "sides": self.strategy.sides or 1,
            "boundaries": [row.to_dict() for row in self.rows],
            "notes": list(self.notes),
        }

    def to_csv(self) -> str:
        """An infinite z is an empty cell."""
        records = [
            row.to_dict() | {"hypothesis": shielded(row.hypothesis), "look": shielded(row.look)}
            for row in self.rows
        ]
        file = io.StringIO()
        writer = csv.writer(file, lineterminator="\n")
        writer.writerows([*map(list, records[:1]), *(record.values() for record in records)])
        return marked_as_utf8(file.getvalue())

    def __str__(self) -> str:
        lines = []
        for name, own in self.hypotheses.items():
            header, rows = own.table()
            widths = [max(map(len, column)) for column in zip(header, *rows, strict=True)]
            table = ["   ".join(map(str.ljust, row, widths)).rstrip() for row in (header, *rows)]
            lines += [f"{name}: {own.spending}", *table, *own.routes(), ""]
        return "\n".join([*lines, sides_text(self.strategy), *self.notes])

    __repr__ = __str__


def boundary_table(
    strategy: Strategy,
    observed: Observations | None = None,
    levels: Mapping[str, Sequence[Fraction]] | None = None,
) -> Boundaries:
    """At these levels, or else at every level that can be reached."""
    plan, observed = plan_of(strategy), observed or {}
    schedules, notes = as_observed(plan, observed)
    found = routes(strategy) if levels is None else {}
    wanted = {name: list(own) for name, own in found.items()} if levels is None else levels
    if sum(len(own) * len(schedules[name].looks) for name, own in wanted.items()) > MOST_ROWS:
        raise LimitError(
            f"The table of boundaries would have more than {MOST_ROWS:,} rows, which is the limit.",
            "Ask `boundaries` for the levels that you need, with --level.",
            strategy.origin,
        )
    hypotheses = {}
    for name in strategy.tested:
        if wanted.get(name):
            course = Course(name, schedules[name], observed.get(name, {}), strategy.sides)
            hypotheses[name] = HypothesisBoundaries(
                course,
                spending_text(plan.schedules[name]),
                {level: tuple(course.rows(level).values()) for level in sorted(wanted[name])},
                {level: _when(way, strategy) for level, way in found.get(name, {}).items()},
            )
    if never := [name for name, own in found.items() if not own]:
        notes.append(f"No alpha can reach {listing(never)}, so there is no boundary to give.")
    return Boundaries(strategy, hypotheses, (*sides_notes(strategy), *notes))


def _when(route: Route, strategy: Strategy) -> str:
    after = [name for name in strategy.tested if name in route.after]
    text = f"once {listing(after)} {'are' if after[1:] else 'is'} rejected" if after else ""
    if route.jointly:
        return f"in a step-up or Simes test with other hypotheses{', ' * bool(text)}{text}"
    return text or "from the start"
