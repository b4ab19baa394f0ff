"""fbcompile build"""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fbcompile.cli.opening import Opening
from fbcompile.cli.options import AsJson, PValuesFile, StrategyFile, option
from fbcompile.cli.progress import search_progress
from fbcompile.cli.reading import Reading
from fbcompile.cli.report import Writing
from fbcompile.cli.terminal import say, say_json, warn
from fbcompile.cli.test import say_decisions
from fbcompile.cli.verify import EXIT_CODES, Seconds
from fbcompile.common.notes import Kind, of_kind
from fbcompile.common.wording import counted, listing
from fbcompile.exact.printing import decimal_text
from fbcompile.proof.budget import DEFAULT_SECONDS, Budget

if TYPE_CHECKING:
    from fbcompile.api.outputs import Outputs
    from fbcompile.reporting.compiled import Compiled
    from fbcompile.strategy.result import Result


def build(
    *,
    strategy: StrategyFile,
    folder: Annotated[
        Path | None, option("--output", "DIR", "Where to write; NAME-build if not given.", "-o")
    ] = None,
    pvalues: PValuesFile = None,
    writing: Writing,
    opening: Opening,
    reading: Reading,
    budget: Seconds = DEFAULT_SECONDS,
    as_json: AsJson = False,
) -> None:
    """The main job: check, lower, prove, draw, export and report."""
    from fbcompile import pipeline
    from fbcompile.common.output import write_files
    from fbcompile.reporting.options import ReportOptions

    options = ReportOptions.of(**vars(writing))
    loaded = opening.open(strategy)
    result = reading.result(loaded, pvalues)
    with search_progress() as progress:
        compiled = pipeline.compile_strategy(loaded, result, Budget(budget, progress))
    outputs = pipeline.build(compiled, options)
    folder = folder or Path(f"{strategy.stem}-build")
    contents = {folder / name: content for name, content in outputs.files.items()}
    inputs = [each for each in (strategy, pvalues, opening.weights, writing.word_template) if each]
    write_files(contents, inputs)
    unwritten = [folder / name for name in sorted(pipeline.BUILT) if name not in outputs.files]
    kept = {each.resolve() for each in inputs}
    stale = [path for path in unwritten if path.exists() and path.resolve() not in kept]

    graph, verdict = compiled.graph, compiled.verdict
    for warning in compiled.checked.warnings:
        warn(f"Warning: {warning}")
    if as_json:
        say_json(
            {
                "valid": True,
                "exact": graph.exact if graph else None,
                "proof": None if verdict is None else verdict.to_dict(),
                "assumptions": compiled.checked.assumptions,
                "files": list(map(str, contents)),
                "skipped": outputs.skipped,
                "stale": list(map(str, stale)),
                "notes": outputs.notes,
                "result": result and result.to_dict(),
            }
        )
    else:
        _say_proof(compiled)
        if result:
            say()
            _say_family_levels(result)
            say_decisions(result)
        say()
        _say_files(outputs, folder)
    if stale:
        names = listing((path.name for path in stale), most=None)
        warn(f"Warning: {folder} still holds {names} from before. Delete what is stale.")
    if graph and graph.exact and verdict is not None and verdict.equivalent is None:
        raise typer.Exit(EXIT_CODES[None])


def _say_proof(compiled: Compiled) -> None:
    strategy, graph, verdict = compiled.strategy, compiled.graph, compiled.verdict
    checked = compiled.checked
    say(f"Check:  The {checked.kind} is valid.")
    # What every trial with looks assumes is left to the report.
    if strategy.simes_tested or strategy.joints or strategy.assumed or strategy.calls_user_code:
        for assumption in checked.assumptions:
            say(f"        {assumption}")
    if checked.requirements:
        say(f"        Its parameters must satisfy {listing(checked.requirements)}.")
    if graph is None:
        say(f"Lower:  The graph is left out, so there is no proof. {compiled.no_graph}")
        return
    features = [counted(len(graph.hypotheses), "node")]
    if graph.uses_epsilon:
        features.append("ε edges")
    if len(graph.components) > 1:
        features.append(f"{len(graph.components)} entangled components")
    if graph.tests:
        features.append(counted(len(graph.tests), "closed-test group"))
    kind = "The graph" if graph.exact else "There is no exact graph. The nearest, marked inexact,"
    say(f"{'Graph' if graph is strategy else 'Lower'}:  {kind} has {listing(features)}.")
    if verdict is not None:
        told = verdict.summary if verdict and not verdict.reservation else str(verdict)
        say("Prove:  " + told.replace("\n", "\n        "))


def _say_family_levels(result: Result) -> None:
    # With recycling a family's level counts some alpha twice, and with looks it changes.
    if result.families and not (result.strategy.recycles or result.looks):
        levels = (f"{each.name} {decimal_text(each.level)}" for each in result.families.values())
        say(f"Family levels: {listing(levels)}.\n")


def _say_files(outputs: Outputs, folder: Path) -> None:
    say(f"Wrote:  {folder}\n        {', '.join(outputs.files)}")
    graph = outputs.compiled.graph
    told = graph.inexact_because if graph else ()  # Once is enough.
    for reason, names in _by_text(outputs.skipped.items()):
        for cause in told:
            reason = reason.replace(cause, "There is no exact graph.")
        say(f"Not written: {names}. {reason}")
    remarks = (
        (name, note)
        for name, notes in outputs.notes.items()
        if not name.endswith(".R")  # An R script has them in its header.
        for note in dict.fromkeys(notes)
        if note not in of_kind(notes, Kind.STANDING) + of_kind(notes, Kind.ROUTINE)
        and not note.endswith(told)
    )
    for remark, names in _by_text(remarks):
        say(f"About {names}: {remark}")


def _by_text(texts: Iterable[tuple[str, str]]) -> list[tuple[str, str]]:
    """Each text once, with the files that it is said of."""
    names: dict[str, list[str]] = {}
    for name, text in texts:
        names.setdefault(text, []).append(name)
    return [(text, listing(files)) for text, files in names.items()]
