"""What the heading of a column says about it."""

import re

from fbcompile.common.names import folded
from fbcompile.readers.tables.cells import squeezed

_QUALIFIER = (
    "(?:raw|un(?:c|corr|adj|adjusted|corrected)|no[nt]adjusted|nominal|observed|original|marginal|exact"
    "|(?:one|two|1|2)(?:sided?|tailed)|[12]s|[片両单双][側侧])"
)
_TEST = "(?:stratified)?(?:logrank|wald|cmh|fishers?|wilcoxon|ancova|anova|mmrm)(?:test)?"
_STATISTIC = "(?:t|z|f|chi|chisq|chisquare)"
_RAW = re.compile(
    rf"(?:{_QUALIFIER}|{_TEST}){{0,3}}(?:p(?:val|vals|value|values|wert|値|值)?|val(?:eur|or)(?:de)?p"
    rf"|sig|(?:p|pr|prob){_STATISTIC}|prob)(?:{_QUALIFIER}|{_TEST}){{0,3}}|raw|unadj(?:usted)?"
)
_METHOD = "bonf|holm|hochberg|hommel|sidak|dunnett|tukey|scheffe|fdr|fwe|sequential|repeated"
_ADJUSTED = re.compile(
    rf"(?<!un)(?<!non)(?<!not)(?:adj|correct)|{_METHOD}"
    r"|^(?:a?(?:stp)?(?:bon|sid|hoc|hom|boot|perm)|fic|sto|bh|by)p$|^p(?:bon|bh|by|corr)$|^qval"
)
# What is adjusted for covariates is raw as far as multiplicity goes.
_COVARIATES = re.compile(
    r"(?:baseline|covariates?|continuity|placebo)(?:adj|correct)|adj(?:usted)?for(?![0-9]|.*(?:multi|compar|tests))"
    r"|(?:adj(?:usted)?|corrected)(?:ls|mean|diff|est|effect|change|odds|or$|haz|hr|r[ra2is]|treat)"
)
_NO_MORE = re.compile(
    r"(?:adj(?:usted|ust)?|corr(?:ected)?|bonferroni|bonf?|values?|val|sig|prob|step(?:down|up)|stp"
    rf"|multiplicity|benjamini|hsu|kramer|sid(?!ak)|hoc(?!h)|hom(?!m)|boot|perm|fic|sto|b[hy]|{_METHOD}|[apqr])++"
)
_LIMIT = re.compile(r"bound|threshold|critical|cutoff|alpha|α|level")
_NAMES = re.compile(r"h|hyp|hypothes[ie]s(?:name|id)?|hypothese|names?|id|test|label|endpoint")
_STATISTICS = re.compile(r"stat(?:istics?|name)?|param(?:eter)?s?|measure|quantity|variable|type")
_NEUTRAL = re.compile(r"|x|v?[0-9]|values?|(?:col|column|var)[0-9]*")
# A significance flag, a preferred term, a percentage, and the tilde of an adjusted p-value.
_LOOKALIKE = re.compile(r"^(?:sig|p[tzf])$|%|\u0303")
_FOR_COVARIATES = re.compile(r"(?i)\(?adj(?:usted|\.)? for (?!.*(?:multi|compar|tests))[a-z].*")
_FOOTNOTE = re.compile(r"(?:\[\w\]|\([0-9a-e]\)|[¹²³ᵃᵇᶜᵈ])$")


def is_raw_p(heading: str) -> bool:
    plain = _FOR_COVARIATES.sub("", unmarked(heading))
    return _RAW.fullmatch(squeezed(plain)) is not None and not _LOOKALIKE.search(folded(plain))


def unmarked(text: str) -> str:
    """Without the mark of a footnote."""
    return _FOOTNOTE.sub("", text)


def says_raw(heading: str) -> bool:
    return re.search("^raw|raw$|rawp|unadj|uncorr|no[nt]adj|nominal", squeezed(heading)) is not None


def is_adjusted(heading: str) -> bool:
    """Whether p-values under this heading would be adjusted for multiplicity."""
    return _ADJUSTED.search(_COVARIATES.sub("", squeezed(heading))) is not None


def mentions_p(heading: str) -> bool:
    """As in p_week12: it could be meant, but is not taken without asking."""
    words = re.findall(r"[^\W\d_]+", folded(heading))
    mentions = "p" in words or "pval" in squeezed(heading)
    return is_raw_p(heading) or (mentions and not _LIMIT.search(squeezed(heading)))


def is_adjusted_p(heading: str) -> bool:
    """As adj.p.value and Holm are, and Adjusted proportion or Holm level are not."""
    return is_adjusted(heading) and (
        mentions_p(heading) or bool(_NO_MORE.fullmatch(squeezed(heading)))
    )


def is_name_heading(heading: str) -> bool:
    return _NAMES.fullmatch(squeezed(heading)) is not None


