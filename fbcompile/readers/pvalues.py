"""Read p-values, matched by name."""

import csv
from collections.abc import Mapping
from fractions import Fraction
from pathlib import Path

from fbcompile.exact.expressions import evaluate
from fbcompile.readers.text import read_text


def read_pvalues(source: Path | Mapping[str, object]) -> dict[str, Fraction]:
    if isinstance(source, Path):
        rows = csv.DictReader(read_text(source).splitlines())
        source = {row["hypothesis"]: row["p"] for row in rows}
    return {name: evaluate(value) for name, value in source.items()}
