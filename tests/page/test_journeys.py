"""The main journeys, in a real browser. The numbers must be those that the commands give."""

import io
import json
import os
import zipfile
from xml.etree import ElementTree

from fbcompile.page.draft import read_text
from tests.paths import DATA, EXAMPLES

DIABETES = (EXAMPLES / "diabetes-1.yaml").read_text(encoding="utf-8")
KEYNOTE = (EXAMPLES / "keynote-189.yaml").read_text(encoding="utf-8")
# From within the page, as a click from here might come after the work is done.
STOP_AT_ONCE = """new MutationObserver((_, watch) => {
  if (!document.querySelector("#build_progress progress")) return;
  watch.disconnect();
  document.querySelector("[data-send=build_stop]").click();
}).observe(document.getElementById("build_progress"), { childList: true })"""
GRAPH = """\
alpha: 0.025
hypotheses: [A, B, C]
weights: {A: 1}
transitions:
  A: {B: 1}  # First.
  B: {C: 1}
"""
DUNNETT = """\
alpha: 0.025
sides: 1
families:
  Doses:
    hypotheses:
      - High  # 30 mg.
      - Mid
      # Added by amendment.
      - Low
    procedure: dunnett
    correlation:
      - [1, 0.8, 0.2]  # Of High.
      - [0.8, 1, 0.5]
      - [0.2, 0.5, 1]  # Of Low.
"""
TRUNCATED = """\
alpha: 0.05  # Two-sided.
parameters: {gamma: 0.5}  # To be tuned.
families:
  F1: {hypotheses: [H1, H2], procedure: holm, gamma: gamma, to: {F2: 1}}
  F2: {hypotheses: [H3, H4], procedure: holm}
"""


def test_typing_redraws_and_a_problem_keeps_the_last_figure(visit):
    user = visit()
    user.proved()
    user.editor.fill(DIABETES.replace("HDL cholesterol", "Lipids"))
    user.sees("#figure", "Lipids")
    user.editor.fill(DIABETES.replace("fixed-sequence", "fixd-sequense", 1))
    user.sees("#problems", "Did you mean 'fixed-sequence'?")
    user.sees("#badge", "1 problem")
    user.sees(".lines .flawed", "fixd-sequense")
    user.sees("#figure", "Lipids")
    user.press("Line 9")
    user.page.keyboard.type("  # Here.")
    user.holds("fixd-sequense  # Here.")
    user.tab("What if")
    user.sees("#levels", "The text has problems")


def test_forms_and_sliders_change_the_text_and_keep_its_comments(visit):
    user = visit(TRUNCATED)
    user.proved()
    user.form("Add family", {"Name": "NO", "Hypotheses": "1.10", "Comes after": "F2"})
    user.form("Change → NO (1) in F2: holm", {"This part": "0.50"})
    user.form("Change H4 in F2: holm", {"Name": "OS"})
    user.form("Add hypothesis in F2: holm", {"Name": "PFS"})
    user.form("Change H3 in F2: holm", action="Remove")
    user.page.get_by_role("slider").press("ArrowRight")
    user.holds("0.51")
    assert user.editor.input_value() == (
        "alpha: 0.05  # Two-sided.\n"
        "parameters: {gamma: 0.51}  # To be tuned.\n"
        "families:\n"
        "  F1: {hypotheses: [H1, H2], procedure: holm, gamma: gamma, to: {F2: 1}}\n"
        "  F2: {hypotheses: [OS, PFS], procedure: holm, to: {NO: 0.50}}\n"
        "  NO:\n"
        "    hypotheses: [1.10]\n"
    )
    user.sees("#figure", "0.51")
    user.proved()
    user.press("Undo")
    user.holds("{gamma: 0.5}")


