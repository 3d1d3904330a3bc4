"""Each step of the analysis once, as a function from its inputs and the settings to its result."""
