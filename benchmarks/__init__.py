"""Speed against peers, measured in one run: `./run benchmark [NAME...]`."""
