"""One neuron model and its experiments (Avila et al. 2024; Kunert et al. 2017)."""
