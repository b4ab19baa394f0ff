"""Read the keys that state a joint distribution, in a family or in a graph's group."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import combinations

from fbcompile.common.errors import InputError, LimitError, origin_of
from fbcompile.common.wording import counted, listing
from fbcompile.exact.expressions import Lookup, evaluate
from fbcompile.exact.printing import exact_text
from fbcompile.exact.values import ONE, is_symbolic
from fbcompile.parametric.joint import Joint, correlation_text

JOINT_KEYS = ("control", "arms", "correlation", "df")
MOST_HYPOTHESES = 30
MOST_WITH_ANY_CORRELATION = 10
_FLOAT_NOISE = Fraction(1, 10**12)
_SQUARE_ROOT = re.compile(r"\s*(-?)\s*sqrt\((.*)\)\s*")


def read_joint(
    entries: Mapping[str, object], names: Sequence[str], sides: int | None, lookup: Lookup
) -> Joint:
    """Equal arms are meant if there are neither sizes nor a correlation. Raises InputError."""
    names = tuple(map(str, names))
    if sides is None:
        raise InputError(
            "A parametric test must know whether the p-values are one-sided or two-sided.",
            "Add sides: 1 or sides: 2 at the top of the file.",
        )
    if len(names) > MOST_HYPOTHESES:
        message = f"A parametric test takes at most {MOST_HYPOTHESES} hypotheses."
        raise LimitError(message, "Split them into smaller groups.")
    normal = str(entries.get("df", "inf")).casefold() in ("inf", ".inf")  # As R writes it.
    df = None if normal else _number(entries["df"], "'df'", lookup)
    if df is not None and not 1 <= df <= 10**9:
        fix = "Give from 1 to a billion degrees of freedom, or leave it out for normal statistics."
        raise InputError(f"'df' is {exact_text(df)}.", fix, origin_of(entries["df"]))
    sized = [key for key in ("control", "arms") if key in entries]
    if "correlation" in entries:
        if sized:
            message = f"There are both 'correlation' and '{sized[0]}'."
            raise InputError(message, "Keep the sizes or the correlation.", origin_of(*entries))
        squares = _stated(entries["correlation"], names, lookup)
    elif sized:
        squares = _from_sizes(entries, names, lookup)
    else:
        return Joint.equal(names, Fraction(1, 2), df, sides)
    joint = Joint(names, tuple(map(tuple, squares)), df, sides)
    try:
        _check_possible(joint)
    except InputError as error:
        raise error.at(origin_of(entries.get("correlation"))) from None
    return joint


def read_group_joint(
    entries: Mapping[str, object], names: Sequence[str], sides: int | None, lookup: Lookup
) -> Joint:
    """As `read_joint`, but nothing about a graph's group suggests equal arms."""
    if not entries.keys() & {"correlation", "arms", "control"}:
        fix = "Give it, as in correlation: [[1, 0.5], [0.5, 1]]"
        raise InputError("A parametric group has no 'correlation'.", fix, origin_of(entries))
    return read_joint(entries, names, sides, lookup)


def family_keys(joint: Joint) -> dict[str, object]:
    """The keys that `read_joint` reads back, with one correlation if one will do."""
    keys = joint.to_dict()
    if joint.pairs and joint.exchangeable:
        keys["correlation"] = correlation_text(joint.squares[0][1])
    return keys


def _number(raw: object, place: str, lookup: Lookup) -> Fraction:
    try:
        value = evaluate("" if raw is None else raw, lookup)
    except InputError as error:
        raise error.at(origin_of(raw), place) from None
    if is_symbolic(value):
        fix = "Give a number: a distribution cannot be symbolic."
        raise InputError(f"{place} has no value.", fix, origin_of(raw))
    return value


def _is_list(raw: object, length: int) -> bool:
    return isinstance(raw, list | tuple) and len(raw) == length


