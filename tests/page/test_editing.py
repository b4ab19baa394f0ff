"""Forms change the text and nothing else."""

import json
import random
import re
from xml.etree import ElementTree

import pytest
import yaml

from fbcompile.common.errors import InputError
from fbcompile.page.advice import ON_THE_PAGE, for_the_page
from fbcompile.page.draft import read_text, redraw
from fbcompile.page.editing.edit import Change, Edit
from fbcompile.page.editing.form import shown
from fbcompile.page.editing.outline import form_at, outline, submitted, with_parameters
from fbcompile.page.editing.splice import rewritten, taken_apart, tree_of
from fbcompile.page.opening import NEW, example, examples, lifted
from fbcompile.page.views.sliders import slider
from fbcompile.readers.strategy import own_text
from fbcompile.strategy.parse_endpoints import KEYS as ENDPOINT_KEYS
from tests.paths import ROOT

TEXTS = {name: own_text(example(name)) for name in examples()}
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


def edited(text, address, values):
    return submitted(text, address, values).text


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
        (["hypothesis", "1.10"], {"name": "A, B"}, [("1.10", '"A, B"')]),
        (["hypothesis", "", "F2"], {"name": "ON"}, [("B2], p", "B2, ON], p")]),
        (["edge", "NO", "F2"], {"part": "1/3"}, [("F2: 1}", "F2: 1/3}")]),
        (
            ["edge", "NO", "F2"],
            {"kind": "recycle"},
            [("to: {F2: 1}", "recycle: {F2: 1}\n    share: 1")],
        ),
        (["edge", "NO", "F2"], None, [("to: {F2: 1}", "share: 1")]),
        (["settings"], {"sides": "1"}, [("typed.\n", "typed.\nsides: 1\n")]),
        (["parameter"], {"name": "g"}, [("typed.\n", "typed.\nparameters: {g: null}\n")]),
        (
            ["hypothesis", "1.10"],
            None,
            [
                ("      - 1.10\n", ""),
                ("[0.80, 0.20]", "[1]"),
                ("mixture: standard\n", ""),
                (", requires: {B1: [1.10]}", ""),
                ("1.10, ", ""),
            ],
        ),
    ],
)
def test_a_form_changes_only_its_own_part(address, values, changes):
    assert edited(DESIGN, address, values) == replaced(DESIGN, *changes)


def test_weights_follow_their_hypotheses():
    family = tree_of(edited(DESIGN, ["hypothesis", "1.10"], {"place": "0"}))
    assert family["families"]["NO"]["weights"] == ["0.20", "0.80"]
    moved = tree_of(edited(DESIGN, ["hypothesis", "010"], {"family": "F2"}))["families"]
    assert (moved["NO"]["weights"], moved["F2"]["hypotheses"]) == (["1"], ["B1", "B2", "010"])


def test_a_family_goes_with_all_that_names_it():
    text = edited(DESIGN, ["family", "F2"], None)
    assert not re.search("F2:|B1|B2", text)
    assert "# Foot." in text


def test_a_graph_grows_and_shrinks():
    text = edited(GRAPH, ["node"], {"name": "ORR", "label": "Response"})
    text = edited(text, ["transition", "OS", "PFS"], {"part 0": "1 - epsilon"})
    text = edited(text, ["transition", "OS"], {"target": "ORR", "part 0": "epsilon"})
    assert "  OS: {PFS: 1 - epsilon, ORR: epsilon}\n" in text
    assert read_text(text).labels == {"ORR": "Response"}
    text = edited(edited(text, ["node", "PFS"], None), ["node", "ORR"], None)
    assert read_text(text).tested == ("OS",)
    assert "# Both primary." in text


