"""One module for each `wormsym` command; its `run` returns what is printed."""
