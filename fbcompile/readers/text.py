"""Read a file's bytes and decode them."""

from pathlib import Path

from fbcompile import limits
from fbcompile.errors import InputError, Origin


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(limits.FILE_BYTES + 1)
    except OSError as error:
        message = f"The file cannot be read: {error.strerror}."
        raise InputError(message, "Check its name and folder.", Origin(str(path))) from None
    if len(data) > limits.FILE_BYTES:
        message = f"The file is over the limit of {limits.FILE_BYTES // 10**6} MB."
        raise InputError(message, "Check that it is the right file.", Origin(str(path)))
    return data


def read_text(path: Path) -> str:
    try:
        return read_bytes(path).decode("utf-8-sig")
    except UnicodeDecodeError:
        raise InputError("The file is not text.", "Save it as UTF-8.", Origin(str(path))) from None
