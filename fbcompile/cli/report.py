"""fbcompile report"""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

from fbcompile.cli.opening import Opening
from fbcompile.cli.options import PValuesFile, StrategyFile, option
from fbcompile.cli.progress import search_progress
from fbcompile.cli.reading import Reading
from fbcompile.cli.terminal import warn
from fbcompile.cli.verify import Seconds
from fbcompile.proof.budget import DEFAULT_SECONDS, Budget


@dataclass
class Writing:
    """How to write a report. The fields are keywords of `report`."""

    kind: Annotated[
        str | None,
        option("--kind", "plan|interim|results", "A document for one reader, not the whole."),
    ] = None
    cutoff: Annotated[
        str | None, option("--cutoff", "DATE", "The data cut-off, such as 2025-03-31.")
    ] = None
    word_template: Annotated[
        Path | None,
        option("--word-template", "FILE", "A Word file whose styles, header and footer to use."),
    ] = None


def report(
    *,
    strategy: StrategyFile,
    output: Annotated[Path, option("--output", "FILE", "A .docx, .html or .md file.", "-o")],
    pvalues: PValuesFile = None,
    writing: Writing,
    opening: Opening,
    reading: Reading,
    budget: Seconds = DEFAULT_SECONDS,
) -> None:
    """Write the multiplicity section of a plan, or an interim or final report."""
    from fbcompile.api.outputs import Outputs
    from fbcompile.common.output import write_files
    from fbcompile.pipeline import compile_strategy
    from fbcompile.reporting.options import ReportOptions

    options = ReportOptions.of(**vars(writing))
    loaded = opening.open(strategy)
    result = reading.result(loaded, pvalues)
    with search_progress() as progress:
        compiled = compile_strategy(loaded, result, Budget(budget, progress))
    outputs = Outputs(compiled)
    files = outputs.report_at(output, options)
    write_files(files, inputs=[strategy, pvalues, opening.weights, writing.word_template])
    for warning in compiled.checked.warnings:
        warn(f"Warning: {warning}")
    if compiled.no_graph:
        warn(f"Note: The graph is left out. {compiled.no_graph}")
    if compiled.verdict is not None and not compiled.verdict:
        warn(f"Warning: {compiled.verdict.summary}")
    for note in (*(result.notes if result else ()), *outputs.notes[output.name]):
        warn(f"Note: {note}")
    for path in files:
        warn(f"Wrote {path}")
