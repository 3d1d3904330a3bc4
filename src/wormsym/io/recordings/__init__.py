"""Readers of activity."""
