"""Time a redraw of 12 hypotheses: on the server, and in Chromium from the edit to the figure.

Run it on a quiet machine: python -m tests.benchmarks.page
"""

import statistics
import sys
import tempfile
import time
from pathlib import Path

from fbcompile.page.draft import redraw
from tests.page.conftest import BROWSERS, QUIET, find_browser, started

TARGET = 0.5  # Seconds.
RUNS = 9
SHAPES = {
    "four truncated Holm families of three": ["holm"] * 4,
    "four fixed sequences of three": ["fixed-sequence"] * 4,
    "Holm, fallback, Bonferroni and Hochberg": ["holm", "fallback", "bonferroni", "hochberg"],
}
# From the key's event, so with the pause that waits for more typing, to the painted frame.
TIMED_EDIT = """([text, mark]) => new Promise((resolve) => {
  const start = performance.now(), figure = document.getElementById("figure");
  const watch = new MutationObserver(() => {
    if (!figure.textContent.includes(mark)) return;
    watch.disconnect();
    requestAnimationFrame(() => resolve((performance.now() - start) / 1000));
  });
  watch.observe(figure, { childList: true });
  const area = document.querySelector("#text textarea");
  area.value = text;
  area.dispatchEvent(new Event("input", { bubbles: true }));
})"""


def design(procedures, run):
    """Each run has other numbers and labels, so that no cache has its layout."""
    lines = ["alpha: 0.025", "families:"]
    for k, procedure in enumerate(procedures, 1):
        last = k == len(procedures)
        gamma = f", gamma: 0.{50 + run}" * (procedure == "holm" and not last)
        onward = f", to: {{F{k + 1}: 1}}" * (not last)
        keys = f"hypotheses: [H{k}1, H{k}2, H{k}3], procedure: {procedure}{gamma}{onward}"
        lines.append(f"  F{k}: {{label: Run{run}x, {keys}}}")
    return "\n".join(lines).replace("0.025", f"0.0{25 + run}", 1)


def on_the_server(procedures):
    times = []
    for run in range(RUNS + 1):
        start = time.process_time()
        assert "data-hypothesis" in redraw(design(procedures, run), "both").picture.svg
        times.append(time.process_time() - start)
    return statistics.median(times[1:])  # The first pays for imports.


def in_the_browser(page, procedures):
    times = []
    for run in range(RUNS + 1):
        times.append(page.evaluate(TIMED_EDIT, [design(procedures, run), f"Run{run}x"]))
        page.locator("#badge", has_text="Valid").wait_for()
        page.locator("#badge", has_not_text="proving").wait_for()
    return statistics.median(times[1:])


def main():
    from playwright.sync_api import sync_playwright

    if not (program := find_browser()):
        sys.exit(f"None of {BROWSERS} is on PATH.")
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        server = started(Path(folder))
        try:
            page = playwright.chromium.launch(
                executable_path=program, args=QUIET.split()
            ).new_page()
            page.goto(server.address)
            page.locator("#figure svg").wait_for()
            print(f"{'Median seconds':42}{'server CPU':>12}{'edit to figure':>16}{'target':>8}")
            for name, procedures in SHAPES.items():
                own, whole = on_the_server(procedures), in_the_browser(page, procedures)
                print(f"{name:42}{own:12.3f}{whole:16.3f}{TARGET:8}", "missed" * (whole > TARGET))
        finally:
            server.stop()


if __name__ == "__main__":
    main()
