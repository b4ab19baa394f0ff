"""What a figure shows, with no positions yet."""
