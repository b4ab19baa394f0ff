"""Look at the other objects in an R file: those that seem to go with the graph stop the run."""

from __future__ import annotations

import re
from collections.abc import Mapping

from fbcompile.common.wording import listing
from fbcompile.exact.alpha import read_alpha
from fbcompile.readers.graphs.draft import WRITE_A_FILE, Draft
from fbcompile.readers.r.objects import RObject

_ALPHA = re.compile(r"alpha|α|fwer|sig\w*?.?level|^level$")
_TEST = re.compile(r"(?:simes|hochberg|hommel|dunnett|(?:simple.)?parametric|bretz2011)(?:.test)?")
_TEST_NAME = re.compile(
    r"test.?(?:types?|groups?|corr)|^groups$|^rho|corr|^cor(?:mat)?$|upscal|simes|hochberg"
)
_LOOKS = re.compile(r"spend|interim|^looks$|^timing$|info\w*?.?(?:frac|rate|time)|^sf[ul]")
_LOOKS_CLASS = re.compile(r"gs_?(?:design|surv)|^trialdesign")
_SIDES = re.compile(r"^(?:sides?|(?:one|two)?.?sided|alternatives?)$")
_NOTHING = {"FALSE", "NA", "0", "bonferroni", "b", "Bonferroni"}
_RECORD = (
    "If it goes with the graph, save the result of graph_test_closure() or gMCP(), which records "
    "the test, or state it under 'tests' in a graph file"
)


def check_neighbours(
    draft: Draft, path: str, others: Mapping[str, RObject], alpha_is_given: bool
) -> None:
    """`path` leads to the graph, and `others` are by their paths, as plan$alpha."""
    folders = path.split("$")[:-1]
    nearest = ("$".join([*folders[:k], "alpha"]) for k in range(len(folders), -1, -1))
    own = next(filter(others.__contains__, nearest), "")
    unused, has_epsilon = dict(others), draft.has_epsilon
    knows_alpha = alpha_is_given or "alpha" in draft.spec
    if "alpha" not in draft.spec and own and _is_level(others[own], 1):
        draft.spec["alpha"] = read_alpha(unused.pop(own).texts()[0])
        if not alpha_is_given:
            draft.assumed.append(f"The file's object '{own}' is taken to be the graph's alpha.")
    for where, item in unused.items():
        name = where.rpartition("$")[2].casefold()
        if _ALPHA.search(name) and _is_level(item, len(item.values)) and not knows_alpha:
            agrees = len(item.values) == 1 and read_alpha(item.texts()[0]) == draft.spec.get(
                "alpha"
            )
            if not agrees:
                _doubt(draft, where, "its level", "Give the level with --alpha")
        elif has_epsilon and name in ("eps", "epsilon") and item.kind == "number":
            _doubt(draft, where, "a number for its ε", "Put the number in with substituteEps()")
        elif "tests" not in draft.spec and _is_about_tests(
            name, item, len(draft.spec["hypotheses"])
        ):
            _doubt(draft, where, "a setting of its test", _RECORD)
        elif _is_about_looks(name, item):
            _doubt(draft, where, "its interim looks", f"{WRITE_A_FILE}, under 'interim'")
        elif _SIDES.search(name) and item.texts():
            _doubt(draft, where, "the sides of its tests", f"{WRITE_A_FILE}, as 'sides'")
    doubted = {doubt.name for doubt in draft.doubts}
    tops = (where for where in unused if where.rpartition("$")[0] in ("", "$".join(folders)))
    if rest := [top for top in tops if top not in doubted and not path.startswith(f"{top}$")]:
        names = listing(rest, most=6)
        draft.assumed.append(f"The file also holds {names}, taken to have no bearing on the graph.")


def _doubt(draft: Draft, where: str, subject: str, fix: str) -> None:
    draft.doubt(
        where.rpartition("$")[2], f"Beside the graph is '{where}', which may be {subject}.", fix
    )


def _is_level(item: RObject, count: int) -> bool:
    if item.kind != "number" or len(item.values) != count or None in item.values:
        return False
    return any(item.values) and all(0 <= value < 0.25 for value in item.values)


def _is_about_tests(name: str, item: RObject, size: int) -> bool:
    if name.startswith("sim") and not name.startswith("simes"):  # As graphicalMCP's sim_corr.
        return False
    if item.kind == "text" and any(
        _TEST.fullmatch(str(text).casefold()) for text in set(item.values)
    ):
        return True
    if _TEST_NAME.search(name):
        return item.kind == "list" or bool(set(item.texts()) - _NOTHING)
    return len(item.shape) == 2 and 1 < item.shape[0] <= size and _is_correlation(item.rows())


def _is_correlation(rows: list[list[str]]) -> bool:
    square = bool(rows) and len(rows) == len(rows[0])
    return square and all(row[k] == "1" for k, row in enumerate(rows))


def _is_about_looks(name: str, item: RObject) -> bool:
    classed = any(_LOOKS_CLASS.search(each.casefold()) for each in item.classes)
    return classed or (item.kind != "other" and _LOOKS.search(name) is not None)
