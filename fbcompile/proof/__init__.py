"""Prove that two procedures decide alike, or find p-values on which they do not."""
