"""Lay out JSON, or Python's mappings and pandas objects, as a table."""

from __future__ import annotations

from collections.abc import Container, Iterable, Mapping, Sequence
from typing import Any, TypeAlias, TypeGuard

from fbcompile.common.errors import InputError, Origin, origin_of
from fbcompile.readers.tables.cells import Table, check_table_size, table_of

_Rows: TypeAlias = list[Sequence[object]]

_OTHER_JSON = {
    ("mainListOfContents", "listOfPlannedAnalyses", "analysisGroupings", "analysisSets"): (
        "a reporting event of CDISC's Analysis Results Standard (ARS)"
    ),
    ("protocolSection", "resultsSection", "studies"): "a record from ClinicalTrials.gov",
    ("clinicalData", "referenceData"): "Dataset-JSON from before version 1.1",
}


def table_from_data(data: Any, origin: Origin) -> Table:
    rows = _rows(data, origin)
    return table_of(((row, origin_of(*row[-1:], *row[:1]) or origin) for row in rows), origin)


def _rows(data: Any, origin: Origin) -> _Rows:
    if hasattr(data, "itertuples"):  # A pandas DataFrame. Going by column keeps float32 short.
        check_table_size(len(data), data.size, origin)
        data = data.reset_index(allow_duplicates=True)
        columns = [data.iloc[:, k].to_numpy() for k in range(data.shape[1])]
        header = ["" if name == "index" else name for name in data.columns]
        return [header, *zip(*columns, strict=True)]
    if hasattr(data, "to_numpy") and hasattr(data, "index"):  # A pandas Series.
        if data.index.nlevels > 1:
            return _rows(data.to_frame(data.name or "p"), origin)
        title = [[data.name]] if isinstance(data.name, str) else []  # It may say "adjusted".
        return [*title, *zip(data.index, data.to_numpy(), strict=True)]
    if isinstance(data, Mapping):
        return _mapping_rows(_without_repeats(data), origin)
    if _is_list(data) and all(map(_is_list, data)):
        return list(data)
    if _is_list(data) and all(isinstance(record, Mapping) for record in data):
        return _record_rows(data, origin)
    raise InputError(
        "The values have no names, or are not laid out as a table.",
        'Give them by name, as in {"H1": 0.01, "H2": 0.2}.',
        origin,
    )


def _mapping_rows(data: Mapping[Any, Any], origin: Origin) -> _Rows:
    values = list(data.values())
    if _is_list(data.get("columns")) and _is_list(data.get("data")):  # pandas' "split".
        rows, index = _rows(data["data"], origin), data.get("index")
        if _is_list(index) and len(index) == len(rows):
            return [["", *data["columns"]], *([n, *r] for n, r in zip(index, rows, strict=True))]
        return [data["columns"], *rows]
    if _is_list(data.get("columns")) and _is_list(data.get("rows")):
        return _dataset_rows(data, origin)
    for keys, kind in _OTHER_JSON.items():
        if any(key in data for key in keys):
            fix = "Save the results that are needed as CSV, or fill in `fbcompile blank`'s table."
            raise InputError(f"This is {kind}, which is not read.", fix, origin)
    if isinstance(data.get("witness"), Mapping) and "p" in data["witness"]:  # From verify.
        return _rows(data["witness"]["p"], origin)
    if values and all(isinstance(value, Mapping) for value in values):
        if any(isinstance(inner, Mapping) for value in values for inner in value.values()):
            return _by_look_rows(data, origin)
        header, *records = _record_rows(values, origin)
        rows = [["", *header], *([key, *row] for key, row in zip(data, records, strict=True))]
        by_column = all(str(key).isdecimal() for key in header)  # pandas' default.
        return list(zip(*rows, strict=True)) if by_column else rows
    nested = {key: value for key, value in data.items() if _is_table(value)}
    if not nested:
        return _column_rows(data, origin) or list(data.items())
    if "hypotheses" in nested:  # From test.
        if "trace" in data:  # All else there is about the result.
            return _rows(list(map(_as_given, nested["hypotheses"])), origin)
        return _rows(nested["hypotheses"], origin) + _remarks(data, nested)
    if set(nested) == {"schema", "data"}:  # pandas' "table".
        return _rows(nested["data"], origin)
    if len(nested) > 1:
        raise InputError("There is more than one table here.", "Keep just one.", origin)
    key, inner = nested.popitem()
    # The key is kept as a heading or a title, since it may say that the values are adjusted.
    rows = _rows({key: inner}, origin) if _is_flat(inner) else [[key], *_rows(inner, origin)]
    return [*rows, *_remarks(data, [key])]


