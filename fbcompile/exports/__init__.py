"""Write a design's graph for other programs."""
