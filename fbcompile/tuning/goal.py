"""What is to be maximised, and what must be reached."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from fbcompile.common.errors import InputError, origin_of
from fbcompile.exact.expressions import evaluate
from fbcompile.exact.printing import decimal_text

AVERAGE_POWER = "average power"


@dataclass(frozen=True)
class Goal:
    terms: Mapping[str, float]  # The weight of average power, and of success rules by name.
    rules: Mapping[str, str]  # Every success rule, in the objective or not.
    least_power: Mapping[str, float]
    target: float | None

    @classmethod
    def of(
        cls,
        objective: Mapping[str, object],
        rules: Mapping[str, str],
        least_power: Mapping[str, object],
        target: object,
    ) -> Goal:
        """A key of `objective` is a rule's name, a rule, or average power.

        With no objective it is the first rule, or else average power.
        """
        terms = {}
        for name, raw in (objective or {next(iter(rules), AVERAGE_POWER): 1}).items():
            plain = str(name).lower().replace("_", " ").replace("-", " ")
            key = AVERAGE_POWER if plain == AVERAGE_POWER and name not in rules else name
            terms[key] = weight(raw, f"The weight of '{name}'")
        if not any(terms.values()):
            raise InputError("Every weight in the objective is 0.", "Raise one of them.")
        written = {name: name for name in terms if name != AVERAGE_POWER and name not in rules}
        least = {k: _below(raw, 1, f"The least power of {k}") for k, raw in least_power.items()}
        wanted = None if target is None else _below(target, sum(terms.values()), "The target")
        return cls(terms, {**rules, **written}, least, wanted)

    @property
    def scale(self) -> float:
        """The most that the objective could be."""
        return sum(self.terms.values())

    @property
    def text(self) -> str:
        names = [f"P({name})" if name in self.rules else name for name in self.terms]
        weights = ("" if each == 1 else f"{each:g} × " for each in self.terms.values())
        return " + ".join(each + name for each, name in zip(weights, names, strict=True))


def weight(raw: object, place: str) -> float:
    value = _number(raw, place)
    if not 0 <= value <= 1e9:
        message = f"{place} is {value:g}."
        raise InputError(message, "Use a number from 0 to a billion.", origin_of(raw))
    return value


def _below(raw: object, most: float, place: str) -> float:
    value = _number(raw, place)
    if not 0 < value < most:
        fix = f"Write it as in {0.9 * most:g}" + (" or 90%." if most == 1 else ".")
        raise InputError(f"{place} is {value:g}, but must lie between 0 and {most:g}.", fix)
    return value


def _number(raw: object, place: str) -> float:
    try:
        return float(decimal_text(evaluate(raw), 17))  # By way of text, 1e999 is just infinite.
    except InputError as error:
        raise error.at(origin_of(raw), place) from None
