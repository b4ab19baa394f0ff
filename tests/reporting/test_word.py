"""What Word needs: fields, page numbers, dates, and a company's template."""

import io
import re
import zipfile

import docx
import pytest
from docx.shared import Mm, Pt

from fbcompile import InputError, read_design, run
from fbcompile.readers.files.text import InMemory
from fbcompile.reporting.document import Bullets, Document, Heading
from fbcompile.reporting.word import word
from tests.paths import EXAMPLES
from tests.reporting.reader import composed


def parts_of(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name).decode(errors="replace") for name in archive.namelist()}


def zipped(parts):
    saved = io.BytesIO()
    with zipfile.ZipFile(saved, "w") as archive:
        for name, text in parts.items():
            archive.writestr(name, text)
    return saved.getvalue()


def small():
    document = Document("Trial X", mark="CONFIDENTIAL")
    document.add(Heading("Results"), Bullets(["One"]), "See Table 1, but not Table 2.")
    document.table("First.", ["A"], [["1"]])
    document.add("The file says: Table 1. Efficacy")
    return document


def company():
    """With a cover page, whose header the next section takes, and few styles."""
    file = docx.Document()
    file.add_paragraph("Sample text")
    file.sections[0].header.paragraphs[0].text = "Acme Pharma"
    file.add_section().page_width = Mm(210)
    file.sections[1].different_first_page_header_footer = True
    file.styles["Normal"].font.name = "Garamond"
    file.styles["Heading 2"].font.size = Pt(17)
    file.styles["Heading 2"].style_id = "berschrift2"
    for name in ("Caption", "List Bullet", "Table Grid", "Heading 3"):
        file.styles[name].delete()
    saved = io.BytesIO()
    file.save(saved)
    return saved.getvalue()


@pytest.mark.parametrize("kind", [None, "plan", "interim", "results"])
def test_every_reference_is_a_field_that_points_at_its_caption(kind):
    design = read_design(EXAMPLES / "keynote-189.yaml")
    result = None if kind == "plan" else run(design, EXAMPLES / "keynote-189-made-up.csv")
    body = parts_of(word(composed(design, result, kind=kind)))["word/document.xml"]
    captions = dict(re.findall(r'w:name="(_Ref\d+)".*?SEQ Table.*?<w:t>(\d+)<', body))
    references = re.findall(r"REF (_Ref\d+) .*?<w:t>Table (\d+)<", body)
    assert len(references) == len(re.findall(r"Table \d", body)) > 3
    assert all(captions[bookmark] == number for bookmark, number in references)


def test_a_table_that_is_only_quoted_stays_text():
    assert parts_of(word(small()))["word/document.xml"].count("REF _Ref") == 1


def test_pages_are_headed_numbered_and_dated(monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1700000000")
    content = word(small())
    file = docx.Document(io.BytesIO(content))
    page = file.sections[0]
    assert [line.text for line in page.header.paragraphs] == ["CONFIDENTIAL · Trial X"]
    assert "2023-11-14" in page.footer.paragraphs[0].text
    assert re.findall(r"instrText>(\w+)<", page.footer._element.xml) == ["PAGE", "NUMPAGES"]
    assert str(file.core_properties.created) == "2023-11-14 22:13:20+00:00"
    assert re.findall(r'"compatibilityMode".*?w:val="(\d+)"', file.settings.element.xml) == ["15"]
    assert {entry.date_time[0] for entry in zipfile.ZipFile(io.BytesIO(content)).infolist()} == {
        1980
    }
    assert word(small()) == content


@pytest.mark.parametrize("stated", ["yesterday", "1.5", "9" * 30])
def test_a_date_that_is_no_time_is_refused(monkeypatch, stated):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", stated)
    with pytest.raises(InputError, match="SOURCE_DATE_EPOCH"):
        small()


@pytest.mark.parametrize("main", ["document", "template"])
def test_a_template_gives_its_styles_page_and_header_but_not_its_text(main):
    parts = parts_of(company())
    parts["[Content_Types].xml"] = parts["[Content_Types].xml"].replace(
        "document.main", f"{main}.main"
    )
    file = docx.Document(io.BytesIO(word(small(), InMemory("acme", zipped(parts)))))
    (page,) = file.sections
    styles = {line.text: line.style for line in file.paragraphs}
    assert "Sample text" not in styles
    assert styles["Results"].font.size == Pt(17)
    assert styles["Table 1. First."].name == "Caption"
    assert styles["•\tOne"].base_style.font.name == "Garamond"
    assert round(page.page_width.mm) == 210
    assert next(line.text for line in page.header.paragraphs) == "Acme Pharma"
    for header in (page.header, page.first_page_header):
        assert "CONFIDENTIAL" in header.paragraphs[-1].text


def test_a_template_that_numbers_its_pages_is_not_numbered_twice():
    again = parts_of(word(small(), InMemory("ours.docx", word(Document("Old")))))
    assert "".join(again.values()).count(">PAGE<") == 1


def test_an_earlier_report_as_the_template_leaves_no_title_or_checksum():
    earlier = word(Document("Old trial", stamp="design 0123abcd"))
    text = "".join(parts_of(word(small(), InMemory("ours.docx", earlier))).values())
    assert "Old trial" not in text
    assert "0123abcd" not in text


def test_a_template_from_another_program_gives_no_part_or_style_twice():
    """LibreOffice 7 links the properties so, and spells the caption's style so."""
    parts = parts_of(word(Document("Old")))
    for name, old, new in [
        (
            "_rels/.rels",
            "package/2006/relationships/meta",
            "officedocument/2006/relationships/meta",
        ),
        ("word/styles.xml", '"caption"', '"Caption"'),
        ("word/styles.xml", '"Table Text"', '"TableText"'),
        ("word/document.xml", "<w:cols ", '<w:cols w:num="2" '),
    ]:
        assert old in parts[name]
        parts[name] = parts[name].replace(old, new)
    content = word(small(), InMemory("writer.docx", zipped(parts)))
    names, written = zipfile.ZipFile(io.BytesIO(content)).namelist(), parts_of(content)
    styles = re.findall('w:styleId="(.*?)"', written["word/styles.xml"])
    assert (len(names), len(styles)) == (len(set(names)), len(set(styles)))
    assert written["word/styles.xml"].lower().count('name w:val="caption"') == 1
    assert 'w:num="2"' not in written["word/document.xml"]


def damaged(name, old, new):
    parts = parts_of(company())
    return zipped(parts | {name: parts[name].replace(old, new)})


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (lambda: b"plain text", "not a Word template"),
        (lambda: company()[:5000], "not a Word template"),
        (lambda: zipped({"xl/workbook.xml": "<a/>"}), "not a Word template"),
        (lambda: damaged("word/styles.xml", "</w:styles>", ""), "cannot be read as a Word"),
        (
            lambda: damaged(
                "[Content_Types].xml",
                "openxmlformats-officedocument.wordprocessingml.document.main",
                "ms-word.document.macroEnabled.main",
            ),
            "has macros",
        ),
    ],
)
def test_a_file_that_is_no_template_is_named(content, cause):
    with pytest.raises(InputError, match=f"acme.docx: .*{cause}"):
        word(small(), InMemory("acme.docx", content()))
