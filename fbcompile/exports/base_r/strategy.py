"""State a strategy as R data, and note which of the R files and pieces it needs."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import singledispatchmethod

from fbcompile.common.errors import InputError
from fbcompile.common.wording import listing
from fbcompile.design.family import Family
from fbcompile.design.model import Design
from fbcompile.exact.printing import python_text
from fbcompile.exact.values import EPSILON, Value, is_symbolic, leading_term, symbols_in
from fbcompile.exports.base_r.library import piece
from fbcompile.exports.epsilon import with_loss
from fbcompile.exports.r_text import arithmetic, call, named, number, remark, string, strings
from fbcompile.exports.variables import graph_conditions
from fbcompile.graph.model import HypothesisGraph
from fbcompile.kernel.bretz import Component
from fbcompile.kernel.graphs import Group
from fbcompile.kernel.schedule import Schedule
from fbcompile.parametric.joint import Joint
from fbcompile.procedures import PROCEDURES
from fbcompile.strategy.base import Strategy
from fbcompile.strategy.endpoint import Endpoint
from fbcompile.strategy.plan import Plan

_MOST_WITH_ANY_CORRELATION = 5
_MOST_ONE_SIDED_NORMAL = 7  # Each two more take some hundred times as long.
_HIGHEST_LOADING = 0.9999  # The grid grows finer without end as a loading nears 1.


class Statement:
    def __init__(self, variables: Mapping[str, str]) -> None:
        self.variables = variables  # The R name of each parameter that has no value.
        self.sections: list[str] = []
        self.files = ["common", "parametric"]
        self.pieces: list[str] = []
        self.precision = 1e-9  # A relative bound on the script's error, with room to spare.
        self.conditions: list[tuple[Value, str]] = []  # On the variables, each against 0.

    @singledispatchmethod
    def add_rules(self, strategy: Strategy) -> None:
        raise NotImplementedError(strategy.kind)

    @add_rules.register
    def _add_design(self, design: Design) -> None:
        self.conditions = [(each.value, each.relation) for each in design.requirements]
        self.files += ["procedures", "design"]
        self.files += ["retesting"] * design.retest + ["recycling"] * design.recycles
        if design.mixture:
            self.files.append("restrictions")
            self.sections.append(
                f"mixture <- {string(design.mixture)}\nexhaust <- {_logical(design.exhaust)}"
            )
        families = {family.name: self._family(family, design) for family in design.families}
        self.sections.append(
            "# In the order of testing. A share is a part of alpha; `to` divides what is freed.\n"
            f"families <- {named('list', families, tall=True)}"
        )

    def _family(self, family: Family, design: Design) -> str:
        procedure = family.procedure
        if procedure.opaque:
            raise InputError(
                f"{family.name} uses {procedure.title}, a Python function, which R cannot run.",
                "Use a built-in procedure, or run the design in Python.",
                design.origin,
            )
        kind = PROCEDURES[procedure.name]
        fields = {"members": strings(family.hypotheses), "procedure": string(kind.name)}
        self.pieces.append(piece("step" if design.mixture else "procedure", kind.name))
        if kind.takes_gamma:
            fields["gamma"] = self._value(procedure.gamma)
        if kind.takes_weights:
            fields["weights"] = call("c", list(map(self._value, procedure.weights)))
        if procedure.joint:
            fields["law"] = self._law(procedure.joint, procedure.steps_up)
        if design.retest:
            fields["retest"] = string(again := procedure.untruncated().name)
            self.pieces.append(piece("procedure", again))
        fields["share"] = self._value(family.share)
        if family.serial:
            fields["serial"] = "TRUE"
        for key, edges in (("to", family.to), ("recycle", family.recycle)):
            if edges:
                fields[key] = named("c", {name: self._value(g) for name, g in edges.items()})
        for key, rules in (
            ("requires_all", family.requires),
            ("requires_any", family.requires_any),
        ):
            if rules:
                fields[key] = named("list", {name: strings(rules[name]) for name in rules})
        return named("list", fields)

    @add_rules.register
    def _add_graph(self, graph: HypothesisGraph) -> None:
        positive, not_negative = graph_conditions(graph)
        self.conditions = [(v, ">") for v in positive] + [(v, ">=") for v in not_negative]
        self.files += ["graph"] + ["groups"] * bool(graph.tests)
        nodes = "as.list(setNames(hypotheses, hypotheses))"
        if graph.merged:
            nodes = named("list", {node: strings(graph.members(node)) for node in graph.hypotheses})
        parts = [self._component(part, graph.hypotheses) for part in graph.components]
        self.sections += [
            f"nodes <- {nodes}",
            "# An edge from NA is an initial weight, and one to NA is weight that is lost. As\n"
            "# epsilon goes to 0, only an edge's first term counts: size * epsilon^power.\n"
            "edge <- function(from, to, size, power = 0) as.list(environment())\n"
            f"components <- {call('list', parts, tall=True)}",
        ]
        if graph.tests:
            groups = call("list", list(map(self._group, graph.tests)), tall=True)
            self.sections.append(f"groups <- {groups}")

    def _component(self, component: Component, nodes: Sequence[str]) -> str:
        ends = [*map(string, nodes), "NA"]
        rows = [dict(enumerate(component.weights)), *component.edges]
        edges = [
            (start, ends[end], value)
            for start, row in zip(["NA", *ends], rows, strict=False)
            if any(row.values())
            for end, value in with_loss(row).items()
            if value
        ]
        lines = [f"list(share = {self._value(component.weight)}, edges = list("]
        for count, (start, end, value) in enumerate(edges, 1):
            power, size = leading_term(value)
            line = f"  edge({start}, {end}, {self._value(size)}{f', {power}' * bool(power)})"
            whole = remark(python_text(value)) if EPSILON in symbols_in(value) else ""
            lines.append(line + "," * (count < len(edges)) + whole)
        return "\n".join([*lines, "))"])

    def _group(self, group: Group) -> str:
        self.pieces.append(piece("group", group.test))
        fields = {"test": string(group.test), "members": strings(group.hypotheses)}
        if group.joint:
            return named("list", fields | {"law": self._law(group.joint)})
        return named("list", fields | {"gamma": self._value(group.gamma)})

    def _law(self, joint: Joint, needs_loadings: bool = False) -> str:
        most = (
            _MOST_WITH_ANY_CORRELATION if joint.df or joint.sides == 2 else _MOST_ONE_SIDED_NORMAL
        )
        if joint.loadings and max(map(abs, joint.loadings)) <= _HIGHEST_LOADING:
            given, precision = "loadings", 1e-7
            numbers = call("c", [f"{loading:.15g}" for loading in joint.loadings])
        elif len(joint.names) <= most and not needs_loadings:
            given, precision = "correlation", 1e-4
            rows = [call("c", row) for row in joint.to_dict()["correlation"]]
            numbers = call("rbind", rows, tall=True)
        else:
            raise InputError(
                f"Base R cannot integrate over the correlations of {listing(joint.names)} both "
                "accurately and in good time. It takes those of a shared control, short of 1, and "
                f"any others among up to {most} {joint.statistics}.",
                "Run it with `fbcompile test`.",
            )
        self.pieces.append(piece("chance", given))
        self.precision = max(self.precision, precision)
        df = number(joint.df) if joint.df else "Inf"
        return named(
            "list", {"given": string(given), given: numbers, "df": df, "sides": str(joint.sides)}
        )

    def add_plan(self, plan: Plan) -> None:
        self.files += ["looks", "boundaries"]
        self.pieces.append("planned_boundary")
        self.precision = max(self.precision, 1e-7)
        schedules = {name: self._schedule(own) for name, own in plan.schedules.items()}
        self.sections.append(
            f"look_names <- {strings(plan.looks)}\n"
            f"look_back <- {_logical(plan.look_back)}\n"
            "# `planned` is the information at each look; `clock` is the spending time.\n"
            f"schedules <- {named('list', schedules, tall=True)}"
        )

    def _schedule(self, schedule: Schedule) -> str:
        fields = {"looks": strings(schedule.looks)}
        if spending := schedule.spending:
            self.pieces.append(piece("spending", spending.kind))
            fields |= {"planned": _numbers(schedule.information), "spending": string(spending.kind)}
            if spending.parameter is not None:
                fields["parameter"] = _numbers(spending.parameter)
            if time := schedule.spending_time:
                fields["clock"] = string(time) if isinstance(time, str) else _numbers(time)
            if schedule.nominal:
                fields["nominal"] = _numbers(list(schedule.nominal.values()))
            if schedule.combination:
                fields["combination"] = string(schedule.combination)
        return named("list", fields)

    def add_results(self, endpoints: Mapping[str, Endpoint], sides: int | None) -> None:
        self.files.append("results")
        stated = {name: _endpoint(name, own) for name, own in endpoints.items()}
        self.sections.append(
            f"one_sided <- {_logical(sides == 1)}  # Whether that is stated.\n"
            "# What each hypothesis is about. Harm is never a claim.\n"
            f"endpoints <- {named('list', stated, tall=True) if stated else 'list()'}"
        )

    def _value(self, value: Value) -> str:
        if not is_symbolic(value):
            return number(value)
        text = arithmetic(value, self.variables)
        return f"round({text}, 14)" if "-" in text else text  # So that 1 - 0.7 - 0.3 is 0.


def _numbers(values: Fraction | Sequence[Fraction]) -> str:
    return number(values) if isinstance(values, Fraction) else call("c", list(map(number, values)))


def _logical(flag: bool) -> str:
    return "TRUE" if flag else "FALSE"


def _endpoint(name: str, endpoint: Endpoint) -> str:
    scale = "log" if endpoint.measure.logarithmic else "plain"
    fields = {
        "scale": string("efficacy" if endpoint.measure.is_efficacy else scale),
        "better": string(endpoint.better),
        "margin": number(endpoint.margin),
        "statistic": string(endpoint.same_as or name),
    }
    return named("list", fields)
