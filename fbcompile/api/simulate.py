"""Simulate designs and graphs from Python."""

from __future__ import annotations

import os
import re
import secrets
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import TypeAlias

from fbcompile.common.arguments import Correlation, Numbers
from fbcompile.common.errors import InputError
from fbcompile.readers.correlation import read_correlation
from fbcompile.simulation.draws.scenario import Scenario
from fbcompile.simulation.engine import Progress
from fbcompile.simulation.results.figures import Simulation
from fbcompile.simulation.results.runs import Variant
from fbcompile.simulation.setting import Options
from fbcompile.simulation.study import run_study
from fbcompile.strategy.base import Strategy, require_strategy

Rules: TypeAlias = str | Iterable[str] | Mapping[str, str]

REPLICATES = 100_000
MOST_REPLICATES = 10**12
MOST_THREADS = 64
_USUAL_THREADS = 4
# No arithmetic, or the seed 2026-12-21 would be 1993. And 10.000 is too likely to mean 10,000.
_WHOLE = re.compile(r"\d{1,3}(,\d{3}){1,12}|\d{1,39}(\.0)?|\d{1,9}(\.\d{1,20})?[eE]\+?\d\d?")


def simulate(
    strategy: Strategy,
    effects: Numbers | None = None,
    *,
    power: Numbers | None = None,
    assume: Numbers | None = None,
    correlation: Correlation = 0,
    success: Rules = (),
    futility: bool = False,
    sides: int | None = None,
    replicates: int | str = REPLICATES,
    seed: int | str | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Simulation:
    """The error rate and power of a design or graph, for normal test statistics.

    The effects are those that its `endpoints` assume, with any changes in `assume`. Or `effects`
    gives the means of z statistics by name, and `power` marginal powers at the full alpha. A
    hypothesis with no effect is a true null. `correlation` is one number, a matrix file, or a
    DataFrame or mapping of mappings by name. `success` is a rule such as "H1 and (H2 or H3)" or
    "at least 2 of (H1, H2, H3)", several, or a mapping of names to rules. With `futility`, testing
    ends at a futility bound. `sides` is the design's if not given, or else 1. `progress` is called
    now and then with the trials done and their total, and may raise to stop the run.
    """
    require_strategy(strategy)
    scenario = Scenario(effects, power, read_correlation(correlation), assume=assume)
    rules = named_rules(success)
    options = checked_options(sides, replicates, seed, threads, futility)
    (run,) = run_study([Variant("", strategy)], [scenario], rules, options, progress)
    return run.result


def checked_options(
    sides: int | None,
    replicates: int | str,
    seed: int | str | None,
    threads: int | None,
    futility: bool = False,
) -> Options:
    """The user's options, with those left out filled in."""
    if threads is None:
        threads = min(os.cpu_count() or 1, _USUAL_THREADS)
    return Options(
        sides=None if sides is None else _whole(sides, "sides", 1, 2),
        replicates=_whole(replicates, "replicates", 1, MOST_REPLICATES),
        # Nine digits are easy to copy into a plan, and any JSON reader keeps them.
        seed=secrets.randbelow(10**9) if seed is None else _whole(seed, "seed", 0, 2**128),
        threads=_whole(threads, "threads", 1, MOST_THREADS),
        futility=bool(futility),
    )


def named_rules(success: Rules) -> dict[str, str]:
    """A rule with no name is called by its own text."""
    listed = [success] if isinstance(success, str) or not isinstance(success, Iterable) else success
    pairs = success.items() if isinstance(success, Mapping) else [(rule, rule) for rule in listed]
    if not all(isinstance(rule, str) for _, rule in pairs):
        raise InputError("A success rule must be text.", "Write it as in 'H1 and (H2 or H3)'.")
    return {str(name): rule for name, rule in pairs}


def _whole(raw: object, name: str, least: int, most: int) -> int:
    text = str(raw).strip().replace("_", "")
    value = Fraction(text.replace(",", "")) if _WHOLE.fullmatch(text) else None
    if value is None or value.denominator != 1 or not least <= value <= most:
        span = (
            f"from {least} to {most:,}" if most <= MOST_REPLICATES else "from 0, of up to 38 digits"
        )
        raise InputError(f"{name} cannot be '{str(raw)[:40]}'.", f"Use a whole number {span}.")
    return int(value)
