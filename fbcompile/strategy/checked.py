"""What checking a strategy gives."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from fbcompile.common.display import DisplaysItself
from fbcompile.common.errors import DesignError, Origin, Problem
from fbcompile.common.wording import counted
from fbcompile.strategy.fields import Requirement


@dataclass(frozen=True)
class Condition:
    name: str
    status: str  # "proved", "sampled" or "broken".
    reasons: tuple[str, ...]


@dataclass(frozen=True)
class CheckResult(DisplaysItself):
    problems: tuple[Problem, ...] = ()
    warnings: tuple[Problem, ...] = ()
    conditions: tuple[Condition, ...] = ()
    assumptions: tuple[str, ...] = ()
    requirements: tuple[str, ...] = ()  # What the symbolic parameters must satisfy.
    plan: tuple[str, ...] = ()  # Its interim looks, in words.
    kind: str = "design"
    endpoints: tuple[str, ...] = ()  # Each null hypothesis and what is assumed of it, in words.
    assumption_fails: bool = False  # One that the conditions rest on. A warning says which.

    @classmethod
    def of_invalid(cls, error: DesignError) -> CheckResult:
        return cls(problems=error.problems, kind=error.kind)

    @property
    def valid(self) -> bool:
        return not self.problems

    def __str__(self) -> str:
        if not self.valid:
            heading = f"The {self.kind} is not valid: {counted(len(self.problems), 'problem')}."
            return "\n\n".join([heading, *map(str, self.problems)])
        lines = [f"The {self.kind} is valid."]
        if any(condition.status == "sampled" for condition in self.conditions):
            lines = ["No problem was found, but some conditions were only sampled, not proved."]
        if self.assumption_fails:
            lines = [
                f"The {self.kind} can be run, but control of its error rate is not shown: the "
                "conditions rest on an assumption that fails for its looks. See the warning."
            ]
        for condition in self.conditions:
            lines += ["", f"{condition.name}: {condition.status}"]
            lines += [f"  {reason}" for reason in condition.reasons]
        if self.requirements:
            lines += ["", "The symbolic parameters must satisfy:"]
            lines += [f"  {requirement}" for requirement in self.requirements]
        if self.plan:
            lines += ["", "Interim looks:", *(f"  {line}" for line in self.plan)]
        if self.endpoints:
            lines += ["", "Endpoints:", *(f"  {line}" for line in self.endpoints)]
        for assumption in self.assumptions:
            lines += ["", f"Assumption: {assumption}"]
        for warning in self.warnings:
            lines += ["", f"Warning: {warning}"]
        return "\n".join(lines)


def checked_requirements(
    requirements: Sequence[Requirement], origin: Origin | None
) -> tuple[tuple[str, ...], list[Problem]]:
    """What symbolic parameters must satisfy, in words, and a problem if no values can."""
    if not requirements:
        return (), []
    from fbcompile.strategy.ranges import describe_requirements

    texts, impossible = describe_requirements(requirements)
    fix = "Change the numbers that use these parameters."
    return texts, [Problem(text, fix, origin) for text in impossible]
