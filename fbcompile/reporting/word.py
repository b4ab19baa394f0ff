"""Write a report as a Word file, with Word's own headings, tables and captions."""

from __future__ import annotations

import io
from collections.abc import Sequence
from copy import deepcopy
from typing import Any

import docx
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Emu, Inches, Pt, RGBColor

from fbcompile.common.wording import one_line
from fbcompile.figures.style import PAGE_HEIGHT, PAGE_WIDTH
from fbcompile.reporting.document import (
    Bullets,
    Document,
    Figure,
    Heading,
    Paragraph,
    Table,
)

_TEXT_WIDTH = Pt(PAGE_WIDTH)
_CHARACTERS = 72  # Across the page, in a wide bold font.
_FIGURE_HEIGHT = Pt(PAGE_HEIGHT)


def word(document: Document) -> bytes:
    file = docx.Document()
    _set_up(file, one_line(document.title))
    after_table = False
    for part in document.parts:
        match part:
            case Heading(text, level):
                file.add_heading(one_line(text), level)
            case Paragraph(text, strong):
                paragraph = file.add_paragraph()
                paragraph.add_run(one_line(text)).bold = strong or None
                if after_table:
                    paragraph.paragraph_format.space_before = Pt(10)
            case Bullets(items):
                listed = [file.add_paragraph(one_line(item), "List Bullet") for item in items]
                if after_table and listed:
                    listed[0].paragraph_format.space_before = Pt(10)
            case Table():
                _table(file, part)
            case Figure():
                _figure(file, part)
        after_table = isinstance(part, Table)
    saved = io.BytesIO()
    file.save(saved)
    return saved.getvalue()


def _set_up(file: Any, title: str) -> None:
    properties = file.core_properties
    properties.title, properties.author, properties.comments = title[:255], "", ""
    section = file.sections[0]
    section.left_margin = section.right_margin = Emu((section.page_width - _TEXT_WIDTH) // 2)
    section.top_margin = section.bottom_margin = Inches(0.6)  # For a heading, figure and caption.
    file.styles["Normal"].font.name = "Calibri"
    for name in ("Heading 1", "Heading 2", "Heading 3", "Caption"):
        file.styles[name].font.color.rgb = RGBColor(0, 0, 0)
    caption = file.styles["Caption"].paragraph_format
    caption.space_before, caption.space_after = Pt(10), Pt(4)
    file.add_heading(title, 1)


def _element(tag: str, **attributes: str) -> Any:
    return OxmlElement(tag, {qn(f"w:{name}"): value for name, value in attributes.items()})


def _caption(file: Any, kind: str, number: int, text: str) -> Any:
    """Numbered by a SEQ field, so that Word renumbers it in the document it is pasted into."""
    paragraph = file.add_paragraph(f"{kind} ", "Caption")
    for mark in ("begin", "separate", "end"):
        paragraph.add_run()._r.append(_element("w:fldChar", fldCharType=mark))
        if mark == "begin":
            instruction = _element("w:instrText")
            instruction.text = f"SEQ {kind} \\* ARABIC"
            paragraph.add_run()._r.append(instruction)
        elif mark == "separate":
            paragraph.add_run(str(number))
    paragraph.add_run(f". {one_line(text)}").bold = False
    return paragraph


def _table(file: Any, part: Table) -> None:
    _caption(file, "Table", part.number, part.caption).paragraph_format.keep_with_next = True
    texts = [[one_line(text) for text in row] for row in (part.header, *part.rows)]
    table = file.add_table(0, len(part.header), "Table Grid")
    table.autofit = False
    lengths = _widths(list(zip(*texts, strict=True)))
    for column, length in zip(table.columns, lengths, strict=True):
        column.width = Emu(int(_TEXT_WIDTH * length / sum(lengths)))
    # python-docx is slow to format a cell, so each kind of row is formatted once and copied.
    size = Pt(8 if len(part.header) > 7 else 10)
    is_short = len(texts) <= 16  # Such a table stays on one page.
    head = _blank_row(table, size, keep=is_short and len(texts) > 1, is_head=True)
    body, last = _blank_row(table, size, keep=is_short), _blank_row(table, size, keep=False)
    for index, row_texts in enumerate(texts):
        row = deepcopy(head if index == 0 else body if index + 1 < len(texts) else last)
        for run, text in zip(list(row.iter(qn("w:r"))), row_texts, strict=True):
            run.add_t(text)
        table._tbl.append(row)


def _blank_row(table: Any, size: Pt, *, keep: bool, is_head: bool = False) -> Any:
    """With one empty run in each cell. `keep` holds it on the page of the next row."""
    row = table.add_row()
    row._tr.get_or_add_trPr().append(_element("w:cantSplit"))
    if is_head:
        row._tr.trPr.append(_element("w:tblHeader"))
    for cell in row.cells:
        paragraph = cell.paragraphs[0]
        run = paragraph.add_run()
        run.font.size = size
        if is_head:
            run.bold = True
            cell._tc.get_or_add_tcPr().append(_element("w:shd", val="clear", fill="EEEEEE"))
        if keep:
            paragraph.paragraph_format.keep_with_next = True
    table._tbl.remove(row._tr)
    return row._tr


def _widths(columns: Sequence[Sequence[str]]) -> list[float]:
    """In characters. Each column fits its longest word, and long texts share what is left."""
    least = [3 + min(20, max(map(len, ["", *" ".join(column).split()]))) for column in columns]
    wanted = [3 + min(60, max(map(len, column))) for column in columns]
    spare = max(0, _CHARACTERS - sum(least)) / max(1, sum(wanted) - sum(least))
    return [low + min(1, spare) * (high - low) for low, high in zip(least, wanted, strict=True)]


def _figure(file: Any, part: Figure) -> None:
    paragraph = file.add_paragraph()
    paragraph.alignment = WD_ALIGN_PARAGRAPH.CENTER
    paragraph.paragraph_format.keep_with_next = True
    picture = paragraph.add_run().add_picture(io.BytesIO(part.image))
    scale = min(1, _TEXT_WIDTH / picture.width, _FIGURE_HEIGHT / picture.height)
    picture.width, picture.height = int(picture.width * scale), int(picture.height * scale)
    picture._inline.docPr.set("descr", one_line(part.caption))
    _caption(file, "Figure", part.number, part.caption)
