"""Forms change the text and nothing else."""

import json
import random
import re

import pytest
import yaml

from fbcompile.common.errors import InputError
from fbcompile.page.draft import read_text, redraw
from fbcompile.page.editing.outline import form_at, outline, submitted, with_parameters
from fbcompile.page.editing.splice import rewritten, tree_of
from fbcompile.page.opening import NEW, example, examples
from fbcompile.page.views.sliders import slider

TEXTS = {name: example(name).data.decode() for name in examples()}
DESIGN = """\
# Head.
alpha: 0.050  # As typed.
families:
  # About NO.
  NO:
    hypotheses:
      - '010'  # First.
      - 1.10
    procedure: Holm
    weights: [0.80, 0.20]
    to: {F2: 1}

  # About F2.
  F2: {hypotheses: [B1,  # Inside.
         B2], procedure: holm, requires: {B1: [1.10]}}
mixture: standard
layout: {order: [1.10, B2]}
# Foot.
"""
GRAPH = """\
alpha: 0.025
hypotheses: [PFS, OS]  # Both primary.
levels: {PFS: 0.01, OS: 0.015}
transitions:
  PFS: {OS: 1}
  OS: {PFS: 1}
"""
AWKWARD = [
    "NO",
    "1.10",
    "a: b",
    "x # y",
    "[",
    "é“q”",
    "- z",
    "*a",
    "it's",
    '"',
    "1 - γ",
    "😀",
    "a\\",
]


def replaced(text, *pairs):
    for old, new in pairs:
        assert old in text
        text = text.replace(old, new)
    return text


@pytest.mark.parametrize(
    ("address", "values", "changes"),
    [
        (["family", "NO"], {"gamma": "0.50"}, [("{F2: 1}\n", "{F2: 1}\n    gamma: 0.50\n")]),
        (["family", "F2"], {"name": "Late"}, [("F2:", "Late:")]),
        (["family", "NO"], {"weights": ""}, [("    weights: [0.80, 0.20]\n", "")]),
        (["hypothesis", "NO", "1.10"], {"name": "A, B"}, [("1.10", '"A, B"')]),
        (["hypothesis", "NO"], {"name": "ON"}, [("- 1.10\n", "- 1.10\n      - ON\n")]),
        (["edge", "NO", "to", "F2"], {"part": "1/3"}, [("F2: 1}", "F2: 1/3}")]),
        (["edge", "NO", "to", "F2"], {"kind": "recycle"}, [("to: {", "recycle: {")]),
        (["edge", "NO", "to", "F2"], None, [("    to: {F2: 1}\n", "")]),
        (["settings"], {"sides": "1"}, [("typed.\n", "typed.\nsides: 1\n")]),
        (["parameter"], {"name": "g"}, [("typed.\n", "typed.\nparameters: {g: null}\n")]),
        (
            ["hypothesis", "NO", "1.10"],
            None,
            [
                ("      - 1.10\n", ""),
                (", 0.20]", "]"),
                (", requires: {B1: [1.10]}", ""),
                ("1.10, ", ""),
            ],
        ),
    ],
)
def test_a_form_changes_only_its_own_part(address, values, changes):
    assert submitted(DESIGN, address, values) == replaced(DESIGN, *changes)


def test_weights_follow_their_hypotheses():
    family = tree_of(submitted(DESIGN, ["family", "NO"], {"hypotheses": "1.10, 010"}))
    assert family["families"]["NO"]["weights"] == ["0.20", "0.80"]
    moved = tree_of(submitted(DESIGN, ["hypothesis", "NO", "010"], {"family": "F2"}))["families"]
    assert (moved["NO"]["weights"], moved["F2"]["hypotheses"]) == (["0.20"], ["B1", "B2", "010"])


def test_a_family_goes_with_all_that_names_it():
    text = submitted(DESIGN, ["family", "F2"], None)
    assert not re.search("F2:|B1|B2", text)
    assert "# Foot." in text


def test_a_graph_grows_and_shrinks():
    text = submitted(GRAPH, ["node"], {"name": "ORR", "label": "Response"})
    text = submitted(text, ["transition", "OS", "PFS"], {"part": "1 - epsilon"})
    text = submitted(text, ["transition", "OS"], {"target": "ORR", "part": "epsilon"})
    assert "  OS: {PFS: 1 - epsilon, ORR: epsilon}\n" in text
    assert read_text(text).labels == {"ORR": "Response"}
    text = submitted(submitted(text, ["node", "PFS"], None), ["node", "ORR"], None)
    assert read_text(text).tested == ("OS",)
    assert "# Both primary." in text


def test_looks_are_planned_in_forms():
    text = submitted(GRAPH, ["settings"], {"looks": "IA, Final", "sides": "1"})
    plan = {"name": "OS", "spending": "pocock", "at IA": "200", "at Final": "400"}
    schedule = read_text(submitted(text, ["schedule"], plan)).plan.schedules["OS"]
    assert (schedule.information, schedule.spending.kind) == ((200, 400), "pocock")


def test_json_stays_json():
    text = submitted(TEXTS["simulation-graph.json"], ["node", "H11"], {"name": "First"})
    keys = json.loads(with_parameters(text, {"gamma": "0.3"}))
    assert keys["transitions"]["H12"]["First"] == "gamma"
    assert keys["families"][0]["hypotheses"] == ["First", "H12"]
    assert keys["parameters"] == {"gamma": "0.3"}