def test_looks_are_planned_in_forms():
    text = edited(edited(GRAPH, ["settings"], {"sides": "1"}), ["look"], {"name": "IA, Final"})
    plan = {"information at IA": "200", "information at Final": "1,242", "futility_z at IA": "0"}
    text = edited(text, ["schedule", "OS"], {"spending": "pocock", **plan})
    text = edited(text, ["endpoint", "OS"], {"measure": "hazard-ratio", "assumed": "0.7"})
    text = edited(text, ["enrolment"], {"months 0": "12", "subjects 0": "2,000", "allocation": "2"})
    strategy = read_text(text)
    schedule, endpoint = strategy.plan.schedules["OS"], strategy.endpoints["OS"]
    assert (schedule.information, schedule.spending.kind) == ((200, 1242), "pocock")
    assert schedule.futility_z == {"IA": 0}
    assert (float(endpoint.assumed), endpoint.allocation) == (0.7, 2)
    assert [(each.months, each.subjects) for each in strategy.enrolment] == [(12, 2000)]


def test_json_stays_json():
    text = edited(TEXTS["simulation-graph.json"], ["node", "H11"], {"name": "First"})
    keys = json.loads(with_parameters(text, {"gamma": "0.3"}))
    assert (keys["hypotheses"][0], keys["transitions"][1][0]) == ("First", "gamma")
    assert keys["families"][0]["hypotheses"] == ["First", "H12"]
    assert keys["parameters"] == {"gamma": "0.3"}


@pytest.mark.parametrize(
    ("text", "address", "values", "cause"),
    [
        (DESIGN, ["hypothesis", "B1"], {"name": "B2"}, "B2 is taken"),
        (DESIGN, ["family"], {"hypotheses": "B1"}, "B1 is taken"),
        (DESIGN, ["edge", "NO"], {}, "There is an edge"),
        (DESIGN, ["family", "Gone"], {}, "no longer in the text"),
        (DESIGN + "alpha: 1\n", ["settings"], {}, "stands twice"),
        (GRAPH.replace("{OS: 1}", "&r {}").replace("{PFS: 1}", "*r"), ["node"], {}, "aliases"),
    ],
)
def test_refusals(text, address, values, cause):
    with pytest.raises(InputError, match=cause):
        edited(text, address, values)


@pytest.mark.parametrize("name", TEXTS)
def test_a_form_that_is_left_alone_changes_nothing(name):
    text = TEXTS[name]
    for part in (part for row in outline(tree_of(text)) for part in row):
        if part.address and not part.adds:
            assert submitted(text, part.address, {}) == Change(text)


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
    for text in [DESIGN, GRAPH, DESIGN.rstrip(), *TEXTS.values()] * 6:
        bare, wanted = taken_apart(text)
        assert rewritten(bare, wanted) == text
        for _ in range(rng.randint(1, 3)):
            mutate(rng, wanted)
        after = rewritten(bare, wanted)
        assert yaml.load(after, yaml.BaseLoader) == wanted
        assert set(re.findall("^#.*", text, re.MULTILINE)) <= set(after.splitlines())


COMMENTED = """\
alpha: 0.025
families:
  F1:
    hypotheses:
      # Agreed with the agency.
      - A  # High dose.
      - B  # Low dose.
    procedure: holm
    to: {F2: 1}
  F2:
    hypotheses: [C]  # Late.
"""
ABOUT_A = "      # Agreed with the agency.\n      - A  # High dose.\n"


@pytest.mark.parametrize(
    ("values", "changes"),
    [
        ({"place": "1"}, [(ABOUT_A, ""), ("# Low dose.\n", f"# Low dose.\n{ABOUT_A}")]),
        ({"label": "1 # g"}, [("- A", 'A: "1 # g"'), ("- B", 'B: ""')]),
        (
            {"family": "F2"},
            [
                (ABOUT_A, ""),
                (" [C]  # Late.\n", f"  # Late.\n      - C\n{ABOUT_A}    procedure: holm\n"),
            ],
        ),
    ],
)
def test_comments_stay_with_their_hypothesis(values, changes):
    assert edited(COMMENTED, ["hypothesis", "A"], values) == replaced(COMMENTED, *changes)


