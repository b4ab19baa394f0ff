"""Check a design, however it is given."""

from collections.abc import Mapping
from os import PathLike

from fbcompile.common.errors import DesignError
from fbcompile.design.check import CheckResult, check_design
from fbcompile.design.model import Design
from fbcompile.readers.strategy import read_design


def check(design: Design | Mapping[str, object] | str | PathLike[str]) -> CheckResult:
    """Every problem in a design, or why it meets the five conditions."""
    try:
        if isinstance(design, Mapping):
            design = Design.from_dict(design)
        return check_design(design if isinstance(design, Design) else read_design(design))
    except DesignError as error:
        return CheckResult(problems=error.problems)
