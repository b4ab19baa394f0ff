"""Check, run, lower, prove and draw family-based multiple testing strategies."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from fbcompile.common.display import DisplaysItself as _DisplaysItself
from fbcompile.common.display import Tabular as _Tabular
from fbcompile.common.version import __version__ as __version__

if TYPE_CHECKING:
    from fbcompile.api.blank import blank as blank
    from fbcompile.api.boundaries import boundaries as boundaries
    from fbcompile.api.check import check as check
    from fbcompile.api.lift import lift as lift
    from fbcompile.api.run import run as run
    from fbcompile.api.simulate import simulate as simulate
    from fbcompile.api.tune import tune as tune
    from fbcompile.api.verify import verify as verify
    from fbcompile.common.errors import DesignError as DesignError
    from fbcompile.common.errors import InputError as InputError
    from fbcompile.common.errors import NotExactError as NotExactError
    from fbcompile.design.model import Design as Design
    from fbcompile.endpoints.table import Boundaries as Boundaries
    from fbcompile.examples import example_path as example_path
    from fbcompile.exports.api import Export as Export
    from fbcompile.exports.api import export as export
    from fbcompile.figures.api import Figure as Figure
    from fbcompile.figures.api import draw as draw
    from fbcompile.graph.model import HypothesisGraph as HypothesisGraph
    from fbcompile.lifting.lift import Lifted as Lifted
    from fbcompile.page.serve import edit as edit
    from fbcompile.pipeline import report as report
    from fbcompile.procedures.custom import CustomProcedure as CustomProcedure
    from fbcompile.proof.lowered import lower as lower
    from fbcompile.proof.verdict import Verdict as Verdict
    from fbcompile.proof.verdict import Witness as Witness
    from fbcompile.qualification.record import Qualification as Qualification
    from fbcompile.qualification.run import qualify as qualify
    from fbcompile.readers.strategy import read_design as read_design
    from fbcompile.readers.strategy import read_graph as read_graph
    from fbcompile.simulation.results.figures import Simulation as Simulation
    from fbcompile.strategy.checked import CheckResult as CheckResult
    from fbcompile.strategy.result import HypothesisResult as HypothesisResult
    from fbcompile.strategy.result import Result as Result
    from fbcompile.tuning.result import Tuning as Tuning

# Each name loads on first use, so that a command pays only for what it needs.
_HOMES = {
    "Boundaries": "endpoints.table",
    "CheckResult": "strategy.checked",
    "CustomProcedure": "procedures.custom",
    "Design": "design.model",
    "DesignError": "common.errors",
    "Export": "exports.api",
    "Figure": "figures.api",
    "HypothesisGraph": "graph.model",
    "HypothesisResult": "strategy.result",
    "InputError": "common.errors",
    "Lifted": "lifting.lift",
    "NotExactError": "common.errors",
    "Qualification": "qualification.record",
    "Result": "strategy.result",
    "Simulation": "simulation.results.figures",
    "Tuning": "tuning.result",
    "Verdict": "proof.verdict",
    "Witness": "proof.verdict",
    "blank": "api.blank",
    "boundaries": "api.boundaries",
    "check": "api.check",
    "draw": "figures.api",
    "edit": "page.serve",
    "example_path": "examples",
    "export": "exports.api",
    "lift": "api.lift",
    "lower": "proof.lowered",
    "qualify": "qualification.run",
    "read_design": "readers.strategy",
    "read_graph": "readers.strategy",
    "report": "pipeline",
    "run": "api.run",
    "simulate": "api.simulate",
    "tune": "api.tune",
    "verify": "api.verify",
}
__all__ = list(_HOMES)

_DisplaysItself._render = lambda shown: import_module("fbcompile.notebook").mime_bundle(shown)
_Tabular._frame = lambda shown: import_module("fbcompile.notebook").frame(shown)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'fbcompile' has no attribute '{name}'")
    return getattr(import_module(f"fbcompile.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
