"""Undo what Word and Notepad do to YAML. Lines keep their numbers."""

import re

_START = r"(?:^|(?<=[\[{,:])|(?<=^-)|(?<= -))[ \t]*+"
_END = r"(?=[ \t]*(?:$|[\]},:#]))"
# Text in plain quotes is matched first, so that curly quotes inside it stay as they are.
_QUOTED = re.compile(
    rf"""(?P<start>{_START})(?:"(?:[^"\\\n]|\\.)*+"|'(?:[^'\n]|'')*+'"""
    rf"""|[“”„«](?P<double>[^“”„«»"\n]*+)[“”»"]{_END}"""
    rf"""|[‘’‚](?P<single>[^‘\n]{{0,500}}?)[‘’']{_END})""",
    re.MULTILINE,
)
_BULLET = re.compile(r"^([ \t]*)[–—−•][ \t]", re.MULTILINE)
_INDENT = re.compile(r"^[ \t]+", re.MULTILINE)
_TAB_WIDTHS = (8, 4, 2)


def readings(text: str) -> list[str]:
    """The text as plain YAML: once for each tab width, if tabs and spaces both indent it."""
    if not text.isascii():
        text = _QUOTED.sub(_straightened, _BULLET.sub(r"\1- ", text))
    if "\t" not in text:
        return [text]
    return list(dict.fromkeys(_without_tabs(text, width) for width in _TAB_WIDTHS))


def _without_tabs(text: str, width: int) -> str:
    return _INDENT.sub(lambda indent: indent[0].expandtabs(width), text).replace("\t", " ")


def _straightened(match: re.Match[str]) -> str:
    inner = match["double"] if match["double"] is not None else match["single"]
    return match[0] if inner is None else match["start"] + "'" + inner.replace("'", "''") + "'"
