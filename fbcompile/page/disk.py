"""The one file that the page may read and write."""

from __future__ import annotations

import codecs
import json
import os
from os import PathLike
from pathlib import Path

from fbcompile.common.errors import InputError
from fbcompile.common.output import write_files
from fbcompile.readers.files.json_tree import looks_like_json
from fbcompile.readers.files.text import InMemory, read_bytes
from fbcompile.readers.strategy import own_text

_KEEP = "Your edits are still on the page: Download text keeps a copy of them."


class OpenFile:
    def __init__(self, path: str | PathLike[str]) -> None:
        if str(path) == "-":
            raise InputError("The page cannot open standard input.", "Name a file.")
        self.data = read_bytes(path)  # As it was last read or written.
        self.path = Path(path)
        self.source = InMemory(self.path.name, self.data)
        self.text = own_text(self.source)  # None if it is a table, or comes from R.

    def save(self, text: str) -> None:
        """Whole or not at all, in the file's own format, and only over what was read."""
        name = self.path.name
        if self.text is None:
            raise InputError(f"{name} is in another format, so it is not replaced.", _KEEP)
        ending = self.path.suffix.lower()
        was_json = ending == ".json" or (ending not in (".yaml", ".yml") and _is_json(self.text))
        if was_json and not _is_json(text):
            raise InputError(f"{name} is JSON and the text is not, so it is not saved.", _KEEP)
        if not text.strip():
            raise InputError("The text is empty, so it is not saved.", "Undo brings it back.")
        if self._changed():
            message = f"{name} has changed on disk since it was opened, so it is not replaced."
            raise InputError(message, f"{_KEEP} Open can read the file again.")
        # Its line ends stay, so that a comparison of versions shows only what was edited.
        line_end = "\r\n" if b"\r\n" in self.data.replace(b"\0", b"") else "\n"  # Or UTF-16's.
        data = text.replace("\n", line_end).encode(errors="replace")
        data = codecs.BOM_UTF8 * self.data.startswith(codecs.BOM_UTF8) + data
        write_files({self.path: data})
        self.data, self.text = data, text

    def _changed(self) -> bool:
        """One that is gone can be made again, as nothing is lost by that."""
        try:
            return read_bytes(self.path) != self.data
        except InputError:
            return os.path.lexists(self.path)


def _is_json(text: str) -> bool:
    try:
        json.loads(text)
    except (ValueError, RecursionError):
        return False
    return looks_like_json(text)
