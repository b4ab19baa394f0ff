import random
import re
from html.parser import HTMLParser

import docx
import pytest
from markdown_it import MarkdownIt

from fbcompile import InputError, __version__, read_design, report, run
from fbcompile.pipeline import compile_strategy
from fbcompile.proof.budget import Budget
from fbcompile.reporting.compose import compose
from fbcompile.reporting.identity import checksum
from fbcompile.reporting.markup import html
from tests.generate import design_of, family, long_chain, random_design, random_pvalues
from tests.paths import EXAMPLES

PVALUES = EXAMPLES / "diabetes-pvalues.csv"
HOSTILE = '<script>x</script> *a* _b_ [c](d) `e` | & "f" \\ $g$ # PD-L1 ≥ 10%'


class Page(HTMLParser):
    def __init__(self, source):
        super().__init__()
        self.tags, self.links, self.text = set(), [], ""
        self.feed(source)

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.links += [value for name, value in attrs if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


def rendered(path):
    text = path.read_text(encoding="utf-8")
    return Page(MarkdownIt().enable("table").render(text) if path.suffix == ".md" else text)


def text_of(path):
    if path.suffix != ".docx":
        return rendered(path).text
    file = docx.Document(path)
    cells = [cell.text for table in file.tables for row in table.rows for cell in row.cells]
    return "\n".join([*cells, *(paragraph.text for paragraph in file.paragraphs)])


def prose(design, result=None):
    compiled = compile_strategy(design, result, Budget(60))
    document = compose(compiled, [])
    return Page(html(document)).text


@pytest.mark.parametrize("ending", ["docx", "html", "md"])
def test_each_format_has_the_whole_section(cli, tmp_path, ending):
    path = tmp_path / f"section.{ending}"
    assert cli("report", EXAMPLES / "diabetes-2.yaml", "-o", path, "--pvalues", PVALUES).code == 0
    text = text_of(path)
    for expected in (
        "significance level α = 0.05",
        "F1, then F2, then F3",
        "0.029333",  # 0.04·(0.6 + 0.4/3)
        "0.8 to F2 and 0.2 to F3",
        "2/15 after 1 rejection",  # 1 - (0.6 + 0.4·2/3)
        "positively dependent",
        "Biometrika 75, 800",
        "component 1, with weight 0.36",
        "proved to decide alike",
        "H33 is not rejected: p = 0.051 > 0.05.",
    ):
        assert expected in text
    assert re.search(rf"fbcompile {__version__}\. .* [0-9a-f]{{64}}\s*$", text)
    assert str(EXAMPLES) not in text


def test_word_has_real_headings_tables_captions_and_a_figure_that_fits(tmp_path):
    report(read_design(EXAMPLES / "case-2.yaml"), tmp_path / "r.docx")
    file = docx.Document(tmp_path / "r.docx")
    assert {"Heading 1", "Heading 2", "Heading 3"} <= {p.style.name for p in file.paragraphs}
    captions = [p for p in file.paragraphs if p.style.name == "Caption"]
    assert len(captions) == len(file.tables) + 1
    assert all("SEQ" in caption._p.xml for caption in captions)
    assert [cell.text for cell in file.tables[-1].rows[2].cells] == ["H2", "0.5", "1−ε", "0", "ε"]
    (picture,), page = file.inline_shapes, file.sections[0]
    assert picture.width <= page.page_width - page.left_margin - page.right_margin


@pytest.mark.parametrize("ending", ["docx", "html", "md"])
def test_labels_stay_text(tmp_path, ending):
    first = {"hypotheses": {"H1": HOSTILE, "- H2": "two\nlines"}, "procedure": "holm"}
    design = design_of(F1=first | {"label": "<b>F</b>"})
    path = tmp_path / f"r.{ending}"
    report(design, path, result=run(design, {"H1": 0.01, "- H2": 0.2}))
    for expected in (HOSTILE, "two lines", "F1 (<b>F</b>)", "- H2 is not rejected"):
        assert expected in text_of(path)
    if ending != "docx":
        page = rendered(path)
        assert not page.tags & {"script", "a", "code", "em"}
        (link,) = page.links
        assert link.startswith("data:") if ending == "html" else (tmp_path / link).exists()


def test_an_inexact_graph_is_never_called_equivalent():
    gate = family("H1 H2", "bonferroni", gate="serial", to={"F2": 1})
    text = prose(design_of(F1=gate, F2=family("H3")))
    assert "Initial weights and transitions of the inexact graph" in text
    assert "Otherwise nothing is passed on." in text
    assert "proved to decide alike" not in text


@pytest.mark.parametrize(
    ("example", "expected"),
    [
        ("simulation", "overall one-sided significance level"),
        ("parallel-retest", "If every hypothesis in F2 is rejected, F1 is tested again"),
        ("case-3", "They must satisfy 0 < r₁ < 1."),
    ],
)
def test_sides_retesting_and_parameters_are_stated(example, expected):
    assert expected in prose(read_design(EXAMPLES / f"{example}.yaml"))


@pytest.mark.parametrize("seed", range(25))
def test_any_design_has_its_rules_and_decisions_told(seed):
    rng = random.Random(seed)
    design = random_design(rng, families=3, serial=0)
    text = prose(design, run(design, random_pvalues(rng, design)))
    for name in design.hypotheses:
        assert re.search(f"{name} is (not )?rejected: ", text)
    for each in design.families:
        assert f"Family {each.name}" in text


def test_the_checksum_follows_the_meaning_not_the_layout(write):
    text = (EXAMPLES / "diabetes-2.yaml").read_text(encoding="utf-8")
    original = read_design(EXAMPLES / "diabetes-2.yaml")
    retyped = read_design(write("d.yaml", "# note\r\n" + text.replace("4/5", "80%")))
    assert checksum(retyped) == checksum(original)
    assert checksum(original.with_parameters({"gamma": 0.61})) != checksum(original)


def test_a_result_of_another_design_is_refused(tmp_path):
    first, second = (read_design(EXAMPLES / f"diabetes-{k}.yaml") for k in (1, 2))
    with pytest.raises(InputError, match="another design"):
        report(first, tmp_path / "r.md", result=run(second, PVALUES))


def test_an_unknown_ending_writes_nothing(cli, tmp_path):
    outcome = cli("report", EXAMPLES / "case-2.yaml", "-o", tmp_path / "r.pdf")
    assert (outcome.code, list(tmp_path.iterdir())) == (2, [])
    assert ".docx, .html or .md" in outcome.err


def test_word_splits_a_figure_that_is_too_tall_for_a_page(cli, write, tmp_path):
    design = write("d.json", long_chain(4, 8))
    assert (
        "On one portrait page"
        in cli("draw", design, "--page", "portrait", "-o", tmp_path / "f.svg").err
    )
    assert cli("report", design, "-o", tmp_path / "r.docx").code == 0
    assert len(docx.Document(tmp_path / "r.docx").inline_shapes) == 2
    text = text_of(tmp_path / "r.docx")
    assert "Figure 1. The testing strategy as a graph of families." in text
    assert "Figure 2. The testing strategy as a graph of hypotheses." in text
