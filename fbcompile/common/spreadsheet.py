"""Keep names as text in a CSV file that a spreadsheet opens."""

import re

_FORMULA = r"\s*[-=+@\t\r]"
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}"
_FIGURES = r"[-+0-9\s.,:/%$€£()]"
# A short whole number is shown as it was written, so it is left alone.
_VALUE = (
    rf"(?!(?:0|[1-9][0-9]{{0,9}})\Z)(?=[^0-9]*[0-9])"
    rf"{_FIGURES}*(?:(?:(?<=[0-9])e|{_MONTH}|[ap]m){_FIGURES}*)?\Z"
)
_NOT_TEXT = re.compile(rf"'*(?:{_FORMULA}|{_VALUE}|(?:true|false)\Z)", re.IGNORECASE)


def shielded(name: str) -> str:
    """With an apostrophe, if a spreadsheet would run it, or change it to a number or a date."""
    return f"'{name}" if _NOT_TEXT.match(name) else name


def unshielded(cell: str) -> str:
    return cell[1:] if cell[:1] == "'" and _NOT_TEXT.match(cell) else cell


def marked_as_utf8(text: str) -> str:
    """Excel needs the byte-order mark to read UTF-8."""
    return text if text.isascii() else "\ufeff" + text
