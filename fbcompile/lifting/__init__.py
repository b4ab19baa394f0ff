"""Lift a hypothesis graph to a design. docs/methods/lowering.md has the method."""
