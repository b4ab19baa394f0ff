"""What the heading of a column says about it."""

import re

from fbcompile.common.names import folded
from fbcompile.readers.tables.cells import squeezed

_QUALIFIER = (
    "(?:raw|un(?:adj|adjusted|corrected)|nonadjusted|nominal|observed|original|marginal|exact"
    "|(?:one|two|1|2)(?:sided?|tailed))"
)
_STATISTIC = "(?:t|z|f|chi|chisq|chisquare)"
_RAW = re.compile(
    rf"{_QUALIFIER}*(?:p(?:val|vals|value|values|wert)?|valeur(?:de)?p|valor(?:de)?p|sig"
    rf"|(?:p|pr|prob){_STATISTIC}|prob){_QUALIFIER}*"
)
_ADJUSTED = re.compile(
    r"(?<!un)(?<!non)(?:adj|correct)|bonf|holm|hochberg|hommel|sidak|dunnett|tukey|fdr|fwe"
    r"|^(?:a?(?:stp)?(?:bon|sid|hoc|hom|boot|perm)|fic|sto|bh|by)p$|^p(?:bon|bh|by|corr)$|^qval"
)
_NAMES = re.compile(r"h|hyp|hypothes[ie]s(?:name|id)?|hypothese|names?|id|test|label|endpoint")
_STATISTICS = re.compile(r"stat(?:istics?)?|param(?:eter)?s?|measure|quantity|variable|type")
_NEUTRAL = re.compile(r"|x|v?[0-9]|values?|(?:col|column|var)[0-9]*")
# A significance flag, a preferred term, a percentage, and the tilde of an adjusted p-value.
_LOOKALIKE = re.compile(r"^(?:sig|p[tzf])$|%|\u0303")
_FOOTNOTE = re.compile(r"(?:\[\w\]|\([0-9a-e]\)|[¹²³ᵃᵇᶜᵈ])$")
_ADJUSTED_P = re.compile(
    r"(?<!un)(?<!non-)(?<!non)(?:adj(?:usted)?|corrected)[\W_]*p(?:val|\b)|\bp[\W_]*adj"
)


def is_raw_p(heading: str) -> bool:
    plain = _FOOTNOTE.sub("", heading)
    return _RAW.fullmatch(squeezed(plain)) is not None and not _LOOKALIKE.search(folded(plain))


def says_raw(heading: str) -> bool:
    return re.search("raw|unadj|uncorr|nonadj|nominal", squeezed(heading)) is not None


def is_adjusted(heading: str) -> bool:
    return _ADJUSTED.search(squeezed(heading)) is not None


def announces_adjusted(title: str) -> bool:
    """As "Adjusted p-values" does, and "Holm procedure" or "Adjusted means" do not."""
    return _ADJUSTED_P.search(folded(title)) is not None


def mentions_p(heading: str) -> bool:
    """As in p_week12: it could be meant, but is not taken without asking."""
    words = re.findall(r"[^\W\d_]+", folded(heading))
    return is_raw_p(heading) or "p" in words or "pval" in squeezed(heading)


def is_name_heading(heading: str) -> bool:
    return _NAMES.fullmatch(squeezed(heading)) is not None


def heads_statistics(heading: str) -> bool:
    """In a wide table, whether the column under it says what each row is."""
    return not heading or is_name_heading(heading) or bool(_STATISTICS.fullmatch(squeezed(heading)))


def is_neutral(heading: str) -> bool:
    """What R and pandas put over a column that has no name."""
    return _NEUTRAL.fullmatch(squeezed(heading)) is not None and "%" not in heading
