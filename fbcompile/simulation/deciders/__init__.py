"""Run a strategy on many trials at once."""
