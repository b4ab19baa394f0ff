"""Read a file of named scenarios, with the success rules to report for them."""

from __future__ import annotations

from collections.abc import Mapping, Sized
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path

from fbcompile.common.errors import InputError, Origin, origin_of
from fbcompile.readers.correlation import matrix_files, read_correlation
from fbcompile.readers.files.text import read_text
from fbcompile.readers.files.yaml_tree import parse_yaml
from fbcompile.simulation.draws.scenario import Scenario
from fbcompile.strategy.fields import Fields, is_blank

MOST_SCENARIOS = 1000
_EXAMPLE = "scenarios: {Hoped for: {effects: {H1: 2.8}, power: {H2: 80%}}}"


@dataclass(frozen=True)
class ScenarioFile:
    scenarios: tuple[Scenario, ...]
    success: Mapping[str, str]
    sources: tuple[Path, ...] = ()  # The files that correlations were read from.
    objective: Mapping[str, object] = field(default_factory=dict)  # For tuning.


def read_assumptions(
    source: str | PathLike[str] | Mapping[str, object] | ScenarioFile | None,
    effects: Mapping[str, object] | None,
    power: Mapping[str, object] | None,
    correlation: object,
    assume: Mapping[str, object] | None = None,
) -> ScenarioFile:
    """The scenarios of a file or a mapping, or else one. A correlation overrides theirs."""
    if source is None:
        assumed = ScenarioFile((Scenario(effects, power, assume=assume),), {})
    elif any(
        given is not None and (not isinstance(given, Sized) or len(given))
        for given in (effects, power, assume)
    ):
        fix = "Put the effects in the scenario file, or leave out --scenarios."
        raise InputError("--effect, --power and --assume cannot be used with --scenarios.", fix)
    elif isinstance(source, ScenarioFile):
        assumed = source
    elif isinstance(source, str | PathLike):
        assumed = read_scenarios(source)
    else:
        assumed = _contents({"scenarios": source}, Path(), None)
    if correlation is None:
        return assumed
    common = read_correlation(correlation)
    changed = tuple(replace(each, correlation=common) for each in assumed.scenarios)
    return replace(assumed, scenarios=changed, sources=assumed.sources + matrix_files(common))


def read_scenarios(path: str | PathLike[str]) -> ScenarioFile:
    """A correlation file that it names is looked for beside it."""
    file = Path(path)
    text = read_text(file)
    if all(not line.partition("#")[0].strip() for line in text.splitlines()):
        raise InputError("The file is empty.", f"Write {_EXAMPLE}", Origin(str(file)))
    return _contents(parse_yaml(text, str(file)), file.parent, Origin(str(file)))


def _contents(tree: object, folder: Path, origin: Origin | None) -> ScenarioFile:
    keys = ("scenarios", "correlation", "success", "objective")
    top = _mapping(tree, "A scenario file", _EXAMPLE, keys)
    written = _mapping(top.get("scenarios"), "'scenarios'", _EXAMPLE)
    if not 0 < len(written) <= MOST_SCENARIOS:
        message = f"The file has {len(written)} scenarios, but needs from 1 to {MOST_SCENARIOS}."
        raise InputError(message, f"Write them as in: {_EXAMPLE}", origin)
    usual = _correlation(top, 0, folder)
    scenarios = tuple(_scenario(name, raw, usual, folder) for name, raw in written.items())
    sources = matrix_files(usual, *(scenario.correlation for scenario in scenarios))
    objective = _mapping(top.get("objective"), "'objective'", "objective: {H1 and H2: 2, H3: 1}")
    return ScenarioFile(scenarios, _rules(top.get("success")), sources, objective)


def _scenario(name: str, raw: object, usual: object, folder: Path) -> Scenario:
    place = f"Scenario '{name}'"
    keys = ("effects", "power", "assume", "correlation", "weight")
    entries = _mapping(raw, place, "{effects: {H1: 2.8}}", keys)

    def by_name(key: str, example: str) -> dict[str, object] | None:
        """None if the key is left out, so that the endpoints may give the effects."""
        if key not in entries:
            return None
        return _mapping(entries[key], f"{place}: '{key}'", f"{key}: {{H1: {example}}}")

    return Scenario(
        effects=by_name("effects", "2.8"),
        power=by_name("power", "90%"),
        assume=by_name("assume", "0.75"),
        correlation=_correlation(entries, usual, folder),
        name=str(name),
        weight=entries.get("weight", 1),
    )


def _correlation(entries: Mapping[str, object], usual: object, folder: Path) -> object:
    own = entries.get("correlation")
    return usual if own is None else read_correlation(own, folder)


def _rules(raw: object) -> dict[str, str]:
    example = "success: {Label claim: H1 and (H2 or H3)}"
    if isinstance(raw, str) and not is_blank(raw):
        raw = [raw]
    pairs = (
        [(rule, rule) for rule in raw]
        if isinstance(raw, list)
        else list(_mapping(raw, "'success'", example).items())
    )
    rules = {}
    for name, rule in pairs:
        if not isinstance(rule, str):
            message = "A success rule must be text."
            raise InputError(message, f"Write it as in: {example}", origin_of(rule, name))
        rules[str(name)] = rule
    return rules


def _mapping(
    raw: object, place: str, example: str, keys: tuple[str, ...] = ()
) -> dict[str, object]:
    if is_blank(raw):
        return {}
    fields = Fields()
    entries = fields.mapping(raw, place, example) or {}
    if keys:
        fields.known_keys(entries, keys, place)
    for problem in fields.problems:
        raise InputError(problem.message, problem.fix, problem.origin)
    return entries
