"""Virtual experiments: stimulate, remove and read out neurons, and score the models against real ones."""
