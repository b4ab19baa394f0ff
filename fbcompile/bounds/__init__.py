"""Estimates, and simultaneous confidence bounds that agree with a strategy's decisions."""
