"""Open an .rds or .RData file as a tree of plain objects. No R code is run."""

from __future__ import annotations

import io
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from typing import Any

from fbcompile.common import limits
from fbcompile.common.errors import InputError, Origin
from fbcompile.readers.files.text import foreign_reader, missing_library
from fbcompile.readers.tables.cells import cell_text

SAVE_ALONE = 'Save the one graph alone: saveRDS(graph, "graph.rds").'
_PACKERS = {b"\x1f\x8b": "gzip", b"BZh": "bz2", b"\xfd7zXZ\x00": "lzma"}
_PLAIN_STARTS = (b"X\n\0\0\0", b"A\n2\n", b"A\n3\n", b"RDX2\n", b"RDX3\n", b"RDA2\n", b"RDA3\n")
_LATIN_1 = 1 << 2  # A flag on R's strings.


def is_r_file(data: bytes) -> bool:
    return data.startswith((*_PACKERS, *_PLAIN_STARTS))


@dataclass(frozen=True)
class RObject:
    """A view of one node from `rdata`'s parser; its converter loses the shape of text matrices."""

    node: Any

    def _resolved(self) -> Any:
        return self.node.referenced_object or self.node

    @property
    def attributes(self) -> dict[str, RObject]:
        found = self._resolved().attributes
        return dict(RObject(found).children()) if found else {}

    @property
    def classes(self) -> list[str]:
        found = self.attributes.get("class")
        return found.texts() if found else []

    def children(self) -> list[tuple[str, RObject]]:
        """The members of a list or a workspace, with their names if they have any."""
        node, found = self._resolved(), []
        if node.info.type.name == "VEC":
            names = self.attributes["names"].texts() if "names" in self.attributes else []
            names += [""] * (len(node.value) - len(names))
            return list(zip(names, map(RObject, node.value), strict=True))
        while node.info.type.name == "LIST":
            name = _string(RObject(node.tag)._resolved().value) if node.tag else ""
            found.append((name, RObject(node.value[0])))
            node = node.value[1]
        return found

    def texts(self) -> list[str]:
        """The entries of a vector or matrix, column by column. Anything else has none."""
        node = self._resolved()
        if node.info.type.name == "STR":
            return list(map(_string, node.value))
        if node.info.type.name in ("REAL", "INT", "LGL"):
            return [cell_text(value) or "NA" for value in node.value.tolist()]
        return []


def _string(node: Any) -> str:
    data: bytes = b"NA" if node.value is None else node.value
    try:
        return data.decode("cp1252" if node.info.gp & _LATIN_1 else "utf-8")
    except UnicodeError:  # Before version 4.2, R on Windows saved text in the code page.
        return data.decode("cp1252", "replace")


def parse_r(data: bytes, origin: Origin) -> RObject:
    try:
        from rdata.parser import DEFAULT_ALTREP_MAP, parse_data
    except ImportError:
        raise missing_library("rdata", "an R file", origin) from None

    expanders = {
        name: _bounded(expand, origin) if name.startswith(b"compact") else expand
        for name, expand in DEFAULT_ALTREP_MAP.items()
    }
    with foreign_reader("an R file", origin, SAVE_ALONE), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # About the ending of the file's name.
        return RObject(
            parse_data(_unpacked(data, origin), altrep_constructor_dict=expanders).object
        )


def _unpacked(data: bytes, origin: Origin) -> bytes:
    for start, module in _PACKERS.items():
        if data.startswith(start):
            with import_module(module).open(io.BytesIO(data)) as file:
                data = file.read(limits.R_BYTES + 1)
            break
    if len(data) > limits.R_BYTES:
        raise _too_large(origin)
    if not data.startswith(_PLAIN_STARTS):
        raise InputError("This is a compressed file, but not R's.", "Unpack it first.", origin)
    return data


def _bounded(expand: Callable[[Any], Any], origin: Origin) -> Callable[[Any], Any]:
    """R stores 1:1e9 in a few bytes."""
    left = limits.R_BYTES

    def checked(state: Any) -> Any:
        nonlocal left
        left -= 8 * abs(state.value[0])
        if not left >= 0:
            raise _too_large(origin)
        return expand(state)

    return checked


def _too_large(origin: Origin) -> InputError:
    message = f"Unpacked, the file is over the limit of {limits.R_BYTES // 10**6} MB."
    return InputError(message, SAVE_ALONE, origin)
