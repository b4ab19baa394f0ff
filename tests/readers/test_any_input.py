"""Any input gives a result or our own error, and any way of saving gives the right result."""

import csv
import gzip
import io
import json
import zipfile
from contextlib import suppress
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import fbcompile as fb
from fbcompile.readers.strategy import read_strategy
from tests.paths import DATA, EXAMPLE_DESIGNS
from tests.readers import test_designs, test_graphs, test_pvalues, test_rows, test_tables
from tests.readers.reading import LABELS, numbers, pvalues

PIECES = [
    *',;\t |\n"\'{}[]:#&*!<>=-./\\%019eε“−\0\ufeff',
    *("H1", "H2", "H3", "p", "weight", "NA", "null", "0.5", "1e9", "<<: ", "epsilon", "\\ud800"),
]  # fmt: skip
KEYS = [
    "alpha", "families", "hypotheses", "procedure", "gamma", "weights", "to", "share", "level",
    "layer", "gate", "retest", "sides", "parameters", "name", "label", "transitions", "components",
    "weight", "tests", "test", "merged", "labels", "exact_if_positive", "F1", "H1", "H2", "H3", "p",
    "columns", "data", "index", "witness",
]  # fmt: skip
WORDS = st.sampled_from([*KEYS, "", "holm", "simes", "1/2", "1 - epsilon", "1/epsilon", "r", "1/r"])
TREES = st.recursive(
    st.none() | st.booleans() | st.integers(-1, 2) | st.floats() | WORDS,
    lambda inner: st.lists(inner, max_size=4) | st.dictionaries(WORDS, inner, max_size=4),
    max_leaves=12,
)
PVALUE_TEXTS = [*test_tables.TEXTS.values(), *test_pvalues.LAYOUTS.values()]
PVALUE_TEXTS += [*test_rows.LONG.values(), *test_rows.CHOSEN]
PVALUE_TEXTS += [path.read_bytes() for path in sorted((DATA / "printed").glob("*.txt"))]
STRATEGY_TEXTS = [test_designs.TEXT, *test_graphs.FILES.values()]
STRATEGY_TEXTS += [path.read_bytes() for path in EXAMPLE_DESIGNS]
GRAPH = test_graphs.SPEC | {"tests": [{"test": "simes", "hypotheses": ["H1", "H2"], "gamma": 1}]}
R_FILES = [path.read_bytes() for path in sorted(test_graphs.SAVED.glob("gMCPLite*.rds"))]
R_FILES.append((test_graphs.SAVED / "workspace.RData").read_bytes())


@pytest.fixture(scope="module")
def save(tmp_path_factory):
    path = tmp_path_factory.mktemp("any") / "file"

    def saved(content):
        path.write_bytes(content)
        return path

    return saved


@st.composite
def damaged(draw, samples, same_length=False):
    data = draw(st.sampled_from(samples))
    data = data.encode() if isinstance(data, str) else data
    rng = draw(st.randoms(use_true_random=True))  # Hypothesis itself would favour the start.
    for _ in range(draw(st.integers(1, 5))):
        piece = draw(st.sampled_from(PIECES).map(str.encode) | st.binary(max_size=2))
        at = rng.randrange(len(data) + 1)
        cut = len(piece) if same_length else rng.choice((0, 0, 1, 2, 9))
        data = data[:at] + piece + data[at + cut :]
    return data


@st.composite
def altered(draw, tree):
    """The tree with one branch replaced or added."""
    if not isinstance(tree, dict | list) or draw(st.integers(0, 5)) == 5:
        return draw(TREES)
    if isinstance(tree, list):
        at = draw(st.integers(0, len(tree) - 1))
        return [*tree[:at], draw(altered(tree[at])), *tree[at + 1 :]]
    key = draw(st.sampled_from(list(tree) or KEYS) | WORDS)
    return tree | {key: draw(altered(tree.get(key)))}


def read_both_ways(path):
    with suppress(fb.InputError):
        assert all(0 <= p <= 1 for p in pvalues(path).values())
    with suppress(fb.InputError):
        assert read_strategy(path).hypotheses


@given(st.binary() | st.lists(st.sampled_from(PIECES)).map(lambda text: "".join(text).encode()))
def test_any_bytes(save, data):
    read_both_ways(save(data))


@given(damaged(PVALUE_TEXTS))
def test_damaged_tables(save, data):
    read_both_ways(save(data))


@given(damaged(STRATEGY_TEXTS))
def test_damaged_designs_and_graphs(save, data):
    read_both_ways(save(data))


@given(TREES | altered(test_designs.EXPECTED.to_dict()) | altered(GRAPH))
def test_any_json_or_python_data(save, tree):
    read_both_ways(save(json.dumps(tree).encode()))
    for read in (pvalues, fb.Design.from_dict):
        with suppress(fb.InputError):
            read(None if isinstance(tree, str) else tree)


