"""Lower a design to a hypothesis graph. docs/lowering.md has the argument."""
