"""What reaches a console or a pipe."""

import io
import json
import os
import subprocess
import sys

import pytest

from fbcompile.cli.terminal import printable
from fbcompile.common.libraries import library_failure
from tests.paths import EXAMPLES, ROOT

PAIR = EXAMPLES / "truncated-holm.yaml", EXAMPLES / "truncated-holm-obvious.json"


def command(*arguments, encoding="utf-8", **options):
    return subprocess.run(
        [sys.executable, "-m", "fbcompile", *arguments],
        env=os.environ | {"PYTHONIOENCODING": encoding},
        cwd=ROOT,
        check=False,
        **(options or {"capture_output": True}),
    )


@pytest.mark.parametrize(
    ("encoding", "shown"),
    [
        ("utf-8", "p ≤ 2α/3, 1−ε², r₁ → Größe 用"),
        ("cp1252", r"p <= 2*alpha/3, 1-epsilon², r1 -> Größe \u7528"),
        ("cp437", r"p ≤ 2α/3, 1-ε², r1 -> Größe \u7528"),
        ("ascii", r"p <= 2*alpha/3, 1-epsilon^2, r1 -> Gr\xf6\xdfe \u7528"),
    ],
)
def test_what_a_code_page_lacks_is_spelled_out(encoding, shown):
    stream = io.TextIOWrapper(io.BytesIO(), encoding)
    assert printable("p ≤ 2α/3, 1−ε², r₁ → Größe 用", stream) == shown


def test_greek_letters_in_a_pipe_with_a_legacy_code_page():
    done = command("verify", *PAIR, encoding="cp1252")
    assert (done.returncode, done.stderr) == (1, b"")
    assert b"tested at 2*alpha/3 by the design" in done.stdout


@pytest.mark.parametrize(
    ("arguments", "code"), [(["verify", "--help"], 0), (["αβγ"], 2), (["check", "α.yaml"], 2)]
)
def test_help_and_errors_in_a_legacy_code_page(arguments, code):
    done = command(*arguments, encoding="cp1252")
    assert (done.returncode, b"Traceback" in done.stderr) == (code, False)


def test_a_reader_that_has_gone_changes_no_exit_code():
    read_end, write_end = os.pipe()
    os.close(read_end)
    done = command("verify", *PAIR, stdout=write_end, stderr=subprocess.PIPE)
    os.close(write_end)
    assert (done.returncode, done.stderr) == (1, b"")


@pytest.mark.parametrize(
    ("name", "shown"),
    [
        ("[bold red]H[/] :smile:", "[bold red]H[/] :smile:"),
        ("[/oops]", "[/oops]"),
        ("H\x1b[2J\x07\x08", r"H\x1b[2J\x07\x08"),
        ("H\x9b1m\rX", r"H\x9b1m\rX"),
        ("H\u202e12", r"H\u202e12"),
    ],
    ids=ascii,
)
def test_names_and_labels_stay_text(cli, write, name, shown):
    family = {"label": name, "hypotheses": {name: name}}
    design = write("d.json", {"name": name, "alpha": 0.05, "families": {name: family}})
    pvalues = write("p.json", {name: 0.01})
    tested = cli("test", design, pvalues)
    assert f"Rejected at alpha = 0.05: {shown}." in tested.out
    refused = cli("test", design, write("other.json", {"other": 0.01}))
    assert shown in refused.err
    for text in (tested.out, refused.err, cli("check", design).out, cli("verify", design).out):
        assert text.replace("\n", "").isprintable()
    as_json = cli("test", design, pvalues, "--json").out
    assert (as_json.isascii(), json.loads(as_json)["hypotheses"][0]["name"]) == (True, name)


@pytest.mark.parametrize(
    ("library", "failure"),
    [
        ("yaml", "ImportError('DLL load failed while importing _yaml')"),
        ("yaml", "OSError('[WinError 4551] A policy has blocked this file')"),
        ("typer", "ValueError('built for another Python')"),
    ],
)
def test_a_library_that_cannot_load_is_named(write, tmp_path, monkeypatch, library, failure):
    write(f"{library}.py", f"raise {failure}")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    done = command("check", PAIR[0])
    cause = failure.split("'")[1]
    assert done.returncode == 2
    assert done.stderr.startswith(
        f"Error: The library {library} cannot be loaded: {cause}.".encode()
    )


def test_a_fault_of_our_own_is_not_blamed_on_a_library():
    with pytest.raises(ImportError) as missing:
        from fbcompile.cli import nothing  # noqa: F401
    with pytest.raises(json.JSONDecodeError) as misused:
        json.loads("")
    assert library_failure(missing.value) is library_failure(misused.value) is None
