"""Read a SAS data set or transport file."""

from __future__ import annotations

import io
from dataclasses import replace
from typing import Any

from fbcompile.common import limits
from fbcompile.common.errors import InputError, Origin, Text
from fbcompile.readers.files.text import foreign_reader, missing_library
from fbcompile.readers.tables.cells import Table, check_table_size, table_of

_TRANSPORT = b"HEADER RECORD*******LIB"
_MEMBER = b"HEADER RECORD*******MEMB"
_DATA_SET = bytes(12) + bytes.fromhex("c2ea8160b31411cfbd92080009c7318c181f1011")


def is_sas(data: bytes) -> bool:
    return data.startswith((_TRANSPORT, _DATA_SET))


def parse_sas(data: bytes, origin: Origin) -> Table:
    try:
        import pyreadstat
    except ImportError:
        raise missing_library("pyreadstat pandas", "a SAS file", origin) from None

    transport = data.startswith(_TRANSPORT)
    if transport and data.count(_MEMBER) > 1:
        raise InputError("The file holds several data sets.", "Export just one.", origin)
    read = pyreadstat.read_xport if transport else pyreadstat.read_sas7bdat
    with foreign_reader("a SAS file", origin):
        # A transport file does not state its encoding.
        encoding = "WINDOWS-1252" if transport and not _is_utf8(read, data) else None
        width = len(read(io.BytesIO(data), metadataonly=True, encoding=encoding)[1].column_names)
        most = min(limits.TABLE_ROWS, limits.TABLE_CELLS // max(width, 1)) + 1
        columns, about = read(
            io.BytesIO(data),
            encoding=encoding,
            row_limit=most,
            output_format="dict",
            disable_datetime_conversion=True,
        )
    records = list(zip(*columns.values(), strict=False))
    check_table_size(len(records), len(records) * width, origin)
    rows = [(row, Origin(f"{origin.file}, observation {n}")) for n, row in enumerate(records, 1)]
    # A label may say more than a name of eight letters, such as "Adj P" or "Pr > |t|".
    labels = [
        label if label != name else "" for name, label in about.column_names_to_labels.items()
    ]
    table = table_of([(labels, origin), (tuple(columns), origin), *rows], origin)
    return replace(table, remarks=(Text.at(about.file_label or "", origin),))


def _is_utf8(read: Any, data: bytes) -> bool:
    try:
        read(io.BytesIO(data), row_limit=limits.TABLE_ROWS, output_format="dict")
    except UnicodeError:
        return False
    return True
