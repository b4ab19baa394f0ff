"""Checks on a drawing's geometry, which use none of the layout's own arithmetic."""

import re
from functools import cache
from itertools import combinations, product
from types import SimpleNamespace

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


def near(line, shapes, margin=2):
    """The shapes within the margin of the rectangle around a line. No other can touch it."""
    (left, top), (right, bottom) = np.min(line, axis=0) - margin, np.max(line, axis=0) + margin
    around = SimpleNamespace(left=left, top=top, right=right, bottom=bottom)
    return [shape for shape in shapes if meet(shape.box, around)]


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


def thick(panel):
    return {ends for ends, arrow in arrows_of(panel).items() if arrow.strokes()[0].width > 1}


def dark(panel):
    return {node.name for node in panel.nodes if grey(node.fill) < 128}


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
            assert_clips_no_frame(arrow, panel)
        assert not hidden_arrows(panel), "A label lies across a second arrow."


def assert_clips_no_frame(arrow, panel):
    """It crosses an outline once if just one of its ends is inside, and otherwise never."""
    line = dense([*arrow.points, arrow.head[0]])[:-2]
    source, target = ends_of(arrow, panel)
    for frame in panel.frames:
        inside = depth(line, frame.box) > 0
        own = [end is not frame and meet(end.box, frame.box) for end in (source, target)]
        expected = own[0] != own[1] and target is not frame
        assert np.count_nonzero(np.diff(inside)) == expected, (source.name, target.name, frame.name)
        assert any(own) or not inside.any()


def assert_arrow_is_clear(arrow, panel, drawing, nodes, labels):
    line = dense([*arrow.points, arrow.head[0]])
    low, high = line.min(axis=0), line.max(axis=0)
    assert (low > 0).all() and (high < (drawing.width, drawing.height)).all()
    source, target = ends_of(arrow, panel)
    for node in near(line, nodes):
        allowed = 0.5 if node is source or node is target else -1
        assert depth(line, node.box).max() < allowed, (source.name, target.name, node.name)
    if arrow.label:
        assert depth(line, arrow.label.box).max() > 3, "A label is off its own arrow."
    for label in near(arrow.head, labels):
        assert depth(arrow.head, label.box).max() < 0, words(label)


def ends_of(arrow, panel):
    """The shapes that an arrow really touches: a node, and then a node or a frame."""
    start, tip = arrow.points[:1], arrow.head[:1]
    (source,) = [n for n in near(start, panel.nodes) if abs(depth(start, n.box)[0]) < 0.6]
    hollow = arrow.strokes()[1].fill == "#ffffff"
    shapes = panel.frames if hollow else panel.nodes
    (target,) = [s for s in near(tip, shapes) if abs(depth(tip, s.box)[0]) < 1.3]
    return source, target


def crossings(panel):
    """How many times two arrows cross."""

    def sides(line, points):
        along, to = np.diff(line, axis=0)[:, None], points - line[:-1, None]
        return along[..., 0] * to[..., 1] > along[..., 1] * to[..., 0]

    lines = [np.add(arrow.points, (0.001 * k, 0)) for k, arrow in enumerate(panel.arrows)]
    return sum(
        np.count_nonzero(np.diff(sides(a, b), axis=1) & np.diff(sides(b, a), axis=1).T)
        for a, b in combinations(lines, 2)
    )


def is_symmetric(panel):
    """Whether its nodes and arrows are their own mirror image."""
    xs = [node.box.x for node in panel.nodes]
    nodes = [[(node.box.x, node.box.y)] for node in panel.nodes]
    for shapes in (nodes, [dense([*arrow.points, arrow.head[0]])[::3] for arrow in panel.arrows]):
        points = np.concatenate(shapes)
        mirrored = (min(xs) + max(xs), 0) + points * (-1, 1)
        if np.linalg.norm(points[:, None] - mirrored, axis=2).min(axis=1).max() > 3:
            return False
    return True


def hidden_arrows(panel):
    """How many labels lie across an arrow that is not theirs."""
    labels, across = labels_of(panel), set()
    for arrow in panel.arrows:
        line = dense(arrow.points)
        others = [label for label in near(line, labels) if label is not arrow.label]
        across |= {id(label) for label in others if depth(line, label.box).max() > 0}
    return len(across)


@cache
def value_of(text):
    """A printed weight such as 4ε(1−r₁)/15, read back. A rounded one has a float in it."""
    if text.startswith("≈"):
        return value_of(text[1:]) * sympy.Float(1)
    text = text.translate(PLAIN).replace("²", "^2").replace("³", "^3")
    tokens = re.findall(r"[0-9.]+|[εγαa-z][0-9]*|.", text)
    source = ""
    for before, token in zip(["(", *tokens], tokens, strict=False):
        product = (before[-1].isalnum() or before == ")") and (token[0].isalnum() or token == "(")
        source += "*" * product + GREEK.get(token[0], token[0]) + token[1:]
    names = {name: sympy.Symbol(name) for name in re.findall("[a-z]+[0-9]*", source)}
    return sympy.cancel(sympy.sympify(source, locals=names, rational=True))


def agrees(read, exact):
    """Exactly, or to three digits if it was marked as rounded."""
    if read.atoms(sympy.Float):
        return abs(sympy.cancel(sympy.nsimplify(read) / exact) - 1) < 0.006
    return sympy.cancel(read - exact) == 0


def all_agree(read, exact):
    return read.keys() == exact.keys() and all(agrees(read[key], exact[key]) for key in exact)


def label_of(arrow, panel, drawing):
    """Its text: on the arrow, or else in the legend."""
    if arrow.label:
        return words(arrow.label)
    where = titles_of(drawing)[drawing.panels.index(panel)][:3]
    start = f"Labels with no room in {where}: " if where[0] == "(" else "Labels with no room: "
    (entry,) = [words(text) for text in drawing.legend.texts if words(text).startswith(start)]
    source, target = ends_of(arrow, panel)
    ends = f"{source.name} → {', '.join(n.name for n in nodes_at(target, source, panel))}: "
    found = entry.removeprefix(start).removesuffix(".").split("; ")
    (text,) = [t[len(ends) :] for t in found if t.translate(PLAIN).startswith(ends)]
    return text


def nodes_at(target, source, panel):
    """Those that an arrow leads to, from left to right."""
    inside = [n for n in panel.nodes if meet(n.box, target.box) and n is not source]
    return sorted(inside, key=lambda node: node.box.x)


def edges_read_from(panel, drawing):
    """The weight of each edge, as a reader would take it from the labels and the legend."""
    edges = {}
    for arrow in panel.arrows:
        source, target = ends_of(arrow, panel)
        text, targets = label_of(arrow, panel, drawing), nodes_at(target, source, panel)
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
    edges = [edges_read_from(panel, drawing) for panel in panels]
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
    for weight, edges in expected:
        alike = [own for own in read if agrees(own[0], weight) and all_agree(own[1], edges)]
        assert alike, (weight, edges)
        read.remove(alike[0])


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
