"""Plots with axes, drawn by matplotlib."""
