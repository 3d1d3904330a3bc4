"""What the Snakefile and its scripts need to wire the library together."""
