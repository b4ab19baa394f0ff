"""The whole compiler, from a design's file to everything that `build` writes."""

from __future__ import annotations

from collections.abc import Mapping
from os import PathLike

from fbcompile.design.check import CheckResult, check_design
from fbcompile.design.model import Design
from fbcompile.errors import DesignError
from fbcompile.readers.strategy import read_design


def check(design: Design | Mapping[str, object] | str | PathLike[str]) -> CheckResult:
    """Every problem in a design, or why it meets the five conditions."""
    try:
        if not isinstance(design, Design):
            design = (
                Design.from_dict(design) if isinstance(design, Mapping) else read_design(design)
            )
    except DesignError as error:
        return CheckResult(problems=error.problems)
    return check_design(design)
