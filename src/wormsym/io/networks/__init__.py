"""Readers of wiring."""
