"""What a qualification found, as data and as a record to sign."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from fbcompile.common.wording import counted
from fbcompile.reporting.document import Document, Facts, Heading, Paragraph

_SCOPE = (
    "Each case was written to files and run through the functions that the commands use. Its "
    "expected values come from the source named beside it, never from fbcompile. The cases cover "
    "the calculations listed below. They do not cover figures, documents, exported scripts, or "
    "layouts of a results table other than the plain one. Their inputs are in the folder "
    "qualification/cases of the installation."
)


@dataclass(frozen=True)
class Value:
    quantity: str
    expected: object
    obtained: object
    agrees: bool


@dataclass(frozen=True)
class Outcome:
    topic: str
    name: str
    source: str
    tolerance: str
    values: tuple[Value, ...]

    @property
    def passed(self) -> bool:
        return bool(self.values) and all(value.agrees for value in self.values)


@dataclass(frozen=True, repr=False)
class Qualification:
    made: datetime
    installation: Mapping[str, str]
    cases: tuple[Outcome, ...]

    @property
    def passed(self) -> int:
        return sum(case.passed for case in self.cases)

    @property
    def failed(self) -> int:
        return len(self.cases) - self.passed

    def __bool__(self) -> bool:
        return not self.failed

    def to_dict(self) -> dict[str, Any]:
        return {
            "passed": self.passed,
            "failed": self.failed,
            "date": self.made.isoformat(timespec="seconds"),
            "installation": dict(self.installation),
            "cases": [
                vars(case) | {"values": list(map(vars, case.values)), "passed": case.passed}
                for case in self.cases
            ],
        }

    def __str__(self) -> str:
        facts = [f"{label}: {text}" for label, text in self.installation.items()]
        topics = [
            f"{sum(case.passed for case in cases):3} of {len(cases):3}   {topic}"
            for topic, cases in self._by_topic().items()
        ]
        sections = (facts, topics, self._failures(), [self._verdict()])
        return "\n\n".join("\n".join(lines) for lines in sections if lines)

    __repr__ = __str__

    def document(self) -> Document:
        stamp = f"on {self.installation['Computer']}"
        document = Document("Qualification of fbcompile", stamp=stamp, made=self.made)
        date = "Date", self.made.isoformat(sep=" ", timespec="seconds")
        document.add(Paragraph(self._verdict(), strong=True), *self._failures())
        document.add(Heading("Installation"), Facts([date, *self.installation.items()]))
        document.add(Heading("Scope"), _SCOPE)
        counts = [
            (topic, str(len(cases)), str(sum(not case.passed for case in cases)))
            for topic, cases in self._by_topic().items()
        ]
        document.table("Cases by method", ("Method", "Cases", "Failed"), counts)
        document.sign("Run by", "Reviewed by", "Approved by")
        document.add(Heading("Cases", new_page=True))
        header = ("Quantity", "Expected", "Obtained", "Result")
        for topic, cases in self._by_topic().items():
            document.add(Heading(topic, level=3))
            for case in cases:
                caption = f"{case.name}. Source: {case.source}. Tolerance: {case.tolerance}."
                document.table(caption, header, list(map(_row, case.values)))
        return document

    def _by_topic(self) -> dict[str, list[Outcome]]:
        topics: dict[str, list[Outcome]] = {}
        for case in self.cases:
            topics.setdefault(case.topic, []).append(case)
        return topics

    def _failures(self) -> list[str]:
        return [
            f"FAILED {case.name}: {value.quantity} is {_shown(value.obtained)}, and should be "
            f"{_shown(value.expected)}."
            for case in self.cases
            for value in case.values
            if not value.agrees
        ]

    def _verdict(self) -> str:
        total = counted(len(self.cases), "reference case")
        if self.failed:
            return (
                f"FAILED: {self.failed} of {total}. Do not rely on this installation. Install "
                "fbcompile in a fresh environment, and qualify that."
            )
        return f"PASSED: this installation gives the expected values in all {total}."


def _row(value: Value) -> tuple[str, ...]:
    result = "pass" if value.agrees else "FAIL"
    return value.quantity, _shown(value.expected), _shown(value.obtained), result


def _shown(value: object) -> str:
    if isinstance(value, list | tuple):
        return f"({', '.join(map(_shown, value))})"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.10g}"
    return "none" if value is None else str(value)
