"""Checks on a drawing's geometry, which use none of the layout's own arithmetic."""

import re
from functools import cache
from itertools import combinations, product

import numpy as np
import sympy
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import TextToPath
from PIL import ImageColor

PLAIN = str.maketrans("₀₁₂₃₄₅₆₇₈₉−·", "0123456789-*")
GREEK = {"ε": "epsilon", "γ": "gamma", "α": "alpha"}


def depth(points, box):
    """How far each point is inside a rounded box; negative outside."""
    r = box.radius
    low, high = (box.left + r, box.top + r), (box.right - r, box.bottom - r)
    points = np.asarray(points)
    away = np.linalg.norm(points - np.clip(points, low, high), axis=1)
    within = np.minimum(points - low, np.subtract(high, points)).min(axis=1)
    return np.where(away > 0, r - away, r + within)


def dense(points):
    """A point on the line at least once in every point of length."""
    points = np.asarray(points)
    far = np.r_[0, np.linalg.norm(np.diff(points, axis=0), axis=1).cumsum()]
    steps = np.r_[np.arange(0, far[-1]), far[-1]]
    return np.c_[np.interp(steps, far, points[:, 0]), np.interp(steps, far, points[:, 1])]


def rim(box):
    left, top, right, bottom = box.left, box.top, box.right, box.bottom
    return dense([(left, top), (right, top), (right, bottom), (left, bottom), (left, top)])


def meet(a, b):
    return a.left < b.right and b.left < a.right and a.top < b.bottom and b.top < a.bottom


def words(shape):
    return " ".join(line.text for line in shape.lines)


def legend_of(drawing):
    return " ".join(map(words, drawing.legend.texts))


def titles_of(drawing):
    return [words(panel.texts[0]) for panel in drawing.panels]


def node_texts(panel):
    return {node.name: words(node) for node in panel.nodes}


def arrows_of(panel):
    """Each arrow, under the names of the shapes that it touches."""
    return {tuple(end.name for end in ends_of(arrow, panel)): arrow for arrow in panel.arrows}


def grey(colour):
    """From 0 for black to 255 for white, as Pillow prints it."""
    return ImageColor.getcolor(colour, "L")


def labels_of(panel):
    return [*panel.texts, *(arrow.label for arrow in panel.arrows if arrow.label)]


@cache
def true_width(text, bold):
    font = FontProperties(family="DejaVu Sans", weight="bold" if bold else "normal", size=10)
    return TextToPath().get_text_width_height_descent(text, font, ismath=False)[0]


def assert_nothing_overlaps(drawing):
    everything = (*drawing.panels, drawing.legend)
    labels = [label for panel in everything for label in labels_of(panel)]
    nodes = [node for panel in everything for node in panel.nodes]
    frames = [frame for panel in everything for frame in panel.frames]
    for shapes in (labels, nodes, frames):
        for a, b in combinations(shapes, 2):
            assert not meet(a.box, b.box), (words(a), words(b))
    for label in labels:
        for node in nodes:
            if meet(label.box, node.box):
                assert depth(rim(label.box), node.box).max() < 0, (words(label), node.name)
    for shape in (*labels, *nodes, *frames):
        assert 0 <= shape.box.left < shape.box.right <= drawing.width
        assert 0 <= shape.box.top < shape.box.bottom <= drawing.height
    for shape in (*labels, *nodes):
        for line, (x, y) in shape.baselines():
            right = x + true_width(line.text, line.bold)
            letters = [(x, y), (x, y - 7), (right, y), (right, y - 7)]
            assert depth(letters, shape.box).min() > -1, line.text
    for panel in drawing.panels:
        for arrow in panel.arrows:
            assert_arrow_is_clear(arrow, panel, drawing, nodes, labels)


def assert_arrow_is_clear(arrow, panel, drawing, nodes, labels):
    line = dense([*arrow.points, arrow.head[0]])
    low, high = line.min(axis=0), line.max(axis=0)
    assert (low > 0).all() and (high < (drawing.width, drawing.height)).all()
    source, target = ends_of(arrow, panel)
    for node in nodes:
        box = node.box
        if box.left < high[0] + 2 and box.right > low[0] - 2 and box.top < high[1] + 2:
            allowed = 0.5 if node is source or node is target else -1
            assert depth(line, box).max() < allowed, (source.name, target.name, node.name)
    assert depth(line, arrow.label.box).max() > 3, "A label is off its own arrow."
    tip = arrow.head[0]
    for label in labels:
        if abs(label.box.y - tip[1]) < label.box.height / 2 + 10:
            assert depth(arrow.head, label.box).max() < 0, words(label)


