"""From a draft to a graph: tell weights from levels, and say what is assumed."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any

from fbcompile.common.errors import InputError, origin_of
from fbcompile.exact.alpha import read_alpha
from fbcompile.exact.printing import exact_text, shown
from fbcompile.exact.values import Value, is_negative, is_symbolic, tidy, total
from fbcompile.graph.model import HypothesisGraph
from fbcompile.readers.graphs.draft import Answers, Draft
from fbcompile.strategy.fields import is_blank

_LARGEST_ALPHA = Fraction(1, 5)  # Weights that sum to no more may be levels.
_USUAL_ALPHA = Fraction(1, 20)
_LARGER_ALPHAS = [Fraction(1, 10), Fraction(3, 20), _LARGEST_ALPHA]
_ROUNDING = Fraction(1, 200)
_BREAK = re.compile(r"[ \t]*[\r\n]\s*")


def built(draft: Draft, answers: Answers, parameters: Mapping[str, object]) -> HypothesisGraph:
    from fbcompile.readers.graphs.keys import graph_from_dict

    spec = _with_names_on_one_line(draft.spec)
    has_levels, has_alpha = "levels" in spec, not is_blank(spec.get("alpha"))
    if has_levels and not has_alpha and answers.alpha is not None:
        spec = {**spec, "alpha": answers.alpha}  # The levels stay as they are written.
    graph = graph_from_dict(spec, draft.origin, parameters)
    added = _initial_weight(graph)
    if has_levels:
        answers.taken.add("weights_are")
    elif "format_version" not in spec and _may_be_levels(added, graph, draft, answers):
        graph = _as_answered(graph, spec, answers)
        added = _initial_weight(graph)
    assumed = [*draft.assumed, *graph.assumed]
    if is_negative(tidy(added - 1)):
        assumed.append(f"The initial weights sum to {shown(added)}: the rest of alpha is not used.")
    return replace(graph, assumed=tuple(assumed)) if assumed else graph


def _initial_weight(graph: HypothesisGraph) -> Value:
    return total(part.weight * total(part.weights) for part in graph.components)


def _may_be_levels(added: Value, graph: HypothesisGraph, draft: Draft, answers: Answers) -> bool:
    most = _LARGEST_ALPHA if graph.alpha is None else max(graph.alpha, _USUAL_ALPHA)
    if is_symbolic(added) or not 0 < added <= most:
        return False
    if not draft.as_exported or answers.weights_are:
        return True
    # Our own export may have been edited, so a sum that could be its alpha is still asked about.
    alphas = _LARGER_ALPHAS if answers.alpha is None else [read_alpha(answers.alpha)]
    return added <= _USUAL_ALPHA + _ROUNDING or any(abs(added - a) <= _ROUNDING for a in alphas)


def _as_answered(
    graph: HypothesisGraph, spec: Mapping[str, object], answers: Answers
) -> HypothesisGraph:
    added = _initial_weight(graph)
    where = origin_of(spec.get("weights"), graph.origin)
    if answers.weights_are is None:
        raise InputError(
            f"The initial weights sum to {exact_text(added)}, as levels would. "
            "Weights are parts of alpha, and usually sum to 1.",
            "If they are levels, give --weights-are levels, or call them levels in the file. "
            "If they are parts of alpha, give --weights-are shares.",
            where,
        )
    if answers.weights_are == "shares":
        return graph
    answers.taken.add("weights_are")
    alpha = graph.alpha or (added if answers.alpha is None else read_alpha(answers.alpha))
    if added > alpha:
        message = f"The levels sum to {shown(added)}, which is above alpha, {shown(alpha)}."
        raise InputError(message, "Correct one or the other.", where)
    components = tuple(
        replace(part, weights=tuple(tidy(level / alpha) for level in part.weights))
        for part in graph.components
    )
    said = f"The initial weights are read as levels, as asked, with alpha {exact_text(alpha)}."
    return replace(graph, alpha=alpha, components=components, assumed=(*graph.assumed, said))


def _with_names_on_one_line(spec: Mapping[str, Any]) -> Mapping[str, Any]:
    """Names made for a figure have line breaks, which no option or table could spell."""
    written = spec.get("hypotheses")
    names = written if isinstance(written, list | tuple | Mapping) else ()
    broken = {name for name in names if isinstance(name, str) and _BREAK.search(name)}

    def mended(item: Any) -> Any:
        if isinstance(item, Mapping):
            if getattr(item, "repeats", ()):
                return item
            return {mended(key): mended(value) for key, value in item.items()}
        if isinstance(item, list | tuple):
            return list(map(mended, item))
        if isinstance(item, str) and item in broken:
            return _BREAK.sub(" ", item).strip()
        return item

    return mended(spec) if broken else spec
