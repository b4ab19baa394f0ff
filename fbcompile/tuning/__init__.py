"""Choose the values of parameters, and the sample size, by simulation."""