def test_a_matrix_and_comments_follow_their_hypothesis(visit):
    user = visit(DUNNETT)
    user.button("Hypothesis Low").press("Enter")
    user.form(None, {"Name": "Least", "Place": "0"})
    user.holds("      # Added by amendment.\n      - Least\n      - High  # 30 mg.\n      - Mid\n")
    user.holds("[1, 0.2, 0.5]  # Of Low.\n      - [0.2, 1, 0.8]  # Of High.\n      - [0.5, 0.8, 1]")
    user.sees("#figure", "Least")
    user.counts(".handle:focus", 1)
    user.form("Change High in Doses: dunnett", action="Remove", asked="goes: # 30 mg.")
    user.holds("[1, 0.5]  # Of Low.\n      - [0.5, 1]\n")


def test_what_only_the_check_finds_is_asked_about_too(visit, server):
    user = visit(GRAPH)
    user.form("Change B: 0", {"Starts with": "1/2"}, asked="This leaves a problem")
    user.press("Save")
    user.sees("dialog", "Save over")
    assert server.file.read_text() == GRAPH


def test_entries_that_typing_sets_aside_are_named(visit):
    user = visit(TRUNCATED)
    user.tab("Test")
    user.fill({"p of H3": "0.01", "p of H4": "0.02"})
    user.tab("Edit")
    user.editor.fill(TRUNCATED.replace("H3, H4", "H3, Other"))
    user.sees("#figure", "Other")
    user.editor.fill(TRUNCATED.replace("H3, H4", "H4, H3"))
    user.sees("#figure", "H₄")
    user.sees("#p_grid", "entered for H4 is set aside")
    user.editor.fill(TRUNCATED + "looks: [IA, Final]\ninterim: {H1: {information: {IA: 1}}}\n")
    user.sees("#p_grid", "entered for H3 and H4 is set aside")


def test_what_if_by_mouse_and_by_keyboard(visit):
    """Of 0.05, truncated Holm at γ = 1/2 leaves H2 3/4, and passes on 1/4 for two to share."""
    user = visit(TRUNCATED)
    user.tab("What if")
    user.page.locator("#what_if_figure [data-hypothesis=H1]").last.click()
    user.sees("#levels", "rejected")
    levels = [level.split()[0] for _, level in user.rows("#levels")]
    assert levels == ["✓", "0.0375", "0.00625", "0.00625"]
    for view in (0, 1):
        user.sees(f"#what_if_figure [data-hypothesis=H2] >> nth={view}", "0.0375")
    figure = ElementTree.fromstring(user.download(user.button("Download the figure"))[1])
    assert figure.tag == "{http://www.w3.org/2000/svg}svg"
    assert "0.0375" in "".join(figure.itertext())
    user.button("H3").focus()
    user.page.keyboard.press("Enter")
    user.counts("#levels [aria-pressed=true]", 2)
    user.page.keyboard.press("Shift+Tab")  # The focus has stayed where it was.
    user.page.keyboard.press("Shift+Tab")
    user.page.keyboard.press("Space")
    user.sees("#levels", "No alpha has reached H3")
    figure = ElementTree.fromstring(user.download(user.button("Download the figure"))[1])
    assert "No alpha has reached H3" in "".join(figure.itertext())
    user.press("Start again")
    user.counts("#levels [aria-pressed=true]", 0)


