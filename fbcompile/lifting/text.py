"""Write a design as a person would: without the keys that go without saying."""

from __future__ import annotations

import re
from fractions import Fraction
from typing import Any

import yaml

from fbcompile.common.errors import InputError
from fbcompile.design.model import Design
from fbcompile.exact.printing import exact_text

_TOP = ("name", "alpha", "sides", "parameters", "retest", "mixture", "families")
_FAMILY = (
    "label", "hypotheses", "procedure", "gamma", "weights", "correlation", "df", "share", "gate",
)  # fmt: skip
_NUMBERS = ("share", "gamma", "weights", "to", "recycle")
_LONGEST_DECIMAL = 12  # A longer one could be read as a rounded fraction.


def design_dict(design: Design) -> dict[str, Any]:
    """The contents of its design file. Numbers are text, so that they stay exact."""
    spec, layers = design.to_dict(), dict.fromkeys(design.members_by_family, 1)
    funded = any(family.share for family in design.families)
    for family in design.families:
        if family.procedure.opaque:
            message = f"{family.name} uses a Python function, which a file cannot hold."
            raise InputError(message, "Use a built-in procedure.")
        entries = spec["families"][family.name]
        entries |= {key: _decimal(entries[key]) for key in _NUMBERS if key in entries}
        if funded and not family.share:
            del entries["share"]
        if family.layer == layers[family.name]:
            del entries["layer"]
        layers |= {target: max(layers[target], family.layer + 1) for target in family.to}
        spec["families"][family.name] = _in_order(entries, (*_FAMILY, "to"))
    return _in_order(spec | {"alpha": _decimal(spec["alpha"])}, _TOP)


def _in_order(entries: dict[str, Any], first: tuple[str, ...]) -> dict[str, Any]:
    return {key: entries[key] for key in (*first, *entries) if entries.get(key)}


def _decimal(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _decimal(each) for key, each in value.items()}
    if isinstance(value, list):
        return list(map(_decimal, value))
    if not re.fullmatch(r"[0-9]+/[0-9]+", value):
        return value
    text = exact_text(Fraction(value))
    return text if len(text) <= _LONGEST_DECIMAL else value


class _Dumper(yaml.SafeDumper):
    def ignore_aliases(self, data: object) -> bool:
        return True

    def represent_text(self, text: str) -> yaml.ScalarNode:
        if number := re.fullmatch(r"-?(?:0|[1-9][0-9]*)(\.[0-9]*[1-9])?", text):
            return self.represent_scalar(
                f"tag:yaml.org,2002:{'float' if number[1] else 'int'}", text
            )
        # Left bare, curly quotes would be read as the quotes that Word makes of straight ones.
        quoted = not text.isprintable() or re.search("[“”„«‘’‚]", text)
        return self.represent_scalar("tag:yaml.org,2002:str", str(text), '"' if quoted else None)


_Dumper.add_representer(str, _Dumper.represent_text)
_Dumper.add_multi_representer(str, _Dumper.represent_text)


def design_yaml(design: Design) -> str:
    return yaml.dump(
        design_dict(design),
        Dumper=_Dumper,
        sort_keys=False,
        default_flow_style=None,
        allow_unicode=True,
        width=100,
    )
