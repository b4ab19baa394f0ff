"""Slow, textbook versions of the graphical test, which use none of the package's algorithms."""

from fractions import Fraction
from functools import cache
from itertools import combinations

import sympy

TINY = Fraction(1, 10**60)


def number(value):
    if isinstance(value, Fraction):
        return value
    exact = value.subs(sympy.Symbol("epsilon"), sympy.Rational(TINY))
    return Fraction(int(exact.p), int(exact.q))


def bretz_update(weights, matrix, j):
    """Algorithm 1 of Bretz et al. (2009), on dicts."""
    rest = [i for i in weights if i != j]
    new_weights = {i: weights[i] + weights[j] * matrix[j][i] for i in rest}
    new_matrix = {i: dict.fromkeys(rest, Fraction(0)) for i in rest}
    for i in rest:
        loop = matrix[i][j] * matrix[j][i]
        for k in rest:
            if i != k and loop < 1:
                new_matrix[i][k] = (matrix[i][k] + matrix[i][j] * matrix[j][k]) / (1 - loop)
    return new_weights, new_matrix


def weights_table(graph):
    """A function from a set of nodes to their weights, with 1e-60 for ε and then rounded off."""
    names = graph.hypotheses

    @cache
    def state(index, removed):
        if removed:
            return bretz_update(*state(index, removed[:-1]), removed[-1])
        part = graph.components[index]
        rows = [dict(zip(names, map(number, row), strict=True)) for row in part.transitions]
        weights = dict(zip(names, map(number, part.weights), strict=True))
        return weights, dict(zip(names, rows, strict=True))

    @cache
    def weights(members):
        removed = tuple(name for name in names if name not in members)
        return {
            name: sum(
                part.weight * state(index, removed)[0][name]
                for index, part in enumerate(graph.components)
            ).limit_denominator(10**20)
            for name in members
        }

    return lambda members: weights(frozenset(members))


def subsets(names):
    return [c for size in range(1, len(names) + 1) for c in combinations(names, size)]


def closed_test(graph, p):
    """Adjusted p-values from every intersection, reachable or not."""
    node_p = {node: max(p[name] for name in graph.members(node)) for node in graph.hypotheses}
    table = weights_table(graph)
    grouped = {name for group in graph.tests for name in group.hypotheses}
    adjusted = dict.fromkeys(graph.hypotheses, Fraction(0))
    for members in subsets(graph.hypotheses):
        w = table(members)
        found = [node_p[name] / w[name] for name in members if w[name] and name not in grouped]
        for group in graph.tests:
            inside = [name for name in members if name in group.hypotheses]
            held, k, n, g = (
                sum(w[h] for h in inside),
                len(inside),
                len(group.hypotheses),
                group.gamma,
            )
            for j, value in enumerate(sorted(node_p[h] for h in inside) if held else (), 1):
                s = Fraction(1, k - j + 1) if group.test == "hochberg" else Fraction(j, k)
                found.append(value / (held * (g * s + (1 - g) / n) / (g + (1 - g) * k / n)))
        for name in members:
            adjusted[name] = max(adjusted[name], min([Fraction(1), *found]))
    return {name: adjusted[node] for node in graph.hypotheses for name in graph.members(node)}


def same_weights_where_reachable(first, second):
    """The definition of equivalence for two Bonferroni graphs, by brute force."""
    tables = weights_table(first), weights_table(second)
    pending, seen = [frozenset(first.hypotheses)], set()
    while pending:
        members = pending.pop()
        if members not in seen:
            seen.add(members)
            if tables[0](members) != tables[1](members):
                return False
            pending += [members - {name} for name, w in tables[0](members).items() if w]
    return True
