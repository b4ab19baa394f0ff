"""The files, read back by other programs."""

import io
import os
import re
import shutil
import subprocess
import sys
from html import unescape
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from PIL import Image

import fbcompile as fb
from fbcompile.api.run import run
from fbcompile.common.errors import InputError
from fbcompile.figures import text
from fbcompile.figures.api import FORMATS, geometry, written
from fbcompile.figures.writers import fonts
from tests.figures.samples import TRIAL_P, example
from tests.generate import design_of, family
from tests.paths import EXAMPLES

HOSTILE = (
    "<script>x</script>",
    "</text><a>&amp;",
    '"]; a -> b [x="',
    "$\\frac{a$ $x^2$",
    "\\N \\l end\\",
    "a:b {c|d} (e",
    "<<B>x</B>>",
)


def render(strategy, format, **options):
    return written(geometry(strategy, **options), format)


def hostile_design():
    return design_of(
        **{
            name: {"hypotheses": {f"H{k}": name}, "share": "1/10", "to": {"Last": 1}}
            for k, name in enumerate(HOSTILE)
        },
        Last={"hypotheses": ["node", "<i>&"], "procedure": "holm"},
    )


def svg_texts(svg):
    return [element.text for element in ElementTree.fromstring(svg).findall(".//{*}text")]


def program(name, *arguments, data):
    if not shutil.which(name):
        pytest.skip(f"{name} is not installed")
    return subprocess.run([name, *arguments], input=data, capture_output=True, check=True).stdout


@pytest.fixture
def unknown_fonts():
    """Forget what was learnt about fonts, before and after."""
    caches = (
        text.font_file,
        text._font,
        text._advance,
        text.width_of,
        text.wrapped,
        fonts._stand_in,
    )
    for cached in caches:
        cached.cache_clear()
    yield
    for cached in caches:
        cached.cache_clear()


@pytest.mark.parametrize(("page", "most"), [("portrait", (160.5, 219)), ("landscape", (240, 156))])
def test_png_is_300_dpi_and_fits_a_page(page, most):
    for name in ("parallel.yaml", "diabetes-2.yaml"):
        image = Image.open(io.BytesIO(render(example(name), "png", page=page)))
        assert image.info["dpi"] == pytest.approx((300, 300), abs=0.01)
        width, height = np.array(image.size) / 300 * 25.4
        assert 120 < width < most[0] and height < most[1]


def test_png_is_painted_where_the_geometry_says():
    design = example("diabetes-1.yaml")
    drawing = geometry(design, result=run(design, TRIAL_P))
    image = Image.open(io.BytesIO(written(drawing, "png")))
    zoom = image.width / drawing.width
    for node in (node for panel in drawing.panels for node in panel.nodes):
        pixel = image.getpixel((int((node.box.left + 2.5) * zoom), int(node.box.y * zoom)))
        assert "#" + bytes(pixel).hex() == node.fill
        for line, (x, y) in node.baselines():
            letters = image.crop([zoom * side for side in (x, y - 7, x + line.width, y)])
            darkest, lightest = letters.convert("L").getextrema()
            assert lightest - darkest > 150, line.text


@pytest.mark.parametrize("format", FORMATS)
def test_the_same_bytes_twice_whatever_matplotlib_is_set_to(format):
    first = render(example("case-3.yaml"), format)
    settings = {"text.usetex": True, "font.family": "serif", "font.size": 30, "pdf.fonttype": 3}
    settings |= {"path.sketch": (5, 50, 2), "text.antialiased": False, "font.weight": "bold"}
    with matplotlib.rc_context(settings):
        assert render(example("case-3.yaml"), format) == first


def test_the_same_svg_from_another_process(tmp_path):
    design, path = example("diabetes-2.yaml"), tmp_path / "figure.svg"
    call = ["draw", EXAMPLES / "diabetes-2.yaml", "--pvalues", TRIAL_P, "-o", path]
    expected = render(design, "svg", result=run(design, TRIAL_P))
    for seed in ("1", "2"):
        environment = os.environ | {"PYTHONHASHSEED": seed}
        subprocess.run([sys.executable, "-m", "fbcompile", *call], env=environment, check=True)
        assert path.read_bytes() == expected


def test_labels_stay_text_in_svg():
    design = hostile_design()
    svg = render(design, "svg", result=run(design, dict.fromkeys(design.hypotheses, "0.001")))
    tags = {element.tag.partition("}")[2] for element in ElementTree.fromstring(svg).iter()}
    assert tags == {"svg", "title", "g", "rect", "text", "polyline", "polygon"}
    assert {*HOSTILE, "<i>&"} <= set(svg_texts(svg))


def test_labels_stay_text_in_dot():
    drawing = geometry(hostile_design())
    source = written(drawing, "dot").decode()
    quoted = re.compile(r'"((?:[^"\\]|\\.)*)"')
    arrows = [arrow for panel in (*drawing.panels, drawing.legend) for arrow in panel.arrows]
    assert quoted.sub("", source).count("->") == len(arrows)
    lines = set()
    for label in quoted.findall(source):
        plain = re.sub(r"\\(.)", lambda m: "\n" if m[1] in "nl" else m[1], label)
        lines.update(unescape(plain).split("\n"))
    assert {*HOSTILE, "<i>&"} <= lines


