"""Simulate designs and graphs from Python."""

from __future__ import annotations

import os
import secrets
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import TypeAlias

from fbcompile.design.model import Design
from fbcompile.errors import InputError
from fbcompile.exact.expressions import evaluate
from fbcompile.graph.model import HypothesisGraph
from fbcompile.readers.correlation import read_correlation
from fbcompile.ready import Strategy
from fbcompile.simulation.result import Simulation
from fbcompile.simulation.scenario import Scenario
from fbcompile.simulation.study import run_study

Rules: TypeAlias = str | Iterable[str] | Mapping[str, str]

REPLICATES = 100_000
MOST_REPLICATES = 10**12
MOST_THREADS = 64
_USUAL_THREADS = 4


def simulate(
    strategy: Strategy,
    effects: Mapping[str, object] | None = None,
    *,
    power: Mapping[str, object] | None = None,
    correlation: object = 0,
    success: Rules = (),
    sides: int | None = None,
    replicates: int | str = REPLICATES,
    seed: int | str | None = None,
    threads: int | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Simulation:
    """The error rate and power of a design or graph, for normal test statistics.

    `effects` gives the means of z statistics by name, and `power` gives marginal powers at the
    full alpha instead. A hypothesis in neither is a true null. `correlation` is one number, a
    matrix file, or a DataFrame or mapping of mappings by name. `success` is a rule such as
    "H1 and (H2 or H3)", several, or a mapping of names to rules. `sides` is the design's if not
    given, or else 1. `progress` is called with the trials done and their total.
    """
    (result,) = compare(
        {getattr(strategy, "name", ""): strategy},
        Scenario(effects, power, correlation),
        success=success,
        sides=sides,
        replicates=replicates,
        seed=seed,
        threads=threads,
        progress=progress,
    )
    return result


def compare(
    strategies: Mapping[str, Strategy],
    scenarios: Scenario | Iterable[Scenario],
    *,
    success: Rules = (),
    sides: int | None = None,
    replicates: int | str = REPLICATES,
    seed: int | str | None = None,
    threads: int | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> tuple[Simulation, ...]:
    """Simulate named strategies on the same draws: a result for each, scenario by scenario.

    Each but the first has its paired `difference` from the first. Otherwise it is as `simulate`.
    """
    if not isinstance(strategies, Mapping) or not strategies:
        raise InputError("The strategies must be named.", "Give them as in {'A': a, 'B': b}.")
    if not all(isinstance(each, Design | HypothesisGraph) for each in strategies.values()):
        fix = "Read a file with read_design or read_graph first."
        raise InputError("Only a Design or a HypothesisGraph can be simulated.", fix)
    listed = list(scenarios) if isinstance(scenarios, Iterable) else [scenarios]
    if not listed or not all(isinstance(each, Scenario) for each in listed):
        raise InputError("A Scenario is needed, or a list of them.", "Give Scenario({'H1': 2.5}).")
    if threads is None:
        threads = min(os.cpu_count() or 1, _USUAL_THREADS)
    return run_study(
        {str(label): strategy for label, strategy in strategies.items()},
        [replace(each, correlation=read_correlation(each.correlation)) for each in listed],
        named_rules(success),
        sides=None if sides is None else _whole(sides, "sides", 1, 2),
        replicates=_whole(replicates, "replicates", 1, MOST_REPLICATES),
        # Nine digits are easy to copy into a plan, and any JSON reader keeps them.
        seed=secrets.randbelow(10**9) if seed is None else _whole(seed, "seed", 0, 2**128),
        threads=_whole(threads, "threads", 1, MOST_THREADS),
        progress=progress,
    )


def named_rules(success: Rules) -> dict[str, str]:
    """A rule with no name is called by its own text."""
    listed = [success] if isinstance(success, str) or not isinstance(success, Iterable) else success
    pairs = success.items() if isinstance(success, Mapping) else [(rule, rule) for rule in listed]
    if not all(isinstance(rule, str) for _, rule in pairs):
        raise InputError("A success rule must be text.", "Write it as in 'H1 and (H2 or H3)'.")
    return {str(name): rule for name, rule in pairs}


def _whole(raw: object, name: str, least: int, most: int) -> int:
    try:
        value = evaluate(raw)
    except InputError:
        value = None
    if value is None or value.denominator != 1 or not least <= value <= most:
        span = f"from {least} to {most:,}" if most <= MOST_REPLICATES else "of up to 38 digits"
        raise InputError(f"{name} cannot be '{str(raw)[:40]}'.", f"Use a whole number {span}.")
    return int(value)
