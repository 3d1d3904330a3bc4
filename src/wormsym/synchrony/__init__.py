"""From calcium traces to consensus clusters (Avila et al., symmetry repair)."""
