"""Any file as cells, columns or named arrays, before it means a network or a recording."""
