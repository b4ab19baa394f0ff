"""Choose a strategy to open or to compare with. An upload and an example clear each other."""

from __future__ import annotations

from htmltools import TagChild, TagList

from fbcompile.common.errors import InputError
from fbcompile.page import opening
from fbcompile.page.widgets import box, choice, field, fields, file_box, folded
from fbcompile.page.workspace import Sent, uploaded
from fbcompile.readers.files.text import InMemory
from fbcompile.readers.graphs.draft import WEIGHTS_ARE


def layout(*more: TagChild) -> TagList:
    examples = {name: f"{name}: {summary}" for name, summary in opening.examples().items()}
    formats = "YAML, JSON, CSV, Excel, or a graph saved from R."
    return TagList(
        field("A design or a graph", file_box("file", data_excludes="example"), formats),
        field("Or an example", choice("example", {"": "", **examples}, data_excludes="file")),
        folded(
            "How to read a graph",
            fields(
                *more,
                field("Read this number as ε (--epsilon)", box("epsilon")),
                field("Its weights (--weights)", file_box("weights")),
                field(
                    "Small weights are (--weights-are)", choice("weights_are", ("", *WEIGHTS_ARE))
                ),
                field("Object in an R file (--graph-object)", box("graph_object")),
                field("Parts to leave out (--ignore)", box("ignore")),
            ),
        ),
    )


def chosen(sent: Sent) -> InMemory:
    if sent["example"]:
        return opening.example(str(sent["example"]))
    if file := uploaded(sent, "file"):
        return file
    raise InputError("Nothing is chosen.", "Choose a file or an example first.")
