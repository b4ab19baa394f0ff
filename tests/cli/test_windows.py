"""What Windows does with arguments, names and pipes. Elsewhere it is played as far as it can be."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import fbcompile as fb
from fbcompile.cli import main, options, terminal
from fbcompile.common import output
from tests.paths import EXAMPLES, ROOT

DESIGN, LOOKS = EXAMPLES / "case-2.yaml", EXAMPLES / "keynote-189.yaml"
WRITERS = [
    ["lower", DESIGN, "--to", "csv", "-o"],
    ["lift", EXAMPLES / "truncated-holm-obvious.json", "-o"],
    ["draw", DESIGN, "-o"],
    ["report", DESIGN, "-o"],
    ["boundaries", LOOKS, "-o"],
    ["boundaries", LOOKS, "--plot"],
    ["simulate", DESIGN, "-o"],
    ["simulate", DESIGN, "--plot"],
    ["tune", DESIGN, "-o"],
    ["tune", DESIGN, "--plot"],
]


@pytest.fixture(autouse=True)
def windows(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    for module in (output, options, terminal):
        monkeypatch.setattr(module, "on_windows", lambda: True)


def test_typer_is_told_not_to_expand_arguments(monkeypatch):
    given = {}
    monkeypatch.setattr("typer.Typer.__call__", lambda _, **keywords: given.update(keywords))
    main()
    assert given["windows_expand_args"] is False


def test_brackets_are_part_of_a_name(write, tmp_path):
    write("d.json", {"alpha": 0.05, "families": {"F": {"hypotheses": ["H"]}}})
    write("p1.csv", "hypothesis,p\nH,0.01\n")
    write("p[1].csv", "hypothesis,p\nH,0.9\n")
    call = [sys.executable, "-m", "fbcompile", "test", "d.json", "p[1].csv"]
    done = subprocess.run(call, capture_output=True, env=os.environ | {"PYTHONPATH": str(ROOT)})
    assert b"Rejected at alpha = 0.05: none." in done.stdout


def test_a_pattern_stands_for_files_only_where_several_may_be_given(cli, write):
    for name in ("a1.yaml", "a[1].yaml", "b.yaml"):
        write(name, DESIGN.read_bytes())

    def simulated(*files):
        runs = cli("simulate", *files, "--replicates", 10, "--json").json["results"]
        return [run["strategy"] for run in runs]

    assert simulated("a*.yaml") == ["a1", "a[1]"]
    assert simulated("a[1].yaml", "?.yaml") == ["a[1]", "b"]
    assert cli("check", "b*.yaml").code == 2


def test_a_tilde_is_the_home_folder(cli, write, tmp_path, monkeypatch):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    write("~d.yaml", DESIGN.read_bytes())
    assert cli("check", "~/~d.yaml").code == cli("check", "~d.yaml").code == 0


@pytest.mark.parametrize("command", WRITERS, ids=lambda words: words[0] + words[-1])
@pytest.mark.parametrize(
    ("name", "cause"),
    [("new\\", "names a folder"), ("new.csv/", "names a folder"), ("nul.csv", "for a device")],
)
def test_every_output_refuses_a_name_that_would_not_be_the_file(cli, command, name, cause):
    outcome = cli(*command, name)
    assert (outcome.code, outcome.out) == (2, "")
    assert outcome.err.startswith(f"Error: {name}: ") and cause in outcome.err
    assert not list(Path().iterdir())


@pytest.mark.parametrize(
    "name",
    ["AUX.tar.gz", "con", "Com1 .csv", "lpt²", "prn/a.csv", "12:30.csv", 'a b"', "a.csv.", "a /b"],
)
def test_names_that_windows_would_lose(name):
    with pytest.raises(fb.InputError, match="Windows"):
        output.write_files({Path(name): "text"})


@pytest.mark.parametrize("name", ["null.csv", "com10.csv", "a.aux", "../a.csv", r"C:\d\a.csv"])
def test_names_that_only_look_so(name):
    assert output.output_file(name) == Path(name)


def test_a_folder_for_a_build_or_an_example(cli):
    assert "for a device" in cli("example", "case-2", "-o", "aux/").err
    assert cli("example", "case-2", "-o", "new/").code == 0
    assert Path("new/case-2.yaml").read_text("utf-8") == DESIGN.read_text("utf-8")


def test_a_folder_is_no_figure_in_python():
    with pytest.raises(fb.InputError, match="names a folder"):
        fb.draw(fb.read_design(DESIGN), "figure.svg/")


def test_a_file_sent_down_a_pipe_comes_with_advice(monkeypatch, capsys):
    read_end, write_end = os.pipe()
    with os.fdopen(read_end, "rb") as pipe:
        for target in ("saved.R", write_end):  # cmd hands over the file, and PowerShell a pipe.
            with open(target, "w") as stream, monkeypatch.context() as patch:  # noqa: PTH123
                patch.setattr(sys, "stdout", stream)
                terminal.say_file("α <- 1\n")
            assert ("PowerShell" in capsys.readouterr().err) == (target == write_end)
        assert pipe.read() == Path("saved.R").read_bytes() == "α <- 1\n".encode()
