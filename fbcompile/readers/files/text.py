"""Read a file's bytes and decode them."""

import codecs
import locale
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path

from fbcompile.common import limits
from fbcompile.common.arguments import FilePath as FilePath
from fbcompile.common.errors import InputError, Origin
from fbcompile.common.wording import nearest_name


@dataclass(frozen=True)
class InMemory:
    """A file that is not on disk, such as an upload. It goes wherever a path does."""

    name: str
    data: bytes = field(repr=False)

    def __fspath__(self) -> str:
        return self.name

    def __str__(self) -> str:
        return self.name


_DAMAGED = "Check that it is whole and has no password, or save the numbers as CSV."
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_BINARY = re.compile("[\x00-\x08\x0e-\x1a\x1c-\x1f]")
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060\xad]")
_ODD_SPACE = re.compile("[\xa0\u2000-\u200a\u202f\u3000]")
_ODD_BREAK = re.compile("\r\r?\n|[\r\x0b\x0c\x85\u2028\u2029]")
_STRAY = re.compile("[\udc80-\udcff]")
_MOST_STRAYS = 1000
_NOT_TEXT = {
    b"{\\rtf": "an RTF document",
    b"%PDF": "a PDF document",
    b"PK\x03\x04": "an Office document or a zip file",
    b"\x1f\x8b": "an R file or a compressed file",
}


def file_origin(path: FilePath) -> Origin:
    return Origin("standard input" if str(path) == "-" else str(path))


def read_bytes(path: FilePath) -> bytes:
    """The path - stands for standard input."""
    if not isinstance(path, str | PathLike):
        raise InputError(f"A {type(path).__name__} is not the name of a file.", "Give its path.")
    origin = file_origin(path)
    try:
        if isinstance(path, InMemory):
            data = path.data
        elif str(path) == "-":
            data = sys.stdin.buffer.read(limits.FILE_BYTES + 1)
        else:
            with Path(path).open("rb") as file:
                data = file.read(limits.FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        raise _unreadable(Path(path), error).at(origin) from None
    if len(data) > limits.FILE_BYTES:
        message = f"The file is over the limit of {limits.FILE_BYTES // 10**6} MB."
        raise InputError(message, "Check that it is the right file.", origin)
    if not data:
        raise InputError("The file is empty.", "Check that it was saved.", origin)
    return data


def _unreadable(path: Path, error: Exception) -> InputError:
    fix = "Check its name and folder."
    try:
        if path.is_dir():
            return InputError("This is a folder, not a file.", "Name a file in it.")
        if isinstance(error, FileNotFoundError):
            # Notepad adds .txt, and Explorer hides it.
            others = [other.name for other in path.parent.iterdir()]
            longer = [name for name in others if name.startswith(f"{path.name}.")]
            nearest = longer[0] if longer else nearest_name(path.name, others)
            fix = f"Did you mean '{nearest}'?" if nearest else fix
    except (OSError, ValueError):
        pass
    if isinstance(error, FileNotFoundError):
        return InputError("There is no such file.", fix)
    if isinstance(error, PermissionError):
        fix = "Close it in any other program, and check that you may read it."
    return InputError(f"The file cannot be read: {getattr(error, 'strerror', error)}.", fix)


def read_text(path: FilePath) -> str:
    return decode(read_bytes(path), file_origin(path))


def decode(data: bytes, origin: Origin) -> str:
    """Text with plain spaces and line ends, whichever program saved it."""
    for start, kind in _NOT_TEXT.items():
        if data.startswith(start):
            raise InputError(f"This is {kind}, not plain text.", "Save it as plain text.", origin)
    for encoding in _encodings(data):
        try:
            text = _decoded(data, encoding).rstrip("\x1a\x00")  # Old programs end files so.
        except (UnicodeError, LookupError):
            continue
        if not _BINARY.search(text):
            return _ODD_BREAK.sub("\n", plain_spaces(text)) if _needs_care(text) else text
    message = "The file is not text in UTF-8, UTF-16 or this computer's code page."
    raise InputError(message, "Check that it is the right file, and save it as UTF-8.", origin)


def _decoded(data: bytes, encoding: str) -> str:
    """A few bytes of a code page, pasted into UTF-8, must not garble all its other letters."""
    try:
        return data.decode(encoding)
    except UnicodeError:
        sound = data.decode(encoding, "ignore")
        letters = len(sound) - len(sound.encode("ascii", "ignore"))
        if encoding != "utf-8" or len(data) - len(sound.encode()) > min(letters, _MOST_STRAYS):
            raise
    escaped = data.decode(encoding, "surrogateescape")
    return _STRAY.sub(lambda byte: bytes([ord(byte[0]) % 256]).decode("cp1252"), escaped)


def _needs_care(text: str) -> bool:
    return not text.isascii() or any(character in text for character in "\r\x0b\x0c")


def plain_spaces(text: str) -> str:
    return _ODD_SPACE.sub(" ", _INVISIBLE.sub("", text))


def _encodings(data: bytes) -> list[str]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return [encoding]
    even, odd = data[0:400:2], data[1:400:2]
    if 2 * odd.count(0) > len(odd):
        return ["utf-16-le"]
    if 2 * even.count(0) > len(even):
        return ["utf-16-be"]
    return ["utf-8", locale.getencoding(), "cp1252"]


@contextmanager
def foreign_reader(kind: str, origin: Origin, fix: str = _DAMAGED) -> Iterator[None]:
    """Around another library's parser, which may raise anything on a damaged file."""
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in a Rust library is no Exception.
        cause = " ".join(str(error).split())[:100] or type(error).__name__
        raise InputError(f"This cannot be read as {kind} ({cause}).", fix, origin) from None


def missing_library(library: str, kind: str, origin: Origin) -> InputError:
    fix = f"Install it with: python -m pip install {library}. Or save the numbers as CSV."
    return InputError(f"Reading {kind} needs a library that is not installed.", fix, origin)
