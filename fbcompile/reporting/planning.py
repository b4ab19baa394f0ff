"""The sections on size and power, and the tables of boundaries."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fbcompile.common.errors import InputError
from fbcompile.endpoints import explain
from fbcompile.endpoints.table import Boundaries, HypothesisBoundaries
from fbcompile.exact.printing import rounded_text
from fbcompile.reporting.compiled import Compiled
from fbcompile.reporting.document import Document, Heading, Paragraph
from fbcompile.reporting.numbers import capital, in_print

if TYPE_CHECKING:
    from fbcompile.simulation.results.figures import Simulation

_MOST_ROWS = 600  # Of boundaries; a longer table is for a spreadsheet.


def describe_boundaries(document: Document, compiled: Compiled) -> None:
    """With a result, they are those at the observed information."""
    strategy = compiled.strategy
    if not (strategy.plan or strategy.endpoints):
        return
    document.add(Heading("Boundaries", 3 if strategy.plan else 2))
    found = compiled.boundaries
    if isinstance(found, InputError):
        document.add(f"The boundaries are not listed here. {found.problems[0].message}")
        return
    if len(found.rows) > _MOST_ROWS:
        document.add(
            f"There are {len(found.rows):,} boundaries, too many to list here. "
            "The command 'fbcompile boundaries' gives them all."
        )
        return
    if strategy.plan:
        _by_look(document, found, observed=compiled.result is not None)
    else:
        _at_one_analysis(document, found)
    records = []
    for name, own in found.hypotheses.items():
        if table := own.by_look():
            for row in table.rows:
                records.append({"Hypothesis": name} | dict(zip(table.header, row, strict=True)))
    document.add(*(Paragraph(note, small=True) for note in in_print(found.notes)))
    if records:
        document.add(f"Table {document.next_table} adds what is planned for each analysis.")
        document.tabulate("The analyses of each hypothesis.", records)


def _by_look(document: Document, found: Boundaries, observed: bool) -> None:
    marked = " unless it is marked as observed" if observed else ""
    combined = any(own.schedule.combination for own in found.hypotheses.values())
    document.add(
        f"From Table {document.next_table} on, a table for each hypothesis gives its boundary at "
        "every level that it can reach, with one way to reach that level. Cumulative alpha is "
        "the chance under the null hypothesis of crossing by that look. Information is as "
        f"planned{marked}; boundaries are worked out again from the information observed at each "
        f"look{', except under a combination test' if combined else ''}."
    )
    for name, own in found.hypotheses.items():
        document.table(f"Boundaries for {name}. {' '.join(own.routes())}", *own.table())


def _at_one_analysis(document: Document, found: Boundaries) -> None:
    records = []
    for name, own in found.hypotheses.items():
        header, rows = own.table()
        for row, level in zip(rows, own.by_level, strict=True):
            opening = {"Hypothesis": name, "Reached": capital(own.when[level])}
            records.append(opening | dict(zip(header, row, strict=True)))
    if records:
        document.add(
            f"Table {document.next_table} gives each hypothesis's boundary at every level that it "
            "can reach, with one way to reach that level."
        )
        document.tabulate("Boundaries.", records)


def describe_power(document: Document, compiled: Compiled) -> None:
    """Adds nothing if no effect is assumed."""
    strategy = compiled.strategy
    if all(endpoint.assumed is None for endpoint in strategy.endpoints.values()):
        return
    found = compiled.boundaries
    # Once there are results the table is at the observed information, and no longer the plan's.
    planned = {} if compiled.result or isinstance(found, InputError) else found.hypotheses
    records = []
    for name, endpoint in strategy.endpoints.items():
        if endpoint.assumed is not None:
            record = {
                "Hypothesis": name,
                "Assumed": capital(explain.assumptions_text(endpoint)),
                "Method": capital(explain.method_text(endpoint, strategy.enrolment)),
                "Power, at each level": _powers(planned[name]) if name in planned else "",
            }
            records.append(record)
    enrolment = f" {explain.enrolment_text(strategy.enrolment)}" if strategy.enrolment else ""
    document.add(
        Heading("Size and power"),
        f"Table {document.next_table} gives the size and the effect that are planned for, and the "
        f"method by which power is worked out.{enrolment}",
    )
    document.tabulate("Assumptions for size and power.", records)


def _powers(own: HypothesisBoundaries) -> str:
    return "; ".join(
        f"{rows[-1].power:.1%} at {rounded_text(level)}"
        for level, rows in own.by_level.items()
        if rows[-1].power is not None
    )


def describe_simulation(document: Document, simulation: Simulation | InputError) -> None:
    if isinstance(simulation, InputError):
        why = simulation.problems[0].message
        document.add(f"The power under the whole strategy is not given here. {why}")
        return
    by_look = simulation.power_by_look
    records = [
        {"Hypothesis": name}
        | {f"By {look}": f"{chance:.1%}" for look, chance in by_look.get(name, {}).items()}
        | {"Power": "" if by_look else f"{power:.1%}"}
        for name, power in simulation.power.items()
    ]
    error = max(each.se for each in simulation.power.values())
    document.add(
        f"Table {document.next_table} gives the chance of each rejection under the whole strategy, "
        "which counts the chance that alpha reaches the hypothesis. At least one hypothesis is "
        f"rejected with a chance of {simulation.any_rejected:.1%}, and all with "
        f"{simulation.all_rejected:.1%}."
    )
    document.tabulate("Power under the testing strategy, if every effect is as assumed.", records)
    method = (
        f"From {simulation.replicates:,} simulated trials with seed {simulation.seed}; no standard "
        f"error in the table is above {error:.2%}. The statistics of different hypotheses are "
        "taken to be independent, unless the plan relates them or states their correlation."
    )
    document.add(Paragraph(" ".join([method, *in_print(simulation.notes)]), small=True))
