"""Check, run, lower, prove and draw family-based multiple testing strategies."""
