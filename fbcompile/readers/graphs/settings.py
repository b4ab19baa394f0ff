"""Use what R records beside a graph's numbers: its alpha, tests, groups and correlation."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import Any

from fbcompile.common.errors import InputError
from fbcompile.exact.alpha import read_alpha
from fbcompile.readers.graphs.draft import WRITE_A_FILE, Draft
from fbcompile.readers.r.objects import NULL, RObject

# gMCP's GUI keeps p-values and the name of the matrix; replaceVariables, what it has put in.
_HARMLESS = ("names", "class", "pvalues", "corMatName", "label", "variables")
_NOTES = ("title", "description", "comment")
_CORRELATIONS = ("corMat", "correlation", "test_corr")
_USED = ("alpha", "test", "test_types", "test_groups", "upscale", *_CORRELATIONS)
_TESTS = {
    spelling: test
    for test in ("bonferroni", "simes", "hochberg", "parametric")
    for spelling in (test, test[0])  # graphicalMCP takes the first letter too.
} | {"simple-parametric": "parametric"}
IN_TESTS = f"{WRITE_A_FILE}, under 'tests'"


def use_settings(draft: Draft, found: Mapping[str, RObject], read: Collection[str] = ()) -> None:
    """`found` are attributes or members, of which the caller has dealt with those in `read`."""
    found = {name: item for name, item in found.items() if item.kind != "null"}
    refuse_unknown(draft, found, (*read, *_HARMLESS, *_NOTES, *_USED))
    for name in _NOTES:
        draft.note(*(part for text in found.get(name, NULL).texts() for part in text.split("\n\n")))
    if "alpha" in found:
        draft.state("alpha", read_alpha(" ".join(found["alpha"].texts())))
    if found.get("upscale", NULL).texts() not in ([], ["FALSE"]):
        doubt_upscaling(draft)
    _use_tests(draft, found)


def refuse_unknown(draft: Draft, found: Collection[str], known: Collection[str]) -> None:
    for name in found:
        if name not in known:
            message = f"The graph is saved with '{name}', which may bear on how it is tested."
            draft.doubt(name, message, f"{WRITE_A_FILE}, or remove it in R")


def doubt_upscaling(draft: Draft) -> None:
    message = (
        "gMCP is told to scale the weights of each intersection up to 1, which is not done here."
    )
    fix = "That changes nothing if the weights and each row sum to 1, and all nodes lead to all"
    draft.doubt("upscale", message, fix)


def _use_tests(draft: Draft, found: Mapping[str, RObject]) -> None:
    keys = [key for key in ("test", "test_types") if key in found]
    matrices = [key for key in _CORRELATIONS if key in found and _has_numbers(found[key])]
    if len(keys) > 1 or len(matrices) > 1:
        raise InputError("The graph's test is recorded twice.", "Remove one of the two in R.")
    if not keys:
        for key in filter(found.__contains__, (*matrices, "test_groups")):
            draft.doubt(key, f"The graph is saved with '{key}', but with no test.", IN_TESTS)
        return
    (key,) = keys
    try:
        groups = _groups(draft, found[key], found.get("test_groups", NULL))
        correlation = found[matrices[0]] if matrices else NULL
        for number, group in enumerate(groups):
            if group["test"] == "parametric":
                group["correlation"] = _block(draft, correlation, number, group["hypotheses"])
    except InputError as error:
        draft.doubt(key, error.problems[0].message, error.problems[0].fix)
        return
    if any("correlation" in group for group in groups):
        draft.state("sides", 1)  # Neither package has two-sided parametric tests.
    draft.state("tests", [group for group in groups if group["test"] != "bonferroni"])


def _has_numbers(item: RObject) -> bool:
    return item.kind == "number" or any(_has_numbers(part) for _, part in item.children())


def _groups(draft: Draft, types: RObject, groups: RObject) -> list[dict[str, Any]]:
    names, written = draft.spec["hypotheses"], types.texts()
    if not written or not all(test.lower() in _TESTS for test in written):
        message = (
            f"The graph is saved with the test '{', '.join(written)[:60]}', which is not run here."
        )
        raise InputError(message, IN_TESTS)
    known = {name: name for name in names} | {str(k): name for k, name in enumerate(names, 1)}
    members = [part.texts() for _, part in groups.children()] if groups.values else [list(names)]
    if groups.kind == "null":
        known = {name: name for name in names}
    if len(written) == 1:
        written *= len(members)
    renamed = len(types.names) > 1 and groups.names and types.names != groups.names
    if renamed or len(written) != len(members) or set().union(*members) - known.keys():
        raise InputError("The saved groups do not fit the tests or the hypotheses.", IN_TESTS)
    return [
        {"test": _TESTS[test.lower()], "hypotheses": [known[name] for name in group]}
        for test, group in zip(written, members, strict=True)
    ]


def _block(draft: Draft, saved: RObject, number: int, members: list[str]) -> list[list[str]]:
    """A group's correlations: from one matrix for all hypotheses, or a list with one for each."""
    names = list(draft.spec["hypotheses"])
    if saved.kind == "list" and "data.frame" not in saved.classes:
        saved, names = (saved.values[number] if number < len(saved.values) else NULL), members
    rows = saved.rows()
    if len(rows) != len(names) or len(rows[0]) != len(names):
        message = "The graph's test is parametric, but its correlation matrix is not saved with it."
        raise InputError(message, IN_TESTS)
    if any(side != names and set(side) == set(names) for side in saved.margins()):
        message = "The correlation matrix has the hypotheses in another order, and R goes by place."
        raise InputError(message, "Put it in the graph's order")
    places = [names.index(name) for name in members]
    block = [[rows[i][j] for j in places] for i in places]
    if any("NA" in row for row in block):
        raise InputError(
            "Some correlations of the parametric test are NA. gMCP then finds one constant for "
            "all the known blocks together; here, as in graphicalMCP, each group has its own.",
            "If that rule will do, list the groups under 'tests' in a graph file",
        )
    return block