def test_uploads_and_pastes_fill_the_grid_and_that_is_tested(visit, cli, server, write):
    user, table = visit(), write("p.csv", (EXAMPLES / "diabetes-pvalues.csv").read_bytes())
    expected = cli("test", server.file, table, "--json").json["hypotheses"]
    user.tab("Test")
    user.unfold("Fill the grid")
    user.field("A file").set_input_files(table)
    user.sees("#tested", "filled from p.csv.")
    shown = [(name, float(p), word == "rejected") for name, _, p, word in user.rows("#tested")]
    assert shown == [(h["name"], h["adjusted_p"], h["rejected"]) for h in expected]
    assert [float(user.field(f"p of {h['name']}").input_value()) for h in expected] == [
        h["p"] for h in expected
    ]
    table.write_text("Changed on disk.")
    user.fill({"p of H11": "0.9"})
    user.counts("#tested table", 0)
    user.press("Test")
    user.sees("#tested", "filled from p.csv, and then edited")

    user.paste("p of H11", "".join(f"{h['name']}\t0.8\r\n" for h in expected))
    user.sees("#tested", "filled from the pasted table.")
    user.fill({"p of H11": "0.04", "p of H12": ""})
    user.unfold("How to read it")
    user.field("Sheet").press("Enter")
    user.finds({"p of H11": "0.8", "p of H12": "0.8"})
    user.sees("#tested", "Rejected at alpha = 0.05: none.")

    user.paste("p of H11", "p\r\n\r\n<0.001\r\n\r\n")  # A blank cell empties its box.
    user.finds({"p of H11": "", "p of H12": "<0.001", "p of H13": "", "p of H21": "0.8"})
    user.press("Test")
    user.sees("#tested .problem", "H11 and H13")
    assert "line" not in user.page.locator("#tested").inner_text()
    user.fill({"p of H11": "0.04"})
    user.field("Missing counts").check()
    user.press("Test")
    user.sees("#tested", "Rejected at alpha = 0.05: H11 and H12.")
    assert not [path for path in server.scratch.rglob("*") if path.is_file()]


def test_entries_follow_their_hypotheses_and_end_with_their_strategy(visit):
    user = visit(TRUNCATED)
    user.tab("Test")
    user.paste("p of H1", "0.005\n0.2\n0.3\n0.4")
    user.press("Test")
    user.sees("#tested", "0.05: H1.")
    user.fill({"p of H1": "0.5"})
    user.tab("Power")
    user.unfold("Success, seed")
    user.fill({"Power alone of H4": "0.8", "Rules": "H1 and H4", "Seed": "7"})
    user.tab("Edit")
    user.form("Change H3 in F2: holm", action="Remove", asked="What is entered for H3")
    user.form("Change H4 in F2: holm", {"Name": "H3"})
    user.form("Add hypothesis in F2: holm", {"Name": "H4"})
    user.tab("Power")
    user.finds({"Power alone of H3": "0.8", "Power alone of H4": "", "Rules": "H1 and H3"})
    user.tab("Test")
    user.finds({"p of H3": "0.4", "p of H4": "", "p of H1": "0.5"})
    user.fill({"p of H2": "0.25"})
    for _ in range(3):
        user.press("Undo")
    user.finds({"p of H3": "0.3", "p of H4": "0.4", "p of H2": "0.25"})
    assert user.editor.input_value() == TRUNCATED

    with user.page.expect_event("dialog") as warning:
        user.page.evaluate("setTimeout(() => location.reload())")
    assert warning.value.type == "beforeunload"
    warning.value.dismiss()
    user.field("Missing counts").check()
    user.open_example("truncated-holm.yaml")
    user.finds({"p of H1": ""})
    assert not user.field("Missing counts").is_checked()
    user.tab("Power")
    user.finds({"Rules": "", "Seed": ""})


