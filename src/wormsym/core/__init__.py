"""Small frozen types that carry neuron names with their arrays."""
