"""Printing. Users' text stays text: no markup is read, and control characters are shown."""

from __future__ import annotations

import codecs
import errno
import functools
import io
import json
import os
import re
import stat
import sys
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from typing import ParamSpec, TextIO

import typer

from fbcompile.cli.progress import LINE
from fbcompile.common.errors import InputError, NotExactError
from fbcompile.common.output import on_windows
from fbcompile.common.text_table import aligned
from fbcompile.common.wording import one_line, visible

P = ParamSpec("P")

_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_SPELLINGS = (
    {"≤": "<=", "≥": ">=", "≠": "!=", "≈": "~", "→": "->", "←": "<-", "±": "+/-", "λ": "lambda"}
    | {"✓": "ok", "✗": "no", "•": "*"}
    | dict.fromkeys("−–—─", "-")
    | dict.fromkeys("·×", "*")
    | dict.fromkeys("‘’", "'")
    | dict.fromkeys("“”", '"')
)
_READABLE = "fbcompile-readable"


def _spelled(character: str, before: str) -> str:
    name = unicodedata.name(character, "")
    if greek := re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", name):
        word = _SPELLINGS.get(
            character, greek[2].lower() if greek[1] == "SMALL" else greek[2].title()
        )
        product = before.isdigit() or "GREEK" in unicodedata.name(before, "")
        return f"*{word}" if product else word
    plain = _SPELLINGS.get(character) or unicodedata.normalize("NFKC", character)
    if character in _SUPERSCRIPTS and before not in _SUPERSCRIPTS:
        return f"^{plain}"
    return plain if plain.isascii() else character.encode("ascii", "backslashreplace").decode()


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    text, at = error.object, error.start
    return _spelled(text[at], text[at - 1] if at else " "), at + 1


codecs.register_error(_READABLE, _spell_out)


def prepare_streams() -> None:
    """Spell out what a code page lacks in all that is printed, by libraries too."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_READABLE)


def printable(text: str, stream: TextIO) -> str:
    encoding = getattr(stream, "encoding", None) or "utf-8"
    return visible(text).encode(encoding, _READABLE).decode(encoding)


def _write(text: str, stream: TextIO) -> None:
    """If the reader has gone, as `head` does, the command goes on to its own exit code."""
    try:
        with LINE.cleared():
            print(printable(text, stream), end="", file=stream, flush=True)
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        if error.errno not in (errno.EPIPE, errno.EINVAL):  # Windows gives EINVAL.
            message = f"The output cannot be written: {error.strerror}."
            raise InputError(message, "Send it somewhere else.") from None


def say(text: str = "") -> None:
    _write(f"{text}\n", sys.stdout)


def warn(text: str) -> None:
    _write(f"{text}\n", sys.stderr)


def say_file(text: str) -> None:
    """Redirected, it is the same bytes as with -o, whatever the locale."""
    if sys.stdout.isatty():
        say(text.replace("\r\n", "\n").removesuffix("\n"))
        return
    try:
        with LINE.cleared():
            sys.stdout.flush()
            left = memoryview(text.encode(errors="replace"))
            while left:  # A large write can stop short without an error.
                left = left[sys.stdout.buffer.write(left) :]
            sys.stdout.buffer.flush()
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # Or exit would try again.
        raise InputError(
            f"The output was not written in full: {error.strerror}.",
            "Discard what was written, and use -o FILE on a drive that has room.",
        ) from None
    if on_windows() and _is_pipe(sys.stdout):  # PowerShell reads a pipe, and saves it anew.
        warn(
            "Note: To save this, use -o FILE. Windows PowerShell's > saves it as UTF-16, which R "
            "cannot read, and may change letters."
        )


def _is_pipe(stream: TextIO) -> bool:
    try:
        return stat.S_ISFIFO(os.fstat(stream.fileno()).st_mode)
    except OSError:
        return False


def say_json(data: object) -> None:
    say(json.dumps(data, indent=2))


def say_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    from rich.cells import cell_len

    table = [[printable(one_line(cell), sys.stdout) for cell in row] for row in (header, *rows)]
    lines = aligned(table, cell_len)
    say("\n".join([lines[0], "─" * max(map(cell_len, lines)), *lines[1:]]))


def guarded(command: Callable[P, None], waits: bool = False) -> Callable[P, None]:
    """With its errors explained, and progress shown unless it `waits` for the user."""

    @functools.wraps(command)
    def wrapper(*args: P.args, **kwargs: P.kwargs) -> None:
        typed_in = "-" in map(str, kwargs.values()) and sys.stdin.isatty()
        with explained(), nullcontext() if waits or typed_in else LINE.ticking():
            command(*args, **kwargs)
            _write("", sys.stdout)

    return wrapper


@contextmanager
def explained() -> Iterator[None]:
    """Turn our errors into a message and an exit code."""
    prepare_streams()
    try:
        yield
    except InputError as error:
        warn("\n\n".join(f"Error: {problem}" for problem in error.problems))
        raise typer.Exit(2) from None
    except NotExactError as error:
        warn("There is no exact answer.\n" + "\n".join(error.reasons))
        warn("Add --nearest for a valid procedure that is close, marked as inexact.")
        raise typer.Exit(1) from None
    except MemoryError:
        warn("Error: There is not enough memory.\n  Fix: Close other programs, or ask for less.")
        raise typer.Exit(2) from None
    except KeyboardInterrupt:
        warn("Stopped.")
        raise typer.Exit(130) from None
