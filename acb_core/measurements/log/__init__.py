"""A study's log: its file format, its changes, and what they do to the risk."""
