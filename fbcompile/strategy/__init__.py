"""What a design and a graph have in common."""
