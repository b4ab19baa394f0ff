"""Open an .rds or .RData file, as the manual R Internals describes it under Serialization Formats.

Code in the file is stepped over. The library rdata would do the rest, but it stops at the compiled
functions and raw vectors that most workspaces hold.
"""

from __future__ import annotations

import io
import locale
import re
import struct
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from importlib import import_module
from typing import Any

from fbcompile.common import limits
from fbcompile.common.errors import InputError, Origin
from fbcompile.readers.files.text import foreign_reader
from fbcompile.readers.r.objects import NULL, RObject, named_list

SAVE_ALONE = 'Save the one object that is meant alone: saveRDS(x, "x.rds").'
_PACKERS = {b"\x1f\x8b": "gzip", b"BZh": "bz2", b"\xfd7zXZ\x00": "lzma"}
_ZSTD = b"\x28\xb5\x2f\xfd"
_START = re.compile(rb"(?:RD[XAB][23]\r?\n)?(?:X\n(?=\0\0\0)|B\n(?=.\0\0\0)|(A)\r?\n(?=[23]\r?\n))")
_OTHER = RObject("other")
_NA = -(2**31)

# R's numbers for the types of object.
_SYMBOL, _PAIR, _CLOSURE, _ENVIRONMENT, _PROMISE, _CALL, _SPECIAL, _BUILTIN, _STRING = range(1, 10)
_LOGICAL, _INTEGER, _DOUBLE, _COMPLEX, _STRINGS, _DOTS, _LIST = 10, 13, 14, 15, 16, 17, 19
_EXPRESSIONS, _BYTE_CODE, _POINTER, _WEAK_REFERENCE, _RAW, _S4 = range(20, 26)
_COMPACT, _CODE_PAIR, _CODE_CALL, _CODE_AGAIN, _CODE_FIRST = 238, 239, 240, 243, 244
_NULL, _REFERENCE = 254, 255
_CHAINS = (_PAIR, _CLOSURE, _PROMISE, _CALL, _DOTS)
_PACKAGES, _CONSTANTS = (247, 248, 249), (241, 242, 250, 251, 252, 253)
_HAS_ATTRIBUTES, _HAS_TAG, _LATIN_1, _UTF_8 = 1 << 9, 1 << 10, 1 << 14, 1 << 15


def is_r_file(data: bytes) -> bool:
    return data.startswith((*_PACKERS, _ZSTD)) or _START.match(data) is not None


def parse_r(data: bytes, origin: Origin) -> RObject:
    if data.startswith(_ZSTD):
        fix = 'If it is from R, save it without compress = "zstd": saveRDS(x, "x.rds").'
        raise InputError("This file is compressed with zstd, which is not read.", fix, origin)
    with foreign_reader("an R file", origin, SAVE_ALONE):
        for mark, module in _PACKERS.items():
            if data.startswith(mark):
                with import_module(module).open(io.BytesIO(data)) as file:
                    data = file.read(limits.R_BYTES + 1)
                break
        if not (start := _START.match(data)):
            raise InputError("This is a compressed file, but not R's.", "Unpack it first.", origin)
        stream = _Words(data, start) if start[1] else _Bytes(data, start)
        return _Reader(stream, limits.R_BYTES - len(data), origin).whole()


class _Bytes:
    def __init__(self, data: bytes, start: re.Match[bytes]) -> None:
        self.data, self.at = data, start.end()
        self.order = "<" if start[0].endswith(b"B\n") else ">"

    def string(self, size: int) -> bytes:
        if not 0 <= size <= len(self.data) - self.at:
            raise ValueError("it ends too soon")
        self.at += size
        return self.data[self.at - size : self.at]

    def numbers(self, code: str, count: int) -> Sequence[Any]:
        """`code` is struct's: i for integers, d for doubles and B for bytes."""
        data = self.string(count * struct.calcsize(code))
        return struct.unpack(f"{self.order}{count}{code}", data)


class _Words:
    """What R writes with ascii = TRUE."""

    def __init__(self, data: bytes, start: re.Match[bytes]) -> None:
        self.words = iter(data[start.end() :].split())

    def string(self, size: int) -> bytes:
        word = next(self.words).replace(b"\\?", b"?") if size else b""
        return word.decode("unicode_escape").encode("latin-1")

    def numbers(self, code: str, count: int) -> Sequence[Any]:
        words = [next(self.words).decode() for _ in range(count)]
        if code == "d":
            return [float.fromhex(w) if "x" in w else float(w.replace("NA", "nan")) for w in words]
        return [_NA if word == "NA" else int(word, 16 if code == "B" else 10) for word in words]


