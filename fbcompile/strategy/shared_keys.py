"""The keys that mean the same in a design file and a graph file."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from types import MappingProxyType
from typing import Any, TypedDict

from fbcompile.exact.expressions import Lookup
from fbcompile.exact.printing import exact_text
from fbcompile.strategy.base import Strategy
from fbcompile.strategy.endpoint import Endpoint, Period
from fbcompile.strategy.fields import Fields, is_blank
from fbcompile.strategy.layout import Layout, read_layout
from fbcompile.strategy.parse_endpoints import (
    ENDPOINT_KEYS,
    EndpointReader,
    read_allocation,
    read_enrolment,
)
from fbcompile.strategy.parse_plan import PLAN_KEYS, read_plan
from fbcompile.strategy.plan import Plan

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
    sides = read_sides(entries.get("sides"), fields)
    plan = read_plan(entries, tested, families, fields, lookup)
    allocation = read_allocation(entries.get("allocation"), fields, lookup)
    reader = EndpointReader(tested, families, plan, allocation, fields, lookup)
    return Shared(
        sides=sides,
        plan=plan,
        layout=read_layout(entries.get("layout"), [*tested, *families], fields, lookup),
        allocation=allocation,
        enrolment=read_enrolment(entries.get("enrolment"), fields, lookup),
        endpoints=MappingProxyType(reader.read(entries.get("endpoints"))),
    )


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
