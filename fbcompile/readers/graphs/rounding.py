"""Undo the rounding of weights that R printed, where that is safe."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

from fbcompile.common.wording import listing
from fbcompile.exact.expressions import decimal
from fbcompile.exact.floats import unround
from fbcompile.readers.graphs.draft import Draft

ROUNDED = "R prints rounded weights. Unless said otherwise here, those shown are taken as exact."
_DIGITS = 4  # What both packages print, dropping zeros at the end.
_DENOMINATOR = 24  # About 1 in 50 numbers of four digits looks like such a fraction by chance.


def unrounded(draft: Draft, texts: Sequence[str], place: str, stated_sum: str = "") -> list[str]:
    """0.3333 becomes 1/3. Long numbers that are no plain fraction must add up as they stand."""
    if "NA" in texts:
        return list(texts)
    written = list(map(decimal, texts))
    values = [_fraction(text, max(_DENOMINATOR, len(texts))) for text in texts]
    exact = [old if new is None else new for old, new in zip(written, values, strict=True)]
    whole = unround(decimal(stated_sum)) if stated_sum else 1
    if sum(exact) != whole and sum(written) == whole:
        return list(texts)
    if sum(exact) != whole and (None in values or stated_sum or sum(exact) > 1):
        draft.doubt(
            "rounding",
            f"{place}: R has rounded {listing(dict.fromkeys(texts), most=6)} beyond recovery.",
            "Save the graph with saveRDS() or dput()",
        )
        return list(texts)
    for text, old, new in zip(texts, written, exact, strict=True):
        said = f"The printed {text} is taken to be {new}."
        if old != new and said not in draft.assumed:
            draft.assumed.append(said)
    return list(map(str, exact))


def _fraction(text: str, denominator: int) -> Fraction | None:
    """None if it may be rounded, and no plain fraction would be printed so."""
    value = decimal(text)
    if len(Decimal(text).normalize().as_tuple().digits) < _DIGITS:
        return value
    if unround(value) != value:
        return unround(value)
    simple, last_place = value.limit_denominator(denominator), Decimal(text).as_tuple().exponent
    return simple if abs(simple - value) <= Fraction(10) ** int(last_place) / 2 else None
