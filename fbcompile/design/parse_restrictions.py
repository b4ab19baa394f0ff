"""Read `requires`, `requires_any` and `mixture`, and refuse what the mixture method cannot do."""

from __future__ import annotations

from collections.abc import Mapping

from fbcompile.common import limits
from fbcompile.common.errors import LimitError, origin_of
from fbcompile.common.wording import did_you_mean, listing
from fbcompile.design.parse_family import Draft
from fbcompile.procedures import PROCEDURES
from fbcompile.strategy.fields import Fields, is_blank


def read_restrictions(
    entries: Mapping[str, object],
    drafts: Mapping[str, Draft],
    layers: Mapping[str, int],
    fields: Fields,
) -> str | None:
    """Fills in the drafts, and gives the method."""
    home = {name: draft.name for draft in drafts.values() for name in draft.members}
    for draft in drafts.values():
        draft.requires, draft.requires_any = (
            _by_member(draft, key, home, layers, fields) for key in ("requires", "requires_any")
        )
    restricted = [draft for draft in drafts.values() if draft.requires or draft.requires_any]
    written = entries.get("mixture")
    if not restricted:
        if not is_blank(written) and not fields.problems:
            message = "'mixture' says how to apply restrictions, and there are none."
            fields.problem(message, "Add 'requires' to a family, or remove 'mixture'.", written)
        return None
    where = restricted[0].key("requires", "requires_any")
    if is_blank(written):
        fix = "Add the line mixture: standard, or mixture: modified. They decide differently."
        fields.problem(
            f"{restricted[0].name} has restrictions, but no method is named.", fix, where
        )
        return None
    if len(home) > limits.RESTRICTED_HYPOTHESES:
        raise LimitError(
            f"The design has {len(home)} hypotheses; with restrictions the limit is "
            f"{limits.RESTRICTED_HYPOTHESES}, as every intersection is tested.",
            "Use fewer, or give each dose a fixed sequence of its own and recycle between them.",
            origin_of(where),
        )
    for draft in drafts.values():
        _check_family(draft, fields)
    method = fields.choice(written, "'mixture'", dict.fromkeys(("standard", "modified"), True))
    return str(written).strip().lower() if method else None


def _by_member(
    draft: Draft, key: str, home: Mapping[str, str], layers: Mapping[str, int], fields: Fields
) -> dict[str, tuple[str, ...]]:
    raw, where, place = draft.entries.get(key), draft.key(key), f"'{key}' in {draft.name}"
    if is_blank(raw):
        return {}
    written = (
        fields.mapping(raw, place, "") or {}
        if isinstance(raw, Mapping)
        else dict.fromkeys(draft.members, raw)
    )
    found = {}
    for member, listed in written.items():
        if member not in draft.members:
            message = f"{place} is given for '{member}', which is not in that family."
            fields.problem(message, did_you_mean(member, draft.members), member, where)
            continue
        names = fields.names(
            [listed] if isinstance(listed, str) and not is_blank(listed) else listed, place, where
        )
        for name in names:
            if name not in home:
                message = f"{place} names '{name}', which is no hypothesis."
                fields.problem(message, did_you_mean(name, home), name, where)
            elif layers and layers[home[name]] >= layers[draft.name]:
                fix = "Name only hypotheses of earlier layers, or add an edge with 'to'."
                fields.problem(
                    f"{place} names {name}, which is not tested before it.", fix, name, where
                )
        if not names and key == "requires_any":
            fix = "Name at least one hypothesis, or leave it out."
            fields.problem(f"{place} is empty for {member}.", fix, member, where)
        if names:
            found[str(member)] = tuple(map(str, names))
    return found


def _check_family(draft: Draft, fields: Fields) -> None:
    def refuse(cause: str, fix: str, key: str) -> None:
        fields.problem(f"With restrictions, {cause}.", fix, draft.key(key))

    if draft.recycle:
        cause = f"{draft.name} cannot recycle: the mixture method takes the families in one order"
        refuse(cause, "Remove 'recycle', or write each dose as a fixed sequence.", "recycle")
    if draft.procedure and not draft.procedure.mixes:
        usable = listing([name for name, kind in PROCEDURES.items() if kind.mixes], "or")
        cause = f"{draft.name} cannot use {draft.procedure.title}, for which the method has no test"
        refuse(cause, f"Use {usable}.", "procedure")
    elif draft.procedure and not all(fields.holds(0, "<", w) for w in draft.procedure.weights):
        refuse(f"the weights of {draft.name} must be above 0", "Change the weight.", "weights")
