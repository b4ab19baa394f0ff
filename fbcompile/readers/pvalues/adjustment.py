"""What a title or a footnote says about adjustment for multiplicity.

Any talk of it counts, unless it is denied, or is about covariates, intervals or levels.
"""

from __future__ import annotations

import re
from enum import IntEnum

from fbcompile.common.names import folded

_ADJUST = (
    r"(?:(?<![a-z])(?:adj(?:ust\w*|\b|_)|correct(?:ed|ions?|ing)\b|ajust\w+|corrig\w+|corregid\w+"
    r"|korrigiert\w*|korrektur)|調整|调整|補正|校正)"
)
_METHOD = (
    r"(?:bonferroni|\bholm|hochberg|hommel|[sš]id[aá]k|dunnett|tukey|scheff[eé]|benjamini|westfall"
    r"|\b(?:fdr|bh|mvt)\b|false discovery|step-?(?:down|up)|single-step)"
)
_MULTIPLICITY = (
    r"(?:multiplici\w+|multiplizit\w+|multiple[sn]? (?:test|compar|hypoth|endpoint|dose)\w*"
    r"|family-?wise|\bfwer?\b|多重)"
)
_P = r"(?:(?<![a-z])p(?![a-z])(?:[-_. ]?(?:values?|werte?))?|pval\w*)"
_TOPIC = rf"(?:{_ADJUST}|{_MULTIPLICITY}|{_METHOD})"
_DENIED = re.compile(
    r"(?:(?:\b(?:no|not|non|never|neither|nor|without|before|prior to|nicht|ohne|keine?|sans|sin)"
    rf"\b|n't|\b(?:to|will|should|must) be\b)[- ](?:\w+ ){{0,3}}?|\bun-?|未){_TOPIC}"
    r"(?:(?! but | and )[^,;])*"
    rf"|{_ADJUST}(?: \w+){{0,3}}?\W+(?:none|no|n|false|0|na|(?:was|is|were) not)\b|{_ADJUST}なし"
)
_FACTOR = (
    r"baseline|covariates?|continuity|placebo|best|dose|age|strat\w+|yates'?|roger|satterthwaite"
    r"|geisser|ties?|quality|exposure|model|bias|sex|site|region|cent(?:er|re)"
)
_NO_NOUN = r"by|using|with|via|according|for|across|to|and|in|as|per|over|values?|results?|one|two"
_OTHERWISE = re.compile(
    rf"{_ADJUST} (?:for|für|pour|por) (?!(?:the |all )?(?:number|[0-9]|{_MULTIPLICITY}))"
    rf"|\b(?:{_FACTOR})[- ]{_ADJUST}|{_ADJUST}: (?:{_FACTOR})\b"
    rf"|(?:adjusted|corrected|adj\.?)[ _-](?!{_P}|(?:{_NO_NOUN})\b|sig|{_METHOD})[a-z]+"
)
_OF_ANOTHER = re.compile(r"\bcis?\b|conf|interval|alpha|α|level|threshold|bound")
_BARE = re.compile(
    rf"(?:\W|note|all|values?|results?|shown|are|were|is|yes|y|true|1|method|{_ADJUST}|{_METHOD})+"
    rf"|(?:\w+\W+)?{_ADJUST}(?:\W*method)?: .*|(?:method|multiplicity): {_METHOD}.*"
)
_PREDICATE = re.compile(
    rf"{_P}(?: \w+){{0,3}} (?:are|is|were|was|been|sind|wurden|sont) (?:[\w-]+[- ])?{_ADJUST}"
    rf"|p value adjustment|{_P} reported"
)
_RAW = re.compile(
    rf"(?:\braw|nominal|unadjusted|univariate)(?: [\w-]+)? {_P}(?! (?:are|is) (?:in|given in)\b)"
    rf"|{_P}(?: \w+){{0,3}} (?:are|is|were) (?:all )?(?:raw|nominal|unadjusted|not adjusted)"
)


class Claim(IntEnum):
    NONE = 0
    MENTION = 1  # That something is adjusted. A statement that the p-values are raw outweighs it.
    FLAT = 2  # That the p-values are.


def claims_adjusted(text: str) -> Claim:
    text = folded(text)
    if not re.search(rf"{_TOPIC}|sequential|repeated|multiplied", text) or "none method" in text:
        return Claim.NONE
    return max(map(_claim, re.split(r"(?<!adj)[;.] ", text)))


def _claim(sentence: str) -> Claim:
    sentence = _DENIED.sub(" ", sentence[:1000])
    rest = _OTHERWISE.sub(" ", sentence)
    about_p, adjusts = re.search(_P, sentence), re.search(_ADJUST, rest)
    if _OF_ANOTHER.search(sentence) and not about_p:
        return Claim.NONE
    if _PREDICATE.search(rest) and adjusts:
        return Claim.FLAT
    if (
        (re.search(_MULTIPLICITY, sentence) and re.search(_ADJUST, sentence))
        or (adjusts and (about_p or re.search(_METHOD, rest)))
        or re.search(rf"(?:{_METHOD}\S*|sequential|repeated) (?:test )?{_P}", rest)
        or re.search(rf"{_P} (?:\w+ ){{0,2}}(?:from|by|using|on) (?:the |a )?{_METHOD}", rest)
        or re.search(
            rf"{_P} (?:\w+ ){{0,2}}(?:multiplied by|control\w* (?:\w+ ){{0,2}}{_MULTIPLICITY})",
            rest,
        )
        or (re.search(f"{_ADJUST}|{_METHOD}", rest) and _BARE.fullmatch(rest[:80]))
    ):
        return Claim.MENTION
    return Claim.NONE


def claims_raw(text: str) -> bool:
    return _RAW.search(folded(text)) is not None
