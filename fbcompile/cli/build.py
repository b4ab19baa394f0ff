"""fbcompile build"""

from __future__ import annotations

import json
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fbcompile.cli.opening import Opening
from fbcompile.cli.options import AsJson, PValuesFile, StrategyFile, option
from fbcompile.cli.reading import Reading
from fbcompile.cli.terminal import say, say_json, warn
from fbcompile.cli.test import say_decisions
from fbcompile.cli.verify import EXIT_CODES, Seconds, search_progress
from fbcompile.common.notes import Kind, of_kind
from fbcompile.common.wording import counted, listing
from fbcompile.exact.printing import decimal_text
from fbcompile.proof.budget import DEFAULT_SECONDS, Budget

if TYPE_CHECKING:
    from fbcompile.api.outputs import Outputs

_RESULTS = "results.json"


def build(
    *,
    strategy: StrategyFile,
    folder: Annotated[
        Path | None, option("--output", "DIR", "Where to write; NAME-build if not given.", "-o")
    ] = None,
    pvalues: PValuesFile = None,
    opening: Opening,
    reading: Reading,
    budget: Seconds = DEFAULT_SECONDS,
    as_json: AsJson = False,
) -> None:
    """The main job: check, lower, prove, draw, export and report."""
    from fbcompile import pipeline
    from fbcompile.common.output import write_files

    loaded = opening.open(strategy)
    result = reading.result(loaded, pvalues)
    with search_progress() as progress:
        compiled = pipeline.compile_strategy(loaded, result, Budget(budget, progress))
    outputs = pipeline.build(compiled)
    if result:
        outputs.files[_RESULTS] = json.dumps(result.to_dict(), indent=2) + "\n"
    folder = folder or Path(f"{strategy.stem}-build")
    contents = {folder / name: content for name, content in outputs.files.items()}
    write_files(contents, inputs=[strategy, pvalues, opening.weights])

    verdict = compiled.verdict
    for warning in compiled.checked.warnings:
        warn(f"Warning: {warning}")
    if as_json:
        say_json(
            {
                "valid": True,
                "exact": compiled.graph.exact,
                "proof": None if verdict is None else verdict.to_dict(),
                "files": list(map(str, contents)),
                "skipped": outputs.skipped,
                "notes": outputs.notes,
                "result": result and result.to_dict(),
            }
        )
    else:
        _say_summary(outputs, folder)
    unwritten = {*outputs.skipped, _RESULTS} - outputs.files.keys()
    if stale := sorted(name for name in unwritten if (folder / name).exists()):
        warn(f"Warning: {folder} still holds {listing(stale)} from before. Delete them.")
    if compiled.graph.exact and verdict is not None and verdict.equivalent is None:
        raise typer.Exit(EXIT_CODES[None])


def _say_summary(outputs: Outputs, folder: Path) -> None:
    compiled = outputs.compiled
    graph, checked = compiled.graph, compiled.checked
    say(f"Check:  The {checked.kind} is valid.")
    for assumption in checked.assumptions:
        say(f"        {assumption}")
    if checked.requirements:
        say(f"        Its parameters must satisfy {listing(checked.requirements)}.")
    features = [counted(len(graph.hypotheses), "node")]
    features += ["ε edges"] * graph.uses_epsilon
    features += [f"{len(graph.components)} entangled components"] * (len(graph.components) > 1)
    features += [counted(len(graph.tests), "closed-test group")] * bool(graph.tests)
    kind = "The graph" if graph.exact else "There is no exact graph. The nearest, marked inexact,"
    say(f"{'Graph' if graph is compiled.strategy else 'Lower'}:  {kind} has {listing(features)}.")
    if compiled.verdict is not None:
        say("Prove:  " + str(compiled.verdict).replace("\n", "\n        "))
    say(f"Wrote:  {folder}\n        {', '.join(outputs.files)}")
    told = graph.inexact_because  # Once is enough.
    for reason, names in _by_text(outputs.skipped.items()):
        for cause in told:
            reason = reason.replace(cause, "There is no exact graph.")
        say(f"Not written: {names}. {reason}")
    remarks = (
        (name, note)
        for name, notes in outputs.notes.items()
        if not name.endswith(".R")  # An R script has them in its header.
        for note in dict.fromkeys(notes)
        if note not in of_kind(notes, Kind.STANDING) and not note.endswith(told)
    )
    for remark, names in _by_text(remarks):
        say(f"About {names}: {remark}")
    if compiled.result:
        say()
        # With recycling, a family's level counts some alpha twice.
        if compiled.result.families and not compiled.strategy.recycles:
            levels = (
                f"{f.name} {decimal_text(f.level)}" for f in compiled.result.families.values()
            )
            say(f"Family levels: {listing(levels)}.\n")
        say_decisions(compiled.result)


def _by_text(texts: Iterable[tuple[str, str]]) -> list[tuple[str, str]]:
    """Each text once, with the files that it is said of."""
    names: dict[str, list[str]] = {}
    for name, text in texts:
        names.setdefault(text, []).append(name)
    return [(text, listing(files)) for text, files in names.items()]
