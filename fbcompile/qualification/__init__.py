"""Evidence that this installation gives the values that papers and other programs give."""
