"""Write files whole or not at all, and never over an input."""

import errno
import ntpath
import os
import re
import shutil
import stat
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path, PureWindowsPath

from fbcompile.common.errors import InputError, Origin

_DEVICE = re.compile(r"(CON|PRN|AUX|NUL|CONIN\$|CONOUT\$|(?:COM|LPT)[1-9¹²³]) *(\..*)?", re.I)
_FORBIDDEN = re.compile(
    r'[<>:"|?*\x00-\x1f]'
)  # After a colon, the data would go to a hidden stream.


def on_windows() -> bool:
    return sys.platform == "win32"


def output_file(name: str | os.PathLike[str]) -> Path:
    """The file that the user names. Path alone would drop the separator that means a folder."""
    text = os.fspath(name)
    with _explained(text):
        if ntpath.basename(text) in ("", "."):
            raise InputError("This names a folder, not a file.", "Add a file name.")
        _check_name(text)
    return Path(text)


def write_files(contents: Mapping[Path, str | bytes], inputs: Iterable[Path | None] = ()) -> None:
    """Text is written as UTF-8. Missing folders are made. If one file fails, none changes."""
    sources = [source for source in inputs if source and os.path.isfile(source)]  # noqa: PTH113
    for path in contents:
        with _explained(path):
            _check_name(str(path))
            _check_target(path.resolve(), sources)  # new/../x is x, even if new is not there.
    with ExitStack() as undo, ExitStack() as tidy_up:
        drafts = {}
        for path, content in contents.items():
            data = content.encode(errors="replace") if isinstance(content, str) else content
            with _explained(path):
                if path.exists() and not path.is_file():  # A device or a pipe cannot be replaced.
                    path.write_bytes(data)
                else:
                    _make_folders(path.resolve().parent, undo)
                    drafts[path] = _draft(path.resolve(), data, tidy_up)
        with ExitStack() as restore:
            for path, draft in drafts.items():
                with _explained(path):
                    _swap_in(draft, path.resolve(), restore, tidy_up)
            restore.pop_all()
        undo.pop_all()


def _check_name(name: str) -> None:
    """Windows takes some names without complaint, and then keeps no such file."""
    if not on_windows():
        return
    path = PureWindowsPath(name)
    for part in path.parts[1:] if path.anchor else path.parts:
        if device := _DEVICE.fullmatch(part):
            raise InputError(f"Windows keeps the name {device[1]} for a device.", "Choose another.")
        if found := _FORBIDDEN.search(part):
            raise InputError(f"On Windows a name cannot contain '{found[0]}'.", "Leave it out.")
        if part != ".." and part.endswith((".", " ")):
            raise InputError("On Windows a name cannot end in a dot or a space.", "Leave it out.")


def _check_target(path: Path, sources: list[Path]) -> None:
    if path.is_dir():
        raise InputError("This is a folder, not a file.", "Add a file name.")
    if not path.is_file():
        return
    if any(path.samefile(source) for source in sources):
        raise InputError("This file is an input, so it is not replaced.", "Choose another name.")
    if not path.stat().st_mode & stat.S_IWUSR:
        raise InputError("The file is read-only.", "Choose another name, or make it writable.")
    path.open("r+b").close()  # On Windows this fails while Word or Excel has it open.


def _make_folders(folder: Path, undo: ExitStack) -> None:
    for missing in [each for each in (*reversed(folder.parents), folder) if not each.exists()]:
        missing.mkdir(exist_ok=True)
        undo.callback(_remove, missing)


def _spare_name(path: Path, tidy_up: ExitStack) -> Path:
    spare = path.with_name(f".{os.urandom(6).hex()}.partial")
    tidy_up.callback(_remove, spare)
    return spare


def _draft(path: Path, data: bytes, tidy_up: ExitStack) -> Path:
    draft = _spare_name(path, tidy_up)
    with draft.open("xb") as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())
    with suppress(OSError):  # There may be no old file, or a network drive may keep no modes.
        shutil.copymode(path, draft)
    return draft


def _swap_in(draft: Path, path: Path, restore: ExitStack, tidy_up: ExitStack) -> None:
    if path.exists():
        old = shutil.copy2(path, _spare_name(path, tidy_up))
        draft.replace(path)
        restore.callback(_put_back, Path(old), path)
    else:
        draft.replace(path)
        restore.callback(_remove, path)


def _put_back(old: Path, path: Path) -> None:
    with suppress(OSError):  # The first error is the one to report.
        old.replace(path)


def _remove(path: Path) -> None:
    with suppress(OSError):
        path.rmdir() if path.is_dir() else path.unlink()


@contextmanager
def _explained(path: Path | str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise error.at(Origin(str(path))) from None
    except (OSError, ValueError, RuntimeError) as error:  # A bad name; a loop of links.
        code, fix = getattr(error, "errno", None), "Check its name and folder."
        if code in (errno.EACCES, errno.EPERM, errno.EROFS, errno.EBUSY):
            fix = (
                "If it is open in Word or Excel, close it. If its folder is read-only, use another."
            )
        elif code == errno.ENOSPC:
            fix = "Free some space, or choose another drive."
        message = f"The file cannot be written: {getattr(error, 'strerror', None) or error}."
        raise InputError(message, fix, Origin(str(path))) from None
