"""Write a report as a Word file, with Word's own headings, tables, captions and references."""

from __future__ import annotations

import io
import re
import zipfile
import zlib
from collections.abc import Sequence
from copy import deepcopy
from datetime import UTC
from typing import Any

from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT
from docx.oxml.ns import qn
from docx.shared import Emu, Pt

from fbcompile.common.wording import one_line
from fbcompile.readers.files.text import InMemory
from fbcompile.reporting.document import (
    Bullets,
    Document,
    Facts,
    Figure,
    Heading,
    NumberedTable,
    Paragraph,
    Part,
)
from fbcompile.reporting.word_template import STYLES, TABLE_SIZE, empty_file
from fbcompile.reporting.word_xml import element, field, paragraph, run, tab

_CHARACTER = 0.64  # Its width in a wide bold font, as a part of the font's size.
_CELL_MARGIN = Pt(3)
_SMALLEST_SIZE = 6.5
_SHORT_TABLE = 16  # Rows that are kept on one page.
_CAPTION_ROOM = Pt(100)  # With the heading and the sentence that stay with a figure.


def word(document: Document, template: InMemory | None = None) -> bytes:
    writer = _Writer(document, empty_file(template))
    writer.write(Heading(document.title, 1), [])
    for index, part in enumerate(document.parts):
        writer.write(part, document.parts[index + 1 :])
    writer.mark_pages()
    return writer.saved()


class _Writer:
    def __init__(self, document: Document, file: Any) -> None:
        self.document, self.file, self.page = document, file, file.sections[0]
        self.styles = {name: file.styles[name].style_id for name in STYLES}
        self.width = self.page.page_width - self.page.left_margin - self.page.right_margin
        self.height = self.page.page_height - self.page.top_margin - self.page.bottom_margin
        self.has_bullets = bool(file.styles["List Bullet"].element.xpath("w:pPr/w:numPr"))
        self.needs_space = False  # Word leaves none after a table.
        # Two reports that are pasted into one document must not share a bookmark.
        texts = [part for part in document.parts if not isinstance(part, Figure)]
        self.serial = zlib.crc32(ascii([document.title, texts]).encode()) % 10**6

    def write(self, part: Part, following: Sequence[Part]) -> None:
        match part:
            case Heading(text, level, new_page):
                self.needs_space = False
                form = self._add(f"Heading {level}", run(text)).paragraph_format
                form.page_break_before = new_page or None
            case Paragraph(text, strong, small):
                runs = []
                for index, piece in enumerate(_split_at_references(text, following)):
                    if index % 2:
                        runs += field(f"REF {self._bookmark(piece)} \\h", piece)
                    else:
                        runs.append(run(piece, element("b")) if strong else run(piece))
                added = self._add("Table Note" if small else "Normal", *runs)
                if following and isinstance(following[0], Figure):
                    added.paragraph_format.keep_with_next = True
                self.needs_space = small
            case Bullets(items):
                for item in items:
                    bullet = [] if self.has_bullets else [run("•"), tab()]
                    self._add("List Bullet", *bullet, run(item))
            case Facts(items):
                for label, value in items:
                    self._add("Table Text", run(f"{label}: ", element("b")), run(value))
                self.needs_space = True
            case NumberedTable():
                self._table(part)
            case Figure():
                self._figure(part)

    def _add(self, style: str, *runs: Any) -> Any:
        added = self.file.add_paragraph()
        added._p.extend(paragraph(self.styles[style], *runs))
        if self.needs_space:
            added.paragraph_format.space_before = Pt(3 if style == "Table Note" else 9)
        self.needs_space = False
        return added

    def _bookmark(self, label: str) -> str:
        return f"_Ref{self.serial:06}{_bookmark_number(label)}"

    def _caption(self, part: NumberedTable | Figure) -> Any:
        """Word renumbers it, and the references to it, in a document that it is pasted into."""
        kind, number = part.label.split()
        key = _bookmark_number(part.label)
        return self._add(
            "Caption",
            element("bookmarkStart", id=key, name=self._bookmark(part.label)),
            run(f"{kind} "),
            *field(f"SEQ {kind} \\* ARABIC", number),
            element("bookmarkEnd", id=key),
            run(f". {part.caption}", element("b", val=0)),
        )

    def _table(self, part: NumberedTable) -> None:
        self._caption(part).paragraph_format.keep_with_next = True
        texts = [[one_line(text) for text in row] for row in (part.header, *part.rows)]
        table = self.file.add_table(0, len(part.header))
        table._tbl.tblPr.style, table.autofit = self.styles["Table Grid"], False
        sides = [element(side, w=_CELL_MARGIN.twips, type="dxa") for side in ("left", "right")]
        table._tbl.tblPr.insert_element_before(element("tblCellMar", *sides), "w:tblLook")
        size, lengths = _fitted(list(zip(*texts, strict=True)), self.width)
        widths = [Emu(int(self.width * length / sum(lengths))) for length in lengths]
        for column, width in zip(table.columns, widths, strict=True):
            column.width = width
        # Copying a row is far quicker than making it.
        head = self._blank_row(widths, size, keep=len(texts) > 1, is_head=True)
        body = self._blank_row(widths, size, keep=len(texts) <= _SHORT_TABLE)
        last = self._blank_row(widths, size, keep=False)
        for index, row_texts in enumerate(texts):
            row = deepcopy(head if index == 0 else body if index + 1 < len(texts) else last)
            for holder, text in zip(list(row.iter(qn("w:t"))), row_texts, strict=True):
                holder.text = text.strip()
            table._tbl.append(row)
        self.needs_space = True

    def _blank_row(
        self, widths: Sequence[Emu], size: Pt | None, *, keep: bool, is_head: bool = False
    ) -> Any:
        """With one empty run in each cell. `keep` holds it on the page of the next row."""
        row_form, cell_form, font = element("trPr", element("cantSplit")), element("tcPr"), []
        if is_head:
            row_form.append(element("tblHeader"))
            cell_form.append(element("shd", val="clear", fill="EEEEEE"))
            font.append(element("b"))
        if size:
            font.append(element("sz", val=round(2 * size.pt)))
        text = paragraph(self.styles["Table Text"], run("", *font))
        if keep:
            text.pPr.append(element("keepNext"))
        row, blank = element("tr", row_form), element("tc", cell_form, text)
        for width in widths:
            cell = deepcopy(blank)
            cell[0].insert(0, element("tcW", w=width.twips, type="dxa"))
            row.append(cell)
        return row

    def _figure(self, part: Figure) -> None:
        holder = self._add("Normal")
        holder.alignment = WD_ALIGN_PARAGRAPH.CENTER
        holder.paragraph_format.keep_with_next = True
        holder.paragraph_format.line_spacing = 1  # A template's exact spacing would crop it.
        picture = holder.add_run().add_picture(io.BytesIO(part.image))
        scale = min(1, self.width / picture.width, (self.height - _CAPTION_ROOM) / picture.height)
        picture.width, picture.height = int(picture.width * scale), int(picture.height * scale)
        picture._inline.docPr.set("descr", one_line(part.caption))
        self._caption(part)

    def mark_pages(self) -> None:
        """Our lines go under whatever a template has in its headers and footers."""
        page, document = self.page, self.document
        pairs = [(page.header, page.footer)]
        if page.different_first_page_header_footer:
            pairs.append((page.first_page_header, page.first_page_footer))
        if self.file.settings.odd_and_even_pages_header_footer:
            pairs.append((page.even_page_header, page.even_page_footer))
        for header, footer in pairs:
            self._drop_earlier_marks(header, footer)
            self._add_running(header, run(document.header))
            number = [tab(), run("Page "), *field("PAGE", "1"), run(" of ")]
            number += field("NUMPAGES", "1")
            if _has_page_number(header) or _has_page_number(footer):
                number = []
            self._add_running(footer, run(document.footer), *number)

    def _drop_earlier_marks(self, header: Any, footer: Any) -> None:
        """If one of our reports is the template, its title and checksums are not this one's."""
        if footer.is_linked_to_previous or not footer.paragraphs:
            return
        if footer.paragraphs[-1].text.startswith("fbcompile "):
            for line in (*header.paragraphs[-1:], footer.paragraphs[-1]):
                if line.style.name == "Running Text":
                    line._p.getparent().remove(line._p)

    def _add_running(self, place: Any, *runs: Any) -> None:
        if place.is_linked_to_previous:  # There is none yet.
            place._element.clear()
        line = place.add_paragraph()
        line._p.extend(paragraph(self.styles["Running Text"], *runs))
        line.paragraph_format.tab_stops.add_tab_stop(self.width, WD_TAB_ALIGNMENT.RIGHT)

    def saved(self) -> bytes:
        """With no time in it but the document's own."""
        properties, made = self.file.core_properties, self.document.made.astimezone(UTC)
        properties.title = one_line(self.document.title)[:255]
        properties.author = properties.last_modified_by = properties.comments = ""
        properties.created = properties.modified = made
        first, second = io.BytesIO(), io.BytesIO()
        self.file.save(first)
        with zipfile.ZipFile(first) as source, zipfile.ZipFile(second, "w") as target:
            for name in source.namelist():
                target.writestr(zipfile.ZipInfo(name), source.read(name), zipfile.ZIP_DEFLATED)
        return second.getvalue()


