"""From a file in any format to a text that can be edited."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import PurePath

from fbcompile.api.lift import lift
from fbcompile.common.errors import InputError, NotExactError
from fbcompile.common.wording import one_line
from fbcompile.exact.printing import exact_text
from fbcompile.examples import example_files, example_path, example_summary
from fbcompile.exports.graph_file import graph_json
from fbcompile.graph.model import HypothesisGraph
from fbcompile.graph.numeric_epsilon import read_as_epsilon
from fbcompile.page.draft import read_text
from fbcompile.page.editing.form import listed
from fbcompile.page.editing.splice import tree_of, with_comments_of, yaml_text
from fbcompile.page.editing.tree import Tree, by_name, members_of
from fbcompile.readers.files.text import InMemory
from fbcompile.readers.graphs.draft import Answers
from fbcompile.readers.strategy import own_text, read_strategy
from fbcompile.strategy.base import Strategy
from fbcompile.strategy.fields import is_blank

_LIFT_SECONDS = 20
_ANSWERS = ("epsilon", "weights_are", "graph_object", "ignore")


@dataclass(frozen=True)
class Opened:
    name: str
    text: str
    notes: tuple[str, ...] = ()


NEW = Opened(
    "strategy.yaml",
    """\
# A new strategy. Change it here, or with the buttons below.
alpha: 0.025
sides: 1
families:
  Primary:
    hypotheses: [H1, H2]
    procedure: holm
    to: {Secondary: 1}
  Secondary:
    hypotheses: [H3, H4]
    procedure: fixed-sequence
""",
)


def examples() -> dict[str, str]:
    """The file names of the designs and graphs, each with what it is."""
    files = (path for path in example_files().values() if path.suffix in (".yaml", ".json"))
    return {path.name: example_summary(path) for path in files if "scenarios" not in path.stem}


def example(name: str) -> InMemory:
    path = example_path(name)
    return InMemory(path.name, path.read_bytes())


def read_as_told(source: InMemory, told: Mapping[str, str], weights: InMemory | None) -> Strategy:
    """`told` has the command line's options for opening a graph, as they were typed."""
    ignore = listed(told.get("ignore", ""))
    answers = Answers(told.get("weights_are") or None, told.get("graph_object") or None, ignore)
    strategy: Strategy = read_strategy(source, weights=weights, answers=answers)
    answers.refuse_unused(strategy.origin)
    if isinstance(strategy, HypothesisGraph):
        graph, notes = strategy, []
        if told.get("epsilon"):
            graph, note = read_as_epsilon(graph, told["epsilon"])
            notes.append(note)
        if graph.alpha is None and told.get("alpha"):
            graph = graph.with_alpha(told["alpha"])
            notes.append(f"The file states no alpha, so it is {told['alpha']}, as in the form.")
        strategy = replace(graph, assumed=(*graph.assumed, *notes))
    return strategy


def opened(
    source: InMemory,
    told: Mapping[str, str],
    weights: InMemory | None,
    progress: Callable[[int], None],
) -> Opened:
    """A design comes as it is written, valid or not. A graph is lifted if it can be."""
    text = own_text(source)
    try:
        graph = read_as_told(source, told, weights)
    except InputError:
        if text is None or weights or any(map(told.get, _ANSWERS)):  # The text would lack them.
            raise
        return Opened(source.name, text)
    if not isinstance(graph, HypothesisGraph):
        return Opened(source.name, text or "")
    name = f"{PurePath(source.name).stem}.yaml"
    notes: tuple[str, ...] = ()
    try:
        if not told.get("as_graph"):
            return replace(lifted(graph, source.name, text or "", progress), name=name)
    except NotExactError as error:
        notes = ("It stays a graph, as no design was found for it.", *error.reasons)
    except InputError as error:
        notes = ("It stays a graph for now.", error.problems[0].message)
    if text is not None and graph == read_strategy(source):
        return Opened(source.name, text, notes)
    heading = _heading(f"Read from {source.name}.", graph.assumed)
    own = with_comments_of(text or "", _graph_text(graph))
    return Opened(name, heading + own, (*notes, *graph.assumed))


def _graph_text(graph: HypothesisGraph) -> str:
    """By name, if that reads back as the same graph."""
    keys = tree_of(whole := graph_json(graph)) | {"alpha": graph.alpha and exact_text(graph.alpha)}
    text = yaml_text(
        _without_matrix({k: v for k, v in keys.items() if k != "exact" and not is_blank(v)})
    )
    return text if read_text(text) == graph else whole


def _without_matrix(keys: Tree) -> Tree:
    """As a protocol states it. An entangled graph stays as it is."""
    names, named = members_of(keys), {}

    def entries(row: object) -> Tree:
        return {name: entry for name, entry in by_name(row, names).items() if entry != "0"}

    for key, value in keys.items():
        if key == "components" and len(value) == 1:
            rows = by_name(value[0]["transitions"], names)
            named["weights"] = entries(value[0]["weights"])
            named["transitions"] = {
                name: own for name, row in rows.items() if (own := entries(row))
            }
        else:
            named[key] = value
    return named


def lifted(graph: Strategy, name: str, text: str, progress: Callable[[int], None]) -> Opened:
    """`text` is the graph's, if it has one. The file claims no proof, as an edit would void it."""
    found = lift(graph, budget=_LIFT_SECONDS, progress=progress)
    notes = (*graph.assumed, *found.notes)
    said = f"Lifted from the graph in {name}, and proved to decide as it does"
    said += f"{found.verdict.reservation}."
    heading = _heading(f"First lifted from the graph in {name}.", notes)
    return Opened(name, heading + with_comments_of(text, str(found)), (said, *notes))


def _heading(source: str, notes: Sequence[str]) -> str:
    lines = (
        [f"{source} These notes were made then, before any edit.", *notes] if notes else [source]
    )
    return "".join(f"# {one_line(line)}\n" for line in lines)
