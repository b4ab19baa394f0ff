"""Read the keys `looks`, `look_back` and `interim`."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import Literal

from fbcompile.common import limits
from fbcompile.common.errors import InputError, LimitError, origin_of
from fbcompile.common.names import folded
from fbcompile.common.wording import counted, did_you_mean, listing
from fbcompile.exact.expressions import Lookup, evaluate
from fbcompile.exact.printing import exact_text
from fbcompile.exact.values import ONE, is_symbolic
from fbcompile.kernel.schedule import Schedule
from fbcompile.kernel.spending import KINDS, Spending, kind_named
from fbcompile.strategy.fields import Fields, is_blank
from fbcompile.strategy.plan import Plan, falls, stalls

PLAN_KEYS = ("looks", "look_back", "interim")
_SCHEDULE_KEYS = ("information", "spending", "parameter", "spending_time")
_ENTRY = "{information: {IA: 200, Final: 400}, spending: obrien-fleming}"
_LARGEST = 10**12  # Of any number in a plan, and of its reciprocal.


def read_plan(
    entries: Mapping[str, object],
    tested: Sequence[str],
    families: Mapping[str, Sequence[str]],
    fields: Fields,
    lookup: Lookup,
) -> Plan | None:
    look_back = fields.flag(entries.get("look_back"), "'look_back'")
    raw = None if is_blank(entries.get("interim")) else entries["interim"]
    if is_blank(entries.get("looks")) or entries["looks"] in ([], ()):
        if raw or look_back:
            key = "interim" if raw else "look_back"
            fix = "Name them in order, as in looks: [IA, Final]"
            fields.problem(f"There is '{key}', but there are no 'looks'.", fix, entries[key])
        return None
    looks = _looks(entries["looks"], fields)
    if not looks:
        return None
    schedules = dict.fromkeys(map(str, tested), Schedule(looks[-1:], (ONE,)))
    interim = fields.mapping({} if raw is None else raw, "'interim'", f"OS: {_ENTRY}") or {}
    for name in sorted(interim, key=schedules.__contains__):  # Families first.
        members = [name] if name in schedules else families.get(name)
        if members is None:
            message = f"'interim' names '{name}', which is no hypothesis or family."
            fields.problem(message, did_you_mean(name, [*tested, *families]), name, raw)
            continue
        try:
            if schedule := _Entry(name, looks, fields, lookup).schedule(interim[name]):
                schedules |= dict.fromkeys(map(str, members), schedule)
        except InputError as error:
            fields.refused(error, "", name, raw)
    return Plan(looks, look_back, schedules)


def _looks(raw: object, fields: Fields) -> tuple[str, ...]:
    looks = tuple(map(str, fields.names(raw, "'looks'")))
    if len(looks) > limits.LOOKS:
        message = f"There are {len(looks)} looks, and the limit is {limits.LOOKS}."
        raise LimitError(message, "List only those at which efficacy is tested.", origin_of(raw))
    if len(set(map(folded, looks))) < len(looks):
        message = "Two looks have names that differ only in letter case or spacing."
        fields.problem(message, "Rename one of them.", raw)
    return looks


@dataclass
class _Entry:
    """One entry of `interim`. Its first problem ends the reading, so one slip gives one error."""

    name: str
    looks: tuple[str, ...]
    fields: Fields
    lookup: Lookup

    def schedule(self, raw: object) -> Schedule | None:
        written = self._mapping(raw, f"'interim' of {self.name}", _ENTRY)
        if written is None:
            return None
        if self.fields.known_keys(written, _SCHEDULE_KEYS, f"'interim' of {self.name}") != written:
            return None
        own = {key: value for key, value in written.items() if not is_blank(value)}
        if not own.get("information"):
            fix = f"Say at which looks it is tested, as in {_ENTRY}"
            raise InputError(f"'interim' of {self.name} has no 'information'.", fix)
        by_look = self._by_look(own["information"], "information", self.looks)
        if by_look is None:
            return None
        looks, information = tuple(by_look), tuple(by_look.values())
        place, origin = f"The information of {self.name}", origin_of(own["information"])
        if min(information) <= 0:
            fix = "Leave out a look at which it is not tested."
            raise InputError(f"{place} must be above 0.", fix, origin)
        for _, how in stalls(looks, information):
            fix = "Give the total so far at each look. Leave out a look that adds nothing."
            raise InputError(f"{place} {how}.", fix, origin)
        spending = self._spending(own, len(looks))
        time = self._time(own["spending_time"], looks, spending) if "spending_time" in own else None
        if len(looks) == 1:  # Every kind then spends the whole level.
            spending = time = None
        return Schedule(looks, information, spending, time, origin_of(self.name))

    def _mapping(self, raw: object, place: str, example: str) -> dict[str, object] | None:
        return self.fields.mapping(raw, place, example, self.name)

    def _number(self, raw: object, place: str) -> Fraction:
        try:
            number: Fraction = evaluate("" if raw is None else raw, self.lookup)
        except InputError as error:
            raise error.at(origin_of(raw), place) from None
        if is_symbolic(number):
            fix = "Give its parameters values: boundaries need numbers."
            raise InputError(f"{place} cannot be symbolic.", fix, origin_of(raw))
        if number and not Fraction(1, _LARGEST) <= abs(number) <= _LARGEST:
            fix = "Use a number from 1e-12 to 1e12."
            raise InputError(f"{place} is too large or too small.", fix, origin_of(raw))
        return number

    def _by_look(self, raw: object, what: str, looks: Sequence[str]) -> dict[str, Fraction] | None:
        place = f"The {what} of {self.name}"
        written = self._mapping(raw, place, f"{{{looks[0]}: 0.5, ...}}")
        if written is None:
            return None
        for look in written:
            if look not in looks:
                why = "at which it is not tested" if look in self.looks else "which is not a look"
                message = f"{place} names '{look}', {why}."
                raise InputError(message, did_you_mean(look, looks), origin_of(look))
        return {
            look: self._number(written[look], f"{place} at {look}")
            for look in looks
            if look in written
        }

    def _spending(self, own: Mapping[str, object], count: int) -> Spending | None:
        raw, given = own.get("spending"), own.get("parameter")
        if raw is None:
            if count == 1 and given is None:
                return None
            has = counted(count, "look") if count > 1 else "a 'parameter'"
            fix = f"Add one of {listing(KINDS, 'or')}."
            raise InputError(f"{self.name} has {has}, but no 'spending'.", fix)
        name = kind_named(raw) if isinstance(raw, str) else None
        if name is None:
            message = f"The spending of {self.name} cannot be '{str(raw)[:60]}'."
            raise InputError(message, f"Use {listing(KINDS, 'or')}.", origin_of(raw))
        kind, place = KINDS[name], f"The {name} spending of {self.name}"
        if kind.takes_shares:
            return Spending(name, self._shares(given, name, count))
        if not kind.symbol:
            if given is not None:
                raise InputError(f"{place} takes no 'parameter'.", "Remove it.", origin_of(given))
            return Spending(name)
        low, high = kind.span
        fix = f"Give its {kind.symbol} as 'parameter': one number from {low} to {high}."
        if given is None or isinstance(given, list | tuple | Mapping):
            raise InputError(f"{place} needs its {kind.symbol}.", fix, origin_of(given, raw))
        number = self._number(given, f"The parameter of {self.name}")
        if not Fraction(low) <= number <= Fraction(high):
            message = f"{place} cannot have {kind.symbol} = {exact_text(number)}."
            raise InputError(message, fix, origin_of(given))
        return Spending(name, number)

    def _shares(self, raw: object, kind: str, count: int) -> tuple[Fraction, ...]:
        place, origin = f"The {kind} shares of {self.name}", origin_of(raw)
        example = "[0.2, 1]" if kind == "cumulative" else "[0.2, 0.8]"
        fix = f"Give 'parameter' as parts of its level, one for each of its looks, as in {example}."
        if not isinstance(raw, list | tuple) or len(raw) != count:
            raise InputError(f"{place} must be a list of {counted(count, 'number')}.", fix, origin)
        shares = tuple(self._number(each, place) for each in raw)
        whole = shares[-1] if kind == "cumulative" else sum(shares, Fraction(0))
        if min(shares) < 0:
            raise InputError(f"{place} cannot be negative.", fix, origin)
        if kind == "cumulative" and any(now < before for before, now in pairwise(shares)):
            raise InputError(f"{place} fall from one look to the next.", fix, origin)
        may_be_less = kind == "split" and count > 1
        if whole != 1 and not (may_be_less and 0 < whole < 1):
            raise InputError(f"{place} come to {exact_text(whole)}, not 1.", fix, origin)
        return shares

    def _time(
        self, raw: object, looks: tuple[str, ...], spending: Spending | None
    ) -> tuple[Fraction, ...] | Literal["minimum"] | None:
        place, origin = f"The spending time of {self.name}", origin_of(raw)
        if spending and not spending.timed:
            message = f"{place} has no use, since {spending.kind} spending goes by look."
            raise InputError(message, "Remove it.", origin)
        if isinstance(raw, str):
            if folded(raw) in ("minimum", "min"):
                return "minimum"
            fix = f"Write minimum, or a mapping such as {{{looks[0]}: 0.5, ...}}."
            raise InputError(f"{place} cannot be '{raw[:60]}'.", fix, origin)
        by_look = self._by_look(raw, "spending time", looks)
        if by_look is None:
            return None
        if missing := [look for look in looks[:-1] if look not in by_look]:
            fix = "Give one for each of its looks; the last is 1 if left out."
            raise InputError(f"{place} is missing at {listing(missing)}.", fix, origin)
        times = tuple(by_look.get(look, ONE) for look in looks)
        fix = "Spending time runs from 0 up to 1, which it reaches at the last look."
        if min(times) < 0 or max(times) > 1:
            raise InputError(f"{place} must be from 0 to 1.", fix, origin)
        for _, how in falls(looks, times):
            raise InputError(f"{place} {how}.", fix, origin)
        if times[-1] == 0 or (len(looks) == 1 and times[-1] != 1):
            raise InputError(f"{place} ends at {exact_text(times[-1])}.", fix, origin)
        return times
