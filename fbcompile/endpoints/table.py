"""The boundary table that a protocol prints."""

from __future__ import annotations

import csv
import io
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from fbcompile.common.display import Tabular
from fbcompile.common.errors import InputError, LimitError
from fbcompile.common.spreadsheet import marked_as_utf8, shielded
from fbcompile.common.text_table import TextTable
from fbcompile.common.wording import listing
from fbcompile.endpoints import explain
from fbcompile.endpoints.power import Target
from fbcompile.endpoints.rows import PlannedRow, Planner, table_notes
from fbcompile.exact.printing import exact_text, rounded_text
from fbcompile.exact.values import ONE
from fbcompile.kernel.schedule import Schedule
from fbcompile.looks.explain import sides_text, spending_text
from fbcompile.looks.levels import Route, routes
from fbcompile.looks.notes import looks_notes
from fbcompile.looks.observed import Observations
from fbcompile.looks.sequential import SequentialTest, sequential_tests
from fbcompile.strategy.base import Strategy
from fbcompile.strategy.by_look import chance_text, z_text
from fbcompile.strategy.endpoint import Endpoint, as_count

MOST_ROWS = 20_000


@dataclass(frozen=True)
class HypothesisBoundaries:
    test: SequentialTest
    spending: str  # As planned, in words.
    by_level: Mapping[Fraction, tuple[PlannedRow, ...]]  # From the lowest level up.
    when: Mapping[Fraction, str]  # One way to reach each; empty if the levels were asked for.
    endpoint: Endpoint | None = None
    assumptions: str = ""  # Its endpoint in words, with the method.
    sizes: tuple[str, ...] = ()  # What each level needs for the target, in words.

    @property
    def schedule(self) -> Schedule:
        """As it has run so far."""
        return self.test.schedule

    @property
    def course(self) -> SequentialTest:
        """The name of `test` in earlier releases."""
        return self.test

    def table(self) -> tuple[list[str], list[list[str]]]:
        """A header, and a row of text for each level and look."""
        rows = [row for rows in self.by_level.values() for row in rows]
        first = rows[0].look
        columns = {"Level": [rounded_text(r.level) if r.look == first else "" for r in rows]}
        if first:
            columns["Look"] = [row.look for row in rows]
            columns["Information"] = list(map(self._amount, rows))
        if rows[0].spending_time is not None and self.schedule.times != self.schedule.fractions:
            columns |= _column("Spending time", rows, "spending_time", chance_text)
        columns["z"] = [z_text(row.z) for row in rows]
        columns["Nominal p"] = [chance_text(row.nominal_p) for row in rows]
        if first:
            columns["Cumulative alpha"] = [chance_text(row.spent) for row in rows]
        if endpoint := self.endpoint:
            columns |= _column(endpoint.measure.title.capitalize(), rows, "effect", endpoint.shown)
            columns |= _column("Power", rows, "power", "{:.1%}".format)
            columns |= _column("Confidence", rows, "confidence", _confidence_text)
        return list(columns), list(map(list, zip(*columns.values(), strict=True)))

    def by_look(self) -> TextTable | None:
        """What is the same at every level: the months and the futility bounds."""
        rows = next(iter(self.by_level.values()))
        columns = _column("Month", rows, "month", "{:.1f}".format)
        columns |= _column("Enrolled", rows, "subjects", "{:.0f}".format)
        columns |= _column("Futility z", rows, "futility_z", z_text)
        if endpoint := self.endpoint:
            title = f"Futility {endpoint.measure.title}"
            columns |= _column(title, rows, "futility_effect", endpoint.shown)
        if not columns:
            return None
        looks = [row.look or "Analysis" for row in rows]
        return TextTable(["Look", *columns], list(zip(looks, *columns.values(), strict=True)))

    def _amount(self, row: PlannedRow) -> str:
        count = as_count(row.information, self.schedule, self.endpoint)
        amount = exact_text(count) if count == row.information else f"{float(count):g}"
        remarks = [f"{float(row.fraction):.1%}"] if self.schedule.spending else []
        if row.observed:
            remarks.append("observed")
        if remarks:
            return f"{amount} ({', '.join(remarks)})"
        return "–" if count == 1 else amount  # A lone 1 says only when it is tested.

    def routes(self) -> list[str]:
        return [f"Level {rounded_text(level)}: {text}." for level, text in self.when.items()]

    def parts(self) -> Iterator[str | TextTable]:
        """All that follows its heading."""
        if self.assumptions:
            yield self.assumptions
        yield TextTable(*self.table())
        if lines := [*self.routes(), *self.sizes]:
            yield "\n".join(lines)
        if by_look := self.by_look():
            yield by_look


def _column(
    title: str, rows: Sequence[PlannedRow], attribute: str, text: Callable[[Any], str]
) -> dict[str, list[str]]:
    """No column at all, if nothing in it is known."""
    values = [getattr(row, attribute) for row in rows]
    if all(value is None for value in values):
        return {}
    return {title: ["–" if value is None else text(value) for value in values]}


def _confidence_text(confidence: float) -> str:
    """With two digits of what it lacks of 100%."""
    decimals = max(2, -math.floor(math.log10(max(1 - confidence, 1e-8))) - 1)
    return f"{confidence:.{decimals}%}" if confidence < 1 - 1e-8 else ">99.999999%"


