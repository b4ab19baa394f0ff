"""Read the sheets of an Excel workbook."""

from __future__ import annotations

import io
import posixpath
import re
import zipfile
from dataclasses import replace
from xml.etree import ElementTree

from fbcompile.common import limits
from fbcompile.common.errors import InputError, Origin, Text
from fbcompile.common.wording import did_you_mean
from fbcompile.readers.files.text import foreign_reader
from fbcompile.readers.tables.cells import Table, cell_text, check_table_size, table_of
from fbcompile.readers.tables.sheet_xml import SheetXml, paragraphs

_BOOK = "xl/workbook.xml"


def parse_workbook(data: bytes, origin: Origin, sheet: str | None) -> list[Table]:
    """The sheet of this name, or else every sheet that is not hidden."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    if not data.startswith(b"PK"):  # In .xls the library reads an error as a blank, and so as 0.
        message = "This is an old Office file (.xls or .doc), or one with a password."
        raise InputError(message, "Save it as .xlsx or CSV, with no password.", origin)
    with foreign_reader("an Excel workbook", origin):
        package = _Package(data, origin)
        book = CalamineWorkbook.from_filelike(package.mended())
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
            grid: list[list[object]] = list(map(list, found.to_python(skip_empty_area=False)))
            tables.append(package.table(name, grid))
        return tables


class _Package:
    """The files inside a workbook."""

    def __init__(self, data: bytes, origin: Origin) -> None:
        with zipfile.ZipFile(io.BytesIO(data)) as source:
            if _BOOK not in source.namelist():
                message = "This is a Word document or another zip file, not an .xlsx workbook."
                raise InputError(message, "Save it as plain text, CSV or .xlsx.", origin)
            if sum(member.file_size for member in source.infolist()) > limits.WORKBOOK_BYTES:
                size = f"{limits.WORKBOOK_BYTES // 10**6} MB"
                message = f"Unpacked, the file is over the limit of {size}."
                raise InputError(message, "Save just the sheet that is needed.", origin)
            self.parts = {
                member.filename: source.open(member).read(member.file_size)
                for member in source.infolist()
            }
        never_opened = bool(re.search(rb"""fullCalcOnLoad=["'](1|true)""", self.parts[_BOOK]))
        links = self._links(_BOOK)
        self.paths: dict[str, str] = {}  # By the name of the sheet.
        self.sheets: dict[str, SheetXml] = {}  # By path.
        for sheet in ElementTree.fromstring(self.parts[_BOOK]).iterfind(".//{*}sheet"):
            name = sheet.attrib["name"]
            link = next(value for key, value in sheet.attrib.items() if key.endswith("}id"))
            if (path := links.get(link, "")) in self.parts and path not in self.sheets:
                place = Origin(f"{origin.file}, sheet '{name}'")
                self.sheets[path] = SheetXml(self.parts[path], never_opened, place)
            self.paths[name] = path

    def _links(self, path: str) -> dict[str, str]:
        """The parts that one part refers to, by their ids."""
        folder, name = posixpath.split(path)
        listed = ElementTree.fromstring(self.parts.get(f"{folder}/_rels/{name}.rels", b"<none/>"))
        targets = {link.attrib["Id"]: link.attrib["Target"] for link in listed}
        return {
            key: posixpath.normpath(posixpath.join(folder, target)).lstrip("/")
            for key, target in targets.items()
        }

    def mended(self) -> io.BytesIO:
        copy = io.BytesIO()
        with zipfile.ZipFile(copy, "w") as target:
            for path, content in self.parts.items():
                if path in self.sheets:
                    target.writestr(path, self.sheets[path].content)
                elif b"sheetData" not in content or "Strings" in path:
                    target.writestr(path, content)
        copy.seek(0)
        return copy

    def table(self, name: str, grid: list[list[object]]) -> Table:
        sheet = self.sheets[self.paths[name]]
        sheet.mark(grid)
        file = sheet.origin.file
        rows = (
            (values, Origin(file, line, ", ".join(map(cell_text, values[:20])).strip(", ")))
            for line, values in enumerate(grid, 1)
        )
        remarks = list(sheet.margins)
        for path in set(self._links(self.paths[name]).values()):
            if re.search("omments?[0-9]*.xml|drawing[0-9]*.xml", path):
                remarks += paragraphs(self.parts.get(path, b""))
        located = tuple(Text.at(text, sheet.origin) for text in remarks if text)
        return replace(table_of(rows, sheet.origin, sheet=name), remarks=located)
