"""Readers of what is said about neurons and files: classes, positions, colors and lists."""
