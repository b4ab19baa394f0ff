"""What a user should know besides the answer."""

from __future__ import annotations

from collections.abc import Iterable
from enum import Enum, auto


class Kind(Enum):
    STANDING = auto()  # Whether an export is the strategy itself.
    ROUTINE = auto()  # For the user of one file. A build need not say it of each.
    MISSING = auto()  # Which p-values were not given.


class Note(str):
    """Text with a kind, for the notes that a later stage picks out."""

    kind: Kind | None = None

    @classmethod
    def of(cls, kind: Kind, text: str) -> Note:
        note = cls(text)
        note.kind = kind
        return note


def of_kind(notes: Iterable[str], kind: Kind) -> list[str]:
    return [note for note in notes if isinstance(note, Note) and note.kind is kind]
