"""Hold everything that a table says about its p-values against what the strategy needs."""

from __future__ import annotations

import re
from collections.abc import Sequence

from fbcompile.common.errors import InputError, Text
from fbcompile.common.names import folded
from fbcompile.readers.pvalues.adjustment import Claim, claims_adjusted, claims_raw
from fbcompile.readers.pvalues.choices import Choices
from fbcompile.readers.pvalues.columns import p_column
from fbcompile.readers.pvalues.frame import Frame
from fbcompile.readers.tables import headings
from fbcompile.readers.tables.cells import is_decimal, is_missing, squeezed
from fbcompile.readers.tables.sides import ABOUT_P, stated_sides
from fbcompile.strategy.base import Strategy

_SIDED = {1: "one-sided", 2: "two-sided"}
_CUT_SHORT = re.compile(
    r"^#.* more (?:rows?|variables?)|reached .{0,20}max|^\[[0-9]+ rows x [0-9]+ columns\]"
)
_NO_DIRECTION = re.compile(r"pr(?:ob)?(?:f|chi(?:sq|square)?)")
_P = r"(?<![a-z])p(?:[-_. ]?val(?:ues?)?)?(?![a-z])"
_P_IN = rf"{_P}[ _(\[,]*(?:(?:are|is|were|shown|given|expressed|reported|in|as|on|an?|the) )*"
_LOGARITHM = rf"(?<![a-z])(?:neg)?(?:log(?:10|2|arithms?)?|ln)[ _(]*(?:of )?(?:the )?{_P}"
_LOGARITHM += rf"|{_P_IN}-?log(?:10|2|arithm\w*|[- ]scale|[- ]transformed|\)|$)"
_PERCENT = rf"{_P_IN}(?:%|per ?cent(?:ages?)?\b(?![- ](?:change|pred|red))|[x×] ?100\b)"


def check_meaning(frame: Frame, column: int, strategy: Strategy, choices: Choices) -> list[str]:
    """Refuse p-values that are adjusted or have the wrong sides. What is overruled is noted."""
    notes, name = [], frame.called(column)
    if headings.is_adjusted(frame.headings[column]):
        notes.append(f"By its heading, {name} is already adjusted; raw is needed.")
    elif words := _says_adjusted(frame, column):
        message = f"By '{words[:80]}', {name} may be already adjusted."
        if not choices.raw and not _insists(frame, column, choices, strategy.sides):
            fix = (
                'Give them before adjustment (in R, adjust = "none" or test = univariate()). '
                "If these are raw after all, say so with --raw (raw=True in Python)."
            )
            raise InputError(f"{message} Raw p-values are needed.", fix, words.origin)
        notes.append(f"{message} It was taken as raw, as asked.")
    if words := _says_rescaled(frame, column):
        message = f"By '{words[:80]}', {name} may hold logarithms or percentages."
        if not choices.raw:
            fix = (
                "Give the p-values themselves, or write % after each percentage. "
                "If they are plain p-values after all, say so with --raw (raw=True in Python)."
            )
            raise InputError(message, fix, words.origin)
        notes.append(f"{message} It was taken as plain p-values, as asked.")
    if choices.p_sides is None:
        return notes + _check_sides(frame, column, strategy.sides, strategy.kind)
    if strategy.sides not in (None, choices.p_sides):
        raise InputError(
            f"--p-sides is {choices.p_sides}, but the {strategy.kind} has sides: {strategy.sides}.",
            "Give p-values with the sides that were planned. They are never converted for you.",
        )
    sided = _SIDED[choices.p_sides]
    return [*notes, f"The p-values were taken as {sided}, as asked, whatever the table says."]


def _insists(frame: Frame, column: int, choices: Choices, sides: int | None) -> bool:
    """To name the column that would be read anyway can only mean that it is right."""
    try:
        return choices.p_column is not None and p_column(frame, None, sides) == column
    except InputError:
        return False


def _in_rows(frame: Frame, column: int) -> list[Text]:
    """The words in the hypotheses' own rows, each after its heading."""
    found = {
        (frame.headings[k], cell.removesuffix(".0")): cell.origin or frame.origin
        for k in (*frame.others, *frame.titles)
        if k != column and not re.search("signif|reject|decision", folded(frame.headings[k]))
        for cell in frame.cells(k)
        if not is_decimal(cell.removesuffix(".0"))
        and not is_missing(cell)
        and not frame.names.find(cell)
    }
    return [Text.at(f"{h}: {cell}" if h else cell, place) for (h, cell), place in found.items()]


def _over_names(frame: Frame) -> list[Text]:
    """The corner of the header, which may be a title."""
    return [Text.at(frame.headings[frame.name_index], frame.origin)]


def refuse_cut_short(frame: Frame) -> None:
    for remark in frame.remarks:
        if _CUT_SHORT.search(remark):
            fix = "Print all of it, as with print(x, n = Inf, width = Inf), or save it as CSV."
            raise InputError("The table was printed only in part.", fix, remark.origin)


