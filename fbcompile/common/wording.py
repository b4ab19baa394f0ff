"""Small pieces of English shared by messages, traces and reports."""

import re
from collections.abc import Iterable

# Control characters, marks that reorder the text around them, and what XML cannot hold.
_UNSEEN = re.compile(
    "[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)


def listing(items: Iterable[str], word: str = "and", most: int | None = 12) -> str:
    """'A, B and C', cut short after `most` items unless that is None."""
    names = list(items)
    if most is not None and len(names) > most:
        names = [*names[: most - 1], f"{len(names) - most + 1} more"]
    if len(names) < 2:
        return names[0] if names else "none"
    return f"{', '.join(names[:-1])} {word} {names[-1]}"


def counted(count: int, one: str, many: str = "") -> str:
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def nearest_name(name: str, known: Iterable[str]) -> str | None:
    import difflib

    folded = {candidate.casefold(): candidate for candidate in known}
    close = difflib.get_close_matches(name.casefold()[:200], folded, n=1, cutoff=0.5)
    return folded[close[0]] if close else None


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """A fix for an unknown name: the nearest known one, or else all of them."""
    names = list(known)
    nearest = nearest_name(name, names)
    return f"Did you mean '{nearest}'?" if nearest else f"Use {listing(names, 'or')}."


def visible(text: str) -> str:
    """With every character that could hide or garble text spelled out, but for tab and newline."""
    return _UNSEEN.sub(_spelled_out, text.replace("\r\n", "\n"))


def one_line(text: str) -> str:
    """Visible, and with a space for each line break or tab."""
    return visible(re.sub(r"\s*[\n\r\v\f\t\x85\u2028\u2029]\s*", " ", text))


def _spelled_out(found: re.Match[str]) -> str:
    return found[0].encode("unicode_escape").decode()


def natural_order(name: str) -> tuple[list[tuple[int, str]], str]:
    """A sort key that puts F2 before F10."""
    parts = re.split(r"([0-9]+)", name)
    return [(len(part) if index % 2 else 0, part) for index, part in enumerate(parts)], name
