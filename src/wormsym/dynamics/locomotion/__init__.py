"""The tests of the locomotion circuits (Avila et al. 2024)."""