@given(damaged(["H1,H2,H3\n.5,.5,0", '"","x"\n"H1",0.5\n"H2",0.5\n"H3",0\n"H4",0']))
def test_damaged_weights(save, data):
    with suppress(fb.InputError):
        graph = fb.read_graph(test_graphs.SAVED / "gMCPLite_eps_matrix.csv", weights=save(data))
        assert len(graph.components[0].weights) == 4


@given(damaged(list(map(gzip.decompress, R_FILES)), same_length=True))
def test_damaged_r_files(save, data):
    read_both_ways(save(data))


@given(damaged([(DATA / "tables" / "multtest.sas7bdat").read_bytes()], same_length=True))
def test_damaged_sas_data_sets(save, data):
    read_both_ways(save(data))


@given(damaged([(DATA / "tables" / "multtest.xpt").read_bytes()], same_length=True))
def test_damaged_sas_transport_files(save, data):
    read_both_ways(save(data))


@given(st.sampled_from(["sheet1.xml", "workbook.xml", "Strings.xml"]), st.data())
def test_damaged_workbooks(save, part, data):
    file = io.BytesIO()
    with (
        zipfile.ZipFile(DATA / "tables" / "results.xlsx") as old,
        zipfile.ZipFile(file, "w") as new,
    ):
        for name in old.namelist():
            whole = old.read(name)
            new.writestr(name, data.draw(damaged([whole])) if name.endswith(part) else whole)
    read_both_ways(save(file.getvalue()))


@st.composite
def saved_anyhow(draw, rows):
    """Numbers are given in millionths."""
    separator = draw(st.sampled_from(",;\t| "))
    point, form = draw(st.sampled_from(".,")), draw(st.sampled_from(["f", "e", "g"]))
    file = io.StringIO()
    writer = csv.writer(
        file,
        delimiter=separator,
        quoting=csv.QUOTE_ALL if separator == " " or draw(st.booleans()) else csv.QUOTE_MINIMAL,
        lineterminator=draw(st.sampled_from(["\n", "\r\n", "\n\n"])),
    )
    above, below = draw(st.lists(st.sampled_from(REMARKS), min_size=2, max_size=2))
    for row in (*above, *rows, *below):
        writer.writerow(
            f"{cell / 10**6:{form}}".replace(".", point) if isinstance(cell, int) else cell
            for cell in row
        )
    return file.getvalue().encode(draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"])))


REMARKS = [[], [["Table 14.2"]], [["Study 7; ITT, week 12"], ["Run on 2024-05-01"]]]
MILLIONTHS = st.integers(0, 10**6)


@given(st.fixed_dictionaries(dict.fromkeys(LABELS, MILLIONTHS)), st.data())
def test_pvalues_saved_in_any_way_are_read_rightly(save, p, data):
    names = data.draw(st.permutations(list(p)))
    columns = [["hypothesis", *(data.draw(st.sampled_from([n, LABELS[n]])) for n in names)]]
    others = data.draw(st.lists(st.sampled_from(["estimate", "adj_p", "n"]), unique=True))
    columns += [[other, *(data.draw(MILLIONTHS) for _ in names)] for other in others]
    columns.insert(data.draw(st.integers(1, len(columns))), ["p", *map(p.get, names)])
    rows = columns if data.draw(st.booleans()) else list(zip(*columns, strict=True))
    path = save(data.draw(saved_anyhow(rows)))
    try:
        assert pvalues(path) == {name: Fraction(value, 10**6) for name, value in p.items()}
    except fb.InputError as error:  # With commas between cells, 0,1 is rightly in doubt.
        assert "decimal comma" in str(error)
        assert {0, 10**6}.intersection(p.values())


@given(st.integers(2, 4), st.data())
def test_matrices_saved_in_any_way_are_read_rightly(save, size, data):
    entry, names = st.integers(0, 10**6 // size), [f"H{k}" for k in range(size)]
    lines = [[0 if i == j else data.draw(entry) for j in range(size)] for i in range(-1, size)]
    weights, *matrix = lines
    order = data.draw(st.permutations(range(size)))
    if data.draw(st.booleans()):
        rows = [["", *names], *([names[k], *matrix[k]] for k in order), ["weight", *weights]]
    else:
        rows = [["", "weight", *names], *([names[k], weights[k], *matrix[k]] for k in order)]
    expected = [" ".join(str(Fraction(cell, 10**6)) for cell in line) for line in lines]
    assert numbers(fb.read_graph(save(data.draw(saved_anyhow(rows))), weights_are="shares")) == [
        ["1", *expected]
    ]
