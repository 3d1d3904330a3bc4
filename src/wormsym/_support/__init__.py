"""Errors, notes, progress, limits and small helpers, for every layer."""
