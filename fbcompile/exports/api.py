"""Export a strategy to another program: exactly, or marked as inexact, or not at all."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

from fbcompile.common.arguments import Number
from fbcompile.common.errors import InputError, NotExactError
from fbcompile.common.wording import listing
from fbcompile.design.model import Design
from fbcompile.exact.values import EPSILON
from fbcompile.exports import epsilon as numeric
from fbcompile.exports import notes as say
from fbcompile.exports import tables, targets
from fbcompile.exports.base_r.script import base_r_script
from fbcompile.exports.epsilon import NumericEpsilon
from fbcompile.exports.fit import Fit, fit
from fbcompile.exports.graph_file import graph_json
from fbcompile.exports.r_script import r_script
from fbcompile.exports.targets import BASE_R, CSV, JSON, WEIGHTS, Target
from fbcompile.exports.variables import variables_of
from fbcompile.graph.model import HypothesisGraph
from fbcompile.looks.observed import plan_of
from fbcompile.proof.compare import verify
from fbcompile.proof.verdict import Verdict
from fbcompile.strategy.base import Strategy, require_strategy

_PROOF_SECONDS = 20


@dataclass(frozen=True)
class Export:
    text: str
    exact: bool
    notes: tuple[str, ...]  # What its user must know. An R script repeats them in its header.
    # What was written, with ε still an infinitesimal. None if it is a design's own rules.
    graph: HypothesisGraph | None


def export(
    design: Strategy, to: str, *, nearest: bool = False, epsilon: Number | None = None
) -> Export:
    """A design or a graph as a file for the target `to`.

    If the target cannot run it, raises NotExactError, or with `nearest` gives a valid procedure
    that is close, marked as inexact. `epsilon` overrides the number chosen for ε.
    """
    target = targets.target_named(to)
    require_strategy(design)
    return export_to(target, design, lambda _: None, nearest, epsilon)


def export_to(
    target: Target,
    strategy: Strategy,
    prove: Callable[[HypothesisGraph], Verdict | None],
    nearest: bool = False,
    epsilon: object = None,
) -> Export:
    """`prove` gives the verdict on the strategy and just that graph, if one is at hand."""
    given = None if epsilon is None else numeric.read_epsilon(epsilon)
    _check_keys(strategy, target)
    if target.is_script and strategy.alpha is None:
        fix = "Give it with --alpha 0.025, or in Python with .with_alpha(...)."
        raise InputError(
            "An R script needs alpha, and the graph states none.", fix, strategy.origin
        )
    if _takes_own_rules(strategy, target):
        return _own_rules(strategy, target, given)
    fitted = fit(strategy, target)
    if fitted.obstacles and not nearest:
        raise _refusal(strategy, fitted)
    if target is WEIGHTS:
        tables.check_table_size(*fitted.size(), strategy.origin)
    if target.needs_values and strategy.free_parameters:
        strategy.require_numbers()
    graph, verdict = fitted.graph, None
    if fitted.design or fitted.obstacles:
        verdict = prove(graph)
        if verdict is None:
            verdict = verify(strategy, graph, budget=_PROOF_SECONDS)
    return _written(strategy, target, fitted, say.standing(strategy, graph, verdict), given)


def _written(
    strategy: Strategy, target: Target, fitted: Fit, notes: list[str], given: Fraction | None
) -> Export:
    graph = fitted.graph
    variables = variables_of(strategy, target, fitted) if target.is_script else None
    if variables and variables.unset:  # The number for ε is chosen at a trial value of each.
        fitted = fit(strategy.with_parameters(variables.values), target)
    number = _number_for(fitted, given) if target.numeric_epsilon else None
    notes += number.notes(strategy.alpha) if number else say.unused(given)
    notes += say.on_use(graph, target, number)
    if variables:
        rounding = 0.0 if number else numeric.rounding_in(fitted.graph)
        text = r_script(strategy, target, variables, number, rounding, notes)
    elif target is CSV:
        text = tables.matrix_csv(graph.substituted({EPSILON: number.value}) if number else graph)
    else:
        text = graph_json(graph) if target is JSON else tables.weights_csv(graph)
    return Export(text, graph.exact, tuple(notes), graph)


def _number_for(fitted: Fit, given: Fraction | None) -> NumericEpsilon | None:
    design, graph = fitted.design, fitted.graph
    origin = (design or graph).origin
    if design:
        numeric.check_loops(graph, origin)
    if not graph.uses_epsilon:
        return None
    if design and not design.recycles:
        return numeric.choose(numeric.DesignErrors(design, fitted.blocks), given, origin)
    return numeric.choose(numeric.GraphErrors(graph), given, origin)


def _takes_own_rules(strategy: Strategy, target: Target) -> bool:
    """Whether the export needs no graph."""
    return target is BASE_R or (target is WEIGHTS and strategy.mixture is not None)


def _own_rules(strategy: Strategy, target: Target, given: Fraction | None) -> Export:
    notes = [*say.standing(strategy, None, None), *say.unused(given)]
    notes += say.on_use(strategy, target, None)
    if target is BASE_R:
        if strategy.plan and not strategy.free_parameters:
            plan_of(strategy)  # It refuses an alpha that the spending is not valid for.
        text = base_r_script(strategy, notes)
    else:
        assert isinstance(strategy, Design)
        strategy.require_numbers()
        text = tables.restricted_csv(strategy)
    graph = strategy if isinstance(strategy, HypothesisGraph) else None
    return Export(text, strategy.exact, tuple(notes), graph)


def _check_keys(strategy: Strategy, target: Target) -> None:
    _check_looks(strategy, target)
    if target is CSV and (lost := say.planning_keys(strategy)):
        cause = f"A matrix cannot record {listing(lost, 'or')}, and would open as a graph without."
        raise InputError(cause, "Use --to json, which keeps everything.", strategy.origin)


def _check_looks(strategy: Strategy, target: Target) -> None:
    """Nothing that we write may pass for a test of nominal p-values with no looks."""
    plan = strategy.plan
    if plan is None or target in (JSON, BASE_R) or (plan.look_back and target is not CSV):
        return
    cause = (
        "A matrix cannot record interim looks, and would be taken for a test without them."
        if plan.look_back
        else "This format has no interim looks, and without look-back, sequential p-values "
        "cannot stand in for them."
    )
    raise InputError(cause, "Use --to r, which takes nominal p-values by look.", strategy.origin)


def _refusal(strategy: Strategy, fitted: Fit) -> NotExactError:
    """The causes, which name no target; then what this target lacks; last, what would do."""
    causes = [obstacle.cause for obstacle in fitted.obstacles]
    lacks = dict.fromkeys(obstacle.lack for obstacle in fitted.obstacles if obstacle.lack)
    causes += [block.witness for block in fitted.blocks.values() if block.witness]
    return NotExactError([*causes, *lacks, _advice(strategy)])


@lru_cache(maxsize=1)
def _advice(strategy: Strategy) -> str:
    able = [f"--to {target.name}" for target in targets.ALL if _takes(strategy, target)]
    if others := [option for option in able if option != "--to json"]:
        return f"For an exact export use {listing(others, 'or')}; `fbcompile test` runs it too."
    advice = f"No export runs this {strategy.kind} exactly; `fbcompile test` does."
    return advice + " Its exact graph is written by --to json." * bool(able)


def _takes(strategy: Strategy, target: Target) -> bool:
    try:
        _check_keys(strategy, target)
        if target is BASE_R:
            base_r_script(strategy if strategy.alpha else strategy.with_alpha("0.025"), ())
        elif _takes_own_rules(strategy, target):
            tables.check_table_size(len(strategy.nodes), 1, None)
        elif (fitted := fit(strategy, target)).obstacles:
            return False
        elif target is WEIGHTS:
            tables.check_table_size(*fitted.size(), None)
    except InputError:
        return False
    return True
