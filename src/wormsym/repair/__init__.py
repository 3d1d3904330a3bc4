"""The smallest edit that makes a coloring the fibers of a network (SymRep)."""
