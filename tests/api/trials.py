"""Small designs with endpoints, and a way to test them on the text of a table."""

import fbcompile as fb
from fbcompile.readers.files.text import InMemory

HAZARD = {"measure": "hazard-ratio"}
FALL = {"measure": "mean-difference", "better": "lower"}
RISE = {"measure": "mean-difference", "better": "higher"}
RATE = {"measure": "risk-difference", "better": "higher"}
TWO_LOOKS = {"information": {"IA1": 200, "Final": 400}, "spending": "obrien-fleming"}


def sequence(sides=2, interim=None, procedure="fixed-sequence", **endpoints):
    """One family at a one-sided 0.025. An endpoint of None is not stated."""
    keys = {
        "alpha": 0.025 * sides,
        "sides": sides,
        "families": {"F": {"hypotheses": list(endpoints), "procedure": procedure}},
    }
    if stated := {name: own for name, own in endpoints.items() if own}:
        keys["endpoints"] = stated
    if interim:
        keys |= {"looks": list(interim["information"]), "interim": {"F": interim}}
    return fb.Design.from_dict(keys)


def run(design, text, **options):
    return fb.run(design, InMemory("p.csv", text.encode()), **options)


def statuses(result):
    return [outcome.status for outcome in result.hypotheses.values()]