def test_lifting_keeps_the_comments_and_writes_no_claim_of_proof():
    text = "# Agreed.\n" + replaced(
        GRAPH, ("0.025", "0.025  # One-sided."), ("1}\n  OS", "1}  # All.\n  OS")
    )
    found = lifted(read_text(text), "g.yaml", text, lambda _: None)
    assert re.search("^alpha: .*  # One-sided.$", found.text, re.MULTILINE)
    assert "# Agreed.\n# On hypotheses: Both primary.\n# On transitions PFS: All.\n" in found.text
    assert "proved" in found.notes[0]
    assert "proved" not in found.text


PARAMETRIC = (
    GRAPH + "sides: 1\ntests: [{test: parametric, hypotheses: [PFS, OS], correlation: 0.5}]\n"
)
KEYNOTE = TEXTS["keynote-189.yaml"]
SAME = (
    GRAPH
    + """\
endpoints:
  PFS: {measure: hazard-ratio, margin: 1.3}
  OS: {same_as: PFS, margin: 1}
"""
)


@pytest.mark.parametrize(
    ("text", "address", "values", "said", "written"),
    [
        (KEYNOTE, ["hypothesis", "OS"], None, "its schedule of looks", "weights: [1]"),
        (KEYNOTE, ["hypothesis", "ORR"], None, "Response is then empty", "0.0155.\nlooks"),
        (KEYNOTE, ["hypothesis", "", "Primary"], {}, "31/75 for OS", "[19/75, 31/75, 1/3]"),
        (KEYNOTE, ["hypothesis", "", "Primary"], {}, "H4 takes its endpoint from Primary", "H4"),
        (KEYNOTE, ["look", "Final"], None, "information of OS (416)", "IA2: 332}"),
        (
            KEYNOTE,
            ["family", "Primary"],
            {"procedure": "fixed-sequence"},
            "0.38, 0.62",
            "fixed-sequence\n    to",
        ),
        (
            KEYNOTE,
            ["family", "Response"],
            {"start": "0.005", "start_kind": "level"},
            "is left",
            "alpha",
        ),
        (
            KEYNOTE,
            ["family"],
            {"hypotheses": "Q", "after": "Primary"},
            "0.5 for Response",
            "F3: 1/2",
        ),
        (TEXTS["restricted.yaml"], ["hypothesis", "H11"], None, "restriction of H31", "H31: [H21]"),
        (GRAPH + "looks: [Only]\nlook_back: true\n", ["look", "Only"], None, "look_back", "1}\n"),
        (GRAPH + "looks: [Only]\n", ["look"], {"name": "Late"}, "tested at Late alone", "Late]"),
        (PARAMETRIC, ["node", "OS"], None, "its parametric test", "PFS: {}"),
        (SAME, ["node", "PFS"], None, "keeps a copy", "OS: {margin: 1, measure: hazard-ratio}"),
    ],
)
def test_what_else_an_operation_does_is_said_and_leaves_a_valid_text(
    text, address, values, said, written
):
    change = submitted(text, address, values)
    assert said in " ".join(change.consequences)
    assert written in change.text
    assert redraw(change.text, "families").strategy


def test_a_form_keeps_what_a_box_cannot_show_and_brackets_a_name_with_a_space():
    text = 'name: "A\\nB"\nalpha: 0.05\nfamilies: {F: {hypotheses: OS}}\n'
    assert edited(text, ["settings"], {"name": "AB"}) == text
    assert read_text(edited(text, ["hypothesis", "OS"], {"name": "O S"})).tested == ("O S",)


def test_a_level_takes_the_place_of_a_share():
    text = edited(NEW.text, ["family", "Primary"], {"start": "1"})
    change = submitted(text, ["family", "Primary"], {"start": "0.02", "start_kind": "level"})
    assert change == Change(text.replace("share: 1", "level: 0.02"))


