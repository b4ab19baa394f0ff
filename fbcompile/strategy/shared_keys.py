"""The keys that mean the same in a design file and a graph file."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, TypedDict

from fbcompile.exact.expressions import Lookup
from fbcompile.strategy.base import Strategy
from fbcompile.strategy.fields import Fields, is_blank
from fbcompile.strategy.layout import Layout, read_layout
from fbcompile.strategy.parse_plan import PLAN_KEYS, read_plan
from fbcompile.strategy.plan import Plan

SHARED_KEYS = ("sides", *PLAN_KEYS, "layout")


class Shared(TypedDict):
    sides: int | None
    plan: Plan | None
    layout: Layout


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
    return Shared(
        sides=read_sides(entries.get("sides"), fields),
        plan=read_plan(entries, tested, families, fields, lookup),
        layout=read_layout(entries.get("layout"), [*tested, *families], fields, lookup),
    )


def shared_of(strategy: Strategy) -> Shared:
    return Shared(sides=strategy.sides, plan=strategy.plan, layout=strategy.layout)


def shared_dict(strategy: Strategy) -> dict[str, Any]:
    """The keys that it uses, as a file has them."""
    entries = {"sides": strategy.sides, "layout": strategy.layout.to_dict()}
    plan = strategy.plan.to_dict() if strategy.plan else {}
    return {key: value for key, value in entries.items() if value} | plan
