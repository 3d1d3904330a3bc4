"""Figures, drawn from stored results. Nothing here computes a result."""
