"""Choosing the coloring as well as its repair."""
