"""Pieces of Word's XML that python-docx does not make, or makes slowly."""

from __future__ import annotations

from typing import Any

from docx.oxml import OxmlElement
from docx.oxml.ns import qn

from fbcompile.common.wording import one_line


def element(tag: str, *children: Any, **attributes: object) -> Any:
    made = OxmlElement(f"w:{tag}", {qn(f"w:{name}"): str(v) for name, v in attributes.items()})
    made.extend(children)
    return made


def run(text: str, *formats: Any) -> Any:
    made = element("r", element("rPr", *formats)) if formats else element("r")
    made.add_t(one_line(text))
    return made


def tab() -> Any:
    return element("r", element("tab"))


def field(instruction: str, shown: str) -> list[Any]:
    """Runs that read `shown` until Word works the instruction out again."""
    code = element("instrText")
    code.text = instruction
    begin, separate, end = (
        element("r", element("fldChar", fldCharType=mark)) for mark in ("begin", "separate", "end")
    )
    return [begin, element("r", code), separate, run(shown), end]


def paragraph(style: str, *runs: Any) -> Any:
    """`style` is an identifier, which in a template of another language is not the style's name."""
    return element("p", element("pPr", element("pStyle", val=style)), *runs)
