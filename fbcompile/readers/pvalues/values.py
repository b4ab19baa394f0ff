"""Read the number in a cell, exactly as it is written."""

from __future__ import annotations

import re
from dataclasses import dataclass
from fractions import Fraction

from fbcompile.common.errors import InputError, Text
from fbcompile.exact.expressions import decimal
from fbcompile.exact.values import ONE, ZERO
from fbcompile.readers.tables.cells import is_number, narrowed, require_plain

_SPELLINGS = str.maketrans(
    dict.fromkeys("−–", "-") | dict.fromkeys(",·", ".") | {"≤": "<=", "≥": ">="}
)
_VALUE = re.compile(
    r"(?:(?i:p(?:[-. ]?val(?:ue)?)?) ?[=:]? ?)?([<>]=?|) ?([-+]?)([^ /%*†‡]+)(?: ?/ ?([0-9]+))?"
    r" ?(%?) ?[*†‡]*"
)
_POWER = re.compile(r" ?[x×] ?10(?:\^?\(?-|⁻)([0-9⁰¹²³⁴-⁹]{1,3})\)?")
_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789")


@dataclass(frozen=True)
class PValue:
    """A p-value lies from `low` to `high`; they differ for a bound such as <.0001."""

    written: Text
    low: Fraction
    high: Fraction
    above_low: bool = False  # It cannot equal `low`.

    @property
    def rounded_away(self) -> Fraction:
        """The most that a zero such as 0.000 may stand for. 0, 0.0 and 0.00e+00 are plain zeros."""
        zero = not self.high and re.search(r"[.,·](00+) ?(%?)[ *†‡]*$", narrowed(self.written))
        return Fraction(1, 2 * 10 ** (len(zero[1]) + 2 * len(zero[2]))) if zero else ZERO


def pvalue(cell: Text, place: str) -> PValue:
    relation, value = _parsed(cell, place, "Write a number such as 0.012, 1e-05 or <.0001.")
    if value is None or not 0 <= value <= 1 or (relation, value) in (("<", ZERO), (">", ONE)):
        fix = "Check the value, and that this is the column of p-values."
        raise InputError(f"{place}, {cell[:60]}, is outside [0, 1].", fix, cell.origin)
    low, high = ZERO if "<" in relation else value, ONE if ">" in relation else value
    return PValue(cell, low, high, above_low=relation == ">")


def number(cell: Text, place: str, decimal_commas: bool) -> Fraction:
    """Any other number. `decimal_commas` is whether the p-values are written with them."""
    relation, value = _parsed(cell, place, "Write one plain number.")
    if relation or value is None:
        raise InputError(
            f"{place}, '{cell[:60]}', is not a number.", "Give its value.", cell.origin
        )
    if not decimal_commas and re.fullmatch(r"[-+−]?[1-9][0-9]{0,2},[0-9]{3}", cell):
        fix = "Write it without a comma."
        raise InputError(f"{place}, {cell}, may be in thousands, or a decimal.", fix, cell.origin)
    return value


def places(text: str) -> int | None:
    """How many decimal places a number is written with, as 2 for 2.10 and 5 for 1.5e-4."""
    match = re.search(r"[.,·]([0-9]+)(?:[eE]([-+]?[0-9]{1,3}))?[ *]*$", text.replace("−", "-"))
    return len(match[1]) - int(match[2] or 0) if match else None


def _parsed(cell: Text, place: str, fix: str) -> tuple[str, Fraction | None]:
    text = narrowed(require_plain(cell, place)).translate(_SPELLINGS)[:5000]
    match = _VALUE.fullmatch(_POWER.sub(lambda power: f"e-{power[1].translate(_RAISED)}", text))
    if len(cell) > 5000 or not match or not is_number(match[3]) or re.match("0[0-9]", match[3]):
        raise InputError(f"{place}, '{cell[:60]}', is not a number.", fix, cell.origin)
    relation, sign, digits, divisor, percent = match.groups()
    try:
        value, below = decimal(digits), decimal(divisor or "1") * (100 if percent else 1)
    except InputError as error:
        raise error.at(cell.origin, place) from None
    return relation, (-value if sign == "-" else value) / below if below else None
