"""What a reader found in a file, and what the user says where the file leaves doubt."""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any

from fbcompile.common.errors import InputError, Origin, Text
from fbcompile.common.wording import did_you_mean

WEIGHTS_ARE = ("shares", "levels")
WRITE_A_FILE = "State it in a graph file"


class MissingWeightsError(InputError):
    """A matrix has no weights of its own, and no second file was named."""


def is_alphagraph(text: str) -> bool:
    return re.search(r'"format"\s*:\s*"alphagraph\.(graph|project)"', text) is not None


def refuse_weights_file(weights: object, origin: Origin) -> None:
    if weights is not None:
        message = "A file of weights is only for a matrix or an edge list, and this is not one."
        raise InputError(message, "Leave out --weights.", origin)


@dataclass
class Answers:
    weights_are: str | None = None
    graph_object: str | None = None  # Which of several in an R file.
    ignore: Collection[str] = ()
    alpha: object = None  # Given apart from the file.
    taken: set[str] = field(default_factory=set)  # The answers that some file had a use for.

    def __post_init__(self) -> None:
        self.ignore = [self.ignore] if isinstance(self.ignore, str) else list(self.ignore)
        if self.weights_are not in (None, *WEIGHTS_ARE):
            fix = did_you_mean(str(self.weights_are), WEIGHTS_ARE)
            raise InputError(f"--weights-are cannot be '{self.weights_are}'.", fix)

    def refuse_unused(self, origin: Origin | None) -> None:
        if self.weights_are == "levels" and "weights_are" not in self.taken:
            message = "There are no initial weights here that could be levels."
            raise InputError(message, "Leave out --weights-are.", origin)
        if self.graph_object is not None and "graph_object" not in self.taken:
            message = "There is no R file here with several objects to choose from."
            raise InputError(message, "Leave out --graph-object.", origin)


@dataclass(frozen=True)
class Doubt:
    """Something that may bear on the meaning and cannot be used. It stops the run."""

    name: str  # What --ignore calls it.
    message: str
    fix: str
    origin: Origin | None = None


@dataclass
class Draft:
    spec: dict[str, Any]  # With the keys of a graph file. No `tests` means that none is stated.
    origin: Origin
    assumed: list[str] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    notes: list[Text] = field(default_factory=list)  # Titles, footnotes and the like.
    as_exported: bool = (
        False  # Laid out exactly as `lower --to csv` writes, where weights are shares.
    )

    def doubt(self, name: str, message: str, fix: str, origin: Origin | None = None) -> None:
        self.doubts.append(Doubt(name, message, fix, origin))

    def note(self, *texts: str) -> None:
        self.notes += [Text.at(text, self.origin) for text in texts]

    def state(self, key: str, value: object) -> None:
        """A second value for a key must agree with the first."""
        if self.spec.setdefault(key, value) != value:
            message = f"The file contradicts itself about the graph's {key}."
            raise InputError(message, "Remove the one that is not meant.", self.origin)

    @property
    def has_epsilon(self) -> bool:
        parts = self.spec.get("components", [self.spec])
        entries = str([part["transitions"] for part in parts])
        return "epsilon" in entries.casefold() or "ε" in entries
