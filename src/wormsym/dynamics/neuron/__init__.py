"""The neuron model, its stimuli and its solvers."""
