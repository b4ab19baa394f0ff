"""fbcompile report"""

from pathlib import Path
from typing import Annotated

import typer

from fbcompile.cli.options import (
    Alpha,
    DesignFile,
    MissingNotRejected,
    NameColumn,
    PColumn,
    PValuesFile,
    Settings,
    Sheet,
    load_design,
    load_result,
)
from fbcompile.cli.terminal import warn
from fbcompile.cli.verify import Seconds, search_progress
from fbcompile.proof.budget import DEFAULT_SECONDS


def report(
    design: DesignFile,
    output: Annotated[
        Path, typer.Option("-o", "--output", metavar="FILE", help="A .docx, .html or .md file.")
    ],
    pvalues: PValuesFile = None,
    settings: Settings = None,
    alpha: Alpha = None,
    p_column: PColumn = None,
    name_column: NameColumn = None,
    sheet: Sheet = None,
    missing_not_rejected: MissingNotRejected = False,
    budget: Seconds = DEFAULT_SECONDS,
) -> None:
    """Write the multiplicity section of a protocol or an analysis plan."""
    from fbcompile.output import write_files
    from fbcompile.pipeline import compile_design, report_files

    loaded = load_design(design, settings, alpha)
    result = load_result(loaded, pvalues, p_column, name_column, sheet, missing_not_rejected)
    with search_progress() as progress:
        compiled = compile_design(loaded, result, budget, progress)
    files = report_files(compiled, output)
    write_files(files, inputs=[design, pvalues])
    for warning in compiled.checked.warnings:
        warn(f"Warning: {warning}")
    if not compiled.verdict:
        warn(f"Warning: {compiled.verdict.summary}")
    for note in (*(result.notes if result else ()), *compiled.notes[output.name]):
        warn(f"Note: {note}")
    for path in files:
        warn(f"Wrote {path}")
