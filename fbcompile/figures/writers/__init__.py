"""A finished drawing as the bytes of a file."""
