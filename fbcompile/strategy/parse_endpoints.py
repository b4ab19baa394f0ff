"""Read the keys `allocation`, `enrolment` and `endpoints`."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from graphlib import CycleError, TopologicalSorter
from typing import Any

from fbcompile.common.errors import InputError, origin_of
from fbcompile.common.names import folded
from fbcompile.common.wording import did_you_mean, listing
from fbcompile.exact.expressions import Lookup
from fbcompile.exact.printing import decimal_text, exact_text
from fbcompile.exact.values import ONE
from fbcompile.kernel.schedule import Schedule
from fbcompile.strategy.endpoint import LEAST_COUNT, MEASURES, RELATIONS, Endpoint, Measure, Period
from fbcompile.strategy.fields import Fields, is_blank, plain_number
from fbcompile.strategy.plan import Plan

_WORDS = ("measure", "better", "method")
_POSITIVE = ("size", "sd", "se", "control_median", "allocation")
_PARTS = ("control", "control_incidence", "dropout", "prevalence")
KEYS = (*_WORDS, "margin", "assumed", *_POSITIVE, *_PARTS, *RELATIONS)
_ENTRY = "{measure: hazard-ratio, assumed: 0.7}"
_PERIOD = "{months: 12, subjects: 570}"
_LARGEST_HAZARD_RATIO = 10  # A larger one is a percentage.

Keys = dict[str, Any]


def read_allocation(raw: object, fields: Fields, lookup: Lookup) -> Fraction | None:
    try:
        return None if is_blank(raw) else _number("allocation", raw, "'allocation'", lookup)
    except InputError as error:
        fields.refused(error, "", raw)
        return None


def read_enrolment(raw: object, fields: Fields, lookup: Lookup) -> tuple[Period, ...]:
    if is_blank(raw) or raw in ([], ()):
        return ()
    try:
        listed = raw if isinstance(raw, list | tuple) else [raw]
        periods = tuple(_period(each, lookup) for each in listed)
        if not any(period.subjects for period in periods):
            raise InputError("'enrolment' has no subjects.", f"Write it as in: [{_PERIOD}]")
    except InputError as error:
        fields.refused(error, "", raw)
        return ()
    return periods


def _period(raw: object, lookup: Lookup) -> Period:
    place, fix = "A period of 'enrolment'", f"Write it as in: enrolment: [{_PERIOD}]"
    twice = getattr(raw, "repeats", ())
    if not isinstance(raw, Mapping) or set(raw) != {"months", "subjects"} or twice:
        raise InputError(f"{place} needs just 'months' and 'subjects'.", fix, origin_of(raw))
    months = plain_number(raw["months"], f"{place}, 'months'", lookup)
    subjects = plain_number(raw["subjects"], f"{place}, 'subjects'", lookup)
    if months <= 0 or subjects < 0:
        message = f"{place} has {exact_text(subjects)} subjects in {exact_text(months)} months."
        raise InputError(message, "Give its length, and how many join in it.", origin_of(raw))
    return Period(months, subjects)


def _number(key: str, raw: object, place: str, lookup: Lookup) -> Fraction:
    if key == "allocation" and isinstance(raw, str):
        if raw.count(":") > 1:
            fix = "Give one arm against control, as in 2:1. An endpoint may have its own."
            raise InputError(f"{place} has more than two arms.", fix, origin_of(raw))
        number = plain_number(raw.replace(":", "/"), place, lookup)  # As in 2:1.
    else:
        number = plain_number(raw, place, lookup)
    cannot = f"{place} cannot be {exact_text(number)}."
    if key == "size" and number <= 1:
        raise InputError(cannot, "Give a count of events or subjects.", origin_of(raw))
    if key in _POSITIVE and number <= 0:
        raise InputError(cannot, "Give a number above 0.", origin_of(raw))
    allowed_end = {"dropout": 0, "prevalence": 1}.get(key)
    if key in _PARTS and not 0 < number < 1 and number != allowed_end:
        raise InputError(cannot, f"It is between 0 and 1.{_as_percent(number)}", origin_of(raw))
    return number


def _as_percent(number: Fraction) -> str:
    if not 1 < abs(number) < 1000:
        return ""
    return f" For {exact_text(number)}%, write {exact_text(number / 100)}."


def check_effect(endpoint: Endpoint, effect: Fraction, place: str) -> None:
    """Refuse an effect that nobody would plan with."""
    rule = endpoint.impossible(effect)
    if endpoint.measure.name == "hazard-ratio" and effect >= _LARGEST_HAZARD_RATIO:
        rule = "That is too large for a hazard ratio."
    if rule:
        hint = _as_percent(effect) if effect > 0 or not endpoint.measure.logarithmic else ""
        raise InputError(f"{place} cannot be {exact_text(effect)}.", rule + hint)
    if endpoint.control is not None and not 0 < endpoint.control + effect < 1:
        rates = f"{exact_text(endpoint.control)} to {exact_text(endpoint.control + effect)}"
        message = f"{place} takes the rate from {rates}, which is not between 0 and 1."
        raise InputError(message, "Give the experimental rate less the control rate.")


@dataclass
class EndpointReader:
    """The first problem ends the reading, so one slip gives one error."""

    tested: Sequence[str]
    families: Mapping[str, Sequence[str]]
    plan: Plan | None
    allocation: Fraction | None
    fields: Fields
    lookup: Lookup
    origins: dict[str, Any] = field(default_factory=dict)

    def read(self, raw: object) -> dict[str, Endpoint]:
        written = {} if is_blank(raw) else raw
        try:
            stated = self._stated(
                self.fields.mapping(written, "'endpoints'", f"OS: {_ENTRY}") or {}
            )
            if self.fields.problems:
                return {}
            endpoints = self._resolved(stated)
            self._check_futility(endpoints)
        except InputError as error:
            self.fields.refused(error, "", raw)
            return {}
        return endpoints

    def _stated(self, entries: Mapping[str, object]) -> dict[str, Keys]:
        """Each hypothesis's own keys, over those of its family."""
        own = {name: self._keys(name, raw) for name, raw in entries.items()}
        stated: dict[str, Keys] = {}
        for name in sorted(own, key=self.tested.__contains__):  # Families first.
            members = [name] if name in self.tested else self.families[name]
            for member in map(str, members):
                keys = own[name]
                if member != name:
                    keys = {k: v for k, v in keys.items() if k not in RELATIONS or v != member}
                    if own.get(member, {}).get("same_as") in members:
                        keys = {}  # They come through the other, whose own keys win.
                stated[member] = stated.get(member, {}) | keys
                self.origins[member] = origin_of(name)
        return stated

    def _keys(self, name: str, raw: object) -> Keys:
        if name not in self.tested and name not in self.families:
            message = f"'endpoints' names '{name}', which is no hypothesis or family."
            fix = did_you_mean(name, [*self.tested, *self.families])
            raise InputError(message, fix, origin_of(name))
        place = f"The endpoint of {name}"
        written = self.fields.mapping(raw, place, _ENTRY, name) or {}
        keys: Keys = {}
        for key, value in self.fields.known_keys(written, KEYS, place).items():
            if is_blank(value):
                continue
            if key in _WORDS:
                keys[str(key)] = folded(str(value)[:60]).replace(" ", "-").replace("_", "-")
            elif key not in RELATIONS:
                keys[str(key)] = _number(key, value, f"'{key}' of {name}", self.lookup)
            elif str(value) in self.tested:
                keys[str(key)] = str(value)
            else:
                message = f"'{key}' of {name} must name one hypothesis, not '{str(value)[:60]}'."
                raise InputError(message, did_you_mean(str(value), self.tested), origin_of(key))
        return keys

    def _resolved(self, stated: Mapping[str, Keys]) -> dict[str, Endpoint]:
        merged: dict[str, Keys] = {}
        endpoints: dict[str, Endpoint] = {}
        for name in self._in_order(stated):
            keys = stated[name]
            if source := keys.get("same_as"):
                taken = {k: v for k, v in merged[source].items() if k not in (*RELATIONS, "size")}
                keys = taken | keys | {"same_as": endpoints[source].same_as or source}
            merged[name] = keys
            try:
                endpoint = self._endpoint(name, keys, stated[name], endpoints)
                _check_effects(name, endpoint, stated[name])
                if endpoint.subgroup_of:
                    self._check_subgroup(name, endpoint, endpoints[endpoint.subgroup_of])
            except InputError as error:
                raise error.at(self.origins[name]) from None
            own = stated[name]
            written = {
                key: own[key] if isinstance(own[key], str) else exact_text(own[key])
                for key in KEYS
                if key in own
            }
            endpoints[name] = replace(endpoint, written=written, origin=self.origins[name])
        return {str(name): endpoints[name] for name in self.tested if name in endpoints}

    def _in_order(self, stated: Mapping[str, Keys]) -> list[str]:
        """Each hypothesis after those that it refers to."""
        refers = {name: [keys[k] for k in RELATIONS if k in keys] for name, keys in stated.items()}
        for name, others in refers.items():
            if missing := [other for other in others if other not in stated]:
                message = f"The endpoint of {name} refers to {missing[0]}, which has none."
                raise InputError(message, f"Add {missing[0]} to 'endpoints'.", self.origins[name])
        try:
            return list(TopologicalSorter(refers).static_order())
        except CycleError as error:
            circle = error.args[1][::-1]
            message = f"The relations of endpoints run in a circle: {' → '.join(circle)}."
            fix = "State each relation once, on one of its two hypotheses."
            raise InputError(message, fix, self.origins[circle[0]]) from None

    def _endpoint(
        self, name: str, keys: Keys, own: Keys, earlier: Mapping[str, Endpoint]
    ) -> Endpoint:
        measure = MEASURES[_word(name, keys, "measure", tuple(MEASURES), None)]
        for key in RELATIONS:
            if key in keys and earlier[keys[key]].measure != measure:
                message = f"'{key}' of {name} is {keys[key]}, which has another measure."
                fix = (
                    f"A relation joins tests of one outcome. Correct 'measure', or remove '{key}'."
                )
                raise InputError(message, fix)
        _refuse_unused(name, keys, measure)
        source = earlier.get(keys.get("same_as", ""))
        filled: Keys = keys | {
            "measure": measure,
            "better": _word(name, keys, "better", ("higher", "lower"), measure.better),
            "method": _word(name, keys, "method", measure.methods, measure.methods[0]),
            "margin": keys.get("margin", measure.no_effect),
            "allocation": keys.get("allocation", self.allocation or ONE),
            "size": keys.get("size") or self._size(name, keys.get("same_as", ""), source),
        }
        if source and source.se and source.size and filled["size"] and "se" not in own:
            to_its_own_size = math.sqrt(source.size / filled["size"])
            filled["se"] = source.se * Fraction(to_its_own_size)
        return Endpoint(**filled)

    def _schedule(self, name: str) -> Schedule:
        return self.plan.schedules[name] if self.plan else Schedule(("",), (ONE,))

    def _size(self, name: str, same_as: str, source: Endpoint | None) -> Fraction | None:
        """That of its statistic at its last look, or else its information if that is a count."""
        own, theirs = self._schedule(name), self._by_look(same_as, source)
        count = own.information[-1] if own.information[-1] >= LEAST_COUNT else None
        return theirs.get(own.looks[-1], count)

    def _by_look(self, name: str, endpoint: Endpoint | None) -> dict[str, Fraction]:
        if not (endpoint and endpoint.size):
            return {}
        own = self._schedule(name)
        return {k: endpoint.size * part for k, part in zip(own.looks, own.fractions, strict=True)}

    def _check_subgroup(self, name: str, endpoint: Endpoint, whole: Endpoint) -> None:
        other = str(endpoint.subgroup_of)
        own, theirs = self._by_look(name, endpoint), self._by_look(other, whole)
        looks = self.plan.looks if self.plan else ("",)
        for look, size in own.items():
            later = [theirs[each] for each in looks[looks.index(look) :] if each in theirs]
            if later and size > later[0]:
                where = f" at {look}" if look else ""
                message = (
                    f"{name} is a subgroup of {other}, but is larger{where}: "
                    f"{decimal_text(size, 7)} against {decimal_text(later[0], 7)}."
                )
                raise InputError(message, "Check the sizes, and which is the subgroup.")

    def _check_futility(self, endpoints: Mapping[str, Endpoint]) -> None:
        for name, schedule in self.plan.schedules.items() if self.plan else ():
            if schedule.futility and name not in endpoints:
                message = f"'futility' of {name} is an effect, but {name} has no endpoint."
                fix = "Give its measure in 'endpoints', or state the bound as 'futility_z'."
                raise InputError(message, fix, schedule.origin)
            for look, effect in schedule.futility.items():
                try:
                    check_effect(endpoints[name], effect, f"'futility' of {name} at {look}")
                except InputError as error:
                    raise error.at(schedule.origin) from None


