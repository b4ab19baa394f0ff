"""Mappings and lists that know the line on which they start."""

from fbcompile.common import limits
from fbcompile.common.errors import InputError, Origin, Text


class LocatedMapping(dict[str, object]):
    origin: Origin
    repeats: list[Text]  # Keys that stood a second time.

    @classmethod
    def at(cls, origin: Origin) -> "LocatedMapping":
        mapping = cls()
        mapping.origin, mapping.repeats = origin, []
        return mapping

    def add(self, key: Text, value: object) -> None:
        if key in self:
            self.repeats.append(key)
        else:
            self[key] = value


class LocatedList(list[object]):
    origin: Origin

    @classmethod
    def at(cls, origin: Origin) -> "LocatedList":
        items = cls()
        items.origin = origin
        return items


def too_deep(origin: Origin) -> InputError:
    message = f"The file is nested deeper than the limit of {limits.YAML_DEPTH} levels."
    return InputError(message, "Check its brackets and indentation.", origin)


def too_many_items(most: int, origin: Origin) -> InputError:
    message = f"The file has more items than the limit of {most:,}."
    return InputError(message, "Check that it is the right file.", origin)
