"""Export a design to another program: exactly, or marked as inexact, or not at all."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

from fbcompile.common.errors import InputError, NotExactError
from fbcompile.common.notes import Kind, Note
from fbcompile.common.wording import listing
from fbcompile.design.model import Design
from fbcompile.exact.printing import exact_text
from fbcompile.exact.values import EPSILON
from fbcompile.exports import targets
from fbcompile.exports.epsilon import check_loops, choose, number_text, read_epsilon
from fbcompile.exports.fit import Fit, fit
from fbcompile.exports.graph_file import graph_json
from fbcompile.exports.r_script import r_script
from fbcompile.exports.tables import check_table_size, matrix_csv, weights_csv
from fbcompile.exports.targets import CSV, GRAPHICALMCP, JSON, WEIGHTS, Target
from fbcompile.exports.variables import variables_of
from fbcompile.graph.model import HypothesisGraph
from fbcompile.proof.compare import verify
from fbcompile.proof.verdict import Verdict
from fbcompile.strategy.base import Strategy

_PROOF_SECONDS = 20
_GRAPHICALMCP_QUICK_NODES = 16


@dataclass(frozen=True)
class Export:
    text: str
    exact: bool
    notes: tuple[str, ...]  # What its user must know. An R script repeats them in its header.
    graph: HypothesisGraph  # What was written, with ε still an infinitesimal.


def export(design: Strategy, to: str, *, nearest: bool = False, epsilon: object = None) -> Export:
    """The design as a file for the target `to`.

    If the target cannot run the design, raises NotExactError, or with `nearest` gives a valid
    procedure that is close, marked as inexact. `epsilon` overrides the number chosen for ε.
    """
    target = targets.target_named(to)
    if not isinstance(design, Design):
        raise InputError("Only a design can be exported.", "Give a design, not a graph or a path.")
    return export_to(
        target, design, lambda graph: verify(design, graph, budget=_PROOF_SECONDS), nearest, epsilon
    )


def export_to(
    target: Target,
    design: Design,
    prove: Callable[[HypothesisGraph], Verdict],
    nearest: bool = False,
    epsilon: object = None,
) -> Export:
    given = None if epsilon is None else read_epsilon(epsilon)
    fitted = fit(design, target)
    if fitted.obstacles and not nearest:
        raise NotExactError([*(obstacle.cause for obstacle in fitted.obstacles), _advice(design)])
    _check_size(fitted, target)
    if target.needs_values:
        design.require_numbers()
    graph = fitted.graph()
    standing, *notes = _standing(graph, prove(graph))
    notes.insert(0, Note.of(Kind.STANDING, standing))
    # With parameters left open, the number for ε is chosen at a trial value of each.
    variables = variables_of(design, target, graph) if target.is_script else None
    if variables and variables.unset:
        fitted = fit(design.with_parameters(variables.values), target)
    number = None
    if target.numeric_epsilon:
        check_loops(fitted.graph() if design.free_parameters else graph, design.origin)
    if target.numeric_epsilon and graph.uses_epsilon:
        number = choose(fitted.design, fitted.blocks, given)
        notes += number.notes(design.alpha)
    elif given:
        notes.append("The number given for ε is not used, as this export needs none.")

    if target is JSON:
        text = graph_json(graph)
    elif target is WEIGHTS:
        text = weights_csv(graph)
        notes.append(f"Its weights are shares of alpha, which is {exact_text(design.alpha)}.")
        notes += ["A column max(...) takes the largest of those p-values."] * bool(graph.merged)
    elif target is CSV:
        text = matrix_csv(graph.substituted({EPSILON: number.value}) if number else graph)
        notes.append(f"The file does not hold alpha, which is {exact_text(design.alpha)}.")
        if number:
            option = f"--epsilon {number_text(number.value)}"
            notes.append(
                f"To read it back with that number as ε, give `fbcompile verify` {option}."
            )
    else:
        assert variables
        if target is GRAPHICALMCP and len(graph.hypotheses) > _GRAPHICALMCP_QUICK_NODES:
            notes.append(
                f"graphicalMCP goes through all 2^{len(graph.hypotheses)} − 1 intersections for "
                "any test, so it may be slow or run out of memory."
            )
        text = r_script(design, target, variables, number, notes)
    return Export(text, graph.exact, tuple(notes), graph)


def _check_size(fitted: Fit, target: Target) -> None:
    nodes, components = fitted.size()
    if target is WEIGHTS:
        check_table_size(nodes, components, fitted.design.origin)


@lru_cache(maxsize=1)
def _advice(design: Design) -> str:
    """Where the design does run exactly."""
    able = [f"--to {target.name}" for target in targets.ALL if _takes(design, target)]
    if others := [option for option in able if option != "--to json"]:
        return f"For an exact export use {listing(others, 'or')}; `fbcompile test` runs it too."
    advice = "No export runs this design exactly in another program; `fbcompile test` does."
    return advice + " Its exact graph is written by --to json." * bool(able)


def _takes(design: Design, target: Target) -> bool:
    fitted = fit(design, target)
    if fitted.obstacles:
        return False
    try:
        _check_size(fitted, target)
    except InputError:
        return False
    return True


def _standing(graph: HypothesisGraph, verdict: Verdict) -> list[str]:
    """Whether the graph is the design, as the proof found it."""
    if not graph.exact:
        warning = "INEXACT: this is a valid procedure, but it is not the design."
        return [warning, *graph.inexact_because, _difference(verdict)]
    if verdict.equivalent is False:
        raise NotExactError(
            [f"The graph failed its proof, which is a fault in fbcompile. {verdict}"]
        )
    limit = ", in the limit ε → 0" if graph.uses_epsilon else ""
    if verdict.equivalent is None:
        return [f"Exact by its construction{limit}. The separate proof did not finish."]
    exceptions = f", except where {listing(verdict.except_at, 'or')}" if verdict.except_at else ""
    return [f"Exact: proved to decide as the design does on all p-values{limit}{exceptions}."]


def _difference(verdict: Verdict) -> str:
    if verdict.equivalent:
        return "For this design that makes no difference: they are proved to decide alike."
    witness = verdict.witness
    if witness is None:
        return "No p-values on which they differ were found in the time allowed."
    values = [f"{name} = {exact_text(p)}" for name, p in witness.p.items() if p != 1]
    values += ["1 for the rest"] * (len(values) < len(witness.p))
    settings = "".join(f"{k} = {exact_text(value)} and " for k, value in witness.parameters.items())
    return (
        f"With {settings}the p-values {listing(values, most=None)}, the design rejects "
        f"{listing(witness.first, most=None)}; this rejects {listing(witness.second, most=None)}."
    )
