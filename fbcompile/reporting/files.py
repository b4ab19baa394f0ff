"""A document as the files that its name's ending asks for."""

from __future__ import annotations

from pathlib import Path

from fbcompile.common.errors import InputError, Origin
from fbcompile.readers.files.text import InMemory
from fbcompile.reporting.document import Document
from fbcompile.reporting.markup import html, markdown

_FIGURES_IN = {".docx": "png", ".html": "svg", ".htm": "svg", ".md": "png"}


def figure_format(path: Path) -> str:
    """That of the figures in this document. Any other ending is refused."""
    if path.suffix.lower() not in _FIGURES_IN:
        fix = "End the name in .docx, .html or .md."
        raise InputError("The file's ending is not that of a report.", fix, Origin(str(path)))
    return _FIGURES_IN[path.suffix.lower()]


def document_files(
    document: Document, path: Path, prefix: str = "", template: InMemory | None = None
) -> dict[Path, str | bytes]:
    """Markdown has its figures beside it, with names that start with `prefix`."""
    if figure_format(path) == "svg":
        return {path: html(document)}
    if path.suffix.lower() == ".docx":
        from fbcompile.reporting.word import word

        return {path: word(document, template)}
    images = {path.with_name(f"{prefix}{each.name}.png"): each.image for each in document.figures}
    return {path: markdown(document, prefix), **images}
