"""fbcompile build"""

from __future__ import annotations

import json
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fbcompile.cli.options import (
    Alpha,
    AsJson,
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
from fbcompile.cli.terminal import say, say_json, warn
from fbcompile.cli.test import result_dict, say_decisions
from fbcompile.cli.verify import EXIT_CODES, Seconds, search_progress, verdict_dict
from fbcompile.exact.printing import decimal_text
from fbcompile.proof.budget import DEFAULT_SECONDS
from fbcompile.wording import counted, listing

if TYPE_CHECKING:
    from fbcompile.pipeline import Compiled

_RESULTS = "results.json"


def build(
    design: DesignFile,
    folder: Annotated[
        Path | None,
        typer.Option(
            "-o", "--output", metavar="DIR", help="Where to write; DESIGN-build if not given."
        ),
    ] = None,
    pvalues: PValuesFile = None,
    settings: Settings = None,
    alpha: Alpha = None,
    p_column: PColumn = None,
    name_column: NameColumn = None,
    sheet: Sheet = None,
    missing_not_rejected: MissingNotRejected = False,
    budget: Seconds = DEFAULT_SECONDS,
    as_json: AsJson = False,
) -> None:
    """The main job: check, lower, prove, draw, export and report."""
    from fbcompile.output import write_files
    from fbcompile.pipeline import add_everything, compile_design

    loaded = load_design(design, settings, alpha)
    result = load_result(loaded, pvalues, p_column, name_column, sheet, missing_not_rejected)
    with search_progress() as progress:
        compiled = compile_design(loaded, result, budget, progress)
    add_everything(compiled)
    if result:
        compiled.files[_RESULTS] = json.dumps(result_dict(result), indent=2) + "\n"
    folder = folder or Path(f"{design.stem}-build")
    contents = {folder / name: content for name, content in compiled.files.items()}
    write_files(contents, inputs=[design, pvalues])

    for warning in compiled.checked.warnings:
        warn(f"Warning: {warning}")
    if as_json:
        say_json(
            {
                "valid": True,
                "exact": compiled.graph.exact,
                "proof": verdict_dict(compiled.verdict),
                "files": list(map(str, contents)),
                "skipped": compiled.skipped,
                "notes": compiled.notes,
                "result": result and result_dict(result),
            }
        )
    else:
        _say_summary(compiled, folder)
    unwritten = {*compiled.skipped, _RESULTS} - compiled.files.keys()
    if stale := sorted(name for name in unwritten if (folder / name).exists()):
        warn(f"Warning: {folder} still holds {listing(stale)} from before. Delete them.")
    if compiled.graph.exact and compiled.verdict.equivalent is None:
        raise typer.Exit(EXIT_CODES[None])


def _say_summary(compiled: Compiled, folder: Path) -> None:
    graph, checked = compiled.graph, compiled.checked
    say("Check:  The design is valid.")
    for assumption in checked.assumptions:
        say(f"        {assumption}")
    if checked.requirements:
        say(f"        Its parameters must satisfy {listing(checked.requirements)}.")
    features = [counted(len(graph.hypotheses), "node")]
    features += ["ε edges"] * graph.uses_epsilon
    features += [f"{len(graph.components)} entangled components"] * (len(graph.components) > 1)
    features += [counted(len(graph.tests), "closed-test group")] * bool(graph.tests)
    kind = "The graph" if graph.exact else "There is no exact graph. The nearest, marked inexact,"
    say(f"Lower:  {kind} has {listing(features)}.")
    say("Prove:  " + str(compiled.verdict).replace("\n", "\n        "))
    say(f"Wrote:  {folder}\n        {', '.join(compiled.files)}")
    for reason, names in _by_text(compiled.skipped.items()):
        say(f"Not written: {names}. {reason}")
    remarks = (
        (name, " ".join(notes[1:] if name.endswith(".csv") else notes))
        for name, notes in compiled.notes.items()
        if notes and not name.endswith(".R")  # An R script has them in its header.
    )
    for remark, names in _by_text(remarks):
        say(f"About {names}: {remark}")
    if compiled.result:
        say()
        levels = (f"{f.name} {decimal_text(f.level)}" for f in compiled.result.families.values())
        say(f"Family levels: {listing(levels)}.\n")
        say_decisions(compiled.result)


def _by_text(texts: Iterable[tuple[str, str]]) -> list[tuple[str, str]]:
    """Each text once, with the files that it is said of."""
    names: dict[str, list[str]] = {}
    for name, text in texts:
        names.setdefault(text, []).append(name)
    return [(text, listing(files)) for text, files in names.items()]
