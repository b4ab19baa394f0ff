"""Write files whole or not at all, and never over an input."""

from collections.abc import Iterable, Mapping
from pathlib import Path

from fbcompile.errors import InputError, Origin


def write_files(contents: Mapping[Path, str | bytes], inputs: Iterable[Path | None] = ()) -> None:
    """Text is written as UTF-8. Missing folders are made."""
    sources = [source for source in inputs if source and source.exists()]
    for path in contents:
        if path.exists() and any(path.samefile(source) for source in sources):
            raise InputError("This file is an input.", "Choose another name.", Origin(str(path)))
    for path, content in contents.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        partial = path.with_name(f".{path.name}.partial")
        partial.write_bytes(content.encode() if isinstance(content, str) else content)
        partial.replace(path)
