"""What a heading, a title or a footnote says about the sides of p-values."""

from __future__ import annotations

import re

from fbcompile.common.names import folded

_ONE = (
    r"(?<![^\W_])(?<![0-9]\.)(?:one|1|single|right|left|upper|lower)[-_. ]{0,3}tail(?:ed)?"
    r"|(?<![0-9])(?:one|1|single)[-_. ]{0,3}side[ds]?|p(?:val(?:ue)?)?[_.]?1s\b"
    r"|einseitig|unilat[eé]ra(?:l(?:es?)?|ux)\b(?=\W*$)|片側|[单單][侧側]|단측"
    r"|\bpr? ?\(? ?[<>]=? ?[tz]\b|(?:sides|sided|tails)\W{1,3}(?:1|one|u|l|upper|lower)\b"
    r"|alternative(?:\W{1,3}| hypothesis.{0,80}? is )(?:greater|less|larger|smaller)"
)
_TWO = (
    r"(?<![0-9])(?:two|2|double)[-_. ]{0,3}(?:side[ds]?|tail(?:ed|s)?)|p(?:val(?:ue)?)?[_.]?2s\b"
    r"|zweiseitig|bilat[eé]ra(?:l(?:es?)?|ux)\b(?=\W*$)|両側|[双雙][侧側]|양측"
    r"|\bpr? ?\(? ?> ?\|[tz]\||(?:sides|sided|tails)\W{1,3}(?:2|two)\b"
    r"|alternative hypothesis.{0,80}? is not equal"
)
_SIDES = re.compile(f"({_ONE})|{_TWO}")
_INTERVAL = (
    r"(?:(?<![a-z])(?:ci|cl|ki)s?(?![a-z])|confidence|konfidenz|interval|limit|bound|信頼|置信)"
)
_P = r"(?:(?<![a-z])p(?![a-z])|pval|\bpr\b|\btest)"
ABOUT_P = re.compile(r"(?<![a-z])p(?![a-z])(?! ?[<≤])|pval|\bpr\b|alternative")
_OF_INTERVAL = re.compile(rf"\W*(?:[0-9.,]+ ?% ?)?(?:[a-z-]+ )?{_INTERVAL}(?!s?\w* ?\w* and {_P})")
_OF_P = re.compile(rf"\W*(?:[a-z-]+ )?{_P}")


def stated_sides(text: str) -> set[int]:
    """What is said of confidence intervals alone does not count."""
    text, found = folded(text), set()
    for match in _SIDES.finditer(text):
        before = re.split(r"[;.] ", text[max(match.start() - 200, 0) : match.start()])[-1]
        after = text[match.end() :]
        subject = re.split(r",|\b(?:while|but)\b|\b(?:is|are|was|were)\b.*\band\b", before)[-1]
        interval = re.search(_INTERVAL, subject) and not re.search(_P, subject)
        if _OF_P.match(after) or not (interval or _OF_INTERVAL.match(after)):
            found.add(1 if match[1] else 2)
    return found
