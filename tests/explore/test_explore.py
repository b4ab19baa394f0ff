"""The offline page, in Chromium, against the kernel and against levels worked out by hand."""

import random
import re
from fractions import Fraction
from itertools import combinations

import pytest

import fbcompile as fb
from fbcompile.execution.what_if import state_after
from fbcompile.explore.page import explore_html
from fbcompile.explore.states import reachable_states
from tests import generate
from tests.exports.strategies import simes_graph
from tests.page.conftest import browser as browser
from tests.paths import EXAMPLES

# What the page shows of each hypothesis: its row, then its texts in the figure.
SHOWN = """() => [...document.querySelectorAll("tbody tr")].map((row) => {
  const name = row.querySelector("button").textContent;
  const groups = [...document.querySelectorAll("[data-hypothesis]")];
  const drawn = groups.filter((group) => group.dataset.hypothesis === name);
  return {name, level: row.querySelector("b").textContent,
          looks: [...row.cells].slice(2).map((cell) => cell.innerText),
          figure: drawn.map((group) => group.textContent).join(" ")};
})"""
CLICK = """(names) => {
  const buttons = [...document.querySelectorAll("tbody button")];
  document.getElementById("restart").click();
  for (const name of names) buttons.find((button) => button.textContent === name).click();
}"""


def example(name):
    return fb.read_design(EXAMPLES / f"{name}.yaml")


def one_family(count, procedure):
    names = [f"H{k}" for k in range(count)]
    return fb.Design({"F": {"hypotheses": names, "procedure": procedure}}, "0.05")


@pytest.fixture
def opened(browser, tmp_path):
    """A script error, a dialog or a request for anything but the file fails the test."""
    context, faults = browser.new_context(offline=True), []
    file = tmp_path / "explore.html"

    def open_page(strategy):
        file.write_text(explore_html(strategy), encoding="utf-8")
        page = context.new_page()
        page.on("pageerror", faults.append)
        page.on("dialog", faults.append)
        page.on("request", lambda request: request.url == file.as_uri() or faults.append(request))
        page.goto(file.as_uri())
        return page

    yield open_page
    context.close()
    assert faults == []


def shown(page):
    return {row["name"]: row for row in page.evaluate(SHOWN)}


def levels(page):
    return {name: row["level"] for name, row in shown(page).items()}


@pytest.mark.parametrize("name", ["surpass-4", "diabetes-2", "restricted", "parallel-retest"])
def test_random_walks_show_the_kernels_levels_in_the_table_and_both_views(opened, name):
    design, rng = example(name), random.Random(1)
    page = opened(design)
    rejected = []
    while testable := [k for k, v in state_after(design, rejected).levels.items() if v]:
        rejected.append(rng.choice(testable))
        page.evaluate(CLICK, rejected)
        state = state_after(design, rejected)
        for hypothesis, row in shown(page).items():
            if hypothesis in rejected:
                assert row["level"] == "✓ rejected"
                assert row["figure"].count("✓") >= 2
                continue
            level = float(state.levels[hypothesis] * design.alpha)
            assert float(row["level"].lstrip("≈")) == pytest.approx(level, rel=5e-4)
            drawn = re.findall(r"(?:at |: |\n)≈?(0[.0-9]*)\n", row["figure"])
            assert len(drawn) >= 2
            assert list(map(float, drawn)) == pytest.approx([level] * len(drawn), rel=5e-3)


def test_mouse_and_keyboard_move_the_boundaries_of_keynote_189(opened):
    """The protocol has z = 2.2155 at the last look for survival, and 2.03 with all the alpha."""
    page = opened(example("keynote-189"))

    def last_z():
        return float(shown(page)["OS"]["looks"][2].split("z = ")[1].split()[0])

    assert levels(page) == {"PFS": "0.0095", "OS": "0.0155", "ORR": "0"}
    assert last_z() == pytest.approx(2.2155, abs=0.006)
    page.locator('[data-hypothesis="ORR"]').last.click()
    assert "ORR holds no α" in page.get_by_role("status").inner_text()
    page.locator('[data-hypothesis="PFS"]').first.click()
    assert last_z() == pytest.approx(2.03, abs=0.006)
    page.get_by_role("button", name="OS", exact=True).press("Enter")
    page.keyboard.press("Tab")
    page.keyboard.press("Space")
    assert set(levels(page).values()) == {"✓ rejected"}
    page.locator('[data-hypothesis="PFS"]').last.click()  # ORR had its alpha through that.
    assert levels(page) == {"PFS": "0.025", "OS": "✓ rejected", "ORR": "0"}


def test_names_stay_text_and_co_primaries_fall_together(opened):
    names = ["</script><b>x", "<!--<script>", "\"'><img src=x> {0} &amp;", "__proto__"]
    families = {
        "<i>": {"hypotheses": names[:2], "procedure": "all-or-none", "to": {"G": 1}, "share": 1},
        "G": {"hypotheses": dict.fromkeys(names[2:], "<hr>"), "procedure": "holm"},
    }
    spec = {"name": "</title><u>", "alpha": 0.05, "families": families}
    page = opened(fb.Design.from_dict(spec))
    page.locator("[data-kind=node] [data-kind=node]").first.click()
    assert levels(page) == dict(zip(names, ["✓ rejected"] * 2 + ["0.025"] * 2, strict=True))
    assert page.locator("img, u, i, hr").count() == 0


def test_the_states_are_those_that_p_values_can_give():
    design = example("restricted")
    outcomes = {
        frozenset(fb.run(design, {k: Fraction(k not in small) for k in design.tested}).rejected)
        for count in range(len(design.tested) + 1)
        for small in combinations(design.tested, count)
    }
    assert {state.rejected for state in reachable_states(design)} == outcomes


@pytest.mark.parametrize("seed", range(6))
def test_a_state_is_the_same_however_it_is_reached(seed):
    rng = random.Random(seed)
    makers = (generate.random_spec, generate.random_recycling_spec, generate.random_restricted_spec)
    designs = [fb.Design.from_dict(make(rng, families=3, members=2)) for make in makers]
    for strategy in (*designs, fb.lower(designs[0], nearest=True), simes_graph(rng, 4)):
        for state in reachable_states(strategy):
            assert state == state_after(strategy, state.rejected)


def test_the_limit():
    assert len(reachable_states(one_family(12, "holm"))) == 4096
    sequences = {
        name: {"hypotheses": [f"{name}{k}" for k in range(8)], "procedure": "fixed-sequence"}
        | {"share": "1/4"}
        for name in "ABCD"
    }
    for design in (one_family(13, "holm"), fb.Design(sequences, "0.05")):
        with pytest.raises(fb.InputError, match="more than 4,096 states"):
            explore_html(design)


def test_surpass_4_can_be_sent_by_mail():
    assert len(explore_html(example("surpass-4")).encode()) < 100_000
