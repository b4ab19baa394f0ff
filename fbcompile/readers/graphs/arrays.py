"""Read a graph that is given in Python: a mapping, or a matrix with its weights."""

from __future__ import annotations

from collections.abc import Mapping, Sized
from typing import Any

from fbcompile.common.errors import InputError
from fbcompile.common.wording import listing


def graph_keys(source: Any, weights: object) -> dict[str, Any]:
    """As a graph file has them. Labels are matched; what has none is in the order of what has."""
    if weights is None and "weight" in getattr(source, "columns", ()):  # As `lower` writes it.
        source, weights = source.drop(columns="weight"), list(source["weight"])
    if weights is None and not isinstance(source, Mapping):
        fix = "Give a path, a mapping with the keys of a graph file, or a matrix and weights=."
        raise InputError(f"A {type(source).__name__} alone is not a graph.", fix)
    keys: dict[str, Any] = _plain(
        source if weights is None else {"transitions": source, "weights": weights}
    )
    if isinstance(keys.get("families"), Mapping):
        raise InputError("This is a design, not a graph.", "Use Design.from_dict.")
    if "hypotheses" not in keys and "transitions" in keys:
        keys["hypotheses"] = _names(keys.get("weights", keys.get("levels")), keys["transitions"])
    return keys


def _names(weights: object, matrix: object) -> list[str]:
    for part in (matrix, weights):
        if isinstance(part, Mapping):
            return list(part)
    if not isinstance(matrix, list) or not all(isinstance(row, Sized) for row in matrix):
        raise InputError("The transitions are not a matrix.", "Give a row for each hypothesis.")
    return [f"H{number}" for number in range(1, len(matrix) + 1)]


def _plain(item: Any) -> Any:
    """With lists and mappings in place of NumPy's and pandas' objects."""
    if hasattr(item, "columns"):
        return _from_frame(item)
    if hasattr(item, "iloc"):  # A Series.
        return _labelled(_labels(item.index), _plain(item.to_numpy()))
    if hasattr(item, "__array__"):
        array = item.__array__()
        return list(map(_plain, array)) if array.ndim else str(item)  # Text keeps float32 short.
    if isinstance(item, Mapping):
        return {str(key): _plain(value) for key, value in item.items()}
    return list(map(_plain, item)) if isinstance(item, list | tuple) else item


def _from_frame(frame: Any) -> Any:
    """A matrix, or one column of weights. The first column may hold the names."""
    if frame.shape[1] in (2, len(frame) + 1) and not _labels(frame.index):
        first = frame.iloc[:, 0]
        if all(isinstance(cell, str) and cell[:1].isalpha() for cell in first):
            frame = frame.set_index(frame.columns[0])
    if frame.shape[1] == 1 and len(frame) > 1:
        return _plain(frame.iloc[:, 0])
    rows, columns = _labels(frame.index), _labels(frame.columns)
    if rows and columns and (odd := sorted(set(rows) ^ set(columns))):
        fix = "Give the matrix the same hypotheses as its index and its columns."
        raise InputError(f"The matrix has only a row or only a column for {listing(odd)}.", fix)
    cells = _plain(frame.to_numpy())
    return _labelled(rows or columns, [_labelled(columns or rows, row) for row in cells])


def _labels(index: Any) -> list[str]:
    """None, if pandas merely numbered the entries."""
    return [] if list(index) == list(range(len(index))) else list(map(str, index))


def _labelled(names: list[str], values: list[Any]) -> Any:
    if not names:
        return values
    if len(set(names)) != len(names) or len(names) != len(values):
        fix = "Give each hypothesis one weight, one row and one column."
        raise InputError(f"The labels {listing(names)} do not name each entry once.", fix)
    return dict(zip(names, values, strict=True))
