"""Read the file that gMCPShiny saves: the values of all the app's input fields."""

from __future__ import annotations

import re

from fbcompile.common.errors import InputError, Origin
from fbcompile.common.wording import one_line
from fbcompile.readers.graphs.draft import Draft
from fbcompile.readers.graphs.edges import by_name
from fbcompile.readers.graphs.packages import place
from fbcompile.readers.graphs.settings import refuse_unknown
from fbcompile.readers.r.objects import RObject

_READ = r"(?:hypotheses|trwt|nodepos)Matrix|plotTitle|plotCaption|design_type_[0-9]+"
_OUTCOME = r"(?:pval|pvalMatrix|reject)_[0-9]+|knowpval|TestResults"
_LOOKS = r"spending_interim_[0-9]+"  # It is there for every hypothesis; design_type switches it on.
_DISPLAY = (
    r"(?:title|caption|legend)\.\w+|(?:filename|pal|setting|btn)_.+|\w+_(?:pdf|png)|tr(?:digits|hh|hw|prop)"
    r"|legendPosition|arrowsize|boxtextsize|digits|height|width|size|offset|wchar|minialpha"
    r"|set_nodepos|example_hgraph|hgraphnav|panel_about"
)
_KNOWN = re.compile("|".join((_READ, _OUTCOME, _LOOKS, _DISPLAY)))


def is_shiny_save(item: RObject) -> bool:
    return item.member("hgraph_inputs").kind == "list"


def shiny_draft(saved: RObject, origin: Origin) -> Draft:
    inputs = saved.member("hgraph_inputs")
    nodes = _columns(inputs, "hypothesesMatrix", ("Name", "Alpha", "Group"))
    names = [name for name, _, _ in nodes]
    edges = _columns(inputs, "trwtMatrix", ("From", "To", "Weight"))
    spec = {"hypotheses": names, "levels": [level for _, level, _ in nodes]}
    draft = Draft(spec | {"transitions": by_name(edges), "tests": []}, origin)
    refuse_unknown(draft, saved.names, ("hgraph_inputs", "node_settings", "edge_settings"))
    refuse_unknown(draft, inputs.names, list(filter(_KNOWN.fullmatch, inputs.names)))
    for key in ("plotTitle", "plotCaption"):
        draft.note(*map(_unescaped, inputs.member(key).texts()))
    for number, name in enumerate(names, 1):
        if inputs.member(f"design_type_{number}").texts() not in ([], ["fix"]):
            draft.doubt(
                "looks",
                f"{one_line(name)} has a group-sequential design, which is not in the file.",
                "Write a graph file with 'looks' and 'interim'",
            )
    points = {_unescaped(row[0]): row[1:] for row in inputs.member("nodeposMatrix").rows()}
    if all(len(points.get(name, ())) == 2 for name in names):
        xs, ys = ([points[name][axis] for name in names] for axis in (0, 1))
        place(draft, xs, ys, y_goes_up=True)
    return draft


def _columns(inputs: RObject, key: str, headings: tuple[str, ...]) -> list[list[str]]:
    """The rows of one of the app's tables, but for the blank ones."""
    table = inputs.member(key)
    if table.margins()[1] != list(headings):
        message = f"gMCPShiny's {key} does not have the columns {', '.join(headings)}."
        raise InputError(message, "Save it again from the app.")
    return [list(map(_unescaped, row)) for row in table.rows() if row[0].strip() or row[1].strip()]


def _unescaped(text: str) -> str:
    """Users of the app type \\n for a line break, and \\u03b1 for α."""
    letters = re.sub(
        r"\\u((?![dD][89a-fA-F])[0-9a-fA-F]{4})", lambda code: chr(int(code[1], 16)), text
    )
    return letters.replace("\\n", "\n")
