"""P-values, matched to hypotheses by name."""
