"""From bytes to text, and to trees of YAML and JSON."""