def test_thousands_in_the_text_are_not_told_to_take_a_decimal_point():
    (problem,) = redraw(replaced(KEYNOTE, ("416", '"1,242"')), "families").checked.problems
    assert problem.fix.startswith("Write thousands without a comma")


def test_a_form_that_would_break_a_valid_text_says_so():
    (said,) = submitted(NEW.text, ["family", "Primary"], {"gamma": "2"}).consequences
    assert said.startswith("This leaves a problem: The gamma of Primary is 2.")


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
        text = edited(text, address, values)
    return text


def test_forms_alone_build_surpass_4():
    """An edge that leads back is recycled without being told so."""

    def dose(mg, **more):
        members = f"H{mg}.1, H{mg}.2, H{mg}.3"
        return {"name": f"{mg} mg", "hypotheses": members, "procedure": "fixed-sequence", **more}

    first = {"start": "0.025", "start_kind": "level"}
    text = built(
        (["settings"], {"alpha": "0.05", "sides": "2"}),
        (["family", "Secondary"], None),
        (["family"], dose(15, **first)),
        (["family", "Primary"], None),
        (["family"], dose(10, **first)),
        (["family"], dose(5, after="15 mg")),
        (["edge", "10 mg", "5 mg"], {}),
        (["family"], dose(0, name="Target", hypotheses="H10.4, H15.4, H5.4", after="5 mg")),
        (["edge", "Target", "15 mg"], {}),
        (["edge", "Target", "10 mg"], {}),
    )
    assert read_text(text).families == read_text(TEXTS["surpass-4.yaml"]).families


@pytest.mark.parametrize("name", ["HbA1c, high dose", '"Cure"', 'a", "b'])
def test_a_name_with_a_comma_or_quotes_stays_one_name_in_a_list(name):
    text = built(
        (["hypothesis", "H1"], {"name": name}),
        (["family", "Secondary"], {"procedure": "holm"}),
        (["hypothesis", "H3"], {"requires": shown([name, "H2"]), "mixture": "standard"}),
    )
    assert read_text(text).families[1].requires == {"H3": (name, "H2")}


def test_an_empty_text_is_not_called_a_file():
    assert redraw("", "both").checked.problems[0].message == "The text is empty."


@pytest.mark.parametrize(
    ("advice", "on_the_page"),
    [
        ("Use --to r.", "Use base.R (under Download)."),
        (
            "Give it a range, as in --vary r1=0:10.",
            "Give it a range, in the boxes From and To of r1.",
        ),
        ("Say so with --raw (raw=True in Python).", "Say so with --raw."),
        ("Raise --budget.", "Raise --budget. (Only the command line has --budget.)"),
    ],
)
def test_advice_names_what_the_page_has(advice, on_the_page):
    assert for_the_page(advice) == on_the_page


def test_the_endpoint_form_has_every_key():
    fields = form_at(Edit(GRAPH), ["endpoint"]).fields
    assert {each.name for each in fields} == {"name", *ENDPOINT_KEYS}


def test_each_option_that_advice_leaves_alone_labels_a_field():
    views = (ROOT / "fbcompile" / "page" / "views").glob("*.py")
    source = "".join(path.read_text(encoding="utf-8") for path in views)
    assert set(ON_THE_PAGE) == set(re.findall(r"\(--([a-z-]+)\)", source))


@pytest.mark.parametrize(
    "name", ["restricted.yaml", "parallel-retest.yaml", "simulation-graph.json"]
)
def test_each_handle_on_the_picture_opens_a_form(name):
    svg = ElementTree.fromstring(redraw(TEXTS[name], "both").picture.svg)
    addresses = {each.get("data-form") for each in svg.iter()} - {None}
    assert len(addresses) > len(read_text(TEXTS[name]).tested)
    for address in addresses:
        assert submitted(TEXTS[name], json.loads(address), {}) == Change(TEXTS[name])
