"""The whole compiler: from a strategy to its check, graph, proof, exports, figure and report."""

from os import PathLike
from pathlib import Path

from fbcompile.api.check import check
from fbcompile.api.outputs import REPORTS, Outputs
from fbcompile.common.errors import DesignError, InputError, NotExactError
from fbcompile.common.output import write_files
from fbcompile.design.model import Design
from fbcompile.exports.targets import ALL as TARGETS
from fbcompile.figures.api import FORMATS
from fbcompile.proof.budget import DEFAULT_SECONDS, Budget
from fbcompile.proof.compare import verify_lowering
from fbcompile.proof.lowered import lower
from fbcompile.reporting.compiled import Compiled
from fbcompile.strategy.base import Strategy, require_strategy
from fbcompile.strategy.result import Result


def compile_strategy(strategy: Strategy, result: Result | None, budget: Budget) -> Compiled:
    require_strategy(strategy)
    if result is not None and result.strategy != strategy:
        kind = strategy.kind
        raise InputError(f"The result comes from another {kind}.", f"Run this {kind} for it.")
    checked = check(strategy)
    if not checked.valid:
        raise DesignError(checked.problems)
    graph = lower(strategy, nearest=True)
    verdict = verify_lowering(strategy, graph, budget) if isinstance(strategy, Design) else None
    if graph.exact and verdict is not None and verdict.equivalent is False:
        raise NotExactError([f"The graph failed its proof, a fault in fbcompile. {verdict}"])
    return Compiled(strategy, result, checked, graph, verdict)


def build(compiled: Compiled) -> Outputs:
    outputs = Outputs(compiled)
    for target in TARGETS:
        outputs.add_export(target)
    outputs.add_boundaries()
    for format in FORMATS:
        outputs.add_figure(format)
    for name in REPORTS:
        outputs.add_report(name)
    return outputs


def report(design: Strategy, path: str | PathLike[str], *, result: Result | None = None) -> None:
    """Write the multiplicity section as .docx, .html or .md. `result` adds the outcome."""
    outputs = Outputs(compile_strategy(design, result, Budget(DEFAULT_SECONDS)))
    write_files(outputs.report_at(Path(path)), [Path(design.origin.file)] if design.origin else [])
