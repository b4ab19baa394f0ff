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
    Facts,
    Figure,
    Heading,
    NumberedTable,
    Paragraph,
    Part,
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
small, .facts { font-size: 9pt }
tr { break-inside: avoid }
@media print { body { margin: 0; font-size: 10pt; line-height: 1.25 } table { font-size: 8.5pt }
               .new-page { break-before: page } }
@page { font: 8pt Calibri, Arial, sans-serif;
        @bottom-right { content: "Page " counter(page) " of " counter(pages) } }
"""


def html(document: Document) -> str:
    title = _escaped(document.title)
    body = [f"<h1>{title}</h1>", *map(_html_part, document.parts)]
    top, bottom = map(_css_string, (document.header, document.footer))
    printed = f"@page {{ @top-left {{ content: {top} }} @bottom-left {{ content: {bottom} }} }}"
    return (
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{title}</title>\n<style>{_STYLE}{printed}\n</style>\n</head>\n"
        + "\n".join(["<body>", *body, "</body>", "</html>", ""])
    )


def _css_string(text: str) -> str:
    safe = re.sub(r"[^\w .,:-]", lambda found: f"\\{ord(found[0]):x} ", one_line(text))
    return f'"{safe}"'


def _escaped(text: str) -> str:
    return escape(one_line(text))


def _tagged(tag: str, texts: Sequence[str]) -> str:
    return "".join(f"<{tag}>{_escaped(text)}</{tag}>" for text in texts)


def _html_part(part: Part) -> str:
    match part:
        case Heading(text, level, new_page):
            style = ' class="new-page"' if new_page else ""
            return f"<h{level}{style}>{_escaped(text)}</h{level}>"
        case Paragraph(text, strong, small):
            if strong or small:
                return f"<p>{_tagged('strong' if strong else 'small', [text])}</p>"
            return _tagged("p", [text])
        case Facts(items):
            lines = (f"<b>{_escaped(label)}:</b> {_escaped(value)}" for label, value in items)
            return '<p class="facts">' + "<br>\n".join(lines) + "</p>"
        case Bullets(items):
            return f"<ul>{_tagged('li', items)}</ul>"
        case NumberedTable(header, rows, number=number, caption=caption):
            body = "\n".join(f"<tr>{_tagged('td', row)}</tr>" for row in rows)
            return (
                f"<table>\n<caption><b>Table {number}.</b> {_escaped(caption)}</caption>\n"
                f"<thead><tr>{_tagged('th', header)}</tr></thead>\n"
                f"<tbody>\n{body}\n</tbody>\n</table>"
            )
        case Figure(caption, svg, _, number):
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
        case Facts(items):
            return "\n".join(f"- **{_literal(key)}:** {_literal(value)}" for key, value in items)
        case NumberedTable(header, rows, number=number, caption=caption):
            lines = [f"| {' | '.join(map(_literal, row))} |" for row in (header, *rows)]
            lines.insert(1, "|" + "---|" * len(header))
            return f"**Table {number}.** {_literal(caption)}\n\n" + "\n".join(lines)
        case Figure(caption, _, name, number):
            image = f"![Figure {number}]({quote(prefix + name)}.png)"
            return f"{image}\n\n**Figure {number}.** {_literal(caption)}"
