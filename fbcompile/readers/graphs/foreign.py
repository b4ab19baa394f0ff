"""Read a graph in any of the forms in which other programs save one."""

from __future__ import annotations

import re

from fbcompile.common.errors import InputError, Origin, Problem
from fbcompile.readers.files.text import FilePath, decode
from fbcompile.readers.graphs.alphagraph import alphagraph_draft
from fbcompile.readers.graphs.draft import Answers, Draft, is_alphagraph, refuse_weights_file
from fbcompile.readers.graphs.keys import one_error
from fbcompile.readers.graphs.matrix import EXPORTED_CORNERS, table_draft
from fbcompile.readers.graphs.notes import read_notes
from fbcompile.readers.graphs.printed import is_printed, printed_draft
from fbcompile.readers.graphs.saved import r_draft
from fbcompile.readers.r.dput import CodeError, comments, looks_like_dput, parse_dput
from fbcompile.readers.r.serialized import is_r_file, parse_r
from fbcompile.readers.tables.parse import is_binary_table, parse_tables

_MOST_DOUBTS = 8
_R_CODE = re.compile(
    r"^[> \t]{0,20}(?:[\w.$@]{1,99} *<-|[\w.]{1,99} *= *[\w.:]{1,99}\(|(?:library|source)\()"
    r"|\b(?:graph_create|matrix2graph|hGraph)\((?!\))",
    re.M,
)


def foreign_draft(data: bytes, origin: Origin, answers: Answers, weights: FilePath | None) -> Draft:
    """Each doubt is answered, or stops the run."""
    draft = _draft(data, origin, answers, weights)
    read_notes(draft, answers.alpha is not None)
    doubts = list(dict.fromkeys(draft.doubts))
    problems = [
        Problem(
            doubt.message,
            f"{doubt.fix}. To read the graph without it, give --ignore {_argument(doubt.name)}.",
            doubt.origin or draft.origin,
        )
        for doubt in doubts
        if doubt.name not in answers.ignore
    ]
    if problems:
        raise one_error(problems[:_MOST_DOUBTS])
    draft.assumed += [f"{doubt.message} That is ignored, as asked." for doubt in doubts]
    if answers.weights_are == "shares" and "levels" in draft.spec:
        draft.spec["weights"] = draft.spec.pop("levels")
    return draft


def _argument(name: str) -> str:
    return name if re.fullmatch(r"[\w.]+", name) else f"'{name}'"


def _draft(data: bytes, origin: Origin, answers: Answers, weights: FilePath | None) -> Draft:
    if is_r_file(data):
        return r_draft(parse_r(data, origin), origin, answers, weights)
    text = "" if is_binary_table(data) else decode(data, origin)
    if text.startswith(tuple(f"{corner},weight," for corner in EXPORTED_CORNERS)):
        text = ""  # Our own table, in which a name may look like R.
    if is_alphagraph(text):
        refuse_weights_file(weights, origin)
        try:
            return alphagraph_draft(text, origin)
        except InputError as error:
            raise error.at(origin) from None
    if is_printed(text):
        refuse_weights_file(weights, origin)
        return printed_draft(text, origin)
    if looks_like_dput(text):
        try:
            draft = r_draft(parse_dput(text, origin), origin, answers, weights)
        except CodeError as error:
            raise _script(error.problems[0].origin) from None
        draft.notes += comments(text, origin)
        return draft
    if _R_CODE.search(text) or origin.file.lower().endswith((".r", ".rmd", ".qmd")):
        raise _script(origin)
    return table_draft(parse_tables(data, origin), origin, weights)


def _script(origin: Origin | None) -> InputError:
    fix = 'Run it in R, save the graph with saveRDS(graph, "graph.rds"), and give that file.'
    return InputError("This is an R script, and no code is run here.", fix, origin)
