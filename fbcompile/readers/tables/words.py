"""Split a line that has only spaces between its cells."""

from __future__ import annotations

import re

_HEADING = r"Pr > \S+|Std\. Error|(?:lower|upper) \.[89][0-9]+(?!\S)(?=$| upper| +[a-z])"
_HEADING += r"|(?i:(?:raw |(?:un)?adj\w*\.? )?p(?:[ -]value)?|[tzf] value)(?!\S)"
WORD = re.compile(rf'"[^"]*"|`[^`]*`|{_HEADING}|(?:[<>≤≥] (?=[0-9.]))?\S+(?: +\*+(?!\S))?')
# Words with one space between them, as in "Dose 2.5 mg". A decimal at the end is a cell of its own.
PHRASE = re.compile(r'"[^"]*"|[<>≤≥] \S+|\S+(?: (?![-<>]?[0-9]*[.,][0-9]\S*+(?! [^\W\d]))\S+)*')
_NUMBER = r"[-+]?[0-9]*[.,·]?[0-9]+(?:[eE][-−][0-9]+)?\**"
_SENTENCE = (
    r"(?P<name>\w[^:;=]*?)(?P<before>[:;].*?)??[ ,:;(]+"
    rf"(?i:p(?:[-. ]?val(?:ue)?)?) ?(?:[=:] ?|(?=[<>≤≥]))(?P<p>(?:[<>]=?|[≤≥])? ?{_NUMBER})"
    r"(?P<after>[ )].*|[,;.](?![0-9]).*|)"
)
_ASSIGNED = rf"(?P<name>\w[^:=]*?) ?[:=] *(?P<p>[<>≤≥]? ?{_NUMBER})[,;]?(?P<after> \D*|)"


def words(line: str, pattern: re.Pattern[str] = WORD) -> list[str]:
    return [word.strip('"`') for word in pattern.findall(line)]


def sentence(line: str) -> list[str] | None:
    """'H1: HR 0.7 (p = 0.03)' or 'H1 = 0.03' as a name, a p-value and the other words."""
    line = " ".join(line.split()).removeprefix("- ").removeprefix("• ")
    if len(line) >= 300 or set(line).isdisjoint("=:<>≤≥"):
        return None  # So a plain table never compiles the patterns.
    found = re.fullmatch(_SENTENCE, line) or re.fullmatch(_ASSIGNED, line)
    if not found or len(re.findall(r"\b[pP]\b[^=<>]{0,8}[=<>]", line)) > 1:
        return None
    before, after = found.groupdict().get("before") or "", found["after"]
    rest = f"{before.strip(':; ')} p {after.strip(' ),;.')}".strip()
    return [found["name"], found["p"], rest if rest != "p" else ""]
