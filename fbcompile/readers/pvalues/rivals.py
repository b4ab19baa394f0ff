"""Other readings of a table, by numbers in it that were not used and could be meant.

Most such numbers are something else, so a rival is asked about only if it decides otherwise.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping

from fbcompile.common.errors import InputError, Text
from fbcompile.readers.pvalues.compound import leading_number, numbers_in
from fbcompile.readers.pvalues.standard import Key, Rival, StandardRow, wanted
from fbcompile.readers.pvalues.uses import ON_ITS_SCALE, Uses, is_confidence
from fbcompile.readers.tables import headings
from fbcompile.readers.tables.cells import Row


def effect_rivals(
    uses: Uses, found: Mapping[Key, Row], rows: Mapping[Key, StandardRow]
) -> Iterator[Rival]:
    """For the estimate, and for the 95% and the normal distribution that stand in."""
    frame, strategy = uses.frame, uses.strategy
    estimated = [k for k, row in rows.items() if "estimate" in row.cells]
    estimated = [key for key in estimated if key[0] in strategy.endpoints]
    at_95 = [key for key in estimated if "confidence" not in rows[key].cells]
    normal = [key for key in estimated if "df" not in rows[key].cells]
    normal = [key for key in normal if "df" in wanted(strategy, key[0], uses.bounds)]
    is_chosen = "estimate" in frame.settled.values()
    for k in uses.unknown if estimated else ():
        values = {key: leading_number(found[key].cell(k)) or 0 for key in estimated}
        first_word = re.split(r"[\W_]", frame.headings[k])[0]
        if headings.quantity(first_word) == "estimate" and not is_chosen:
            question = f"The estimate may be in {frame.called(k)} instead."
            yield Rival("estimate", values, frame.settle(question, k, "estimate", ON_ITS_SCALE))
        if len(set(values.values())) == 1 and is_confidence(values[estimated[0]]):
            question = f"The confidence may be in {frame.called(k)}."
            levels = {key: values[key] for key in at_95}
            yield Rival("confidence", levels, frame.settle(question, k, "confidence"))
        if counts := {key: values[key] for key in normal if found[key].cell(k).isdecimal()}:
            question = f"The degrees of freedom may be in {frame.called(k)}."
            yield Rival("df", counts, frame.settle(question, k, "df"))
    for text in texts_of(uses) if at_95 else ():
        for level in numbers_in(text):
            if level < 1 and is_confidence(level):
                question = f"'{text[:80]}' may give the confidence of the intervals."
                error = InputError(question, "Add a column named confidence.", text.origin)
                yield Rival("confidence", dict.fromkeys(at_95, level), error)


def texts_of(uses: Uses, left_out: Iterable[Row] = ()) -> list[Text]:
    """All that a table says in words: around it, in its headings, and in what is not used."""
    frame = uses.frame
    unsettled = [k for k in frame.columns if not frame.chosen_use(k)]
    titles = [Text.at(frame.whole_heading(k), frame.origin) for k in unsettled]
    cells = [cell for k in uses.unknown for cell in frame.cells(k) if leading_number(cell) is None]
    rows = [
        Text.at(f"{row.cell(frame.name_index)} {row.cell(uses.p or 0)}", row.origin)
        for row in left_out
    ]
    return list(dict.fromkeys((*frame.remarks, *titles, *cells, *rows)))
