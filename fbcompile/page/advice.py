"""Put advice that was written for the command line into the terms of the page."""

from __future__ import annotations

import re

from fbcompile.common.wording import listing
from fbcompile.exports.targets import ALL as TARGETS

# Each of these is in the label of a field.
ON_THE_PAGE = (
    "alpha", "column", "cutoff", "epsilon", "futility", "graph-object", "ignore",
    "missing-not-rejected", "name-column", "p-column", "p-sides", "positive-z", "raw", "sheet",
    "skip", "tolerance", "weights", "weights-are", "where",
)  # fmt: skip
_REWORDED = {
    r" \([\w=]+ in Python\)|, or in Python (with )?[^\s]*\(.*?\)": "",
    **{rf"--to {target.name}\b": f"{target.file} (under Download)" for target in TARGETS},
    r"(as in )?--vary (\w+)=[\d.:]*\d": r"in the boxes From and To of \2",
    r"widen any --vary": "widen From and To",
    r"with --effect or --power, or in a scenario[^.]*": "in the table of effects",
    r"with --start": "with their sliders, under Edit",
    r"with --set \S*[^\s.]": "with its slider, under Edit",
    r"or give --target": "or give a power to find the size for",
    r"(with |[Uu]se )--view (\w+)": r"\1the Figure menu's \2",
    r"See `simulate --futility`": "To use them, tick Stop at futility bounds",
    r"`boundaries --target[ \d.]*`": "Tune, under Power,",
    r"one --view": "one view",
    r"See --correlation": "See Correlation",
}
_OPTION = re.compile(r"(?<![\w-])--[a-z][a-z-]+")


def for_the_page(text: str) -> str:
    text = text.replace("add an 'information' column", "fill in Information")
    if "--" not in text:
        return text
    for pattern, words in _REWORDED.items():
        text = re.sub(pattern, words, text)
    lacking = [name for name in _OPTION.findall(text) if name[2:] not in ON_THE_PAGE]
    return (
        f"{text} (Only the command line has {listing(dict.fromkeys(lacking))}.)"
        if lacking
        else text
    )
