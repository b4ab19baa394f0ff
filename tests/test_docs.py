"""The README and the manual: their examples run, their links work, and nothing is left out."""

import re
import shlex
import shutil
from pathlib import Path

import pytest
from typer.main import get_command

import fbcompile
from fbcompile.cli import app
from tests.paths import EXAMPLES, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
REFERENCE = ROOT / "docs" / "reference"
BLOCK = re.compile(r'^```(\w+)(?: title="(.+)")?\n((?s:.*?))^```$', re.MULTILINE)


def read(page):
    return page.read_text(encoding="utf-8")


def short_name(page):
    return page.relative_to(ROOT).as_posix()


def squeezed(text):
    return " ".join(text.split())


def assert_shown(cli, transcript):
    """Each `$ fbcompile` line runs, and the lines under it appear in its output."""
    for step in re.split(r"^\$ ", transcript.replace("\\\n", ""), flags=re.MULTILINE)[1:]:
        command, *shown = step.splitlines()
        program, *arguments = shlex.split(command)
        assert program == "fbcompile"
        outcome = cli(*arguments)
        assert outcome.code == 0 or shown, f"{command}\n{outcome.err}"
        assert outcome.code != 2 or any("Error" in line for line in shown), outcome.err
        printed = squeezed(f"{outcome.out}\n{outcome.err}").replace("\\", "/")
        for piece in (piece for line in shown for piece in line.split("...")):
            assert squeezed(piece).replace("\\", "/") in printed, command


@pytest.mark.parametrize("page", PAGES, ids=short_name)
def test_the_examples_run(page, cli, tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    namespace = {}
    for language, title, body in BLOCK.findall(read(page)):
        if title:
            Path(title).write_text(body, encoding="utf-8")
        elif language == "console":
            assert_shown(cli, body)
        elif language == "python":
            exec(compile(body, page.name, "exec"), namespace)


def anchors(page):
    headings = re.findall(r"^#+ (.+)", BLOCK.sub("", read(page)), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


@pytest.mark.parametrize("page", PAGES, ids=short_name)
def test_the_links_lead_somewhere(page):
    prose = BLOCK.sub("", read(page))
    for target, anchor in re.findall(r'(?:\]\(|src=")(?!https?:)([^)#"]*)#?([^)"]*)', prose):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        assert not anchor or anchor in anchors(linked), f"{target}#{anchor}"


def test_the_readme_lists_every_page():
    readme, *manual = PAGES
    assert [page for page in manual if f"({short_name(page)})" not in read(readme)] == []


def test_the_reference_has_every_command_and_option():
    commands = get_command(app).commands
    table = read(REFERENCE / "commands.md")
    assert [name for name in commands if not re.search(f"`{name}[ `]", table)] == []
    options = {
        spelling
        for command in commands.values()
        for parameter in command.params
        for spelling in (*parameter.opts, *parameter.secondary_opts)
        if spelling.startswith("--")
    }
    named = re.findall(r"--[a-z][a-z-]*", " ".join(map(read, REFERENCE.glob("*.md"))))
    assert options == set(named) - {"--help", "--version"}


def test_the_reference_has_every_public_name():
    page = read(REFERENCE / "python.md")
    assert [name for name in fbcompile.__all__ if not re.search(rf"`{name}[(`]", page)] == []
