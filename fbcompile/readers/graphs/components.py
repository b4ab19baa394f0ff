"""Read a graph file's weights or levels, and its transitions: in order, or by name."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction

from fbcompile.common.errors import InputError, Origin, origin_of
from fbcompile.common.wording import did_you_mean
from fbcompile.exact.expressions import check_summable
from fbcompile.exact.printing import shown
from fbcompile.exact.values import (
    ONE,
    ZERO,
    Value,
    is_negative,
    is_symbolic,
    substitute,
    symbol,
    symbols_in,
    tidy,
    total,
)
from fbcompile.graph.validate import check_size
from fbcompile.kernel.bretz import Component
from fbcompile.readers.graphs.entries import Entries, as_list, as_mapping
from fbcompile.strategy.fields import is_blank

COMPONENT_KEYS = ("weights", "levels", "transitions")
_ALPHA_NAMES = ("alpha", "α")


class Components:
    def __init__(self, nodes: tuple[str, ...], alpha: Fraction | None, reader: Entries) -> None:
        self.nodes, self.reader = nodes, reader
        self.alpha = alpha  # If the file has none, its levels may give one.
        self._known = dict.fromkeys(nodes)
        self._lines: list[tuple[Sequence[Value], int | None, Origin | None]] = []

    def read(self, spec: Mapping[str, object]) -> tuple[Component, ...]:
        single = {key: spec[key] for key in COMPONENT_KEYS if key in spec}
        if single and "components" in spec:
            message = "The graph has both 'components' and a matrix."
            raise InputError(message, "Keep one of them.", origin_of(spec["components"]))
        parts = as_list(spec.get("components", [single]), "'components'")
        check_size(len(self.nodes), len(parts))
        components = tuple(self._component(raw, len(parts) > 1) for raw in parts)
        check_summable(component.weight for component in components)
        return components

    def first_invalid(self) -> Origin | None:
        """Where the weights or the row stand that a graph would refuse first."""
        for row, own, origin in self._lines:
            misfit = len(row) != len(self.nodes) or (own is not None and any(row[own : own + 1]))
            if misfit or any(map(is_negative, [*row, tidy(1 - total(row))])):
                return origin
        return None

    def _component(self, raw: object, entangled: bool) -> Component:
        part = as_mapping(raw, "A component", ("weight", *COMPONENT_KEYS))
        if entangled and "weight" not in part:
            raise InputError("A component has no 'weight'.", "Give each one.", origin_of(raw))
        if "levels" in part and "weights" in part:
            message = "The graph has both 'levels' and 'weights'."
            raise InputError(message, "Keep one of them.", origin_of(part["levels"]))
        key = "levels" if "levels" in part else "weights"
        weights = self._row(part.get(key), f"'{key}'", f"The {key}")
        if key == "levels":
            weights = self._as_weights(weights, entangled, origin_of(part[key]))
        self._lines.append((weights, None, origin_of(part[key])))
        rows = []
        for own, row in enumerate(self._in_order(part.get("transitions"), "'transitions'", {})):
            place = f"Row {self.nodes[own] if own < len(self.nodes) else own + 1}"
            rows.append(self._row(row, place, place))
            self._lines.append((rows[-1], own, origin_of(row)))
        weight = self.reader.value(part.get("weight", ONE), "The weight of a component")
        return Component(weight, weights, tuple(rows))

    def _row(self, raw: object, key: str, place: str) -> tuple[Value, ...]:
        if not isinstance(raw, Mapping):
            return self.reader.row(self._in_order(raw, key, ZERO), place)
        for name, entry in raw.items():
            if is_blank(entry):  # As in {OS, PFS}, or where a space is missing: {OS:1}.
                fix = "Write a colon, a space and the number, as in {H2: 1/2}."
                raise InputError(f"{place}: '{name}' has no number.", fix, origin_of(name, raw))
        return self.reader.row(self._in_order(raw, key, ZERO), place)

    def _in_order(self, raw: object, place: str, nothing: object) -> Sequence[object]:
        """A list as it is. What a mapping by name leaves out is `nothing`."""
        if not isinstance(raw, Mapping):
            if isinstance(raw, str) or not isinstance(raw, Sequence):
                cause = "is missing" if raw is None else "must be a list, or a mapping by name"
                row = "{H2: 1/2, H3: 1/2}"
                fix = f"Write it as in {row if nothing is ZERO else '{H1: ' + row + '}'}."
                raise InputError(f"{place} {cause}.", fix, origin_of(raw))
            return raw
        for name in as_mapping(raw, place):
            if name not in self._known:
                message = f"{place} names '{name}', which is not in 'hypotheses'."
                raise InputError(message, did_you_mean(str(name), self.nodes), origin_of(name))
        return [nothing if is_blank(raw.get(node)) else raw[node] for node in self.nodes]

    def _as_weights(
        self, levels: Sequence[Value], entangled: bool, origin: Origin | None
    ) -> tuple[Value, ...]:
        """Levels are numbers, or arithmetic in alpha."""
        whole: Value = self.alpha
        if any(symbols_in(level).intersection(_ALPHA_NAMES) for level in levels):
            whole = whole or symbol(_ALPHA_NAMES[0])
            levels = [substitute(level, dict.fromkeys(_ALPHA_NAMES, whole)) for level in levels]
        added = total(levels)
        if whole is None and not (entangled or is_symbolic(added)):
            if not 0 < added < 1:
                message = f"The levels sum to {shown(added)}, which cannot be alpha."
                raise InputError(message, "If they are parts of alpha, call them weights.", origin)
            whole = self.alpha = added
        weights = tuple(tidy(level / whole) for level in levels) if whole else ()
        if not weights or _ALPHA_NAMES[0] in set().union(*map(symbols_in, weights)):
            raise InputError("These levels need an alpha.", "Add one, as in alpha: 0.025.", origin)
        if is_negative(tidy(1 - total(weights))):
            message = f"The levels sum to {shown(added)}, which is above alpha, {shown(whole)}."
            fix = "Lower one. If they are parts of alpha, call them weights."
            raise InputError(message, fix, origin)
        return weights
