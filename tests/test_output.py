"""Files are written whole or not at all, and never over an input."""

import errno
import os
from pathlib import Path

import pytest

from fbcompile.common.errors import InputError
from fbcompile.common.output import write_files
from tests.paths import EXAMPLES

DESIGN = (EXAMPLES / "case-2.yaml").read_bytes()


def contents(folder):
    return {
        path.relative_to(folder).as_posix(): path.is_file() and path.read_bytes()
        for path in folder.rglob("*")
    }


def fail(monkeypatch, owner, name, when, error):
    """Make a call fail, as a locked file, a full disk or Ctrl-C does."""
    real = getattr(owner, name)

    def failing(*arguments, **options):
        if when(*arguments):
            raise error
        return real(*arguments, **options)

    monkeypatch.setattr(owner, name, failing)


def test_files_and_folders_are_made_and_replaced(write, tmp_path):
    write_files({write("old.txt", "old"): "α\n", tmp_path / "new" / "b.bin": b"\0"})
    assert contents(tmp_path) == {"old.txt": b"\xce\xb1\n", "new": False, "new/b.bin": b"\0"}


@pytest.mark.parametrize(
    ("owner", "name", "when", "code", "fix"),
    [
        (Path, "open", lambda path, *_: path.name == "c.docx", errno.EACCES, "open in Word"),
        (Path, "replace", lambda _, path: path.name == "c.docx", errno.EACCES, "open in Word"),
        (Path, "open", lambda path, *mode: mode == ("xb",), errno.EROFS, "folder is read-only"),
        (os, "fsync", lambda _: True, errno.ENOSPC, "Free some space"),
    ],
    ids=["open in Word", "opened meanwhile", "read-only folder", "full disk"],
)
def test_if_one_file_fails_none_changes(write, tmp_path, monkeypatch, owner, name, when, code, fix):
    paths = write("a.txt", "old"), tmp_path / "new" / "b.txt", write("c.docx", "old")
    with monkeypatch.context() as patch, pytest.raises(InputError, match=fix):
        fail(patch, owner, name, when, OSError(code, os.strerror(code)))
        write_files(dict.fromkeys(paths, "new"))
    assert contents(tmp_path) == {"a.txt": b"old", "c.docx": b"old"}


def test_ctrl_c_leaves_no_file_changed(write, tmp_path, monkeypatch):
    paths = write("a.txt", "old"), tmp_path / "b.txt"
    fail(monkeypatch, Path, "replace", lambda _, path: path.name == "b.txt", KeyboardInterrupt())
    with pytest.raises(KeyboardInterrupt):
        write_files(dict.fromkeys(paths, "new"))
    assert contents(tmp_path) == {"a.txt": b"old"}


def test_a_read_only_file_is_kept(write):
    path = write("signed.docx", "old")
    path.chmod(0o444)
    with pytest.raises(InputError, match="The file is read-only"):
        write_files({path: "new"})
    assert path.read_text() == "old"


@pytest.mark.parametrize("name", [".", "file.txt/below.txt", "n" * 300, "nul\0.txt"], ids=len)
def test_a_name_that_cannot_be_a_file(write, tmp_path, name):
    write("file.txt", "old")
    with pytest.raises(InputError, match=r"a folder, not a file|cannot be written|cannot contain"):
        write_files({tmp_path / name: "new"})
    assert contents(tmp_path) == {"file.txt": b"old"}


def test_an_input_is_known_under_another_name(write, tmp_path):
    source = write("design.yaml", "mine")
    (tmp_path / "link").hardlink_to(source)
    for name in ("link", f"../{tmp_path.name}/design.yaml"):
        with pytest.raises(InputError, match="is an input"):
            write_files({tmp_path / name: "new"}, inputs=[None, source])
    assert source.read_text() == "mine"


@pytest.mark.parametrize(
    "call",
    [
        "lower graph.json -o graph.json",
        "draw figure.dot -o figure.dot",
        "report report.html -o report.html",
        "build graph.json -o .",
        "build figure.dot --pvalues results.json -o sub/..",
        "report graph.json --pvalues results.md -o results.md",
    ],
)
def test_no_command_writes_over_its_input(cli, write, tmp_path, monkeypatch, call):
    for name in ("graph.json", "figure.dot", "report.html"):
        write(name, DESIGN)
    for name in ("results.json", "results.md"):
        write(name, {"H1": 0.1, "H2": 0.2, "H3": 0.3})
    before = contents(tmp_path)
    monkeypatch.chdir(tmp_path)
    outcome = cli(*call.split())
    assert (outcome.code, "This file is an input" in outcome.err) == (2, True)
    assert contents(tmp_path) == before
