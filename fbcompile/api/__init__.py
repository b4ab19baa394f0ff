"""The public verbs that need more than one stage: they read, compute and write."""
