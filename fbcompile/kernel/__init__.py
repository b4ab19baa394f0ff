"""All that a decision depends on. docs/architecture.md gives the order in which to read it."""
