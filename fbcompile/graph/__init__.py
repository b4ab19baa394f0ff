"""The hypothesis-level graph of Bretz et al. (2009), and how it is run."""