def _dataset_rows(data: Mapping[Any, Any], origin: Origin) -> _Rows:
    """CDISC's Dataset-JSON. As in SAS, a label may say more than a name."""
    columns, rows = data["columns"], _rows(data["rows"], origin)
    if not all(isinstance(column, Mapping) for column in columns):
        return rows if any(isinstance(row, Mapping) for row in data["rows"]) else [columns, *rows]
    names, labels = ([column.get(key) for column in columns] for key in ("name", "label"))
    return [labels, names, *rows, *([data[key]] for key in ("name", "label") if key in data)]


def _as_given(record: Any) -> object:
    if not isinstance(record, Mapping):
        return record
    keys = ("name", "p", "estimate", "lower", "upper", "confidence")
    given = {key: record[key] for key in keys if record.get(key) is not None}
    return given | ({"look": record["p_look"]} if "p_look" in record else {})


def _remarks(data: Mapping[Any, Any], used: Container[object]) -> _Rows:
    """What stands beside a table, such as "sides": 1."""
    others = {key: value for key, value in data.items() if key not in used}
    return [
        [f"{key}: {text}"]
        for key, value in others.items()
        for text in (value[:20] if _is_list(value) else [value])
    ]


def _by_look_rows(data: Mapping[Any, Any], origin: Origin) -> _Rows:
    """By hypothesis and by look: a p-value, or a mapping of it and the information."""
    records = [
        {"hypothesis": name, "look": look, **(seen if isinstance(seen, Mapping) else {"p": seen})}
        for name, looks in data.items()
        for look, seen in _without_repeats(looks).items()
    ]
    return _record_rows(records, origin)


def _column_rows(data: Mapping[Any, Any], origin: Origin) -> _Rows:
    """Lists of one length are columns."""
    columns = {key: value for key, value in data.items() if _is_list(value)}
    lengths = set(map(len, columns.values()))
    if len(lengths) != 1 or len(columns) < min(len(data), 2):
        return []
    check_table_size(max(lengths), len(columns) * max(lengths), origin)
    return [list(columns), *zip(*columns.values(), strict=True), *_remarks(data, columns)]


def _record_rows(records: Sequence[Mapping[Any, Any]], origin: Origin) -> _Rows:
    keys = list(dict.fromkeys(key for record in records for key in _without_repeats(record)))
    check_table_size(len(records), len(records) * len(keys), origin)
    return [keys, *([record.get(key) for key in keys] for record in records)]


def _without_repeats(mapping: Mapping[Any, Any]) -> Mapping[Any, Any]:
    for key in getattr(mapping, "repeats", ()):
        raise InputError(f"'{key}' is listed twice.", "Remove one of them.", origin_of(key))
    return mapping


def _is_list(value: object) -> TypeGuard[Sequence[Any]]:
    return isinstance(value, list | tuple)


def _is_table(value: object) -> bool:
    return isinstance(value, Mapping) or (_is_list(value) and _any_nested(value))


def _is_flat(value: object) -> bool:
    return isinstance(value, Mapping) and not _any_nested(value.values())


def _any_nested(values: Iterable[object]) -> bool:
    return any(isinstance(value, Mapping) or _is_list(value) for value in values)
