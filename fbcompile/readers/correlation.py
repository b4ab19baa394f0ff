"""Read a correlation: one number, or a matrix with names in a file or from Python."""

from __future__ import annotations

import os
from collections.abc import Collection, Mapping
from pathlib import Path

from fbcompile.common.errors import InputError, origin_of
from fbcompile.exact.expressions import evaluate
from fbcompile.readers.files.text import FilePath, InMemory
from fbcompile.readers.tables.matrix import read_matrix
from fbcompile.simulation.draws.correlation import CorrelationMatrix, correlation_entry


def read_correlation(raw: object, folder: Path = Path()) -> object:
    """A CorrelationMatrix, or a number as it was given. A file is looked for in `folder`."""
    if isinstance(raw, InMemory):
        return _from_file(raw)
    if isinstance(raw, os.PathLike):
        return _from_file(folder / os.fspath(raw))
    if isinstance(raw, str):
        return raw if _is_number(raw) else _from_name(raw, folder)
    if hasattr(raw, "columns") and hasattr(raw, "iterrows"):  # A DataFrame.
        rows = {name: dict(row) for name, row in raw.iterrows()}
        if len(rows) != len(raw.columns):
            fix = "Give it the hypotheses as both its index and its columns."
            raise InputError("The correlation matrix is not square, or repeats a name.", fix)
        raw = rows
    if isinstance(raw, Mapping):
        return CorrelationMatrix.from_mapping(raw)
    if isinstance(raw, Collection):
        raise InputError(
            "A correlation matrix is matched by name, and this one has no names.",
            "Give a file, a DataFrame, or a mapping such as {H1: {H1: 1, H2: 0.5}, H2: ...}.",
            origin_of(raw),
        )
    return raw


def matrix_files(*correlations: object) -> tuple[Path, ...]:
    return tuple(Path(origin.file) for origin in map(origin_of, correlations) if origin)


def _is_number(text: str) -> bool:
    try:
        evaluate(text)
    except InputError:
        return False
    return True


def _from_name(name: str, folder: Path) -> CorrelationMatrix:
    if not name.strip() or not os.path.exists(folder / name):  # noqa: PTH110 (it never raises)
        raise InputError(
            f"The correlation '{name[:200]}' is neither a number nor a file that exists.",
            "Give a number such as 0.5, or check the file's name and folder.",
            origin_of(name),
        )
    return _from_file(folder / name)


def _from_file(path: FilePath) -> CorrelationMatrix:
    """A blank cell takes its value from across the diagonal, so one triangle is enough."""
    matrix = read_matrix(path)
    matrix.refuse_others()
    names, cells = matrix.names, matrix.cells

    def entry(i: int, j: int) -> float:
        if cell := cells[i][j] or cells[j][i]:
            return correlation_entry(cell, names[i], names[j])
        if i == j:
            return 1.0
        message = f"The correlation of {names[i]} with {names[j]} is blank."
        raise InputError(message, "Write 0 if they are independent.", cells[i][j].origin)

    index = range(len(names))
    rows = tuple(tuple(entry(i, j) for j in index) for i in index)
    return CorrelationMatrix(names, rows, matrix.origin)
