"""Bretz's update rule as published, with a number for ε. It shares no code with the package."""

from collections import defaultdict


def intersection_weights(graph, epsilon, number):
    """The weights for each set of remaining nodes, in the arithmetic of the type `number`."""
    size = len(graph.hypotheses)
    totals = defaultdict(lambda: [0] * size)

    def visit(part, left, first, w, g):
        for i in left:
            totals[left][i] += part * w[i]
        for j in left:
            if j >= first and len(left) > 1:
                rest = tuple(i for i in left if i != j)
                weights = {i: w[i] + w[j] * g[j][i] for i in rest}
                edges = {i: {k: _edge(g, i, j, k) for k in rest} for i in rest}
                visit(part, rest, j, weights, edges)

    for component in graph.substituted({"epsilon": epsilon}).components:
        edges = [list(map(number, row)) for row in component.transitions]
        weights = list(map(number, component.weights))
        visit(number(component.weight), tuple(range(size)), 0, weights, edges)
    return dict(totals)


def _edge(g, i, j, k):
    loop = g[i][j] * g[j][i]
    return 0 if i == k or loop >= 1 else (g[i][k] + g[i][j] * g[j][k]) / (1 - loop)
