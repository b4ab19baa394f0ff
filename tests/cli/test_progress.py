"""The line that shows a command to be at work."""

import io
import sys
import threading

import pytest

from fbcompile.cli import progress
from fbcompile.cli.terminal import guarded, say


class Terminal(io.StringIO):
    def __init__(self, is_one=True):
        super().__init__()
        self.is_one, self.changed = is_one, threading.Condition()

    def isatty(self):
        return self.is_one

    def write(self, text):
        with self.changed:
            self.changed.notify_all()
            return super().write(text)

    def shows(self, text, seconds=30):
        with self.changed:
            return self.changed.wait_for(lambda: text in self.getvalue(), seconds)

    def screen(self):
        """The lines as they stand, each written over from every carriage return."""
        lines = []
        for written in self.getvalue().split("\n"):
            line = ""
            for part in written.split("\r"):
                line = part + line[len(part) :]
            lines.append(line.rstrip())
        return lines


@pytest.fixture
def run_on(monkeypatch):
    def run(terminal, command, patience=0, **options):
        monkeypatch.setattr(progress, "_PATIENCE", patience)
        monkeypatch.setattr(progress, "_REFRESH", 0.001)
        with monkeypatch.context() as patch:
            patch.setattr(sys, "stdout", terminal)
            patch.setattr(sys, "stderr", terminal)
            guarded(command, **options)()

    return run


def test_any_slow_command_shows_its_progress_and_leaves_no_trace(run_on):
    terminal = Terminal()

    def command():
        assert terminal.shows("Working (")
        say("One")
        with progress.progress_bar("Simulating") as report:
            report(1, 4)
            assert terminal.shows("Simulating: [#####               ] 25%")
        with progress.search_progress() as report:
            report(1200)
            assert terminal.shows("Comparing: 1,200 states so far")
        say("Two")

    run_on(terminal, command)
    assert terminal.screen() == ["One", "Two", ""]


@pytest.mark.parametrize(
    ("is_terminal", "options"), [(False, {}), (True, {"patience": 3600}), (True, {"waits": True})]
)
def test_none_in_a_pipe_in_a_quick_command_or_while_waiting(run_on, is_terminal, options):
    terminal = Terminal(is_terminal)
    run_on(terminal, lambda: terminal.shows("Working", 0.05), **options)
    assert terminal.getvalue() == ""
