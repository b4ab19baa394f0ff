"""Problems with input, and where they came from."""

from __future__ import annotations

import copy
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace

from fbcompile.common.wording import did_you_mean


@dataclass(frozen=True)
class Origin:
    file: str
    line: int | None = None
    source: str = ""

    def __str__(self) -> str:
        return self.file if self.line is None else f"{self.file}, line {self.line}"


class Text(str):
    """A string that remembers where it was read."""

    origin: Origin | None = None

    @classmethod
    def at(cls, text: str, origin: Origin) -> Text:
        located = cls(text)
        located.origin = origin
        return located


def origin_of(*candidates: object) -> Origin | None:
    """The origin of the first candidate that has one."""
    for candidate in candidates:
        origin = getattr(candidate, "origin", candidate)
        if isinstance(origin, Origin):
            return origin
    return None


@dataclass(frozen=True)
class Problem:
    message: str
    fix: str = ""
    origin: Origin | None = None
    condition: str = ""

    @property
    def line(self) -> int | None:
        return self.origin.line if self.origin else None

    def __str__(self) -> str:
        lines = [f"{self.origin}: {self.message}" if self.origin else self.message]
        if self.origin and self.origin.source.strip():
            source = self.origin.source.strip()
            lines.append(f"    | {source if len(source) <= 160 else source[:157] + '...'}")
        if self.condition:
            lines.append(f"  Breaks: {self.condition}")
        if self.fix:
            lines.append(f"  Fix: {self.fix}")
        return "\n".join(lines)


class InputError(ValueError):
    """The input or the call cannot be used. `problems` says why."""

    def __init__(self, message: str, fix: str = "", origin: Origin | None = None) -> None:
        super().__init__(message)
        self.problems: tuple[Problem, ...] = (Problem(message, fix, origin),)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))

    def at(self, origin: Origin | None, place: str = "") -> InputError:
        """The same error, with a place before its message and an origin if it had none."""
        first, *others = self.problems
        message = f"{place}: {first.message}" if place else first.message
        moved = copy.copy(self)
        moved.problems = (replace(first, message=message, origin=first.origin or origin), *others)
        return moved


class LimitError(InputError):
    """The input is too large. That is no verdict on it, so `check` does not call it invalid."""


class UnknownParameterError(InputError):
    """A value was given for `name`, which the design or graph does not have."""

    name = ""

    @classmethod
    def of(
        cls, name: str, known: Collection[str], owner: str, origin: Origin | None
    ) -> UnknownParameterError:
        fix = did_you_mean(name, known) if known else "It has no parameters to set."
        error = cls(f"{owner} has no parameter '{name}'.", fix, origin)
        error.name = name
        return error


class DesignError(InputError):
    """A design was read, but is not valid."""

    kind = "design"

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        self.args = (self.problems,)  # What copy and pickle call the class with.


class GraphError(DesignError):
    kind = "graph"


class NotExactError(Exception):
    """No exact graph or export exists. `reasons` say why, and what would do."""

    def __init__(self, reasons: Iterable[str]) -> None:
        self.reasons = tuple(reasons)
        super().__init__(self.reasons)

    def __str__(self) -> str:
        return "\n".join(self.reasons)
