"""A file on disk, or its contents in memory."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TypeAlias

from fbcompile.common import limits
from fbcompile.common.errors import InputError, Origin
from fbcompile.readers.files.text import FilePath, file_origin, read_bytes


@dataclass(frozen=True)
class InMemory:
    """Typed text or an upload. Messages call it by its name, and no file is touched."""

    name: str
    content: str | bytes


Source: TypeAlias = FilePath | InMemory


def source_origin(source: Source) -> Origin:
    return Origin(source.name) if isinstance(source, InMemory) else file_origin(source)


def source_bytes(source: Source) -> bytes:
    if not isinstance(source, InMemory):
        return read_bytes(source)
    content = source.content
    data = content.encode("utf-8", "replace") if isinstance(content, str) else content
    if not data:
        raise InputError("It is empty.", "Write a design or a graph.", source_origin(source))
    if len(data) > limits.FILE_BYTES:
        message = f"The file is over the limit of {limits.FILE_BYTES // 10**6} MB."
        raise InputError(message, "Check that it is the right file.", source_origin(source))
    return data
