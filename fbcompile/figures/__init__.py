"""Figures. A view says what to show, the layout works out where, and a writer paints it."""
