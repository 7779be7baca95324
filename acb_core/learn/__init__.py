"""The numbers behind Learn: the card game, and the picture of each section."""
