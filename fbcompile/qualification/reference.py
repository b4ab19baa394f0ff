"""Run a reference case through the public functions, from files, as a user would.

A case in `cases/` has a `name`, a `source` and a `command`. It has a `design` or a `graph` or both,
each as its keys or as the name of an example. It may have the `options` of the command's function,
and results: the rows of a `table`, or `p` by hypothesis and perhaps by look. `expect` holds keys of
the command's JSON, by hypothesis for `test` and `boundaries`. A number may be off by `tolerance`,
or by `relative_tolerance` times itself.
"""

from __future__ import annotations

import csv
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from fbcompile.api.boundaries import boundaries
from fbcompile.api.lift import lift
from fbcompile.api.run import run
from fbcompile.api.simulate import simulate
from fbcompile.api.tune import tune
from fbcompile.api.verify import verify
from fbcompile.common.errors import InputError, Origin
from fbcompile.examples import example_path
from fbcompile.exports.graph_file import graph_dict
from fbcompile.proof.lowered import lower
from fbcompile.qualification.record import Value
from fbcompile.readers.strategy import read_strategy
from fbcompile.strategy.base import Strategy

FOLDER = Path(__file__).with_name("cases")
MISSING = "(missing)"

Case = dict[str, Any]


def cases_on(topic: str) -> list[Case]:
    file = FOLDER / f"{topic}.json"
    try:
        cases: list[Case] = json.loads(file.read_text(encoding="utf-8"))
    except (OSError, ValueError):
        fix = "The installation is damaged. Install fbcompile again."
        raise InputError("These reference cases cannot be read.", fix, Origin(str(file))) from None
    return cases


def compared(case: Case, folder: Path) -> list[Value]:
    """Each expected value beside ours. A design and a graph must both give it, and be equivalent.

    `folder` takes the files that the case is read from.
    """
    kinds = [kind for kind in ("design", "graph") if kind in case]
    strategies = [read_strategy(_strategy_file(case[kind], folder)) for kind in kinds]
    if case["command"] == "verify":
        return list(_values(case, "", case["expect"], verify(*strategies).to_dict()))
    if len(strategies) == 1:
        return list(_values(case, "", case["expect"], _output(case, strategies[0], folder)))
    values: list[Value] = []
    for kind, strategy in zip(kinds, strategies, strict=True):
        values += _values(case, kind, case["expect"], _output(case, strategy, folder))
    return [*values, *_values(case, "equivalent", True, verify(*strategies).equivalent)]


def _strategy_file(keys: str | dict[str, Any], folder: Path) -> Path:
    if isinstance(keys, str):
        return example_path(keys)
    path = folder / "strategy.json"
    path.write_text(json.dumps(keys), encoding="utf-8")
    return path


def _results_file(case: Case, folder: Path) -> Path:
    rows = list(case.get("table", ()))
    for name, p in case.get("p", {}).items():
        if isinstance(p, dict):
            rows += [{"hypothesis": name, "look": look, "p": own} for look, own in p.items()]
        else:
            rows.append({"hypothesis": name, "p": p})
    path = folder / "results.csv"
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, rows[0])
        writer.writeheader()
        writer.writerows(rows)
    return path


def _output(case: Case, strategy: Strategy, folder: Path) -> dict[str, Any]:
    options = case.get("options", {})
    match case["command"]:
        case "test":
            data = run(strategy, _results_file(case, folder), **options).to_dict()
            return {row["name"]: row for row in (*data.get("families", ()), *data["hypotheses"])}
        case "boundaries":
            return _by_look(boundaries(strategy, **options).to_dict()["boundaries"])
        case "lower":
            return dict(graph_dict(lower(strategy))["components"][0])
        case "lift":
            return dict(lift(strategy).to_dict()["design"])
        case "simulate":
            return vars(simulate(strategy, **options))
        case "tune":
            return tune(strategy, **options).to_dict()
    raise ValueError(f"There is no command '{case['command']}'.")


def _by_look(rows: list[dict[str, Any]]) -> dict[str, dict[str, list[Any]]]:
    """Each column of the boundary table, under both "OS" and "OS at 0.025"."""
    found: dict[str, dict[str, list[Any]]] = {}
    for row in rows:
        for name in (row["hypothesis"], f"{row['hypothesis']} at {row['level']}"):
            for column, value in row.items():
                found.setdefault(name, {}).setdefault(column, []).append(value)
    return found


def _values(case: Case, quantity: str, expected: Any, obtained: Any) -> Iterator[Value]:
    if isinstance(expected, dict):
        for key, own in expected.items():
            found = obtained.get(key, MISSING) if isinstance(obtained, dict) else MISSING
            yield from _values(case, f"{quantity}, {key}" if quantity else key, own, found)
    else:
        yield Value(quantity, expected, obtained, _agree(case, expected, obtained))


def _agree(case: Case, expected: Any, obtained: Any) -> bool:
    if isinstance(expected, list):
        if not isinstance(obtained, list | tuple) or len(obtained) != len(expected):
            return False
        return all(_agree(case, *pair) for pair in zip(expected, obtained, strict=True))
    if _is_number(expected) and _is_number(obtained):
        allowed = max(case.get("tolerance", 0), case.get("relative_tolerance", 0) * abs(expected))
        return bool(abs(obtained - expected) <= allowed)
    return type(expected) is type(obtained) and bool(expected == obtained)


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)
