"""Read the sheets of an Excel workbook."""

from __future__ import annotations

import io
import re
import zipfile

from fbcompile.common import limits
from fbcompile.common.errors import InputError, Origin
from fbcompile.common.wording import did_you_mean
from fbcompile.readers.files.text import foreign_reader
from fbcompile.readers.tables.cells import Table, cell_text, check_table_size, table_of

_FILLED = re.compile(rb"""<(?:\w+:)?c\s[^<>]*?\br=["']([A-Za-z]+)([0-9]+)["'][^<>]*(?<!/)>""")
_ERROR = re.compile(rb'(<(?:\w+:)?c [^<>]*?\bt=)"e"')
# An empty <v> under t="str" is a formula that Excel did calculate, to a blank.
_UNCALCULATED = re.compile(
    rb'(<c r="\w+")(?: s="\d+")?(?: t="n"| t="str"(?=><f>[^<]*</f></c>))?'
    rb"><f>([^<]*)</f>(?:<v ?/>|<v></v>)?</c>"
)


def parse_workbook(data: bytes, origin: Origin, sheet: str | None) -> list[Table]:
    """The sheet of this name, or else every sheet that is not hidden."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    if not data.startswith(b"PK"):  # In .xls the library reads an error as a blank, and so as 0.
        message = "This is an old Office file (.xls or .doc), or one with a password."
        raise InputError(message, "Save it as .xlsx or CSV, with no password.", origin)
    with foreign_reader("an Excel workbook", origin):
        book = CalamineWorkbook.from_filelike(_prepared(data, origin))
        sheets = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
        names = [each.name for each in sheets if each.visible == SheetVisibleEnum.Visible]
        if sheet is not None:
            names = [each.name for each in sheets if each.name.casefold() == sheet.casefold()]
            if not names:
                fix = did_you_mean(sheet, (each.name for each in sheets))
                raise InputError(f"The workbook has no sheet '{sheet}'.", fix, origin)
        tables, cells = [], 0
        for name in names:
            found = book.get_sheet_by_name(name)
            last_row, last_column = found.end or (0, 0)
            cells += (last_row + 1) * (last_column + 1)
            check_table_size(last_row, cells, origin)
            file = f"{origin.file}, sheet '{name}'"
            rows = (
                (values, Origin(file, line, ", ".join(map(cell_text, values[:20])).strip(", ")))
                for line, values in enumerate(found.to_python(skip_empty_area=False), 1)
            )
            tables.append(table_of(rows, Origin(file), sheet=name))
        return tables


def _prepared(data: bytes, origin: Origin) -> io.BytesIO:
    """A copy of a safe size, in which errors and formulas with no value are text, not blanks."""
    copy = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(copy, "w") as target:
        if "xl/workbook.xml" not in source.namelist():
            message = "This is a Word document or another zip file, not an .xlsx workbook."
            raise InputError(message, "Save it as plain text, CSV or .xlsx.", origin)
        if sum(member.file_size for member in source.infolist()) > limits.WORKBOOK_BYTES:
            message = (
                f"Unpacked, the file is over the limit of {limits.WORKBOOK_BYTES // 10**6} MB."
            )
            raise InputError(message, "Save just the sheet that is needed.", origin)
        # Some libraries store 0 for every formula, and ask Excel to calculate on opening.
        never_opened = b'fullCalcOnLoad="1"' in _unpacked(source, "xl/workbook.xml")
        for name in dict.fromkeys(source.namelist()):
            content = _unpacked(source, name)
            if b"sheetData" in content:
                _check_extent(content, origin)
                if never_opened:
                    content = content.replace(b"</f><v>0</v>", b"</f>")
                content = _ERROR.sub(rb'\1"str"', content)
                content = _UNCALCULATED.sub(rb'\1 t="str"><v>=\2</v></c>', content)
            target.writestr(name, content)
    copy.seek(0)
    return copy


def _unpacked(source: zipfile.ZipFile, name: str) -> bytes:
    with source.open(name) as member:
        return member.read(source.getinfo(name).file_size)


def _check_extent(sheet: bytes, origin: Origin) -> None:
    """The library fills the whole rectangle, so one far cell could take all memory."""
    last_row, letters = 0, set()
    for cell in _FILLED.finditer(sheet):
        letters.add(cell[1].upper())
        last_row = max(last_row, int(cell[2][:12]))
    last_column = 0
    for letter in max(letters, key=lambda column: (len(column), column), default=b"")[:8]:
        last_column = 26 * last_column + letter - ord("A") + 1
    check_table_size(last_row, last_row * last_column, origin)
