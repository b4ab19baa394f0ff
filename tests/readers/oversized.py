"""For each limit: a command, an input just past it or far past it, and what the refusal says."""

import gzip
import io
import json
import struct
import zipfile

from fbcompile.common import limits
from tests.generate import long_chain
from tests.readers.reading import workbook

CHECK, AS_PVALUES, AS_GRAPH = "check {file}", "test {design} {file}", "test {file} {pvalues}"
NAMES = [f"H{k + 1}" for k in range(18)]


def design(**family):
    return {"alpha": 0.05, "families": {"F": {"hypotheses": NAMES, "procedure": "holm"} | family}}


def with_gamma(text):
    return design(gamma=text) | {"parameters": dict.fromkeys("abcd")}


def denominators():
    weights = [f"1/(20 + {name})" for name in NAMES]
    return design(weights=weights) | {"parameters": dict.fromkeys(NAMES)}


def aliases():
    lines = (f"a{k + 1}: &a{k + 1} [{', '.join([f'*a{k}'] * 9)}]\n" for k in range(12))
    return "families:\na0: &a0 x\n" + "".join(lines)


def unpacks_to_too_much():
    file = io.BytesIO(workbook(Sheet=[["H1", 0.1]]))
    with zipfile.ZipFile(file, "a", zipfile.ZIP_DEFLATED) as book, book.open("x", "w") as part:
        for _ in range(limits.WORKBOOK_BYTES // 10**6):
            part.write(bytes(10**6))
    return file.getvalue()


def far_cell():
    return workbook(lambda book: book["Sheet"].cell(1_000_000, 16_000, 1), Sheet=[["H1", 0.1]])


def r_vector(kind, length):
    """The start of an .rds file that claims to hold a vector of this length."""
    return b"X\n" + struct.pack(">5i", 2, 0x040202, 0x020300, kind, length)


def graph(size, components):
    part = {"weight": f"1/{components}", "weights": [0] * size, "transitions": [[0] * size] * size}
    return {"hypotheses": [f"H{k + 1}" for k in range(size)], "components": [part] * components}


def closed_test():
    size = len(NAMES)
    rows = [[f"{int(i != j)}/{size - 1}" for j in range(size)] for i in range(size)]
    head = {"alpha": 0.05, "hypotheses": NAMES, "tests": [{"test": "simes", "hypotheses": NAMES}]}
    return head | {"weights": [f"1/{size}"] * size, "transitions": rows}


def truncated_chain(families, members):
    spec = long_chain(families, members, ["holm"])
    return spec | {"families": {k: f | {"gamma": 0.5} for k, f in spec["families"].items()}}


CASES = {
    "A file of 51 MB": (AS_PVALUES, lambda: b"H1,0.1\n" * 7_300_000, "limit of 50 MB"),
    "A workbook that unpacks to 101 MB": (AS_PVALUES, unpacks_to_too_much, "limit of 100 MB"),
    "A workbook with one very far cell": (AS_PVALUES, far_cell, "limit of 50,000 rows"),
    "An R file that unpacks to 1 GB": (
        AS_GRAPH, lambda: gzip.compress(r_vector(14, 1) + bytes(10**7)) * 100, "limit of 10 MB",
    ),
    "An R file that claims 2³¹ items": (AS_GRAPH, lambda: r_vector(19, 2**31 - 1), "an R file"),
    "6 MB of YAML": (CHECK, lambda: "families:\n" + "# x\n" * 1_500_000, "limit of 5 MB"),
    "YAML aliases that expand to 9¹² items": (CHECK, aliases, "limit of 200,000"),
    "YAML nested 100,000 deep": (CHECK, lambda: "families: " + "[" * 10**5, "limit of 20 levels"),
    "JSON nested 100,000 deep": (CHECK, lambda: "[" * 10**5 + "]" * 10**5, "limit of 20 levels"),
    "A table of 1,000,000 rows": (AS_PVALUES, lambda: "H1,0.1\n" * 10**6, "limit of 50,000 rows"),
    "A row of 10,000,000 cells": (AS_PVALUES, lambda: "1," * 10**7, "1,100,000 cells"),
    "The same, split by spaces": (AS_PVALUES, lambda: "1 " * 10**7, "1,100,000 cells"),
    "The same, in JSON": (AS_PVALUES, lambda: '{"p": [' + "1," * 10**7 + "1]}", "1,100,000 cells"),
    "`9**9**9`": (CHECK, lambda: with_gamma("9**9**9"), "too large"),
    "A p-value of `1e-999999999`": (
        AS_PVALUES, lambda: dict.fromkeys(NAMES, "1e-999999999"), "too large",
    ),
    "`(a+b+c+d)**400`": (CHECK, lambda: with_gamma("(a+b+c+d)**400"), "too large"),
    "18 weights with different symbolic denominators": (CHECK, denominators, "denominators"),
    "100,000 hypotheses": (
        CHECK, lambda: design(hypotheses=[f"H{k}" for k in range(10**5)]), "limit of 1000",
    ),
    "1,001 families": (CHECK, lambda: long_chain(1001, 1), "limit of 1000"),
    "51 parameters": (
        CHECK, lambda: design() | {"parameters": {f"r{k}": 1 for k in range(51)}}, "more than 50",
    ),
    "A graph of 1,001 hypotheses": (AS_GRAPH, lambda: graph(1001, 1), "the limit is 1,000"),
    "A graph of 257 components": (AS_GRAPH, lambda: graph(2, 257), "the limit is 256"),
    "Lowering to 2⁹⁹ components": ("lower {file}", lambda: truncated_chain(100, 3), "limit is 256"),
    "Lowering to 32 components of 600 nodes": (
        "lower {file}", lambda: truncated_chain(6, 100), "the limit is 10,000,000",
    ),
    "A closed test of 2¹⁸ intersections": (AS_GRAPH, closed_test, "over 131,072 intersections"),
    "`--to weights` for 18 nodes": ("lower {file} --to weights", design, "the limit is 16 nodes"),
}  # fmt: skip


def arguments(command, content, folder):
    """Save the content and what goes with it, and fill in the command."""
    files = {"file": content, "design": design(), "pvalues": dict.fromkeys(NAMES, 0.01)}
    for name, data in files.items():
        text = json.dumps(data) if isinstance(data, dict) else data
        (folder / name).write_bytes(text.encode() if isinstance(text, str) else text)
    return [word.format(**{name: folder / name for name in files}) for word in command.split()]