def test_a_trial_in_clinical_terms(visit, cli, write):
    user, trial = visit(KEYNOTE), EXAMPLES / "keynote-189.yaml"
    user.tab("Test")
    user.fill({"information of OS at IA1": "250"})
    user.press("Test")
    user.sees("#tested", "nothing is tested")
    table = write("p.csv", "hypothesis,look,information\nOS,IA1,250\n")
    found = cli("boundaries", trial, "--pvalues", table, "--json").json["boundaries"]
    for row in (row for row in found if row["hypothesis"] == "OS"):
        user.sees("#tested", f"{row['z']:.4f}")

    user.fill({"Show": "interval", "estimate of OS at IA2": "0.49", "information of OS at IA1": ""})
    user.paste("lower of OS at IA2", "0.38\t0.64")
    user.fill({"p of PFS at IA2": "0.5"})
    user.field("IA1 was not held").check()
    user.press("Test")
    user.sees("#tested", "by IA2: OS.")
    user.tab("Edit")
    user.form("Change IA2 in Looks", {"Name": "Second"})
    user.holds("Second: 332, Final: 416")
    user.tab("Test")
    user.sees("#tested", "by Second: OS.")

    user.tab("Power")
    user.unfold("Success, seed")
    user.fill({"Effect of OS": "0.75", "Simulated trials": "2000", "Seed": "7"})
    user.fill({"Power alone of ORR": "0.5"})
    user.press("Simulate")
    user.sees("#simulated", "not by the power or mean entered for ORR")
    options = ["--assume", "OS=0.75", "--replicates", "2000", "--seed", "7", "--json"]
    options += ["--power", "ORR=0.5"]
    _, saved = user.download(user.page.locator("#simulated a", has_text="power.json"))
    assert json.loads(saved)["power"] == cli("simulate", trial, *options).json["power"]


def test_one_effect_holds_for_all_on_its_statistic(visit):
    user = visit(
        GRAPH + "endpoints:\n  B: {same_as: A, margin: 1}\n"
        "  A: {measure: hazard-ratio, margin: 1.3, assumed: 0.7, size: 400}\n"
    )
    user.tab("Power")
    user.fill({"Effect of B": "0.85", "Simulated trials": "100"})
    user.press("Simulate")
    user.sees("#simulated", "1.3 or more. Assumed: hazard ratio 0.85")
    assert "ratio 0.7" not in user.page.locator("#simulated").inner_text()


def test_editing_on_the_picture_by_mouse_and_by_keyboard(visit):
    user = visit(GRAPH)
    user.press("Hypothesis A")
    user.form(None, {"Name": "PFS"})
    user.sees("#figure", "PFS")
    user.drag("Hypothesis PFS", to="Hypothesis C")
    user.form(None, asked="become 0.5 for B")
    user.holds("PFS: {B: 0.5, C: 1/2}  # First.")
    user.button("Edge from PFS to C").locator("rect").click()
    user.form(None, {"This part": "1/4"})
    user.sees("#figure", "0.25")
    user.drag("Hypothesis C", to=(0, -150))
    user.holds("positions:")
    places = read_text(user.editor.input_value()).layout.positions
    assert places["C"][1] < places["B"][1]

    user.press("Undo")
    user.counts("text=Pinned nodes", 0)
    user.sees("#badge", "Valid graph")
    user.button("Hypothesis C").press("e")
    user.form(None, {"Passes alpha to": "PFS"})
    user.holds("C: {PFS: 1}")
    user.counts("[aria-label='Edge from C to PFS']", 1)
    user.counts("[aria-label='Hypothesis C']:focus", 1)
    user.page.keyboard.press("ArrowDown")
    user.holds("positions:")
    places = read_text(user.editor.input_value()).layout.positions
    assert places["C"][1] > places["B"][1]

    user.editor.fill(TRUNCATED)
    user.sees("#figure", "H₄")
    user.drag("Hypothesis H4", to="Hypothesis H1")
    user.form(None)
    user.holds("procedure: holm, recycle: {F1: 1}}")


