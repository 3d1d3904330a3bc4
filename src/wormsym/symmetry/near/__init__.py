"""Near fibers: groups of neurons that get nearly the same input from each group."""
