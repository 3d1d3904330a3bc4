"""Fibers, orbits and building blocks (Avila et al. 2024)."""
