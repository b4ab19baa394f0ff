"""Where everything goes. Lengths are in points, and y runs down the page."""
