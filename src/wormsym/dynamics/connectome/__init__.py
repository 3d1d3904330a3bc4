"""The analysis of the whole connectome (Kunert et al. 2017)."""