def is_look_heading(heading: str) -> bool:
    pattern = r"(?:look|interim(?:analysis|look)?|ia)(?:name|n|no|number|id)?"
    return re.fullmatch(pattern, squeezed(heading)) is not None


def heads_statistics(heading: str) -> bool:
    """In a wide table, whether the column under it says what each row is."""
    return not heading or is_name_heading(heading) or bool(_STATISTICS.fullmatch(squeezed(heading)))


def is_neutral(heading: str) -> bool:
    """What R and pandas put over a column that has no name."""
    return _NEUTRAL.fullmatch(squeezed(heading)) is not None and "%" not in heading


_RATIO = r"hr|or|rr|irr|gmr|(?:hazard|odds|risk|rate)?ratio|relativerisk|expcoef"
_DIFFERENCE = r"(?:ls)?(?:means?|risk|rate)?diff(?:erence)?|rd|md"
_EFFICACY = r"ve|(?:vaccine)?efficacy"
_EFFECT = rf"(?:{_RATIO}|{_DIFFERENCE}|{_EFFICACY}|est|(?:point)?estimates?|effect)"
_LIMIT_OF = rf"{_EFFECT}?(?:asymp|wald)?(?:c[il]|conf)?[0-9]*"
_QUANTITIES = {
    "information": r"(?:observed|actual)?info(?:rmation)?(?:observed)?",
    "spending_time": r"spend(?:ing)?time",
    "estimate": rf"(?:treatment|adjusted)?{_EFFECT}",
    "lower": rf"{_LIMIT_OF}(?:low(?:er)?(?:c[il]|limit)?|lcl|lci|lo)[0-9]*",
    "upper": rf"{_LIMIT_OF}(?:(?:upper|high)(?:c[il]|limit)?|ucl|uci|hi)[0-9]*",
    "confidence": r"conf(?:idence)?(?:level)?|cilevel",
    "se": r"se(?:coef)?|st(?:andar)?d?err(?:or)?",
    "z": r"z(?:val(?:ue)?|score|ratio|stat(?:istic)?)?",
    "df": r"d?df|dendf|degreesoffreedom",
    "margin": r"(?:ni|noninferiority)?margin|null(?:value)?",
}
_PERCENT = r"(?<![0-9.,])([5-9][0-9](?:[.,][0-9]+)?)"
_FRACTION = re.compile(r"(?<![0-9])0?\.([0-9]{1,2})([0-9]*)")
_INTERVAL = r"(?<![a-z])(?:c[il]s?|confidence (?:intervals?|limits))(?![a-z])"
# What may stand beside the name of a quantity: its interval, its standard error or a percent sign.
_ASIDE = rf"(?:(?:two|2)-sided )?(?:{_PERCENT} ?%? ?)?{_INTERVAL}|{_PERCENT} ?%|\((?:se|%)\)"


def quantity(heading: str) -> str | None:
    """Which of the numbers other than p stands under this heading. An interval holds two."""
    for text in (squeezed(heading), _bare(heading)):
        for name, form in _QUANTITIES.items():
            if text and re.fullmatch(form, text):
                return name
    return "interval" if not _bare(heading) and re.search(_INTERVAL, folded(heading)) else None


def _bare(heading: str) -> str:
    return squeezed(re.sub(_ASIDE, "", folded(unmarked(heading))[:200]))


def suits(heading: str, measure: str) -> bool:
    """Whether estimates under this heading can be of that measure. A ratio is no efficacy."""
    kinds = {"ratio": _RATIO, "difference": _DIFFERENCE, "efficacy": _EFFICACY}
    text = re.sub("^(?:treatment|adjusted)", "", _bare(heading))
    return all(kind in measure for kind, form in kinds.items() if re.fullmatch(form, text))


def confidences(text: str) -> set[str]:
    """The levels that it gives to intervals, such as 95%."""
    text = folded(text)[:500]
    found = re.findall(
        rf"{_PERCENT} ?% ?(?:(?:two|2)-sided |wald |lower |upper )?(?:c[il]|conf)", text
    )
    text = _FRACTION.sub(_as_percent, text)
    found += re.findall(rf"conf\w*.level(?: used)?[ :=]*{_PERCENT}", text)
    return {f"{level.replace(',', '.')}%" for level in found}


def confidence_in(heading: str) -> str:
    """Over an interval, a number such as 90 or .90 can only be its level."""
    text = _FRACTION.sub(_as_percent, folded(heading)[:500])
    levels = confidences(heading) or {f"{n}%" for n in re.findall(rf"{_PERCENT}(?![0-9])", text)}
    return " or ".join(sorted(levels))


def _as_percent(fraction: re.Match[str]) -> str:
    return f"{fraction[1]:0<2}.{fraction[2]}".rstrip(".")
