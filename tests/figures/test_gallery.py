import re

import pytest

from tests.figures.gallery import FIGURES, GALLERY, draw_gallery

NUMBER = re.compile(r"(?<=[\", ])-?\d+(?:\.\d+)?(?=[\", ]|pt\")")


def test_the_gallery_is_current(tmp_path):
    """To bring it up to date: python -m tests.figures.gallery"""
    draw_gallery(tmp_path)
    assert {path.stem for path in GALLERY.glob("*.svg")} == set(FIGURES)
    for name in FIGURES:
        old, new = ((f / f"{name}.svg").read_text(encoding="utf-8") for f in (GALLERY, tmp_path))
        assert re.findall(">([^<\n]+)<", old) == re.findall(">([^<\n]+)<", new), name
        assert NUMBER.sub("#", old) == NUMBER.sub("#", new), name
        # Another processor may round a coordinate the other way.
        places = [list(map(float, NUMBER.findall(text))) for text in (old, new)]
        assert places[0] == pytest.approx(places[1], abs=0.02), name


def test_the_docs_show_every_figure():
    page = (GALLERY.parent / "reference" / "gallery.md").read_text(encoding="utf-8")
    assert set(re.findall(r"/gallery/([\w-]+)\.svg\)", page)) == set(FIGURES)
