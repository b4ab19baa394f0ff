"""Test a design or a graph on a user's p-values."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from pathlib import Path

from fbcompile.design.model import Design
from fbcompile.execution.trace import run_design
from fbcompile.graph.run import run_graph
from fbcompile.readers.pvalues import read_pvalues
from fbcompile.ready import Strategy, require_numbers
from fbcompile.result import Result


def run(strategy: Strategy, pvalues: Path | Mapping[str, object]) -> Result:
    """Decisions, adjusted p-values and a trace."""
    require_numbers(strategy)
    return execute(strategy, read_pvalues(pvalues))


def execute(strategy: Strategy, p: Mapping[str, Fraction]) -> Result:
    return run_design(strategy, p) if isinstance(strategy, Design) else run_graph(strategy, p)
