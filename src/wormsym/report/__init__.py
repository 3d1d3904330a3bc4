"""The claims ledger and the one-page report."""
