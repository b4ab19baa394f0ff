"""Read a graph as graphicalMCP or gMCP prints it, alone or in a result."""

from __future__ import annotations

import re
from typing import Any

from fbcompile.common.errors import InputError, Origin, Text
from fbcompile.exact.alpha import read_alpha
from fbcompile.graph.validate import check_size
from fbcompile.readers.graphs.draft import Draft
from fbcompile.readers.graphs.edges import by_name
from fbcompile.readers.graphs.packages import (
    GMCP_EPSILON,
    already_tested,
    doubt_test_of_result,
    entangled,
)
from fbcompile.readers.graphs.rounding import ROUNDED, unrounded
from fbcompile.readers.graphs.settings import IN_TESTS

_WEIGHTS, _TRANSITIONS = "--- Hypothesis weights ---", "--- Transition weights ---"
_GMCP = "A graphMCP graph"
_KNITR = re.compile(r"^\s*(?:#>|##)")
_PROMPT = re.compile(r">(?: [\w.$@()]*)?$")
_NUMBER = r"(?:[0-9.]++(?:e[-+][0-9]++)?|NA)"
_WIDEST = 10_000
_WHOLE = "Copy all that R printed, or save the graph with saveRDS()."


def is_printed(text: str) -> bool:
    return re.search(rf"^[\s#>]{{0,20}}(?:{_WEIGHTS}|{_GMCP}) *$", text, re.M) is not None


def printed_draft(text: str, origin: Origin) -> Draft:
    lines = [
        Text.at(plain, Origin(origin.file, number, line))
        for number, line in enumerate(text.split("\n"), 1)
        if (plain := _KNITR.sub("", line).strip()) and not _PROMPT.match(plain)
    ]
    for line in lines:
        if len(line) > _WIDEST:
            raise InputError("This line is longer than R prints.", _WHOLE, line.origin)
    draft = Draft({}, origin, [ROUNDED])
    try:
        rest = (_gmcp if _GMCP in lines else _graphical_mcp)(draft, lines)
    except InputError as error:
        raise error.at(origin) from None
    for line in rest:
        if line in (_WEIGHTS, _GMCP):
            raise InputError("There is more than one graph here.", "Keep one.", line.origin)
        if re.search(r"\)->|\(weight=", line) or re.fullmatch(rf"(?:\S+ +)?(?:{_NUMBER} *)+", line):
            raise InputError("This line does not fit the graph above it.", _WHOLE, line.origin)
    draft.notes += rest
    return draft


def _until(lines: list[Text], pattern: str) -> list[Text]:
    """Take the lines before the first that starts so."""
    end = next((k for k, line in enumerate(lines) if re.match(pattern, line)), len(lines))
    taken, lines[:end] = lines[:end], []
    return taken


def _while(lines: list[Text], pattern: str) -> list[re.Match[str]]:
    """Take the lines at the start that are just so."""
    return list(
        filter(None, (re.fullmatch(pattern, line) for line in _until(lines, f"(?!(?:{pattern})$)")))
    )


def _graphical_mcp(draft: Draft, lines: list[Text]) -> list[Text]:
    """Returns the lines that are not read."""
    before = _until(lines, _WEIGHTS)
    lines = _until(lines, r"Test summary \(|Power calculation \(|Simulation parameters \(")[1:]
    names, weights, begun = [], [], ""
    for line in _until(lines, _TRANSITIONS):
        if pair := re.fullmatch(rf"(.+): +({_NUMBER})", line):
            names.append(begun + pair[1])
            weights.append(pair[2])
        begun = "" if pair else f"{begun}{line} "  # A name may have line breaks.
    if not lines or not names or begun:
        raise InputError("The weights are not followed by the transitions.", _WHOLE)
    check_size(len(names), 1)
    del lines[0]
    rows = _matrix(lines, list(map(_spaced, names)))
    if "NA" in weights:
        raise already_tested()
    draft.spec |= {
        "hypotheses": names,
        "weights": unrounded(draft, weights, "The weights"),
        "transitions": [
            unrounded(draft, row, f"Row {n}") for n, row in zip(names, rows, strict=True)
        ],
    }
    if any(line.startswith("Test parameters (") for line in before):
        _report(draft, lines)
    return before + lines


