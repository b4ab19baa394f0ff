"""Find the graph among the objects of an R file."""

from __future__ import annotations

from collections.abc import Iterator

from fbcompile.common.errors import InputError, Origin
from fbcompile.common.wording import did_you_mean, listing
from fbcompile.readers.files.text import FilePath, foreign_reader
from fbcompile.readers.graphs.draft import Answers, Draft, refuse_weights_file
from fbcompile.readers.graphs.matrix import table_draft
from fbcompile.readers.graphs.neighbours import check_neighbours
from fbcompile.readers.graphs.packages import READERS
from fbcompile.readers.graphs.plain import is_transitions, plain_draft
from fbcompile.readers.graphs.settings import use_settings
from fbcompile.readers.graphs.shiny import is_shiny_save, shiny_draft
from fbcompile.readers.r.objects import RObject
from fbcompile.readers.r.serialized import SAVE_ALONE
from fbcompile.readers.tables.cells import table_of

_LIST_DEPTH = 4


def r_draft(root: RObject, origin: Origin, answers: Answers, weights: FilePath | None) -> Draft:
    with foreign_reader("a graph from R", origin, SAVE_ALONE):
        try:
            return _draft(root, origin, answers, weights)
        except InputError as error:
            raise error.at(origin) from None


def _draft(root: RObject, origin: Origin, answers: Answers, weights: FilePath | None) -> Draft:
    objects = dict(_objects(root, "", _LIST_DEPTH))
    graphs = [path for path, item in objects.items() if _is_graph(item)]
    matrices = [path for path, item in objects.items() if is_transitions(item)]
    paths = graphs or matrices or ([""] if root.rows() else [])
    if answers.graph_object is not None and "" not in paths and paths:
        answers.taken.add("graph_object")
        if answers.graph_object not in graphs + matrices:
            fix = did_you_mean(answers.graph_object, graphs + matrices)
            raise InputError(f"There is no graph '{answers.graph_object}' here.", fix)
        paths = [answers.graph_object]
    if not paths:
        fix = "Save the result of graph_create() or matrix2graph(), or weights and a matrix."
        raise InputError("There is no graph here.", fix)
    path, used = paths[0], graphs + matrices
    if path in graphs:
        refuse_weights_file(weights, origin)
        draft = _the_one({path: objects[path] for path in paths}, origin)
    elif paths[1:]:
        raise _several(paths)
    elif weights is None and path and (found := plain_draft(path, objects, origin)):
        draft, used = found[0], used + found[1]
    else:
        draft = _as_table(objects[path], origin, weights)
    if path:
        others = {where: item for where, item in objects.items() if where and where not in used}
        check_neighbours(draft, path, others, answers.alpha is not None)
        use_settings(draft, root.attributes, ("dim", "dimnames", "row.names"))
    return draft


def _is_graph(item: RObject) -> bool:
    return bool(READERS.keys() & item.classes) or is_shiny_save(item)


def _objects(item: RObject, path: str, depth: int) -> Iterator[tuple[str, RObject]]:
    """Each with its path, as plan$graph. What lies inside a graph or a table is not apart."""
    yield path, item
    if depth and not _is_graph(item) and not is_transitions(item):
        seen = set()
        for number, (name, child) in enumerate(item.children(), 1):
            step = f"${name}" if name and name not in seen else f"${number}"
            seen.add(name)
            yield from _objects(child, (path + step).removeprefix("$"), depth - 1)


def _read(item: RObject, origin: Origin) -> Draft:
    known = [READERS[name] for name in item.classes if name in READERS]
    return (known[0] if known else shiny_draft)(item, origin)


def _the_one(graphs: dict[str, RObject], origin: Origin) -> Draft:
    """Copies count as one, and so do a graph and its results, unless they have another test."""
    if len(graphs) == 1:
        return _read(next(iter(graphs.values())), origin)
    try:
        first, *others = (_read(item, origin) for item in graphs.values())
        for other in others:
            numbers = ("hypotheses", "weights", "levels", "transitions", "components", "tests")
            if any((other.spec.get(k) or None) != (first.spec.get(k) or None) for k in numbers):
                raise _several(list(graphs))
            for key in other.spec.keys() - {"layout"}:
                first.state(key, other.spec[key])
            first.doubts += other.doubts
            first.notes += other.notes
    except InputError:
        raise _several(list(graphs)) from None
    return first


def _several(paths: list[str]) -> InputError:
    example = paths[0] if "$" not in paths[0] else f"'{paths[0]}'"
    message = f"The file holds several graphs: {listing(paths)}. They or their tests differ."
    return InputError(message, f"Choose one, as in --graph-object {example}.")


def _as_table(item: RObject, origin: Origin, weights: FilePath | None) -> Draft:
    """A matrix or data frame alone, which may have the weights in a column."""
    (rows, columns), entries = item.margins(), item.rows()
    columns = columns or rows or [f"H{k + 1}" for k in range(len(entries[0]))]
    lines = [columns, *entries]
    if rows:
        lines = [[name, *line] for name, line in zip(["", *rows], lines, strict=True)]
    draft = table_draft([table_of(((line, origin) for line in lines), origin)], origin, weights)
    use_settings(draft, item.attributes, ("dim", "dimnames", "row.names"))
    return draft
