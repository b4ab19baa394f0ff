"""The estimates, as objects, tables, files and plots."""
