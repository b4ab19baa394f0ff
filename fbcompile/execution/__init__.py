"""Run a design on p-values, family by family."""
