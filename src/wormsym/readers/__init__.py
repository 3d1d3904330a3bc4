"""Readers for the files that users bring, shared by the workflow and the commands."""
