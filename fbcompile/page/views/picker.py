"""Choose a strategy to open or to compare with: an upload, or an example."""

from __future__ import annotations

from htmltools import TagChild, TagList

from fbcompile.common.errors import InputError
from fbcompile.page import opening
from fbcompile.page.widgets import box, choice, field, fields, file_box, folded, row, submit
from fbcompile.page.workspace import Sent, uploaded
from fbcompile.readers.files.text import InMemory
from fbcompile.readers.graphs.draft import WEIGHTS_ARE


def layout(verb: str, *more: TagChild) -> TagList:
    examples = {name: f"{name}: {summary}" for name, summary in opening.examples().items()}
    formats = "YAML, JSON, CSV, Excel, or a graph saved from R."
    return TagList(
        field("A design or a graph", file_box("file"), formats),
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
        row(submit(f"{verb} the file", "file")),
        field("Or an example", choice("example", examples)),
        row(submit(f"{verb} the example", "example")),
    )


def chosen(sent: Sent) -> InMemory:
    if sent["action"] == "example":
        return opening.example(str(sent["example"]))
    if file := uploaded(sent, "file"):
        return file
    raise InputError("No file is chosen.", "Choose one first.")