def _word(name: str, keys: Keys, key: str, choices: Sequence[str], default: str | None) -> str:
    word: str | None = keys.get(key, default)
    if word is None:
        raise InputError(
            f"The endpoint of {name} has no '{key}'.", f"Add {listing(choices, 'or')}."
        )
    if word not in choices:
        raise InputError(f"'{key}' of {name} cannot be '{word}'.", f"Use {listing(choices, 'or')}.")
    return word


def _refuse_unused(name: str, keys: Keys, measure: Measure) -> None:
    for key in keys:
        if key not in measure.keys and any(key in other.keys for other in MEASURES.values()):
            fix = f"Remove it. That measure takes {listing(map(repr, measure.keys))}."
            raise InputError(f"'{key}' of {name} has no use for a {measure.title}.", fix)
    if "control_median" in keys and "control_incidence" in keys:
        message = f"{name} has both 'control_median' and 'control_incidence'."
        raise InputError(message, "Keep one: either sets the control arm's hazard.")


def _check_effects(name: str, endpoint: Endpoint, own: Keys) -> None:
    check_effect(replace(endpoint, control=None), endpoint.margin, f"'margin' of {name}")
    # What is assumed for non-inferiority may well fall short of superiority on the same statistic.
    if (assumed := own.get("assumed")) is not None:
        check_effect(endpoint, assumed, f"'assumed' of {name}")
        if not endpoint.favours(assumed):
            message = (
                f"'assumed' of {name} is {exact_text(assumed)}, on the null side of its margin: "
                f"the null hypothesis is that {endpoint.null_hypothesis}."
            )
            fix = "Check 'better', and that both compare the experimental arm with control."
            raise InputError(message, fix)
