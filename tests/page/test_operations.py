"""Random operations on random strategies: nothing else changes, and Undo restores all.

Strategies are judged by what the reader makes of them, which shares no code with the operations.
"""

import random
import re
from dataclasses import replace
from fractions import Fraction

import pytest

import fbcompile
from fbcompile.common.errors import InputError
from fbcompile.page import grid
from fbcompile.page.draft import read_text
from fbcompile.page.editing.outline import submitted
from fbcompile.page.store import RULES, Store, rows_of

NAMES = ["NO", "1.10", "a b", "x: y", "H#", "é", "F1", "F2", "OS", "H1", "H2", "H3", "IA", "to"]
SPENDING = "spending: obrien-fleming"


def flow(items, brackets="[]"):
    return brackets[0] + ", ".join(map(str, items)) + brackets[1]


def listed(rng, key, indent, names, values=None):
    """In one of the ways to write it. A comment of a hypothesis is marked by its first name."""
    texts = [f"{name}: {x}" for name, x in zip(names, values, strict=True)] if values else names
    if rng.random() < 0.5:
        return [f"{indent}{key}: {flow(texts, '{}' if values else '[]')}"]
    lines = [f"{indent}{key}:"]
    for name, text in zip(names, texts, strict=True):
        lines += [f"{indent}  # Above {key} of {name}."] * (key == "hypotheses")
        lines.append(f"{indent}  {'- ' * (not values)}{text}  # Beside {key} of {name}.")
    return lines


def numbers(rng, key, indent, names, values):
    by_place = [f"{indent}{key}: {flow(values)}"]
    return by_place if rng.random() < 0.5 else listed(rng, key, indent, names, values)


def weights(rng, names):
    parts = [rng.randint(1, 9) for _ in names]
    return [Fraction(part, sum(parts)) for part in parts]


def matrix(rng, indent, names):
    loads = [Fraction(rng.randint(1, 9), 10) for _ in names]
    rows = [[1 if i == j else a * b for j, b in enumerate(loads)] for i, a in enumerate(loads)]
    lines = [f"{indent}  - {flow(row)}  # Row of {h}." for h, row in zip(names, rows, strict=True)]
    return [f"{indent}correlation:", *lines]


def shared_keys(rng, names, families, has_looks):
    owners = [*rng.sample(names, 2), *rng.sample(families, min(1, len(families)))]
    lines = ["endpoints:", f"  {names[0]}: {{measure: hazard-ratio, assumed: 0.5}}"]
    for k, name in enumerate(name for name in owners if name != names[0]):
        relation = rng.choice(["", f", shares_control_with: {names[0]}"]) * (name in names)
        lines.append(f"  {name}: {{measure: hazard-ratio, margin: 1.{k + 1}{relation}}}")
    lines += [f"layout: {{order: {flow(rng.sample(names, 2))}}}"]
    if has_looks:
        lines += ["looks: [L1, L2, L3]", "interim:"]
        for k, name in enumerate(owners):
            plan = rng.choice([SPENDING, "spending: split, parameter: [0.1, 0.2, 0.7]"])
            information = f"{{L1: {100 + k}, L2: {200 + k}, L3: {300 + k}}}"
            lines.append(f"  {name}: {{information: {information}, {plan}, futility_z: {{L1: 0}}}}")
    return lines


def random_design(rng):
    feature = rng.choice(["looks", "dunnett", "restrictions"])
    members = {f"F{k}": [f"H{k}{j}" for j in range(rng.randint(1, 3))] for k in (1, 2, 3)}
    lines = ["# Head.", "alpha: 0.025", "sides: 1", "families:"]
    for k, (family, names) in enumerate(members.items(), 1):
        labels = rng.choice([None, [f"About {name}" for name in names]])
        lines += [f"  {family}:", *listed(rng, "hypotheses", "    ", names, labels)]
        if feature == "dunnett" and names[1:]:
            arms = ["    control: 50", *numbers(rng, "arms", "    ", names, weights(rng, names))]
            lines += ["    procedure: dunnett", *rng.choice([arms, matrix(rng, "    ", names)])]
        else:
            lines += [
                "    procedure: holm",
                *numbers(rng, "weights", "    ", names, weights(rng, names)),
            ]
        lines += [f"    to: {{F{k + 1}: 1}}"] * (k < 3)
        if feature == "restrictions" and k > 1:
            needed = flow(members["F1"])
            lines.append(f"    requires: {rng.choice([needed, f'{{{names[0]}: {needed}}}'])}")
    lines += ["mixture: standard"] * (feature == "restrictions")
    names = [name for own in members.values() for name in own]
    return "\n".join([*lines, *shared_keys(rng, names, list(members), feature == "looks"), ""])


