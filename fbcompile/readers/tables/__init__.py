"""One model of a table, whatever file it came from."""
