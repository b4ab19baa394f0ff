"""Lay out the named vectors, data frames, matrices and lists in an R object as tables."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TypeAlias

from fbcompile.common.errors import InputError, Origin, Text
from fbcompile.readers.r.objects import RObject
from fbcompile.readers.tables.cells import Table, table_of

_Rows: TypeAlias = list[Sequence[str]]

_DEPTH = 3
_SHAPE = {"names", "row.names", "class", "dim", "dimnames", "levels", "tzone"}
_TEST = ("p.value", "estimate", "stderr", "alternative", "method")  # Of t.test() and its like.


def r_tables(root: RObject, origin: Origin) -> list[Table]:
    """One for each object of a workspace or member of a list. Its name serves as a sheet's."""
    tables = list(_tables(root, "", [], origin, _DEPTH))
    if not tables:
        raise InputError(
            "There is no named vector, data frame or matrix here.",
            "Save one with saveRDS(). Of emmeans or glht, save the summary().",
            origin,
        )
    return tables


def _tables(item: RObject, path: str, said: list[str], file: Origin, depth: int) -> Iterator[Table]:
    """`said` is what the lists around it hold besides, such as sides = 1."""
    is_list = not {"data.frame", "summary.glht", "initial_graph"}.intersection(item.classes)
    members = [(name, member) for name, member in item.children() if name and is_list]
    single = {name: _one(member) for name, member in members if _is_single(member)}
    said = [*said, *_attributes(item), *(f"{name}: {text}" for name, text in single.items())]
    if rows := _rows(item, path.rpartition("$")[2]) or (_list_rows(members) if members else []):
        place = Origin(f"{file}, object '{path}'") if path else file
        table = table_of(((row, place) for row in rows), place, sheet=path, part="object")
        yield replace(table, remarks=tuple(Text.at(text, place) for text in said if text))
    for name, member in members if depth else ():
        if "htest" not in member.classes and (name not in single or member.names):
            yield from _tables(member, f"{path}${name}".lstrip("$"), said, file, depth - 1)


def _rows(item: RObject, name: str) -> _Rows:
    """A vector's own name is its heading."""
    names, headings = item.margins()
    if "data.frame" in item.classes:
        columns = [(heading, _column(column)) for heading, column in item.children()]
        labels = [_one(column.attribute("label")) for _, column in item.children()]
        rows = _side_by_side([("", names), *columns])
        # A data set from SAS keeps its labels.
        return [[*[""] * bool(names), *labels], *rows] if rows and any(labels) else rows
    if "summary.glht" in item.classes:
        test = item.member("test")
        parts = {"estimate": "coefficients", "se": "sigma", "p": "pvalues"}
        columns = [(heading, test.member(part).texts()) for heading, part in parts.items()]
        names = test.member("coefficients").names
        same = {"df": item.member("df"), "alternative": item.member("alternative")}
        columns += [(k, v.texts() * len(names)) for k, v in same.items() if v.texts() != ["0"]]
        columns += [("margin", item.member("rhs").texts())]
        return _side_by_side([("", names), *columns])
    if len(item.shape) == 2:
        body = [[name, *row] for name, row in zip(names, item.rows(), strict=False)] or item.rows()
        return [[*[""] * bool(names), *headings], *body] if names or headings else []
    sides = [text for _, side in item.attribute("dimnames").children() for text in side.texts()]
    pairs = list(zip(item.names or sides, item.texts(), strict=False))
    return [("", name), *pairs] if pairs else []


def _list_rows(members: list[tuple[str, RObject]]) -> _Rows:
    """Tests by name, columns of one length, or single values by name."""
    if tests := [(name, test) for name, test in members if "htest" in test.classes]:
        return [("", *_TEST), *((name, *(_one(t.member(k)) for k in _TEST)) for name, t in tests)]
    columns = [(name, item.texts()) for name, item in members if not item.names and not item.shape]
    if len({len(cells) for _, cells in columns} - {0, 1}) == 1:
        return _side_by_side(columns)
    return [(name, _one(member)) for name, member in members if _is_single(member)]


def _side_by_side(columns: list[tuple[str, list[str]]]) -> _Rows:
    heights = Counter(len(cells) for _, cells in columns if len(cells) > 1)
    height = max(heights, key=heights.__getitem__, default=1)
    return list(zip(*([h, *cells] for h, cells in columns if len(cells) == height), strict=True))


def _column(column: RObject) -> list[str]:
    """The results of the package cards are in a list, one to a row."""
    return [_one(item) for _, item in column.children()] or column.texts()


def _one(item: RObject) -> str:
    return " or ".join(item.texts()[:3])


def _is_single(item: RObject) -> bool:
    return len(item.texts()) == 1 and not item.shape


def _attributes(item: RObject) -> list[str]:
    """What is noted on the object, such as the footnotes of emmeans."""
    said = []
    for name, value in item.attributes.items():
        if name not in _SHAPE and value.kind in ("text", "logical"):
            said += [text if name == "mesg" else f"{name}: {text}" for text in value.texts()[:20]]
    if "summary_emm" in item.classes and item.attribute("side").texts() == ["0"]:
        said.append("P values are two-sided")
    if (kind := _one(item.member("test").member("type"))) not in ("", "univariate"):
        said.append(f"P value adjustment: {kind}")
    return said
