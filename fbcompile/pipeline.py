"""The whole compiler: from a strategy to its check, graph, proof, exports, figure and report."""

from datetime import date
from pathlib import Path

from fbcompile.api.check import check
from fbcompile.api.outputs import REPORTS, Outputs
from fbcompile.common.arguments import FilePath
from fbcompile.common.errors import DesignError, InputError, LimitError, NotExactError
from fbcompile.common.output import output_file, write_files
from fbcompile.exports.targets import ALL as TARGETS
from fbcompile.figures.api import FORMATS
from fbcompile.proof.budget import DEFAULT_SECONDS, Budget
from fbcompile.proof.compare import verify_lowering
from fbcompile.proof.lowered import lower
from fbcompile.reporting.compiled import Compiled
from fbcompile.reporting.options import ReportOptions
from fbcompile.strategy.base import Strategy, require_strategy
from fbcompile.strategy.result import Result

# Every file that one build or another can write.
BUILT = (
    *(target.file for target in TARGETS),
    *(f"figure.{format}" for format in FORMATS),
    *REPORTS,
    *("boundaries.csv", "explore.html", "forest.png", "results.json"),
    *("plan-figure.png", "plan-graph.png"),
)


def compile_strategy(strategy: Strategy, result: Result | None, budget: Budget) -> Compiled:
    require_strategy(strategy)
    if result is not None and result.strategy != strategy:
        kind = strategy.kind
        raise InputError(f"The result comes from another {kind}.", f"Run this {kind} for it.")
    checked = check(strategy)
    if not checked.valid:
        raise DesignError(checked.problems)
    try:
        graph = lower(strategy, nearest=True)
    except LimitError as error:
        return Compiled(strategy, result, checked, None, None, error.problems[0].message)
    verdict = None if graph is strategy else verify_lowering(strategy, graph, budget)
    if graph.exact and verdict is not None and verdict.equivalent is False:
        raise NotExactError([f"The graph failed its proof, a fault in fbcompile. {verdict}"])
    return Compiled(strategy, result, checked, graph, verdict)


def build(compiled: Compiled, options: ReportOptions | None = None) -> Outputs:
    outputs = Outputs(compiled)
    for target in TARGETS:
        outputs.add_export(target)
    outputs.add_boundaries()
    for format in FORMATS:
        outputs.add_figure(format)
    for name in REPORTS:
        outputs.add_report(name, options or ReportOptions())
    outputs.add_explorer()
    outputs.add_results()
    return outputs


def report(
    design: Strategy,
    path: FilePath,
    *,
    result: Result | None = None,
    kind: str | None = None,
    cutoff: date | str | None = None,
    word_template: FilePath | None = None,
) -> None:
    """Write the multiplicity section as .docx, .html or .md. `result` adds the outcome.

    `kind` makes it a document for one reader: "plan", "interim" or "results". `cutoff` is the day
    of the data cut-off. `word_template` is a Word file whose styles, header and footer are used.
    """
    options = ReportOptions.of(kind, cutoff, word_template)
    outputs = Outputs(compile_strategy(design, result, Budget(DEFAULT_SECONDS)))
    inputs = [design.origin and design.origin.file, word_template]
    write_files(
        outputs.report_at(output_file(path), options), [Path(each) for each in inputs if each]
    )
