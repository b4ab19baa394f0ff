"""Lower a design to a hypothesis graph. docs/methods/lowering.md has the argument."""