def random_graph(rng):
    names, has_looks = [f"H{k}0" for k in range(1, 6)], rng.random() < 0.5
    lines = ["# Head.", "alpha: 0.025", "sides: 1", *listed(rng, "hypotheses", "", names)]
    lines += [*numbers(rng, "weights", "", names, weights(rng, names)), "transitions:"]
    by_name = rng.random() < 0.5
    for name in names:
        ends = rng.sample([other for other in names if other != name], 2)
        row = dict(zip(ends, weights(rng, ends), strict=True))
        written = f"- {flow(row.get(other, 0) for other in names)}"
        if by_name:
            written = f"{name}: {flow((f'{end}: {x}' for end, x in row.items()), '{}')}"
        lines.append(f"  {written}  # Row of {name}.")
    if not has_looks:
        group = rng.sample(names, 3)
        lines += ["tests:", "  - test: parametric", f"    hypotheses: {flow(group)}"]
        lines += matrix(rng, "    ", group)
    return "\n".join([*lines, *shared_keys(rng, names, [], has_looks), ""])


def facts(strategy, first):
    """All that the strategy says, with each name as it first was. A key lists what it is about."""
    found = {}

    def h(name):
        return first["hypothesis", name]

    for name in strategy.tested:
        found["label", h(name)] = strategy.labels.get(name)
        if own := strategy.endpoints.get(name):
            found["endpoint", h(name)] = replace(own, shares_control_with=None, size=None)
            if own.shares_control_with:
                found["relation", h(name), h(own.shares_control_with)] = True
        if (own := strategy.plan and strategy.plan.schedules[name]) and own.information[0] > 1:
            for k, look in enumerate(own.looks):
                found["information", h(name), first["look", look]] = own.information[k]
                if own.spending and own.spending.shares:
                    found["spent", h(name), first["look", look]] = own.spending.shares[k]
            for look, bound in own.futility_z.items():
                found["futility", h(name), first["look", look]] = bound
    for name in set(strategy.layout.order):
        found["ordered", h(name)] = True
    for joint in strategy.joints:
        for i, a in enumerate(joint.names):
            found |= {
                ("correlation", h(a), h(b)): joint.squares[i][j]
                for j, b in enumerate(joint.names)
                if i != j
            }
    if strategy.kind == "graph":
        (part,), names = strategy.components, strategy.hypotheses
        for name, weight, row in zip(names, part.weights, part.transitions, strict=True):
            found["weight", h(name)] = weight
            found |= {("edge", h(name), h(end)): x for end, x in zip(names, row, strict=True) if x}
        return found
    for family in strategy.families:
        own = first["family", family.name]
        found["share", own] = family.share
        found |= {("edge", own, first["family", end]): x for end, x in family.exits.items()}
        parts = dict(zip(family.hypotheses, family.procedure.weights, strict=True))
        for name, weight in parts.items():
            found["member", h(name), own] = True
            found |= {("ratio", h(name), h(other), own): weight / x for other, x in parts.items()}
            found |= {
                ("requires", h(name), h(other)): True for other in family.requires.get(name, ())
            }
    return found


def random_operation(rng, strategy):
    """Its verb, the kind and name of its subject, and the form that does it."""
    is_design, looks = strategy.kind == "design", strategy.plan.looks if strategy.plan else ()
    families = strategy.members_by_family if is_design else {}
    choices = {"hypothesis": strategy.tested, "family": list(families), "look": looks}
    kind = rng.choice([kind for kind in ("hypothesis", *choices) if choices[kind]])
    name, new = rng.choice(choices[kind]), rng.choice(NAMES)
    form = "node" if kind == "hypothesis" and not is_design else kind
    steps = {
        "rename": ([form, name], {"name": new}),
        "reorder": ([form, name], {"place": "0"}),
        "remove": ([form, name], None),
        "add": ([form], {"name": new, "hypotheses": f"New {new}"}),
    }
    if form == "hypothesis":
        family = rng.choice(list(families))
        steps |= {
            "move": ([form, name], {"family": family}),
            "add": ([form, "", family], {"name": new}),
        }
    verb = rng.choice(list(steps))
    return verb, kind, name, new, *steps[verb]


def check_comments(text, first):
    """Each is on or above the line of its hypothesis."""
    now = {was: name for (kind, name), was in first.items() if kind == "hypothesis"}
    lines = text.split("\n")
    assert lines[0] == "# Head."
    for k, line in enumerate(lines):
        for side, was in re.findall(r"# (Above|Beside) \w+ of (\w+)\.", line):
            own = next(x for x in lines[k:] if not x.lstrip().startswith("#"))
            assert now[was] in own.partition("  #")[0], (side, was, text)


def entries(store, strategy, first):
    rows = grid.entered(store, rows_of(strategy))
    return {
        (first["hypothesis", h], first.get(("look", look))): own["p"]
        for (h, look), own in rows.items()
    }