def test_power_can_be_stopped_and_never_freezes_the_page(visit, cli, server):
    user = visit(TRUNCATED)
    user.tab("Power")
    user.fill({"Power alone of H1": "0.9", "Power alone of H3": "0.8", "Simulated trials": "1e12"})
    user.press("Simulate")
    user.sees("#power_progress", "Simulating")
    user.tab("What if")
    user.press("H1")
    user.sees("#levels", "rejected")
    user.tab("Power")
    user.press("Stop")
    user.sees("#simulated", "It was stopped")

    user.unfold("Success, seed")
    user.fill({"Simulated trials": "5000", "Seed": "7", "Correlation": "0.3"})
    user.press("Simulate")
    user.counts("#simulated img", 1)
    options = "--power H1=0.9 --power H3=0.8 --replicates 5000 --seed 7 --correlation 0.3"
    printed = " ".join(cli("simulate", server.file, *options.split()).out.split())
    rows = user.rows("#simulated")
    assert len(rows) > 5
    assert all(" ".join(row) in printed for row in rows)

    user.unfold("Tune the parameters")
    user.press("Tune")
    tuned = cli("tune", server.file, *options.split(), "--json").json["rounded"]["parameters"]
    user.press(f"Use gamma = {tuned['gamma']:g}")
    user.holds(f"{{gamma: {tuned['gamma']:g}}}  # To be tuned.")
    user.press("Close")
    _, saved = user.download(user.page.locator("#simulated a", has_text="tuning.json"))
    assert json.loads(saved)["rounded"]["parameters"] == tuned
    user.tab("Edit")
    user.editor.fill(TRUNCATED.replace("{gamma: 0.5}", "{gamma: null}"))
    user.tab("Power")
    user.sees("#simulated", "The strategy has changed")
    user.sees("#badge", "Valid")
    user.field("Tune gamma").uncheck()
    user.press("Tune")
    user.sees("#simulated", "gamma is not to be tuned")


def test_compare_gives_the_proof_or_the_witness(visit, cli, server, tmp_path):
    user = visit()
    user.tab("Compare")
    user.fill({"Or an example": "diabetes-2.yaml"})
    user.press("Compare")
    user.sees("#compared h2", "Not equivalent")
    for line in cli("verify", server.file, EXAMPLES / "diabetes-2.yaml").out.splitlines():
        user.sees("#compared", line)
    cli("lower", server.file, "-o", tmp_path / "graph.json")
    user.field("A design or a graph").set_input_files(tmp_path / "graph.json")
    user.press("Compare")
    user.sees("#compared h2", "✓ Equivalent")

    cli("lower", server.file, "--alpha", "0.01", "-o", tmp_path / "lower.json")
    user.field("A design or a graph").set_input_files(tmp_path / "lower.json")
    user.press("Compare")
    user.sees("#compared", "give --alpha")
    user.unfold("another alpha")
    user.fill({"Compare both": "0.025"})
    user.press("Compare")
    user.sees("#compared h2", "✓ Equivalent to lower.json")
    user.fill({"Or an example": "diabetes-2.yaml"})  # It takes the place of the upload.
    user.field("Tolerance").press("Enter")
    user.sees("#compared h2", "Not equivalent to diabetes-2.yaml")


def test_downloads_are_what_build_writes(visit, cli, server, tmp_path):
    user, table = visit(TRUNCATED), tmp_path / "p.csv"
    table.write_text("hypothesis,p\nH1,0.01\nH2,0.5\nH3,0.001\nH4,0.5\n")
    user.tab("Test")
    user.fill({"p of H1": "0.01", "p of H2": "0.5", "p of H3": "0.001", "p of H4": "0.5"})
    user.press("Test")
    user.page.evaluate(STOP_AT_ONCE)
    user.tab("Download")
    user.sees("#built", "It was stopped")
    user.press("Build")
    user.sees("#built", "plan.docx")
    assert "results.json" not in user.page.locator("#built").inner_text()
    user.field("Include the p-values").check()
    _, results = user.download(user.page.get_by_role("link", name="results.json"))
    name, zipped = user.download(user.page.get_by_role("link", name="Download all"))
    cli("build", server.file, "--pvalues", table, "-o", folder := tmp_path / "built")
    archive = zipfile.ZipFile(io.BytesIO(zipped))
    assert name == "diabetes-1-build.zip"
    more = {"plan.docx", "results.docx", "entries.tsv"}
    assert set(archive.namelist()) == {path.name for path in folder.iterdir()} | more
    for each in ("graph.json", "base.R", "figure.svg"):
        assert archive.read(each) == (folder / each).read_bytes()
    expected = json.loads((folder / "results.json").read_bytes())
    assert json.loads(results)["hypotheses"] == expected["hypotheses"]

    user.tab("Test")
    user.fill({"p of H1": "0.9"})
    user.fill({"Figure": "families"})
    user.tab("Download")
    user.sees("#built", "Test has no decisions to include")
    _, figure = user.download(user.page.get_by_role("link", name="figure-families.svg"))
    assert b"Family level" in figure
    assert b"Hypothesis level" not in figure


