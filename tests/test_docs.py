"""Run the examples in the README and the docs, page by page."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

from tests.paths import EXAMPLES, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r'^```(\w+)(?: title="(.+)")?\n((?s:.*?))^```$', re.MULTILINE)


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


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_run_and_links_lead_somewhere(page, cli, tmp_path, monkeypatch):
    text = page.read_text(encoding="utf-8")
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    namespace = {}
    for language, title, body in BLOCK.findall(text):
        if title:
            Path(title).write_text(body, encoding="utf-8")
        elif language == "console":
            assert_shown(cli, body)
        elif language == "python":
            exec(compile(body, page.name, "exec"), namespace)
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", BLOCK.sub("", text)):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.+)", linked.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []
