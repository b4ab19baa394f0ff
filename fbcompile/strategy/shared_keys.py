"""The keys that mean the same in a design file and a graph file."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, TypedDict

from fbcompile.exact.expressions import Lookup
from fbcompile.exact.printing import exact_text
from fbcompile.strategy.base import Strategy
from fbcompile.strategy.fields import Fields, is_blank
from fbcompile.strategy.layout import Layout, read_layout

if TYPE_CHECKING:
    from fbcompile.strategy.endpoint import Endpoint, Period
    from fbcompile.strategy.plan import Plan

PLAN_KEYS = ("looks", "look_back", "interim")
ENDPOINT_KEYS = ("allocation", "enrolment", "endpoints")
SHARED_KEYS = ("sides", *PLAN_KEYS, "layout", *ENDPOINT_KEYS)


class Shared(TypedDict):
    sides: int | None
    plan: Plan | None
    layout: Layout
    allocation: Fraction | None
    enrolment: tuple[Period, ...]
    endpoints: Mapping[str, Endpoint]


def read_sides(raw: object, fields: Fields) -> int | None:
    sides = None if is_blank(raw) else fields.choice(raw, "'sides'", {"1": 1, "2": 2})
    return sides if isinstance(sides, int) else None


def read_shared(
    entries: Mapping[str, object],
    tested: Sequence[str],
    families: Mapping[str, Sequence[str]],
    fields: Fields,
    lookup: Lookup,
) -> Shared:
    sides, plan = read_sides(entries.get("sides"), fields), None
    if any(key in entries for key in PLAN_KEYS):
        from fbcompile.strategy.parse_plan import read_plan

        plan = read_plan(entries, tested, families, fields, lookup)
    shared = Shared(
        sides=sides,
        plan=plan,
        layout=read_layout(entries.get("layout"), [*tested, *families], fields, lookup),
        allocation=None,
        enrolment=(),
        endpoints=MappingProxyType({}),
    )
    futility = plan and any(schedule.futility for schedule in plan.schedules.values())
    if futility or not all(is_blank(entries.get(key)) for key in ENDPOINT_KEYS):
        from fbcompile.strategy import parse_endpoints as parse

        shared["allocation"] = parse.read_allocation(entries.get("allocation"), fields, lookup)
        shared["enrolment"] = parse.read_enrolment(entries.get("enrolment"), fields, lookup)
        reader = parse.EndpointReader(tested, families, plan, shared["allocation"], fields, lookup)
        shared["endpoints"] = MappingProxyType(reader.read(entries.get("endpoints")))
    return shared


def shared_of(strategy: Strategy) -> Shared:
    return Shared(
        sides=strategy.sides,
        plan=strategy.plan,
        layout=strategy.layout,
        allocation=strategy.allocation,
        enrolment=strategy.enrolment,
        endpoints=strategy.endpoints,
    )


def shared_dict(strategy: Strategy) -> dict[str, Any]:
    """The keys that it uses, as a file has them."""
    entries = {
        "sides": strategy.sides,
        "layout": strategy.layout.to_dict(),
        "allocation": strategy.allocation and exact_text(strategy.allocation),
        "enrolment": [
            {"months": exact_text(period.months), "subjects": exact_text(period.subjects)}
            for period in strategy.enrolment
        ],
        "endpoints": {name: dict(each.written) for name, each in strategy.endpoints.items()},
    }
    plan = strategy.plan.to_dict() if strategy.plan else {}
    return {key: value for key, value in entries.items() if value} | plan
