"""R's objects, from its files or from what dput writes. No R code is run."""