@pytest.mark.parametrize(
    ("text", "address", "values", "cause"),
    [
        (DESIGN, ["hypothesis", "F2", "B1"], {"name": "B2"}, "B2 is taken"),
        (DESIGN, ["family"], {"hypotheses": "B1"}, "B1 is taken"),
        (DESIGN, ["edge", "NO"], {}, "There is an edge"),
        (DESIGN, ["family", "Gone"], {}, "no longer in the text"),
        (DESIGN + "alpha: 1\n", ["settings"], {}, "stands twice"),
        (GRAPH.replace("{OS: 1}", "&r {}").replace("{PFS: 1}", "*r"), ["node"], {}, "aliases"),
    ],
)
def test_refusals(text, address, values, cause):
    with pytest.raises(InputError, match=cause):
        submitted(text, address, values)


@pytest.mark.parametrize("name", TEXTS)
def test_a_form_that_is_left_alone_changes_no_meaning(name):
    text, strategy = TEXTS[name], read_text(TEXTS[name])
    for part in (part for row in outline(tree_of(text)) for part in row if not part.adds):
        after = submitted(text, part.address, {})
        assert after == text or (name.endswith(".json") and read_text(after) == strategy)


def mutate(rng, tree):
    """Change, add, rename or remove something, anywhere."""
    keys = list(tree) if isinstance(tree, dict) else list(range(len(tree)))
    key, word = rng.choice(keys) if keys else None, rng.choice(AWKWARD)
    new = rng.choice([word, [word, "b"], {word: "1"}, {"k": {word: ["1"]}}, {}])
    how = rng.choice(["change", "add", "rename", "remove"] + ["descend"] * 8)
    if how == "descend" and keys and isinstance(tree[key], dict | list):
        mutate(rng, tree[key])
    elif how == "add" or not keys:
        tree.update({word: new}) if isinstance(tree, dict) else tree.insert(key or 0, new)
    elif how == "remove":
        del tree[key]
    elif how == "rename" and isinstance(tree, dict):
        for each in keys:
            tree[word if each == key else each] = tree.pop(each)
    else:
        tree[key] = new


def test_any_change_is_read_back_by_another_parser():
    rng = random.Random(1)
    for text in [DESIGN, GRAPH, DESIGN.rstrip(), *TEXTS.values()] * 12:
        wanted = tree_of(text)
        for _ in range(rng.randint(1, 3)):
            mutate(rng, wanted)
        after = rewritten(text, wanted)
        assert yaml.load(after, yaml.BaseLoader) == wanted
        assert set(re.findall("^#.*", text, re.MULTILINE)) <= set(after.splitlines())


def test_comments_in_a_value_that_is_written_anew_are_kept():
    after = submitted(DESIGN, ["hypothesis", "NO", "010"], {"label": "High # dose"})
    assert re.findall(r"# \w+\.", after) == re.findall(r"# \w+\.", DESIGN)
    assert read_text(after).labels == {"010": "High # dose"}


@pytest.mark.parametrize(
    ("name", "written", "ends"),
    [
        ("g", "0.5", (0, 1)),
        ("x", "0.01", (0, 0.03)),
        ("a", "0.05", (0.001, 0.1)),
        ("w", "0.5", (0.01, 0.99)),
    ],
)
def test_a_slider_covers_the_valid_values(name, written, ends):
    text = """\
alpha: a
parameters: {a: 0.05, g: 0.5, x: 0.01, w: 0.5}
families:
  F1: {hypotheses: [H1, H2], procedure: holm, gamma: g, weights: [w, 1 - w], level: x, to: {F2: 1}}
  F2: {hypotheses: [H3], level: 0.02}
"""
    found = slider(text, name, written)
    assert (found.low, found.high) == pytest.approx(ends, abs=1e-12)


def built(*steps):
    text = NEW.text
    for address, values in steps:
        text = submitted(text, address, values)
    return text


def test_forms_alone_build_surpass_4():
    """An edge that leads back is recycled without being told so."""

    def dose(mg, **more):
        members = f"H{mg}.1, H{mg}.2, H{mg}.3"
        return {"name": f"{mg} mg", "hypotheses": members, "procedure": "fixed-sequence", **more}

    target = dose(0, name="Target", hypotheses="H10.4, H15.4, H5.4", after="5 mg")
    text = built(
        (["settings"], {"alpha": "0.05", "sides": "2"}),
        (["family", "Primary"], dose(15, level="0.025")),
        (["family", "Secondary"], dose(5)),
        (["family"], dose(10, level="0.025")),
        (["edge", "10 mg"], {"target": "5 mg"}),
        (["family"], target),
        (["edge", "Target"], {"part": "1/2"}),
        (["edge", "Target"], {"target": "10 mg", "part": "1/2"}),
    )
    assert tree_of(text)["families"] == tree_of(TEXTS["surpass-4.yaml"])["families"]
    assert "  15 mg:\n    hypotheses: " in text  # Its line has not moved.
    with pytest.raises(InputError, match="There is an edge to 10 mg"):
        submitted(text, ["edge", "Target"], {"target": "10 mg"})


def test_the_method_for_restrictions_shows_once_it_is_needed():
    restricted = built((["hypothesis", "Secondary", "H3"], {"requires": "H1"}))
    for text, rare in ((NEW.text, True), (restricted, False)):
        fields = {each.name: each for each in form_at(tree_of(text), ["settings"]).fields}
        assert fields["mixture"].rare == rare


@pytest.mark.parametrize("name", ["HbA1c, high dose", '"Cure"', 'a", "b'])
def test_a_name_with_a_comma_or_quotes_stays_one_name_in_a_list(name):
    text = built((["hypothesis", "Primary", "H1"], {"name": name}))
    members = form_at(tree_of(text), ["family", "Primary"]).fields[1].value
    text = submitted(text, ["family", "Primary"], {"hypotheses": f"{members}, H9"})
    assert read_text(text).tested[:3] == (name, "H2", "H9")


def test_an_empty_text_is_not_called_a_file():
    assert redraw("", "both").checked.problems[0].message == "The text is empty."
