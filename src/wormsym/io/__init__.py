"""Users' files, HDF5 results and tables."""
