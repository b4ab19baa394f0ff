"""What a form is, and how its fields hold values."""

from __future__ import annotations

import csv
import re
from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from fbcompile.common.errors import InputError
from fbcompile.page.editing.comments import in_place_of
from fbcompile.page.editing.tree import Tree, put
from fbcompile.strategy.fields import is_blank

Values = Mapping[str, str]


@dataclass(frozen=True)
class Field:
    name: str
    label: str
    value: str = ""
    hint: str = ""
    choices: Sequence[str] | Mapping[str, str] = ()  # A mapping gives each its title.
    rare: bool = False  # Folded away unless it has a value.
    read: Callable[[str], object] = str
    starts_row: bool = False

    def meant(self, typed: str | None) -> str:
        """A box drops the line breaks of its value, which is no change by the user."""
        if typed is None or typed.strip() == self.value.replace("\n", "").strip():
            return self.value
        return typed.strip()


@dataclass(frozen=True)
class Form:
    """`apply` and `remove` carry out the operations of the edit that it was made from."""

    title: str
    fields: Sequence[Field]
    apply: Callable[[Values], None]
    remove: Callable[[], None] | None = None


def shown(raw: object) -> str:
    """A value as a field holds it."""
    if isinstance(raw, dict):
        raw = [f"{key}: {shown(value)}" for key, value in raw.items()]
    if isinstance(raw, list) and raw and all(isinstance(row, list) for row in raw):
        return "; ".join(map(shown, raw))
    if isinstance(raw, list):
        return ", ".join(_quoted(shown(item)) for item in raw)
    return "" if is_blank(raw) else str(raw)


def _quoted(item: str) -> str:
    """As in CSV, so that a name with a comma is not read back as two."""
    return '"' + item.replace('"', '""') + '"' if "," in item or item.startswith('"') else item


def listed(text: str) -> list[str]:
    rows = csv.reader(text.splitlines(), skipinitialspace=True)
    return [part.strip() for row in rows for part in row if part.strip()]


def by_name_or_listed(text: str) -> object:
    """The reverse of `shown`, for numbers."""
    parts = [part.rpartition(":") for part in listed(text)]
    if parts and all(colon for _, colon, _ in parts):
        return {name.strip(): value.strip() for name, _, value in parts}
    return listed(text)


def one_or_listed(text: str) -> object:
    """A number, a list of them, or a matrix with semicolons between its rows."""
    if ";" in text:
        return [listed(row) for row in text.split(";") if row.strip()]
    return listed(text) if "," in text and not re.fullmatch("-?[0-9]+,[0-9]+", text) else text


def count(text: str) -> str:
    """Of events or subjects, in which a comma can only set off thousands."""
    return text.replace(",", "") if re.fullmatch("[1-9][0-9]{0,2}(,[0-9]{3})+", text) else text


def filled(fields: Iterable[Field], holder: Tree) -> list[Field]:
    """With what the holder has under their names."""
    return [replace(each, value=shown(holder.get(each.name))) for each in fields]


def put_changed(holder: Tree, values: Values, fields: Iterable[Field]) -> None:
    """What the user left alone stays as it is written."""
    for each in fields:
        if values[each.name] != each.value:
            before, new = holder.get(each.name), each.read(values[each.name])
            if isinstance(before, list) and isinstance(new, list) and len(before) == len(new):
                new = list(map(in_place_of, before, new))
            if isinstance(before, dict) and isinstance(new, dict):
                new = {key: new[key] for key in before if key in new} | new
            put(holder, each.name, new)


def place_field(label: str, names: Sequence[str], name: str) -> Field:
    """Its value counts from 0. A new name goes last."""
    others = [each for each in names if each != name]
    places = ["First", *(f"After {each}" for each in others)]
    at = names.index(name) if name in names else len(others)
    return Field("place", label, str(at), choices={str(k): text for k, text in enumerate(places)})


def likely_target(names: Sequence[str], source: str, edges: Container[str]) -> str:
    """For a new edge: the next one after its source that it has no edge to."""
    at = names.index(source) if source in names else 0
    others = [*names[at + 1 :], *names[:at]]
    if not others:
        raise InputError("There is nothing for an edge to lead to.", "Add that first.")
    return next((name for name in others if name not in edges), others[0])


def unused(letter: str, taken: Sequence[str]) -> str:
    numbers = range(len(taken) + 1, 2 * len(taken) + 2)
    return next(name for k in numbers if (name := f"{letter}{k}") not in taken)
