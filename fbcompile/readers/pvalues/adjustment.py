"""What a title or a footnote says about adjustment for multiplicity.

Each sentence loses the phrases that are innocent: denials, and what is about covariates, estimates,
intervals or a test still to come. Whatever talk of adjustment is left then counts.
"""

from __future__ import annotations

import re
from enum import IntEnum
from functools import lru_cache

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
    r"(?:multiplici\w+|multiplizit\w+|multiple[sn]? (?:test|compar|hypoth)\w*"
    r"|family-?wise|\bfwer?\b|多重)"
)
_TOPIC = rf"(?:{_ADJUST}|{_METHOD}|{_MULTIPLICITY})"
_P = r"(?:(?<![a-z])p(?![a-z])(?:[-_. ]?(?:values?|werte?))?|pval\w*|\bq-?values?)"
_IS = r"(?:are|is|were|was|been|sind|wurden|sont)"
_MANY = r"comparisons|\btest(?:s|ing)\b|endpoints|doses|hypotheses|interim|looks"
_COVARIATE = (
    r"(?:baseline|covariates?|continuity|placebo|best|dose|age|sex|site|region|cent(?:er|re)"
    r"|strat\w+|yates'?|roger|satterthwaite|geisser|ties?|quality|exposure|model|bias)"
)
_LIMIT = r"(?:\bcis?\b|conf|interval|alpha|α|level|threshold|bound)"
_ESTIMATE = r"(?:means?|estimates?|ratios?|differences?|rates?|models?|analys[ie]s)"
_NO_NOUN = (
    r"(?:by|using|with|via|according|for|across|to|and|in|at|as|per|values?|results?|one|two)"
)

_INNOCENT = (
    # Denied, or still to come.
    r"(?:\b(?:no|not|never|neither|nor|without|before|prior to|nicht|ohne|keine?|sans|sin)\b|n't"
    rf"|\b(?:to|will|should|must) be\b)[- ](?:\w+ ){{0,3}}?{_TOPIC}(?:(?! but | and )[^,;])*",
    rf"(?:\bun-?(?:adjusted|corrected)|(?:\bnon[- ]?|未){_ADJUST})(?: for[^,;]*)?",
    rf"{_TOPIC}?[- ]?{_TOPIC}(?: \w+){{0,3}}?"
    rf"(?:\W+(?:none|no|n|false|0(?![.,])|na|{_IS} not|will)\b|なし)",
    rf"(?:compared|tested|input|entered) (?:\w+ ){{0,2}}{_METHOD}|for (?:the|a) {_METHOD}",
    rf"(?<=values )(?:for|in) (?:\w+ ){{0,2}}(?:{_METHOD}|{_MULTIPLICITY})",
    rf"^{_MULTIPLICITY} (?:procedure|strategy|results)",
    # Of something else.
    rf"^(?!.*{_P})(?:(?!{_TOPIC}).)*{_LIMIT}.*",
    rf"{_TOPIC}?[- ]?{_ADJUST} (?!at |to )(?:\w+ )?{_LIMIT}",
    rf"^(?:(?!{_P}).)*\b{_ESTIMATE} {_IS} (?:{_METHOD}[- ])?{_ADJUST}",
    rf"{_ADJUST} (?:for|für|pour|por) (?!.*(?:{_MULTIPLICITY}|{_MANY}))",
    rf"\b{_COVARIATE}[- ]{_ADJUST}|{_ADJUST}(?::| by) {_COVARIATE}\b",
    rf"(?:adjusted|corrected|adj\.?)[ _-](?!{_P}|{_NO_NOUN}\b|vs|sig|{_METHOD})[a-z]+",
)
_FLAT = (
    rf"(?:{_P}.*|\b(?:they|these|values)) {_IS} (?:[\w-]+[- ])?{_ADJUST}"
    rf"|{_P} (?:adjustment|reported)"
)
_FILLER = rf"[^\w~]|note|all|values?|results?|shown|yes|y|true|1|type|section|method|{_IS}"
_MENTIONS = (
    rf"{_TOPIC}.*{_P}|{_P}.*{_TOPIC}",
    rf"{_ADJUST}.*(?:{_METHOD}|{_MULTIPLICITY}|{_MANY})|(?:{_METHOD}|{_MULTIPLICITY}).*{_ADJUST}",
    rf"{_METHOD}.*\b(?:applied|was used)|(?:dunnett|tukey|scheff[eé])\S* tests?\b",
    rf"(?:sequential|repeated|simultaneous|closed[- ]test(?:ing)?|\bmax-?t) {_P}",
    rf"{_P} (?:\w+ ){{0,2}}multiplied by",
    # Little but the word itself, as the name of a sheet or the value in a column.
    rf"^(?=.*(?:{_ADJUST}|{_METHOD}))(?:{_FILLER}|{_TOPIC})++$",
    rf"^(?:\w+\W+)?{_ADJUST}(?:\W*method)?: ",
)
_RAW = (
    rf"(?<!not )(?:\braw|nominal|unadjusted|univariate)(?: [\w-]+)? {_P}(?!.* in (?:table|column))"
    rf"|{_P}(?: \w+){{0,3}} {_IS} (?:all )?(?:raw|nominal|unadjusted|not adjusted)"
)
# Without one of these nothing above can match, so most tables never compile the patterns.
_HINTS = (
    *("adj", "ajust", "corr", "korr", "調整", "调整", "補正", "校正"),
    *("bonf", "holm", "hoch", "homm", "idak", "idák", "dunn", "tukey", "schef", "benj", "westf"),
    *("fdr", "bh", "mvt", "discov", "step", "mult", "wise", "fwe", "多重"),
    *("sequen", "repeat", "simult", "closed", "max"),
)


class Claim(IntEnum):
    NONE = 0
    MENTION = 1  # Of adjustment. A statement that the p-values are raw outweighs it.
    FLAT = 2  # That the p-values are adjusted.


def claims_adjusted(text: str) -> Claim:
    text = folded(text)
    if not any(hint in text for hint in _HINTS) or "none method" in text:
        return Claim.NONE
    return max(map(_claim, re.split(r"(?<!adj)[;.] ", text)))


@lru_cache(maxsize=1000)
def _claim(sentence: str) -> Claim:
    rest = sentence[:400]
    for phrase in _INNOCENT:
        rest = re.sub(phrase, " ~ ", rest)
    if re.search(_FLAT, rest) and re.search(_ADJUST, rest):
        return Claim.FLAT
    return Claim.MENTION if any(re.search(form, rest) for form in _MENTIONS) else Claim.NONE


def claims_raw(text: str) -> bool:
    return re.search(_RAW, folded(text)[:400]) is not None
