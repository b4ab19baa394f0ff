"""Small designs for the tests of exports."""

from fbcompile.design.model import Design

AWKWARD_NAMES = [
    'say "no"',
    "back\\slash\\epsilon",
    "two\nlines",
    "Δ HbA1c 😀",
    "=1+1",
    '"); stop("ran',
    "NA",
    "it's, `so`",
    "-20%",
    "@risk",
]


def family(procedure, size, **more):
    return {"procedure": procedure, "hypotheses": size, **more}


def chain(*families, alpha="0.025", **settings):
    """Families F1, F2, ... in a row, with the hypotheses H11, H12, ..."""
    spec = {}
    for number, entries in enumerate(families, 1):
        names = [f"H{number}{k + 1}" for k in range(entries["hypotheses"])]
        if len(families) > 9:
            names = [f"H{number}_{k + 1}" for k in range(len(names))]
        spec[f"F{number}"] = entries | {"hypotheses": names}
        if number < len(families):
            spec[f"F{number}"]["to"] = {f"F{number + 1}": 1}
    return Design(spec, alpha, **settings)


HOLM_PAIRS = chain(family("holm", 2), family("holm", 2))
SIMES = chain(family("hommel", 3))