def _matrix(lines: list[Text], names: list[str]) -> list[list[str]]:
    """A wide one comes in blocks of columns, and only the first has the names of the rows."""
    rows: list[list[str]] = [[] for _ in names]
    while (done := len(rows[0])) < len(names):
        block, lines[: len(names) + 1] = lines[: len(names) + 1], []
        if len(block) <= len(names):
            raise InputError("The transition weights end too soon.", _WHOLE)
        header, *texts = map(_spaced, block)
        for name, row, text, line in zip(names, rows, texts, block[1:], strict=True):
            cells = text.removeprefix("" if done else name).split()
            row += cells
            fits = (done or text.startswith(name)) and header == " ".join(names[done : len(row)])
            if not (fits and cells and all(re.fullmatch(_NUMBER, cell) for cell in cells)):
                raise InputError("This row does not fit the names above.", _WHOLE, line.origin)
    return rows


def _spaced(text: str) -> str:
    return " ".join(text.replace("\\n", " ").split())


def _report(draft: Draft, lines: list[Text]) -> None:
    names = draft.spec["hypotheses"]
    for found in _while(lines, rf"Alpha = ({_NUMBER})"):
        draft.state("alpha", read_alpha(found[1]))
    _until(lines, "Test types$")  # The p-values, and a correlation matrix that is rounded.
    del lines[:1]
    groups = [
        {"test": found[1], "hypotheses": found[2].split(", ")}
        for found in _while(lines, r"(bonferroni|simes|hochberg|parametric): \((.*)\)")
    ]
    if sorted(name for group in groups for name in group["hypotheses"]) != sorted(names):
        draft.doubt("test", "The result's test types are not all here.", _WHOLE[:-1])
    elif any(group["test"] == "parametric" for group in groups):
        fix = f"Save the result with saveRDS(). Or {IN_TESTS[0].lower()}{IN_TESTS[1:]}"
        draft.doubt(
            "test", "The test is parametric, and its correlations are printed rounded.", fix
        )
    else:
        draft.state("tests", [group for group in groups if group["test"] != "bonferroni"])


def _gmcp(draft: Draft, lines: list[Text]) -> list[Text]:
    before = _until(lines, _GMCP)
    if any("entangledMCP" in line for line in before):
        parts = []
        while lines[:1] == [_GMCP]:
            parts.append(_gmcp_graph(draft, lines))
            _while(lines, r"\[\[[0-9]+\]\]")
        _while(lines, 'Slot "weights":')
        shares = [n for found in _while(lines, r"\[[0-9]+\] (.*)") for n in found[1].split()]
        draft.spec |= entangled(parts, unrounded(draft, shares, "The weights of the graphs"))
        _while(lines, r'Slot "graphAttr":|list\(\)')
    else:
        draft.spec |= _gmcp_graph(draft, lines)
    if "gMCP-Result" in before or "P-values:" in lines:
        for line in lines:
            if line.startswith("Alpha:"):
                draft.state("alpha", read_alpha(line.removeprefix("Alpha:")))
        doubt_test_of_result(draft)
        lines = []
    if draft.has_epsilon:
        draft.assumed.append(GMCP_EPSILON)
    return before + lines


def _gmcp_graph(draft: Draft, lines: list[Text]) -> dict[str, Any]:
    start = lines.pop(0)
    sums = [found[1] for found in _while(lines, rf"Sum of weight: ({_NUMBER})")] or ["1"]
    nodes = _while(lines, rf"(.+) \((rejected, )?weight=({_NUMBER})\)")
    if not _while(lines, r"Edges:|No edges\.") or not nodes:
        where = (lines or [start])[0].origin
        raise InputError("The weights are not followed by the edges.", _WHOLE, where)
    if any(node[2] for node in nodes):
        raise already_tested()
    edges = _while(lines, r"(?>(.*?\S) ++-\( )(?>(.*) \)-> ++)(.+)")
    return {
        "hypotheses": [node[1] for node in nodes],
        "weights": unrounded(draft, [node[3] for node in nodes], "The weights", sums[0]),
        "transitions": by_name((edge[1], edge[3], edge[2]) for edge in edges),  # Not rounded.
    }
