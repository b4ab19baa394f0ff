"""Check a design or a graph, however it is given."""

from collections.abc import Mapping
from dataclasses import replace
from functools import singledispatch
from os import PathLike
from typing import Any

from fbcompile.common.errors import DesignError
from fbcompile.design.check import check_design
from fbcompile.design.model import Design
from fbcompile.endpoints import checks
from fbcompile.endpoints import explain as endpoints
from fbcompile.graph.check import check_graph
from fbcompile.graph.model import HypothesisGraph
from fbcompile.looks import explain as looks
from fbcompile.looks.simes import simes_check
from fbcompile.looks.warnings import plan_warnings
from fbcompile.readers.graphs.keys import graph_from_dict
from fbcompile.readers.strategy import is_graph, read_strategy
from fbcompile.strategy.base import Strategy
from fbcompile.strategy.checked import CheckResult


def check(design: Strategy | Mapping[str, Any] | str | PathLike[str]) -> CheckResult:
    """Every problem in a design or a graph, or why it holds the error rate."""
    try:
        strategy = _opened(design)
    except DesignError as error:
        return CheckResult.of_invalid(error)
    checked = _conditions(strategy)
    doubts = [*plan_warnings(strategy), *checks.warnings(strategy)] if checked.valid else []
    simes = simes_check(strategy) if checked.valid else None
    return replace(
        checked,
        problems=(*checked.problems, *checks.problems(strategy)),
        warnings=(*checked.warnings, *doubts),
        assumptions=(*checked.assumptions, *looks.assumptions(strategy), *strategy.assumed),
        plan=tuple(looks.explain(strategy)),
        endpoints=tuple(endpoints.explain(strategy)),
        assumption_fails=bool(simes and simes.exceeds),
    )


@singledispatch
def _conditions(strategy: Strategy) -> CheckResult:
    raise NotImplementedError


_conditions.register(Design, check_design)
_conditions.register(HypothesisGraph, check_graph)


def _opened(given: Strategy | Mapping[str, Any] | str | PathLike[str]) -> Strategy:
    if isinstance(given, Mapping):
        return graph_from_dict(given) if is_graph(given) else Design.from_dict(given)
    return given if isinstance(given, Strategy) else read_strategy(given)
