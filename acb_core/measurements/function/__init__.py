"""`cluster`: groups the arms that a user's own function measures."""
