"""Match what a file calls a hypothesis to its name."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterable, Mapping

from fbcompile.common.wording import nearest_name

_FOLDS = str.maketrans(dict.fromkeys("−–—‐‑", "-") | dict.fromkeys("‘’", "'"))


def folded(name: str) -> str:
    """A name without the differences that typing makes: letter case, spacing, kinds of dash."""
    return " ".join(unicodedata.normalize("NFKC", name).translate(_FOLDS).casefold().split())


class Names:
    """A name counts before a label, and an exact spelling before one in other letter case."""

    def __init__(self, names: Iterable[str], labels: Mapping[str, str] | None = None) -> None:
        self.all = tuple(names)
        by_name = [(name, name) for name in self.all]
        by_label = [(labels[name], name) for name in self.all if labels and name in labels]
        self._exact = _unique(by_label) | _unique(by_name)
        self._folded = _unique((folded(text), name) for text, name in by_label + by_name)
        self._found: dict[str, str | None] = {"": None}

    def find(self, text: str) -> str | None:
        if text not in self._found:
            self._found[text] = self._exact.get(text) or self._loosely(text)
        return self._found[text]

    def _loosely(self, text: str) -> str | None:
        spelling = folded(text)
        return self._folded.get(spelling) or self._folded.get(spelling.removesuffix(":"))

    def respellings(self, texts: Iterable[str]) -> dict[str, str]:
        """The name for each text that is another spelling of it, and the only one."""
        only = _unique((name, text) for text in texts if (name := self.find(text)))
        return {text: name for name, text in only.items() if text != name}

    def count(self, texts: Iterable[str]) -> int:
        return len(set(map(self.find, set(texts))) - {None})

    def nearest(self, text: str) -> str | None:
        spelling = nearest_name(text, self._exact)
        return self._exact[spelling] if spelling else None


def _unique(pairs: Iterable[tuple[str, str]]) -> dict[str, str]:
    """Without the spellings that two hypotheses share."""
    owners: dict[str, set[str]] = {}
    for spelling, name in pairs:
        owners.setdefault(spelling, set()).add(name)
    return {spelling: names.pop() for spelling, names in owners.items() if len(names) == 1}
