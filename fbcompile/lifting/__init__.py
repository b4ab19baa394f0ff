"""Lift a hypothesis graph to a design. docs/lifting.md has the method."""
