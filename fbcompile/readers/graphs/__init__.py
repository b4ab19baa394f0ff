"""Hypothesis graphs, from our own file, a matrix or R."""
