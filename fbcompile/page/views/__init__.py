"""One file for each part of the page: its layout, and what it does on the server."""
