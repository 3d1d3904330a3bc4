"""Predict a held-out neuron's synchrony from its wiring, beside what anatomy alone predicts."""
