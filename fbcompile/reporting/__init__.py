"""The multiplicity section of a protocol or an analysis plan."""
