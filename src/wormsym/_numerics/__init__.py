"""Louvain, spanning trees, compilation and threads."""
