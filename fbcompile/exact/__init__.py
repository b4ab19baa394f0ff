"""Exact numbers: fractions, and expressions in the parameters and ε."""
