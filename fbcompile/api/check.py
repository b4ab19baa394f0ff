"""Check a design, however it is given."""

from collections.abc import Mapping
from os import PathLike

from fbcompile.common.errors import DesignError, InputError
from fbcompile.design.check import check_design
from fbcompile.design.model import Design
from fbcompile.readers.strategy import read_design
from fbcompile.strategy.base import Strategy
from fbcompile.strategy.checked import CheckResult


def check(design: Strategy | Mapping[str, object] | str | PathLike[str]) -> CheckResult:
    """Every problem in a design, or why it meets the five conditions."""
    try:
        if isinstance(design, Mapping):
            design = Design.from_dict(design)
        if not isinstance(design, Strategy):
            design = read_design(design)
        if not isinstance(design, Design):
            raise InputError("This is a graph, not a design.", "Give a design.", design.origin)
        return check_design(design)
    except DesignError as error:
        return CheckResult(problems=error.problems)
