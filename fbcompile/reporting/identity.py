"""What a document was made from: the strategy, the data, the program and the day."""

from __future__ import annotations

import hashlib
import json
from pathlib import PurePath

from fbcompile.common.version import __version__
from fbcompile.design.model import Design
from fbcompile.exports.graph_file import graph_dict
from fbcompile.proof.lowered import lower
from fbcompile.reporting.compiled import Compiled
from fbcompile.reporting.document import Bullets, Document, Heading
from fbcompile.strategy.base import Strategy

_SHORT = 12  # Digits of a checksum in the footer.


def checksum(strategy: Strategy) -> str:
    """SHA-256 of the strategy's meaning, which comments, layout and line endings do not change."""
    spec = strategy.to_dict() if isinstance(strategy, Design) else graph_dict(lower(strategy))
    spec.pop("layout", None)
    canonical = json.dumps(spec, default=lambda custom: custom.name)
    return hashlib.sha256(canonical.encode()).hexdigest()


def identify(document: Document, compiled: Compiled, level: int) -> None:
    """A section with a heading of this level, and the footer's stamp."""
    strategy, result = compiled.strategy, compiled.result
    own = checksum(strategy)
    document.stamp = f"{strategy.kind} {own[:_SHORT]}"
    document.add(Heading("Source of this document", level))
    if result:
        read = result.read
        if read and read.sha256:
            document.stamp += f" · data {read.sha256[:_SHORT]}"
            document.add("The results were read as follows.")
        else:
            document.add("The results were not read from a file, so they have no checksum.")
        if read:
            document.add(Bullets(read.lines()))
    source = f", from {PurePath(strategy.origin.file).name}" if strategy.origin else ""
    document.add(
        f"Made by fbcompile {__version__}. Dated {document.date}{source}. "
        f"{strategy.kind.title()} checksum (SHA-256): {own}"
    )
