"""Opening any format, and saving."""

import codecs

import pytest

import fbcompile
from fbcompile.common.errors import InputError
from fbcompile.page.disk import OpenFile
from fbcompile.page.draft import read_text
from fbcompile.page.opening import NEW, example, examples, opened, read_as_told
from fbcompile.readers.files.text import InMemory
from tests.paths import DATA, EXAMPLES

SAVED = DATA / "saved-graphs"
GRAPHS = [
    SAVED / "gMCPLite_entangled.rds",
    SAVED / "gMCPLite_variables.rds",
    SAVED / "graphicalMCP_accents.rds",
    SAVED / "graphicalMCP_weights_and_transitions.csv",
    SAVED / "gui_simes.rds",
    EXAMPLES / "truncated-holm-obvious.json",
]


def upload(path):
    return InMemory(path.name, path.read_bytes())


@pytest.mark.parametrize("path", GRAPHS, ids=lambda path: path.name)
def test_a_graph_becomes_a_text_that_decides_as_it_does(path):
    told = {"alpha": "0.025"}
    graph = read_as_told(upload(path), told, None)
    assert read_text(opened(upload(path), told | {"as_graph": "on"}, None, print).text) == graph
    found = opened(upload(path), told, None, lambda _: None)
    strategy = read_text(found.text)
    assert fbcompile.verify(strategy, graph)
    assert found.notes[0].startswith("Lifted" if strategy.kind == "design" else "It stays a graph")


def test_a_graph_keeps_its_looks_and_says_what_was_assumed(write):
    graph = fbcompile.lower(fbcompile.read_design(EXAMPLES / "keynote-189.yaml"))
    text = fbcompile.export(graph, "json").text.replace('"1/40"', "null")
    found = opened(upload(write("g.json", text)), {"alpha": "0.025", "as_graph": "on"}, None, print)
    assert read_text(found.text) == graph
    assert "# The file states no alpha, so it is 0.025" in found.text


def test_a_broken_text_opens_so_that_it_can_be_mended():
    assert opened(InMemory("d.yaml", b"families: [oops"), {}, None, print).text == "families: [oops"


def test_every_example_on_offer_is_valid():
    texts = [NEW.text, *(example(name).data.decode() for name in examples())]
    assert all(fbcompile.check(read_text(text)).valid for text in texts)


def test_saving_keeps_the_line_ends_and_can_be_repeated(write):
    file = OpenFile(path := write("d.yaml", codecs.BOM_UTF8 + b"alpha: 0.05\r\n"))
    for alpha in ("0.01", "0.02"):
        file.save(f"alpha: {alpha}\n")
        assert path.read_bytes() == codecs.BOM_UTF8 + f"alpha: {alpha}\r\n".encode()
    assert list(path.parent.iterdir()) == [path]


def test_utf_16_is_saved_as_utf_8_with_its_line_ends(write):
    OpenFile(path := write("d.yaml", "# γ\r\n".encode("utf-16"))).save("# ε\n")
    assert path.read_bytes() == "# ε\r\n".encode()


def test_an_answer_that_cannot_be_used_is_not_dropped():
    with pytest.raises(InputError, match="tiny"):
        opened(example("simulation-graph.json"), {"epsilon": "tiny"}, None, print)


@pytest.mark.parametrize(
    ("name", "before", "meanwhile", "cause"),
    [
        ("d.yaml", "alpha: 0.05\n", "alpha: 0.04\n", "changed on disk"),
        ("d.json", '{"alpha": 0.05}', None, "is JSON and the text is not"),
        ("g.csv", ",H1,H2\nH1,0,1\nH2,1,0\n", None, "another format"),
    ],
)
def test_saving_refuses(write, name, before, meanwhile, cause):
    file = OpenFile(path := write(name, before))
    write(name, meanwhile or before)
    with pytest.raises(InputError, match=cause):
        file.save("alpha: 0.01\n")
    assert path.read_text() == (meanwhile or before)


def test_a_file_that_was_removed_is_made_again(write):
    file = OpenFile(path := write("d.yaml", b"alpha: 0.05\r\n"))
    path.unlink()
    file.save("alpha: 0.01\n")
    assert path.read_bytes() == b"alpha: 0.01\r\n"
