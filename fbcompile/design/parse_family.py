"""Turn what the user wrote for one family into a draft of it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Set
from dataclasses import dataclass, field
from fractions import Fraction

from fbcompile.common import limits
from fbcompile.common.errors import InputError, LimitError, origin_of
from fbcompile.common.wording import counted, did_you_mean, listing
from fbcompile.exact.expressions import Lookup, names_in
from fbcompile.exact.printing import exact_text
from fbcompile.exact.values import ONE, ZERO, Value, is_symbolic, tidy, total
from fbcompile.parametric.keys import JOINT_KEYS, read_joint
from fbcompile.procedures import PROCEDURES
from fbcompile.procedures.base import Procedure
from fbcompile.procedures.bonferroni import SingleTest
from fbcompile.procedures.custom import BoundCustom, CustomProcedure
from fbcompile.strategy.fields import ALLOCATION, LOCAL_CONTROL, TRANSITIONS, Fields, is_blank

FAMILY_KEYS = (
    "hypotheses", "label", "procedure", "gamma", "weights", "share", "level", "to", "gate", "layer",
    "recycle", "requires", "requires_any", *JOINT_KEYS,
)  # fmt: skip


@dataclass
class Draft:
    """A family as far as it could be read. Its names carry their origins."""

    name: str
    entries: dict[str, object]
    label: str = ""
    members: list[str] = field(default_factory=list)
    labels: dict[str, str] = field(default_factory=dict)
    procedure: Procedure | None = None
    share: Value | None = None
    to: dict[str, Value | None] = field(default_factory=dict)
    recycle: dict[str, Value | None] = field(default_factory=dict)
    requires: dict[str, tuple[str, ...]] = field(default_factory=dict)
    requires_any: dict[str, tuple[str, ...]] = field(default_factory=dict)
    written_zeros: set[str] = field(default_factory=set)  # Targets that are no edge at all.
    serial: bool = False
    layer: int | None = None

    @property
    def states_share(self) -> bool:
        return "share" in self.entries or "level" in self.entries

    def key(self, *wanted: str) -> str:
        """The first of these keys as the user wrote it, to point at; else the family's name."""
        return next((key for key in self.entries if key in wanted), self.name)


def rounding_hint(values: Iterable[Value]) -> str:
    """Advice for numbers that look like rounded fractions, such as 0.333."""
    for value in values:
        if is_symbolic(value) or 10**12 % value.denominator:
            continue
        simple = value.limit_denominator(12)
        places = len(exact_text(value).partition(".")[2])
        if 10**12 % simple.denominator and places > 1 and abs(simple - value) * 10**places < 1:
            return f"Numbers are exact: if {exact_text(value)} stands for {simple}, write {simple}."
    return ""


def _squeezed(name: str) -> str:
    return re.sub(r"[\W_]", "", name.casefold())


_KINDS = {
    _squeezed(spelling): kind
    for kind in PROCEDURES.values()
    for spelling in (kind.name, *kind.spellings)
}


