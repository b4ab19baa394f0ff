"""Cells that hold more than one plain number, such as 0.72 (0.56, 0.92) or 180 (45%)."""

from __future__ import annotations

import re

from fbcompile.common.errors import Origin, Text
from fbcompile.readers.pvalues.values import is_rate
from fbcompile.readers.tables.cells import is_number, narrowed
from fbcompile.readers.tables.headings import confidence_in
from fbcompile.strategy.endpoint import Endpoint

_DIGITS = r"[0-9]+(?:[.·][0-9]+|,[0-9]+(?![.0-9]))?|\.[0-9]+"
_SIGNED = rf"[-+]?(?:{_DIGITS})(?:[eE][-+]?[0-9]{{1,3}})?(?: ?%)?"
_LIMIT = rf"{_SIGNED}|[-+]?(?i:inf\w*|∞)|N[ERAC]"
_EFFECT = (
    r"(?:[A-Za-z]+ ?=? ?)??"  # HR
    rf"(?:(?P<estimate>{_SIGNED})\*?(?: ?[(\[]|[;,]? )|[(\[])? ?"
    r"(?:[0-9.]+ ?% ?[A-Za-z]+[:,]? ?)?"  # 95% CI
    rf"(?P<lower>{_LIMIT})(?: ?[,;~] ?|-| - | to )(?P<upper>{_LIMIT}) ?[)\]]?[ *p]*"
)
_ALONE = r"(?<![-0-9A-Za-z.,])(?<![0-9]:)[0-9]*[.,]?[0-9]+(?: ?%)?(?![-.,:]?[0-9])"
_WITH_SE = rf"(?P<estimate>{_SIGNED}) ?\((?P<se>{_SIGNED})\)"


def effect_cells(use: str, cell: Text, heading: str, endpoint: Endpoint) -> dict[str, Text]:
    """A cell such as 0.72 (0.56, 0.92) as plain ones, with all that its heading says of them."""
    text = narrowed(cell[:200]).replace("−", "-").replace("–", "-").replace("—", "-")
    parts = {"estimate" if use == "interval" else use: str(cell)}
    if use in ("estimate", "interval") and not is_number(text):
        with_se = "(se)" in heading.lower()
        if found := re.fullmatch(_WITH_SE if with_se else _EFFECT, text):
            parts = {name: part for name, part in found.groupdict().items() if part}
    # A one-sided interval has an infinite limit, or none.
    parts = {
        q: part for q, part in parts.items() if not re.match(r"(?i)[-+]?(inf|∞|n[erac]$)", part)
    }
    if "estimate" in parts and "%" in re.sub(r"[0-9] ?%", "", heading) and is_rate(endpoint):
        parts["estimate"] = parts["estimate"].removesuffix("%") + "%"
    own = re.search(r"[0-9.]+ ?% ?[A-Za-z]+", text)
    if "lower" in parts and (level := confidence_in(own[0] if own else heading)):
        parts["confidence"] = level
    return {
        name: cell if part == cell else Text.at(part, cell.origin or Origin(""))
        for name, part in parts.items()
    }


def in_one_unit(cells: dict[str, Text], endpoint: Endpoint) -> dict[str, Text]:
    """The limits of an estimate in percent are in percent too."""
    if "%" not in cells.get("estimate", ""):
        return cells
    alike = ("lower", "upper") if endpoint.measure.logarithmic else ("lower", "upper", "se")
    plain = {q: cell for q, cell in cells.items() if q in alike and "%" not in cell}
    return cells | {q: Text.at(f"{cell}%", cell.origin or Origin("")) for q, cell in plain.items()}


def numbers_in(text: str) -> list[float]:
    """Those that stand alone in a sentence, and not in a date, a name or a table's number."""
    found = re.findall(_ALONE, narrowed(text[:500]))
    return [number for number in map(leading_number, found) if number]


def leading_number(cell: str) -> float | None:
    """Roughly, to judge what a column could be: 180 in '180/400' or '180 events', 0.4 in 40%."""
    text = narrowed(cell[:60]).replace("−", "-")
    text = re.sub(r"^([1-9][0-9]{0,2}),([0-9]{3})\b", r"\1\2", text)
    if not (found := re.fullmatch(rf"({_SIGNED})(?:[ /(\[*].*)?", text)):
        return None
    value = float(found[1].rstrip("% ").replace(",", ".").replace("·", "."))
    return value / 100 if "%" in found[1] else value