def test_no_tab_keeps_the_numbers_of_an_earlier_text(visit):
    """Not even while it is hidden, or they would show for a moment when it is opened."""
    user = visit(TRUNCATED)
    user.tab("Test")
    user.paste("p of H1", "0.01\n0.5\n0.001\n0.5")
    user.press("Test")
    user.sees("#tested", "H1 and H3")
    user.tab("What if")
    user.sees("#levels", "0.025")
    user.tab("Power")
    user.fill({"Power alone of H1": "0.9", "Simulated trials": "1000"})
    user.press("Simulate")
    user.sees("#simulated", "FWER")
    user.tab("Compare")
    user.fill({"Or an example": "diabetes-2.yaml"})
    user.press("Compare")
    user.sees("#compared h2", "equivalent")
    user.tab("Edit")
    user.editor.fill(TRUNCATED.replace("0.05", "0.001"))
    user.counts(":is(#tested, #levels, #what_if_figure, #simulated, #compared) :is(table, svg)", 0)
    user.tab("Test")
    user.sees("#tested", "Rejected at alpha = 0.001: none.")


def test_an_uploaded_graph_is_lifted_and_is_never_saved_over_the_open_file(visit):
    user = visit()
    user.proved()
    user.press("Open…")
    user.field("A design or a graph").set_input_files(DATA / "saved-graphs" / "two_graphs.RData")
    user.press("Open")
    user.sees("#open_problems", "--graph-object")
    user.field("A design or a graph").set_input_files(DATA / "saved-graphs" / "gMCPLite_eps.rds")
    user.press("Open")
    user.sees("#notice", "Lifted from the graph in gMCPLite_eps.rds")
    user.holds("families:")
    user.proved()
    user.form("Change Trial: alpha 0.025", {"Alpha": "0.05"})
    user.counts("#notice > *", 0)
    assert "proved" not in user.editor.input_value()
    assert not user.button("Save").is_visible()
    name, text = user.download(user.button("Download text"))
    assert (name, text.decode()) == ("gMCPLite_eps.yaml", user.editor.input_value())


def test_saving_is_explicit_and_gives_way_to_a_change_on_disk(visit, server):
    user, edited = visit(), DIABETES.replace("Procedure 1", "first procedure")
    user.proved()
    user.editor.fill(edited)
    user.sees("#unsaved", "Unsaved")
    assert server.file.read_text() == DIABETES
    user.editor.press("Control+End")
    user.page.keyboard.type("# At once.")
    user.page.keyboard.press("Control+s")
    user.counts("#unsaved:empty", 1)
    assert server.file.read_text() == edited + "# At once."

    user.editor.fill(edited.replace("alpha", "alfa"))
    user.press("Save")
    user.sees("dialog", "Save over diabetes-1.yaml?")
    user.press("Cancel")
    assert server.file.read_text() == edited + "# At once."

    server.file.write_text("# A colleague's.\n" + DIABETES)
    user.editor.fill(edited)
    user.press("Save")
    user.sees("#notice", "has changed on disk")
    assert server.file.read_text() == "# A colleague's.\n" + DIABETES
    with user.page.expect_event("dialog") as warning:
        user.page.evaluate("setTimeout(() => location.reload())")
    assert warning.value.type == "beforeunload"
    warning.value.dismiss()