@pytest.mark.parametrize("seed", range(8))
def test_nothing_else_changes_and_undo_restores_all(seed):
    rng = random.Random(seed)
    for _ in range(8):
        run_operations(rng, rng.choice([random_design, random_design, random_graph])(rng))


def run_operations(rng, text):
    store, strategy = Store(text), read_text(text)
    store.follow(strategy)
    first = {name: name[1] for name in store.serials}
    first |= {("family", name): f"Family {name}" for name in strategy.members_by_family}
    rows = rows_of(strategy)
    store.enter({store.cell_key("p", row): str(rng.random()) for row in rows})
    store.enter({RULES: (rule := " or ".join(strategy.tested))})
    history = []
    for step in range(6):
        verb, kind, name, new, address, values = random_operation(rng, strategy)
        try:
            change = submitted(store.text, address, values)
        except InputError as error:
            assert re.search("is taken|last hypothesis", str(error))
            continue
        if "This leaves a problem" in str(change.consequences):
            assert (
                verb in ("move", "remove") or kind == "look" or "Holm" in str(change.consequences)
            )
            continue
        if change.text == store.text:
            continue
        after = read_text(change.text)
        set_aside = store.would_set_aside(change.renamings, after)
        said = [*change.consequences, *set_aside]
        before = facts(strategy, first), entries(store, strategy, first)
        history.append((store.text, dict(first), before[1]))
        subject = first[kind, name]
        if verb == "rename":
            first[kind, new] = first.pop((kind, name))
        elif verb == "add":
            first[kind, new] = subject = f"Added {step}"
            first["hypothesis", f"New {new}"] = first.get(("hypothesis", f"New {new}"), subject)
        store.change(change.text, change.renamings)
        store.follow(after)
        gone = set(first.values()) - {x for key in facts(after, first) for x in key}
        check_facts(verb, kind, {subject, *gone}, before[0], facts(after, first), said)
        kept = entries(store, after, first)
        assert kept.items() <= before[1].items()
        assert kept == before[1] or set_aside
        lost = set(re.findall(r"# [A-Z][\w ]+\.", history[-1][0])) - set(
            re.findall(r"# [A-Z][\w ]+\.", change.text)
        )
        assert all(comment in str(said) for comment in lost)
        assert not lost or verb in ("remove", "move")
        check_comments(change.text, first)
        strategy = after
    for text, names, values in reversed(history):
        store.undo()
        store.follow(strategy := read_text(store.text))
        assert (store.text, entries(store, strategy, names)) == (text, values)
    assert store.get(RULES) == rule


def check_facts(verb, kind, subjects, before, after, said):
    changed = {key for key in before | after if before.get(key) != after.get(key)}
    if verb == "rename" or (verb == "reorder" and kind != "look"):
        assert (changed, said) == (set(), [])
        return
    if verb == "move":  # Only its place in a family is at stake.
        subjects = subjects if {key[0] for key in changed if subjects & set(key)} <= _PLACE else ()
    others = {key for key in changed if not set(subjects) & set(key)}
    assert {key[0] for key in others} <= {"share"} | (_ONE_LOOK if kind == "look" else set())
    assert said or not others
    dropped = {key[0] for key in changed if before.get(key)} - {
        "label",
        "member",
        "ordered",
        "ratio",
    }
    assert said or not dropped


_PLACE = {"member", "ratio", "correlation", "share", "edge"}
_ONE_LOOK = {"spent", "futility"}  # What a hypothesis that is left with one look has no use for.


def test_a_name_that_is_typed_away_leaves_its_entries_to_no_other():
    def typed(names):
        store.typed(
            f"alpha: 0.05\nfamilies: {{F: {{hypotheses: [{names}], procedure: holm}}}}", names
        )
        store.follow(strategy := read_text(store.text))
        return {name: own["p"] for (name, _), own in grid.entered(store, rows_of(strategy)).items()}

    store = Store()
    typed("A, B, C")
    store.enter({store.cell_key("p", (name, "")): p for name, p in (("B", "0.01"), ("C", "0.5"))})
    assert typed("A, C") == {"C": "0.5"}
    assert typed("A, B") == {}
    assert store.set_aside() == ["B", "C"]  # Though there is a B again.
    assert typed("A, B, C") == {"B": "0.01", "C": "0.5"}
    assert store.set_aside() == []


def test_the_grid_is_read_back_whatever_the_names():
    names = ["=A", 'a "b"', "1.10", "x, y", "p"]
    strategy = read_text(f"alpha: 0.05\nfamilies: {{F: {{hypotheses: {names}, procedure: holm}}}}")
    table = grid.as_file({(name, ""): {"p": f"0.{k}"} for k, name in enumerate(names, 1)})
    found = fbcompile.run(strategy, table).hypotheses
    assert [found[name].p for name in names] == [Fraction(k, 10) for k in range(1, 6)]
    assert b"\n=" not in table.data
