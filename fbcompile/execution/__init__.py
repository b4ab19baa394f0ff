"""Run a strategy through the kernel, and put its events into words. Nothing here decides."""
