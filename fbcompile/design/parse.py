"""Turn a mapping with the keys of a design file into a design's parts, or list its problems."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from types import MappingProxyType
from typing import TYPE_CHECKING

from fbcompile.common import limits
from fbcompile.common.errors import (
    DesignError,
    InputError,
    LimitError,
    UnknownParameterError,
    origin_of,
)
from fbcompile.common.wording import natural_order, nearest_name
from fbcompile.design import structure
from fbcompile.design.family import Family
from fbcompile.design.parse_family import Draft, FamilyParser
from fbcompile.design.parse_restrictions import read_restrictions
from fbcompile.exact.alpha import read_alpha
from fbcompile.exact.expressions import NAME
from fbcompile.exact.values import ZERO, Value, is_reserved, symbol
from fbcompile.strategy.fields import Fields, Requirement, is_blank
from fbcompile.strategy.layout import Layout
from fbcompile.strategy.shared_keys import (
    SHARED_KEYS,
    read_shared,
    read_sides,
)

if TYPE_CHECKING:
    from fbcompile.strategy.endpoint import Endpoint, Period
    from fbcompile.strategy.plan import Plan

DESIGN_KEYS = (
    "name",
    "alpha",
    "parameters",
    "families",
    "retest",
    "mixture",
    "exhaust",
    *SHARED_KEYS,
)
_ALPHA_NAMES = ("alpha", "α")


@dataclass(frozen=True)
class Parts:
    name: str
    alpha: Fraction
    families: tuple[Family, ...]
    labels: Mapping[str, str]
    retest: bool
    mixture: str | None
    exhaust: bool
    sides: int | None
    plan: Plan | None
    layout: Layout
    allocation: Fraction | None
    enrolment: tuple[Period, ...]
    endpoints: Mapping[str, Endpoint]
    parameters: Mapping[str, Fraction | None] = field(compare=False)
    unused_parameters: tuple[str, ...] = field(compare=False)
    requirements: tuple[Requirement, ...] = field(compare=False)


class _Parameters:
    def __init__(self, raw: object, given: Mapping[str, object], fields: Fields) -> None:
        example = "parameters: {gamma: 0.5}"
        self.declared = {} if is_blank(raw) else fields.mapping(raw, "'parameters'", example) or {}
        self.values: dict[str, Fraction | None] = {}
        self.used: set[str] = set()
        written = self.declared | dict(given)
        if len(written) > limits.PARAMETERS:
            message = f"There are more than {limits.PARAMETERS} parameters."
            raise LimitError(message, "Use fewer.", origin_of(raw))
        for name, value in written.items():
            if not NAME.fullmatch(name) or name in _ALPHA_NAMES or is_reserved(name):
                fix = "Use letters and digits, as in r1, and not alpha, epsilon, NA or the like."
                fields.problem(f"'{name}' cannot be the name of a parameter.", fix, name)
            elif is_blank(value):
                self.values[str(name)] = None
            else:
                number = fields.number(value, f"Parameter {name}", self.no_names, name)
                self.values[str(name)] = ZERO if number is None else number

    @staticmethod
    def no_names(name: str) -> Value:
        fix = "Give a number or null, and write any arithmetic where the parameter is used."
        raise InputError(f"its value cannot use the name '{name}'.", fix)

    def lookup(self, name: str) -> Value:
        if name not in self.values:
            nearest = nearest_name(name, self.values)
            fix = (
                f"Declare it, as in parameters: {{{name}: 0.5}}, or with null to keep it symbolic."
            )
            if name in _ALPHA_NAMES or is_reserved(name):
                fix = "Write a number. Only a 'level' may use alpha, and a design needs no epsilon."
            raise InputError(
                f"'{name}' is not a parameter.", f"Did you mean '{nearest}'?" if nearest else fix
            )
        self.used.add(name)
        value = self.values[name]
        return symbol(name) if value is None else value


def parse(spec: object, given: Mapping[str, object]) -> Parts:
    """`given` sets or overrides parameters. Raises a DesignError with every problem found."""
    fields = Fields()
    entries = fields.mapping(spec, "The design", "alpha: 0.05, then families:")
    if entries is None:
        raise DesignError(fields.problems)
    entries = fields.known_keys(entries, DESIGN_KEYS, "The design")
    parameters = _Parameters(entries.get("parameters"), given, fields)
    alpha = _alpha(entries.get("alpha"), parameters, fields, spec)
    name = fields.text(entries.get("name"), "The name")
    retest = fields.flag(entries.get("retest"), "'retest'")

    parser = FamilyParser(
        fields, parameters.lookup, alpha, read_sides(entries.get("sides"), fields)
    )
    drafts = _drafts(entries.get("families"), parser, spec)
    structure.check_hypotheses(drafts, fields)
    sources = structure.connect(drafts, fields)
    layers = structure.assign_layers(drafts, sources, fields) or {}
    if fields.summable((draft.share or ZERO for draft in drafts.values()), "The shares", spec):
        structure.allocate(drafts, sources, alpha, fields)
    order = sorted(layers, key=lambda family: (layers[family], natural_order(family)))
    if retest and order:
        structure.check_retest([drafts[family] for family in order], fields, entries["retest"])
    mixture = read_restrictions(entries, drafts, layers, fields)
    if mixture and retest:
        message = "With restrictions there is no retesting: the mixture method has no rule for it."
        fields.problem(message, "Remove one of the two.", entries["retest"])
    exhaust = fields.flag(entries.get("exhaust"), "'exhaust'")
    if exhaust and not mixture and not fields.problems:
        fix = "Add restrictions and 'mixture', or remove 'exhaust'. Without them, see 'retest'."
        fields.problem("'exhaust' is part of the mixture method.", fix, entries["exhaust"])
    members = {str(family): list(map(str, drafts[family].members)) for family in order or drafts}
    tested = [name for names in members.values() for name in names]
    shared = read_shared(entries, tested, members, fields, parameters.lookup)
    if shared["plan"]:
        structure.check_looks(drafts, fields)
    if fields.problems or alpha is None:
        unique = dict.fromkeys(fields.problems)
        raise DesignError(sorted(unique, key=lambda problem: problem.line or 0))

    for parameter in given:
        if parameter not in parameters.declared and parameter not in parameters.used:
            origin = origin_of(entries.get("parameters"), spec)
            raise UnknownParameterError.of(parameter, parameters.declared, "The design", origin)
    position = {family: index for index, family in enumerate(order)}
    labels = {key: text for family in order for key, text in drafts[family].labels.items()}
    return Parts(
        name=name,
        alpha=alpha,
        families=tuple(_family(drafts[family], layers[family], position) for family in order),
        labels=MappingProxyType(labels),
        retest=retest,
        mixture=mixture,
        exhaust=exhaust,
        **shared,
        parameters=MappingProxyType(parameters.values),
        unused_parameters=tuple(key for key in parameters.values if key not in parameters.used),
        requirements=tuple(dict.fromkeys(fields.requirements)),
    )


def _alpha(raw: object, parameters: _Parameters, fields: Fields, spec: object) -> Fraction | None:
    if is_blank(raw):
        fields.problem("The design has no alpha.", "Add a line such as alpha: 0.05", raw, spec)
        return None
    try:
        return read_alpha(raw, parameters.lookup)
    except InputError as error:
        fields.refused(error, "", raw)
        return None


def _drafts(raw: object, parser: FamilyParser, spec: object) -> dict[str, Draft]:
    example = "families: {F1: {hypotheses: [H1, H2], procedure: holm}}"
    if is_blank(raw) or (isinstance(raw, Mapping) and not raw):
        parser.fields.problem("The design has no families.", f"Add {example}", raw, spec)
        return {}
    written = parser.fields.mapping(raw, "'families'", example, spec) or {}
    if len(written) > limits.HYPOTHESES:
        message = f"The design has more families than the limit of {limits.HYPOTHESES}."
        raise LimitError(message, "Split the design.", origin_of(raw))
    return {name: parser.parse(name, family) for name, family in written.items()}


def _family(draft: Draft, layer: int, position: dict[str, int]) -> Family:
    assert draft.procedure is not None

    def edges(written: Mapping[str, Value | None]) -> Mapping[str, Value]:
        targets = sorted(written, key=position.__getitem__)
        return MappingProxyType({str(name): written[name] for name in targets if written[name]})

    return Family(
        name=str(draft.name),
        label=draft.label,
        procedure=draft.procedure,
        share=ZERO if draft.share is None else draft.share,
        to=edges(draft.to),
        recycle=edges(draft.recycle),
        requires=MappingProxyType(draft.requires),
        requires_any=MappingProxyType(draft.requires_any),
        serial=draft.serial,
        layer=layer,
    )