def _says_adjusted(frame: Frame, column: int) -> Text | None:
    """The words by which the p-values in this column are not raw, if there are any."""
    beside = Text.at(frame.beside[column], frame.origin)
    if claims_adjusted(beside) or (beside.count(" ") < 2 and headings.is_adjusted(beside)):
        return beside
    if any(_holds_adjusted(frame, k) for k in frame.others if k != column):
        return None  # Then the talk of adjustment is about that other column.
    if own := next(filter(claims_adjusted, _in_rows(frame, column)), None):
        return own
    remarks = [*_over_names(frame), *frame.remarks]
    if not headings.is_raw_p(frame.headings[column]):
        for text in remarks:  # A heading that has lost its place.
            if " " not in text and headings.is_adjusted_p(text):
                return text
    if not any(map(claims_adjusted, remarks)):
        return None
    raw = headings.says_raw(frame.whole_heading(column))
    raw = raw or any(claims_raw(text) and not claims_adjusted(text) for text in remarks)
    for text in remarks:
        if claims_adjusted(text) > (Claim.MENTION if raw or _both(text) else Claim.NONE):
            return text
    return None


def _says_rescaled(frame: Frame, column: int) -> Text | None:
    """The words by which this column holds logarithms, or percentages that are not marked so."""
    marked = any("%" in cell for cell in frame.cells(column))

    def says(text: str) -> bool:
        text = folded(text)[:400]
        hinted = re.search("log|ln|%|cent|100", text)  # Most tables never compile the patterns.
        return bool(
            hinted and (re.search(_LOGARITHM, text) or (not marked and re.search(_PERCENT, text)))
        )

    if says(heading := frame.whole_heading(column)):
        return Text.at(heading, frame.origin)
    if any(says(frame.whole_heading(k)) for k in frame.others):
        return None  # Then the remarks are about that other column.
    return next(filter(says, (*_over_names(frame), *frame.remarks)), None)


def _holds_adjusted(frame: Frame, column: int) -> bool:
    """A column headed 'adjusted' may instead hold a flag of 0 or 1."""
    heading = frame.whole_heading(column)
    numbers = frame.is_numeric(column) and headings.mentions_p(heading)
    adjusted = any(map(headings.is_adjusted_p, (heading, frame.headings[column])))
    return adjusted and (numbers or any(map(is_decimal, frame.cells(column))))


def _both(text: str) -> bool:
    """As in 'Raw p-values for the Holm-adjusted analysis', but not 'Raw and adjusted p-values'."""
    return claims_raw(text) and not re.search(r"adj\S* p\b", folded(text).replace("unadj", ""))


def _check_sides(frame: Frame, column: int, sides: int | None, kind: str) -> list[str]:
    """Refuse p-values that are said to have other sides than the strategy. Returns notes."""
    heading = Text.at(frame.whole_heading(column), frame.origin)
    own = [text for text in (heading, *_in_rows(frame, column)) if stated_sides(text)]
    remarks = [text for text in (*_over_names(frame), *frame.remarks) if stated_sides(text)]
    if sides is None:
        return _unstated([text for text in (*own, *remarks) if text is not heading], kind)
    other = 3 - sides
    direct = own + [text for text in remarks if ABOUT_P.search(folded(text))]
    if any(stated_sides(text) == {sides} for text in direct):
        # A level may be given either way, and another column may be what a remark is about.
        elsewhere = any(stated_sides(frame.whole_heading(k)) == {other} for k in frame.others)
        remarks = [] if elsewhere and own else [text for text in remarks if text in direct]
    for text in (*own, *remarks):
        if other in (said := stated_sides(text)) and (sides not in said or _mixed(text, other)):
            raise InputError(
                f"By '{text[:80]}', the p-values are {_SIDED[other]}, "
                f"but the {kind} has sides: {sides}.",
                f"{_conversion(sides)}. If they are {_SIDED[sides]} after all, "
                f"say so with --p-sides {sides} (p_sides in Python).",
                text.origin,
            )
    if sides == 1 and _NO_DIRECTION.fullmatch(squeezed(frame.headings[column])):
        return [
            f"By its heading, {frame.called(column)} is from chi-square or F tests, which have no "
            f"direction, but the {kind} has sides: 1. Check that these are the p-values meant."
        ]
    return []


def _mixed(text: str, other: int) -> bool:
    """Of words that name both: whether the other sides are said of p-values, not of a level."""
    clauses = re.split(r"[;,(]|\. ", folded(text))
    levels = re.compile(r"alpha|α|level|%|0?[.,][0-9]")
    return any(other in stated_sides(clause) and not levels.search(clause) for clause in clauses)


def _conversion(sides: int) -> str:
    if sides == 2:
        return "Give two-sided p-values (twice the smaller of p and 1 − p)"
    return "Give one-sided p-values (half of p if the effect is as hoped, else 1 minus that)"


def _unstated(texts: Sequence[str], kind: str) -> list[str]:
    said = {sides for text in texts for sides in stated_sides(text)}
    if not said:
        return []
    what = " and ".join(_SIDED[sides] for sides in sorted(said))
    return [
        f"The table speaks of {what} tests. The {kind} states no `sides` to check that against."
    ]