class FamilyParser:
    def __init__(
        self, fields: Fields, lookup: Lookup, alpha: Fraction | None, sides: int | None
    ) -> None:
        self.fields = fields
        self.lookup = lookup
        self.alpha = alpha
        self.sides = sides

    def parse(self, name: str, raw: object) -> Draft:
        fields, place = self.fields, f"Family {name}"
        entries = fields.mapping(raw, place, "{hypotheses: [H1, H2], procedure: holm}", name)
        draft = Draft(name, fields.known_keys(entries or {}, FAMILY_KEYS, place))
        if not name.strip():
            fields.problem("A family has no name.", "Name it, as in F1.", name)
        if entries is None:
            return draft
        entries = draft.entries
        draft.label = fields.text(entries.get("label"), f"The label of {name}")
        self.hypotheses(draft)
        self.procedure(draft)
        self.share(draft)
        self.edges(draft)
        if "gate" in entries:
            gates = {"serial": True, "parallel": False}
            draft.serial = bool(fields.choice(entries["gate"], f"The gate of {name}", gates))
        if "layer" in entries:
            if re.fullmatch(r"0*[1-9][0-9]{0,3}", str(entries["layer"])):
                draft.layer = int(str(entries["layer"]))
            else:
                message = f"The layer of {name} must be a whole number from 1 to 9999."
                fields.problem(message, "Correct it, or leave it out.", draft.key("layer"))
        return draft

    def hypotheses(self, draft: Draft) -> None:
        raw, where = draft.entries.get("hypotheses"), draft.key("hypotheses")
        place, fix = f"The hypotheses of {draft.name}", "List them, as in hypotheses: [H1, H2]"
        names: list[object] = []
        if isinstance(raw, Mapping):
            labelled = self.fields.mapping(raw, place, "") or {}
            names += labelled
            for name, label in labelled.items():
                if not is_blank(label):
                    draft.labels[str(name)] = self.fields.text(label, f"The label of {name}")
        elif isinstance(raw, str):
            if re.search(r"[,;\s]", raw.strip()):
                self.fields.problem(f"{place} need square brackets.", fix, raw, where)
                return
            names += [] if is_blank(raw) else [raw]
        elif isinstance(raw, Iterable) and not isinstance(raw, Set):  # A set has no order.
            names += raw
        if not names:
            self.fields.problem(f"Family {draft.name} has no list of hypotheses.", fix, where)
        elif len(names) > limits.HYPOTHESES:
            message = f"{place} number more than the limit of {limits.HYPOTHESES}."
            raise LimitError(message, "Split the design.", origin_of(where))
        elif all(isinstance(name, str | int) and str(name).strip() for name in names):
            draft.members = [name if isinstance(name, str) else str(name) for name in names]
        else:
            fix += ", or with labels as in hypotheses: {H1: High dose, H2: Low dose}"
            self.fields.problem(f"{place} must each be a plain name.", fix, where)

    def procedure(self, draft: Draft) -> None:
        raw, members = draft.entries.get("procedure"), tuple(map(str, draft.members))
        kind = BoundCustom if isinstance(raw, CustomProcedure) else self.kind(draft)
        options = {"gamma": "takes_gamma", "weights": "takes_weights"}
        for key, taken in (options | dict.fromkeys(JOINT_KEYS, "takes_joint")).items():
            if kind and key in draft.entries and not getattr(kind, taken):
                takers = [name for name, other in PROCEDURES.items() if getattr(other, taken)]
                self.fields.problem(
                    f"Family {draft.name} has '{key}', which its procedure does not take.",
                    f"Remove it, or use {listing(takers, 'or')}.",
                    draft.key(key),
                )
        gamma = self.gamma(draft) if "gamma" in draft.entries else None
        weights = self.weights(draft, kind) if "weights" in draft.entries and members else None
        if not kind or not members:
            return
        if isinstance(raw, CustomProcedure):
            equal = (Fraction(1, len(members)),) * len(members)
            draft.procedure = BoundCustom(members, equal, custom=raw)
        elif len(members) == 1:
            draft.procedure = SingleTest.of(members)
        else:
            draft.procedure = kind.of(members, weights, gamma)
        if kind.takes_joint:
            try:
                joint = read_joint(draft.entries, members, self.sides, self.lookup)
                if len(members) > 1:
                    draft.procedure = draft.procedure.with_joint(joint)
            except InputError as error:
                self.fields.refused(error, f"Family {draft.name}", draft.key("procedure"))

    def kind(self, draft: Draft) -> type[Procedure] | None:
        raw, where = draft.entries.get("procedure"), draft.key("procedure")
        if is_blank(raw):
            if len(draft.members) > 1:
                message = f"Family {draft.name} has several hypotheses but no procedure."
                self.fields.problem(message, f"Add procedure: {listing(PROCEDURES, 'or')}.", where)
            return SingleTest if len(draft.members) == 1 else None
        spelled = _squeezed(str(raw))
        kind = _KINDS.get(re.sub(r"^(truncated|weighted)+|(procedure|test)$", "", spelled))
        if kind is None:
            message = f"Family {draft.name} has the unknown procedure '{str(raw)[:60]}'."
            self.fields.problem(message, did_you_mean(str(raw), PROCEDURES), where)
        for word, key, example in (("truncated", "gamma", "0.5"), ("weighted", "weights", "[...]")):
            if kind and word in spelled and key not in draft.entries:
                message = f"The procedure of {draft.name} is {word}, but has no '{key}'."
                self.fields.problem(message, f"Add {key}: {example}", where)
        return kind

    def within_unit(self, value: Value) -> bool:
        return self.fields.holds(ZERO, "≤", value) and self.fields.holds(value, "≤", ONE)

    def gamma(self, draft: Draft) -> Value | None:
        place, where = f"The gamma of {draft.name}", draft.key("gamma")
        gamma = self.fields.number(draft.entries["gamma"], place, self.lookup, where)
        if gamma is None or self.within_unit(gamma):
            return gamma
        message = f"{place} is {exact_text(gamma)}."
        self.fields.problem(message, "Use a value from 0 to 1.", where, condition=LOCAL_CONTROL)
        return None

    def listed_weights(self, draft: Draft) -> list[object] | None:
        raw, where = draft.entries["weights"], draft.key("weights")
        place = f"The weights of {draft.name}"
        if isinstance(raw, Mapping):
            by_name = self.fields.mapping(raw, place, "") or {}
            unknown = [name for name in by_name if name not in draft.members]
            for name in unknown:
                message = f"{place} name '{name}', which is not in the family."
                self.fields.problem(message, did_you_mean(name, draft.members), name, where)
            missing = [name for name in draft.members if name not in by_name]
            if missing and not unknown:
                message = f"{place} leave out {listing(missing)}."
                self.fields.problem(message, "Give every hypothesis a weight.", where)
            return None if missing else [by_name[name] for name in draft.members]
        is_list = isinstance(raw, Iterable) and not isinstance(raw, str | Set)
        listed = list(raw) if is_list and isinstance(raw, Iterable) else []
        if len(listed) == len(draft.members):
            return listed
        self.fields.problem(
            f"{place} must be a list of {counted(len(draft.members), 'number')}.",
            "Give one for each hypothesis, with decimal points, as in weights: [0.6, 0.4]",
            where,
        )
        return None

    def weights(self, draft: Draft, kind: type[Procedure] | None) -> tuple[Value, ...] | None:
        fields, place, where = self.fields, f"The weights of {draft.name}", draft.key("weights")
        listed = self.listed_weights(draft)
        if listed is None:
            return None
        read = [fields.number(raw, place, self.lookup, where) for raw in listed]
        weights = [weight for weight in read if weight is not None]
        if len(weights) < len(read) or not fields.summable(weights, place, where):
            return None
        positive = bool(kind and kind.needs_positive_weights)
        if not all(fields.holds(ZERO, "<" if positive else "≤", weight) for weight in weights):
            message = f"{place} must be {'above 0' if positive else '0 or more'}."
            fields.problem(message, "Change the weight.", where, condition=LOCAL_CONTROL)
            return None
        if not fields.holds(total(weights), "=", ONE):
            message = f"{place} sum to {exact_text(total(weights))}, not 1."
            fix = rounding_hint(weights) or "Make them sum to 1."
            fields.problem(message, fix, where, condition=LOCAL_CONTROL)
            return None
        if total(weights) != 1:  # As in [r1, r2]: building the sum in spares every later stage.
            last = max(i for i, weight in enumerate(weights) if is_symbolic(weight))
            weights[last] = tidy(1 - total(weights) + weights[last])
        return tuple(weights)

    def share(self, draft: Draft) -> None:
        if not draft.states_share:
            return
        if "share" in draft.entries and "level" in draft.entries:
            message = f"Family {draft.name} has both a share and a level."
            self.fields.problem(message, "Keep one of them.", draft.key("level"))
            return
        key = draft.key("share", "level")

        def lookup(name: str) -> Value:
            is_alpha = key == "level" and name in ("alpha", "α")
            return (self.alpha or ONE) if is_alpha else self.lookup(name)

        place = f"The {key} of {draft.name}"
        value = self.fields.number(draft.entries[key], place, lookup, key)
        if value is None or (key == "level" and self.alpha is None):
            return
        if self.fields.holds(ZERO, "≤", value):
            draft.share = tidy(value / self.alpha) if key == "level" and self.alpha else value
        else:
            message = f"{place} is negative."
            self.fields.problem(message, "Use 0 or more.", key, condition=ALLOCATION)

    def edges(self, draft: Draft) -> None:
        draft.to, draft.recycle = (
            self.coefficients(draft, "to"),
            self.coefficients(draft, "recycle"),
        )
        known = [v for v in (*draft.to.values(), *draft.recycle.values()) if v is not None]
        where = draft.key("to", "recycle")
        if not self.fields.summable(known, f"'{where}' in {draft.name}", where):
            return
        if not self.fields.holds(total(known), "≤", ONE):
            both = ", by 'to' and 'recycle' together" * bool(draft.to and draft.recycle)
            self.fields.problem(
                f"The coefficients out of {draft.name} sum to {exact_text(total(known))}{both}.",
                rounding_hint(known) or "Lower them to a sum of at most 1.",
                where,
                condition=TRANSITIONS,
            )

    def coefficients(self, draft: Draft, key: str) -> dict[str, Value | None]:
        raw, where = draft.entries.get(key), draft.key(key)
        if is_blank(raw):
            return {}
        edges = self.fields.mapping(raw, f"'{key}' in {draft.name}", f"{key}: {{F2: 1}}", where)
        values: dict[str, Value | None] = {}
        for target, written in (edges or {}).items():
            place = f"The coefficient from {draft.name} to {target}"
            value = self.fields.number(written, place, self.lookup, target, where)
            if value is not None and not self.fields.holds(ZERO, "≤", value):
                message, fix = f"{place} is negative.", "Use a value from 0 to 1."
                self.fields.problem(message, fix, target, where, condition=TRANSITIONS)
                value = None
            values[target] = value
            if key == "to" and value == 0 and not names_in(written):
                draft.written_zeros.add(target)
        return values
