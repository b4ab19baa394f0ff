"""fbcompile report"""

from pathlib import Path
from typing import Annotated

from fbcompile.cli.opening import Opening
from fbcompile.cli.options import PValuesFile, StrategyFile, option
from fbcompile.cli.reading import Reading
from fbcompile.cli.terminal import warn
from fbcompile.cli.verify import Seconds, search_progress
from fbcompile.proof.budget import DEFAULT_SECONDS, Budget


def report(
    *,
    strategy: StrategyFile,
    output: Annotated[Path, option("--output", "FILE", "A .docx, .html or .md file.", "-o")],
    pvalues: PValuesFile = None,
    opening: Opening,
    reading: Reading,
    budget: Seconds = DEFAULT_SECONDS,
) -> None:
    """Write the multiplicity section of a protocol or an analysis plan."""
    from fbcompile.api.outputs import Outputs
    from fbcompile.common.output import write_files
    from fbcompile.pipeline import compile_strategy

    loaded = opening.open(strategy)
    result = reading.result(loaded, pvalues)
    with search_progress() as progress:
        compiled = compile_strategy(loaded, result, Budget(budget, progress))
    outputs = Outputs(compiled)
    files = outputs.report_at(output)
    write_files(files, inputs=[strategy, pvalues, opening.weights])
    for warning in compiled.checked.warnings:
        warn(f"Warning: {warning}")
    if compiled.verdict is not None and not compiled.verdict:
        warn(f"Warning: {compiled.verdict.summary}")
    for note in (*(result.notes if result else ()), *outputs.notes[output.name]):
        warn(f"Note: {note}")
    for path in files:
        warn(f"Wrote {path}")