class _Reader:
    def __init__(self, stream: _Bytes | _Words, room: int, origin: Origin) -> None:
        self.stream, self.room, self.origin = stream, room, origin
        self.seen: list[RObject] = []  # What a later reference may stand for.
        self.native = ""  # The encoding of text that is not marked. Old files do not say.

    def whole(self) -> RObject:
        self.spend(0)
        version, _, _ = self.stream.numbers("i", 3)
        if version == 3:
            self.native = self.stream.string(self.integer()).decode("ascii", "replace")
        return self.item()

    def spend(self, size: int) -> None:
        self.room -= size
        if self.room < 0:
            message = f"Unpacked, the file is over the limit of {limits.R_BYTES // 10**6} MB."
            raise InputError(message, SAVE_ALONE, self.origin)

    def integer(self) -> int:
        return int(self.stream.numbers("i", 1)[0])

    def item(self, flags: int | None = None) -> RObject:
        flags = self.integer() if flags is None else flags
        kind = flags & 255
        if kind == _NULL or kind in _CONSTANTS:
            return NULL if kind == _NULL else _OTHER
        if kind == _REFERENCE:
            return self.seen[(flags >> 8 or self.integer()) - 1]
        if kind in _CHAINS:
            return self.chain(flags)
        if kind == _COMPACT:
            return self.compact()
        if kind == _SYMBOL:
            self.seen.append(self.item())
            return self.seen[-1]
        found = self.contents(kind, flags)
        return self.attributed(found) if flags & _HAS_ATTRIBUTES else found

    def attributed(self, found: RObject) -> RObject:
        return replace(found, attributes=dict(self.item().children()))

    def items(self, count: int) -> list[RObject]:
        return [self.item() for _ in range(count)]

    def contents(self, kind: int, flags: int) -> RObject:
        if kind == _STRING:
            size = self.integer()
            text = None if size < 0 else _decoded(self.stream.string(size), flags, self.native)
            return RObject("text", [text])
        if kind == _STRINGS:
            return RObject("text", [each.values[0] for each in self.items(self.integer())])
        if kind == _DOUBLE:
            values = self.stream.numbers("d", self.integer())
            return RObject("number", [value if value == value else None for value in values])
        if kind in (_LOGICAL, _INTEGER):
            values, logical = self.stream.numbers("i", self.integer()), kind == _LOGICAL
            values = [None if v == _NA else bool(v) if logical else v for v in values]
            return RObject("logical" if logical else "number", values)
        if kind == _LIST:
            return RObject("list", self.items(self.integer()))
        self.skip(kind)
        return _OTHER

    def chain(self, flags: int) -> RObject:
        """Attributes, workspaces and calls are chains of pairs, too long to read by recursion."""
        first, members = flags & 255, []
        while flags & 255 in _CHAINS:
            if flags & _HAS_ATTRIBUTES:
                self.item()
            tag = self.item().texts() if flags & _HAS_TAG else []
            members.append(("".join(tag), self.item()))
            flags = self.integer()
        self.item(flags)
        return named_list(members) if first == _PAIR else _OTHER

    def compact(self) -> RObject:
        """R stores 1:1e9 in a few bytes, and may put off turning numbers into text."""
        (name,), state = self.item().values[0].values, self.item()
        found = _OTHER
        if name in ("compact_intseq", "compact_realseq"):
            count, first, step = map(int, state.values)
            self.spend(8 * abs(count))
            found = RObject("number", range(first, first + count * step, step))
        elif name == "deferred_string":
            numbers = state.values[0].values
            found = RObject("text", [None if n is None else f"{n:.15g}" for n in numbers])
        elif name.startswith("wrap_"):
            found = state.values[0]
        return self.attributed(found)

    def skip(self, kind: int) -> None:
        if kind in (_ENVIRONMENT, _POINTER, _WEAK_REFERENCE, *_PACKAGES):
            self.seen.append(_OTHER)
        if kind == _ENVIRONMENT:
            self.integer()
            self.items(4)
        elif kind in _PACKAGES:
            self.items(self.stream.numbers("i", 2)[1])
        elif kind in (_POINTER, _EXPRESSIONS):
            self.items(2 if kind == _POINTER else self.integer())
        elif kind in (_SPECIAL, _BUILTIN):
            self.stream.string(self.integer())
        elif kind in (_RAW, _COMPLEX):
            count = self.integer()
            self.stream.numbers(*(("B", count) if kind == _RAW else ("d", 2 * count)))
        elif kind == _BYTE_CODE:
            self.integer()
            self.skip_code(kind)
        elif kind not in (_S4, _WEAK_REFERENCE):
            raise ValueError(f"it has an object of the unknown type {kind}")

    def skip_code(self, kind: int) -> None:
        while kind in (_PAIR, _CALL, _CODE_PAIR, _CODE_CALL, _CODE_FIRST):
            if kind == _CODE_FIRST:
                _, kind = self.stream.numbers("i", 2)
            self.items(2 if kind in (_CODE_PAIR, _CODE_CALL) else 1)
            self.skip_code(self.integer())
            kind = self.integer()
        if kind == _CODE_AGAIN:
            self.integer()
            return
        self.item()
        for _ in range(self.integer() if kind == _BYTE_CODE else 0):
            self.skip_code(self.integer())


def _decoded(data: bytes, flags: int, native: str) -> str:
    own = [native, "utf-8", locale.getencoding()]
    if flags & _UTF_8 or re.search("125|8859", native):  # Such a code page takes any bytes.
        own.insert(0, "utf-8")
    for each in ["cp1252"] if flags & _LATIN_1 else own:
        with suppress(ValueError, LookupError):
            return data.decode(each)
    # Before version 4.2, R on Windows saved text in the code page.
    return data.decode("cp1252", "replace")