@dataclass(frozen=True, repr=False)
class Boundaries(Tabular):
    strategy: Strategy = field(compare=False)
    hypotheses: Mapping[str, HypothesisBoundaries]
    notes: tuple[str, ...]
    target: Target | None = None  # For which sizes were sought.

    @property
    def rows(self) -> list[PlannedRow]:
        """By hypothesis, then by level, then by look."""
        groups = (rows for own in self.hypotheses.values() for rows in own.by_level.values())
        return [row for rows in groups for row in rows]

    def to_dict(self) -> dict[str, Any]:
        records = [row.to_dict() for row in self.rows]
        if self.target is None:
            for record in records:
                del record["size_needed"], record["subjects_needed"]
        return {
            "alpha": float(self.strategy.require_numbers()),
            "sides": self.strategy.sides or 1,
            "target": self.target.power if self.target else None,
            "by_month": self.target.month if self.target else None,
            "boundaries": records,
            "notes": list(self.notes),
        }

    def to_csv(self) -> str:
        """An infinite z is an empty cell, as is what is not known."""
        records = [
            row | {"hypothesis": shielded(row["hypothesis"]), "look": shielded(row["look"] or "")}
            for row in self.to_dict()["boundaries"]
        ]
        file = io.StringIO()
        writer = csv.writer(file, lineterminator="\n")
        writer.writerows([*map(list, records[:1]), *(record.values() for record in records)])
        return marked_as_utf8(file.getvalue())

    def parts(self) -> Iterator[str | TextTable]:
        for name, own in self.hypotheses.items():
            yield f"{name}: {own.spending}"
            yield from own.parts()
        yield "\n".join([sides_text(self.strategy), *self.notes])

    def __str__(self) -> str:
        return "\n\n".join(map(str, self.parts()))

    __repr__ = __str__


def boundary_table(
    strategy: Strategy,
    observed: Observations | None = None,
    levels: Mapping[str, Sequence[Fraction]] | None = None,
    target: Target | None = None,
) -> Boundaries:
    """At these levels, or else at every level that can be reached."""
    observed = observed or {}
    tests = sequential_tests(strategy, observed) if strategy.plan else _single_tests(strategy)
    notes = list(looks_notes(strategy, observed))
    found = _routes(strategy) if levels is None else {}
    wanted = {name: list(own) for name, own in found.items()} if levels is None else levels
    if sum(len(own) * len(tests[name].schedule.looks) for name, own in wanted.items()) > MOST_ROWS:
        raise LimitError(
            f"The table of boundaries would have more than {MOST_ROWS:,} rows, which is the limit.",
            "Ask `boundaries` for the levels that you need, with --level.",
            strategy.origin,
        )
    hypotheses = {}
    for name, test in tests.items():
        known = test.schedule.looks[: len(test.schedule.information)]
        if not wanted.get(name) or set(known) <= set(test.skipped):
            continue
        planner, endpoint = Planner(strategy, test, target), strategy.endpoints.get(name)
        by_level = {level: planner.rows(level) for level in sorted(wanted[name])}
        hypotheses[name] = HypothesisBoundaries(
            test,
            spending_text(test.schedule.as_planned),
            by_level,
            {level: _when(way, strategy) for level, way in found.get(name, {}).items()},
            endpoint,
            explain.endpoint_text(endpoint, strategy.enrolment) if endpoint else "",
            tuple(planner.size_text(rows[0]) for rows in by_level.values() if planner.is_sized),
        )
    if never := [name for name, own in found.items() if not own]:
        notes.append(f"No alpha can reach {listing(never)}, so there is no boundary to give.")
    if joint := [name for each in strategy.joints for name in each.names if name in found]:
        notes.append(
            f"The parametric test of {listing(joint)} can raise these levels, so their rows are "
            "stricter than the test."
        )
    rows = [row for own in hypotheses.values() for rows in own.by_level.values() for row in rows]
    return Boundaries(strategy, hypotheses, (*notes, *table_notes(strategy, rows, target)), target)


def _routes(strategy: Strategy) -> dict[str, dict[Fraction, Route]]:
    try:
        return routes(strategy)
    except LimitError:
        raise
    except InputError as error:
        problem, fix = error.problems[0], "Name the levels that you need, with --level."
        raise InputError(problem.message, fix, problem.origin) from None


def _single_tests(strategy: Strategy) -> dict[str, SequentialTest]:
    """Without looks, each hypothesis has one, with no name."""
    tests = {}
    for name in strategy.tested:
        endpoint = strategy.endpoints.get(name)
        size = endpoint.size if endpoint else None
        tests[name] = SequentialTest(name, Schedule(("",), (size or ONE,)), {}, strategy.sides)
    return tests


def _when(route: Route, strategy: Strategy) -> str:
    after = [name for name in strategy.tested if name in route.after]
    parts = []
    if route.jointly:
        test = "closed" if strategy.mixture else "step-up or Simes"
        parts.append(f"in a {test} test with other hypotheses")
    if after:
        parts.append(f"once {listing(after)} {'are' if after[1:] else 'is'} rejected")
    return ", ".join(parts) or "from the start"
