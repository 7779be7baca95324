"""Arrays, errors, phrases, files and linear algebra: nothing here knows of bandits."""
