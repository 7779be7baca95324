"""One run, simulated or on measurements: its result, its cost and the checks on its model."""
