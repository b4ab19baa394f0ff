"""fbcompile check"""

from typing import Any

import typer

from fbcompile.cli.opening import Opening
from fbcompile.cli.options import AsJson, StrategyFile
from fbcompile.cli.terminal import say, say_json
from fbcompile.common.errors import DesignError, Problem


def check(strategy: StrategyFile, opening: Opening, as_json: AsJson = False) -> None:
    """List every problem in a design or a graph, or show why it holds the error rate."""
    from fbcompile.api.check import check as checked
    from fbcompile.strategy.checked import CheckResult

    try:
        result = checked(opening.open(strategy))
    except DesignError as error:
        result = CheckResult.of_invalid(error)
    if as_json:
        say_json(
            {
                "valid": result.valid,
                "problems": list(map(_problem, result.problems)),
                "warnings": list(map(_problem, result.warnings)),
                "conditions": [vars(condition) for condition in result.conditions],
                "assumptions": result.assumptions,
                "requirements": result.requirements,
                "plan": result.plan,
                "endpoints": result.endpoints,
            }
        )
    else:
        say(str(result))
    if not result.valid:
        raise typer.Exit(1)


def _problem(problem: Problem) -> dict[str, Any]:
    origin = problem.origin
    return {
        "message": problem.message,
        "file": origin.file if origin else None,
        "line": problem.line,
        "source": origin.source if origin else "",
        "condition": problem.condition,
        "fix": problem.fix,
    }
