"""The empty Word file that a report is written into: ours, or a company's template."""

from __future__ import annotations

import io
import zipfile
from copy import deepcopy
from typing import Any

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.oxml.ns import qn
from docx.shared import Emu, Inches, Pt, RGBColor
from docx.styles import BabelFish

from fbcompile.common import limits
from fbcompile.common.errors import InputError
from fbcompile.figures.style import PAGE_WIDTH
from fbcompile.readers.files.text import InMemory, file_origin, foreign_reader
from fbcompile.reporting.word_xml import element

_FIX = "In Word, save the template as a Word Document (.docx), with no password or macros."
_TYPES = "[Content_Types].xml"
_LINKS = "_rels/.rels"
# LibreOffice writes the first. Left so, the properties are saved twice, and Word refuses the file.
_PROPERTIES_LINK = (
    b"officedocument/2006/relationships/metadata",
    b"package/2006/relationships/metadata",
)
_HEADINGS = ("Heading 1", "Heading 2", "Heading 3")
TABLE_SIZE = 9
# Ours, unless a template has one of that name: the size and the space after, in points.
_OWN_STYLES = {"Table Text": (TABLE_SIZE, 1), "Table Note": (8, 3), "Running Text": (8, 0)}
STYLES = ("Normal", *_HEADINGS, "Caption", "List Bullet", "Table Grid", *_OWN_STYLES)
# What only the text that is cleared away, or a file's past, would use.
_LEFT_OUT = ("/image", "/hyperlink", "/oleObject", "/comments", "/stylesWithEffects", "/thumbnail")


def empty_file(template: InMemory | None) -> Any:
    """It has every one of STYLES, and one section, whose page has a size and margins."""
    if template is None:
        file = _plain()
    else:
        with foreign_reader("a Word template", file_origin(template), _FIX):
            file = docx.Document(_as_document(template))
            _clear(file)
            _fill_in(file)
    for name, (size, after) in _OWN_STYLES.items():
        if name not in file.styles:
            style = file.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
            _give_own_id(file, style.element)
            style.base_style, style.font.size = file.styles["Normal"], Pt(size)
            form = style.paragraph_format
            form.space_before, form.space_after, form.line_spacing = Pt(1), Pt(after), 1
            form.alignment, form.first_line_indent, form.left_indent = 0, 0, 0
    in_use = file.element.xpath(".//@r:id")  # By a picture behind every page, for one.
    for links in (file.part.rels, file.part.package.rels):
        for key, link in list(links.items()):
            if key not in in_use and any(kind in link.reltype for kind in _LEFT_OUT):
                del links[key]
    _leave_compatibility_mode(file.settings.element)
    return file


def _plain() -> Any:
    file: Any = docx.Document()
    page = file.sections[0]
    page.left_margin = page.right_margin = Emu((page.page_width - Pt(PAGE_WIDTH)) // 2)
    page.top_margin = page.bottom_margin = Inches(0.7)
    page.header_distance = page.footer_distance = Inches(0.35)
    bullets = file.styles["List Bullet"].paragraph_format
    bullets.left_indent, bullets.first_line_indent = Pt(18), Pt(-18)
    normal = file.styles["Normal"]
    normal.font.name, normal.font.size = "Calibri", Pt(10)
    normal.paragraph_format.space_after, normal.paragraph_format.line_spacing = Pt(7), 1.05
    for name, before in zip((*_HEADINGS, "Caption"), (0, 14, 10, 8), strict=True):
        style = file.styles[name]
        style.font.color.rgb = RGBColor(0, 0, 0)
        style.paragraph_format.space_before = Pt(before)
        style.paragraph_format.space_after = Pt(4)
    return file


def _as_document(template: InMemory) -> io.BytesIO:
    """python-docx opens a .dotx only once it is called a document."""
    origin, opened = file_origin(template), io.BytesIO(template.data)
    if not zipfile.is_zipfile(opened):
        raise InputError("This is not a Word template (.docx or .dotx).", _FIX, origin)
    with zipfile.ZipFile(opened) as source:
        types = source.read(_TYPES) if _TYPES in source.namelist() else b""
        types = types.replace(b"wordprocessingml.template.main", b"wordprocessingml.document.main")
        if b"wordprocessingml.document.main" not in types:
            what = "has macros" if b"ms-word" in types else "is not a Word template"
            raise InputError(f"This file {what}.", _FIX, origin)
        if sum(entry.file_size for entry in source.infolist()) > limits.WORKBOOK_BYTES:
            raise InputError("The template is too large.", "Remove its text and pictures.", origin)
        links = source.read(_LINKS).replace(*_PROPERTIES_LINK)
        mended, copy = {_TYPES: types, _LINKS: links}, io.BytesIO()
        with zipfile.ZipFile(copy, "w") as target:
            for name in source.namelist():
                target.writestr(name, mended.get(name) or source.read(name))
    return copy


def _clear(file: Any) -> None:
    """Keep the last section alone, with the headers and footers that it takes from earlier ones."""
    body = file.element.body
    last = body.get_or_add_sectPr()
    for link in reversed(body.xpath(".//w:headerReference | .//w:footerReference")):
        kind = link.get(qn("w:type"))
        if not any(each.get(qn("w:type")) == kind for each in last.findall(link.tag)):
            last.insert(0, deepcopy(link))
    body.clear_content()
    for columns in last.xpath("w:cols"):  # Tables and figures take the width of the page.
        last.remove(columns)


def _fill_in(file: Any) -> None:
    """Word saves only the styles that have been used."""
    plain = _plain()
    for style in file.styles:
        style.name = style.name and BabelFish.ui2internal(style.name)  # As Word would spell it.
    for name in STYLES:
        if name not in file.styles and name not in _OWN_STYLES:
            style = deepcopy(plain.styles[name].element)
            for link in style.xpath("w:link | w:next | w:basedOn | w:pPr/w:numPr"):
                link.getparent().remove(link)
            file.styles.element.append(style)
            _give_own_id(file, style)
            if name not in ("Normal", "Table Grid"):
                file.styles[name].base_style = file.styles["Normal"]
    page, usual = file.sections[0], plain.sections[0]
    margins = [f"{side}_margin" for side in ("left", "right", "top", "bottom")]
    for measure in ("page_width", "page_height", *margins):
        if getattr(page, measure) is None:
            setattr(page, measure, getattr(usual, measure))
    page.header_distance = page.header_distance or usual.header_distance
    page.footer_distance = page.footer_distance or usual.footer_distance


def _give_own_id(file: Any, style: Any) -> None:
    """A template may use the identifier of an added style for one of another name."""
    taken = file.styles.element.xpath("w:style/@w:styleId")
    if taken.count(style.styleId) > 1:
        style.styleId += "Added"


def _leave_compatibility_mode(settings: Any) -> None:
    for setting in settings.xpath("w:compat/w:compatSetting[@w:name='compatibilityMode']"):
        setting.getparent().remove(setting)
    if not settings.xpath("w:compat"):
        later = settings.xpath("w:docVars | w:rsids | m:mathPr | w:themeFontLang | w:decimalSymbol")
        settings.insert(settings.index(later[0]) if later else len(settings), element("compat"))
    uri = "http://schemas.microsoft.com/office/word"
    current = element("compatSetting", name="compatibilityMode", uri=uri, val=15)
    settings.xpath("w:compat")[0].append(current)
