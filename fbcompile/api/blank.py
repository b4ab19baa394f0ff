"""The table of results to fill in."""

from __future__ import annotations

import csv
import io

from fbcompile.common.arguments import FilePath
from fbcompile.common.errors import InputError, Origin
from fbcompile.common.output import output_file, write_files
from fbcompile.common.spreadsheet import marked_as_utf8, shielded
from fbcompile.readers.pvalues.standard import keys_of
from fbcompile.strategy.base import Strategy, require_strategy


def blank(strategy: Strategy, path: FilePath | None = None) -> str:
    """The table to fill in, as CSV, with a row for each hypothesis and look.

    With a `path` it is also saved, but never over another file, which may hold results.
    """
    require_strategy(strategy)
    file = io.StringIO()
    header, rows = blank_table(strategy)
    csv.writer(file, lineterminator="\n").writerows([header, *(map(shielded, r) for r in rows)])
    if path is not None:
        target, content = output_file(path), marked_as_utf8(file.getvalue())
        if target.suffix.lower() != ".csv":
            fix = "End its name with .csv. Excel opens that."
            raise InputError("The table is written as CSV.", fix, Origin(str(target)))
        if target.is_file() and target.read_bytes() != content.encode():
            fix = "Choose another name, or delete that file."
            raise InputError("This file exists, and may hold results.", fix, Origin(str(target)))
        write_files({target: content})
    return file.getvalue()


def blank_table(strategy: Strategy) -> tuple[list[str], list[list[str]]]:
    header = ["hypothesis"]
    if plan := strategy.plan:
        header += ["look", "information"]
        if any(each.spending and each.spending.timed for each in plan.schedules.values()):
            header.append("spending_time")
    header.append("p")
    if strategy.endpoints:
        header += ["estimate", "lower", "upper", "confidence", "se"]
    return header, [[*key, *[""] * len(header)][: len(header)] for key in keys_of(strategy)]
