"""Read the words around a graph: its alpha and sides are used, and what else matters is doubted."""

from __future__ import annotations

import re
from fractions import Fraction

from fbcompile.common.errors import InputError, Text
from fbcompile.common.names import folded
from fbcompile.exact.alpha import read_alpha
from fbcompile.exact.printing import exact_text
from fbcompile.readers.graphs.draft import WRITE_A_FILE, Draft
from fbcompile.readers.tables.sides import stated_sides

# A paper's authors and title name tests that the graph need not use.
_CITATION = re.compile(
    r"\w+, [a-z]\.|\((?:19|20)[0-9]{2}\)[.:] .{0,300}?[0-9] ?- ?[0-9]+"
    r"|weighted bonferroni, simes,? or parametric tests|^literature: .*"
)
_PARTIAL = re.compile(r"\b(?:local|each|per|initial|nominal|primary|secondary)\b")
_NUMBER = r"(?<![\w.,])(?:0?[.,·][0-9]+(?:e-[0-9]+)?|[0-9]{1,2}(?:[.,·][0-9]+)? ?%)(?![.,]?[0-9])"
_LEVEL = r"(?:\balpha|α|\bfwer|\berror(?: rate)?|\bsignificance(?: level)?|\blevel)\b"
_BETWEEN = (
    r"(?:[ =:,;()]|\b(?:is|of|at|the|an?|set|to|controlled|level|overall|total)\b"
    r"|\b(?:one|two|1|2)[ -]?(?:sided|tailed)){0,20}"
)
_ALPHA = re.compile(rf"{_LEVEL}{_BETWEEN}({_NUMBER})|({_NUMBER}){_BETWEEN}{_LEVEL}")
_EPSILON_VALUE = re.compile(r"(?:\beps(?:ilon)?|ε)\b(?:[ =:,]|is|of|set|to){1,9}(?:[0-9]|\.[0-9])")
_MATTERS = {
    "a test other than Bonferroni's": (
        r"simes|hochberg|hommel(?! (?:et al|and|&))|dunnett|[sš]id[aá]k|(?<!non)(?<!non-)parametric"
        r"|correlat|\brho ?=|ρ ?=|step-?up|upscal",
        f"{WRITE_A_FILE}, under 'tests'",
    ),
    "interim looks": (
        r"interim|group[ -]sequential|spending|o'?brien|pocock|demets|haybittle"
        r"|\b(?:ia ?[0-9]|ias|obf|ldof|hsd ?\(|hwang)",
        f"{WRITE_A_FILE}, under 'looks' and 'interim'",
    ),
    "co-primary hypotheses or a restriction": (
        r"co-?primar|\bonly (?:\w+ ){0,3}(?:if|when|after|once) [^,;]{0,60}\b(?:both|all)\b"
        r"|\b(?:requires?|needs?) (?:\w+ ){0,2}(?:both|all)\b",
        "Check that the arrows say this, and remove the note",
    ),
    "the direction of the arrows": (
        r"transpose|columns?\W+(?:are |is |give )?(?:the )?(?:from|source|origin)"
        r"|rows?\W+(?:are |is )?(?:the )?(?:to\s*(?:$|[,;.)])|target|receive)"
        r"|from (?:the |each )?columns?\b|\bcolumns?\b[^,;]{0,40}\bto (?:the |each |a )?rows?\b"
        r"|i, ?j\b.{0,60}\bfrom h?_?j to h?_?i\b",
        "Let each row say where one hypothesis passes its alpha, and remove the note",
    ),
    "a graph that has been updated": (
        r"(?:updated|final) graph|after (?:the )?(?:reject|delet|remov)|already rejected",
        "Give the graph as it was before any test",
    ),
}


def read_notes(draft: Draft, alpha_is_given: bool) -> None:
    names = sorted(draft.spec["hypotheses"], key=len, reverse=True)
    spellings = (r"\s+".join(map(re.escape, name.split())) for name in names if name.strip())
    # A name such as "Dunnett high" or "OS interim" says nothing.
    named = re.compile(rf"(?<![\w.])(?:{'|'.join(spellings)})(?!\w|\.[0-9])")
    has_epsilon = bool(draft.notes) and draft.has_epsilon
    alphas: dict[str, Text] = {}
    sides: dict[str, Text] = {}
    for note in dict.fromkeys(draft.notes):
        marked = named.sub(lambda name: name[0] if name[0].isdigit() else "§", note)
        for words in re.split(r"(?<=\w\w\.|\w\)\.) ", _CITATION.sub(" ", folded(marked))):
            for subject, (pattern, fix) in _MATTERS.items():
                if re.search(pattern, words) and not _is_stated(draft, pattern, words):
                    _doubt(draft, note, subject, fix)
            if has_epsilon and _EPSILON_VALUE.search(words):
                _doubt(draft, note, "a number for ε", "Write that number in place of ε")
            sides |= {str(count): note for count in sorted(stated_sides(words))}
            found = _alphas(words)
            if found and "§" not in words and not _PARTIAL.search(words):
                alphas |= dict.fromkeys(map(exact_text, found), note)
            elif re.search(_LEVEL, words) and re.search(_NUMBER, words) and not alpha_is_given:
                _doubt(draft, note, "a level", "Give the overall level with --alpha")
    _use(draft, "sides", sides, True)
    _use(draft, "alpha", alphas, not alpha_is_given)


def _is_stated(draft: Draft, pattern: str, words: str) -> bool:
    """Whether the note names only tests that the graph has."""
    tests = {group["test"] for group in draft.spec.get("tests", ())}
    tests |= {"correlat", "dunnett"} if "parametric" in tests else set()
    return set(re.findall(pattern, words)) <= tests


def _alphas(words: str) -> list[Fraction]:
    try:
        found = [read_alpha(before or after) for before, after in _ALPHA.findall(words)]
    except InputError:
        return []
    return found if all(alpha < Fraction(1, 4) for alpha in found) else []


def _use(draft: Draft, key: str, found: dict[str, Text], needed: bool) -> None:
    own = draft.spec.get(key)
    stated = set() if own is None else {exact_text(read_alpha(own)) if key == "alpha" else str(own)}
    if len(stated | found.keys()) > 1 and needed:
        fix = (
            "Give the overall level with --alpha"
            if key == "alpha"
            else "Keep the one that is meant"
        )
        _doubt(draft, list(found.values())[-1], f"more than one value for {key}", fix)
    elif len(found) == 1 and own is None:
        ((value, note),) = found.items()
        draft.spec[key] = value
        draft.assumed.append(f"The note {_quoted(note)} is taken to mean {key}: {value}.")


def _doubt(draft: Draft, note: Text, subject: str, fix: str) -> None:
    draft.doubt("notes", f"The note {_quoted(note)} speaks of {subject}.", fix, note.origin)


def _quoted(note: str) -> str:
    text = " ".join(note.split())
    return f"'{text if len(text) <= 80 else text[:77] + '...'}'"
