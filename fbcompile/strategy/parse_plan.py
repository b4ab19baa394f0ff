"""Read the keys `looks`, `look_back` and `interim`."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import Literal

from fbcompile.common import limits
from fbcompile.common.errors import InputError, LimitError, Origin, origin_of
from fbcompile.common.names import folded
from fbcompile.common.wording import counted, did_you_mean, listing
from fbcompile.exact.expressions import Lookup
from fbcompile.exact.printing import exact_text
from fbcompile.exact.values import ONE
from fbcompile.kernel.schedule import Schedule
from fbcompile.kernel.spending import Remainder, Spending
from fbcompile.strategy.fields import Fields, is_blank, plain_number
from fbcompile.strategy.plan import Plan, falls, stalls
from fbcompile.strategy.spending_kinds import KINDS, Kind, kinds_named

_SCHEDULE_KEYS = (
    "information", "spending", "parameter", "spending_time",
    "nominal", "futility", "futility_z", "combination",
)  # fmt: skip
_INVERSE_NORMAL = ("inversenormal", "chw", "cuihungwang", "lehmacherwassmer")
_HALF = Fraction(1, 2)
_ENTRY = "{information: {IA: 200, Final: 400}, spending: obrien-fleming}"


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
    try:
        alpha = plain_number(entries.get("alpha"), "alpha", lookup)
    except InputError:  # That is reported where alpha is read.
        alpha = None
    schedules = dict.fromkeys(map(str, tested), Schedule(looks[-1:], (ONE,)))
    interim = fields.mapping({} if raw is None else raw, "'interim'", f"OS: {_ENTRY}") or {}
    for name in sorted(interim, key=schedules.__contains__):  # Families first.
        members = [name] if name in schedules else families.get(name)
        if members is None:
            message = f"'interim' names '{name}', which is no hypothesis or family."
            fields.problem(message, did_you_mean(name, [*tested, *families]), name, raw)
            continue
        try:
            if schedule := _Entry(name, looks, alpha, fields, lookup).schedule(interim[name]):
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
    alpha: Fraction | None
    fields: Fields
    lookup: Lookup

    def schedule(self, raw: object) -> Schedule | None:
        written = self._mapping(raw, f"'interim' of {self.name}", _ENTRY)
        if written is None:
            return None
        self._refuse_binding(written)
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
        nominal = self._nominal(own, looks)
        spending = self._spending(own, len(looks), len(nominal))
        time = self._time(own["spending_time"], looks, spending) if "spending_time" in own else None
        if len(looks) == 1:  # Every kind then spends the whole level.
            if spending and not spending.shares and not isinstance(time, tuple):
                self._refuse_lone_fraction(looks[0], information[0], origin)
            spending = time = None
        futility, futility_z = self._futility(own, looks)
        return Schedule(
            looks,
            information,
            spending,
            time,
            origin_of(self.name),
            nominal=nominal,
            futility=futility,
            futility_z=futility_z,
            combination=self._combination(own.get("combination"), len(looks)),
        )

    def _refuse_lone_fraction(self, look: str, amount: Fraction, origin: Origin | None) -> None:
        """At the last of several looks, though, none can be missing."""
        if amount < 1 and (look != self.looks[-1] or len(self.looks) == 1):
            last = self.looks[-1] if len(self.looks) > 1 else "its last look"
            raise InputError(
                f"{self.name} has 'spending', but only one look, at the fraction "
                f"{exact_text(amount)}: its last look is missing, so {look} would spend it all.",
                f"Add {last} to its information, with 1. For one test, remove 'spending'.",
                origin,
            )

    def _mapping(self, raw: object, place: str, example: str) -> dict[str, object] | None:
        return self.fields.mapping(raw, place, example, self.name)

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
            look: plain_number(written[look], f"{place} at {look}", self.lookup)
            for look in looks
            if look in written
        }

    def _optional(
        self, own: Mapping[str, object], key: str, what: str, looks: Sequence[str]
    ) -> dict[str, Fraction]:
        if key in own and not isinstance(own[key], Mapping):
            fix = f"Write it as in {key}: {{{looks[0]}: ...}}"
            raise InputError(f"'{key}' of {self.name} must go by look.", fix, origin_of(own[key]))
        return self._by_look(own.get(key, {}), what, looks) or {}

    def _nominal(self, own: Mapping[str, object], looks: tuple[str, ...]) -> dict[str, Fraction]:
        nominal = self._optional(own, "nominal", "nominal p-value", looks)
        place, origin = f"The nominal p-values of {self.name}", origin_of(own.get("nominal"))
        if nominal and len(looks) == 1:
            fix = "Add its later looks to 'information', or remove 'nominal'."
            raise InputError(f"{self.name} has 'nominal', but only one look.", fix, origin)
        if missing := [look for look in looks[: len(nominal)] if look not in nominal]:
            fix = f"Give one at {missing[0]} too; 0 means that it cannot be rejected there."
            raise InputError(f"{place} must be at its first looks.", fix, origin)
        if not all(0 <= p < _HALF for p in nominal.values()):
            fix = "Give p-values, such as 0.001, not z values or percentages."
            raise InputError(f"{place} must be at least 0 and below 0.5.", fix, origin)
        if len(nominal) == len(looks) and not any(nominal.values()):
            raise InputError(f"{place} are all 0.", "Leave out the last look's.", origin)
        return nominal

    def _futility(
        self, own: Mapping[str, object], looks: tuple[str, ...]
    ) -> tuple[dict[str, Fraction], dict[str, Fraction]]:
        """As effects, and as z values."""
        effects = self._optional(own, "futility", "futility bound", looks)
        z = self._optional(own, "futility_z", "futility z", looks)
        origin = origin_of(own.get("futility"), own.get("futility_z"))
        if both := [look for look in effects if look in z]:
            message = f"{self.name} has both 'futility' and 'futility_z' at {listing(both)}."
            raise InputError(message, "Keep one of them.", origin)
        if looks[-1] in effects | z:
            message = f"{self.name} has a futility bound at its last look, {looks[-1]}."
            raise InputError(message, "Remove it: no testing is left to stop.", origin)
        return effects, z

    def _combination(self, raw: object, count: int) -> Literal["inverse-normal"] | None:
        if raw is None:
            return None
        if re.sub("[^a-z]", "", str(raw).casefold()) not in _INVERSE_NORMAL:
            message = f"The combination of {self.name} cannot be '{str(raw)[:60]}'."
            raise InputError(message, "Only inverse-normal is offered.", origin_of(raw))
        if count == 1:
            message = f"{self.name} has a 'combination', but only one look."
            fix = "Add the look at which its size may change to 'information'."
            raise InputError(message, fix, origin_of(raw))
        return "inverse-normal"

    def _refuse_binding(self, written: Mapping[str, object]) -> None:
        """However it is asked for: as a key, as a value, or among the futility bounds."""
        words: list[object] = list(written)
        for key in ("futility", "futility_z"):
            bounds = written.get(key)
            words += bounds if isinstance(bounds, Mapping) else [bounds]
        for word in words:
            if word not in self.looks and "binding" in str(word).casefold():
                raise InputError(
                    "Futility is always non-binding here. A binding rule loosens the efficacy "
                    "boundaries, so the error rate is lost if the trial goes on past it, as a "
                    "monitoring committee may decide, or as it must for another hypothesis.",
                    f"Remove '{str(word)[:60]}' from {self.name}, and give the bounds by look.",
                    origin_of(word),
                )

    def _kind(self, raw: object) -> Kind:
        names = kinds_named(raw) if isinstance(raw, str) else ()
        if not names:
            message = f"The spending of {self.name} cannot be '{str(raw)[:60]}'."
            raise InputError(message, f"Use {listing(KINDS, 'or', most=None)}.", origin_of(raw))
        if len(names) > 1:
            raise InputError(
                f"The spending '{raw}' of {self.name} can mean two different boundaries.",
                f"Which is meant? Write {names[0]} for the classical one, as '{raw}' is in "
                f"gsDesign or rpact, or {names[1]} for the Lan–DeMets spending function.",
                origin_of(raw),
            )
        return KINDS[names[0]]

    def _spending(self, own: Mapping[str, object], count: int, fixed: int) -> Spending | None:
        """Of its looks, the first `fixed` have nominal p-values."""
        raw, given = own.get("spending"), own.get("parameter")
        if raw is None:
            if count - fixed <= 1 and given is None:
                return Remainder() if fixed else None
            has = counted(count - fixed, "look") + (" with no nominal p-value" if fixed else "")
            has = has if count - fixed > 1 else "a 'parameter'"
            fix = f"Add one of {listing(KINDS, 'or', most=None)}."
            raise InputError(f"{self.name} has {has}, but no 'spending'.", fix)
        kind = self._kind(raw)
        place = f"The {kind.rule.kind} spending of {self.name}"
        if fixed == count:
            message = f"{place} has no use, since every look has a nominal p-value."
            raise InputError(message, "Remove it, or the last nominal p-value.", origin_of(raw))
        if fixed and not kind.follows_nominal:
            message = f"{place} sets every look's boundary, so it cannot follow 'nominal'."
            fix = "Use a spending function, or give a nominal p-value at each interim look."
            raise InputError(message, fix, origin_of(raw))
        if kind.shares:
            return kind.rule(self._shares(given, kind, count))
        if not kind.symbol:
            if given is not None:
                raise InputError(f"{place} takes no 'parameter'.", "Remove it.", origin_of(given))
            return kind.rule()
        low, high = kind.span
        fix = f"Give its {kind.symbol} as 'parameter': one number from {low} to {high}."
        if given is None or isinstance(given, list | tuple | Mapping):
            raise InputError(f"{place} needs its {kind.symbol}.", fix, origin_of(given, raw))
        number = plain_number(given, f"The parameter of {self.name}", self.lookup)
        if not Fraction(low) <= number <= Fraction(high):
            message = f"{place} cannot have {kind.symbol} = {exact_text(number)}."
            raise InputError(message, fix, origin_of(given))
        return kind.rule(number)

    def _shares(self, raw: object, kind: Kind, count: int) -> tuple[Fraction, ...]:
        place, origin = f"The {kind.rule.kind} shares of {self.name}", origin_of(raw)
        fix = "Give 'parameter' as parts of its level, one for each of its looks, as in "
        fix += f"{kind.shares}."
        if not isinstance(raw, list | tuple) or len(raw) != count:
            raise InputError(f"{place} must be a list of {counted(count, 'number')}.", fix, origin)
        shares = tuple(plain_number(each, place, self.lookup) for each in raw)
        whole = sum(shares, Fraction(0)) if kind.rule.bonferroni else shares[-1]
        if min(shares) < 0:
            raise InputError(f"{place} cannot be negative.", fix, origin)
        if not kind.rule.bonferroni and any(now < before for before, now in pairwise(shares)):
            raise InputError(f"{place} fall from one look to the next.", fix, origin)
        if whole == self.alpha:
            parts = ", ".join(exact_text(share / whole) for share in shares)
            raise InputError(
                f"{place} come to alpha, {exact_text(whole)}, but they are parts of its level: "
                "each would be multiplied by alpha again.",
                f"Write parameter: [{parts}]",
                origin,
            )
        may_be_less = kind.rule.bonferroni and count > 1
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