def _from_sizes(
    entries: Mapping[str, object], names: tuple[str, ...], lookup: Lookup
) -> list[list[Fraction]]:
    for given, other in (("arms", "control"), ("control", "arms")):
        if other not in entries:
            fix = "Give both, as in control: 100 and arms: [50, 50]"
            raise InputError(
                f"There is '{given}' but no '{other}'.", fix, origin_of(entries[given])
            )
    raw = entries["arms"]
    if isinstance(raw, Mapping) and not getattr(raw, "repeats", ()):
        by_name = {str(name): size for name, size in raw.items()}
        raw = [by_name[name] for name in names] if by_name.keys() == set(names) else None
    if not isinstance(raw, list | tuple) or len(raw) != len(names):
        raise InputError(
            f"'arms' must give one size for each of {listing(names)}.",
            "List them in that order, or by name.",
            origin_of(entries["arms"]),
        )
    control = _number(entries["control"], "'control'", lookup)
    arms = [_number(size, "'arms'", lookup) for size in raw]
    if min(control, *arms) <= 0:
        where = origin_of(entries["control" if control <= 0 else "arms"])
        raise InputError("The size of an arm must be above 0.", "Correct it.", where)
    parts = list(enumerate(size / (size + control) for size in arms))
    return [[ONE if i == j else a * b for j, b in parts] for i, a in parts]


def _square(raw: object, lookup: Lookup) -> Fraction:
    if root := isinstance(raw, str) and _SQUARE_ROOT.fullmatch(raw):
        size = _number(root[2], "A correlation", lookup)
        square, valid = -size if root[1] else size, size >= 0
    else:
        value = _number(raw, "A correlation", lookup)
        square, valid = value * abs(value), True
    if not valid or abs(square) > 1 + _FLOAT_NOISE:
        fix = "Use a value from -1 to 1."
        raise InputError(f"A correlation cannot be {str(raw)[:60]}.", fix, origin_of(raw))
    return max(-ONE, min(ONE, square))


def _stated(raw: object, names: tuple[str, ...], lookup: Lookup) -> list[list[Fraction]]:
    size, where = len(names), origin_of(raw)
    if not isinstance(raw, list | tuple | Mapping):
        common = _square(raw, lookup)
        return [[ONE if a == b else common for b in names] for a in names]
    if not _is_list(raw, size) or not all(_is_list(row, size) for row in raw):
        message = f"'correlation' must be one number, or {counted(size, 'row')} of {size}."
        raise InputError(message, f"Give a row and a column for each of {listing(names)}.", where)
    rows = [[_square(entry, lookup) for entry in row] for row in raw]
    for i, name in enumerate(names):
        if rows[i][i] < 1 - _FLOAT_NOISE:
            message = f"The correlation of {name} with itself is not 1."
            raise InputError(message, "Give correlations, not covariances.", where)
        rows[i][i] = ONE
    for i, j in combinations(range(size), 2):
        if abs(rows[i][j] - rows[j][i]) > _FLOAT_NOISE:
            message = f"'correlation' has two different values for {names[i]} and {names[j]}."
            raise InputError(message, "Make the matrix symmetric.", where)
        rows[j][i] = rows[i][j]
    return rows


def _check_possible(joint: Joint) -> None:
    if joint.loadings is not None:
        return
    import numpy as np

    least = float(np.linalg.eigvalsh(joint.matrix)[0])
    if least < -_FLOAT_NOISE:
        raise InputError(
            "No statistics can have these correlations: the matrix is not positive semi-definite "
            f"(its least eigenvalue is {least:.2g}).",
            "Correct them. If they are rounded, write them exactly, as in -1/3 or sqrt(1/2).",
        )
    if len(joint.names) > MOST_WITH_ANY_CORRELATION:
        raise LimitError(
            f"A parametric test takes at most {MOST_WITH_ANY_CORRELATION} hypotheses, unless "
            "their correlations are those of a shared control.",
            "Split them into smaller groups.",
        )