def _split_at_references(text: str, following: Sequence[Part]) -> list[str]:
    """Every second piece names a table or figure that comes straight after the text.

    Any other "Table 2" may be quoted from a user's file, and stays text.
    """
    labels = []
    for part in following:
        if not isinstance(part, NumberedTable | Figure):
            break
        labels.append(part.label)
    return re.split(rf"\b({'|'.join(labels)})\b", text) if labels else [text]


def _bookmark_number(label: str) -> int:
    kind, number = label.split()
    return 1000 + 2 * int(number) + (kind == "Figure")


def _has_page_number(place: Any) -> bool:
    if place.is_linked_to_previous:
        return False
    codes = place._element.xpath(".//w:instrText/text() | .//w:fldSimple/@w:instr")
    return any(re.search(r"\bPAGE\b", code) for code in codes)


def _fitted(columns: Sequence[Sequence[str]], width: int) -> tuple[Pt | None, list[float]]:
    """A smaller font, if no word may be broken without one, and each column's relative width."""
    least = [2.2 + min(20, max(map(len, ["", *" ".join(column).split()]))) for column in columns]
    fitting = Emu(int(width / (_CHARACTER * sum(least)))).pt
    size = min(TABLE_SIZE, max(_SMALLEST_SIZE, fitting // 0.5 / 2))
    # Long cells share what is left; a heading may wrap.
    wanted = [2.2 + min(60, max(map(len, ["", *cells]))) for _, *cells in columns]
    extra = [max(0, high - low) for low, high in zip(least, wanted, strict=True)]
    spare = max(0, width / (_CHARACTER * Pt(size)) - sum(least))
    given = min(1, spare / max(1, sum(extra)))
    lengths = [low + given * more for low, more in zip(least, extra, strict=True)]
    return Pt(size) if size < TABLE_SIZE else None, lengths
