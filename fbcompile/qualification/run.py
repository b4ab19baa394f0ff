"""Run every reference case on this installation."""

from __future__ import annotations

import hashlib
import platform
import sys
from collections.abc import Callable
from importlib import metadata
from os import PathLike
from pathlib import Path
from tempfile import TemporaryDirectory

from fbcompile.common.output import output_file, write_files
from fbcompile.common.version import __version__
from fbcompile.qualification.record import Outcome, Qualification, Value
from fbcompile.qualification.reference import Case, cases_on, compared
from fbcompile.reporting.document import now
from fbcompile.reporting.files import document_files, figure_format

TOPICS = {
    "procedures": "Tests within one family",
    "parametric": "Dunnett's and other parametric tests",
    "gatekeeping": "Gatekeeping between families",
    "restrictions": "Restrictions and mixture gatekeeping",
    "recycling": "Retesting and recycling",
    "graphs": "Graphical tests",
    "proofs": "Lowering, lifting and proofs",
    "boundaries": "Spending functions and boundaries",
    "plans": "Classical boundaries, futility, skipped looks and combination tests",
    "looks": "Decisions at interim looks",
    "planning": "Power, size and timing from endpoints",
    "results": "Decisions from estimates, and their direction",
    "bounds": "Simultaneous confidence bounds",
    "simulation": "Simulation and tuning",
}
_LIBRARIES = ("numpy", "scipy", "sympy", "mpmath", "networkx", "PyYAML")  # That the cases run on.


def qualify(
    path: str | PathLike[str] | None = None, *, progress: Callable[[int, int], None] | None = None
) -> Qualification:
    """Check this installation against reference cases. The result is true if they all pass.

    `path` takes a record to sign, as .docx, .html or .md, whether or not they do. `progress` is
    called with the cases done and their total.
    """
    file = None if path is None else output_file(path)
    if file:
        figure_format(file)  # It refuses any other ending before the work is done.
    made = now()
    cases = [(title, case) for topic, title in TOPICS.items() for case in cases_on(topic)]
    outcomes = []
    with TemporaryDirectory() as folder:
        for title, case in cases:
            outcomes.append(_outcome(title, case, Path(folder)))
            if progress:
                progress(len(outcomes), len(cases))
    found = Qualification(made, _installation(), tuple(outcomes))
    if file:
        write_files(document_files(found.document(), file))
    return found


def _outcome(topic: str, case: Case, folder: Path) -> Outcome:
    try:
        values = compared(case, folder)
    except Exception as error:  # A broken installation can raise anything, and the record says so.
        values = [Value("the outcome", "a result", f"{type(error).__name__}: {error}", False)]
    return Outcome(topic, case["name"], case["source"], _tolerance(case), tuple(values))


def _tolerance(case: Case) -> str:
    absolute, relative = case.get("tolerance", 0), case.get("relative_tolerance", 0)
    if absolute and relative:
        return f"{absolute:g}, or {relative:g} of the value if that is more"
    return f"{relative:g} of the value" if relative else f"{absolute:g}"


def _installation() -> dict[str, str]:
    package = Path(__file__).parents[1]
    return {
        "fbcompile": __version__,
        "Installed in": str(package),
        "SHA-256 of its code and cases": _checksum(package),
        "Computer": platform.node(),
        "System": f"{platform.platform()}, {platform.machine()}",
        "Python": f"{platform.python_implementation()} {platform.python_version()}",
        "Run from": sys.executable,
        "Libraries": ", ".join(f"{name} {_version(name)}" for name in _LIBRARIES),
    }


def _version(library: str) -> str:
    try:
        return metadata.version(library)
    except metadata.PackageNotFoundError:
        return "(not found)"


def _checksum(package: Path) -> str:
    """The same for every copy of one release, on any system."""
    files = [*package.rglob("*.py"), *package.glob("qualification/cases/*.json")]
    digest = hashlib.sha256()
    for name in sorted(file.relative_to(package).as_posix() for file in files):
        digest.update(name.encode() + b"\0" + (package / name).read_bytes())
    return digest.hexdigest()
