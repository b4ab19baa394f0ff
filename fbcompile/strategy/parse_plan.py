"""Read the keys `looks`, `look_back` and `interim`."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction

from fbcompile.common.errors import origin_of
from fbcompile.exact.expressions import Lookup
from fbcompile.strategy.fields import Fields, is_blank
from fbcompile.strategy.plan import Plan, Schedule, Spending

PLAN_KEYS = ("looks", "look_back", "interim")


def read_plan(
    entries: Mapping[str, object],
    tested: Sequence[str],
    families: Mapping[str, Sequence[str]],
    fields: Fields,
    lookup: Lookup,
) -> Plan | None:
    looks = fields.names(entries.get("looks"), "'looks'")
    if not looks:
        return None

    def numbers(raws: Sequence[object]) -> tuple[Fraction, ...]:
        return tuple(fields.number(raw, "'interim'", lookup) or Fraction(0) for raw in raws)

    def by_look(raw: object) -> dict[str, object]:
        written = fields.mapping(raw, "'interim'", "{IA1: 200, Final: 400}") or {}
        return {look: written[look] for look in looks if look in written}

    schedules = dict.fromkeys(tested, Schedule(looks[-1:], (Fraction(1),)))
    interim = fields.mapping(entries.get("interim") or {}, "'interim'", "{OS: {...}}") or {}
    for name in sorted(interim, key=lambda name: name in tested):
        own = fields.mapping(interim[name], f"'interim' of {name}", "{information: ...}") or {}
        information, raw, time = (
            by_look(own.get("information")),
            own.get("parameter"),
            own.get("spending_time"),
        )
        parameter = (
            None if is_blank(raw) else numbers(raw) if isinstance(raw, list) else numbers([raw])[0]
        )
        schedule = Schedule(
            tuple(information),
            numbers(list(information.values())),
            Spending(str(own["spending"]), parameter) if "spending" in own else None,
            None
            if is_blank(time)
            else "minimum"
            if time == "minimum"
            else numbers(list(by_look(time).values())),
            origin_of(name),
        )
        schedules |= dict.fromkeys([str(name)] if name in tested else families[name], schedule)
    return Plan(looks, fields.flag(entries.get("look_back"), "'look_back'"), schedules)
