"""What all plots share."""

import warnings
from xml.etree import ElementTree

import matplotlib
import pytest

from fbcompile.common.errors import InputError
from fbcompile.figures.plots.canvas import label, plotted


def titled(text, format):
    return plotted(lambda figure: figure.add_subplot().set_title(label(text)), (3, 2), format)


@pytest.mark.parametrize("format", ["png", "svg", "pdf"])
def test_the_same_bytes_whatever_matplotlib_is_set_to(format):
    first = titled("H1", format)
    with matplotlib.rc_context({"text.usetex": True, "font.family": "serif", "axes.grid": True}):
        assert titled("H1", format) == first


def test_text_stays_text():
    svg = ElementTree.fromstring(titled("$\\frac{1$ <a>\x1b\n生", "svg"))
    assert "$\\frac{1$ <a>\\x1b 生" in [text.text for text in svg.findall(".//{*}text")]


@pytest.mark.parametrize("letter", ["生", "𝐀", "\U00010900"])
def test_a_letter_is_painted_or_named_but_never_a_box(letter):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        try:
            assert titled(letter, "png").startswith(b"\x89PNG")
        except InputError as error:
            assert f"U+{ord(letter):04X}" in str(error)