def test_names_stay_text_and_typed_text_names_no_file(visit, server):
    name = "<img src=x onerror=alert(1)>"
    text = TRUNCATED.replace("H1", f'"{name}"').replace("F2", '"</svg><b id=made>"')
    matrix = server.scratch / "matrix.csv"
    matrix.write_text("Not for the page to read.")
    user = visit(text)
    user.sees("#figure", "<img")
    user.form(f"Change {name} in F1: holm", {"Description": "<script>alert(2)</script>"})
    user.tab("What if")
    user.press(name)
    user.sees("#levels", "<script>alert(2)</script>")
    user.sees("#levels", "rejected")
    user.tab("Test")
    user.unfold("Fill the grid")
    user.fill({"Or a pasted table": str(matrix)})
    user.press("Fill the grid")
    user.sees("#fill_problems .problem", "the pasted table")
    user.tab("Power")
    user.fill({f"Power alone of {name}": "0.9", "Correlation": "matrix.csv"})
    user.press("Simulate")
    user.sees("#simulated .problem", "The correlation: ")
    upload = {"name": matrix.name, "mimeType": "text/csv", "buffer": b",A,B\nA,1,0.5\nB,0.5,1\n"}
    user.field("Fill the pairs").set_input_files(upload)
    user.sees("#matrix_problems", "H2")
    user.unfold("Correlations by pair")
    user.fill({"Correlation of H2 with H3": "0.5", "Correlation": "0", "Simulated trials": "100"})
    user.press("Simulate")
    user.sees("#simulated", "but for 1 pair")
    user.press("Clear the pairs")
    user.finds({"Correlation of H2 with H3": ""})
    assert "Not for the page" not in user.page.content()
    user.counts("#made, img[src=x], body script:not([src]):not([type])", 0)
    matrix.unlink()


def test_the_keyboard_leaves_the_editor_and_nothing_overflows_a_laptop(visit):
    user = visit()
    user.proved()
    user.sees("#outline", "F3")
    user.editor.focus()
    for _ in range(5):
        user.page.keyboard.press("Tab")
    user.counts("#outline :focus", 1)
    assert user.editor.input_value() == DIABETES
    user.page.keyboard.press("Enter")
    user.counts("dialog[open] :focus", 1)
    user.page.keyboard.press("Escape")
    user.counts("#outline :focus", 1)
    fits = "() => [document.documentElement.scrollWidth, document.documentElement.scrollHeight]"
    for name in ("What if", "Test", "Power", "Compare", "Edit"):
        user.tab(name)
        assert user.page.evaluate(fits) == [1366, 657]


def test_a_file_in_another_format_and_a_server_that_stops(visit, start, tmp_path):
    file = tmp_path / "graph.rds"
    file.write_bytes(before := (DATA / "saved-graphs" / "gMCPLite_eps.rds").read_bytes())
    server = start(file)
    user = visit(at=server)
    user.sees("#notice", "does not state an alpha")
    user.form("Change Trial: alpha not set", {"Alpha": "0.025"})
    user.sees("#badge", "Valid graph")
    user.press("Lift to families")
    user.proved()
    assert not user.button("Save").is_visible()

    user.tab("Test")
    user.unfold("Fill the grid")
    with (large := tmp_path / "large.csv").open("wb") as sparse:
        sparse.truncate(50_000_001)
    user.field("A file").set_input_files(large)
    user.sees("form .refused", "over the limit of 50 MB")

    assert file.read_bytes() == before
    file.write_bytes(b"")
    visit(at=server).sees("#badge", "Nothing is open")

    assert "Traceback" not in server.stop()[1]
    user.sees("#local-notice", "has stopped")
    assert b"families:" in user.download(user.button("Download text"))[1]
    assert list(server.scratch.iterdir()) == [] or os.name != "posix"  # Windows just kills it.
