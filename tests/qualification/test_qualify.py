"""The command, its record, and that it fails when it should."""

import json
import shutil
import subprocess
import sys

import docx
import pytest

import fbcompile as fb
from fbcompile.qualification import reference, run
from tests.paths import EXAMPLES, ROOT


@pytest.fixture
def one_topic(monkeypatch):
    monkeypatch.setattr(run, "TOPICS", {"procedures": "Tests within one family"})


def test_every_file_of_cases_is_run():
    assert {file.stem for file in reference.FOLDER.iterdir()} == run.TOPICS.keys()
    cases = [case for topic in run.TOPICS for case in reference.cases_on(topic)]
    assert len({case["name"] for case in cases if case["source"]}) == len(cases) > 100


@pytest.mark.parametrize("name", ["r.docx", "r.html", "r.md"])
def test_the_record(cli, tmp_path, one_topic, monkeypatch, name):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "86400")
    outcome = cli("qualify", "-o", tmp_path / name, "--json")
    count = len(reference.cases_on("procedures"))
    assert (outcome.code, outcome.json["passed"], outcome.json["failed"]) == (0, count, 0)
    if name.endswith(".docx"):
        text = "".join(docx.Document(tmp_path / name).element.body.itertext())
    else:
        text = (tmp_path / name).read_text(encoding="utf-8")
    for part in ("PASSED", "1970-01-02", fb.__version__, "scipy", "Signature", "Mediana vignette"):
        assert part in text
    assert text.count("0.0345") >= 2  # Expected, and obtained.


def test_a_case_that_raises_or_lacks_a_value_fails(one_topic, monkeypatch):
    *_, good = cases = reference.cases_on("procedures")
    cases += [good | {"p": {"H1": 2}}, good | {"expect": {"H1": {"nothing": None}}}]
    cases += [good | {"expect": {"H1": {"rejected": 1}}}, good | {"expect": {}}]
    monkeypatch.setattr(run, "cases_on", lambda _: cases)
    found = fb.qualify()
    assert (bool(found), found.failed) == (False, 4)


def test_what_cannot_be_qualified_is_refused(cli, tmp_path, monkeypatch):
    assert cli("qualify", "-o", tmp_path / "record.pdf").code == 2
    monkeypatch.setattr(reference, "FOLDER", tmp_path)
    outcome = cli("qualify")
    assert outcome.code == 2
    assert "Install fbcompile again" in outcome.err


def test_a_broken_formula_fails_in_a_copy_of_the_package(tmp_path):
    package = shutil.copytree(ROOT / "fbcompile", tmp_path / "fbcompile")
    shutil.copytree(EXAMPLES, package / "bundled")
    spending = package / "kernel" / "spending.py"
    text = spending.read_text(encoding="utf-8")
    assert text.count("(math.e - 1)") == 1
    spending.write_text(text.replace("(math.e - 1)", "(2.718 - 1)"), encoding="utf-8")
    code = "import sys; sys.path.insert(0, '.'); sys.modules['pytest'] = None; "
    code += "from fbcompile.qualification import run; run.TOPICS = {'boundaries': 'Spending'}; "
    code += "from fbcompile.cli import main; main()"
    command = [sys.executable, "-c", code, "qualify", "--json", "-o", "record.md"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    failed = [case["name"] for case in json.loads(done.stdout)["cases"] if not case["passed"]]
    assert done.returncode == 1
    assert {"pocock-14", "pocock-16"} <= set(failed)
    assert "obrien-fleming-0" not in failed
    assert "FAILED pocock-14" in (tmp_path / "record.md").read_text(encoding="utf-8")