def ends_of(arrow, panel):
    """The shapes that an arrow really touches: a node, and then a node or a frame."""
    (source,) = [n for n in panel.nodes if abs(depth(arrow.points[:1], n.box)[0]) < 0.6]
    hollow = arrow.strokes()[1].fill == "#ffffff"
    shapes = panel.frames if hollow else panel.nodes
    (target,) = [s for s in shapes if abs(depth(arrow.head[:1], s.box)[0]) < 1.3]
    return source, target


def hidden_arrows(panel):
    """How many labels lie across an arrow that is not theirs."""
    lines = [(arrow.label, dense(arrow.points)) for arrow in panel.arrows]
    return sum(
        any(own is not label and depth(line, label.box).max() > 0 for own, line in lines)
        for label in labels_of(panel)
    )


@cache
def value_of(text):
    """A printed weight such as 4ε(1−r₁)/15, read back."""
    text = text.translate(PLAIN).replace("²", "^2").replace("³", "^3")
    tokens = re.findall(r"[0-9.]+|[εγαa-z][0-9]*|.", text)
    source = ""
    for before, token in zip(["(", *tokens], tokens, strict=False):
        product = (before[-1].isalnum() or before == ")") and (token[0].isalnum() or token == "(")
        source += "*" * product + GREEK.get(token[0], token[0]) + token[1:]
    names = {name: sympy.Symbol(name) for name in re.findall("[a-z]+[0-9]*", source)}
    return sympy.cancel(sympy.sympify(source, locals=names, rational=True))


def edges_read_from(panel):
    """The weight of each edge, as a reader would take it from the labels and the legend."""
    edges = {}
    for arrow in panel.arrows:
        source, target = ends_of(arrow, panel)
        text, targets = words(arrow.label), [target]
        if target in panel.frames:
            inside = [n for n in panel.nodes if meet(n.box, target.box) and n is not source]
            targets = sorted(inside, key=lambda node: node.box.x)
        each = text.endswith(" each")
        texts = [text.removesuffix(" each")] * len(targets) if each else text.split(", ")
        for node, weight in zip(targets, map(value_of, texts), strict=True):
            if weight != 0:
                assert (source.name, node.name) not in edges
                edges[source.name, node.name] = weight
                vanishes = weight.subs("epsilon", 0) == 0
                assert bool(arrow.strokes()[0].dash) == vanishes
    return edges


def components_read_from(drawing, panels):
    """The weight and the edges of each component, from the titles and the legend."""
    edges = [edges_read_from(panel) for panel in panels]
    titles = [words(panel.texts[0]) for panel in panels]
    if "edge set" not in titles[0]:
        weights = [re.search(r"weight (\S+)|$", title)[1] or "1" for title in titles]
        return list(zip(map(value_of, weights), edges, strict=True))
    family_of = {
        node.name: frame.name.rpartition("/")[0]
        for frame in panels[0].frames
        for node in panels[0].nodes
        if meet(node.box, frame.box)
    }
    return [
        (
            weight,
            {
                ends: value
                for number, drawn in enumerate(edges, 1)
                for ends, value in drawn.items()
                if int(picks.get(family_of[ends[0]], 1)) == number
            },
        )
        for weight, picks in recipes_read_from(drawing)
    ]


def recipes_read_from(drawing):
    """Each component's weight, and the number of the edge set that it takes for each family."""
    factors = {}
    for entry in (words(text).translate(PLAIN) for text in drawing.legend.texts):
        if found := re.match(r"• Component \d+, weight (\S+): (.*)", entry):
            yield value_of(found[1]), dict(re.findall(r"(\w+) from set (\d+)", found[2]))
        elif found := re.match(r"• (\w+):", entry):
            factors[found[1]] = re.findall(r"(\S+) for set (\d+)", entry)
    for picked in product(*factors.values()) if factors else ():
        weights, numbers = zip(*picked, strict=True)
        yield sympy.prod(map(value_of, weights)), dict(zip(factors, numbers, strict=True))


def assert_shows_graph(drawing, panels, graph):
    """The components may be in any order."""
    read, expected = components_read_from(drawing, panels), components_of(graph)
    assert len(read) == len(expected)
    assert all(read.count(component) == expected.count(component) for component in expected)


def components_of(graph):
    def exact(value):
        return sympy.cancel(sympy.Integer(0) + value)

    return [
        (
            exact(component.weight),
            {
                (source, target): exact(weight)
                for source, row in zip(graph.hypotheses, component.transitions, strict=True)
                for target, weight in zip(graph.hypotheses, row, strict=True)
                if weight != 0
            },
        )
        for component in graph.components
    ]
