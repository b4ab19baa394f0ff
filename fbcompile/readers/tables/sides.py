"""What a heading, a title or a footnote says about the sides of p-values."""

from __future__ import annotations

import re

from fbcompile.common.names import folded

_SIDED = r"[-_. ]{0,3}(?:sided|(?<! )side|tail(?:ed|s)?)"
_SETTING = r"(?<![a-z])(?:n?sides|sided|sidedness|n?tails?|side(?=: (?:[12u]|upper)$))\W{1,3}"
_LATERAL = r"(?:test|prueba|valeur|valor).{0,15}"  # Alone, it may be about a knee.
_P_WAS = r"\bp(?:[-. ]?values?)? \(?(?:\w+ ){0,2}"
_ONE = (
    rf"(?<![0-9])(?<![0-9]\.)(?:one|1|single){_SIDED}|(?:right|left|upper|lower)[-_. ]?tail(?:ed)?"
    rf"|{_SETTING}(?:1|one|u|l|upper|lower|left|right)\b|p(?:val(?:ue)?)?[_.]?1s\b"
    r"|\bpr? ?\(? ?[<>]=? ?[tz]\b"
    r"|alternative(?:\W{1,3}| hypothesis.{0,80}? is )(?:greater|less|larger|smaller)"
    rf"|{_P_WAS}(?:halved|divided by (?:2|two)\b)|halved (?:[\w-]+ )?p\b"
    rf"|einseitig|{_LATERAL}unilatera|unilatéra|片側|[单單][侧側]|단측"
)
_TWO = (
    rf"(?<![0-9])(?<![0-9]\.)(?:two|2|double){_SIDED}"
    rf"|{_SETTING}(?:2|two|both)\b|p(?:val(?:ue)?)?[_.]?2s\b"
    r"|\bpr? ?\(? ?> ?\|[tz]\|"
    r"|alternative hypothesis.{0,80}? is not equal|\b(?:h[1a]|alternative):.{0,30}(?:!=|≠)"
    rf"|{_P_WAS}doubled|doubled (?:[\w-]+ )?p\b"
    rf"|zweiseitig|{_LATERAL}bilatera|bilatéra|両側|[双雙][侧側]|양측"
)
_INTERVAL = (
    r"(?:(?<![a-z])(?:ci|cl|ki)s?(?![a-z])|confidence|konfidenz|interval|limit|bound|信頼|置信)"
)
_P = r"(?:(?<![a-z])p(?![a-z])|pval|\bpr\b|\btest)"
ABOUT_P = re.compile(r"(?<![a-z])p(?![a-z])(?! ?[<≤])|pval|\bpr\b|alternative")
_OF_INTERVAL = (
    rf"[ _()]*(?:[0-9.,]+ ?% ?)?(?:(?!and|but|wh|with)[a-z-]+ )?{_INTERVAL}(?!s?\w* ?\w* and {_P})"
)
_OF_P = rf"[ _]*(?:(?!and|but|wh)[a-z-]+ )?{_P}"
_HINT = "side|tail|altern|seitig|latera|halved|divided|doubled|!=|[<>]|[12]s"


def stated_sides(text: str) -> set[int]:
    """What is said of confidence intervals alone does not count."""
    text, found = folded(text), set()
    if text.isascii() and not re.search(_HINT, text):
        return set()  # Most tables then never compile the patterns.
    for match in re.finditer(f"({_ONE})|{_TWO}", text):
        before = re.split(r"[;.] ", text[max(match.start() - 200, 0) : match.start()])[-1]
        after = text[match.end() :]
        subject = re.split(r",|\b(?:while|but)\b|\b(?:is|are|was|were)\b.*\band\b", before)[-1]
        interval = re.search(_INTERVAL, subject) and not re.search(_P, subject)
        if re.match(_OF_P, after) or not (interval or re.match(_OF_INTERVAL, after)):
            denied = before.endswith("not ") or re.fullmatch(r": (?:false|no|n|0)", after)
            found.add(1 if bool(match[1]) != bool(denied) else 2)
    return found
