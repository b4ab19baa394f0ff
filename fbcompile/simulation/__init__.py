"""Error rate and power by Monte Carlo simulation."""
