"""Put the base R script together: the strategy as data, then the functions that it uses."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from fbcompile.exact.printing import exact_text
from fbcompile.exact.values import Value
from fbcompile.exports.base_r.library import definitions, every_name
from fbcompile.exports.base_r.strategy import Statement
from fbcompile.exports.r_header import alpha_line, header, labels, must_be_set
from fbcompile.exports.r_text import arithmetic, call, comment, identifiers, strings
from fbcompile.strategy.base import Strategy

_DATA_NAMES = (
    *("alpha", "hypotheses", "families", "mixture", "nodes", "edge", "components", "groups"),
    *("look_names", "look_back", "sides", "schedules", "precision"),
    *("exhaust", "one_sided", "endpoints"),
)


def base_r_script(strategy: Strategy, notes: Sequence[str]) -> str:
    variables = identifiers(strategy.free_parameters, [*_DATA_NAMES, *every_name()])
    statement = Statement(variables)
    statement.add_rules(strategy)
    if strategy.plan:
        statement.add_plan(strategy.plan)
    schedules = strategy.plan.schedules.values() if strategy.plan else ()
    if strategy.endpoints or any(each.combination for each in schedules):
        statement.add_results(strategy.endpoints, strategy.sides)
    settings = [
        alpha_line(strategy),
        *([f"sides <- {strategy.sides or 1}"] if strategy.plan or strategy.endpoints else []),
        "# An adjusted p-value that is within this part of alpha is a close call.",
        f"precision <- {statement.precision:g}",
        *_parameters(strategy, variables, statement.conditions),
    ]
    sections = [
        "\n".join(header(strategy, "base R", notes)),
        "\n".join(settings),
        "\n".join([*labels(strategy), f"hypotheses <- {strings(strategy.tested)}"]),
        *statement.sections,
        "# ---- The method. Nothing below is particular to this strategy. ----",
        *definitions(statement.files, ["test_design", *statement.pieces]).values(),
    ]
    return "\n\n".join(sections) + "\n"


def _parameters(
    strategy: Strategy, variables: Mapping[str, str], conditions: Sequence[tuple[Value, str]]
) -> list[str]:
    values = [
        f"{name} = {exact_text(value)}"
        for name, value in strategy.parameters.items()
        if value is not None
    ]
    lines = comment(f"It is written out for {', '.join(values)}.") if values else []
    lines += [must_be_set(name, variable) for name, variable in variables.items()]
    checks = [
        f"round({arithmetic(value, variables)}, 14) {'==' if relation == '=' else relation} 0"
        for value, relation in conditions
    ]
    return lines + [call("stopifnot", list(dict.fromkeys(checks)))] * bool(checks)
