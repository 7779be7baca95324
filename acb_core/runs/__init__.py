"""One simulated run: its setting, its cost and its result."""
