"""Write a report as HTML or Markdown."""

from __future__ import annotations

import base64
import re
from collections.abc import Sequence
from html import escape
from urllib.parse import quote

from fbcompile.common.wording import one_line
from fbcompile.reporting.document import (
    Bullets,
    Document,
    Figure,
    Heading,
    Paragraph,
    Part,
    Table,
)

_STYLE = """
body { font: 11pt/1.5 Calibri, Arial, sans-serif; color: #111; background: #fff;
       max-width: 50em; margin: 2em auto; padding: 0 1em; overflow-wrap: break-word }
h1, h2, h3 { line-height: 1.25; break-after: avoid }
table { border-collapse: collapse; width: 100%; margin: 1em 0; font-size: 10pt }
th, td { border: 1px solid #999; padding: 0.2em 0.5em; text-align: left; vertical-align: top }
th { background: #eee }
caption, figcaption { text-align: left; font-size: 10pt; margin: 0.4em 0 }
figure { margin: 1em 0; break-inside: avoid }
img { display: block; max-width: 100%; height: auto; margin: auto }
"""


def html(document: Document) -> str:
    title = _escaped(document.title)
    body = "\n".join(map(_html_part, document.parts))
    return (
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{title}</title>\n<style>{_STYLE}</style>\n</head>\n"
        f"<body>\n<h1>{title}</h1>\n{body}\n</body>\n</html>\n"
    )


def _escaped(text: str) -> str:
    return escape(one_line(text))


def _tagged(tag: str, texts: Sequence[str]) -> str:
    return "".join(f"<{tag}>{_escaped(text)}</{tag}>" for text in texts)


def _html_part(part: Part) -> str:
    match part:
        case Heading(text, level):
            return _tagged(f"h{level}", [text])
        case Paragraph(text, strong):
            return f"<p>{_tagged('strong', [text])}</p>" if strong else _tagged("p", [text])
        case Bullets(items):
            return f"<ul>{_tagged('li', items)}</ul>"
        case Table(number, caption, header, rows):
            body = "\n".join(f"<tr>{_tagged('td', row)}</tr>" for row in rows)
            return (
                f"<table>\n<caption><b>Table {number}.</b> {_escaped(caption)}</caption>\n"
                f"<thead><tr>{_tagged('th', header)}</tr></thead>\n"
                f"<tbody>\n{body}\n</tbody>\n</table>"
            )
        case Figure(number, caption, svg):
            source = f"data:image/svg+xml;base64,{base64.b64encode(svg).decode()}"
            return (
                f'<figure><img src="{source}" alt="Figure {number}">\n'
                f"<figcaption><b>Figure {number}.</b> {_escaped(caption)}</figcaption></figure>"
            )


def markdown(document: Document, prefix: str) -> str:
    """Each figure is expected in the file PREFIX + NAME + .png."""
    parts = (_markdown_part(part, prefix) for part in document.parts)
    return "\n\n".join([f"# {_literal(document.title)}", *parts]) + "\n"


def _literal(text: str) -> str:
    text = escape(one_line(text).strip(), quote=False)
    text = re.sub(r"([\\`*_\[\]|#~$^@{}])", r"\\\1", text)
    return re.sub(r"^([0-9]*)([-+=.)])(?=[-=\s]|$)", r"\1\\\2", text)  # Else a list or a rule.


def _markdown_part(part: Part, prefix: str) -> str:
    match part:
        case Heading(text, level):
            return f"{'#' * level} {_literal(text)}"
        case Paragraph(text, strong):
            return f"**{_literal(text)}**" if strong else _literal(text)
        case Bullets(items):
            return "\n".join(f"- {_literal(item)}" for item in items)
        case Table(number, caption, header, rows):
            lines = [f"| {' | '.join(map(_literal, row))} |" for row in (header, *rows)]
            lines.insert(1, "|" + "---|" * len(header))
            return f"**Table {number}.** {_literal(caption)}\n\n" + "\n".join(lines)
        case Figure(number, caption, _, name):
            image = f"![Figure {number}]({quote(prefix + name)}.png)"
            return f"{image}\n\n**Figure {number}.** {_literal(caption)}"