def test_graphviz_draws_the_dot_file():
    svg = program("neato", "-n2", "-Tsvg", data=render(hostile_design(), "dot"))
    texts = {element.text for element in ElementTree.fromstring(svg).findall(".//{*}text")}
    assert set(HOSTILE) <= texts


def test_labels_stay_text_in_pdf_and_png():
    drawing = geometry(hostile_design())
    assert Image.open(io.BytesIO(written(drawing, "png"))).format == "PNG"
    pdf = written(drawing, "pdf")
    assert b"/FontFile2" in pdf and b"/Type3" not in pdf
    found = program("pdftotext", "-enc", "UTF-8", "-raw", "-", "-", data=pdf).decode()
    for label in (*HOSTILE, "α", "H₁"):
        assert label.replace(" ", "") in found.replace(" ", "")


def test_a_pdf_embeds_the_plain_and_the_bold_font_once_each():
    pdf = written(geometry(design_of(F1=family("final_α"))), "pdf")
    assert pdf.count(b"/FontFile2") == 2


def test_control_characters_are_spelled_out():
    assert [line.text for line in text.wrapped("a\x00b\x1b\u202ec", 500)] == [r"a\x00b\x1b\u202ec"]


@pytest.mark.usefixtures("unknown_fonts")
def test_a_character_with_no_font_is_named(monkeypatch, tmp_path):
    monkeypatch.setattr(fonts, "installed_fonts", list)
    design = design_of(F1=family("生存"))
    for ending in ("png", "pdf"):
        with pytest.raises(InputError, match=r"(?s)U\+751F.*生存.*\.svg"):
            fb.draw(design, tmp_path / f"figure.{ending}")
    assert not list(tmp_path.iterdir())
    assert "生存" in svg_texts(render(design, "svg"))


@pytest.mark.usefixtures("unknown_fonts")
def test_build_still_writes_the_figures_that_need_no_font(cli, write, monkeypatch, tmp_path):
    monkeypatch.setattr(fonts, "installed_fonts", list)
    design = write("d.json", {"alpha": 0.05, "families": {"F1": family("生存")}})
    outcome = cli("build", design, "-o", tmp_path)
    assert {path.suffix for path in tmp_path.glob("figure.*")} == {".svg", ".dot"}
    assert "About report.docx and report.md: There is no figure" in outcome.out
    assert "<figure>" in (tmp_path / "report.html").read_text(encoding="utf-8")


@pytest.mark.usefixtures("unknown_fonts")
def test_a_missing_font_is_named(monkeypatch, tmp_path):
    monkeypatch.setattr(matplotlib, "get_data_path", lambda: str(tmp_path))
    with pytest.raises(InputError, match=r"(?s)DejaVuSans.*cannot be read.*pip install"):
        render(example("parallel.yaml"), "svg")


@pytest.mark.parametrize(
    ("library", "format"),
    [("graphviz", "dot"), ("PIL", "png"), ("matplotlib.ft2font", "svg"), ("matplotlib", "pdf")],
)
@pytest.mark.usefixtures("unknown_fonts")
def test_a_missing_library_is_named(library, format, monkeypatch, cli, tmp_path):
    for name in ("dot", "paint"):
        monkeypatch.delitem(sys.modules, f"fbcompile.figures.writers.{name}", raising=False)
    monkeypatch.setitem(sys.modules, library, None)
    outcome = cli("draw", EXAMPLES / "parallel.yaml", "-o", tmp_path / f"figure.{format}")
    assert outcome.code == 2
    assert library in outcome.err and "pip install" in outcome.err
    assert not list(tmp_path.iterdir())


def test_a_control_character_in_a_rejected_name_is_spelled_out_in_every_format():
    names = ["a\x1bb\u202e", "H_{\x1b}", "\U000f001b"]
    design = design_of(F1={"hypotheses": names, "procedure": "holm"})
    drawing = geometry(design, result=run(design, dict.fromkeys(names, "0.001")))
    assert "a\\x1bb\\u202e" in ElementTree.fromstring(written(drawing, "svg")).find("{*}title").text
    for format in ("svg", "dot"):
        assert not {"\x1b", "\u202e"} & set(written(drawing, format).decode())


def test_the_tex_in_names_from_gmcp_is_set():
    names = ["H_{NI}", "\\beta_1", "H^{*}_{2}", "p_value", "\\frac"]
    drawing = geometry(
        design_of(F1={"hypotheses": names, "procedure": "fallback"}), view="hypotheses"
    )
    found = {
        e.text: e for e in ElementTree.fromstring(written(drawing, "svg")).findall(".//{*}text")
    }
    assert {"β₁", "p_value", "\\frac"} <= set(found)
    low, level, high = (float(found[text].get("y")) for text in ("NI", "β₁", "*"))
    assert low > level > high and float(found["NI"].get("font-size")) < 10
    assert b"H<SUB>NI</SUB>" in written(drawing, "dot")
    assert b"NI" in program("pdftotext", "-", "-", data=written(drawing, "pdf"))


def test_hebrew_is_painted_from_right_to_left():
    def ink(name):
        drawing = geometry(design_of(F1=family(name)), view="hypotheses")
        return np.array(Image.open(io.BytesIO(written(drawing, "png"))).convert("L")) < 128

    # Only the lamed rises above the other letters, and as the first it stands on the right.
    first, last = (np.argwhere(ink(a) & ~ink("ררר"))[0] for a in ("לרר", "ררל"))
    assert first[1] > last[1]
