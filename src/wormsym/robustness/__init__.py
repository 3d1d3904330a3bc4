"""How far a repair can be trusted."""
