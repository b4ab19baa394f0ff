"""Interim looks: a stage in front of the strategy, from nominal p-values to levels."""
