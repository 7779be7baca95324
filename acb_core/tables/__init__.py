"""A file goes in, as people save it, and a clean table comes out. Nothing here knows of bandits."""
